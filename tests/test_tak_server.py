"""Picket against each habit of TAK Server. Privacy and channels have files of their own."""

import pytest

from support import events, pki
from support.daemon import HOME
from support.tak_server.router import CHANNELS_CHANGED, FILTER, HEALTH, HIDE, LEFT, SHOW
from support.waiting import eventually

NINE_ONE_ONE, IN_CONTACT = "b-a-o-tbl", "b-a-o-opn"


def delivery(node, text):
    [message] = (each for each in node.api.history() if each["text"] == text)
    return message["progress"]["delivery"]


def wait_for_delivery(node, text, wanted):
    node.wait_until(lambda: delivery(node, text) == wanted, f"{text!r} to be {wanted}")


def departures(client):
    """The uids that it has been told have left."""
    return [notice.detail.find("link").get("uid") for notice in client.heard(cot_type=LEFT)]


def is_stale(node, uid):
    return node.listed(uid)["stale"]


def opened_by_bridge(server, callsign):
    """The connections, open or closed, on which the bridge has reported as this device."""
    named = (each for each in server.connections() if each.callsign == callsign)
    return [each for each in named if pki.common_name(each.certificate) == "bridge"]


def test_a_device_that_enrolled_is_bridged_but_not_one_under_another_key(tak_server, bridged_team):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge("enrolment")
    member = bridged_team.start_node("MEMBER")
    tak_server.wan.plug(member.host, "wan")
    tak_server.enrol(member, "member")
    certificate = tak_server.wait_for_route("MEMBER").certificate
    issuer, authority = certificate.issuer, tak_server.authority.certificate.subject
    assert issuer == authority and issuer.public_bytes() != authority.public_bytes()

    [upstream] = member.upstreams()
    off = {"type": "setUpstream", "key": upstream["key"], "enabled": False}
    member.api.call("change_access", command=off)
    bridge.wait_for_verdict(member.uid, "proven")
    tak_server.wait_for_route("MEMBER", lambda connection: connection.certificate != certificate)
    user.chat(member, "welcome")
    member.wait_for_chat("welcome")

    forger = pki.Authority.new(pki.common_name(tak_server.authority.certificate))
    impostor = bridged_team.start_node("IMPOSTOR", forger.issue("other", spell=pki.as_printable))
    bridge.wait_for_verdict(impostor.uid, "otherAuthority")
    bridged_team.flush(bridged_team.tether(member, "PHONE"), user)
    assert not user.has_heard_of("IMPOSTOR")


@pytest.mark.parametrize("who", ["operator", "member"])
def test_chat_to_an_offline_user_fails_and_is_delivered_when_they_return(
    tak_server, bridged_team, who
):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    sender = bridge if who == "operator" else bridged_team.start_member()
    phone = bridged_team.tether(bridge, "PHONE")
    sender.wait_for_entity(user.uid)
    tak_server.log_off(user)

    room = {"kind": "direct", "key": user.uid}
    sender.api.execute("sendChat", room=room, text="are you there")
    wait_for_delivery(sender, "are you there", "failed")

    user = tak_server.log_on()
    message_id = user.hear(cot_type="b-t-f").detail.find("__chat").get("messageId")
    receipt = events.receipt(user.callsign, sender, message_id, "b-t-f-d")
    address = f'<marti><dest callsign="{sender.callsign}"/></marti></detail>'
    user.send(receipt.replace("</detail>", address))
    wait_for_delivery(sender, "are you there", "delivered")
    bridged_team.flush(user, phone)
    assert not phone.has_heard_of("are you there"), "a bounce is as private as its message"


def test_a_bridged_phone_is_given_its_own_bounce(tak_server, bridged_team):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    sender, other = (bridged_team.tether(bridge, name) for name in ("SENDER", "OTHER"))
    tak_server.wait_for_route("SENDER")
    sender.hear(user.uid)
    tak_server.log_off(user)
    sender.chat(user, "are-you-there")
    sender.hear("are-you-there", "b-t-f-s")
    bridged_team.flush(sender, other)
    assert not other.has_heard_of("are-you-there")


