"""A window with the benchmarks' instruments in its page, and a listener for them to load."""

from pathlib import Path

from .crowd import LISTENER, Crowd
from .daemon import HOME, settings
from .waiting import eventually

SETTINGS = settings(more=LISTENER)

# The zoom at which the map first opens.
REGION = 8

_SCRIPT = Path(__file__).parents[1] / "bench" / "stopwatch.js"


class Stopwatch:
    def __init__(self, window):
        self.window = window
        window.map_fact("ready")
        window.script(_SCRIPT.read_text())
        self.west, self.south, self.east, self.north = self.look(REGION)

    def call(self, name, *arguments):
        source = "return stopwatch[arguments[0]](...arguments[1])"
        return self.window.script(source, name, arguments)

    def look(self, zoom, position=HOME):
        return self.call("look", *position, zoom)

    def place(self, across, up):
        """A position in the region, by its shares of the width and the height."""
        lat = self.south + up * (self.north - self.south)
        return lat, self.west + across * (self.east - self.west)

    def crowd(self):
        """It fills the region, apart from a strip along the top."""
        (south, west), (north, east) = self.place(0.01, 0.01), self.place(0.99, 0.9)
        return Crowd(self.window.host, west, south, east, north)

    def frames(self, crowd):
        """Frames with the crowd moving, and without it. They take turns, and the best of each
        counts, so that other work on the computer favours neither."""

        def timed(hidden):
            self.call("hideTracks", hidden)
            # The first frames of a view paint its symbols and labels.
            self.call("frames", 0.5)
            return self.call("frames", 2)

        crowded, bare = [], []
        for _ in range(3):
            bare.append(timed(hidden=True))
            with crowd.moving():
                crowded.append(timed(hidden=False))
        assert all(frames["drawn"] == 0 for frames in bare)
        return [min(rounds, key=lambda frames: frames["ms"]) for rounds in (crowded, bare)]

    def wait_for_drawn(self, count):
        eventually(lambda: self.window.map_fact("drawn") == str(count), f"{count} on the map", 120)

    def since(self, began):
        """Milliseconds from a Unix time until what was last expected came on screen."""
        delay = self.call("seen") - began * 1000
        assert delay > 0, "it was on screen before it was sent"
        return delay
