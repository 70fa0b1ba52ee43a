"""Version 2 of the mesh, between a real `picketd` and a peer that shares none of its code."""

import os
import random
import uuid
from xml.etree import ElementTree

import pytest

from support import events, negentropy, sealing
from support.event_id import event_id
from support.gateway_node import UNLIMITED
from support.mesh_peer import (
    ALERTS,
    BOTH_VERSIONS,
    BULK,
    CHAT,
    LANES,
    Closed,
    Device,
    Peer,
    b64,
    digest,
    milliseconds,
)
from support.partitioned_mesh import LISTENER, Phone
from support.reconciliation import ANSWER, FIRST, FRAME_LIMIT, LATER, Reconciliation
from support.restartable_server import RestartableServer

PORT = 4700
KEY = os.urandom(32)
HOUR = 3600
BOTH_ORDERS = [("forwards", 1), ("backwards", -1)]


@pytest.fixture
def start_node(start_gateway, laptop, phone, tmp_path):
    """The node also dials `phone`, where a peer may listen."""
    (tmp_path / "mission.psk").write_text(f"takcan-mesh-psk://{b64(KEY)}\n")

    def start_node(more=""):
        text = f"""{UNLIMITED}[tak_listener]\ntcp = "{LISTENER}"
            [mesh]\nlisten = "0.0.0.0:{PORT}"\npsk_file = "../mission.psk"
            mdns = false\npeers = ["{phone.addresses["eth0"]}:{PORT}"]\n{more}\n"""
        node = start_gateway(laptop, text, "node", mode="active")
        node.callsign = "NODE"
        return node

    return start_node


@pytest.fixture
def node(start_node):
    return start_node()


@pytest.fixture
def link(laptop, phone):
    def link(device=None, versions=BOTH_VERSIONS, listens=False):
        address = (phone if listens else laptop).addresses["eth0"], PORT
        return Peer(phone, address, KEY, versions=versions, device=device, listens=listens)

    return link


def chat(device, text, age=0):
    event = events.all_chat("OTTER", text, text)
    return device.envelope(event, timestamp=events.stamp(-age))


def direct_chat(device, to, message_id, text):
    """From the device's own operator. `to` has a uid and a callsign."""
    return events.direct_chat("OTTER", to, message_id, text).replace("OTTER-uid", device.uid)


def confirmations(peer):
    return {note["envelope"]: note for note in peer.notes("have")}


def hand_over(peer, envelope, lane):
    """Sends an envelope, and gives the node's `have` for it."""
    peer.send(envelope, lane)
    return peer.until(lambda: confirmations(peer).get(digest(envelope)))


def of_type(peer, kind, lane):
    return [envelope for envelope in peer.envelopes(lane) if envelope["type"] == kind]


def sealed_events(peer):
    return peer.until(lambda: list(filter(sealing.is_sealed, peer.envelopes(CHAT))))


def introduce(peer):
    """Exchanges profiles, and gives the node's."""
    profile = peer.device.profile("OTTER", sealing.sealing_key(peer.device))
    peer.send(profile, ALERTS)
    Reconciliation(peer, ALERTS, [profile]).ask()
    return peer.until(lambda: of_type(peer, "profile", ALERTS))[-1]


@pytest.mark.parametrize("listens", [False, True], ids=["node-listens", "node-dials"])
def test_the_newest_shared_version_is_spoken(node, link, listens):
    for versions, agreed in [((1,), 1), ((1, 2), 2), ((2,), 2), ((1, 2, 3), 2)]:
        if listens:
            node.restart()
        peer = link(versions=versions, listens=listens)
        assert (peer.version, peer.neighbour) == (agreed, node.uid)
        hand_over(peer, chat(peer.device, f"in-{versions}"), CHAT)
        if listens and agreed == 2:
            peer.until(lambda peer=peer: all(peer.steps(lane) for lane in LANES))
        else:
            assert not peer.steps(), "only a dialler of version 2 asks on a new link"
        peer.close()


