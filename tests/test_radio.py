"""`picketd` on simulated Meshtastic radios, judged by the official client and schema.

The `lora` fixture fails any test in which a radio complains of a packet, drops it or refuses it,
or in which the official schema cannot read a payload.
"""

import base64
import json
import os
import re

import pytest

from support.daemon import HOME, Daemon, settings
from support.files import refusal
from support.lora import (
    EVERYONE,
    PICKET,
    POSITION,
    PUBLIC,
    ROUTING,
    TAK_1,
    TAK_2,
    TEAM,
    TEAM_KEY,
    TELEMETRY,
    TEXT,
    WAYPOINT,
    radio_settings,
)
from support.mesh_peer import b64
from support.network import Host
from support.operators import NORTH
from support.radio_users import (
    VALLEY,
    alert_2,
    cancellation_2,
    chat_1,
    delivery,
    facts,
    radio_state,
    report_1,
    report_2,
    share_marker,
    uid_of,
    units,
    version_2,
    wait_for_delivery,
    wait_for_radio,
    wait_for_room,
    wait_for_warning,
    wait_until_gone,
    words_of,
)

LONG_TEXT = " ".join(f"Brücke {number} ist frei." for number in range(24))


@pytest.fixture
def start_picket(start_daemon, laptop):
    """A node whose only link is a radio."""

    def start(connect, callsign="ALPHA", mode="active", position=HOME, **choices):
        text = settings(callsign, mode, position, radio_settings(connect, **choices))
        node = start_daemon(laptop, text, callsign)
        wait_for_room(node)
        return node

    return start


@pytest.fixture
def air(lora, laptop):
    return lora.serve(laptop)


@pytest.fixture
def alpha(air, start_picket):
    return start_picket(air.radios[0].tcp)


@pytest.fixture
def peer(air):
    return air.peer(air.radios[1])


def flush(peer, node):
    """Waits until the node has read all that the official client has sent."""
    name = f"sentinel-{os.urandom(4).hex()}"
    peer.send(**report_1(name))
    node.wait_for_entity(f"ANDROID-{name}")


def wait_for_ack(peer, radio):
    """Waits until the official client has heard all that the radio had to send."""
    before = len(peer.heard(port=ROUTING, origin=radio.node))
    peer.send(text="radio check", to=radio.node, ack=True)
    peer.wait_for(
        lambda _: len(peer.heard(port=ROUTING, origin=radio.node)) > before, origin=radio.node
    )


def unreadable(node, count):
    """Waits for so many unreadable packets, and gives the entry of their one sender."""

    def is_counted(state):
        return sum(each["count"] for each in state["unreadable"]) == count

    [entry] = wait_for_radio(node, is_counted, f"{count} unreadable packets")["unreadable"]
    return entry


