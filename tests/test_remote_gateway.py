"""Picket as the client of a gateway: another Picket, and one that does only what is specified."""

import os
import time
from itertools import pairwise

import pytest

from support import events
from support.bare_gateway import TOKEN, BareGateway
from support.daemon import settings
from support.firebase import PASSWORD, Firebase
from support.gateway_node import LOCAL, PORT, UNLIMITED, report, uids
from support.mesh_peer import b64
from support.waiting import eventually
from support.web_mock import https_settings

EVERYWHERE = f"0.0.0.0:{PORT}"


@pytest.fixture
def remote(tmp_path):
    """The settings for a remote gateway, whose token is in the file `name`."""

    def remote(url, token, name="remote.token"):
        (tmp_path / name).write_text(f"{token}\n")
        return f'[[remote_gateway]]\nurl = "{url}"\ntoken_file = "../{name}"\n'

    return remote


@pytest.fixture
def bare(make, laptop):
    return make(BareGateway, laptop)


def url_of(host):
    return f"http://{host.addresses['eth0']}:{PORT}"


def test_what_a_picket_took_during_an_outage_arrives_after_it(start_gateway, laptop, phone, remote):
    far = start_gateway(phone, name="far", http=EVERYWHERE, log_filter="trace")
    far.send_udp(events.marker("before", "a-h-G", 1, 1, "<unknown kept='yes'/>"))
    far.wait_for_entity("before-uid")
    near = start_gateway(laptop, remote(url_of(phone) + "/", far.token), "near", log_filter="trace")
    near.wait_for_upstream()
    near.wait_for_entity("before-uid")
    assert "<unknown kept=" in near.events()[0]["rawXml"]
    stream = near.stream()
    far.send_udp(events.marker("doomed", "a-h-G", 1, 1))
    stream.until("doomed-uid")

    # A wrong token keeps the link down, without the wait that it takes to notice a cut cable.
    old = far.token
    far.token = far.tokens("new", "next")
    far.tokens("revoke", "tests")
    near.wait_for_upstream_error("refuses the token")
    far.send_udp(
        events.delete("doomed-uid"), events.alert("BRAVO", 1, 1, 300), events.device("LAST", 2, 2)
    )
    far.wait_for_entity("LAST-uid")
    assert not near.knows_of("LAST-uid")
    remote("", far.token)
    assert set(uids(stream.until("LAST-uid"))) >= {"BRAVO-uid-9-1-1", "LAST-uid"}
    near.wait_for_alert("BRAVO")

    # It is in Listen, so the gateway hears nothing of it.
    assert not far.knows_of(near.uid)
    assert " TRACE " in near.log
    assert near.leaks(old, far.token) == far.leaks(old, far.token) == []


def test_a_bare_gateway_is_read_and_backfilled_from_where_it_left_off(
    start_gateway, laptop, bare, remote
):
    bare.add("before", callsign="Early")
    node = start_gateway(laptop, remote(bare.url, TOKEN))
    node.wait_for_upstream()
    node.wait_for_entity("before")
    stream = node.stream()
    for nonsense in ("not JSON", '{"type":"hello"}', '{"uid":"nowhere","type":"a-f-G"}', "[1]"):
        bare.send(nonsense)
    sent = bare.add("live", callsign="Live & <well>", speed=3.5, course=270, hae=12)
    (got,) = stream.until("live")
    assert all(got[name] == sent[name] for name in sent.keys() - {"receivedUtcMs"})

    bare.go_down()
    node.wait_for_no_upstream()
    # More than a page, and of few entities, so that the picture alone would not do.
    missed = [bare.add(f"missed-{index % 3}", lat=index / 100) for index in range(1200)]
    missed.append(bare.add("last"))
    bare.is_down = False
    arrived = stream.until("last")
    assert [(e["uid"], e["lat"]) for e in arrived] == [(e["uid"], e["lat"]) for e in missed]
    assert bare.backfills[1:] == [sent["receivedUtcMs"], missed[999]["receivedUtcMs"]]
    assert bare.injections == [], "nothing is published in Listen"


def test_own_and_bridged_events_are_published_within_the_limit_and_a_429_is_honoured(
    start_gateway, start_daemon, laptop, new_host, bare, remote, tmp_path
):
    (tmp_path / "mission.psk").write_text(f"takcan-mesh-psk://{b64(os.urandom(32))}")
    mesh = '[mesh]\npsk_file = "../mission.psk"\n'
    allowed, guest = (
        start_daemon(new_host(), settings(name, more=mesh), name) for name in ("ALLOWED", "GUEST")
    )
    bridge = f'[bridge]\nallow = ["{allowed.uid}"]\n'
    node = start_gateway(laptop, mesh + bridge + remote(bare.url, TOKEN), mode="active")
    node.wait_for_entity(guest.uid)
    eventually(lambda: {node.uid, allowed.uid} <= set(bare.taken()), "own and bridged positions")
    bare.add("from-above")
    assert "Mesh" in guest.wait_for_entity("from-above")["link"]

    node.send_udp(events.event("open", "a-h-G", 1, 1))
    node.inject(events.event("private", "a-h-G", 1, 1, '<marti><dest callsign="ANY"/></marti>'))
    start, bare.pause = len(bare.injections), 2
    names = [f"vouched-{index}" for index in range(12)]
    for name in names:
        node.inject(report(name))
    eventually(lambda: set(names) <= set(bare.taken()), "every vouched event")

    (refused_at, status, refused), *after = bare.injections[start:]
    assert status == 429 and after[0][0] - refused_at >= 2
    assert refused.get("uid") in [event.get("uid") for _, _, event in after], "it was sent again"
    # At 300 a minute, with one gap's allowance for this end being slow to note the first.
    assert after[-1][0] - after[0][0] >= (len(after) - 2) * 60 / 300
    assert [uid for uid in bare.taken() if uid in names] == names
    assert set(bare.taken()) == {node.uid, allowed.uid, *names}


