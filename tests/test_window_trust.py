"""What the page says of unverified events, last known positions and a server's channels."""

from pathlib import Path

import pytest

from support import events
from support.browser import Browser
from support.daemon import HOME
from support.fake_clock import MINUTE, FakeClock
from support.field import Field
from support.looking import open_panel, row, search, select
from support.operators import ALL_CHAT, lat_lon
from support.waiting import eventually
from test_console_window import console, enter

INPUTS = Path(__file__).parent / "inputs"
LAT, LON = HOME

# Long enough for a person's last report to become their last known position.
SILENCE = 11 * MINUTE

LOOK_AT = """const [lat, lon, zoom] = arguments;
document.querySelector("[data-testid=map]").chart.map.jumpTo({ center: [lon, lat], zoom })"""


@pytest.fixture
def open_page(make, tmp_path):
    """Turns on a node's console, and opens its page."""
    opened = []

    def open_page(node):
        with (node.folder / "picket.toml").open("a") as file:
            file.write(f"\n{console()}")
        node.process.terminate()
        node.process.wait()
        node.start()
        opened.append(page := Browser(node.host, tmp_path / "browser"))
        enter(page, node)
        return page

    yield open_page
    # Asking for `make` keeps the hosts running until this is done.
    for page in opened:
        page.keep_last_screenshot()


@pytest.fixture
def clock(tmp_path, monkeypatch):
    """It starts behind, so that it agrees with the browser's after the silence."""
    clock = FakeClock(tmp_path, monkeypatch)
    clock.advance(-SILENCE)
    return clock


def share_marker(node, name, lat):
    form = {"type": "marker", "side": "unknown", "at": lat_lon((lat, LON + 0.02))}
    mark = {"name": name, "remarks": "", "color": "#ffffff", "form": form}
    return node.api.execute("putMark", uid=None, mark=mark, sharing={"type": "everyone"})


def check_last_known(page, node):
    page.find("last-known", "2 last known positions")
    page.find(row("OTTER-uid"), "Last known")
    page.find(row("OTTER-uid"), "min old")
    select(page, "OTTER-uid")
    page.find("details-last-known", "11 min old")
    page.click("details-remove", "Clear last known position")
    page.click("undo-dismiss")
    page.find("last-known", "1 last known position")
    page.click("last-known-clear")
    page.click("last-known-confirm")
    page.wait_gone("last-known")
    assert not node.entity("OTTER-uid") and not node.entity("HERON-uid")


def check_restoring(page, edited, deleted):
    select(page, edited)
    page.find("details-unverified", "cannot check who sent this")
    page.find("signed-label", "Gate")
    page.click("restore-signed")
    page.find("details-label", "Gate")
    page.wait_gone("restore-signed")
    page.wait_gone("details-unverified")

    search(page, "")
    page.click("deleted-markers", "1 deleted marker")
    page.find("deleted-marker", "Hut")
    page.click("restore-signed")
    page.find("details-uid", deleted)
    page.click("details-back")
    page.wait_gone("deleted-markers")


def check_figures(page, field, node):
    """Both markers are at one place. The cone points east, and the outline lies north-east."""
    files = {"cam1": ("sensor-cone", 85, 0), "zone1": ("marker-with-polyline", 0, -120)}
    page.script(LOOK_AT, 46.5, 7.25, 13)
    for uid, (name, *on_figure) in files.items():
        field.send("lan", node, events.redated((INPUTS / f"cot-{name}.cot").read_text()))
        eventually(lambda: page.map_fact("drawn") == page.map_fact("figures") == "1", uid)
        for place in ((0, 0), on_figure):
            eventually(lambda at=place: page.click_map(*at) or page.texts("details-uid"), uid)
            page.find("details-uid", uid)
            page.click("details-back")
        node.api.execute("delete", uid=uid)
        eventually(lambda: page.map_fact("figures") == "0", "the figure to go")


