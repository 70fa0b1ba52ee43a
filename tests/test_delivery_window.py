"""The real window: who has a message or an alert, and whether a message was end to end."""

from datetime import datetime

import pytest

from support import events
from support.daemon import settings
from support.keys import Key
from support.looking import uid_of
from support.network import SA_GROUP
from support.operators import NORTH, enter_room, say, start_chat, wait_for_delivery
from support.waiting import eventually
from support.wire import hear

MARKUP = "<b>LYNX</b>"
NOT_END_TO_END = "Not end-to-end encrypted"


@pytest.fixture
def on_mesh(programs, tmp_path):
    """Gives the settings of a node whose only link is the mesh."""
    key = Key(programs / "picketd", tmp_path / "mission")

    def on_mesh(callsign, mode="active"):
        return settings(callsign, mode, more=f'[mesh]\npsk_file = "{key.file}"')

    return on_mesh


def names(window, target):
    return [
        " ".join(text.split())
        for text in window.texts(f'[data-testid="{target}"] [data-testid="confirmed-by"]')
    ]


def wait_for_names(window, target, expected):
    eventually(lambda: names(window, target) == expected, f"{target} to list {expected}")


def stop(daemon):
    daemon.process.terminate()
    daemon.process.wait()


def test_a_message_that_only_a_neighbour_has_is_not_shown_as_delivered(
    laptop, new_host, open_window, start_daemon, on_mesh
):
    window = open_window(laptop, on_mesh("ALPHA-1"))
    start_daemon(new_host(), on_mesh(MARKUP), "neighbour")
    kestrel = start_daemon(new_host(), on_mesh("KESTREL"), "kestrel")
    for callsign in (MARKUP, "KESTREL"):
        uid_of(window, callsign)
    start_chat(window, "direct", "KESTREL")
    stop(kestrel)

    say(window, "Turn back")
    window.find("message-delivery", "Sent, not confirmed")
    window.find("message-caution", "They may not have it")
    window.find("message-end-to-end")

    start_chat(window, "team", "Cyan")
    say(window, "Meet at the hut")
    window.find("message-delivery", "Delivered to 1 of 2")
    window.find("message-caution", "The others may not have it")
    assert names(window, "message-confirmations") == [MARKUP]

    kestrel.start()
    window.find("message-delivery", "Delivered to 2 of 2")
    assert names(window, "message-confirmations") == [MARKUP, "KESTREL"]
    assert window.texts("message-caution") == window.texts("message-not-end-to-end") == []

    enter_room(window, "KESTREL")
    wait_for_delivery(window, "Turn back", "delivered")
    assert window.texts("message-delivery") == ["Delivered"]
    assert window.texts("message-caution") == []

    enter_room(window, "All")
    say(window, "Sweep starts at noon")
    window.find("message-delivery", "All chat has no receipts")
    assert window.texts("message-end-to-end") == window.texts("message-not-end-to-end") == []


def test_chat_with_a_phone_is_marked_as_not_end_to_end_both_ways(laptop, phone, open_window):
    member, _endpoint = phone.join_group(SA_GROUP), phone.listen(4711)
    window = open_window(laptop)
    picket = hear(member)
    phone.multicast(
        events.device("KESTREL", *NORTH, endpoint=f"{phone.addresses['eth0']}:4711:tcp")
    )
    phone.send_direct(picket.address, events.direct_chat("KESTREL", picket, "m-1", "At the gate"))
    enter_room(window, "KESTREL")
    window.find("message-not-end-to-end", "Devices on the way can read it")

    say(window, "Stay there")
    window.find('[data-own="true"] [data-testid="message-not-end-to-end"]', NOT_END_TO_END)
    received, sent = window.texts("message-not-end-to-end")
    assert received == NOT_END_TO_END
    assert "Devices on the way can read it" in sent
    assert window.texts("message-end-to-end") == []


def test_the_caller_sees_who_has_received_and_acknowledged_the_alert(
    laptop, new_host, open_window, start_daemon, on_mesh
):
    caller = open_window(laptop, on_mesh("ALPHA-1"))
    caller.find("bar-identity")
    caller.execute("raiseEmergency", kind="nineOneOne")
    caller.find("emergency-banner", "Nobody is getting")
    caller.find("emergency-confirmations", "No confirmation yet")
    assert "may have it" not in caller.texts("emergency-confirmations")[0]

    bravo = open_window(new_host(), on_mesh("BRAVO-2", "listen"))
    bravo.find("alert")
    start_daemon(new_host(), on_mesh(MARKUP))
    wait_for_names(caller, "emergency-received", [MARKUP])
    caller.find("emergency-confirmations", "Others may have it")

    bravo.click("mode-active")
    wait_for_names(caller, "emergency-received", [MARKUP, "BRAVO-2"])
    assert caller.texts("emergency-acknowledged") == []
    bravo.click("alert-acknowledge")
    wait_for_names(caller, "emergency-acknowledged", ["BRAVO-2"])
    assert names(caller, "emergency-received") == [MARKUP]

    # Nobody has acknowledged the new kind.
    caller.execute("raiseEmergency", kind="inContact")
    wait_for_names(caller, "emergency-received", [MARKUP, "BRAVO-2"])
    assert caller.texts("emergency-acknowledged") == []
    caller.execute("cancelEmergency")
    caller.wait_gone("emergency-confirmations")


def test_thirty_unverified_confirmations_are_marked_and_all_in_sight(laptop, phone, open_window):
    member = phone.join_group(SA_GROUP)
    window = open_window(laptop)
    picket = hear(member)
    phone.multicast(events.device("KESTREL", *NORTH))
    window.find("bar-identity")
    window.execute("raiseEmergency", kind="nineOneOne")
    window.find("emergency-confirmations", "No confirmation yet. Others may have it")

    alert = hear(member, "b-a-o-tbl")
    raised = datetime.fromisoformat(alert.detail.find("link").get("production_time"))
    receipt_id = f"{alert.uid}/{alert.type}/{round(raised.timestamp() * 1000)}"
    callsigns = [f"RESCUE-{number}" for number in range(1, 31)]
    for index, callsign in enumerate(callsigns):
        cot_type = "b-t-f-r" if index < 4 else "b-t-f-d"
        phone.send_direct(picket.address, events.receipt(callsign, picket, receipt_id, cot_type))

    marked = [f"{callsign} not verified" for callsign in callsigns]
    wait_for_names(window, "emergency-acknowledged", marked[:4])
    wait_for_names(window, "emergency-received", marked[4:])
    window.find("emergency-confirmations", "anyone on the network could have sent")
    source = """const list = document.querySelector("[data-testid=emergency-confirmations]");
        return [innerHeight, list.scrollHeight - list.clientHeight]"""
    assert window.script(source) == [720, 0]
