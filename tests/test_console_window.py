"""The window's page in Chromium, served by `picketd`'s console. Windows draws with that engine."""

import contextlib
import io
import os
import signal
import sqlite3
from pathlib import Path

import pytest
from PIL import Image

from support import events
from support.browser import Browser
from support.daemon import HOME, settings
from support.files import write
from support.keys import Key, photograph_qr, read_qr
from support.looking import map_pixels, open_panel, uid_of
from support.operators import NORTH
from support.waiting import eventually
from support.window import ENTER
from test_walks import mesh, operate

PAGE = Path(__file__).resolve().parents[1] / "ui" / "dist"
MAGENTA = (200, 0, 200)

GPX = f"""<gpx version="1.1" creator="test" xmlns="http://www.topografix.com/GPX/1/1">
<wpt lat="{HOME[0] - 0.1}" lon="{HOME[1] + 0.3}"><name>East hut</name></wpt></gpx>"""

# Adds a row to each status that the node sends. `feed.rs` describes the layout of a batch.
UNKNOWN_LINK = """
const row = {
    key: "pigeon", name: "<b>Pigeon</b> post", state: "down", sent: 1200, received: 3, waiting: 4,
    problems: [{ kind: "other", message: "the loft is <i>shut</i>; open it" }],
};
const { get } = Object.getOwnPropertyDescriptor(MessageEvent.prototype, "data");
Object.defineProperty(MessageEvent.prototype, "data", { get() {
    const data = get.call(this);
    if (!(this.target instanceof WebSocket) || typeof data === "string") return data;
    const header = new DataView(data), start = 12 + header.getUint32(4, true) * 48;
    const changes = JSON.parse(new TextDecoder().decode(data.slice(start)));
    changes.status?.links.push(row);
    const json = new TextEncoder().encode(JSON.stringify(changes));
    const batch = new Uint8Array([...new Uint8Array(data, 0, start), ...json]).buffer;
    new DataView(batch).setUint32(8, json.length, true);
    return batch;
} });
"""


def console(port=0):
    return f'[console]\nlisten = "127.0.0.1:{port}"\npage = "{PAGE}"\n'


def link_to(node):
    return node.do("console").strip()


@pytest.fixture
def browser(laptop, tmp_path):
    assert (PAGE / "index.html").exists(), "build the page with `npm run build` in ui/"
    browser = Browser(laptop, tmp_path / "browser")
    yield browser
    browser.keep_last_screenshot()


@pytest.fixture
def key(programs, tmp_path):
    return Key(programs / "picketd", tmp_path / "mission")


def enter(browser, node):
    browser.visit(link_to(node))
    browser.find("bar-identity")


def write_magenta_map(path):
    """The whole world in one colour. It is too large for one part of an upload."""
    Image.new("RGB", (256, 256), MAGENTA).save(png := io.BytesIO(), "PNG")
    metadata = {"name": "Magenta", "format": "png", "minzoom": "0", "maxzoom": "0"}
    with contextlib.closing(sqlite3.connect(path)) as file, file:
        file.execute("create table padding as select zeroblob(9000000)")
        file.execute("create table metadata (name, value)")
        file.execute("create table tiles (zoom_level, tile_column, tile_row, tile_data)")
        file.executemany("insert into metadata values (?, ?)", metadata.items())
        file.execute("insert into tiles values (0, 0, 0, ?)", (png.getvalue(),))
    return path


def test_an_operator_joins_talks_calls_for_help_goes_silent_and_wipes_the_node(
    browser, laptop, key, start_daemon, start_gateway, new_host
):
    mate = start_gateway(new_host(), mesh(key.file), "kestrel", mode="active", position=NORTH)
    node = start_daemon(laptop, console())
    browser.visit(link_to(node))
    operate(browser, mate, key)
    assert browser.errors() == []

    browser.click("wipe-open", "Wipe Picket's computer")
    browser.type("wipe-word", "wipe" + ENTER)
    browser.find("wipe-done", "has quit")
    browser.look("wiped")
    assert node.process.wait(10) == 0
    assert not (node.folder / "data" / "picket.db").exists()
    assert browser.script("return localStorage.length + sessionStorage.length") == 0


def test_a_link_works_once_a_reload_keeps_working_and_two_pages_follow_a_change(
    browser, laptop, start_daemon
):
    node = start_daemon(laptop, settings(more=console()))
    browser.visit(link := link_to(node))
    browser.find("bar-identity", "ALPHA-1")
    assert browser.script("return location.href") == link.partition("#")[0]
    browser.reload()
    browser.find("bar-identity", "ALPHA-1")
    first = browser.tab

    browser.new_tab()
    browser.visit(link)
    browser.find("signed-out", "This link has been used")
    assert browser.texts("map") == []
    browser.look("used-link")
    # Only the part after the # differs, so the browser does not load the page again.
    enter(browser, node)
    second = browser.tab

    browser.click("mode-listen")
    browser.turn_to(first)
    browser.find('[data-testid="mode-listen"][aria-pressed="true"]')
    browser.click("mode-active")
    browser.turn_to(second)
    browser.find('[data-testid="mode-active"][aria-pressed="true"]')
    assert browser.errors() == []

    # Here the node says that it has stopped, and only then closes the socket.
    browser.call("wipe")
    browser.turn_to(first)
    browser.find("disconnected", "shows no alerts")


