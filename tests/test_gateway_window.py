"""The real window: another Picket as a remote gateway."""

from support import events
from support.daemon import HOME, settings
from support.looking import open_panel, uid_of
from support.window import ENTER

UDP = ("127.0.0.1", 4242)


def send_marker(host, callsign):
    with host.socket() as sender:
        sender.sendto(events.marker(callsign, "a-h-G", *HOME).encode(), UDP)


def test_a_remote_gateways_events_appear_even_if_sent_while_the_link_was_down(
    open_window, laptop, start_daemon, new_host
):
    gateway = '[gateway]\nhttp = "0.0.0.0:8480"\nudp = "127.0.0.1:4242"'
    remote = start_daemon(new_host(), settings("HQ", more=gateway))
    new_token = remote.command("token", "new", "laptop")
    token = remote.host.run(*new_token, env=remote.environment, text=True, check=True).stdout
    url = f"http://{remote.host.addresses['eth0']}:8480"

    window = open_window(laptop, settings(more=""))
    open_panel(window, "gateway")
    window.click("remote-add")
    window.type("remote-url", "no URL")
    window.type("remote-token", token.strip() + ENTER)
    window.find("remote-problem", "begins with https://")
    window.type("remote-url", url)
    window.find("remote-plain")
    window.click("remote-save")
    window.find('[data-testid="upstream"][data-kind="gateway"][data-state="connected"]', url)
    open_panel(window, "contacts")
    send_marker(remote.host, "TRUCK")
    uid_of(window, "TRUCK")

    # The old connection must end, or TCP itself would deliver the event late.
    remote.process.terminate()
    remote.process.wait()
    window.find("bar-servers-value", "0 of 1")
    laptop.ip("link set eth0 down")
    remote.start()
    send_marker(remote.host, "TANK")
    remote.wait_for_entity("TANK-uid")
    assert "TANK" not in window.texts("entity-label")
    laptop.ip("link set eth0 up")
    uid_of(window, "TANK")
    window.find("bar-servers-value", "1 of 1")
