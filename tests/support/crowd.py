"""Thousands of moving tracks, sent to a TAK listener at little cost to the sender."""

import contextlib
import itertools
import random
import re
import socket
import threading
import time

from . import events

PORT = 8088
LISTENER = f'[tak_listener]\ntcp = "127.0.0.1:{PORT}"\n'

REPORTS_A_SECOND = 10_000
_WRITES_A_SECOND = 20

# Degrees: a little over a pixel where the whole crowd is in view.
_STEP = 0.003

# None is hostile, so that a benchmark can tell a hostile track by its colour.
_TYPES = ["a-f-G-U-C-I", "a-f-G-E-V", "a-f-A-M-F", "a-n-A-C-F", "a-n-S-X", "a-u-G", "a-u-A"]


def connect(host):
    connection = host.socket(socket.SOCK_STREAM)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    connection.connect(("127.0.0.1", PORT))
    connection.settimeout(120)
    return connection


def _form(detail):
    """An event whose times are filled in as it is sent."""
    event = events.event("track-{n}", "{type}", "{lat:.5f}", "{lon:.5f}", detail, lifetime=3600)
    return re.sub(r' (time|start)=".*?"', r' \1="@"', event)


class Crowd:
    """Scattered over a box. Of the first 10,000, one in a hundred is a person with a device."""

    def __init__(self, host, west, south, east, north):
        self._connection, self._writing = connect(host), threading.Lock()
        self._lats, self._lons = (south, north), (west, east)
        self._random = random.Random(1)
        # Each track goes to and fro, so two reports are all that it needs.
        self._reports = ([], [])
        self.sent = self._moves = 0

    def __len__(self):
        return len(self._reports[0])

    def prepare(self, size):
        """Adds tracks up to `size`. Gives their first reports, for `send`."""
        moving = events.moving(12, "{course}")
        track = _form(events.named("T{n:05}") + moving)
        person = _form(
            '<contact callsign="P{n:05}" endpoint="*:-1:stcp"/>'
            '<__group name="Green" role="Team Member"/>' + moving
        )
        first, self._moves = len(self), 0
        for n in range(first, size):
            is_person = n % 100 == 0 and n < 10_000
            form, cot_type = (person, "a-f-G-U-C") if is_person else (track, _TYPES[n % 7])
            lat, lon = self._random.uniform(*self._lats), self._random.uniform(*self._lons)
            for leg, reports in enumerate(self._reports):
                place = {"lat": lat, "lon": lon + leg * _STEP, "course": (n + leg * 180) % 360}
                reports.append(form.format(n=n, type=cot_type, **place).encode())
        return self._reports[0][first:]

    def send(self, reports):
        """Gives the time at which the write began."""
        data = b"".join(reports).replace(b'"@"', f'"{events.stamp()}"'.encode())
        with self._writing:
            began = time.time()
            self._connection.sendall(data)
            self.sent += len(reports)
        return began

    @contextlib.contextmanager
    def moving(self, beside=list):
        """Moves the tracks in turn, at a steady rate. `beside` adds to each write."""
        stop, size = threading.Event(), REPORTS_A_SECOND // _WRITES_A_SECOND

        def feed():
            for write in itertools.count():
                if stop.wait(began + write / _WRITES_A_SECOND - time.monotonic()):
                    return
                lap, at = divmod(self._moves, len(self))
                self.send(self._reports[1 - lap % 2][at : at + size] + beside())
                self._moves += size

        began, feeder = time.monotonic(), threading.Thread(target=feed)
        feeder.start()
        try:
            yield
            assert feeder.is_alive(), "the listener stopped reading"
        finally:
            stop.set()
            feeder.join()