@pytest.mark.parametrize("who", ["operator", "member"])
def test_an_alert_is_cancelled_before_its_type_changes(tak_server, bridged_team, who):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    caller = bridge if who == "operator" else bridged_team.start_member()
    remote = bridged_team.start_remote()
    caller.api.execute("raiseEmergency", kind="nineOneOne")
    uid = remote.wait_for_alert(caller.callsign)["uid"]
    caller.api.execute("raiseEmergency", kind="inContact")
    user.hear(uid, IN_CONTACT)
    assert tak_server.repeated_alert(uid) == IN_CONTACT

    tak_server.router.repeat_alerts()
    bridged_team.flush(user, caller, remote)
    assert remote.active_alerts()[caller.callsign]["name"] == "Troops In Contact"
    assert len(remote.alarms()) == 2, "once for each type"
    assert not caller.alarms(), "its own alert has come back as a repeat"
    caller.api.execute("cancelEmergency")
    eventually(lambda: not tak_server.repeated_alert(uid), "the repeats to end")
    remote.wait_for_no_alert(caller.callsign)


def test_a_repeat_does_not_move_a_picket_back_to_where_it_first_called(tak_server, bridged_team):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    caller, remote = bridged_team.start_member(), bridged_team.start_remote()
    caller.api.execute("raiseEmergency", kind="nineOneOne")
    remote.wait_for_alert("MEMBER")
    caller.api.execute("setPosition", position={"lat": 46.6, "lon": 8.0})

    def latitudes():
        alerts = (node.active_alerts()["MEMBER"] for node in (bridge, remote))
        return {remote.latitude(caller.uid), *(alert["position"]["lat"] for alert in alerts)}

    eventually(lambda: latitudes() == {46.6}, "the caller to move")
    tak_server.router.repeat_alerts()
    bridged_team.flush(user, bridge, remote)
    assert latitudes() == {46.6}
    assert bridge.alarms() == remote.alarms() == ["MEMBER"]


@pytest.mark.parametrize("cot_type", [IN_CONTACT, NINE_ONE_ONE], ids=["new_type", "new_position"])
def test_a_repeat_of_an_alerts_first_form_neither_sounds_nor_moves_the_caller(
    tak_server, bridged_team, cot_type
):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    nodes = bridge, bridged_team.start_member()

    def shown():
        alerts = [node.active_alerts()["USER"] for node in nodes]
        return [(each["name"], each["position"]["lat"], each["acknowledged"]) for each in alerts]

    uid = user.raise_alert()
    for node in nodes:
        node.wait_for_alert("USER")
    name = "Troops In Contact" if cot_type == IN_CONTACT else "911 Alert"
    later = events.alert("USER", 46.6, 8.0).replace(NINE_ONE_ONE, cot_type)
    user.report(lat=46.6).send(later.replace("911 Alert", name))
    eventually(lambda: shown() == [(name, 46.6, False)] * 2, "the later form")
    for node in nodes:
        node.api.execute("acknowledgeAlert", uid=uid)
    alarms = [node.alarms() for node in nodes]

    for _ in range(2):
        tak_server.router.repeat_alerts()
        bridged_team.flush(user, *nodes)
        assert shown() == [(name, 46.6, True)] * 2
        assert [node.latitude(user.uid) for node in nodes] == [46.6, 46.6]
    assert [node.alarms() for node in nodes] == alarms

    user.send(events.cancel("USER"))
    eventually(lambda: not any(node.active_alerts() for node in nodes), "the alert to end")


def test_a_connection_carries_the_endpoint_of_one_device_only(tak_server, bridged_team):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    member, phone = bridged_team.start_member(), bridged_team.tether(bridge, "PHONE")
    tak_server.wait_for_route("PHONE")

    # After a restart of the stream, the bridge has every device's report ready to send at once.
    lost = [tak_server.route(device.callsign) for device in (bridge, member, phone)]
    for connection in lost:
        connection.end()
    for connection in lost:
        assert tak_server.wait_for_route(connection.callsign).uid == connection.uid
    for node in (bridge, member):
        user.chat(node, f"for-{node.callsign}")
        node.wait_for_chat(f"for-{node.callsign}")
    phone.hear(user.chat(phone, "for-PHONE"))

    for connection in tak_server.connections():
        named = {message.uid for message in connection.messages.copy() if message.endpoint}
        assert named <= {connection.uid}


