"""The installed `picketd.exe` in a team with Linux nodes, and its console in Chromium."""

import pytest

from support.browser import Browser
from support.daemon import settings
from support.keys import Key
from support.operators import NORTH
from support.window import ENTER
from test_walks import mesh, operate


@pytest.fixture
def key(programs, tmp_path):
    return Key(programs / "picketd", tmp_path / "mission")


def test_it_finds_a_linux_node_by_mdns_and_they_exchange_chat_and_alerts(
    install, laptop, start_daemon, key
):
    linux = start_daemon(laptop, settings("LINUX", position=NORTH, more=mesh(key.file)))
    node = install(settings("WINDOWS", more="[mesh]"))
    node.do("psk", "import", typed=key.link)
    node.start()
    assert node.status()["key"]["fingerprint"] == linux.status()["key"]["fingerprint"] is not None

    for sender, callsign, receiver in (node, "WINDOWS", linux), (linux, "LINUX", node):
        receiver.wait_for_link(sender)
        receiver.wait_for_entity(sender.uid)
        sender.do("say", text := f"Grüße from {callsign}")
        receiver.wait_for_chat(text)
        sender.do("alert", "raise")
        receiver.wait_for_alert(callsign)
        sender.do("alert", "cancel")
        receiver.wait_for_no_alert(callsign)


def test_an_operator_joins_talks_calls_for_help_goes_silent_and_wipes_the_node(
    windows, install, key, start_gateway, laptop, tmp_path
):
    mate = start_gateway(laptop, mesh(key.file), "kestrel", mode="active", position=NORTH)
    node = install('[console]\nlisten = "127.0.0.1:0"\n')
    node.start()
    browser = Browser(windows, tmp_path / "browser")
    try:
        browser.visit(node.do("console").strip())
        operate(browser, mate, key)
        assert browser.errors() == []
        assert len(windows.credentials()) == 2

        browser.click("wipe-open")
        browser.type("wipe-word", "wipe" + ENTER)
        browser.find("wipe-done", "has quit")
    finally:
        browser.keep_last_screenshot()
    assert node.process.wait(10) == 0
    assert {path.name for path in node.data.iterdir()} <= {"picket.lock", "device.lock"}
    assert windows.credentials() == {} and not node.settings_file.exists()