def test_a_dialler_with_no_shared_version_is_refused(node, link):
    with pytest.raises(Closed, match="^2$"):
        link(versions=(3,))


class Logs:
    """Chat from the last hours, of which the node is given some and the peer keeps some."""

    def __init__(self, link, shared, at_node, at_peer):
        self.device, total = Device(), shared + at_node + at_peer
        # Several have each timestamp, so that some bounds need the start of an id.
        times = [(age, events.stamp(-age)) for age in range(0, 5 * HOUR, 60)]
        aged = []
        for index in range(total):
            age, timestamp = times[index % len(times)]
            event = events.all_chat("OTTER", f"said-{index}", f"said-{index}")
            aged.append((self.device.envelope(event, timestamp=timestamp), age))
        random.Random(1).shuffle(aged)
        envelopes = [envelope for envelope, _ in aged]
        self.all, self.at_peer = envelopes, envelopes[at_node:]
        self.only_at_node = set(map(digest, envelopes[:at_node]))
        self.only_at_peer = set(map(digest, envelopes[at_node + shared :]))

        peer = link(self.device)
        for envelope, age in aged[: at_node + shared]:
            peer.send(envelope, CHAT, age)
        peer.until(lambda: len(peer.notes("have")) >= at_node + shared)
        peer.close()

    def were_exchanged(self, peer):
        has_all = set(map(digest, of_type(peer, "cot", CHAT))) >= self.only_at_node
        return has_all and set(confirmations(peer)) >= self.only_at_peer

    def check_exchange(self, peer, node):
        """Only the difference crossed, once, and now there is none."""
        assert Reconciliation(peer, CHAT, self.all).ask() == (set(), set())
        assert sorted(map(digest, of_type(peer, "cot", CHAT))) == sorted(self.only_at_node)
        wanted = [each for note in peer.notes("want", CHAT) for each in note["envelopes"]]
        assert len(set(wanted)) == len(wanted) and set(wanted) <= self.only_at_peer
        peer.until(lambda: len(node.chat_texts()) == len(self.all))


# A list of all the ids would take 96 KB in the first. In the second, those that differ do not fit
# one message.
SIZES = pytest.mark.parametrize(
    ("sizes", "most_bytes"),
    [((3000, 3, 4), 15_000), ((20, 600, 600), 80_000)],
    ids=["few-differ", "most-differ"],
)


@SIZES
def test_asking_the_node_finds_exactly_the_difference(node, link, sizes, most_bytes):
    logs = Logs(link, *sizes)
    peer = link(logs.device)
    reconciliation = Reconciliation(peer, CHAT, logs.at_peer)
    assert reconciliation.ask() == (logs.only_at_peer, logs.only_at_node)
    peer.until(lambda: logs.were_exchanged(peer))
    logs.check_exchange(peer, node)
    assert reconciliation.cost() < most_bytes
    offered = {each for note in peer.notes("offer") for each, _ in note["envelopes"]}
    assert offered.isdisjoint(map(digest, logs.all))


@SIZES
def test_the_node_asks_after_a_restart_and_finds_exactly_the_difference(
    node, link, sizes, most_bytes
):
    logs = Logs(link, *sizes)
    node.restart()
    peer = link(logs.device, listens=True)
    reconciliation = Reconciliation(peer, CHAT, logs.at_peer)
    reconciliation.answer_until(lambda: logs.were_exchanged(peer))
    logs.check_exchange(peer, node)
    assert reconciliation.cost() < most_bytes


def test_a_logged_envelope_leaves_with_the_nodes_own_hop_limit(node, link):
    origin = link()
    spent = {**chat(origin.device, "far"), "ttl": 1}
    hand_over(origin, spent, CHAT)

    peer = link()
    assert Reconciliation(peer, CHAT, []).ask() == (set(), {digest(spent)})
    [passed] = peer.until(lambda: of_type(peer, "cot", CHAT))
    assert (passed["signature"], passed["ttl"]) == (spent["signature"], 3)