@pytest.mark.parametrize("way", ["serial", "tcp"])
def test_two_pickets_work_together_two_hops_apart(lora, laptop, start_picket, way):
    air = lora.serve(laptop, "2.7,2.7,2.8", line=True)
    near, middle, far = air.radios
    official = air.peer(middle)
    alpha = start_picket(getattr(near, way))
    bravo = start_picket(getattr(far, way), "BRAVO", position=NORTH)

    alpha.wait_for_latitude(bravo.uid, pytest.approx(NORTH[0]))
    bravo.wait_for_latitude(alpha.uid, pytest.approx(HOME[0]))
    shown = bravo.listed(alpha.uid)
    assert (shown["label"], shown["kind"], shown["team"]) == ("ALPHA", "contact", "Cyan")

    alpha.do("say", "Anybody there?")
    bravo.wait_for_chat("Anybody there?")
    bravo.do("say", LONG_TEXT)
    alpha.wait_for_chat(LONG_TEXT)
    alpha.do("say", "Only for you", "--to", "BRAVO")
    bravo.wait_for_chat("Only for you")
    wait_for_delivery(alpha, "Only for you", "delivered")
    assert alpha.chat_texts() == bravo.chat_texts() == ["Anybody there?", LONG_TEXT, "Only for you"]
    assert bravo.api.history()[-1]["room"] == {"kind": "direct", "key": alpha.uid}
    assert "Only for you" not in map(words_of, official.heard())

    marker = share_marker(alpha, "Rockfall", remarks="Both lanes")
    bravo.wait_for_latitude(marker, pytest.approx(VALLEY[0]))
    assert bravo.entity(marker)["cotType"] == alpha.entity(marker)["cotType"]
    assert bravo.entity(marker)["remarks"] == "Both lanes"
    air.wait_for(near, port=WAYPOINT)
    flush(official, bravo)
    markers = [each["label"] for each in bravo.api.call("entities") if each["kind"] == "marker"]
    assert markers == ["Rockfall"], "its waypoint is no second marker"
    alpha.api.execute("delete", uid=marker)
    wait_until_gone(bravo, marker)

    alpha.do("alert", "raise")
    alert = bravo.wait_for_alert("ALPHA")
    assert (alert["sender"], alert["name"]) == (alpha.uid, "911 Alert")
    assert alert["position"]["lat"] == pytest.approx(HOME[0])
    assert bravo.alert_evidence("ALPHA")["unverified"], "they have never met on a mesh"
    heard = official.wait_for(lambda packet: uid_of(packet) == alert["uid"], port=TAK_2)
    assert heard["message"]["emergency"]["type"] == "Type_Alert911"

    official.send(**cancellation_2("ALPHA", alert["uid"]))
    bravo.wait_until(
        lambda: bravo.alert_evidence("ALPHA")["cancellation"], "a doubted cancellation"
    )
    alpha.do("alert", "cancel")
    bravo.wait_for_no_alert("ALPHA")
    assert bravo.alarms() == ["ALPHA"]
    assert alpha.alarms() == []

    assert {frame["port"] for frame in air.sent(near)} <= {TAK_1, TAK_2, WAYPOINT, PICKET, ROUTING}
    assert all(frame["hex"].startswith("ff") for frame in air.sent(port=TAK_2))
    assert radio_state(alpha)["unreadable"] == radio_state(bravo)["unreadable"] == []


def test_text_that_is_too_long_is_refused_whole(air, alpha, peer):
    alpha.do("say", "word " * 380)
    state = wait_for_radio(alpha, lambda state: state["refused"], "a refusal")
    assert "too long for the radio" in state["lastRefusal"]
    alpha.do("say", "Short")
    peer.wait_for(lambda packet: words_of(packet) == "Short")
    assert list(filter(None, map(words_of, air.sent()))) == ["Short"]


@pytest.mark.parametrize("way", ["serial", "tcp"])
def test_official_client_exchanges_text(air, start_picket, peer, way):
    near, far = air.radios
    alpha = start_picket(getattr(near, way))
    peer.send(text="Grüezi")
    alpha.wait_for_chat("Grüezi")
    alpha.do("say", "Hello team", "--to", "#team")
    peer.wait_for(text="Hello team", channel=TEAM, to=EVERYONE, origin=near.node)

    peer.send(text="Just you", to=near.node, ack=True)
    alpha.wait_for_chat("Just you")
    alpha.do("say", "Understood", "--to", far.name)
    peer.wait_for(text="Understood", to=far.node)
    wait_for_delivery(alpha, "Understood", "delivered")

    greeting, answer, private, reply = alpha.api.history()
    assert greeting["sender"]["callsign"] == far.name
    assert greeting["room"] == answer["room"]
    assert private["room"] == reply["room"] == {"kind": "direct", "key": far.uid}
    assert delivery(alpha, "Hello team") == "sent"


def test_long_channel_text_goes_in_numbered_parts(alpha, peer):
    text = LONG_TEXT[:250].strip()
    alpha.do("say", text, "--to", "#team")
    peer.wait_for(lambda packet: packet["text"].startswith("(2/2) "), port=TEXT)
    assert "".join(packet["text"][6:] for packet in peer.heard(port=TEXT)) == text


