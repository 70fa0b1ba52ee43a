"""Chat between real windows, and with a device that speaks as ATAK does."""

from xml.sax.saxutils import escape

from support import events
from support.daemon import HOME
from support.desktop import Notifications
from support.looking import wait_for_centre
from support.network import SA_GROUP
from support.operators import (
    ALL_CHAT,
    NORTH,
    direct,
    enter_room,
    history,
    in_the_background,
    list_rooms,
    meet,
    restart,
    say,
    shown_messages,
    start_chat,
    wait_for_delivery,
)
from support.waiting import eventually
from support.wire import hear

AWKWARD = '<b>x</b><img src="x"></event> &amp; ]]> فريق 救援 🚁'
DELIVERIES = [None, "queued", "sent", "delivered", "read"]


def test_a_message_waits_through_a_crash_and_is_sent_delivered_and_read(
    laptop, new_host, open_window
):
    alpha, bravo = meet(open_window, laptop, new_host())
    bravo.kill()
    start_chat(alpha, "direct", "BRAVO-2")
    say(alpha, "Where are you?")
    alpha.find("message-waiting", "out of reach")

    restart(alpha)
    enter_room(alpha, "BRAVO-2")
    wait_for_delivery(alpha, "Where are you?", "queued")
    bravo.open()
    wait_for_delivery(alpha, "Where are you?", "delivered")

    # In Listen, BRAVO-2 takes the message but holds back the receipt.
    bravo.click("mode-listen")
    bravo.find('[data-testid="mode-listen"][aria-pressed="true"]')
    say(alpha, "Meet at the hut")
    bravo.find("chat-unread", "2")
    wait_for_delivery(alpha, "Meet at the hut", "sent")
    bravo.click("mode-active")
    wait_for_delivery(alpha, "Meet at the hut", "delivered")

    enter_room(bravo, "ALPHA-1")
    wait_for_delivery(alpha, "Where are you?", "read")
    wait_for_delivery(alpha, "Meet at the hut", "read")
    bravo.wait_gone("chat-unread")
    assert bravo.texts("message-text") == ["Where are you?", "Meet at the hut"]

    bravo.click("quick-reply", "On my way")
    alpha.find("message-text", "On my way")
    wait_for_delivery(bravo, "On my way", "read")

    def goes_unread(text):
        say(alpha, text)
        bravo.find("chat-toast", text)
        bravo.find("message-text", text)
        bravo.find("chat-unread", "1")
        wait_for_delivery(alpha, text, "delivered")

    with in_the_background(bravo):
        goes_unread("Still there?")
    wait_for_delivery(alpha, "Still there?", "read")
    bravo.wait_gone("chat-unread")

    bravo.call("key", command={"type": "generate"})
    bravo.find("key-offer")
    goes_unread("Hello?")
    bravo.click("key-offer-close")
    wait_for_delivery(alpha, "Hello?", "read")


def test_each_kind_of_room_carries_text_as_text(laptop, new_host, open_window):
    alpha, bravo = meet(open_window, laptop, new_host())
    notifications = Notifications(bravo)

    start_chat(alpha, "direct", "BRAVO-2")
    alpha.paste("chat-input", AWKWARD)
    with bravo.hidden():
        alpha.click("chat-send")
        assert notifications.wait_for("ALPHA-1") == [escape(AWKWARD)]
    alpha.find("message-text", AWKWARD)

    enter_room(alpha, "All")
    say(alpha, "Sweep starts at noon")
    say(alpha, "Bring rope")
    start_chat(alpha, "team", "Cyan")
    say(alpha, "Cyan takes the ridge")
    start_chat(alpha, "role", "Team Member")
    say(alpha, "Check your radios")
    list_rooms(alpha)
    alpha.click("chat-new")
    alpha.click("chat-new-group")
    alpha.click("chat-contact", "BRAVO-2")
    alpha.type("group-name", "North slope")
    alpha.click("group-create")
    alpha.find("chat-title", "North slope")
    say(alpha, "Just us")

    bravo.find("chat-unread", "6")
    rooms = {
        "All": ["Sweep starts at noon", "Bring rope"],
        "Cyan": ["Cyan takes the ridge"],
        "Team Member": ["Check your radios"],
        "ALPHA-1": [AWKWARD],
        "North slope": ["Just us"],
    }
    list_rooms(bravo)
    eventually(lambda: sorted(bravo.texts("room-unread")) == list("11112"), "each room's count")
    for name, texts in rooms.items():
        enter_room(bravo, name)
        bravo.find("message-text", texts[-1])
        assert bravo.texts("message-text") == texts
        assert bravo.texts('[data-testid="message-text"] *') == []
    bravo.wait_gone("chat-unread")
    say(bravo, "Just us indeed")
    enter_room(alpha, "North slope")
    alpha.find("message-text", "Just us indeed")

    identity = {"callsign": "<i>B</i></event> فريق 🚁", "team": "Cyan", "role": "Medic"}
    bravo.execute("setIdentity", identity=identity)
    bravo.execute("sendChat", room=ALL_CHAT, text="Found a rucksack")
    list_rooms(alpha)
    alpha.find("room", "Found a rucksack")
    alpha.type("chat-search", "RUCK")
    alpha.find("chat-hit", "Found a rucksack")
    assert len(alpha.texts("chat-hit")) == 1
    alpha.click("chat-hit")
    alpha.find('[data-testid="message"][aria-current]', "Found a rucksack")
    wait_for_centre(alpha, HOME)
    alpha.click("message-sender", identity["callsign"])
    wait_for_centre(alpha, NORTH)


