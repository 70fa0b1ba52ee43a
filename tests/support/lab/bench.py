"""The lab from inside its guest: adapters, their range and faults, and nodes that use them.

Everything in this package keeps to the standard library, since the guest imports slowly.
"""

import itertools
import os
import select
import shutil
import socket
import subprocess
import threading
import time
import traceback
from pathlib import Path

from ..daemon import Daemon, settings
from ..network import Host
from ..waiting import eventually
from .trace import Trace

KEY = "takcan-mesh-psk://cGlja2V0IGxhYiBtaXNzaW9uIGtleSwgMzIgYnl0ZXM="
OTHER_KEY = "takcan-mesh-psk://YW5vdGhlciBtaXNzaW9uJ3Mga2V5LCAzMiBieXRlcyE="

# The guest is emulated, and a Balanced node that misses one scan rests for a minute.
TIMEOUT = 180

_SERVICE = "7d3c0a10-5f6b-4c8e-9a41-b2e6d09f7c55"
_PORTS = itertools.count(8100)


def wait(check, what):
    """As `eventually`, but it leaves the guest's few cycles to the nodes."""
    return eventually(lambda: check() or time.sleep(0.3), what, TIMEOUT)


def _rewrite(variable, words):
    """In one step, so that the radio never reads half a file."""
    path = Path(os.environ[variable])
    path.with_suffix(".new").write_text(" ".join(words))
    path.with_suffix(".new").replace(path)


def _bluez(path, verb, arguments):
    """Gets or sets a property. The answer is empty if that fails."""
    call = f"/org/bluez/{path} org.freedesktop.DBus.Properties.{verb} {arguments}"
    command = f"dbus-send --system --print-reply --dest=org.bluez {call}"
    return subprocess.run(command.split(), capture_output=True, text=True).stdout


class Air:
    """All the adapters. None hears another until it is put in range."""

    def __init__(self, count):
        self._lock, self._free = threading.Lock(), list(range(count))
        self._apart = {f"{a}-{b}" for a, b in itertools.combinations(self._free, 2)}
        self._faults = set()
        _rewrite("BLE_LAB_APART", self._apart)

    def row(self, count):
        """Unused adapters, each in range of only the one before it and the one after."""
        with self._lock:
            row = [self._free.pop(0) for _ in range(count)]
        for pair in itertools.pairwise(row):
            self.set_range(*pair, True)
        return row

    def set_range(self, one, other, near):
        pair = f"{min(one, other)}-{max(one, other)}"
        with self._lock:
            (self._apart.discard if near else self._apart.add)(pair)
            _rewrite("BLE_LAB_APART", self._apart)

    def set_fault(self, fault, adapter, present):
        with self._lock:
            (self._faults.add if present else self._faults.discard)(f"{fault}-{adapter}")
            _rewrite("BLE_LAB_FAULTS", self._faults)

    @staticmethod
    def switch(adapter, on):
        powered = f"string:org.bluez.Adapter1 string:Powered variant:boolean:{str(on).lower()}"
        wait(lambda: _bluez(f"hci{adapter}", "Set", powered), f"hci{adapter} to be switched")

    @staticmethod
    def knows_as_picket(adapter, other):
        device = f"hci{adapter}/dev_00_AA_01_00_00_{other:02X}"
        return _SERVICE in _bluez(device, "Get", "string:org.bluez.Device1 string:UUIDs")

    @staticmethod
    def connections(adapter):
        """How many the kernel holds, whichever program made them."""
        return len(list(Path(f"/sys/class/bluetooth/hci{adapter}").glob(f"hci{adapter}:*")))

    @staticmethod
    def trace():
        return Trace(Path(os.environ["BLE_LAB_OUT"], "hci.snoop"))


class Node(Daemon):
    """A `picketd` with a plain client of its own listener, through which it speaks and is read."""

    def __init__(self, host, binary, folder, text, port, user):
        self.callsign, self._port, self._user = folder.name, port, user
        super().__init__(host, binary, folder, text)

    def command(self, *words):
        # The other user keeps the right to read and write these files, and no other.
        rights = ["--inh-caps=+dac_override", "--ambient-caps=+dac_override"]
        prefix = ["setpriv", f"--reuid={self._user}", *rights] if self._user else []
        return [*prefix, *super().command(*words)]

    def start(self):
        super().start()
        self._client, self._received = self.host.socket(socket.SOCK_STREAM), b""
        self._client.settimeout(TIMEOUT)
        self._client.connect(("127.0.0.1", self._port))

    def stop(self, how):
        self.process.send_signal(how)
        status = self.process.wait(TIMEOUT)
        with (self.folder / "earlier").open("a") as earlier:
            earlier.write(self.log)
        return status

    def wait_until(self, check, what):
        return wait(check, f"{what}, at {self.callsign}")

    def bluetooth(self):
        return self.mesh()["ble"]

    def wait_for_bluetooth(self, key, pattern):
        """`key` is `adapter`, `problem` or `advertisingProblem`."""
        self.wait_for_status(pattern, "mesh", "link", "ble", key)

    def send(self, *events):
        self._client.sendall("".join(events).encode())

    @property
    def received(self):
        """All that the client has been sent, in order."""
        while select.select([self._client], [], [], 0)[0]:
            assert (data := self._client.recv(1 << 16)), f"{self.callsign} closed on its client"
            self._received += data
        return self._received.decode(errors="replace")

    def hear(self, text):
        """Waits for an event that holds `text`, and gives it."""
        wait(lambda: "</event>" in self.received.partition(text)[2], f"{text} at {self.callsign}")
        return next(event for event in self.received.split("</event>") if text in event)


class Bench:
    """What one scene sets up. Its nodes' logs, and its verdict, are left in the lab's output."""

    def __init__(self, air, binary, name):
        self.air, self._binary, self._name = air, binary, name
        self._made, self._folder = [], Path("/run/scenes", name)
        self._folder.mkdir(parents=True)

    def host(self):
        self._made.append(Host())
        return self._made[-1]

    def server(self, host, port):
        """A port that takes connections and says nothing."""
        self._made.append(host.listen(port))

    def node(self, callsign, adapter, mesh="", *, host=None, key=KEY, user=None, **identity):
        """Alone in a network namespace, unless it is given a `host` to share."""
        host, folder, port = host or self.host(), self._folder / callsign, next(_PORTS)
        folder.mkdir()
        (folder / "mission.psk").write_text(key)
        radio = "" if adapter is None else f'ble_adapter = "hci{adapter}"'
        more = (
            f'[tak_listener]\ntcp = "127.0.0.1:{port}"\n'
            f'[mesh]\nmdns = false\npsk_file = "mission.psk"\n{radio}\n{mesh}'
        )
        text = settings(callsign, more=more, **identity)
        return Node(host, self._binary, folder, text, port, user)

    def play(self, scene):
        out, began = Path(os.environ["BLE_LAB_OUT"], self._name), time.monotonic()
        try:
            scene(self)
            verdict = "passed"
        except Exception:
            verdict = traceback.format_exc()
        for made in self._made:
            made.close()
        shutil.copytree(self._folder, out, ignore=shutil.ignore_patterns("data"))
        (out / "verdict").write_text(verdict)
        print(f"{self._name}, after {time.monotonic() - began:.0f} s: {verdict}", flush=True)