def silence(peer):
    lora = peer.ask_radio(get_config_request="LORA_CONFIG")["get_config_response"]["lora"]
    peer.ask_radio(set_config={"lora": {**lora, "tx_enabled": False}})


def test_overheard_relay_is_not_delivery(lora, laptop, start_picket):
    air = lora.serve(laptop, "2.7,2.7,2.7", line=True)
    near, middle, far = air.radios
    relay, mute = air.peer(middle), air.peer(far)
    silence(mute)
    alpha = start_picket(near.tcp)
    alpha.wait_for_entity(far.uid)
    alpha.do("say", "Come in", "--to", far.name)
    mute.wait_for(text="Come in")
    flush(relay, alpha)
    assert delivery(alpha, "Come in") == "sent"


def test_direct_text_fails_when_nobody_answers(lora, laptop, start_picket):
    # The speed shortens only the radio's three tries.
    air = lora.serve(laptop, loss=1, speed=10)
    near, far = air.radios
    alpha = start_picket(near.tcp)
    alpha.wait_for_entity(far.uid)
    alpha.do("say", "Come in", "--to", far.name)
    wait_for_delivery(alpha, "Come in", "failed")
    state = wait_for_radio(alpha, lambda state: state["refused"], "a refusal")
    assert "did not answer" in state["lastRefusal"]
    assert [fault["reason"] for fault in air.take_faults()] == ["MAX_RETRANSMIT"]


@pytest.mark.parametrize("way", ["serial", "tcp"])
def test_waypoints_are_markers_both_ways(lora, laptop, start_picket, way):
    air = lora.serve(laptop, "2.7,2.7,2.7")
    alpha = start_picket(getattr(air.radios[0], way))
    peer, other = map(air.peer, air.radios[1:])
    spring = {"id": 77, "name": "Spring", "description": "Drinkable", **units(VALLEY)}
    peer.send(port=WAYPOINT, message=spring)
    details = alpha.wait_for_entity("waypoint-77")
    shown = alpha.listed("waypoint-77")
    assert (shown["label"], shown["kind"], details["remarks"]) == ("Spring", "marker", "Drinkable")
    assert shown["position"] == pytest.approx({"lat": VALLEY[0], "lon": VALLEY[1]})
    other.send(port=WAYPOINT, message={**spring, "expire": 1})
    wait_until_gone(alpha, "waypoint-77")

    share_marker(alpha, "Rockfall", NORTH, "Both lanes")
    heard = peer.wait_for(port=WAYPOINT, origin=air.radios[0].node, channel=TEAM)["message"]
    assert heard.pop("id")
    assert heard == {"name": "Rockfall", "description": "Both lanes", **units(NORTH)}


def test_deleted_marker_expires_its_waypoint(alpha, peer):
    marker = share_marker(alpha, "Rockfall")
    made = peer.wait_for(port=WAYPOINT)["message"]
    alpha.api.execute("delete", uid=marker)
    ended = peer.wait_for(lambda packet: "expire" in packet["message"], port=WAYPOINT)["message"]
    assert (ended["id"], ended["expire"]) == (made["id"], 1)


