"""A real `picketd run`."""

import os
import re
import subprocess

from .waiting import eventually

HOME = (46.5521, 7.9813)


def settings(callsign="ALPHA-1", mode="active", position=HOME, more="[lan]", team="Cyan"):
    placed = f"position = {{ lat = {position[0]}, lon = {position[1]} }}" if position else ""
    return (
        f'mode = "{mode}"\n[identity]\ncallsign = "{callsign}"\nteam = "{team}"\n{placed}\n{more}\n'
    )


class Daemon:
    log_filter = "picket=debug"

    def __init__(self, host, binary, folder, text, environment=None):
        self.host, self.folder, self._binary = host, folder, binary
        self.environment = environment or {**os.environ, "DBUS_SESSION_BUS_ADDRESS": "disabled:"}
        folder.mkdir(exist_ok=True)
        (folder / "picket.toml").write_text(text)
        self.start()

    def command(self, *words):
        return [
            self._binary,
            f"--config={self.folder}/picket.toml",
            f"--data-dir={self.folder}/data",
            *words,
        ]

    def psk(self, *words, **options):
        """Runs `picketd psk` on this node's data."""
        return self.host.run(
            *self.command("psk", *words), env=self.environment, text=True, **options
        )

    def call(self, *words, typed=""):
        """Runs any other command on this node's data, with no terminal."""
        return self.host.run(*self.command(*words), env=self.environment, text=True, input=typed)

    def do(self, *words, **options):
        """The same, for a command that must succeed. Gives what it prints."""
        done = self.call(*words, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self):
        environment = {**self.environment, "PICKET_LOG": self.log_filter}
        with (self.folder / "log").open("wb") as log:
            self.process = self.host.spawn(
                *self.command("run"), env=environment, stdout=subprocess.PIPE, stderr=log
            )
        assert self.process.stdout.readline() == b"ready\n", self.log
        self.uid = re.search(r'started .*uid="(.*?)"', self.log)[1]

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def wait_for_log(self, pattern, since=0):
        """`since` is a length that the log once had."""
        try:
            return eventually(lambda: re.search(pattern, self.log[since:]), pattern)
        except AssertionError:
            raise AssertionError(f"no {pattern!r} in:\n{self.log[-4000:]}") from None

    def accepted(self, uid):
        return self.wait_for_log(f'accepted uid="{re.escape(uid)}".*')[0]
