"""The real window: first run, the map, the list and the details."""

import re
import time

import pytest
import takproto

from support import events, pytak_peer
from support.daemon import HOME
from support.looking import listed_uids, map_pixels, row, select, wait_for_centre
from support.network import SA_GROUP
from support.waiting import eventually
from support.wire import Capture, hear, parse_xml

LAT, LON = HOME


@pytest.mark.parametrize("protobuf", [False, True], ids=["xml", "protobuf"])
def test_pytak_sends_the_corpus_and_hears_picket(
    open_window, lan, laptop, phone, corpus_events, protobuf
):
    window = open_window(laptop)
    window.map_fact("ready")
    # pytak needs a route for the group, even when it is told the interface.
    phone.ip("route add 224.0.0.0/4 dev eth0")
    sent = [path.read_bytes() for path in corpus_events]
    if protobuf:
        # takproto believes the one event that says it is in UTF-16, and then cannot read it.
        sent = [re.sub(rb'(?i)encoding="utf-16"', b'encoding="utf-8"', data) for data in sent]
    capture = Capture(lan, phone)
    pytak_peer.send(phone, sent, protobuf=protobuf)
    frames = [data for data in capture.payloads() if data.startswith(b"\xbf\x01\xbf")]
    assert len(frames) == (len(sent) if protobuf else 0)

    parsed = [parse_xml(data) for data in sent]
    shown = {
        event.get("uid")
        for event in parsed
        if re.match("a-|u-|b-m-|b-r-|b-i-", event.get("type"))
        and event.find("detail/marti/dest[@callsign]") is None
    }
    assert len(shown) > 35
    eventually(lambda: window.texts("count-all") == [str(len(shown))], f"{len(shown)} entities")
    assert listed_uids(window, len(shown)) == shown
    assert int(window.map_fact("figures")) >= 10

    window.execute("setPosition", position={"lat": 45.4215, "lon": -75.6972})
    if protobuf:
        is_ours = lambda heard: heard.cotEvent.lat == 45.4215  # noqa: E731
        assert (
            pytak_peer.receive(phone, is_ours, protobuf=True).cotEvent.detail.contact.callsign
            == "ALPHA-1"
        )
    else:
        heard = pytak_peer.receive(phone, lambda heard: b'lat="45.4215"' in heard, protobuf=False)
        assert parse_xml(heard).find("detail/contact").get("callsign") == "ALPHA-1"


def test_first_run_is_silent_until_the_operator_chooses(open_window, lan, laptop, phone):
    capture, member = Capture(lan, laptop), phone.join_group(SA_GROUP)
    window = open_window(laptop, None)
    window.type("callsign", "HERON <1>")
    window.choose("team", "Green")
    window.choose("role", "Medic")
    window.type("position-input", "46°33'07.6\"N 7°58'52.7\"E")
    window.click("lan-switch")
    window.click("mode-active")
    assert capture.packets() == []
    window.click("welcome-start")

    report = hear(member)
    assert report.callsign == "HERON <1>" and report.position == pytest.approx(HOME, abs=1e-4)
    group = takproto.parse_proto(bytearray(report.data)).cotEvent.detail.group
    assert (group.name, group.role) == ("Green", "Medic")

    window.click("bar-position")
    window.click("position-pick")
    window.find("map-pick")
    window.click_map(100, 0)
    moved = hear(member, where=lambda message: message.position != report.position)
    assert moved.position[1] > LON

    window.kill()
    window.open()
    window.find("bar-identity", "HERON <1>")
    assert hear(member).uid == report.uid


def test_a_device_appears_moves_and_is_followed(open_window, laptop, phone):
    window = open_window(laptop)
    window.map_fact("ready")
    phone.multicast(events.device("KESTREL", LAT + 0.09, LON, events.moving(2, 90), team="Magenta"))
    eventually(lambda: map_pixels(window, (255, 0, 255)) > 100, "a dot in the team's colour")

    select(window, "KESTREL-uid")
    window.find("details-range", "10.0 km")
    window.find("details-bearing", "000°")
    window.find("details-link", "LAN (eth0)")
    window.click("details-raw-toggle")
    window.find("details-raw", 'name="Magenta"')

    window.click("details-follow")
    phone.multicast(events.device("KESTREL", 47, 9), events.device("KESTREL", 1, 1, clock=-30))
    window.find("details-position", "47.00000, 9.00000")
    wait_for_centre(window, (47, 9))


