"""Real `picketd` and baselines on one host's loopback, as the benchmarks arrange them."""

import os
import re
import subprocess
from pathlib import Path
from statistics import median

from .daemon import Daemon, settings
from .mesh_peer import b64

UNLIMITED = "requests_per_minute = 10000000\n"

# Each figure is the median of this many runs, in which Picket and its baseline take turns.
RUNS = 5


def at(number):
    """The address of the `number`th server's TAK stream, and over UDP of its mesh."""
    return f"127.0.0.1:{9000 + number}"


def gateway_at(number):
    return f"127.0.0.1:{9100 + number}"


def gateway(number):
    return f'[gateway]\nhttp = "{gateway_at(number)}"\n{UNLIMITED}'


def in_turns(*measurements):
    """Gives, for each measurement, the median of each of its figures."""
    runs = [[measure() for measure in measurements] for _ in range(RUNS)]
    return [
        {name: median(figures[name] for figures in own) for name in own[0]}
        for own in zip(*runs, strict=True)
    ]


class Server(Daemon):
    log_filter = "warn"

    def megabytes(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(r"VmRSS:\s*(\d+)", status)[1]) * 1024 / 1e6

    def token(self):
        """Restarts the node, which would otherwise take a moment to notice it."""
        self.stop()
        token = self.do("token", "new", "bench").strip()
        self.start()
        return token

    def stop(self):
        self.process.terminate()
        self.process.wait()


class Rig:
    """A host of its own, so that each run starts afresh. Leaving the `with` ends all on it."""

    def __init__(self, host, programs, folder):
        self.host, self._programs, self.folder = host, programs, folder
        (folder / "mission.psk").write_text(f"takcan-mesh-psk://{b64(os.urandom(32))}\n")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.host.close()

    def node(self, number, more=""):
        text = settings(f"N{number}", more=f'[tak_listener]\ntcp = "{at(number)}"\n{more}')
        return Server(self.host, self._programs / "picketd", self.folder / str(number), text)

    def mesh(self, number, peers=(), mdns=False):
        """The settings of a node that dials the nodes numbered `peers`."""
        return (
            f'[mesh]\nlisten = "{at(number)}"\npeers = {[at(peer) for peer in peers]}\n'
            f'psk_file = "../mission.psk"\nmdns = {str(mdns).lower()}\n'
        )

    def chain(self, links):
        for number in reversed(range(links + 1)):
            self.node(number, self.mesh(number, [number + 1] * (number < links)))

    def baseline(self, *words):
        command = [self._programs / "picket-bench", "serve", *words]
        assert self.host.spawn(*command, stdout=subprocess.PIPE).stdout.readline() == b"ready\n"
