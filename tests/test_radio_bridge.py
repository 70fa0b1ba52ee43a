"""What crosses between a Meshtastic channel, the mesh and a server."""

import os

import pytest

from support import events
from support.daemon import HOME, settings
from support.lora import PICKET, POSITION, PUBLIC, TAK_1, TAK_2, WAYPOINT, radio_settings
from support.mesh_peer import b64
from support.mock_server import StreamServer
from support.operators import NORTH, lat_lon
from support.radio_users import (
    VALLEY,
    alert_2,
    cancellation_2,
    chat_1,
    radio_state,
    report_1,
    share_marker,
    uid_of,
    units,
    wait_for_delivery,
    wait_for_radio,
    wait_for_room,
    words_of,
)

KESTREL = "ANDROID-KESTREL"


@pytest.fixture
def air(lora, laptop):
    return lora.serve(laptop, "2.7,2.7,2.7")


@pytest.fixture
def peer(air):
    return air.peer(air.radios[2])


@pytest.fixture
def start_member(start_daemon, new_host, tmp_path):
    """A node on the keyed mesh, linked with those before it."""
    (tmp_path / "mission.psk").write_text(f"takcan-mesh-psk://{b64(os.urandom(32))}\n")
    members = []

    def start(callsign, radio=None, more="", position=HOME, **choices):
        peers = [f"{member.host.addresses['eth0']}:4700" for member in members]
        more += f'\n[mesh]\npsk_file = "../mission.psk"\nlisten = "0.0.0.0:4700"\npeers = {peers}\n'
        more += radio_settings(radio.serial, **choices) if radio else ""
        node = start_daemon(new_host(), settings(callsign, position=position, more=more), callsign)
        for member in members:
            member.wait_for_link(node)
            node.wait_for_link(member)
        if radio:
            wait_for_room(node)
        members.append(node)
        return node

    return start


def flush_mesh(sender, receiver):
    """A marker waits behind every other kind of event."""
    receiver.wait_for_entity(share_marker(sender, "sentinel"))


def flush_air(node, peer):
    """Waits until the node's radio has sent what may go before a new marker."""
    uid = share_marker(node, "sentinel")
    peer.wait_for(lambda packet: uid_of(packet) == uid)


def test_radio_users_and_the_mesh_reach_each_other(air, peer, start_member):
    start_member("BRIDGE", air.radios[0], bridge=True)
    member = start_member("MEMBER", position=NORTH)

    peer.send(**report_1("KESTREL"))
    peer.send(**chat_1("KESTREL", "m1", "From the valley"))
    peer.send(port=POSITION, message=units(VALLEY))
    peer.send(port=WAYPOINT, message={"id": 77, "name": "Spring", **units(VALLEY)})
    peer.send(text="Plain words")
    peer.send(**alert_2("KESTREL"))
    for uid in (KESTREL, peer.radio.uid, "waypoint-77"):
        member.wait_for_latitude(uid, pytest.approx(VALLEY[0]))
    assert member.entity(KESTREL)["unverified"]
    member.wait_for_chat("From the valley")
    member.wait_for_chat("Plain words")
    alert = member.wait_for_alert("KESTREL")
    peer.send(**cancellation_2("KESTREL", alert["uid"]))
    member.wait_for_no_alert("KESTREL")

    report = peer.wait_for(lambda packet: uid_of(packet) == member.uid, port=TAK_1)
    assert report["message"]["pli"].items() >= units(NORTH).items()
    member.do("say", "From the tent")
    peer.wait_for(lambda packet: words_of(packet) == "From the tent")
    member.do("say", "Plain answer", "--to", "#team")
    peer.wait_for(text="MEMBER: Plain answer")
    member.do("alert", "raise")
    peer.wait_for(lambda packet: uid_of(packet) == f"{member.uid}-9-1-1")
    marker = share_marker(member, "Rockfall")
    peer.wait_for(lambda packet: uid_of(packet) == marker)

    returned = [frame for frame in air.sent(air.radios[0]) if "KESTREL" in str(frame)]
    assert returned == [], "nothing goes back on the air"


def test_nothing_crosses_without_the_bridge(air, peer, start_member):
    alpha, member = start_member("ALPHA", air.radios[0]), start_member("MEMBER")
    peer.send(**report_1("KESTREL"))
    peer.send(text="Plain words")
    peer.send(**alert_2("KESTREL"))
    alpha.wait_for_alert("KESTREL")
    member.do("say", "From the tent")
    alpha.wait_for_chat("From the tent")
    flush_mesh(member, alpha)

    flush_mesh(alpha, member)
    assert not member.knows_of(KESTREL) and not member.knows_of(peer.radio.uid)
    assert (member.chat_texts(), member.alarms()) == (["From the tent"], [])
    flush_air(alpha, peer)
    assert [frame for frame in air.sent() if member.uid in str(frame)] == []
    assert len({uid_of(frame) for frame in air.sent(air.radios[0], port=TAK_2)}) == 2, "ALPHA's"