def test_with_the_bridge_off_only_the_operator_and_what_is_opted_in_are_published(
    start_gateway, laptop, bare, remote
):
    bridge = "[bridge]\nenabled = false\nopen_to_upstream = true\n"
    node = start_gateway(laptop, bridge + remote(bare.url, TOKEN), mode="active")
    eventually(lambda: node.uid in bare.taken(), "the operator's position")
    node.inject(report("vouched"))
    node.send_udp(events.event("open", "a-h-G", 1, 1))
    eventually(lambda: "open" in bare.taken(), "the datagram")
    assert set(bare.taken()) == {node.uid, "open"}


def test_it_signs_in_to_firebase_and_refreshes_its_token(
    make, start_gateway, start_daemon, laptop, tmp_path
):
    firebase = make(Firebase, laptop)
    firebase.lifetime = 3
    far = start_gateway(laptop, firebase.gateway_settings, "far", log_filter="trace")
    (tmp_path / "password").write_text("wrong\n")
    login = f'[[remote_gateway]]\nurl = "http://{LOCAL}"\n{firebase.client_settings("../password")}'
    near = start_gateway(
        laptop,
        login,
        "near",
        http="127.0.0.1:0",
        udp="127.0.0.1:0",
        mode="active",
        log_filter="trace",
    )
    near.wait_for_upstream_error("cannot sign in to Firebase: the user name or password is wrong")
    assert firebase.asked == ["/sign-in"]

    (tmp_path / "password").write_text(f"{PASSWORD}\n")
    assert "Gateway (user-1)" in far.wait_for_entity(near.uid)["link"]
    far.inject(report("doomed"))
    near.wait_for_entity("doomed")
    # The gateway ends the stream when the token expires, and this is sent before the next opens.
    near.wait_for_upstream_error("closed the connection")
    far.inject(events.delete("doomed"))
    near.wait_until(lambda: not near.entity("doomed"), "the delete")
    assert firebase.asked.count("/sign-in") == 2 and "/refresh" in firebase.asked

    firebase.refreshes = False
    eventually(lambda: firebase.asked.count("/sign-in") > 2, "the password to be used again")
    firebase.lifetime = 3600
    far.inject(report("after"))
    near.wait_for_entity("after")
    assert near.leaks(PASSWORD, *firebase.granted) == far.leaks(*firebase.granted) == []


def test_a_private_authority_must_be_named_before_the_token_is_sent(
    start_gateway, start_daemon, laptop, remote, tmp_path
):
    far = start_gateway(laptop, https_settings(tmp_path))
    entry = remote(f"https://{LOCAL}", far.token)
    wary = start_daemon(laptop, settings("WARY", more=entry), "wary")
    trusting = start_daemon(laptop, settings(more=entry + 'ca_file = "../ca.pem"'))
    far.wait_for_entity(trusting.uid)
    far.send_udp(events.event("secure", "a-h-G", 1, 1))
    trusting.wait_for_entity("secure")
    wary.wait_for_upstream_error("has not been told to trust")
    assert not far.knows_of(wary.uid) and not wary.knows_of("secure")


def test_two_pickets_that_point_at_each_other_do_not_loop(start_gateway, laptop, phone, remote):
    opened = "[bridge]\nopen_to_upstream = true\nbetween_upstreams = true\n"
    nodes = [
        start_gateway(
            host,
            UNLIMITED + opened + remote(url_of(other), "not known yet", f"{other.pid}.token"),
            name,
            http=EVERYWHERE,
            mode="active",
        )
        for name, host, other in [("one", laptop, phone), ("two", phone, laptop)]
    ]
    for node in nodes:
        remote("", node.token, f"{node.host.pid}.token")
    for node in nodes:
        node.wait_for_upstream()

    names = []
    for node in nodes:
        names += [f"{node.folder.name}-{way}" for way in ("json", "udp", "alert-uid-9-1-1")]
        node.inject(report(names[-3]))
        node.send_udp(events.event(names[-2], "a-h-G", 1, 1))
        node.inject(events.alert(f"{node.folder.name}-alert", 1, 1, 300))
    for node, other in pairwise([*nodes, nodes[0]]):
        wanted = {*names, other.uid}
        node.wait_until(lambda: wanted <= set(uids(node.history())), "every event")  # noqa: B023

    def handled():
        """How often each node has met these events, as news or not."""
        return [sum(map(node.arrivals, names)) for node in nodes]

    def has_settled():
        before = handled()
        time.sleep(1.5)
        return handled() == before

    eventually(has_settled, "the copies to stop")
    for node in nodes:
        assert sorted(uid for uid in uids(node.history()) if uid in names) == sorted(names)
