"""Who may speak for whom: a less trusted source never moves, silences or quotes a team member."""

import itertools
import re

import pytest

from support import events
from support.daemon import HOME
from support.fake_clock import MINUTE, FakeClock
from support.field import OPEN_WAYS, Field
from support.operators import ALL_CHAT, direct, lat_lon
from support.servers.taky import Taky

WAYS = (*OPEN_WAYS, "server", "token")

# Longer than a node remembers any route or report.
LONG_SILENCE = 11 * MINUTE

FALSE_LAT = 40.0


@pytest.fixture
def clock(tmp_path, monkeypatch):
    return FakeClock(tmp_path, monkeypatch)


@pytest.fixture
def field(make, programs, tmp_path, clock):
    return Field(make, programs / "picketd", tmp_path, clock)


@pytest.fixture
def taky(make):
    return make(Taky).set_up(tls=False)


@pytest.fixture
def watcher(field):
    """It has every link."""
    return field.start("watcher", lan=True, server=field.server)


@pytest.fixture
def member(field, watcher):
    """It is on the mesh with the watcher, and the server records all that it sends."""
    member = field.start("member", server=field.server)
    field.meet(watcher, member)
    return member


@pytest.fixture(params=["lan", "taky"])
def pair(request, field):
    """A watcher and a member who have one link besides the mesh."""
    links = {"lan": True} if request.param == "lan" else {"server": request.getfixturevalue("taky")}
    watcher, member = (field.start(name, **links) for name in ("watcher", "member"))
    field.meet(watcher, member)
    return watcher, member


def call_for_help(caller, *watchers):
    caller.api.execute("raiseEmergency", kind="nineOneOne")
    for watcher in watchers:
        watcher.wait_for_alert(caller.callsign)


def move(node, lat):
    node.api.execute("setPosition", position=lat_lon((lat, HOME[1])))


def walk_until_seen(node, watcher):
    steps = itertools.count()

    def step():
        move(node, 46.6 + next(steps) / 1000)
        return watcher.latitude(node.uid) not in (None, HOME[0])

    watcher.wait_until(step, f"{node.callsign} to move")


def say(node, text, room=ALL_CHAT):
    node.api.execute("sendChat", room=room, text=text)


def whereabouts(watcher, caller):
    """The latitudes at which the watcher has the caller, and the caller's alert."""
    alert = watcher.active_alerts().get(caller.callsign)
    return watcher.latitude(caller.uid), alert and alert["position"]["lat"]


def false_moves(caller):
    return (
        events.device(caller.callsign, FALSE_LAT, 8, uid=caller.uid),
        events.alert(caller.callsign, FALSE_LAT, 8, uid=caller.uid),
    )


def false_endings(caller):
    return (
        events.delete(f"{caller.uid}-9-1-1"),
        events.delete(caller.uid),
        events.cancel(caller.callsign, uid=caller.uid),
    )


def assert_cannot_speak_for(caller, field, way, watcher):
    field.send(way, watcher, *false_moves(caller))
    assert FALSE_LAT not in whereabouts(watcher, caller), way
    last = field.send(way, watcher, *false_endings(caller))
    assert whereabouts(watcher, caller) == (HOME[0], HOME[0]), way

    evidence = watcher.alert_evidence(caller.callsign)
    assert not evidence["unverified"]
    assert evidence["cancellation"]["link"] == watcher.entity(last)["link"]


def recorded_report(field, node, lat):
    def is_wanted(report):
        return (report.uid, report.position[0]) == (node.uid, lat)

    return field.recorded("a-f-G-U-C", is_wanted)


def recorded_chat(field, text):
    return field.recorded("b-t-f", lambda message: message.detail.findtext("remarks") == text)


def altered(xml, old, new):
    assert old in xml
    return xml.replace(old, new)


@pytest.mark.parametrize("way", WAYS)
def test_nobody_moves_a_casualty_or_ends_their_alert_after_their_laptop_dies(
    field, clock, watcher, member, way
):
    call_for_help(member, watcher)
    field.switch_off(member, watcher)
    clock.advance(LONG_SILENCE)
    assert_cannot_speak_for(member, field, way, watcher)