def test_nodes_show_name_battery_signal_hops_and_blur(lora, laptop, start_picket):
    air = lora.serve(laptop, "2.7,2.7,2.7", line=True)
    near, middle, far = air.radios
    alpha, exact, blurred = start_picket(near.tcp), air.peer(middle), air.peer(far)
    exact.send(port=POSITION, message=units(VALLEY))
    blurred.send(PUBLIC, port=POSITION, message=units(VALLEY))
    blurred.send(port=TELEMETRY, message={"device_metrics": {"battery_level": 57}})

    alpha.wait_until(lambda: "Battery" in facts(alpha, far.uid), "a battery level")
    shown = facts(alpha, far.uid)
    assert (shown["Battery"], shown["Radio hops"]) == ("57%", "1")
    assert shown["Signal"] == "SNR 6.25 dB, -90 dBm"
    assert alpha.entity(far.uid)["accuracy"] == pytest.approx(2910, abs=10)
    assert alpha.listed(far.uid)["figure"], "it has a circle"
    assert alpha.latitude(far.uid) == pytest.approx(VALLEY[0], abs=0.027)

    alpha.wait_for_latitude(middle.uid, pytest.approx(VALLEY[0]))
    assert facts(alpha, middle.uid)["Radio hops"] == "0"
    assert not alpha.listed(middle.uid)["figure"]
    assert {each["callsign"] for each in alpha.api.call("devices")} == {middle.name, far.name}
    assert not alpha.listed(near.uid), "its own radio is no contact"


def test_crowd_of_the_makers_replay_is_shown(lora, laptop, start_picket):
    alpha = start_picket(lora.replay(laptop, nodes=50, rate=200), mode="listen", channel=None)

    def placed():
        return [each for each in alpha.api.call("entities") if each["position"]]

    wait_for_radio(alpha, lambda state: state["nodes"] >= 50, "50 nodes")
    alpha.wait_until(lambda: len(placed()) >= 25, "half of the crowd to be on the map")
    assert sum(each["label"] != each["uid"] for each in placed()) >= 25, "they have names"
    assert radio_state(alpha)["unreadable"] == []


@pytest.mark.parametrize(
    ("choices", "why"), [({"mode": "listen"}, "Listen"), ({"receive_only": True}, "receive only")]
)
def test_silent_picket_hears_and_sends_nothing(air, start_picket, peer, choices, why):
    near = air.radios[0]
    alpha = start_picket(near.tcp, **choices)
    assert why in radio_state(alpha)["obstacle"]
    for words in (["say", "Hello"], ["say", "Hello", "--to", "#team"], ["alert", "raise"]):
        alpha.call(*words)
    share_marker(alpha, "Rockfall")
    peer.send(**report_1("KESTREL"))
    peer.send(**chat_1("KESTREL", "m1", "Confirm this", alpha.uid))
    alpha.wait_for_chat("Confirm this")
    alpha.wait_for_entity("ANDROID-KESTREL")
    # The radio answers this after all that Picket has given it before.
    alpha.do("radio", "transmitter", "on")
    alpha.do("radio", "stop-position")
    wait_for_ack(peer, near)
    assert {frame["port"] for frame in air.sent(near)} == {ROUTING}, "only the radio's own ack"


def test_listen_offers_to_stop_the_radios_own_position(lora, laptop, start_picket):
    air = lora.serve(laptop, "2.7,2.7,2.7")
    near = air.radios[0]
    before, after = map(air.peer, air.radios[1:])
    alpha = start_picket(near.serial, mode="listen")
    assert wait_for_warning(alpha, "picketd radio stop-position")["sharesPosition"]
    alpha.wait_until(lambda: "tells others its own position" in alpha.do("status"), "the warning")
    before.send(port=POSITION, hex="", to=near.node, ask=True)
    before.wait_for(port=POSITION, origin=near.node)

    assert "Its own position: it tells nobody" in alpha.do("radio", "stop-position")
    [entry] = json.loads(alpha.do("radio", "list", "--json"))
    state = entry["link"]["radio"]
    assert (state["sharesPosition"], state["warnings"], state["isPrivate"]) == (False, [], True)
    asked = [each["what"] for each in air.events if each["event"] == "admin"]
    assert asked == ["set_channel", "get_channel_request"] * 2

    after.send(port=POSITION, hex="", to=near.node, ask=True)
    wait_for_ack(after, near)
    assert len(air.sent(near, port=POSITION)) == 1
    for peer, channel in ((before, PUBLIC), (after, TEAM)):
        peer.send(channel, text=f"Channel {channel} keeps its key")
        alpha.wait_for_chat(f"Channel {channel} keeps its key")


