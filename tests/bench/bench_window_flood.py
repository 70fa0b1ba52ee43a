"""The real window with 100,000 tracks in view: its frames, its chat and its emergency button."""

import itertools
import time
from statistics import median

from support import events
from support.crowd import connect
from support.dialogs import xdotool
from support.looking import open_panel
from support.operators import enter_room
from support.stopwatch import SETTINGS, Stopwatch

HOLD_MS = 1500

# A response that is this much later still reads as the answer to the action.
UNNOTICED_MS = 200


class Operator:
    """Acts through the X server, as WebDriver's own steps would wait for the page. Gives ms."""

    def __init__(self, watch):
        self._watch, self._window = watch, watch.window
        self._phone, self._numbers = connect(watch.window.host), itertools.count()

    def _point_at(self, testid):
        source = """const box = document.querySelector(arguments[0]).getBoundingClientRect();
            return [box.x + box.width / 2, box.y + box.height / 2].map(Math.round)"""
        self._window.find(testid)
        xdotool(self._window, "mousemove", *self._window.script(source, f"[data-testid={testid}]"))

    def _press(self, *words):
        began = time.time()
        xdotool(self._window, *words)
        return began

    def _hear(self, words):
        heard = b""
        while words.encode() not in heard:
            heard += (more := self._phone.recv(65536))
            assert more, "the listener hung up"
        return time.time()

    def receive_chat(self):
        text = f"Question {next(self._numbers)}."
        self._watch.call("expectText", "message-text", text)
        message, began = events.all_chat("KESTREL", text, text).encode(), time.time()
        self._phone.sendall(message)
        return self._watch.since(began)

    def send_chat(self):
        text = f"Answer {next(self._numbers)}."
        self._window.paste("chat-input", text)
        self._point_at("chat-send")
        self._watch.call("expectText", "message-text", text)
        delay = self._watch.since(self._press("mousedown", 1, "mouseup", 1))
        self._hear(text)
        return delay

    def call_for_help(self):
        """The time for the choices to open, and from the end of the hold to the alert's arrival."""
        self._point_at("emergency-button")
        self._watch.call("expectText", "emergency-chooser", "Call for help")
        opening = self._watch.since(self._press("mousedown", 1, "mouseup", 1))
        self._point_at("emergency-raise")
        began = self._press("mousedown", 1)
        raising = (self._hear('type="b-a-o-tbl"') - began) * 1000 - HOLD_MS
        self._press("mouseup", 1)
        self._window.execute("cancelEmergency")
        self._hear('type="b-a-o-can"')
        self._window.wait_gone("emergency-banner")
        return opening, raising

    def delays(self):
        enter_room(self._window, "All")
        chats = [(self.receive_chat(), self.send_chat()) for _ in range(5)]
        calls = [self.call_for_help() for _ in range(3)]
        open_panel(self._window, "contacts")
        return [median(each) for each in (*zip(*chats, strict=True), *zip(*calls, strict=True))]


def test_a_hundred_thousand_tracks(open_window, laptop, table):
    watch = Stopwatch(open_window(laptop, SETTINGS))
    operator, crowd = Operator(watch), watch.crowd()
    calm = operator.delays()
    crowd.send(crowd.prepare(100_000))
    watch.wait_for_drawn(100_000)
    frames, bare = watch.frames(crowd)
    with crowd.moving():
        flooded = operator.delays()
    assert frames["drawn"] == 100_000 and frames["labels"] > 50

    work = "Window, 100,000 tracks in view"
    table.ratio(f"{work}: a frame", frames["ms"], "basemap alone", bare["ms"], "ms", at_most=5)
    actions = [
        "a message, from the socket to the screen",
        "a message, from Send to the screen",
        "Emergency, from the click to its choices",
        "an alert, from the end of the hold to a client",
    ]
    for action, ours, theirs in zip(actions, flooded, calm, strict=True):
        table.excess(f"{work}: {action}", ours, "no tracks", theirs, "ms", at_most=UNNOTICED_MS)