def test_a_casualty_is_still_protected_after_the_watcher_restarts(field, clock, watcher, member):
    call_for_help(member, watcher)
    member.kill()
    watcher.restart()
    clock.advance(LONG_SILENCE)
    for way in WAYS:
        assert_cannot_speak_for(member, field, way, watcher)

    watcher.api.execute("dismissAlert", uid=f"{member.uid}-9-1-1")
    watcher.wait_for_no_alert(member.callsign)


def test_false_word_of_a_casualty_is_not_passed_on(field, clock):
    opt_in = ["open_to_mesh"]
    bridge = field.start("bridge", lan=True, server=field.server, opt_in=opt_in)
    caller, far = field.start("caller"), field.start("far")
    field.meet(bridge, caller)
    field.meet(bridge, far)
    call_for_help(caller, bridge, far)
    field.switch_off(caller, bridge)
    clock.advance(LONG_SILENCE)

    phone = field.phone(bridge)
    for way in ("server", "lan"):
        last = field.send(way, bridge, *false_moves(caller), *false_endings(caller))
        far.wait_for_entity(last)
        phone.hear(last)
        assert whereabouts(far, caller) == (HOME[0], HOME[0]), way
        assert phone.heard(cot_type="b-a-o-can") == phone.heard(cot_type="t-x-d-d") == []
        assert FALSE_LAT not in [message.position[0] for message in phone.heard()]
    assert f"{caller.uid}-9-1-1" in [event["uid"] for event in bridge.events()]


def test_a_caller_who_has_left_the_mesh_still_moves_and_cancels(field, pair):
    watcher, caller = pair
    call_for_help(caller, watcher)
    field.leave_mesh(caller, watcher)

    move(caller, 46.6)
    watcher.wait_for_latitude(caller.uid, 46.6)
    assert not watcher.listed(caller.uid)["unverified"]
    caller.api.execute("cancelEmergency")
    watcher.wait_for_no_alert(caller.callsign)


def test_an_alert_that_never_crossed_the_mesh_is_protected_too(field, clock, pair):
    watcher, caller = pair
    field.leave_mesh(caller, watcher)
    call_for_help(caller, watcher)
    caller.kill()
    clock.advance(LONG_SILENCE)
    assert_cannot_speak_for(caller, field, "udp", watcher)


def test_a_bridge_brings_a_callers_own_word_to_a_node_that_has_only_the_mesh(field, taky):
    bridge, caller = (field.start(name, server=taky) for name in ("bridge", "caller"))
    far = field.start("far")
    field.meet(bridge, caller)
    field.meet(bridge, far)
    call_for_help(caller, bridge, far)
    field.leave_mesh(caller, bridge)

    move(caller, 46.6)
    far.wait_for_latitude(caller.uid, 46.6)
    say(caller, "I can walk")
    far.wait_for_chat("I can walk")
    caller.api.execute("cancelEmergency")
    far.wait_for_no_alert(caller.callsign)
    assert not far.chat_evidence()["I can walk"]["unverified"]


def test_a_phones_alert_is_unverified_and_the_lan_can_end_it(field, watcher):
    field.send("lan", watcher, events.device("HERON", 46.5, 8), events.alert("HERON", 46.5, 8))
    evidence = watcher.alert_evidence("HERON")
    assert (evidence["unverified"], evidence["cancellation"]) == (True, None)
    field.send("lan", watcher, events.cancel("HERON"))
    assert watcher.active_alerts() == {}


@pytest.mark.parametrize("seen_before", [True, False], ids=["seen before", "never seen"])
def test_a_replay_neither_ends_nor_moves_a_later_alert(field, clock, watcher, seen_before):
    caller = field.start("caller", server=field.server)
    if seen_before:
        field.meet(watcher, caller)
    call_for_help(caller)
    move(caller, 46.1)
    recordings = [field.recorded("b-a-o-tbl"), recorded_report(field, caller, 46.1)]
    caller.api.execute("cancelEmergency")
    recordings.append(field.recorded("b-a-o-can"))

    move(caller, 46.2)
    call_for_help(caller)
    move(caller, 46.3)
    recordings.append(recorded_report(field, caller, 46.3))
    move(caller, 46.4)
    if not seen_before:
        field.meet(watcher, caller)
    watcher.wait_for_latitude(caller.uid, 46.4)
    watcher.wait_for_alert(caller.callsign)
    field.switch_off(caller, watcher)
    before = whereabouts(watcher, caller)

    def replay():
        for way in ("server", "lan"):
            for recording in (*recordings, *map(events.redated, recordings)):
                field.send(way, watcher, recording)
                assert whereabouts(watcher, caller) == before, (way, recording)

    replay()
    clock.advance(LONG_SILENCE)
    replay()
    watcher.restart()
    replay()