def test_nothing_crosses_from_another_channel(air, peer, start_member):
    bridge, member = start_member("BRIDGE", air.radios[0], bridge=True), start_member("MEMBER")
    peer.send(PUBLIC, **report_1("KESTREL"))
    peer.send(PUBLIC, port=POSITION, message=units(VALLEY))
    peer.send(PUBLIC, port=WAYPOINT, message={"id": 77, **units(VALLEY)})
    peer.send(PUBLIC, **alert_2("KESTREL"))
    peer.send(PUBLIC, **chat_1("KESTREL", "m1", "A stranger's chat"))
    peer.send(PUBLIC, text="A stranger's text")
    bridge.wait_for_chat("A stranger's text")
    assert bridge.latitude(peer.radio.uid)

    flush_mesh(bridge, member)
    assert not any(map(member.knows_of, [KESTREL, peer.radio.uid, "waypoint-77"]))
    assert (member.chat_texts(), member.alarms()) == ([], [])


def test_nothing_crosses_from_a_public_channel(air, peer, start_member):
    member = start_member("MEMBER")
    # The radio keeps these for its next client.
    peer.send(PUBLIC, **report_1("KESTREL"))
    peer.send(PUBLIC, port=WAYPOINT, message={"id": 77, **units(VALLEY)})
    peer.send(PUBLIC, **alert_2("KESTREL"))
    peer.send(PUBLIC, text="Before")
    air.wait_for(peer.radio, text="Before")
    bridge = start_member("BRIDGE", air.radios[0], channel=PUBLIC, bridge=True)
    peer.send(PUBLIC, text="After")
    bridge.wait_for_chat("Before")
    bridge.wait_for_chat("After")

    flush_mesh(bridge, member)
    assert not any(map(member.knows_of, [KESTREL, peer.radio.uid, "waypoint-77"]))
    assert (member.chat_texts(), member.alarms()) == ([], [])


def test_private_channels_text_stays_off_the_open_lan(air, peer, start_member, start_daemon, phone):
    alpha = start_member("ALPHA", air.radios[0], "[lan]")
    stranger = start_daemon(phone, settings("STRANGER"), "STRANGER")
    alpha.wait_for_entity(stranger.uid)
    alpha.do("say", "For the channel", "--to", "#team")
    peer.wait_for(text="For the channel")
    alpha.do("say", "For everyone")
    stranger.wait_for_chat("For everyone")
    assert stranger.chat_texts() == ["For everyone"]


@pytest.mark.parametrize("to_upstream", [False, True])
def test_radio_users_reach_a_server_only_if_it_is_opened(
    make, site, air, peer, start_member, to_upstream
):
    server = make(StreamServer, site)
    entry = f'[bridge]\n[[server]]\nconnect = "{server.connect}"'
    bridge = start_member("BRIDGE", air.radios[0], entry, bridge=True, to_upstream=to_upstream)
    session = server.session()
    peer.send(**report_1("KESTREL"))
    peer.send(**chat_1("KESTREL", "m0", "From the valley"))
    peer.send(port=WAYPOINT, message={"id": 77, **units(VALLEY)})
    bridge.wait_for_entity("waypoint-77")
    theirs = {KESTREL, f"GeoChat.{KESTREL}.{events.ALL_CHAT}.m0", "waypoint-77"}

    def uids():
        return {message.uid for each in server.sessions for message in each.messages.copy()}

    wanted = {share_marker(bridge, "sentinel"), *(theirs if to_upstream else ())}
    bridge.wait_until(lambda: wanted <= uids(), f"the server to hear {wanted}")

    session.send(events.event("airliner", "a-n-A-C-F", *VALLEY))
    session.send(events.device("HQ", *NORTH))
    session.send(events.all_chat("HQ", "m1", "From the server"))
    peer.wait_for(lambda packet: uid_of(packet) == "HQ-uid")
    peer.wait_for(lambda packet: words_of(packet) == "From the server")
    assert bridge.listed("airliner")
    assert "airliner" not in map(uid_of, air.sent()), "tracks stay off the air"
    assert bool(theirs & uids()) == to_upstream


