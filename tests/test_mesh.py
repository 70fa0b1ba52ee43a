"""The mesh between real `picketd` processes, and a peer that shares none of their code."""

import os
import socket
import struct
import time

import pytest

from support import events, stored
from support.daemon import HOME, settings
from support.mesh_peer import ALERTS, CHAT, Closed, Connection, Peer, b64
from support.network import Host, Switch
from support.pytak_client import PytakClient
from support.waiting import TIMEOUT, eventually
from support.wire import Capture

PORT = 4700
KEY = os.urandom(32)
BACKLOG = [f"said-{index}" for index in range(2200)]
LISTENER = '[tak_listener]\ntcp = "127.0.0.1:8088"'

# Seconds until a node gives its neighbours a logged event that had no hop left.
CATCH_UP = 60


@pytest.fixture
def mesh_settings(tmp_path):
    def mesh_settings(callsign, key=KEY, more="", **options):
        key_line = ""
        if key:
            (path := tmp_path / f"{callsign}.psk").write_text(f"takcan-mesh-psk://{b64(key)}\n")
            key_line = f'psk_file = "../{path.name}"'
        return settings(
            callsign, more=f'[mesh]\nlisten = "0.0.0.0:{PORT}"\n{key_line}\n{more}', **options
        )

    return mesh_settings


@pytest.fixture
def start_node(start_daemon, mesh_settings):
    return lambda host, name, **options: start_daemon(host, mesh_settings(name, **options), name)


def address(host):
    return host.addresses["eth0"], PORT


def chain(make, count):
    """Hosts in a row, with one cable between each two, and no route beyond those cables."""
    hosts = [make(Host) for _ in range(count)]
    cables = [make(Switch, f"198.18.{index}") for index in range(count - 1)]
    for index, cable in enumerate(cables):
        cable.plug(hosts[index], "east")
        cable.plug(hosts[index + 1], "west")
    return hosts, cables


def alert(uid):
    return events.event(uid, "b-a-o-tbl", 1, 1, f'<emergency type="911 Alert">{uid}</emergency>')


def test_a_chain_finds_itself_and_an_event_crosses_three_links_and_not_four(make, start_node):
    hosts, _ = chain(make, 5)
    nodes = [start_node(host, f"N{index}") for index, host in enumerate(hosts)]
    assert "3 hops" in nodes[3].wait_for_entity(nodes[0].uid)["link"]
    nodes[4].wait_for_entity(nodes[1].uid)
    nodes[1].wait_for_entity(nodes[4].uid)
    time.sleep(3)
    assert not nodes[4].entity(nodes[0].uid) and not nodes[0].entity(nodes[4].uid)


def test_chat_passes_the_hop_limit_by_catching_up_and_a_position_does_not(make, start_node):
    hosts, _ = chain(make, 5)
    first = start_node(hosts[0], "N0", more=LISTENER)
    *_, fourth, last = (start_node(hosts[index], f"N{index}") for index in range(1, 5))
    # The links are up before the message is sent, so no new link brings it.
    fourth.wait_for_entity(first.uid)
    last.wait_for_entity(fourth.uid)
    client = make(PytakClient, hosts[0], "FEED", {"COT_URL": "tcp://127.0.0.1:8088"}).report()
    client.chat_to_all("far")
    fourth.wait_for_chat("far")
    assert "3 hops" in fourth.wait_for_entity(client.uid)["link"]

    assert eventually(last.chat_texts, "the message", CATCH_UP + TIMEOUT) == ["far"]
    assert not {first.uid, client.uid} & last.entity_uids()


def test_a_cut_link_heals_and_an_alert_raised_meanwhile_arrives(
    make, start_node, open_window, mesh_settings
):
    hosts, cables = chain(make, 3)
    window = open_window(hosts[0], mesh_settings("CALLER"))
    middle, far = start_node(hosts[1], "MIDDLE"), start_node(hosts[2], "FAR")
    assert "2 hops" in far.wait_for_entity(window.call("status")["uid"])["link"]
    far.wait_for_link(middle)

    # The cable stays plugged in at both ends, as when a radio goes out of range.
    cables[1].ip("link set port1 nomaster")
    far.wait_for_no_link(middle)
    window.call("execute", command={"type": "raiseEmergency", "kind": "nineOneOne"})
    middle.wait_for_alert("CALLER")
    window.find("emergency-carriers", "Mesh")
    window.kill()
    assert not far.active_alerts()

    cables[1].ip("link set port1 master switch")
    far.wait_for_alert("CALLER")
    assert far.alarms() == ["CALLER"]


