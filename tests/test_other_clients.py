"""Events as other TAK clients write them, and people who stop reporting."""

import math
import re
from pathlib import Path

import pytest

from support import events
from support.daemon import HOME
from support.fake_clock import HOUR, MINUTE, FakeClock
from support.field import Field
from support.gateway_node import report, uids

INPUTS = Path(__file__).parent / "inputs"

METRES_A_DEGREE = 111_200

# A report is stale after 5 minutes, and is a last known position after 5 more.
LONG_SILENCE = 11 * MINUTE


@pytest.fixture
def clock(tmp_path, monkeypatch):
    return FakeClock(tmp_path, monkeypatch)


@pytest.fixture
def field(make, programs, tmp_path, clock):
    return Field(make, programs / "picketd", tmp_path, clock)


@pytest.fixture
def node(field):
    return field.start("base", server=field.server)


def read_events(name, ahead=30):
    """A file's events. `@+N@` stands for N seconds from now, and `ahead` replaces 30."""
    text = (INPUTS / f"{name}.cot").read_text().replace("@+30@", f"@+{ahead}@")
    return re.sub(r"@\+(\d+)@", lambda found: events.stamp(int(found[1])), text).splitlines()


@pytest.mark.parametrize("ahead", [2, 30, 100])
def test_a_marker_from_a_fast_clock_can_be_deleted(field, node, ahead):
    marker, delete = read_events("delete-after-fast-clock", ahead)
    field.send("server", node, marker)
    assert node.entity("clue-1")
    field.send("server", node, delete)
    assert not node.entity("clue-1")

    node.restart()
    field.send("server", node, marker)
    assert not node.entity("clue-1"), "a second copy does not bring it back"


@pytest.mark.parametrize("ahead", [2, 30, 100])
def test_a_marker_from_a_fast_clock_can_be_edited(field, node, ahead):
    marker, _ = read_events("delete-after-fast-clock", ahead)
    field.send("server", node, marker)
    field.send("server", node, events.marker("Clue 1", "a-u-G", 47, 7, "<archive/>", uid="clue-1"))
    assert node.latitude("clue-1") == 47

    field.send("server", node, marker)
    assert node.latitude("clue-1") == 47, "a second copy does not undo the edit"


def test_chat_without_a_chat_element_is_shown(field, node):
    field.send("server", node, *read_events("chat-without-chat-element"))
    shown = [(m["room"], m["sender"]["callsign"], m["text"]) for m in node.api.history()]
    assert shown == [({"kind": "all"}, "Dispatch", "Return to base")]


@pytest.mark.parametrize("named_in", ["uid", "remarks", "marti"])
def test_chat_without_a_chat_element_for_one_person_is_no_broadcast(field, node, named_in):
    peer = field.start("peer")
    field.meet(node, peer)
    phone, stream = field.phone(node), node.stream()

    def chat_to(uid, callsign):
        [chat] = read_events("chat-without-chat-element")
        old, new = {
            "uid": (events.ALL_CHAT, uid),
            "remarks": ("<remarks ", f'<remarks to="{uid}" '),
            "marti": ("</detail>", f'<marti><dest callsign="{callsign}"/></marti></detail>'),
        }[named_in]
        chat = chat.replace(old, new).replace("Return to base", f"Only for {callsign}")
        return chat.replace(f"GeoChat.dispatch.{events.ALL_CHAT}.", "").replace(
            'm1"', f'{callsign}"'
        )

    last = field.send("token", node, chat_to(node.uid, "BASE"), chat_to("OTTER-uid", "OTTER"))
    peer.wait_for_entity(last)
    phone.hear(last)
    assert "Only for" not in str(stream.until(last)) + str(node.history())
    assert not phone.has_heard_of("Only for") and peer.chat_texts() == []
    shown = [(message["room"]["kind"], message["text"]) for message in node.api.history()]
    assert shown == [("direct", "Only for BASE")]


@pytest.fixture(params=["sent", "imported"])
def figure_of(request, field, node):
    """Gives the one path that is drawn for the marker in a file."""

    def figure_of(name, label):
        if request.param == "sent":
            field.send("server", node, *map(events.redated, read_events(name)))
        else:
            node.do("import", INPUTS / f"{name}.cot")
        [marker] = node.wait_until(
            lambda: [each for each in node.api.call("entities") if each["label"] == label], label
        )
        assert marker["kind"] != "shape" and marker["position"] == {"lat": 46.5, "lon": 7.25}
        assert marker["figure"], "only the icon is drawn"
        [path] = marker["figure"]["paths"]
        return path

    return figure_of


