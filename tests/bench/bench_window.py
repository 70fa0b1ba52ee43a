"""The real window under a crowd of tracks: its frames, and how soon it shows a move."""

import itertools
import random
import time
from statistics import median

import pytest

from support import events
from support.daemon import HOME
from support.stopwatch import REGION, SETTINGS, Stopwatch
from support.usage import page_seconds
from support.waiting import eventually

# Some 200 of 10,000 tracks are in view here, each as a symbol, and labels fill the room between.
CLOSE = 11


@pytest.fixture
def watch(open_window, laptop):
    return Stopwatch(open_window(laptop, SETTINGS))


def delays(watch, crowd, places):
    """Moves one more track to each place, and times it from the socket to the frame's pixels."""
    for place in places:
        watch.call("expectHostile", *place)
        # The page answers between two frames, and a report may come at any time.
        time.sleep(random.uniform(0, 0.1))
        yield watch.since(crowd.send([events.event("probe", "a-h-G", *place).encode()]))


def test_ten_thousand_moving_tracks(watch, table):
    def frames_at(zoom):
        watch.look(zoom)
        return watch.frames(crowd)

    crowd = watch.crowd()
    crowd.send(crowd.prepare(10_000))
    watch.wait_for_drawn(10_000)
    (close, bare_close), (whole, bare) = frames_at(CLOSE), frames_at(REGION)
    places = (watch.place(0.1 + step / 40, 0.97) for step in itertools.count())
    with crowd.moving():
        ours = median(delays(watch, crowd, itertools.islice(places, 21)))
        watch.call("useGeoJson")
        eventually(lambda: watch.call("geoJsonTracks") == 10_000, "the GeoJSON source to fill")
        theirs = median(delays(watch, crowd, itertools.islice(places, 5)))
    assert whole["drawn"] == 10_000 and whole["labels"] > 50
    assert close["drawn"] > 150 and close["labels"] > 75

    for view, frames, baseline in [("all", whole, bare), (close["drawn"], close, bare_close)]:
        work = f"Window, 10,000 moving tracks, {view} in view, {frames['labels']} labels: a frame"
        table.ratio(work, frames["ms"], "basemap alone", baseline["ms"], "ms", at_most=1.5)
    work = "Window, 10,000 moving tracks: a move, from the socket to the screen"
    table.ratio(work, ours, "GeoJSON source", theirs, "ms", at_most=0.1)


def test_the_cost_of_the_picture_grows_no_faster_than_the_work(watch, table):
    """The list is open. The map looks elsewhere, so that drawing is no part of the cost."""
    window, crowd, names = watch.window, watch.crowd(), itertools.count()
    watch.look(REGION, (HOME[0] - 20, HOME[1]))

    def renamed():
        # It sorts first, and each new name makes the list put itself in order again.
        return [events.device("AAA", *HOME).replace('"AAA"', f'"A{next(names)}"').encode()]

    def cost_of(work):
        """Microseconds of the page's thread for each report."""
        seconds, sent = page_seconds(window), crowd.sent
        work()
        crowd.send(renamed())
        window.find("entity-label", f"A{next(names) - 1}")
        window.find("count-all", f"{len(crowd) + 1:,}")
        return (page_seconds(window) - seconds) / (crowd.sent - sent) * 1e6

    def move():
        with crowd.moving(beside=renamed):
            time.sleep(5)

    costs = {}
    for size in (1_000, 10_000, 100_000):
        arrivals = crowd.prepare(size)
        costs[size] = cost_of(lambda arrivals=arrivals: crowd.send(arrivals)), cost_of(move)
    for kind, work in enumerate(["a new entity", "a move"]):
        for fewer, size in itertools.pairwise(costs):
            ours, theirs = costs[size][kind], costs[fewer][kind]
            name = f"Window, {size:,} entities: the page's time for {work}"
            table.ratio(name, ours, f"with {fewer:,}", theirs, "µs", at_most=1.5)
