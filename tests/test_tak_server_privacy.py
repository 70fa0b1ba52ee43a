"""TAK Server removes `marti`, so only an event's connection says whom the event is for."""

import pytest

from support import events
from support.waiting import eventually


def addressed_to(*devices):
    dests = "".join(f'<dest callsign="{device.callsign}"/>' for device in devices)
    return f"<marti>{dests}</marti>"


def send_marker(user, name, *devices):
    user.send(events.marker(name, "a-h-G", 46.5, 8.0, addressed_to(*devices)))
    return f"{name}-uid"


def send_offer(user, name, *devices):
    offer = events.file_offer(user.callsign, name, "https://tak.example:8443/Marti/sync/content")
    user.send(offer.replace("</detail>", addressed_to(*devices) + "</detail>"))
    return f"{name}-offer"


def served(stream, bridge, sentinel):
    """The uid of each event that the gateway has streamed or kept, up to the sentinel."""
    return {event["uid"] for event in (*stream.until(sentinel), *bridge.history())}


@pytest.mark.parametrize("send", [send_marker, send_offer])
@pytest.mark.parametrize("has_proxies", [True, False], ids=["with_proxies", "alone"])
def test_what_is_for_the_operator_reaches_no_mesh_gateway_or_phone(
    tak_server, bridged_team, has_proxies, send
):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    node = bridged_team.start_member() if has_proxies else bridged_team.start_node("GUEST")
    phones = [
        bridged_team.tether(bridge, "NEAR", vouched=has_proxies),
        bridged_team.tether(node, "FAR"),
    ]
    if has_proxies:
        for phone in phones:
            tak_server.wait_for_route(phone.callsign)
    stream = bridge.stream()

    private = send(user, "private", bridge)
    # An offer is not drawn, so a marker shows when the bridge has dealt with it.
    bridge.wait_for_entity(send_marker(user, "private-too", bridge))
    sentinel = bridged_team.flush(user, node, *phones)
    assert not any(phone.has_heard_of("private") for phone in phones)
    assert not node.arrivals(private)
    assert private not in served(stream, bridge, sentinel)

    # What the map holds is also sent to a phone that joins later.
    late = bridged_team.tether(bridge, "LATE", vouched=False)
    bridged_team.flush(user, late)
    assert late.heard(sentinel) and not late.has_heard_of("private")
    if not has_proxies:
        assert {each.callsign for each in tak_server.connections()} <= {"USER", "BRIDGE", None}


@pytest.mark.parametrize("way", ["certificate", "plain"])
def test_a_marker_or_offer_for_a_bridged_device_reaches_only_that_device(
    tak_server, bridged_team, way
):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge(way)
    member, bystander = bridged_team.start_member(), bridged_team.start_node("BYSTANDER")
    phones = near, far = bridged_team.tether(bridge, "NEAR"), bridged_team.tether(member, "FAR")
    for phone in phones:
        tak_server.wait_for_route(phone.callsign)
    stream = bridge.stream()

    sent = {}
    for device in (near, far, member):
        sent[device] = {
            send(user, f"{send.__name__}-{device.callsign}", device)
            for send in (send_offer, send_marker)
        }
    for phone in phones:
        for uid in sent[phone]:
            phone.hear(uid)
    member.wait_for_entity("send_marker-MEMBER-uid")

    sentinel = bridged_team.flush(user, member, bystander, *phones)
    private = set().union(*sent.values())
    for phone in phones:
        heard = [message.uid for message in phone.heard() if message.uid in private]
        assert sorted(heard) == sorted(sent[phone])
    assert member.entity_uids() & private == {"send_marker-MEMBER-uid"}
    assert not (bridge.entity_uids() | bystander.entity_uids()) & private
    assert not served(stream, bridge, sentinel) & private


def test_a_marker_for_some_devices_reaches_each_of_them_and_no_other(tak_server, bridged_team):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    chosen, other = (bridged_team.tether(bridge, name) for name in ("CHOSEN", "OTHER"))
    for phone in (chosen, other):
        tak_server.wait_for_route(phone.callsign)
    stranger = bridged_team.tether(bridge, "STRANGER", vouched=False)

    # An offer is no broadcast, even if it comes on every connection.
    send_offer(user, "for-anybody")
    offer = send_offer(user, "for-three", bridge, chosen, other)
    marker = send_marker(user, "for-two", bridge, chosen)
    for phone in (chosen, other):
        phone.hear(offer)
    bridge.wait_for_entity(marker)
    chosen.hear(marker)
    bridged_team.flush(user, other, stranger)
    assert not other.heard(marker) and not stranger.has_heard_of("for-")


def test_broadcasts_cross_once_while_proxy_connections_open(tak_server, bridged_team):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    guest = bridged_team.start_node("GUEST")
    watcher = bridged_team.tether(guest, "WATCHER")
    stream, sent = bridge.stream(), []

    def broadcast():
        sent.append(user.mark(f"marker-{len(sent)}"))
        sent.append(user.chat_to_all(f"text-{len(sent)}"))

    broadcast()
    for callsign in ("FIRST", "SECOND"):
        bridged_team.tether(bridge, callsign)
        eventually(lambda name=callsign: broadcast() or tak_server.route(name), "its connection")
    broadcast()
    sent.append(user.raise_alert())

    for uid in sent:
        watcher.hear(uid)
    sentinel = bridged_team.flush(user, watcher)
    assert {len(watcher.heard(uid)) for uid in sent[:-1]} == {1}
    assert served(stream, bridge, sentinel) >= set(sent)