def test_unset_region_is_a_warning(lora, laptop, start_picket):
    alpha = start_picket(lora.serve(laptop, region="UNSET").radios[0].tcp)
    assert "no region" in wait_for_warning(alpha, "Set its region")["obstacle"]
    assert "NOT being sent" in alpha.do("alert", "raise")


def test_transmitter_is_turned_off_and_on(air, start_picket, peer):
    alpha = start_picket(air.radios[0].tcp, position=None)
    assert "Its transmitter is off" in alpha.do("radio", "transmitter", "off")
    assert alpha.do("say", "Held back") == "queued\n"
    peer.send(text="Still heard")
    alpha.wait_for_chat("Still heard")
    assert "Held back" not in map(words_of, air.sent())

    alpha.do("radio", "transmitter", "on")
    state = radio_state(alpha)
    assert (state["warnings"], state["obstacle"], state["preset"]) == ([], None, "ShortTurbo")
    peer.wait_for(lambda packet: words_of(packet) == "Held back")


def test_duty_cycle_is_shown(lora, laptop, start_picket):
    air = lora.serve(laptop, preset="LONG_FAST", region="EU_868")
    alpha = start_picket(air.radios[0].tcp, receive_only=True)
    airtime = radio_state(alpha)["airtime"]
    assert airtime["limitSeconds"] == 360
    assert airtime["reserveSeconds"] >= 4 * 2.157, "an alert and its cancellation, in both forms"
    assert "0 s of 360 s" in alpha.do("radio", "list")


def test_public_channel_carries_text_but_no_tak(air, start_picket, peer):
    alpha = start_picket(air.radios[0].tcp, channel=PUBLIC)
    assert "public key" in wait_for_warning(alpha, "picketd radio set-up")["obstacle"]
    assert "NOT being sent" in alpha.do("alert", "raise")
    share_marker(alpha, "Rockfall")
    alpha.do("say", "For the team")
    alpha.do("say", "For anybody", "--to", "#ShortTurbo")
    peer.wait_for(text="For anybody", channel=PUBLIC)
    assert [frame["port"] for frame in air.sent()] == [TEXT]
    assert delivery(alpha, "For the team") == "queued"


def test_operator_can_insist_on_a_public_channel(air, start_picket, peer):
    alpha = start_picket(air.radios[0].tcp, channel=PUBLIC, allow_public=True)
    wait_for_warning(alpha, "Anybody in range can read")
    assert uid_of(peer.wait_for(port=TAK_1, channel=PUBLIC)) == alpha.uid


class TracedDaemon(Daemon):
    log_filter = "trace"


def spellings(key):
    """How a log might write the start of a key."""
    start = key[:9]
    escaped = "".join(f"\\x{byte:02x}" for byte in start[1:])
    texts = [start.hex(), start.hex().upper(), str(list(start))[1:-1], escaped]
    return [start, base64.b64encode(start), *(text.encode() for text in texts)]


def test_mission_key_gives_radios_one_private_channel(lora, laptop, make, programs, tmp_path):
    air = lora.serve(laptop, "2.7,2.8,2.7")
    outsider = air.peer(air.radios[2])
    (tmp_path / "mission.psk").write_text(f"takcan-mesh-psk://{b64(os.urandom(32))}\n")

    def start(callsign, radio):
        more = '[mesh]\npsk_file = "../mission.psk"\n' + radio_settings(radio.serial, None)
        text = settings(callsign, more=more)
        node = TracedDaemon(make(Host), programs / "picketd", tmp_path / callsign, text)
        assert not wait_for_radio(node)["isPrivate"]
        assert "Channel: Picket (private)" in node.do("radio", "set-up")
        return node

    alpha, bravo = start("ALPHA", air.radios[0]), start("BRAVO", air.radios[1])
    alpha.wait_for_entity(bravo.uid)
    alpha.do("say", "Ours alone")
    bravo.wait_for_chat("Ours alone")
    alpha.do("radio", "set-up")
    state = radio_state(alpha)
    assert state["isMissionChannel"] and state["room"] == radio_state(bravo)["room"]
    assert state["channels"] == ["ShortTurbo", "team", "Picket"]
    wait_for_ack(outsider, air.radios[0])
    assert {packet["port"] for packet in outsider.heard()} == {ROUTING}

    told = json.dumps(alpha.status()).encode()
    alpha.process.terminate()
    alpha.process.wait()
    channel = air.peer(air.radios[0]).ask_radio(get_channel_request=3)["get_channel_response"]
    key = base64.b64decode(channel["settings"]["psk"])
    assert len(key) == 32 and b64(key) not in (tmp_path / "mission.psk").read_text()
    assert not channel["settings"]["module_settings"], "the radio tells no position there"
    written = (alpha.folder / "log").read_bytes()
    assert re.search(b"TRACE|DEBUG", written)
    for secret in spellings(key) + spellings(TEAM_KEY):
        assert secret not in written + told


