"""Closing the window, and the node that goes on running in the tray."""

from pathlib import Path

from support import events
from support.daemon import settings
from support.desktop import Notifications
from support.operators import NORTH
from support.tray import Tray, on_screen, press_close
from support.waiting import eventually

MESH = "[mesh]\n[lan]"
QUESTION = "^Quit Picket with an alert raised"
SCREENSHOT = "import -window root -depth 8 rgb:-".split()


def is_running(pid):
    try:
        return "\nState:\tZ" not in Path(f"/proc/{pid}/status").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return False


def close(window):
    press_close(window)
    eventually(lambda: not on_screen(window), "the window to go")


def test_a_closed_window_keeps_its_links_comes_back_for_an_alert_and_quits_from_the_tray(
    make, laptop, phone, new_host, open_window, start_daemon
):
    window = open_window(laptop, settings(more=MESH))
    tray, notifications = make(Tray, window), Notifications(window)
    tray.wait_for("Active · no peers")
    close(window)
    [body] = notifications.wait_for("Picket is still running")
    assert "quit it from the tray" in body

    peer = start_daemon(new_host(), settings("BRAVO-2", position=NORTH, more="[mesh]"))
    assert "1 hop" in peer.wait_for_entity(window.call("status")["uid"])["link"]
    tray.wait_for("Active · 1 peer")
    window.execute("setMode", mode="listen")
    tray.wait_for("Listen · 1 peer")
    assert not on_screen(window)
    assert notifications.bodies("Picket is still running") == [body]

    tray.click("Show Picket")
    close(window)
    phone.multicast(events.alert("KESTREL", *NORTH))
    eventually(lambda: on_screen(window), "the window to come back")
    window.find("alert-callsign", "KESTREL")
    tray.wait_for("Listen · 1 peer · somebody needs help")

    # With the operator's own alert raised, quitting asks first, and no answer means no.
    window.execute("setMode", mode="active")
    window.execute("raiseEmergency", kind="nineOneOne")
    tray.wait_for("Active · 1 peer · your alert is raised")
    peer.wait_for_alert("ALPHA-1")
    tray.click("Quit")
    press_close(window, QUESTION)
    eventually(lambda: not on_screen(window, QUESTION), "the question to go")
    window.execute("cancelEmergency")
    peer.wait_until(lambda: "ALPHA-1" not in peer.active_alerts(), "the cancellation")

    tray.click("Quit")
    eventually(lambda: not is_running(tray.pid), "Picket to end")
    # Only the log tells a link that was closed from one that timed out.
    peer.wait_for_log("link to .* ended.*closed by peer")


def test_closing_a_first_run_quits(make, laptop, open_window):
    window = open_window(laptop, None)
    tray = make(Tray, window)
    tray.wait_for("Listen · no peers")
    assert is_running(tray.pid)
    press_close(window)
    eventually(lambda: not is_running(tray.pid), "Picket to end")


def test_a_page_whose_process_dies_comes_back_and_shows_an_alert(laptop, phone, open_window):
    window = open_window(laptop)
    window.find("bar-key")

    def red_pixels():
        shot = laptop.run(*SCREENSHOT, env=window.environment).stdout
        return sum(red > 2 * green + 40 for red, green in zip(shot[::3], shot[1::3], strict=True))

    before = red_pixels()
    window.kill_page()
    phone.multicast(events.alert("KESTREL", *NORTH))
    eventually(lambda: red_pixels() > before + 10_000, "the alert's banner")
