"""What a phone sends straight to the operator's LAN port is for the operator alone."""

import json

import pytest
import takproto

from support import events
from support.field import DIRECT_PORT, Field

EVERY_OPT_IN = ("open_to_mesh", "open_to_upstream", "to_lan", "between_upstreams")

# It is in every private event, and in no other.
SECRET = "secret"

ENCODINGS = {"xml": str.encode, "protobuf": lambda xml: bytes(takproto.xml2proto(xml))}


class Audience:
    """Everyone besides the operator whom a node serves, from now on."""

    def __init__(self, field, node, peer):
        self._field, self._node, self._peer = field, node, peer
        self._streams = {"stream": node.stream(), "peer's stream": peer.stream()}
        self._streamed = {name: [] for name in self._streams}
        self._client = field.phone(node)

    def records(self):
        """All that each has been given, up to a multicast marker that is sent now."""
        field, node, peer = self._field, self._node, self._peer
        field.server.session_of(node)
        last = field.send("lan", node)
        clients = {"client": self._client, "later client": field.phone(node, last[-12:-4])}
        for client in clients.values():
            client.hear(last)
        for name, stream in self._streams.items():
            self._streamed[name] += stream.until(last)
        field.recorded("a-u-G", lambda message: message.uid == last)
        served = {
            **self._streamed,
            "snapshot": node.stream("format=wrapped").next(),
            "events": node.events(),
            "history": node.history(),
            "peer's map": peer.api.call("entities"),
        }
        sent = {name: client.heard() for name, client in clients.items()}
        sent["server"] = [each for session in field.server.sessions for each in session.messages]
        return {name: json.dumps(record) for name, record in served.items()} | {
            name: str([message.data for message in messages]) for name, messages in sent.items()
        }

    def who_has(self, text):
        return {name for name, record in self.records().items() if text in record}


@pytest.fixture
def field(make, programs, tmp_path):
    return Field(make, programs / "picketd", tmp_path)


@pytest.fixture
def node(field):
    return field.start("base", lan=True, server=field.server, opt_in=EVERY_OPT_IN)


@pytest.fixture
def peer(field, node):
    peer = field.start("peer")
    field.meet(node, peer)
    return peer


@pytest.fixture
def audience(field, node, peer):
    return Audience(field, node, peer)


@pytest.fixture(params=ENCODINGS)
def send_privately(request, field, node):
    def send_privately(xml):
        address = (node.host.addresses["lan0"], DIRECT_PORT)
        field.outsider.send_direct(address, ENCODINGS[request.param](xml))

    return send_privately


def kept_marker(name, lat=46.5, **options):
    return events.marker(name, "a-u-G", lat, 8, "<archive/>", **options)


def test_a_private_marker_stays_with_the_operator_even_after_a_restart(
    field, node, peer, audience, send_privately
):
    send_privately(kept_marker(SECRET))
    node.wait_for_entity(f"{SECRET}-uid")
    assert audience.who_has(SECRET) == set()

    node.restart()
    peer.wait_for_link(node)
    assert node.latitude(f"{SECRET}-uid") == 46.5
    assert Audience(field, node, peer).who_has(SECRET) == set()
    assert peer.leaks(f"{SECRET}-uid") == []


def test_a_private_change_to_a_public_marker_stays_with_the_operator(
    field, node, peer, audience, send_privately
):
    field.send("lan", node, kept_marker("camp", 1), kept_marker("ford", 1))
    peer.wait_for_entity("ford-uid")
    send_privately(kept_marker(SECRET, 2, uid="camp-uid"))
    send_privately(events.delete("ford-uid").replace("delete-ford-uid", SECRET))
    node.wait_for_latitude("camp-uid", 2)
    node.wait_until(lambda: not node.entity("ford-uid"), "the marker to be deleted")
    assert audience.who_has(SECRET) == set()

    node.restart()
    peer.wait_for_link(node)
    assert Audience(field, node, peer).who_has(SECRET) == set()
    assert [node.latitude(uid) for uid in ("camp-uid", "ford-uid")] == [2, None]
    assert [peer.latitude(uid) for uid in ("camp-uid", "ford-uid")] == [1, 1]


def test_a_private_file_offer_stays_with_the_operator(field, node, audience, send_privately):
    url = f"http://{field.outsider.addresses['eth0']}:8080/getfile?file=0"
    send_privately(events.file_offer("HERON", SECRET, url))
    node.wait_until(lambda: node.arrivals(f"{SECRET}-offer"), "the offer to arrive")
    assert audience.who_has(SECRET) == set()


def test_a_multicast_marker_and_its_delete_reach_everyone(field, node, peer, audience):
    field.send("lan", node, kept_marker("public"))
    records = audience.records()
    assert [name for name, record in records.items() if "public-uid" not in record] == []

    field.send("lan", node, events.delete("public-uid"))
    followers = {"stream", "peer's stream", "history", "client", "server"}
    assert audience.who_has("delete-public-uid") >= followers
    assert not peer.entity("public-uid")


def test_a_private_marker_is_public_once_its_author_multicasts_it(field, node, audience):
    marker = kept_marker("cairn")
    field.send("direct", node, marker)
    assert audience.who_has("cairn-uid") == set()

    field.send("lan", node, events.redated(marker))
    records = audience.records()
    assert [name for name, record in records.items() if "cairn-uid" not in record] == []