def test_a_markers_attached_outline_is_drawn(figure_of):
    path = figure_of("cot-marker-with-polyline", "Closure")
    assert path["closed"] and path["stroke"].startswith("#ff0000")
    assert set(map(tuple, path["points"])) == {(7.25, 46.5), (7.25, 46.52), (7.28, 46.52)}


def test_a_sensors_cone_is_drawn(figure_of):
    path = figure_of("cot-sensor-cone", "Camera")
    assert path["closed"] and [7.25, 46.5] in path["points"]
    arc = [
        ((lon - 7.25) * math.cos(math.radians(46.5)), lat - 46.5)
        for lon, lat in path["points"]
        if [lon, lat] != [7.25, 46.5]
    ]
    ranges = [math.hypot(*offset) * METRES_A_DEGREE for offset in arc]
    bearings = [math.degrees(math.atan2(*offset)) for offset in arc]
    assert ranges == pytest.approx([500] * len(arc), rel=0.01)
    assert (min(bearings), max(bearings)) == pytest.approx((70, 110), abs=0.5)


def publish(node, uid, lat=46.5):
    """Reports as the Socialmesh app does, which gives no times."""
    answer = node.ask("/v1/tak/publish", report(uid, callsign=uid.upper(), lat=lat))
    assert answer.json["accepted"], answer


def last_known(node):
    """The latitude of each last known position, by its uid."""
    found = (each for each in node.api.call("entities") if each.get("lastKnown"))
    return {each["uid"]: each["position"]["lat"] for each in found}


def wait_for_last_known(node, expected):
    node.wait_until(lambda: last_known(node) == expected, f"the last known to be {expected}")


def test_a_resting_searcher_stays_on_the_map_but_is_not_served(field, clock, node):
    def assert_not_served():
        snapshot = node.stream("format=wrapped").next()["events"]
        assert "resting" not in uids(node.events() + snapshot)
        phone = field.phone(node)
        phone.hear(field.send("udp", node))
        assert not phone.heard("resting")

    publish(node, "resting")
    assert "resting" in uids(node.events()) and last_known(node) == {}
    clock.advance(LONG_SILENCE)
    wait_for_last_known(node, {"resting": 46.5})
    assert node.entity("resting")["lastKnown"]
    assert_not_served()

    for command in ("delete", "undoDelete"):
        node.api.execute(command, uid="resting")
    assert node.entity("resting")["lastKnown"]

    node.stop()
    clock.advance(24 * HOUR)
    node.start()
    assert last_known(node)["resting"] == 46.5
    assert node.listed("resting")["label"] == "RESTING"
    assert_not_served()

    publish(node, "resting", 46.6)
    assert node.latitude("resting") == 46.6 and "resting" not in last_known(node)
    assert "resting" in uids(node.events())


def test_every_person_keeps_a_last_known_position_and_nothing_else_does(field, clock):
    node, member = field.start("base", lan=True, server=field.server), field.start("member")
    field.meet(node, member)
    field.switch_off(member, node)
    for way in ("lan", "listener", "server"):
        field.send(way, node, events.device(way, 46.5, 8))
    # A server says this when one of its users disconnects.
    field.send("server", node, events.delete("server-uid", forced=False))
    field.send("server", node, events.event("airliner", "a-n-A-C-F", 47, 8))

    clock.advance(LONG_SILENCE)
    people = {"lan-uid": 46.5, "listener-uid": 46.5, "server-uid": 46.5, member.uid: HOME[0]}
    wait_for_last_known(node, people)
    node.wait_until(lambda: node.entity_uids() == set(people), "all else to leave the map")


def test_a_restart_before_a_person_is_overdue_does_not_lose_them(clock, node):
    publish(node, "resting")
    node.restart()
    clock.advance(LONG_SILENCE)
    wait_for_last_known(node, {"resting": 46.5})


def test_a_last_known_position_stays_until_the_operator_clears_it(clock, node):
    for uid in ("first", "second", "third"):
        publish(node, uid)
    clock.advance(LONG_SILENCE)
    wait_for_last_known(node, {"first": 46.5, "second": 46.5, "third": 46.5})

    node.api.execute("delete", uid="first")
    node.restart()
    assert set(last_known(node)) == {"second", "third"}

    publish(node, "live")
    assert node.api.call("clear_last_known") == 2
    assert node.entity_uids() == {"live"}
    node.restart()
    assert node.entity_uids() <= {"live"}

    publish(node, "first", 46.6)
    assert node.latitude("first") == 46.6