def test_a_version_1_peer_is_offered_logged_chat_that_is_under_six_hours_old(node, link):
    origin = link()
    old, recent = chat(origin.device, "old", 7 * HOUR), chat(origin.device, "recent", 5 * HOUR)
    origin.send(old, CHAT, 7 * HOUR)
    origin.send(recent, CHAT, 5 * HOUR)
    origin.until(lambda: len(confirmations(origin)) == 2)

    peer = link(versions=(1,))
    offer = peer.until(lambda: peer.notes("offer", CHAT))[0]
    offered = {each for each, _ in offer["envelopes"]}
    assert offered & {digest(old), digest(recent)} == {digest(recent)}
    assert Reconciliation(link(), CHAT, []).ask() == (set(), {digest(old), digest(recent)})


def test_the_nodes_profile_says_who_it_is_and_has_its_sealing_key(node, link):
    peer = link()
    profile = introduce(peer)
    about = profile["payload"]
    assert (profile["origin"], about["deviceUid"], about["callsign"]) == (
        node.uid,
        node.uid,
        "NODE",
    )
    assert not any(about.get(name) for name in ("listening", "relay", "links", "upstreams"))
    assert abs(profile["stamp"] - milliseconds(profile["timestamp"])) < 60_000
    discovery = peer.until(lambda: of_type(peer, "discovery", CHAT))[0]
    assert discovery["payload"]["seal"] == about["seal"] and len(bytes.fromhex(about["seal"])) == 32


def test_a_sealed_message_is_opened_and_its_receipt_comes_back_sealed(node, link):
    peer, other = link(), Device()
    # The node is second, so it has to find its own copy of the key.
    addressees = {
        other.uid: sealing.sealing_key(other),
        node.uid: introduce(peer)["payload"]["seal"],
    }
    message = direct_chat(peer.device, node, "message-1", "Meet at the gate")
    peer.send(sealing.sealed_envelope(peer.device, message, addressees), CHAT)

    [answer] = sealed_events(peer)
    assert (answer["origin"], answer["to"]) == (node.uid, [peer.device.uid])
    assert "message-1" not in str(peer.envelopes())
    receipt = ElementTree.fromstring(sealing.unseal(peer.device, answer))
    assert (receipt.get("type"), receipt.get("uid")) == ("b-t-f-d", "message-1")
    peer.until(lambda: node.chat_texts() == ["Meet at the gate"])


def test_a_later_profile_replaces_the_sealing_key(node, link):
    peer = link()
    peer.send(peer.device.profile("OTTER", sealing.sealing_key(Device())), ALERTS)
    addressees = {node.uid: introduce(peer)["payload"]["seal"]}
    message = direct_chat(peer.device, node, "message-1", "Meet at the gate")
    peer.send(sealing.sealed_envelope(peer.device, message, addressees), CHAT)
    assert "b-t-f-d" in sealing.unseal(peer.device, sealed_events(peer)[0])


def test_a_sealed_message_is_carried_unread_through_a_restart(node, link):
    sender, addressee = link(), Device()
    addressee.callsign = "HERON"
    secret, public = uuid.uuid4().hex, uuid.uuid4().hex
    message = direct_chat(sender.device, addressee, "message-1", secret)
    keys = {addressee.uid: sealing.sealing_key(addressee)}
    sealed = sealing.sealed_envelope(sender.device, message, keys)
    assert hand_over(sender, sealed, CHAT)["carries"] is True
    hand_over(sender, chat(sender.device, public), CHAT)
    sender.close()
    assert not node.leaks(secret)

    node.restart()
    peer = link(addressee)
    assert digest(sealed) in Reconciliation(peer, CHAT, []).ask()[1]
    [carried] = sealed_events(peer)
    assert carried["origin"] == sender.device.uid
    assert sealing.unseal(addressee, carried) == message
    assert node.leaks(public) and not node.leaks(secret)