def test_set_up_needs_a_mission_key(alpha):
    assert "no mission key" in refusal(alpha, "radio", "set-up")


def test_atak_user_of_version_1(air, alpha, peer):
    heard = peer.wait_for(port=TAK_1)["message"]
    assert heard["contact"] == {"callsign": "ALPHA", "device_callsign": alpha.uid}
    assert heard["group"] == {"team": "Cyan", "role": "TeamMember"}
    assert heard["pli"].items() >= units(HOME).items()

    peer.send(**report_1("KESTREL"))
    alpha.wait_for_latitude("ANDROID-KESTREL", pytest.approx(VALLEY[0]))
    shown = alpha.listed("ANDROID-KESTREL")
    assert (shown["label"], shown["team"], shown["role"]) == ("KESTREL", "Red", "Team Lead")
    assert facts(alpha, "ANDROID-KESTREL")["Battery"] == "64%"

    peer.send(**chat_1("KESTREL", "m1", "For all"))
    peer.send(**chat_1("KESTREL", "m2", "For you", alpha.uid))
    peer.send(**chat_1("KESTREL", "m3", "For another", "ANDROID-OTHER"))
    peer.wait_for(lambda packet: words_of(packet) == "ACK:D:m2")
    flush(peer, alpha)
    rooms = {each["text"]: each["room"]["kind"] for each in alpha.api.history()}
    assert rooms == {"For all": "all", "For you": "direct"}

    alpha.do("say", "Copy", "--to", "KESTREL")
    sent = peer.wait_for(lambda packet: words_of(packet) == "Copy")
    air.wait_for(peer.radio, port=ROUTING)
    flush(peer, alpha)
    assert delivery(alpha, "Copy") == "sent", "only the user's radio has it"
    message_id = uid_of(sent).split("|")[1]
    peer.send(**chat_1("KESTREL", "m4", f"ACK:R:{message_id}", alpha.uid))
    wait_for_delivery(alpha, "Copy", "read")


def test_atak_user_of_version_2(alpha, peer):
    peer.send(**report_2("OSPREY"))
    alpha.wait_for_latitude("ANDROID-OSPREY", pytest.approx(VALLEY[0]))
    shown = alpha.listed("ANDROID-OSPREY")
    assert (shown["kind"], shown["team"], shown["role"]) == ("contact", "Blue", "Medic")

    chat = {"message": "For all", "to_callsign": "OSPREY"}
    peer.send(**version_2("b-t-f", "GeoChat.ANDROID-OSPREY.All Chat Rooms.m1", "", chat=chat))
    alpha.wait_for_chat("For all")
    assert alpha.api.history()[0]["sender"] == {"uid": "ANDROID-OSPREY", "callsign": "OSPREY"}

    peer.send(**version_2("b-m-p-s-m", "spot-1", "Camp", marker={"kind": "Kind_Spot"}))
    alpha.wait_for_entity("spot-1")
    assert (alpha.listed("spot-1")["kind"], alpha.listed("spot-1")["label"]) == ("marker", "Camp")

    peer.send(**alert_2("OSPREY"))
    alert = alpha.wait_for_alert("OSPREY")
    assert alpha.alert_evidence("OSPREY")["unverified"]
    peer.send(**cancellation_2("OSPREY", alert["uid"]))
    alpha.wait_for_no_alert("OSPREY")


