"""Groups that separate, restart and meet again lose nothing, and end with the same picture.

All clocks agree. `test_bridge_outages.py` has the same for a bridge and its server.
"""

import time
from types import SimpleNamespace

import pytest

from support import events
from support.fake_clock import HOUR, MINUTE, FakeClock
from support.partitioned_mesh import Mesh, settles_on
from support.waiting import eventually


@pytest.fixture
def clock(tmp_path, monkeypatch):
    return FakeClock(tmp_path, monkeypatch)


@pytest.fixture
def mesh(make, programs, tmp_path, clock):
    return Mesh(make, programs / "picketd", tmp_path, clock)


def test_after_minutes_apart_both_groups_show_the_later_news(mesh, clock):
    nodes = east, west = mesh.start("east"), mesh.start("west")
    earlier, later = mesh.phone(east), mesh.phone(west)

    def picture(node):
        return {**node.alerts(), **node.markers(), "walker": node.latitude("walker-uid")}

    def walk(phone, lat):
        phone.send(events.device("walker", lat, 8, lifetime=HOUR))

    mesh.join(east, west)
    earlier.place("camp", 1)
    eventually(lambda: west.markers() == {"camp": 1}, "both to have the marker")
    mesh.part(east, west)

    earlier.send(events.alert("raised-again", 46.5, 8))
    clock.advance(MINUTE)
    earlier.send(events.cancel("raised-again"), events.alert("cancelled", 46.5, 8))
    earlier.place("camp", 2)
    walk(earlier, 2)
    # West has no later word on these, so they show that East's news has arrived.
    earlier.send(events.alert("only-east", 46.5, 8))
    earlier.place("cairn", 2)
    only_east = {"only-east": "sounding", "cairn": 2}
    old = {"raised-again": "ended", "cancelled": "sounding", "camp": 2, "walker": 2}
    settles_on(lambda: picture(east), old | only_east)

    clock.advance(3 * MINUTE)
    later.send(events.alert("raised-again", 46.5, 8), events.cancel("cancelled"))
    later.place("camp", 3)
    walk(later, 3)
    new = {"raised-again": "sounding", "cancelled": "ended", "camp": 3, "walker": 3}
    eventually(lambda: picture(west) == new, "West to have the later news")

    mesh.join(east, west)
    settles_on(lambda: [picture(node) for node in nodes], [new | only_east] * 2)
    # The old news must not win even for a moment.
    assert "alert cancelled" not in west.log
    assert sorted(west.alarms()) == ["only-east", "raised-again"]


def test_a_carrier_that_restarts_on_the_way_delivers_the_news(mesh, clock):
    near, far, carrier = map(mesh.start, ("near", "far", "carrier"))
    sender, receiver = mesh.phone(near), mesh.phone(far)

    def picture(node):
        return node.alerts(), node.chat(), node.markers()

    mesh.join(near, carrier)
    alert = sender.raise_alert()
    sender.chat_to_all("bridge-is-out")
    sender.place("ford", 1)
    news = {sender.callsign: "sounding"}, {"bridge-is-out": 1}, {"ford": 1}
    eventually(lambda: picture(carrier) == news, "the carrier to have the news")
    mesh.part(near, carrier)

    carrier.stop()
    clock.advance(20 * MINUTE)
    carrier.start()
    mesh.join(carrier, far)
    settles_on(lambda: picture(far), news)
    assert far.alarms() == [sender.callsign]
    assert (len(receiver.heard(alert)), receiver.received_chat()) == (1, {"bridge-is-out": 1})


def test_a_carrier_delivers_direct_messages_and_does_not_store_them_in_the_clear(mesh, clock):
    near, far, carrier = map(mesh.start, ("near", "far", "carrier"))
    sender, receiver, bystander = map(mesh.phone, (near, far, carrier))
    absent = SimpleNamespace(uid="ABSENT-uid", callsign="ABSENT")
    texts = to_laptop, to_phone, to_absent = "For the laptop", "For the phone", "For the absent one"

    mesh.join(near, carrier)
    for index, (addressee, text) in enumerate(zip((far, receiver, absent), texts, strict=True)):
        sender.tell(addressee, f"direct-{index}", text)
    near.catch_up_with(sender)
    sender.chat_to_all("for-all")
    carrier.wait_until_stored("for-all")
    mesh.part(near, carrier)
    assert carrier.leaks(*texts) == []

    clock.advance(20 * MINUTE)
    receiver.report()
    mesh.join(carrier, far)
    settles_on(
        lambda: (far.chat(), receiver.received_chat()),
        ({"for-all": 1, to_laptop: 1}, {"for-all": 1, to_phone: 1}),
    )
    # This addressee connects only after its message has arrived.
    settles_on(mesh.phone(far, absent.callsign).received_chat, {to_absent: 1})
    assert carrier.chat() == bystander.received_chat() == {"for-all": 1}
    assert carrier.leaks(*texts) == []