def test_receipts_go_both_ways_in_the_shape_that_atak_knows(laptop, phone, open_window):
    member, endpoint = phone.join_group(SA_GROUP), phone.listen(4711)
    window = open_window(laptop)
    picket = hear(member)
    phone.multicast(
        events.device("KESTREL", *NORTH, endpoint=f"{phone.addresses['eth0']}:4711:tcp")
    )
    phone.send_direct(picket.address, events.direct_chat("KESTREL", picket, "m-1", "At the gate"))

    delivered = hear(endpoint, "b-t-f-d")
    enter_room(window, "KESTREL")
    window.find("message-text", "At the gate")
    for receipt in (delivered, hear(endpoint, "b-t-f-r")):
        assert receipt.uid == "m-1"
        chat = receipt.detail.find("__chatreceipt")
        heading = [chat.get(name) for name in ("messageId", "id", "chatroom", "senderCallsign")]
        assert heading == ["m-1", "KESTREL-uid", "KESTREL", "ALPHA-1"]
        members = {"id": "KESTREL-uid", "uid0": picket.uid, "uid1": "KESTREL-uid"}
        assert chat.find("chatgrp").attrib == members
        assert receipt.detail.find("link").get("uid") == picket.uid
        assert receipt.detail.find("remarks") is None

    say(window, "Stay there")
    reply = hear(endpoint, "b-t-f")
    message_id = reply.detail.find("__chat").get("messageId")
    assert reply.uid == f"GeoChat.{picket.uid}.KESTREL-uid.{message_id}"
    remarks = reply.detail.find("remarks")
    assert (remarks.text, remarks.get("source")) == ("Stay there", f"BAO.F.ATAK.{picket.uid}")
    assert reply.detail.find("marti/dest").get("callsign") == "KESTREL"
    wait_for_delivery(window, "Stay there", "sent")
    for cot_type, delivery in (("b-t-f-d", "delivered"), ("b-t-f-r", "read")):
        phone.send_direct(picket.address, events.receipt("KESTREL", picket, message_id, cot_type))
        wait_for_delivery(window, "Stay there", delivery)


def keep_talking(window, room, word):
    """Sends numbered messages until the page ends or sets `window.hush`."""
    source = """const [room, word] = arguments;
        (async () => {
            for (let n = 0; !window.hush; n++) {
                const command = { type: "sendChat", room, text: `${word} ${n}` };
                const request = { name: "execute", arguments: { command } };
                await window.__TAURI_INTERNALS__.invoke("call", request);
                await new Promise((resume) => setTimeout(resume, 50));
            }
        })();"""
    window.script(source, room, word)


def test_a_crash_in_mid_conversation_loses_nothing_that_was_shown(laptop, new_host, open_window):
    alpha, bravo = meet(open_window, laptop, new_host())
    start_chat(alpha, "direct", "BRAVO-2")
    keep_talking(alpha, direct(bravo.uid), "ping")
    keep_talking(bravo, direct(alpha.uid), "pong")

    def well_under_way():
        shown = shown_messages(alpha)
        deliveries = list(shown.values())
        return deliveries.count(None) >= 20 and deliveries.count("delivered") >= 20 and shown

    shown = eventually(well_under_way, "twenty messages each way")
    alpha.kill()
    bravo.script("window.hush = true")

    def sent_and_received():
        return [history(one, direct(other.uid)) for one, other in ((alpha, bravo), (bravo, alpha))]

    # With the cable out, whatever ALPHA-1 has after the restart came from its own disk.
    laptop.ip("link set eth0 down")
    alpha.open()
    enter_room(alpha, "BRAVO-2")
    alpha.find("message")
    kept, at_bravo = map(dict, sent_and_received())
    for text, delivery in shown.items():
        assert DELIVERIES.index(kept[text]) >= DELIVERIES.index(delivery), text
    confirmed = {text for text, delivery in at_bravo.items() if delivery in ("delivered", "read")}
    assert confirmed and confirmed <= kept.keys()

    def histories_agree():
        ours, theirs = (sorted(text for text, _ in each) for each in sent_and_received())
        assert len(set(ours)) == len(ours), "a message is stored twice"
        return ours == theirs

    laptop.ip("link set eth0 up")
    eventually(histories_agree, "all that waited on either side to arrive")


def test_a_message_shown_as_sent_arrives_although_its_receiver_crashed_before_storing_it(
    laptop, new_host, open_window
):
    alpha, bravo = meet(open_window, laptop, new_host())
    start_chat(alpha, "direct", "BRAVO-2")
    bravo.freeze()
    say(alpha, "Turn back")
    wait_for_delivery(alpha, "Turn back", "sent")

    restart(bravo)
    wait_for_delivery(alpha, "Turn back", "delivered")
    assert history(bravo, direct(alpha.uid)) == [("Turn back", None)]