def test_of_two_bridges_one_transmits_and_nothing_loops(air, peer, start_member):
    bridges = [start_member(f"BRIDGE-{n}", air.radios[n], bridge=True) for n in (0, 1)]
    bridges[0].wait_until(
        lambda: sorted(radio_state(each)["standsBy"] for each in bridges) == [False, True],
        "one bridge to stand by",
    )
    member = start_member("MEMBER")
    member.do("say", "From the tent")
    marker = share_marker(member, "Rockfall")
    for number, bridge in enumerate(bridges):
        bridge.do("say", f"From bridge {number}")
    peer.send(**report_1("KESTREL"))
    peer.send(**chat_1("KESTREL", "m1", "From the valley"))
    peer.send(text="Plain words")

    texts = ["From bridge 0", "From bridge 1", "From the tent", "From the valley", "Plain words"]
    for node in (*bridges, member):
        for text in texts:
            node.wait_for_chat(text)
    for uid in (member.uid, marker):
        peer.wait_for(lambda packet, uid=uid: uid_of(packet) == uid)
    for bridge in bridges:
        flush_air(bridge, peer)
        wait_for_radio(bridge, lambda state: not state["waiting"]["chat"], "no chat to wait")

    assert sorted(filter(None, map(words_of, air.sent()))) == texts
    for uid in (member.uid, marker, KESTREL):
        assert len({frame["origin"] for frame in air.sent() if uid_of(frame) == uid}) == 1
    for node in (*bridges, member):
        assert sorted(node.chat_texts()) == texts


def test_radio_cannot_move_a_member_whom_the_mesh_reaches(air, peer, start_member):
    bridge = start_member("BRIDGE", air.radios[0], bridge=True)
    member, watcher = start_member("MEMBER", position=NORTH), start_member("WATCHER")
    for node in (bridge, watcher):
        node.wait_for_latitude(member.uid, NORTH[0])
    peer.send(**report_1("IMPOSTOR", uid=member.uid))
    peer.send(**report_1("KESTREL"))
    for node in (bridge, watcher):
        node.wait_for_entity(KESTREL)
        assert (node.latitude(member.uid), node.listed(member.uid)["label"]) == (NORTH[0], "MEMBER")


def test_markers_radio_copy_does_not_replace_its_mesh_copy(air, peer, start_member):
    alpha, bravo = start_member("ALPHA", air.radios[0]), start_member("BRAVO", air.radios[1])
    remarks = "These remarks do not fit in one packet. " * 8 + "End."
    marker = share_marker(alpha, "Rockfall", remarks=remarks)
    bravo.wait_for_entity(marker)
    copy = air.wait_for(air.radios[0], lambda frame: uid_of(frame) == marker)
    assert copy["message"]["remarks"] != remarks

    # It comes from ALPHA's radio, and then from one that BRAVO does not know as a teammate's.
    peer.send(port=TAK_2, hex=copy["hex"])
    peer.send(**report_1("KESTREL"))
    for node in (alpha, bravo):
        node.wait_for_entity(KESTREL)
        assert node.entity(marker)["remarks"] == remarks
        assert not node.entity(marker)["unverified"]


def test_teammate_who_leaves_wifi_carries_on_by_radio(air, start_member):
    bridge = start_member("BRIDGE", air.radios[0], bridge=True)
    member = start_member("MEMBER")
    # A first position goes on the air at once. A later one would wait for its interval.
    walker = start_member("WALKER", air.radios[1], position=None)
    walker.do("say", "Leaving now")
    air.wait_for(air.radios[1], port=PICKET)
    air.wait_for(air.radios[1], lambda frame: words_of(frame) == "Leaving now")
    member.wait_for_chat("Leaving now")

    walker.host.ip("link set eth0 down")
    walker.do("say", "Before the mesh has noticed")
    for node in (bridge, member):
        node.wait_for_no_link(walker)
        walker.wait_for_no_link(node)
    walker.api.execute("setPosition", position=lat_lon(VALLEY))
    walker.do("say", "Across the valley")
    walker.do("alert", "raise")
    for node in (bridge, member):
        node.wait_for_alert("WALKER")
        assert not node.alert_evidence("WALKER")["unverified"]
        node.wait_for_chat("Across the valley")
        node.wait_for_latitude(walker.uid, pytest.approx(VALLEY[0]))
        assert [each["callsign"] for each in node.api.call("devices")].count("WALKER") == 1

    walker.do("alert", "cancel")
    for node in (bridge, member):
        node.wait_for_no_alert("WALKER")
    member.do("say", "We hear you")
    walker.wait_for_chat("We hear you")
    bridge.do("say", "Only for you", "--to", "WALKER")
    wait_for_delivery(bridge, "Only for you", "delivered")
    bridge.wait_for_chat("Before the mesh has noticed")
    assert bridge.chat_texts().count("Leaving now") == 1
