"""A receiver's fixes, as pytak hears of them: from gpsd, by UDP and from a serial port."""

import contextlib
import os
import pty
import signal
import subprocess
import threading
import tty
import xml.etree.ElementTree as ET
from functools import reduce
from operator import xor

import pytest

from support.daemon import HOME, settings
from support.files import require
from support.pytak_client import PytakClient
from support.waiting import eventually
from support.wire import millis

HERE, THERE, WRONG = (-33.5, -70.25), (-33.75, -70.5), (12.5, 99.5)

# Fast enough for a report every two seconds.
KNOTS, COURSE = 30, 84.0
SPEED = round(KNOTS * 1852 / 3600, 1)

NMEA_ADDRESS = ("127.0.0.1", 10110)
UDP = 'udp = "127.0.0.1:10110"'


def sentence(body):
    return f"${body}*{reduce(xor, body.encode()):02X}\r\n".encode()


def place(position):
    def angle(degrees, digits, signs):
        whole, minutes = divmod(abs(degrees) * 60, 60)
        return f"{whole:0{digits}.0f}{minutes:07.4f},{signs[degrees < 0]}"

    return f"{angle(position[0], 2, 'NS')},{angle(position[1], 3, 'EW')}"


def rmc(position, second=0, status="A", mode="A"):
    motion = f"{KNOTS:.1f},{COURSE}"
    return sentence(f"GPRMC,1015{second:02}.00,{status},{place(position)},{motion},010526,,,{mode}")


def gga(position, second=0, quality=1):
    return sentence(f"GPGGA,1015{second:02}.00,{place(position)},{quality},09,1.0,500.0,M,25.0,M,,")


def fix(position, second=0):
    return gga(position, second) + rmc(position, second)


def void(second=0):
    """A receiver with no fix may go on giving a position."""
    return gga(WRONG, second, quality=0) + rmc(WRONG, second, "V", "N")


class Receiver:
    """Sends what it is `saying` five times a second."""

    def __init__(self, send):
        self.saying, self._send, self._closed = [], send, threading.Event()
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def _run(self):
        while not self._closed.wait(0.2):
            for piece in self.saying:
                with contextlib.suppress(BlockingIOError):
                    self._send(piece)

    def close(self):
        self._closed.set()
        self._thread.join()


class Report:
    def __init__(self, message):
        event = ET.fromstring(message.data)
        self.position = tuple(round(degrees, 6) for degrees in message.position)
        self.is_current = millis(event.get("stale")) > millis(event.get("time"))
        self.how, self.height = event.get("how"), float(event.find("point").get("hae"))
        self.remarks, self.track = event.findtext("*/remarks", ""), event.find("*/track")

    def check(self):
        """A report is wholly of a good fix, or wholly of a lost one."""
        if self.is_current:
            assert (self.how, self.remarks) == ("m-g", "")
        else:
            assert self.how != "m-g" and self.track is None
            assert self.remarks.startswith("GPS fix lost. This is the last known position, from 20")


class Watcher:
    """Goes through the operator's reports in order, so that none is passed over unjudged."""

    def __init__(self, client, uid):
        self._client, self._uid, self._read, self._state = client, uid, 0, None
        self._before_any_fix = (0, 0)

    def _next(self):
        heard = eventually(lambda: self._client.heard(self._uid)[self._read :], "a report")
        self._read += 1
        return Report(heard[0])

    def sees(self, position, is_current):
        """Until then, reports may only repeat what was last seen."""
        for _ in range(20):
            report = self._next()
            if self._state is None and report.position == self._before_any_fix:
                continue
            report.check()
            state = (report.position, report.is_current)
            if state == (position, is_current):
                self._state = state
                return report
            assert state == self._state
        pytest.fail(f"the reports stay at {self._state}")

    def sees_fix(self, position):
        # The first sentence of a fix may be reported before the second has come.
        for _ in range(3):
            report = self.sees(position, True)
            if report.track is not None and report.height == 525:
                break
        assert report.track.attrib == {"speed": str(SPEED), "course": str(COURSE)}
        assert report.height == 525

    def sees_by_hand(self, position):
        report = self._next()
        assert (report.position, report.is_current, report.track) == (position, True, None)
        self._before_any_fix = position

    def sees_loss(self, position):
        self.sees(position, False)


@pytest.fixture
def start(make, laptop, start_daemon):
    def start(source, position=None):
        more = f'[gps]\n{source}\n[tak_listener]\ntcp = "127.0.0.1:8088"'
        node = start_daemon(laptop, settings(position=position, more=more))
        return node, watch(make, node)

    return start


def watch(make, node):
    client = make(PytakClient, node.host, "WATCHER", {"COT_URL": "tcp://127.0.0.1:8088"})
    return Watcher(client, node.uid)


@pytest.fixture
def udp_receiver(make, laptop):
    sender = laptop.socket()
    return make(Receiver, lambda data: sender.sendto(data, NMEA_ADDRESS))


RUBBISH = [
    bytes(range(256)),
    b"$" + b"9" * 20_000 + b"\r\n",
    fix(WRONG).replace(b"1015", b"1016"),
    void().replace(b"1015", b"1016"),
    rmc(WRONG)[:-5] + b"\r\n",
    sentence("GPRMC,,A,é,N"),
]


