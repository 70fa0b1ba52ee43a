"""In Listen, the operator's position does not leave the computer."""

import struct
import time

from support import events
from support.looking import uid_of
from support.operators import (
    NORTH,
    direct,
    draw,
    enter_room,
    history,
    meet,
    restart,
    wait_for_delivery,
)
from support.waiting import eventually
from support.window import ENTER
from support.wire import Capture

# Above 60, so that the seconds of a timestamp cannot look like either.
HIDEOUT = (61.2341234, 73.8761234)
AS_TEXT = {f"{degrees:.3f}".encode() for degrees in HIDEOUT}
AS_DOUBLES = {struct.pack("<d", degrees) for degrees in HIDEOUT}

ALERT_REPEAT_SECONDS = 5


def traces(capture):
    sent = b"".join(capture.packets() + capture.payloads())
    return {trace for trace in AS_TEXT | AS_DOUBLES if trace in sent}


def test_listen_gives_nothing_away_until_one_click_goes_active(
    lan, laptop, phone, new_host, open_window
):
    alpha, bravo = meet(open_window, laptop, new_host(), position=HIDEOUT)
    alpha.execute("raiseEmergency", kind="inContact")
    bravo.find("alert-name", "Troops In Contact")
    alpha.click("mode-listen")
    alpha.find("emergency-problem", "you are in Listen")
    capture = Capture(lan, laptop)

    bravo.execute("sendChat", room=direct(alpha.uid), text="Are you there?")
    enter_room(alpha, "BRAVO-2")
    alpha.find("message-text", "Are you there?")
    alpha.wait_gone("chat-unread")

    bravo.execute("raiseEmergency", kind="nineOneOne")
    alpha.click("alert-acknowledge")
    alpha.find("alert", "Acknowledged")

    draw(alpha, "hostile", (100, 80))
    alpha.click("mark-sharing-everyone")
    alpha.find("mark-waiting", "Listen")

    restart(alpha)
    alpha.find("emergency-problem", "you are in Listen")
    enter_room(alpha, "BRAVO-2")
    alpha.find("mode-effect", "Position hidden")
    alpha.type("chat-input", "Here" + ENTER + ENTER + " now" + ENTER)
    alpha.find('.pointing [data-testid="chat-send"]', "Go Active and send")
    alpha.find('[data-testid="chat-input"]:focus')
    # Nothing marks the moment at which the alert is not repeated.
    time.sleep(ALERT_REPEAT_SECONDS + 1)
    assert traces(capture) == set()
    assert history(bravo, direct(alpha.uid)) == [("Are you there?", "sent")]

    alpha.click("chat-send")
    alpha.find('[data-testid="mode-active"][aria-pressed="true"]')
    alpha.find("emergency-carriers", "LAN (eth0)")
    uid_of(bravo, "Hostile 1")
    enter_room(bravo, "ALPHA-1")
    bravo.find("message-text", "Here now")
    wait_for_delivery(bravo, "Are you there?", "read")

    # The same capture does find the position, in protobuf and then in XML.
    eventually(lambda: traces(capture) >= AS_DOUBLES, "the position as doubles")
    phone.multicast(events.device("XML-ONLY", *NORTH))
    eventually(lambda: traces(capture) >= AS_TEXT, "the position as text")