def test_a_servers_repeat_of_a_cancelled_alert_does_not_raise_it_again(field, watcher, member):
    call_for_help(member, watcher)
    alert = field.recorded("b-a-o-tbl")
    field.send("server", watcher, events.redated(alert))
    assert watcher.alarms() == [member.callsign]

    member.api.execute("cancelEmergency")
    watcher.wait_for_no_alert(member.callsign)
    field.switch_off(member, watcher)
    field.send("server", watcher, events.redated(alert))
    assert (watcher.active_alerts(), watcher.alarms()) == ({}, [member.callsign])


def test_an_altered_report_or_alert_counts_as_unsigned(field, clock, watcher, member):
    call_for_help(member, watcher)
    field.leave_mesh(member, watcher)
    move(member, 46.625)
    report, alert = recorded_report(field, member, 46.625), field.recorded("b-a-o-tbl")
    member.api.execute("cancelEmergency")
    cancellation = field.recorded("b-a-o-can")

    as_cancellation = altered(alert, 'type="b-a-o-tbl"', 'type="b-a-o-can"')
    as_cancellation = re.sub("<emergency [^>]*>", '<emergency cancel="true">', as_cancellation)
    for forgery in (altered(report, "46.625", str(FALSE_LAT)), as_cancellation):
        field.send("server", watcher, forgery, events.redated(forgery))
        assert whereabouts(watcher, member) == (HOME[0], HOME[0]), forgery
    assert watcher.alert_evidence(member.callsign)["cancellation"]

    field.send("server", watcher, report)
    assert watcher.latitude(member.uid) == 46.625
    field.send("server", watcher, cancellation)
    assert watcher.active_alerts() == {}


def test_altered_chat_is_unverified_and_does_not_hide_the_original(field, watcher, member):
    field.leave_mesh(member, watcher)
    field.wait_for_no_route(watcher, member)
    say(member, "Go north")
    original = recorded_chat(field, "Go north")
    field.send("server", watcher, altered(original, "Go north", "Go south"))
    assert watcher.chat_evidence()["Go south"]["unverified"]

    field.send("server", watcher, original)
    assert "Go north" in watcher.chat_texts()
    assert not watcher.chat_evidence()["Go north"]["unverified"]


def test_what_is_added_to_a_signed_event_neither_hides_chat_nor_keeps_a_person(
    field, watcher, member
):
    call_for_help(member, watcher)
    field.leave_mesh(member, watcher)
    say(member, "Go north")
    move(member, 46.6)
    additions = '<archive/><marti><dest uid="nobody"/></marti></detail>'
    for event in (recorded_chat(field, "Go north"), recorded_report(field, member, 46.6)):
        field.send("lan", watcher, altered(event, "</detail>", additions))
    assert watcher.chat_texts() == ["Go north"] and watcher.latitude(member.uid) == 46.6
    assert not watcher.entity(member.uid)["archived"]


def test_a_watcher_that_missed_the_cancellation_still_sees_the_caller_move(field, watcher, member):
    call_for_help(member, watcher)
    field.leave_mesh(member, watcher)
    member.api.execute("cancelEmergency")
    member.wait_until(lambda: member.status()["emergency"] is None, "the cancellation to go")
    move(member, 46.6)
    field.send("server", watcher, recorded_report(field, member, 46.6))
    assert whereabouts(watcher, member) == (46.6, 46.6)


@pytest.mark.parametrize("way", [*OPEN_WAYS, "direct", "server"])
def test_chat_in_a_members_name_is_refused_until_the_mesh_loses_them(field, watcher, member, way):
    def speak(text):
        field.send(
            way,
            watcher,
            events.all_chat(member.callsign, f"{text}-1", f"{text} to all", uid=member.uid),
            events.direct_chat(member.callsign, watcher, f"{text}-2", text, uid=member.uid),
            events.device(member.callsign, FALSE_LAT, 8, uid=member.uid),
        )

    speak("early")
    assert (watcher.chat_texts(), watcher.latitude(member.uid)) == ([], HOME[0])

    field.switch_off(member, watcher)
    field.wait_for_no_route(watcher, member)
    speak("late")
    assert {each["sender"]["uid"] for each in watcher.api.history()} == {member.uid}
    unverified = {text: each["unverified"] for text, each in watcher.chat_evidence().items()}
    assert unverified == {"late to all": True, "late": True}
    assert watcher.latitude(member.uid) == FALSE_LAT
    assert watcher.listed(member.uid)["unverified"]


