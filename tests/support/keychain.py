"""gnome-keyring on a private bus, where no prompt can open."""

import socket
import struct
import subprocess

from .waiting import eventually

_PASSWORD = b"password"
_LOGIN = "/org/freedesktop/secrets/collection/login"


class Keychain:
    """`session` is an environment from `start_bus`."""

    def __init__(self, host, session):
        self._host, self._session = host, session
        daemon = host.spawn(
            *("gnome-keyring-daemon", "--foreground", "--unlock", "--components=secrets"),
            env=session,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        daemon.stdin.write(_PASSWORD)
        daemon.stdin.close()
        self._wait_until_locked("false")

    def lock(self):
        method = "org.freedesktop.Secret.Service.Lock"
        self._call("/org/freedesktop/secrets", method, f"array:objpath:{_LOGIN}")
        self._wait_until_locked("true")

    def unlock(self):
        """As a screen lock does it, by the daemon's control socket."""
        unlock, length = 1, len(_PASSWORD)
        with socket.socket(socket.AF_UNIX) as control:
            control.connect(f"{self._session['XDG_RUNTIME_DIR']}/keyring/control")
            control.sendall(struct.pack(">xIII", 12 + length, unlock, length) + _PASSWORD)
            control.recv(8)
        self._wait_until_locked("false")

    def secrets(self):
        """All that Picket keeps here, as `secret-tool` prints it."""
        search = ("secret-tool", "search", "--all", "service", "Picket")
        return self._host.run(*search, env=self._session, text=True).stdout

    def _wait_until_locked(self, answer):
        get = "org.freedesktop.DBus.Properties.Get"
        names = ("string:org.freedesktop.Secret.Collection", "string:Locked")
        eventually(lambda: answer in self._call(_LOGIN, get, *names), f"locked to be {answer}")

    def _call(self, *words):
        send = ("dbus-send", "--print-reply", "--dest=org.freedesktop.secrets")
        return self._host.run(*send, *words, env=self._session, text=True).stdout
