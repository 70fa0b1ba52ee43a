"""A Meshtastic radio, added and set up from the page. It makes the guide's image of radios."""

from support import events
from support.daemon import HOME, settings
from support.looking import open_panel, row, select
from support.lora import POSITION, PUBLIC, TEAM, TELEMETRY
from support.operators import say
from support.waiting import eventually
from test_console_window import browser, console, enter  # noqa: F401
from test_screenshots import capture  # noqa: F401
from test_window_trust import LOOK_AT

LAT, LON = HOME


def report_position(peer, channel, lat, lon):
    place = {"latitude_i": round(lat * 1e7), "longitude_i": round(lon * 1e7)}
    peer.send(channel, port=POSITION, message=place)


def test_the_operator_adds_a_radio_and_sees_its_nodes_beside_tak_tracks(
    lora,
    laptop,
    phone,
    start_daemon,
    browser,  # noqa: F811
    capture,  # noqa: F811
):
    air = lora.serve(laptop, "2.7,2.7,2.7", region="EU_868")
    own, exact, blurred = air.radios
    node = start_daemon(laptop, settings(more=console()))
    node.do("psk", "rotate", "--yes")
    peers = air.peer(exact), air.peer(blurred)
    page = browser
    enter(page, node)

    open_panel(page, "links")
    page.click("links-view-radios")
    page.find("radios-empty")
    page.look("no-radio")
    page.type("radio-address", own.tcp.removeprefix("tcp:"))
    page.click("radio-address-save")
    page.find("radio-warning", "public key")
    page.find("mode-warning", "Check the radio")
    page.look("public-channel")

    page.click("radio-set-up")
    page.find("radio-channel", "Automatic: Picket")
    page.find("mode-effect", "Sharing your position")
    page.click("radio-bridge")
    page.find("radio-upstream")
    page.look("mission-channel")

    node.api.call("change_settings", changes={"lan": {"enabled": True}})
    report_position(peers[0], TEAM, LAT + 0.03, LON - 0.07)
    peers[0].send(port=TELEMETRY, message={"device_metrics": {"battery_level": 81}})
    report_position(peers[1], PUBLIC, LAT, LON + 0.07)
    tracks = events.device("OTTER", LAT - 0.03, LON - 0.05), events.device("HERON", LAT + 0.04, LON)
    eventually(lambda: phone.multicast(*tracks) or node.entity("HERON-uid"), "the TAK tracks")
    open_panel(page, "contacts")
    page.script(LOOK_AT, LAT, LON, 11)
    page.find(row(exact.uid), "Meshtastic node")
    eventually(lambda: page.map_fact("figures") == "1", "the blurred node's circle")
    capture(page, "radios.png", ("entity-label", blurred.name), ("entity-label", "OTTER"))
    select(page, exact.uid)
    page.find("details-link", "Radio")
    for fact in ("81%", "SNR", "Radio hops"):
        page.find("panel-contacts", fact)
    page.look("node")

    peers[0].send(text="At the hut")
    open_panel(page, "chat")
    page.click("[data-room]", "#team")
    page.find("panel-chat", "Everyone on this radio channel")
    say(page, "Stay there")
    peers[0].wait_for(text="Stay there")
    page.find("message-delivery", "A channel has no receipts")
    page.look("channel-room")

    page.click("mode-listen")
    page.click("bar-radio")
    page.find("mode-radio-position", "Stop it")
    page.look("listen")
    page.click("mode-radio-position")
    page.find("mode-effect", "Position hidden")
    page.click("radio-remove")
    page.click("radio-remove-confirm")
    page.find("radios-empty")
    assert page.errors() == []