@pytest.mark.parametrize("who", ["operator", "member", "phone"])
def test_a_new_callsign_gets_direct_messages(tak_server, bridged_team, who):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    member, phone = bridged_team.start_member(), bridged_team.tether(bridge, "PHONE")
    tak_server.wait_for_route("PHONE")
    device = {"operator": bridge, "member": member, "phone": phone}[who]

    if device is phone:
        phone.send(events.device("RENAMED", *HOME, uid=phone.uid))
    else:
        identity = {"callsign": "RENAMED", "team": "Cyan", "role": "Team Member"}
        device.api.execute("setIdentity", identity=identity)
    device.callsign = "RENAMED"
    assert tak_server.wait_for_route("RENAMED").uid == device.uid
    chat = user.chat(device, "by-the-new-name")
    if device is phone:
        phone.hear(chat)
    else:
        device.wait_for_chat("by-the-new-name")

    # The server has announced the end of the old connection, but the device has not left.
    bridged_team.flush(user, member, phone)
    assert not any(is_stale(node, device.uid) for node in (bridge, member) if node is not device)
    assert device.uid not in departures(phone)


@pytest.mark.parametrize("uid", ["BOTH-uid", "another-uid"], ids=["same_uid", "same_callsign"])
def test_no_proxy_connection_takes_the_route_of_a_device_that_is_on_the_server(
    tak_server, bridged_team, uid
):
    user, direct = tak_server.log_on(), tak_server.log_on("BOTH")
    bridge = bridged_team.start_bridge()
    bridge.wait_for_entity(direct.uid)
    phone = bridged_team.tether(bridge, "BOTH", uid=uid)
    bridged_team.flush(phone, user)
    # The proxy connection of a later phone would open later.
    bridged_team.tether(bridge, "LATER")
    tak_server.wait_for_route("LATER")

    assert not opened_by_bridge(tak_server, "BOTH")
    direct.hear(user.chat(direct, "by-its-own-connection"))


def test_a_phone_keeps_its_route_as_it_joins_and_leaves_the_server_by_itself(
    tak_server, bridged_team
):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    phone = bridged_team.tether(bridge, "BOTH")
    tak_server.wait_for_route("BOTH")

    # When its own connection closes, the server deletes the proxy connection's route too.
    direct = tak_server.log_on("BOTH")
    bridged_team.flush(direct, bridge)
    tak_server.log_off(direct)
    phone.report()
    tak_server.wait_for_route("BOTH")
    phone.hear(user.chat(phone, "by-the-bridge"))

    # Closing the proxy connection would likewise delete the route of its own connection.
    direct = tak_server.log_on("BOTH")
    bridged_team.flush(direct, bridge)
    phone.close()
    bridged_team.tether(bridge, "LATER")
    tak_server.wait_for_route("LATER")
    assert tak_server.route("BOTH") is direct.connection
    direct.hear(user.chat(direct, "by-its-own-connection"))


def test_where_a_certificate_allows_one_uid_the_operator_stays_connected_and_is_told(
    tak_server, bridged_team
):
    tak_server.router.validates_client_uid = True
    user, bridge = tak_server.log_on(), bridged_team.start_bridge("enrolment")
    first = tak_server.route("BRIDGE")
    phone = bridged_team.tether(bridge, "PHONE")
    eventually(lambda: first.is_over, "the server to close the operator's connection")

    bridge.wait_for_notice("validateClientUid")
    [upstream] = bridge.upstreams()
    assert any("validateClientUid" in warning for warning in upstream["warnings"])
    assert "validateClientUid" in str(bridge.link("upstreams")["problems"])

    own = tak_server.wait_for_route("BRIDGE")
    phone.report(lat=46.6)
    bridged_team.tether(bridge, "LATER")
    for uid in (phone.chat_to_all("still-crosses"), phone.raise_alert()):
        user.hear(uid)
    bridged_team.flush(phone, user)
    user.chat(bridge, "still-connected")
    bridge.wait_for_chat("still-connected")
    assert tak_server.route("BRIDGE") is own


