"""Calling for help, and hearing somebody else's call."""

from support import events
from support.daemon import HOME
from support.desktop import Notifications, Speaker
from support.looking import row, select, wait_for_centre
from support.network import SA_GROUP
from support.operators import NORTH, hold_with_keyboard, hold_with_mouse, lat_lon, meet, restart
from support.waiting import eventually
from support.wire import hear

FAR_SOUTH = (HOME[0] - 3, HOME[1])
LOUD = 0.3


def wait_for_alarm(speaker):
    eventually(lambda: speaker.peak() > LOUD, "the alarm")


def wait_for_silence(speaker):
    eventually(lambda: speaker.peak() == 0, "silence")


def marker_pulses(window):
    window.find("alert-marker")
    source = """return document.querySelector("[data-testid=alert-marker]")
        .getAnimations({ subtree: true }).some(({ playState }) => playState === "running")"""
    return window.script(source)


def test_an_alert_is_raised_follows_the_operator_and_is_cancelled(
    laptop, phone, new_host, open_window
):
    alpha, bravo = meet(open_window, laptop, new_host())
    member = phone.join_group(SA_GROUP)

    alpha.click("emergency-button")
    alpha.click("emergency-kind-ringTheBell")
    alpha.click("emergency-raise")
    alpha.find("emergency-raise", "Let go too soon")
    # Longer than a full hold, in case letting go left the timer running.
    alpha.pointer(2)
    assert alpha.texts("emergency-banner") == bravo.texts("alert") == []

    hold_with_mouse(alpha, "emergency-raise")
    alpha.find("emergency-carriers", "LAN (eth0)")
    first = hear(member, "b-a-o-pan")
    assert (first.uid, first.position) == (f"{alpha.uid}-9-1-1", HOME)
    bravo.find("alert-name", "Ring The Bell")
    bravo.find("alert-callsign", "ALPHA-1")
    bravo.find("alert-facts", "1.00 km at 180°")
    assert marker_pulses(bravo) and bravo.texts("alert-arrow") == []

    alpha.execute("setPosition", position=lat_lon(FAR_SOUTH))
    hear(member, "b-a-o-pan", lambda alert: alert.position == FAR_SOUTH)
    bravo.find("alert-facts", "334 km at 180°")
    bravo.click("alert-arrow", "ALPHA-1")
    wait_for_centre(bravo, FAR_SOUTH)
    bravo.wait_gone("alert-arrow")

    alpha.kill()
    member = phone.join_group(SA_GROUP)
    alpha.open()
    for _ in range(2):
        repeat = hear(member, "b-a-o-pan")
        assert (repeat.uid, repeat.position) == (first.uid, FAR_SOUTH)

    alpha.click("emergency-manage")
    hold_with_keyboard(alpha, "emergency-cancel")
    cancel = hear(member, "b-a-o-can")
    assert (cancel.uid, cancel.detail.find("emergency").get("cancel")) == (first.uid, "true")
    alpha.wait_gone("emergency-banner")
    bravo.wait_gone("alert")
    bravo.wait_gone("alert-marker")

    # The device that follows the late copy shows when that has been dealt with.
    phone.multicast(repeat.data, first.data, events.device("KESTREL", *NORTH))
    bravo.find(row("KESTREL-uid"))
    assert bravo.texts("alert") == []
    restart(bravo)
    bravo.find("bar-lan")
    phone.multicast(repeat.data, events.device("OSPREY", *NORTH))
    bravo.find(row("OSPREY-uid"))
    assert bravo.texts("alert") == []

    alpha.execute("raiseEmergency", kind="nineOneOne")
    bravo.find("alert-name", "911 Alert")