def test_compressed_twin_is_one_contact_and_a_lone_one_is_counted(lora, laptop, start_picket):
    air = lora.serve(laptop, "2.7tak,2.7tak,2.8")
    peer = air.peer(air.radios[0])
    both = start_picket(air.radios[1].tcp, receive_only=True)
    lone = start_picket(air.radios[2].tcp, "BRAVO", receive_only=True)
    peer.send(**report_1("KESTREL"))
    peer.send(**chat_1("KESTREL", "m1", "Once"))
    both.wait_for_chat("Once")

    entry = unreadable(lone, 2)
    assert entry["sender"] == peer.radio.name and "set its role to Client" in entry["reason"]
    assert "2 packets from Lab 0 cannot be read" in lone.do("radio", "list")
    lone.wait_for_latitude(peer.radio.uid, pytest.approx(VALLEY[0]))
    assert lone.chat_texts() == []

    # This one has no twin. It is given up after the earlier ones.
    peer.send(port=TAK_2, hex="00" + "ab" * 20)
    assert "dictionary_file" in unreadable(both, 1)["reason"]
    assert {uid for uid in both.entity_uids() if not uid.startswith("!")} == {"ANDROID-KESTREL"}
    assert both.chat_texts() == ["Once"]
    assert both.latitude(peer.radio.uid) is None


def test_compressed_version_2_needs_the_users_dictionary(lora, laptop, start_picket, tmp_path):
    reports = [report_2(f"OSPREY-{n}", (46 + n / 500, 8 + n / 700))["message"] for n in range(500)]
    payloads = lora.compress(reports, tmp_path / "tak.dict")
    air = lora.serve(laptop, "2.8,2.7,2.7")
    peer = air.peer(air.radios[0])
    supplied = start_picket(air.radios[1].tcp, dictionary_file="../tak.dict")
    lacking = start_picket(air.radios[2].tcp, "BRAVO")
    for number in (100, 250):
        peer.send(port=TAK_2, hex=payloads[number])
        supplied.wait_for_latitude(f"ANDROID-OSPREY-{number}", pytest.approx(46 + number / 500))
    assert radio_state(supplied)["unreadable"] == []
    entry = unreadable(lacking, 2)
    assert entry["sender"] == peer.radio.name and "dictionary_file" in entry["reason"]


@pytest.mark.parametrize("way", ["serial", "tcp"])
def test_link_returns_with_the_radio(lora, laptop, start_picket, tmp_path, way):
    port = tmp_path / "ttyUSB0"

    def plug_in():
        air = lora.serve(laptop, port=4403)
        port.symlink_to(air.radios[0].serial.removeprefix("serial:"))
        return air

    air = plug_in()
    alpha = start_picket({"serial": f"serial:{port}", "tcp": "tcp:127.0.0.1"}[way])
    air.wait_for(air.radios[0], port=TAK_1)
    port.unlink()
    air.stop()
    alpha.wait_until(lambda: alpha.status()["radios"][0]["link"]["problem"], "the loss")
    alpha.wait_until(lambda: "up" not in [row["state"] for row in alpha.status()["links"]], "down")
    assert alpha.do("say", "While away") == "queued\n"
    assert "NOT being sent" in alpha.do("alert", "raise")

    air = plug_in()
    peer = air.peer(air.radios[1])
    peer.wait_for(lambda packet: "emergency" in packet["message"], port=TAK_2)
    peer.wait_for(lambda packet: words_of(packet) == "While away")
    peer.send(text="Welcome back")
    alpha.wait_for_chat("Welcome back")