def controls(callsign):
    """One of each event by which a client controls its own connection, ending hidden."""
    box = 'minLatitude="1" maxLatitude="2" minLongitude="1" maxLongitude="2"'
    area = f"<subscription><geospatialFilter><boundingBox {box}/></geospatialFilter></subscription>"
    details = {SHOW: "", HIDE: "", FILTER: area, HEALTH: '<stats battery="5"/>'}
    return [
        events.event(f"control-{callsign}-{cot_type}", cot_type, detail=detail)
        for cot_type, detail in details.items()
    ]


def test_a_phones_control_events_act_on_no_connection_to_the_server(tak_server, bridged_team):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    member = bridged_team.start_member()
    phones = bridged_team.tether(bridge, "NEAR"), bridged_team.tether(member, "FAR")
    for phone in phones:
        tak_server.wait_for_route(phone.callsign)
        phone.send(*controls(phone.callsign), events.event("control-clear", CHANNELS_CHANGED))
    for phone in phones:
        bridged_team.flush(phone, bridge, member, *set(phones) - {phone})

    def carried():
        messages = (each for connection in tak_server.connections() for each in connection.messages)
        return [message.uid for message in messages]

    eventually(lambda: sum("sentinel" in uid for uid in set(carried())) == 2, "both sentinels")
    assert [uid for uid in carried() if uid.startswith("control-")] == []
    assert not any(phone.has_heard_of("control-") for phone in phones)
    bridged_team.flush(user, *phones)

    # The same events do act on the connection of a client that sends them itself.
    user.send(*controls("USER"))
    own = user.connection
    eventually(lambda: own.is_hidden and own.area and own.health, "the server to obey")


def test_the_servers_control_events_reach_no_phone_mesh_or_gateway(tak_server, bridged_team):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    guest = bridged_team.start_node("GUEST")
    phones = bridged_team.tether(bridge, "NEAR"), bridged_team.tether(guest, "FAR")
    tak_server.wait_for_route("NEAR")
    stream = bridge.stream()

    # The server does not act on this type, so it passes it to every connection.
    user.send(events.event("control-clear", CHANNELS_CHANGED))
    for callsign in ("BRIDGE", "NEAR"):
        tak_server.route(callsign).send(events.event(f"control-{callsign}", CHANNELS_CHANGED))
    # What comes on one connection may be held for a moment. This marker is held as long.
    tak_server.route("BRIDGE").send(events.marker("held", "a-h-G", 1, 1))
    bridge.wait_for_entity("held-uid")
    sentinel = bridged_team.flush(user, *phones)
    assert not any(phone.heard(cot_type=CHANNELS_CHANGED) for phone in phones)
    assert not guest.arrivals("control-clear")
    assert CHANNELS_CHANGED not in [event["type"] for event in stream.until(sentinel)]


def test_a_user_who_leaves_the_server_turns_stale_and_phones_are_told(tak_server, bridged_team):
    user, bridge = tak_server.log_on(), bridged_team.start_bridge()
    member = bridged_team.start_member()
    phones = bridged_team.tether(bridge, "NEAR"), bridged_team.tether(member, "FAR")
    for phone in phones:
        phone.hear(user.uid)
    tak_server.log_off(user)
    for node in (bridge, member):
        node.wait_until(lambda node=node: is_stale(node, user.uid), "the user to turn stale")
    for phone in phones:
        eventually(lambda phone=phone: user.uid in departures(phone), "the notice")


def test_the_listener_announces_a_phone_that_has_left(tak_server, bridged_team):
    bridge = bridged_team.start_bridge()
    leaving, staying = (bridged_team.tether(bridge, name) for name in ("LEAVING", "STAYING"))
    marker = bridged_team.flush(leaving, staying)
    leaving.close()

    notice = staying.hear(cot_type=LEFT)
    link = notice.detail.find("link")
    # ATAK ignores a notice whose link lacks one of these.
    assert link.get("uid") == leaving.uid and link.get("relation") and link.get("type")
    assert notice.detail.find("__forcedelete") is None, "its last position stays on the map"
    bridged_team.flush(tak_server.log_on(), staying)
    assert departures(staying) == [leaving.uid]
    assert bridge.entity(leaving.uid) and not is_stale(bridge, marker)