def test_the_operator_sees_what_is_unverified_or_old_and_restores_what_was_signed(
    make, programs, tmp_path, clock, open_page
):
    field = Field(make, programs / "picketd", tmp_path, clock)
    node = field.start("watcher", lan=True)
    page = open_page(node)
    page.map_fact("ready")
    page.script(LOOK_AT, LAT, LON, 11)
    resting = {"OTTER": LAT + 0.01, "HERON": LAT - 0.01}
    field.send(
        "lan", node, *(events.device(name, lat, LON - 0.02) for name, lat in resting.items())
    )
    clock.advance(SILENCE)

    member = field.start("member")
    field.meet(node, member)
    gate, hut = share_marker(member, "Gate", LAT), share_marker(member, "Hut", LAT + 0.01)
    node.wait_for_entity(hut)
    member.api.execute("sendChat", room=ALL_CHAT, text="Signed")
    member.api.execute("raiseEmergency", kind="nineOneOne")
    page.click("alert-acknowledge")
    assert page.texts("alert-unverified") == []
    field.send(
        "lan",
        node,
        events.device("KITE", LAT - 0.01, LON + 0.02),
        events.alert("KITE", LAT - 0.01, LON + 0.02, lifetime=300),
        events.all_chat("KITE", "first", "Not signed"),
        events.cancel(member.callsign, uid=member.uid),
        events.marker("Moved", "a-u-G", LAT, LON + 0.03, "<archive/>", uid=gate),
        events.delete(hut),
    )
    link = node.entity("KITE-uid")["link"]

    page.find("alert-unverified")
    page.find("alert-cancellation", link)
    page.find("chat-toast", "Unverified")
    open_panel(page, "contacts")
    page.find(row("KITE-uid"), "Unverified")
    assert "Unverified" not in page.texts(row(member.uid))[0]
    page.find("deleted-markers")
    page.look("unverified")

    open_panel(page, "chat")
    page.click('[data-room^="all"]')
    page.find("message", "Not signed")
    signed, unsigned = page.texts("message")
    assert "Unverified" not in signed and "Unverified" in unsigned and link in unsigned

    member.api.execute("cancelEmergency")
    field.send("lan", node, events.cancel("KITE"))
    page.wait_gone("alert")
    open_panel(page, "contacts")
    check_last_known(page, node)
    check_restoring(page, gate, hut)
    check_figures(page, field, node)
    assert page.errors() == []


def test_the_operator_is_told_that_no_channel_is_active_and_turns_one_on(
    tak_server, node, open_page
):
    account = tak_server.add_account("operator", ["Search"], receive_only=["<b>Weather</b>"])
    tak_server.channels_api.demands_a_channel = True
    tak_server.wan.plug(node.host, "wan")
    tak_server.enrol(node, "operator")
    page = open_page(node)

    page.find("mode-warning", "No channel")
    page.find("notice", "No channel is active")
    page.click("bar-servers", "No channel")
    page.find("upstream-warning", "No channel is active")
    page.find("channel", "Send and receive")
    page.look("no-channel")

    node.api.execute("raiseEmergency", kind="nineOneOne")
    page.find("emergency-banner", "Nobody is getting")
    page.find("emergency-banner", "no channel that can send is on")
    page.click("emergency-open-links", "Open Servers")
    page.click("channel", "<b>Weather</b>")
    page.find("mode-warning", "Receive only")
    page.find("upstream-warning", "receive only")
    assert len(page.texts("upstream-warning")) == 1
    page.find("emergency-banner", "Nobody is getting")
    page.look("receive-only")
    page.click("channel", "<b>Weather</b>")
    page.find("channel-problem", "Could not turn it off")

    page.click("channel", "Search")
    page.find("mode-effect", "Sharing your position")
    page.find("emergency-banner", "is going out")
    page.wait_gone("upstream-warning")
    assert "Search" in account.active_channels()
    assert page.errors() == []