def test_a_message_that_is_not_sealed_is_stored_encrypted_by_its_carrier(node, link):
    sender, addressee = link(versions=(1,)), Device()
    addressee.callsign, secret = "HERON", uuid.uuid4().hex
    message = direct_chat(sender.device, addressee, "message-1", secret)
    hand_over(sender, sender.device.envelope(message, to=[addressee.uid]), CHAT)
    sender.close()
    assert not node.leaks(secret)

    node.restart()
    peer = link(addressee)
    Reconciliation(peer, CHAT, []).ask()
    [carried] = peer.until(lambda: of_type(peer, "cot", CHAT))
    assert carried["payload"] == message
    assert not node.leaks(secret)


def test_a_node_that_does_not_relay_neither_promises_to_carry_nor_carries(start_node, link):
    start_node("relay = false")
    sender = link()
    assert not hand_over(sender, chat(sender.device, "kept"), CHAT).get("carries")

    peer = link()
    Reconciliation(peer, CHAT, []).ask()
    # The answer to this follows whatever was sent for the first.
    Reconciliation(peer, CHAT, []).ask()
    assert not of_type(peer, "cot", CHAT)


def marker(name, lat, clock=0):
    return events.marker(name, "a-h-G", lat, 8, "<archive/>", clock=clock, lifetime=HOUR)


def latitudes(peer, node):
    """Of each marker, once the node has handled all that the peer has sent on their lane."""
    last = uuid.uuid4().hex
    peer.send(peer.device.envelope(marker(last, 0)))
    peer.until(lambda: any(event["uid"] == f"{last}-uid" for event in node.events()))
    return {event["uid"].removesuffix("-uid"): event["lat"] for event in node.events()}


def test_a_higher_stamp_wins_over_a_later_date(node, link):
    peer, now = link(), milliseconds(events.stamp())
    for name, order in BOTH_ORDERS:
        rivals = [(marker(name, 1, clock=-600), now + 1), (marker(name, 2), now)]
        for event, stamp in rivals[::order]:
            peer.send(Device().envelope(event, stamp=stamp))
    shown = latitudes(peer, node)
    assert (shown["forwards"], shown["backwards"]) == (1, 1)


def test_on_equal_stamps_the_higher_event_id_wins(node, link):
    peer, now, expected = link(), milliseconds(events.stamp()), {}
    # Any other rule gives the same 16 winners once in 65,536 runs.
    for name in map(str, range(16)):
        rivals = {marker(name, lat): lat for lat in (1, 2)}
        expected[name] = rivals[max(rivals, key=event_id)]
        for event in rivals:
            peer.send(Device().envelope(event, stamp=now))
    shown = latitudes(peer, node)
    assert {name: shown[name] for name in expected} == expected


def test_an_open_event_and_an_operators_end_the_same_in_either_order(node, link):
    peer, now = link(), milliseconds(events.stamp())
    for name, order in BOTH_ORDERS:
        older_but_higher = Device().envelope(marker(name, 1), stamp=now + 1, source="open")
        rivals = [(older_but_higher, 5), (Device().envelope(marker(name, 2), stamp=now), 0)]
        for envelope, age in rivals[::order]:
            peer.send(envelope, age=age)
    shown = latitudes(peer, node)
    assert shown["forwards"] == shown["backwards"]


def test_the_node_stamps_with_the_date_or_just_above_what_it_replaces(make, node, link):
    client, peer = make(Phone, node.host, "PHONE"), link()
    ahead = milliseconds(events.stamp(HOUR))
    peer.send(peer.device.envelope(marker("moved", 1), stamp=ahead))
    assert latitudes(peer, node)["moved"] == 1
    client.send(new := marker("new", 2), marker("moved", 2), marker("early", 2, clock=HOUR))

    def stamps():
        sent = (each for each in of_type(peer, "cot", BULK) if "stamp" in each)
        return {ElementTree.fromstring(each["payload"]).get("uid"): each["stamp"] for each in sent}

    peer.until(lambda: len(stamps()) == 3)
    date = milliseconds(ElementTree.fromstring(new).get("time"))
    assert (stamps()["new-uid"], stamps()["moved-uid"]) == (date, ahead + 1)
    assert date <= stamps()["early-uid"] <= milliseconds(events.stamp()), "its date is far ahead"