@pytest.fixture
def busy(make, start_node, laptop):
    """A node that is alone, and has been given more than one origin may send at once."""
    node = start_node(laptop, "BUSY", more=LISTENER)
    client = make(PytakClient, laptop, "FEED", {"COT_URL": "tcp://127.0.0.1:8088"})
    client.send(*(alert(f"caller-{index}") for index in range(300)))
    client.send("".join(events.all_chat(client.callsign, text, text) for text in BACKLOG))
    eventually(lambda: len(stored.chat(node.folder / "data")) == len(BACKLOG), "it to be stored")
    return node


def gets_the_backlog_once(node):
    eventually(lambda: len(node.active_alerts()) == 300, "every alert")
    eventually(lambda: set(node.chat_texts()) == set(BACKLOG), "every message")
    assert len(node.chat_texts()) == len(BACKLOG)
    assert len(node.alarms()) == 300


def test_a_late_joiner_gets_a_long_backlog_whole(busy, start_node, phone):
    gets_the_backlog_once(start_node(phone, "LATE"))


def test_after_a_crash_the_mesh_gets_every_alert_and_every_message(busy, start_node, phone):
    busy.process.kill()
    busy.process.wait()
    late = start_node(phone, "LATE")
    busy.start()
    gets_the_backlog_once(late)


def test_a_link_survives_a_late_interface_and_a_new_address(make, lan, start_node, phone):
    laptop = make(Host)
    moving, fixed = start_node(laptop, "MOVING"), start_node(phone, "FIXED")
    lan.plug(laptop)
    fixed.wait_for_entity(moving.uid)
    fixed.wait_for_link(moving)

    laptop.ip("link delete eth0")
    fixed.wait_for_no_link(moving)
    old_address = laptop.addresses["eth0"]
    assert lan.plug(laptop) != old_address
    fixed.wait_for_link(moving)


def test_static_peers_link_where_multicast_is_blocked(start_node, laptop, phone):
    rules = "add table ip t; add chain ip t c { type filter hook input priority 0; }; "
    for host in (laptop, phone):
        assert host.run("nft", rules + "add rule ip t c ip daddr 224.0.0.0/4 drop").returncode == 0
    silent = start_node(phone, "SILENT")
    both = ", ".join(f'"{host.addresses["eth0"]}:{PORT}"' for host in (laptop, phone))
    caller = start_node(laptop, "CALLER", more=f"peers = [{both}]")
    caller.wait_for_entity(silent.uid)
    silent.wait_for_entity(caller.uid)


@pytest.mark.parametrize(
    ("theirs", "why", "their_why"),
    [
        ({"key": os.urandom(32)}, "otherKey", "otherKey"),
        ({"key": None}, "noKey", "hasKey"),
        ({"team": "Red"}, "otherTeam", "otherTeam"),
    ],
    ids=["key", "open", "team"],
)
def test_a_stranger_is_explained_and_gets_nothing_even_by_dialling(
    start_node, laptop, phone, theirs, why, their_why
):
    ours = start_node(laptop, "OURS")
    dial = f'peers = ["{laptop.addresses["eth0"]}:{PORT}"]\nteam_filter = false'
    stranger = start_node(phone, "STRANGER", more=dial, **theirs)
    # Once from its advertisement, and once from its call.
    ours.wait_until(lambda: ours.strangers(why) == [phone.addresses["eth0"]] * 2, why)
    dialled = f"{laptop.addresses['eth0']}:{PORT}"
    stranger.wait_until(lambda: dialled in stranger.strangers(their_why), their_why)
    assert not ours.knows_of(stranger.uid) and not stranger.knows_of(ours.uid)
    assert ours.mesh()["counters"]["sent"] == stranger.mesh()["counters"]["sent"] == 0


def test_a_capture_shows_no_callsign_uid_or_position(lan, start_node, laptop, phone):
    capture = Capture(lan, laptop)
    ours, theirs = start_node(laptop, "KESTREL"), start_node(phone, "OTTER")
    theirs.wait_for_entity(ours.uid)
    seen = b"".join(capture.payloads())
    assert b"_takcan-mesh" in seen and b"team=Cyan" in seen and len(seen) > 5000
    secrets = [
        "KESTREL",
        ours.uid[7:],
        ours.uid[7:].lower(),
        "PICKET",
        str(HOME[0]),
        b64(KEY),
        socket.gethostname() + "\5local",
    ]
    for secret in [
        *map(str.encode, secrets),
        struct.pack("<d", HOME[0]),
        bytes.fromhex(ours.uid[7:]),
        KEY,
    ]:
        assert secret not in seen


