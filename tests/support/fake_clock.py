"""One wall clock for several programs and their phones, which a test can move ahead."""

import glob
import os

import pytest

from . import events

MINUTE, HOUR = 60, 3600


class FakeClock:
    """It also dates all that `events` makes. Picket counts a leap ahead as time that has passed."""

    def __init__(self, folder, monkeypatch):
        library = glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")
        if not library:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("NOT TESTED: no libfaketime")
        self._file, self._offset = folder / "clock-offset", 0
        self.advance(0)
        self.variables = {
            "LD_PRELOAD": library[0],
            "FAKETIME_TIMESTAMP_FILE": str(self._file),
            "FAKETIME_NO_CACHE": "1",
            "FAKETIME_DONT_FAKE_MONOTONIC": "1",
            "NO_FAKE_STAT": "1",
        }
        stamp = events.stamp
        monkeypatch.setattr(events, "stamp", lambda seconds=0: stamp(self._offset + seconds))

    def advance(self, seconds):
        self._offset += seconds
        # A program must never read half of the file.
        (draft := self._file.with_suffix(".new")).write_text(f"{self._offset:+}")
        draft.replace(self._file)