def test_entities_fade_are_flagged_are_deleted_and_survive_a_restart(open_window, laptop, phone):
    window = open_window(laptop)
    window.map_fact("ready")
    phone.multicast(
        events.device("BRIEF", LAT, LON, lifetime=1),
        events.device("SKEWED", LAT, LON, clock=-7200),
        events.marker("Kept", "a-h-G", LAT, LON, "<archive/>"),
        events.marker("Deleted", "a-h-G", LAT, LON, "<archive/>"),
    )
    window.find(row("BRIEF-uid"), "Stale")
    window.find(row("SKEWED-uid"), "Wrong clock")
    window.find(row("Deleted-uid"))
    phone.multicast(events.delete("Deleted-uid"))
    window.wait_gone(row("Deleted-uid"))

    window.kill()
    window.open()
    window.find(row("Kept-uid"))
    window.find(row("BRIEF-uid"), "Stale")
    names = [text.split("\n")[0] for text in window.texts("entity-row")]
    assert names == ["BRIEF", "SKEWED", "Kept"]


def test_shapes_are_drawn_in_their_colours(open_window, laptop, phone):
    window = open_window(laptop)
    window.map_fact("ready")
    corners = [(LAT + 0.02, LON), (LAT + 0.03, LON + 0.03), (LAT + 0.01, LON + 0.04)]
    shapes = {
        0xFF8000: ("u-d-f", events.vertices(*corners, corners[0])),
        0x00FF00: ("u-d-c-c", '<shape><ellipse major="1500" minor="1500" angle="360"/></shape>'),
        0xFF00FF: ("b-m-r", events.vertices((LAT - 0.02, LON), (LAT - 0.03, LON + 0.05))),
        0xFFFF00: ("u-rb-a", '<range value="4000"/><bearing value="270"/>'),
    }

    def pixels(rgb):
        return map_pixels(window, tuple(rgb.to_bytes(3, "big")))

    # The map's own tools have colours too.
    before = {rgb: pixels(rgb) for rgb in shapes}
    for rgb, (cot_type, geometry) in shapes.items():
        phone.multicast(
            events.marker(cot_type, cot_type, LAT, LON, geometry + events.stroke(rgb, width=5))
        )
    window.find("count-shape", "4")
    window.click("map-everything")
    for rgb in shapes:
        eventually(lambda rgb=rgb: pixels(rgb) > before[rgb] + 200, f"{rgb:06x}")


def test_the_map_rests_when_nothing_changes(open_window, laptop, phone):
    window = open_window(laptop)
    window.map_fact("ready")
    phone.multicast(events.device("KESTREL", LAT + 0.01, LON))
    eventually(lambda: window.map_fact("drawn") == "1", "the track")

    def frames_during(action):
        before = int(window.map_fact("frames"))
        action()
        time.sleep(2)
        return int(window.map_fact("frames")) - before

    eventually(lambda: frames_during(lambda: None) == 0, "the map to settle")
    assert frames_during(lambda: phone.multicast(events.device("KESTREL", LAT + 0.01, LON))) == 0
    assert frames_during(lambda: phone.multicast(events.device("KESTREL", LAT + 0.02, LON))) > 0


def test_ten_thousand_moving_tracks_can_be_searched_and_selected(open_window, laptop, phone):
    window = open_window(laptop)
    window.map_fact("ready")

    def move_all(step):
        tracks = (
            events.event(
                f"track-{n}",
                "a-n-A",
                LAT + n // 100 / 500 + step,
                LON + n % 100 / 500,
                events.named(f"T{n:05}"),
            )
            for n in range(10_000)
        )
        phone.send_direct((laptop.addresses["eth0"], 4242), "".join(tracks))

    move_all(0)
    window.find("count-all", "10,000")
    window.click("map-everything")
    eventually(lambda: window.map_fact("drawn") == "10000", "every track on the map")
    assert len(window.texts("entity-row")) < 50, "only the rows in view exist"
    select(window, "track-9900")
    for step in (0.1, 0.2, 0.3):
        move_all(step)
    window.find("details-position", f"{LAT + 0.198 + 0.3:.5f}")


def test_text_from_the_network_stays_text(open_window, laptop, phone):
    window = open_window(laptop)
    window.map_fact("ready")
    name = '<img src=x onerror="document.title=1"></event> فريق 救援 🚁'
    phone.multicast(events.event("odd", "a-f-G", LAT, LON, events.named(name)))
    window.find(row("odd"), name)
    select(window, "odd")
    window.find("details-label", name)
    assert window.texts('img[src="x"]') == []


def test_without_webgl_it_says_why_and_the_list_works(open_window, laptop, phone):
    # A graphics card from before OpenGL ES 3, which WebGL 2 needs.
    old_card = {"MESA_GLES_VERSION_OVERRIDE": "2.0", "MESA_GL_VERSION_OVERRIDE": "2.1"}
    window = open_window(laptop, environment=old_card)
    window.find("map-failure", "WebGL")
    phone.multicast(events.device("KESTREL", LAT + 0.009, LON))
    select(window, "KESTREL-uid")
    window.find("details-range", "1.00 km")