def test_a_second_implementation_links_catches_up_and_is_relayed(
    start_node, new_host, laptop, phone
):
    near, far = start_node(laptop, "NEAR"), start_node(new_host(), "FAR")
    near.wait_for_entity(far.uid)
    peer = Peer(phone, address(laptop), KEY)
    assert peer.neighbour == near.uid

    offers = peer.until(lambda: len(peer.notes("offer")) >= 2 and peer.notes("offer"))
    peer.tell(
        {
            "type": "want",
            "envelopes": [digest for offer in offers for digest, _ in offer["envelopes"]],
        }
    )

    def from_far(kind):
        return [
            found
            for found in peer.envelopes()
            if (found["origin"], found["type"]) == (far.uid, kind)
        ]

    report = peer.until(lambda: from_far("cot"))[0]
    assert (report["ttl"], report["hopCount"]) == (2, 1) and 'callsign="FAR"' in report["payload"]
    assert peer.until(lambda: from_far("discovery"))[0]["payload"]["deviceUid"] == far.uid

    peer.send(peer.device.envelope(alert("help")), ALERTS)
    peer.until(lambda: peer.notes("have"))
    assert "2 hops" in far.wait_for_alert("help")["link"]


def test_a_forgery_an_alteration_and_a_replay_get_nothing_through(start_node, laptop, phone):
    node = start_node(laptop, "NODE")
    peer = Peer(phone, address(laptop), KEY)
    marker = lambda name: events.marker(name, "a-h-G", 1, 1)  # noqa: E731
    real = peer.device.envelope(marker("real"))

    def was_refused(why):
        return why in (node.mesh()["lastRefusal"] or "")

    peer.send(peer.device.envelope(marker("forged"), origin=node.uid))
    peer.send({**peer.device.envelope(marker("intact")), "payload": marker("altered")})
    peer.until(lambda: was_refused("not signed by its origin"))
    peer.send(peer.device.envelope(events.event(f"{node.uid}-9-1-1", "b-a-o-can")))
    peer.until(lambda: was_refused("speaks for another mesh device"))
    for envelope in (real, real, peer.device.envelope(marker("last"))):
        peer.send(envelope)
    peer.until(lambda: node.entity("last-uid"))
    assert node.entity_uids() == {"real-uid", "last-uid"}
    assert node.link("mesh")["received"] == 2, "nothing else came even to be ignored"


def test_a_caller_without_the_key_is_told_nothing_and_not_kept(start_node, laptop, phone):
    node = start_node(laptop, "NODE")
    with pytest.raises(Closed, match="^3$"):
        Peer(phone, address(laptop), os.urandom(32))

    idle = [Connection(phone, address(laptop)) for _ in range(4)]
    with pytest.raises(Closed):
        Connection(phone, address(laptop))
    assert Peer(laptop, ("127.0.0.1", PORT), KEY).neighbour == node.uid, "others still get in"
    with pytest.raises(Closed):
        idle[-1].until(lambda: False)
    assert not any(connection.streams for connection in idle)
    assert Peer(phone, address(laptop), KEY).neighbour == node.uid


def test_a_flood_is_throttled_and_an_alert_overtakes_it(start_node, new_host, laptop, phone):
    near, far = start_node(laptop, "NEAR"), start_node(new_host(), "FAR")
    near.wait_for_entity(far.uid)
    flooder, caller = (Peer(phone, address(laptop), KEY) for _ in range(2))
    chat = '<__chat id="All Chat Rooms"/><link uid="noisy"/>'
    envelopes = [
        flooder.device.envelope(events.event(f"GeoChat.noisy.all.{n}", "b-t-f", detail=chat))
        for n in range(6000)
    ]
    caller.until(lambda: True)
    for envelope in envelopes:
        flooder.send(envelope, CHAT)
    flooder.until(lambda: caller.until(lambda: True) and far.api.call("history", after=0))

    caller.send(caller.device.envelope(alert("help")), ALERTS)
    caller.until(lambda: flooder.until(lambda: True) and far.active_alerts())
    flooder.until(lambda: "sending too fast" in (near.mesh()["lastRefusal"] or ""))
    raised = far.active_alerts()["help"]["raised"]
    heard = [message["heard"] for message in far.api.history()]
    assert heard[0] <= raised < heard[-1]


@pytest.mark.heavy
def test_fifty_nodes_on_one_segment_all_see_each_other_over_few_links(start_node, new_host):
    nodes = [start_node(new_host(), f"N{index}") for index in range(50)]

    def degrees():
        return [len(node.neighbours()) for node in nodes]

    def hears_all(node):
        return node.entity_uids() >= {other.uid for other in nodes if other is not node}

    eventually(lambda: all(map(hears_all, nodes)), "everyone to see everyone", 400)
    eventually(lambda: sum(degrees()) == 300, "the links to settle at 150", 400)
    print(f"{sum(degrees()) // 2} links, at most {max(degrees())} at a node")