def test_by_udp_a_fix_is_lost_to_void_sentences_and_to_silence_but_not_to_rubbish(
    make, start, udp_receiver
):
    node, watcher = start(UDP)
    udp_receiver.saying = [fix(HERE), *RUBBISH]
    watcher.sees_fix(HERE)
    assert "the fix is lost" not in node.log, "not even for a moment"

    udp_receiver.saying = [void()]
    watcher.sees_loss(HERE)
    # Nor is somebody who comes later given the last good report.
    watch(make, node).sees_loss(HERE)

    udp_receiver.saying = [gga(THERE), rmc(THERE)]
    watcher.sees_fix(THERE)
    # Rubbish is as good as silence.
    udp_receiver.saying = RUBBISH
    watcher.sees_loss(THERE)
    node.wait_for_status("no NMEA is coming to 127.0.0.1:10110", "gps", "problem")


def test_a_fix_replaces_the_position_set_by_hand_and_dead_reckoning_is_no_fix(start, udp_receiver):
    _, watcher = start(UDP, position=HOME)
    watcher.sees_by_hand(HOME)
    udp_receiver.saying = [rmc(HERE)]
    watcher.sees(HERE, True)
    udp_receiver.saying = [rmc(WRONG, mode="E")]
    watcher.sees_loss(HERE)


def test_a_serial_receiver_is_unplugged_and_plugged_in_again(make, start, tmp_path):
    port = tmp_path / "ttyUSB0"

    @contextlib.contextmanager
    def plugged_in(position):
        ours, theirs = pty.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        port.symlink_to(os.ttyname(theirs))
        with contextlib.closing(Receiver(lambda data: os.write(ours, data))) as receiver:
            # A port gives its bytes in pieces of any length.
            receiver.saying = [RUBBISH[0], fix(position)[:30], fix(position)[30:]]
            yield
        port.unlink()
        os.close(theirs)
        os.close(ours)

    with plugged_in(HERE):
        node, watcher = start(f'serial = "{port}"\nbaud = 9600')
        watcher.sees_fix(HERE)
    watcher.sees_loss(HERE)
    node.wait_for_status("cannot read .*ttyUSB0.*check that it is plugged in", "gps", "problem")
    with plugged_in(THERE):
        watcher.sees_fix(THERE)


def test_gpsd_comes_late_loses_its_fix_finds_it_and_stops(laptop, start, tmp_path):
    require("gpsfake", "gpsd and gpsd-clients")
    node, watcher = start("")
    node.wait_for_status("cannot read gpsd at 127.0.0.1:2947", "gps", "problem")

    # The log repeats, at ten sentences a second.
    seconds = [*(fix(HERE, second) for second in range(30)), *map(void, range(30, 45))]
    (tmp_path / "log.nmea").write_bytes(b"".join(seconds))
    gpsfake = laptop.spawn(
        # gpsd leaves shared memory behind, in which a time server may look for the time.
        *("unshare", "--ipc"),
        *("gpsfake", "-q", "-P", "2947", "-c", "0.1", tmp_path / "log.nmea"),
        env={**os.environ, "TMPDIR": str(tmp_path)},
        stdout=subprocess.DEVNULL,
    )
    watcher.sees_fix(HERE)
    since = len(node.log)
    watcher.sees_loss(HERE)
    assert "gpsd" not in node.log[since:], "gpsd itself said that it had no fix"
    watcher.sees_fix(HERE)
    os.killpg(gpsfake.pid, signal.SIGTERM)
    watcher.sees_loss(HERE)


@pytest.mark.parametrize(
    "odd",
    [
        gga(HERE, quality=9),
        sentence(f"GPRMC,101500.00,A,{place(HERE)},0.0,0.0,010526,3.1,,A"),
        sentence(
            "GNGGA,101500.000,3330.000000000,S,07015.000000000,W,4,12,0.60,"
            "500.00000,M,25.00000,M,1.000000,0000000"
        ),
    ],
    ids=["sbas", "variation without a side", "over 102 characters"],
)
def test_a_sentence_with_a_harmless_oddity_is_a_fix(start, udp_receiver, odd):
    _, watcher = start(UDP)
    udp_receiver.saying = [odd]
    watcher.sees(HERE, True)


def test_a_second_receiver_at_gpsd_counts_only_when_the_first_has_no_fix(laptop, start, tmp_path):
    require("gpsfake", "gpsd and gpsd-clients")
    node, watcher = start("")
    first = [*(fix(HERE, second) for second in range(30)), *map(void, range(30, 60))]
    second = [*map(void, range(20)), *(fix(THERE, second) for second in range(20, 60))]
    for name, seconds in ("first", first), ("second", second):
        (tmp_path / name).write_bytes(b"".join(seconds))
    laptop.spawn(
        *("unshare", "--ipc", "gpsfake", "-q", "-P", "2947", "-c", "0.1"),
        *(tmp_path / "first", tmp_path / "second"),
        env={**os.environ, "TMPDIR": str(tmp_path)},
        stdout=subprocess.DEVNULL,
    )
    watcher.sees_fix(HERE)
    watcher.sees_fix(THERE)
    assert "the fix is lost" not in node.log, "not even for a moment"
