"""The real window: a GPS fix and its loss, Go to, units, and Bluetooth with no adapter."""

import functools
import operator

from support import events
from support.daemon import HOME, settings
from support.looking import open_panel, select, wait_for_centre
from support.waiting import eventually
from support.window import ENTER

DOWN, ESCAPE = "\ue015", "\ue00c"
NMEA_PORT = ("127.0.0.1", 10110)

# 46.6° N, 8.05° E, at 10 knots.
FIX = [
    "GPGGA,120000,4636.000,N,00803.000,E,1,09,0.9,1000.0,M,48.0,M,,",
    "GPRMC,120000,A,4636.000,N,00803.000,E,10.0,90.0,201226,,",
]
NO_FIX = ["GPGGA,120001,,,,,0,00,,,M,,M,,", "GPRMC,120001,V,,,,,,,201226,,"]


def nmea(sentences):
    return "".join(
        f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n" for body in sentences
    ).encode()


def press(window, *keys):
    window.keys(*[(way, key) for key in keys for way in ("down", "up")])


def test_a_fix_is_shown_and_then_its_loss(open_window, laptop):
    window, receiver = open_window(laptop), laptop.socket()

    def report(sentences, target, text):
        """Keeps reporting, as a receiver does, until the window shows `text`."""

        def is_shown():
            receiver.sendto(nmea(sentences), NMEA_PORT)
            return any(text in shown for shown in window.texts(target))

        eventually(is_shown, f"{target} to show {text}")

    window.click("bar-position", "by hand")
    window.click("gps-source-gpsd")
    window.click("gps-save")
    window.find("gps-problem", "check that it is running")
    window.find("bar-position", "No GPS fix")

    window.click("gps-source-serial")
    window.type("gps-device", "/nowhere/ttyUSB0" + ENTER)
    window.find("gps-problem", "/nowhere/ttyUSB0")

    window.click("gps-source-udp")
    window.click("gps-save")
    report(NO_FIX, "gps-status", "Searching")
    report(FIX, "bar-position", "GPS · 3D")
    report(FIX, "own-position", "46.60000, 8.05000")
    report(FIX, "gps-satellites", "9")
    report(FIX, "gps-speed", "19 km/h")
    window.click("units-nautical")
    report(FIX, "gps-speed", "10 kn")

    report(NO_FIX, "bar-position", "GPS FIX LOST")
    window.find("bar-position-value", " old")
    window.find("mode-effect", "old position")
    window.click("emergency-button")
    window.find("emergency-lost-fix", "last known position")
    window.click("emergency-position")
    window.type("position-input", "46,5 8,25" + ENTER)
    window.find("bar-position", "by hand")
    window.find("own-position", "46.50000, 8.25000")

    report(FIX, "own-position", "46.60000, 8.05000")
    window.click("gps-source-hand")
    window.find("own-position", "46.50000, 8.25000")
    window.wait_gone("gps-status")


def test_go_to_units_and_bluetooth(open_window, laptop, phone):
    window = open_window(laptop, settings(more="[lan]\n[mesh]"))
    window.map_fact("ready")
    # A tenth of a degree north of the operator, which is 11,116 m.
    heron, bern = (HOME[0] + 0.1, HOME[1]), (46.0, 7.0)
    phone.multicast(
        events.device("HERON-2", *heron, events.moving(10, 90)), events.device("Bern", *bern)
    )
    window.find("count-all", "2")

    window.click_map(0, 150)
    press(window, "/", *"heron 2", ENTER)
    wait_for_centre(window, heron)
    window.find("details-range", "11.1 km")

    for text, position in [
        (" ZURICH ", (47.367, 8.55)),
        ("46°33’07,6”N 7°58’52,7”E", HOME),
        ("18tvr4545430011", (45.4215, -75.6972)),
        ("56H 334901 6252289", (-33.8568, 151.2153)),
    ]:
        window.paste("goto", text)
        press(window, ENTER)
        wait_for_centre(window, position)
    window.find("goto-spot", "-33.85680, 151.21530")
    window.click("goto-add-marker")
    window.find("details-position", "-33.85680, 151.21530")
    window.wait_gone("goto-spot")

    # Enter answers no question.
    window.type("goto", "33S 500000 4000000" + ENTER)
    window.find("goto-message", "band")
    assert window.texts("goto-spot") == []
    press(window, DOWN, DOWN, ENTER)
    wait_for_centre(window, (-54.1481, 15))
    window.find("goto-spot")
    press(window, ESCAPE)
    window.wait_gone("goto-spot")

    window.type("goto", "bern" + ENTER)
    window.find("goto-message", "have that name")
    window.find("goto-target", "Cyan")
    window.click("goto-target", "Switzerland")
    wait_for_centre(window, (46.948, 7.447))

    for units, unit, distance, speed in [
        ("imperial", "mi", "6.91 mi", "22 mph"),
        ("nautical", "NM", "6.00 NM", "19 kn"),
    ]:
        open_panel(window, "settings")
        window.click(f"units-{units}")
        window.find("map-scale", unit)
        select(window, "HERON-2-uid")
        window.find("details-range", distance)
        window.find("details-speed", speed)

    open_panel(window, "mesh")
    window.find("ble-status", "needs a mission key")
    offer = window.call("key", command={"type": "generate"})["offer"]
    window.call("key", command={"type": "accept", "fingerprint": offer["fingerprint"]})
    window.find('[data-testid="ble-status"][data-tone="bad"]', "Bluetooth")
    window.click("ble-power-low")
    window.find('[data-testid="ble-power-low"][aria-pressed="true"]')
    window.click("ble-switch")
    window.wait_gone("ble-status")
    saved = (window.folder / "picket.toml").read_text()
    assert all(line in saved for line in ['units = "nautical"', 'power = "low"', "ble = false"])