def test_a_member_who_leaves_the_mesh_soon_moves_by_another_link_as_unverified(field, pair):
    watcher, member = pair
    field.leave_mesh(member, watcher)
    walk_until_seen(member, watcher)
    assert watcher.listed(member.uid)["unverified"]


def test_a_members_own_chat_is_verified_without_the_mesh(field, pair):
    watcher, member = pair
    field.leave_mesh(member, watcher)
    say(member, 'To all: <&> "é"')
    watcher.wait_for_chat('To all: <&> "é"')
    assert not watcher.chat_evidence()['To all: <&> "é"']["unverified"]


def test_a_members_direct_message_is_verified_through_a_server(field, taky):
    watcher, member = (field.start(name, server=taky) for name in ("watcher", "member"))
    field.meet(watcher, member)
    field.leave_mesh(member, watcher)
    walk_until_seen(watcher, member)
    say(member, "To you", direct(watcher.uid))
    watcher.wait_for_chat("To you")
    assert not watcher.chat_evidence()["To you"]["unverified"]


def test_every_message_and_marker_keeps_its_source_across_a_restart(field, watcher, member):
    links = {}
    for way in WAYS:
        marker = events.marker(way, "a-u-G", 1, 1, "<archive/>")
        last = field.send(way, watcher, events.all_chat(f"by-{way}", way, way), marker)
        links[way] = watcher.entity(last)["link"]
    uids = {way: f"{way}-uid" for way in WAYS} | {"mesh": share_marker(member, "Gate")}
    say(member, "mesh")
    watcher.wait_for_chat("mesh")
    links["mesh"] = watcher.wait_for_entity(uids["mesh"])["link"]
    assert len(set(links.values())) == len(links)
    field.switch_off(member, watcher)

    def source(report):
        return report["link"], report.get("unverified")

    expected = {way: (link, way in OPEN_WAYS) for way, link in links.items()}
    for _ in range(2):
        assert {way: source(watcher.entity(uid)) for way, uid in uids.items()} == expected
        assert {way: source(each) for way, each in watcher.chat_evidence().items()} == expected
        watcher.restart()


def share_marker(node, name, lat=46.5):
    form = {"type": "marker", "side": "unknown", "at": lat_lon((lat, 8))}
    mark = {"name": name, "remarks": "", "color": "#ffffff", "form": form}
    return node.api.execute("putMark", uid=None, mark=mark, sharing={"type": "everyone"})


@pytest.mark.parametrize("restorer", ["watcher", "author"])
@pytest.mark.parametrize("change", ["edit", "delete"])
def test_a_marker_that_a_lan_phone_changed_can_be_restored(field, change, restorer):
    watcher = field.start("watcher", lan=True, opt_in=["open_to_mesh"])
    author = field.start("author")
    nodes = {"watcher": watcher, "author": author}
    field.meet(watcher, author)
    gate = share_marker(author, "Gate")
    watcher.wait_for_entity(gate)

    def edit(name):
        return events.marker(name, "a-u-G", FALSE_LAT, 8, "<archive/>", uid=gate)

    # The first edit must not take the place of the signed version.
    field.send("lan", watcher, edit("Moved"))
    last = field.send("lan", watcher, edit("Renamed") if change == "edit" else events.delete(gate))
    author.wait_for_entity(last)
    for node in nodes.values():
        assert node.latitude(gate) == (FALSE_LAT if change == "edit" else None)

    node = nodes[restorer]
    node.restart()
    [version] = node.api.call("signed_versions")
    assert (version["uid"], version["label"]) == (gate, "Gate")
    assert version["deleted"] == (change == "delete")
    assert node is author or version["changedBy"] == "LAN (lan0)"
    if change == "edit":
        report = node.entity(gate)
        assert (report["unverified"], report["signedVersion"]) == (True, version)

    node.api.call("restore_signed_version", uid=gate)
    for node in nodes.values():
        node.wait_for_latitude(gate, 46.5)
        shown = node.listed(gate)
        assert (shown["label"], shown["unverified"]) == ("Gate", False)
        assert node.api.call("signed_versions") == []