def test_chat_that_a_peer_acknowledged_stays_off_the_server_and_the_rest_is_acknowledged(
    make, start_node, link, laptop
):
    server, device = make(RestartableServer), Device()
    server.wan.plug(laptop, "wan")
    node = start_node(
        f'[[server]]\nconnect = "{server.connect}"\n[bridge]\nallow = ["{device.uid}"]'
    )
    server.session_of(node)
    upstream = server.connect.removesuffix(":tcp") + "/0"

    peer = link(device)
    introduce(peer)
    given, new = chat(device, "given"), chat(device, "new")
    for envelope in (device.acknowledgement(upstream, [event_id(given["payload"])]), given, new):
        peer.send(envelope, CHAT)

    acknowledgement = peer.until(lambda: of_type(peer, "acknowledgement", CHAT))[0]
    assert acknowledgement["payload"] == {
        "upstream": upstream,
        "events": [event_id(new["payload"])],
    }
    assert [each.detail.findtext("remarks") for each in server.heard("b-t-f")] == ["new"]


def flip(data, place):
    changed = bytearray(data)
    changed[place] ^= 1
    return bytes(changed)


def test_a_sealed_message_that_was_tampered_with_is_dropped_and_the_link_goes_on(node, link):
    peer = link()
    device, keys = peer.device, [introduce(peer)["payload"]["seal"]]

    def seal(text, origin=device.uid, keys=keys):
        return sealing.seal(origin, direct_chat(device, node, text, text), keys)

    for sealed in (
        flip(seal("encapsulated key"), 0),
        flip(seal("sealed key"), 40),
        flip(seal("text"), -20),
        seal("cut short")[:79],
        b"",
        seal("another origin's", origin=Device().uid),
        seal("another addressee's", keys=[sealing.sealing_key(Device())]),
        sealing.seal(device.uid, "not XML", keys),
        sealing.seal(device.uid, direct_chat(node, node, "forged", "forged"), keys),
        seal("intact"),
    ):
        peer.send(sealing.wrap(device, sealed, [node.uid]), CHAT)
    peer.until(lambda: "intact" in node.chat_texts())
    assert node.chat_texts() == ["intact"]


def test_garbage_in_a_reconciliation_does_not_stop_the_link(node, link):
    # The node takes an answer only while it is asking, as it is when it has dialled.
    node.restart()
    peer = link(listens=True)
    peer.until(lambda: peer.steps(CHAT))
    hand_over(peer, held := chat(peer.device, "held"), CHAT)
    start, huge = negentropy.VERSION, negentropy.varint(2**63)
    time = milliseconds(held["timestamp"])
    descending = [((time, b"\xff"), negentropy.SKIP, None), ((time, b""), negentropy.ID_LIST, [])]
    garbage = [
        b"",
        b"\x00",
        b"\x62",
        start + b"\xff" * 40,
        start + b"\x00" + huge,
        start + b"\x00\x21" + bytes(33) + b"\x00",
        start + b"\x00\x00\x07",
        start + b"\x00\x00\x01" + bytes(3),
        start + b"\x00\x00\x02" + huge,
        start + random.Random(1).randbytes(2 * FRAME_LIMIT),
        start + (huge + b"\x00\x01" + bytes(16)) * 3,
        negentropy.encode(descending),
    ]
    for step in (ANSWER, LATER, FIRST, 9):
        for message in garbage:
            peer.send_step(step, message, CHAT)
    # Any answer to those comes before this confirmation.
    hand_over(peer, after := chat(peer.device, "after"), CHAT)
    assert Reconciliation(peer, CHAT, [held]).ask() == (set(), {digest(after)})
