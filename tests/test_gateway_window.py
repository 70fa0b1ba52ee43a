"""The real window: the gateway panel, and another Picket as a remote gateway."""

import json

from support import events
from support.daemon import HOME, settings
from support.looking import open_panel, uid_of
from support.waiting import eventually
from support.window import ENTER

UDP = ("127.0.0.1", 4242)


def send_marker(host, callsign):
    with host.socket() as sender:
        sender.sendto(events.marker(callsign, "a-h-G", *HOME).encode(), UDP)


def test_the_copied_curl_line_reads_the_picture_until_its_token_is_revoked(open_window, laptop):
    window = open_window(laptop, settings(more=""))
    open_panel(window, "gateway")
    window.click("gateway-switch")
    window.find("gateway-urls", "http://127.0.0.1:8480")
    window.click("gateway-udp")
    window.find("gateway-udp-address", "127.0.0.1:4242")
    send_marker(laptop, "TRUCK")

    window.type("gateway-token-name", "Dashboard" + ENTER)
    window.find("gateway-token", "Expires")
    window.click("gateway-copy-curl")
    window.find("gateway-copy-curl", "Copied")
    line = laptop.run("xclip", "-out", "-selection", "clipboard", env=window.environment).stdout

    def curl():
        return json.loads(laptop.run("sh", "-c", line, env={"PATH": "/usr/bin:/bin"}).stdout)

    eventually(lambda: "TRUCK" in [each["callsign"] for each in curl()["events"]], "the marker")
    [token] = window.texts("gateway-secret")
    window.click("gateway-token-done")
    window.wait_gone("gateway-secret")
    assert token not in window.script("return document.body.innerHTML")

    assert window.texts("gateway-exposed") == []
    window.click("gateway-http-others")
    window.find("gateway-exposed")
    window.find("gateway-urls", laptop.addresses["eth0"])

    window.click("gateway-revoke")
    window.click("gateway-revoke-confirm")
    window.wait_gone("gateway-token")
    eventually(lambda: "events" not in curl(), "the token to be refused")
    window.wait_gone("gateway-unauthorized", "0")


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
    remote.accepted("TANK-uid")
    assert "TANK" not in window.texts("entity-label")
    laptop.ip("link set eth0 up")
    uid_of(window, "TANK")
    window.find("bar-servers-value", "1 of 1")
