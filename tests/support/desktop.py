"""A real sound server and a real notification server, on a window's own desktop."""

import array
import json
import subprocess

from .waiting import eventually

_QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


class Speaker:
    """PulseAudio with a sink that plays to a file."""

    _RATE = 8000
    _SAMPLE_BYTES = 2

    def __init__(self, window):
        host, environment = window.host, window.environment
        modules = [
            "--load=module-null-sink sink_name=speaker",
            "--load=module-native-protocol-unix",
        ]
        host.spawn("pulseaudio", "-n", "--exit-idle-time=-1", *modules, env=environment, **_QUIET)
        eventually(lambda: host.run("pactl", "info", env=environment).returncode == 0, "PulseAudio")
        self._recording = window.folder / "speaker.raw"
        options = f"-d speaker.monitor --format=s16ne --channels=1 --rate={self._RATE}".split()
        with self._recording.open("wb") as file:
            host.spawn("parec", *options, "--latency-msec=100", env=environment, stdout=file)

    def peak(self, seconds=2):
        """The loudest sample of the coming seconds, from 0 to 1."""
        start = self._recording.stat().st_size // self._SAMPLE_BYTES * self._SAMPLE_BYTES
        end = start + seconds * self._RATE * self._SAMPLE_BYTES
        eventually(lambda: self._recording.stat().st_size >= end, "the recording")
        return max(map(abs, array.array("h", self._recording.read_bytes()[start:end]))) / 32768


class Notifications:
    """dunst, reading markup as most desktops do."""

    def __init__(self, window):
        self._window = window
        (config := window.folder / "dunstrc").write_text("[global]\nmarkup = full\n")
        window.host.spawn("dunst", "-config", config, env=window.environment, **_QUIET)
        eventually(lambda: self._ask("count").returncode == 0, "dunst")

    def _ask(self, command):
        return self._window.host.run("dunstctl", command, env=self._window.environment)

    def bodies(self, title):
        """The body of every notification so far that has this title."""
        # Only closed notifications are in the history.
        self._ask("close-all")
        [shown] = json.loads(self._ask("history").stdout)["data"]
        return [each["body"]["data"] for each in shown if each["summary"]["data"] == title]

    def wait_for(self, title):
        return eventually(lambda: self.bodies(title), f"a notification {title!r}")