def test_files_come_in_by_upload_and_go_out_by_download(
    browser, laptop, key, start_daemon, tmp_path
):
    node = start_daemon(laptop, settings(more=mesh(key.file) + console()))
    enter(browser, node)
    open_panel(browser, "layers")
    gpx = write(tmp_path / "huts.gpx", GPX)
    browser.drag("dragEnter", gpx)
    browser.drag("dragOver", gpx)
    browser.find("drop-overlay")
    browser.drag("drop", gpx)
    browser.find('[data-testid="import-report"][data-file="huts.gpx"]')
    assert browser.texts("drop-overlay") == []

    chart, junk = write_magenta_map(tmp_path / "world.mbtiles"), write(tmp_path / "junk.kml", "")
    # WebDriver cannot work the system's file chooser, so this keeps it from opening.
    browser.script("""document.querySelector("[data-testid=import-file]").onclick =
        () => !(window.askedForFiles = true)""")
    browser.click("layers-import")
    assert browser.script("return window.askedForFiles")
    browser.choose_file("import-file", f"{chart}\n{junk}")
    browser.find("import-news", "Imported 2 of 3 files")
    browser.screenshot(browser.folder / "imported.png")
    chart.unlink()
    assert list((node.folder / "data" / "uploads").iterdir()) == []
    browser.reload()
    browser.map_fact("ready")
    eventually(lambda: map_pixels(browser, MAGENTA) > 100_000, "the uploaded map")

    open_panel(browser, "layers")
    browser.click("export-scope-all")
    browser.click("export-format-kml")
    browser.click("export-save")
    browser.find("export-saved", "to this browser's downloads as picket.kml")
    assert "East hut" in browser.downloaded("picket.kml").read_text()
    browser.screenshot(browser.folder / "exported.png")

    browser.click("bar-key")
    browser.click("key-show")
    eventually(lambda: browser.script("return !!document.fullscreenElement"), "the full screen")
    assert photograph_qr(browser, browser.folder / "key.png") == key.link
    browser.click("key-save")
    browser.find("key-saved", "this browser's downloads")
    assert read_qr(browser.downloaded("*.png")) == key.link
    browser.click("key-screen-close")
    eventually(lambda: browser.script("return !document.fullscreenElement"), "the usual size")
    assert browser.errors() == []


def test_an_alert_shows_while_sound_is_blocked_and_sounds_after_a_click(
    browser, laptop, phone, start_daemon
):
    enter(browser, start_daemon(laptop, settings(more="[lan]\n" + console())))
    browser.find("sound-blocked")
    phone.multicast(events.alert("OSPREY", *NORTH, lifetime=300))
    browser.find("alert-acknowledge")
    assert "ALERT" in browser.script("return document.title")
    assert browser.attribute("alerts", "data-sounding") == "false"
    browser.look("sound-blocked")
    browser.click_map(0, 150)
    browser.find('[data-testid="alerts"][data-sounding="true"]')
    browser.wait_gone("sound-blocked")


def test_the_page_says_when_the_node_is_frozen_or_stopped(browser, laptop, phone, start_daemon):
    node = start_daemon(laptop, settings(more="[lan]\n" + console(8490)))
    enter(browser, node)
    phone.multicast(events.device("OSPREY", *HOME))
    uid_of(browser, "OSPREY")

    os.kill(node.process.pid, signal.SIGSTOP)
    browser.find("disconnected", "shows no alerts")
    os.kill(node.process.pid, signal.SIGCONT)
    uid_of(browser, "OSPREY")

    node.process.terminate()
    browser.find("disconnected", "shows no alerts")
    assert browser.texts("map") == []
    assert "NOT CONNECTED" in browser.script("return document.title")
    browser.look("stopped")

    # A token does not outlast the program.
    node.process.wait()
    node.start()
    browser.find("signed-out", "picketd console")
    enter(browser, node)
    assert browser.script("return document.title") == "Picket"


def test_a_link_that_the_page_does_not_know_has_a_row(browser, laptop, start_daemon):
    browser.before_each_page(UNKNOWN_LINK)
    enter(browser, start_daemon(laptop, settings(more="[lan]\n" + console())))
    open_panel(browser, "links")
    browser.find('[data-testid="link-row"][data-key="lan"]', "Up")
    browser.click(pigeon := '[data-testid="link-row"][data-key="pigeon"]')
    assert " ".join(browser.texts(pigeon)[0].split()) == (
        "<b>Pigeon</b> post Down The loft is <i>shut</i>; open it. Sent 1,200 Received 3 Waiting 4"
    )
    browser.look("all-links")