def test_an_alert_goes_without_a_position_and_is_loud_without_a_link(laptop, new_host, open_window):
    alpha, bravo = meet(open_window, laptop, new_host(), position=None)
    speaker = Speaker(alpha)
    alpha.click("emergency-button")
    alpha.find("emergency-no-position")
    hold_with_keyboard(alpha, "emergency-raise")
    alpha.find("emergency-carriers", "LAN (eth0)")
    alpha.find("emergency-unplaced", "It has no position")
    bravo.find("alert-facts", "They sent no position")
    assert bravo.texts("alert-marker") == bravo.texts("alert-arrow") == []
    assert speaker.peak() == 0

    laptop.ip("link set eth0 down")
    alpha.find("emergency-banner", "Nobody is getting your 911 Alert")
    assert alpha.texts("emergency-carriers") == []
    wait_for_alarm(speaker)

    laptop.ip("link set eth0 up")
    alpha.find("emergency-carriers", "LAN (eth0)")
    wait_for_silence(speaker)

    # A fault in the side panel, where laying out XML is made to throw, stays there.
    select(alpha, bravo.uid)
    alpha.script("window.repeat = ''.repeat; String.prototype.repeat = null")
    alpha.click("details-raw-toggle")
    alpha.find("panel-failure")
    alpha.script("String.prototype.repeat = window.repeat")

    alpha.click("emergency-manage")
    hold_with_mouse(alpha, "emergency-cancel")
    bravo.wait_gone("alert")
    alpha.wait_gone("emergency-banner")
    alpha.click("panel-retry")
    alpha.find("details-label", "BRAVO-2")


def test_an_alert_is_loud_while_no_live_device_is_there_to_hear_it(laptop, phone, open_window):
    window = open_window(laptop)
    speaker = Speaker(window)
    window.map_fact("ready")
    window.execute("raiseEmergency", kind="nineOneOne")
    unheard = '[data-testid="emergency-banner"][data-state="unheard"]'
    window.find(unheard)
    wait_for_alarm(speaker)
    window.click("emergency-mute")
    wait_for_silence(speaker)

    phone.multicast(events.device("KESTREL", *NORTH, lifetime=5))
    window.find('[data-testid="emergency-banner"][data-state="carried"]')
    window.find(unheard)
    window.find("bar-peers-value", "1")
    wait_for_alarm(speaker)


def test_a_received_alert_sounds_until_acknowledged_and_stays_until_dismissed(
    laptop, phone, open_window
):
    window = open_window(laptop)
    speaker, notifications = Speaker(window), Notifications(window)
    window.map_fact("ready")
    assert speaker.peak() == 0

    # Nobody has touched the window, which is when a browser would refuse to play.
    with window.hidden():
        phone.multicast(events.alert("KESTREL", *NORTH, lifetime=1))
        wait_for_alarm(speaker)
        [body] = notifications.wait_for("911 Alert: KESTREL")
        eventually(lambda: not window.script("return document.hidden"), "the window to come up")
    assert "km" in body and "000°" in body

    window.click("alert-acknowledge")
    wait_for_silence(speaker)
    window.find("alert", "Acknowledged")
    assert not marker_pulses(window)

    phone.multicast(events.alert("KESTREL", HOME[0] + 0.018, HOME[1], lifetime=1))
    window.find("alert-facts", "2.00 km at 000°")
    assert speaker.peak(3) == 0
    assert notifications.bodies("911 Alert: KESTREL") == [body]
    window.find("alert", "Acknowledged")

    restart(window)
    window.find("alert", "Acknowledged")
    window.find("alert-callsign", "KESTREL")
    assert speaker.peak() == 0

    phone.multicast(events.alert("OSPREY", *NORTH))
    wait_for_alarm(speaker)
    kestrel = '[data-testid="alert"][data-uid="KESTREL-uid-9-1-1"]'
    window.click(f'{kestrel} [data-testid="alert-dismiss"]')
    window.click("alert-dismiss-confirm")
    window.wait_gone(kestrel)

    restart(window)
    wait_for_alarm(speaker)
    assert window.texts("alert-callsign") == ["OSPREY"]