@pytest.mark.parametrize("meanwhile", ["base restarts", "an hour passes"])
def test_a_marker_that_was_deleted_while_a_team_was_away_stays_deleted(mesh, clock, meanwhile):
    nodes = base, team = mesh.start("base"), mesh.start("team")
    at_base, in_team = mesh.phone(base), mesh.phone(team)
    mesh.join(base, team)
    at_base.place("untouched", 1)
    in_team.place("moved", 1)
    both = {"untouched": 1, "moved": 1}
    eventually(lambda: base.markers() == team.markers() == both, "both to have the markers")
    mesh.part(base, team)

    # Base has not seen this edit, which is older than the delete.
    in_team.place("moved", 2)
    in_team.place("from-team", 1)
    team.wait_for_entity("from-team-uid")
    clock.advance(MINUTE)
    at_base.delete("untouched")
    at_base.delete("moved")
    eventually(lambda: base.markers() == {}, "base to delete the markers")
    if meanwhile == "base restarts":
        base.restart()
    else:
        clock.advance(HOUR + MINUTE)

    mesh.join(base, team)
    settles_on(lambda: [node.markers() for node in nodes], [{"from-team": 1}] * 2)
    assert not any(node.latitude(f"{name}-uid") for node in nodes for name in both)


def test_chat_arrives_after_seven_hours_apart(mesh, clock):
    nodes = base, team = mesh.start("base"), mesh.start("team")
    phones = at_base, in_team = mesh.phone(base), mesh.phone(team)
    at_base.chat_to_all("from-base")
    in_team.chat_to_all("from-team")
    base.wait_until_stored("from-base")
    team.wait_until_stored("from-team")
    # The mesh dates a message when it takes it, which is a moment after it is stored.
    time.sleep(1)
    clock.advance(7 * HOUR)

    mesh.join(base, team)
    settles_on(lambda: [node.chat() for node in nodes], [{"from-base": 1, "from-team": 1}] * 2)
    assert [phone.received_chat() for phone in phones] == [{"from-team": 1}, {"from-base": 1}]


def test_what_waited_goes_to_the_holders_of_a_new_key(mesh):
    base, team = mesh.start("base"), mesh.start("team")
    phone = mesh.phone(base)
    mesh.join(base, team)
    phone.place("camp", 1)
    phone.send(events.alert("fallen", 46.5, 8))
    phone.chat_to_all("before")
    news = {"camp": 1}, {"fallen": "sounding"}, {"before": 1}
    eventually(lambda: (team.markers(), team.alerts(), team.chat()) == news, "the first news")
    mesh.part(base, team)

    phone.delete("camp")
    phone.send(events.cancel("fallen"))
    phone.chat_to_all("waiting")
    base.wait_until_stored("waiting")
    mesh.rotate_key(base, team)
    newcomer = mesh.start("newcomer")
    mesh.join(base, team)
    mesh.join(base, newcomer)

    news = {}, {"fallen": "ended"}, {"before": 1, "waiting": 1}
    settles_on(lambda: (team.markers(), team.alerts(), team.chat()), news)
    # The old key's chat is not for those who have only the new one.
    settles_on(lambda: (newcomer.markers(), newcomer.chat()), ({}, {"waiting": 1}))
    assert newcomer.alarms() == []


def test_a_late_joiner_sounds_no_alarm_for_an_alert_that_has_ended(mesh):
    first, second, late = map(mesh.start, ("first", "second", "late"))
    caller, helper = mesh.phone(first), mesh.phone(second)
    mesh.join(first, second)
    caller.send(events.alert("fallen", 46.5, 8), events.alert("lost", 46.5, 8))
    eventually(lambda: len(second.alerts()) == 2, "both alerts to cross")
    helper.send(events.cancel("fallen"))
    settles_on(first.alerts, {"fallen": "ended", "lost": "sounding"})

    mesh.join(second, late)
    settles_on(late.alarms, ["lost"])
