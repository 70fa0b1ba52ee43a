"""The real window: the mesh panel, the mission key and the demo."""

import base64
import subprocess
import time

import pytest

from support import events
from support.daemon import HOME, settings
from support.dialogs import focus_dialog, launch_with, save_as, xdotool
from support.keys import CAMERA, Key, photograph_qr, read_qr
from support.looking import open_panel
from support.waiting import eventually
from support.window import ESCAPE

INSTRUCTION = "In Picket, open Mesh, press Scan, and check that the fingerprint matches."

# Pixels from the corner of GTK's print dialog.
FIRST_PRINTER = (90, 87)

# Drops text on the page. True means that the browser is left to act.
DROP = """
const [selector, kind, text] = arguments;
const dataTransfer = new DataTransfer();
dataTransfer.items.add(text, kind);
const options = { dataTransfer, bubbles: true, cancelable: true };
const target = document.querySelector(selector);
return ["dragover", "drop"].map((type) => target.dispatchEvent(new DragEvent(type, options)));
"""


@pytest.fixture
def key(programs, tmp_path):
    return Key(programs / "picketd", tmp_path / "ours")


@pytest.fixture
def other_key(programs, tmp_path):
    return Key(programs / "picketd", tmp_path / "theirs")


@pytest.fixture
def start_peer(start_daemon, new_host):
    def start(callsign, key, team="Cyan", mode="active", mesh=""):
        more = f'[mesh]\npsk_file = "{key.file}"\n{mesh}'
        return start_daemon(new_host(), settings(callsign, mode, more=more, team=team), callsign)

    return start


@pytest.fixture
def keyless(open_window, laptop):
    """A window on the mesh panel, with no key and no link on."""
    window = open_window(laptop, settings(more=""))
    open_panel(window, "mesh")
    return window


@pytest.fixture
def keyed(keyless, key):
    type_key(keyless, key.link)
    turn_mesh_on(keyless)
    keyless.find('[data-testid="mesh-state"][data-state="keyed"]')
    return keyless


def type_key(window, text):
    window.click("key-paste")
    window.type("key-text", text)
    window.click("key-text-save")


def turn_mesh_on(window):
    window.find("key-offer", "also turns the mesh on")
    window.find('[data-testid="mesh-state"][data-state="off"]')
    window.click("key-offer-accept")
    window.wait_gone("key-offer")


def fingerprint(window):
    window.find("key-fingerprint")
    return window.texts("key-fingerprint")[0]


def finding(cause):
    return f'[data-testid="mesh-finding"][data-cause="{cause}"]'


def paste(window, path, kind):
    copy = ["xclip", "-quiet", "-selection", "clipboard", "-target", kind, path]
    window.host.spawn(*copy, env=window.environment, stderr=subprocess.DEVNULL)
    targets = ["xclip", "-out", "-selection", "clipboard", "-target", "TARGETS"]
    offered = lambda: window.host.run(*targets, env=window.environment, text=True).stdout  # noqa: E731
    eventually(lambda: kind in offered(), "the clipboard")
    window.click("key-paste")
    window.find("key-text")
    focus_dialog(window, "^Picket$")
    xdotool(window, "key", "ctrl+v")


def test_a_picture_of_the_commanders_screen_joins_a_new_laptop(
    keyless, open_window, new_host, programs, tmp_path
):
    commander = keyless
    commander.click("key-make")
    turn_mesh_on(commander)
    commander.find("key-news", "The mesh is now on")
    digits = fingerprint(commander)
    commander.click("key-show")
    commander.find("key-screen-fingerprint", digits)
    photograph_qr(commander, photo := tmp_path / "photo.png")
    commander.keys(("down", ESCAPE), ("up", ESCAPE))
    commander.wait_gone("key-screen")

    operator = open_window(new_host(), None)
    operator.find("callsign")
    link = ("text/uri-list", "http://127.0.0.1:1/")
    assert operator.script(DROP, "main", *link) == [False, False]
    assert operator.script(DROP, '[data-testid="callsign"]', *link) == [True, True]
    launch_with(operator, programs, photo)
    operator.find("key-offer-new", digits)
    operator.click("key-offer-close")
    operator.wait_gone("key-offer")
    operator.find("welcome-key", "Get the mission key")

    operator.click("key-paste")
    operator.choose_file("key-file", photo)
    operator.find("welcome-key", digits)
    assert operator.host.run("ss", "-Hua").stdout == b"", "a port is open before Start"
    operator.type("callsign", "<b>LYNX</b>")
    operator.click("welcome-start")

    open_panel(operator, "mesh")
    operator.find("mesh-peer", "ALPHA-1")
    commander.find("mesh-peer", "<b>LYNX</b>")
    commander.find("mesh-peer-route", "1 hop")
    commander.find("bar-peers-value", "1")


def test_pasted_text_and_pictures_are_keys(keyless, key, other_key, start_peer):
    start_peer("KESTREL", key)
    type_key(keyless, "not a key")
    keyless.find("key-task-problem")
    keyless.click("key-import-close")

    paste(keyless, key.file, "UTF8_STRING")
    turn_mesh_on(keyless)
    keyless.find("mesh-peer", "KESTREL")
    type_key(keyless, key.link)
    keyless.find("key-news", "You already have this key")

    paste(keyless, other_key.picture, "image/png")
    keyless.find("key-offer", "Replace the mission key?")


def test_a_link_always_asks(keyless, programs, phone, key, other_key, start_peer):
    start_peer("KESTREL", key)
    launch_with(keyless, programs, key.link)
    keyless.find("key-offer", "also turns the mesh on")
    keyless.find("bar-key", "None")
    keyless.click("key-offer-accept")
    keyless.find("mesh-peer", "KESTREL")
    ours = fingerprint(keyless)

    launch_with(keyless, programs, other_key.link)
    keyless.find("key-offer-current", ours)
    keyless.find("key-offer-drops")
    keyless.keys(("down", ESCAPE), ("up", ESCAPE))
    keyless.wait_gone("key-offer")
    assert fingerprint(keyless) == ours

    launch_with(keyless, programs, other_key.link)
    keyless.find("key-offer-new")
    [theirs] = keyless.texts("key-offer-new")

    # The question stands aside for an alert, and comes back.
    keyless.execute("setLan", enabled=True, interfaces=[])
    eventually(
        lambda: phone.multicast(events.alert("OSPREY", *HOME)) or keyless.texts("alert"),
        "the alert",
    )
    keyless.wait_gone("key-offer")
    keyless.find("key-news", "A mission key is waiting")
    keyless.click("alert-acknowledge")
    keyless.find("key-offer-new", theirs)
    keyless.click("key-offer-accept")
    keyless.find("key-fingerprint", theirs)
    keyless.wait_gone("mesh-peer")


def test_a_wiped_mesh_stays_down_until_it_may_be_open(keyed, key, start_peer):
    start_peer("KESTREL", key)
    keyed.find("mesh-peer", "KESTREL")
    keyed.click("key-wipe")
    keyed.click("key-confirm")
    keyed.wait_gone("mesh-peer")
    keyed.find("bar-mesh", "Down")

    keyed.click("key-allow-open")
    keyed.click("key-confirm")
    keyed.find("mesh-open")
    keyed.find("bar-key", "OPEN")
    keyed.find(finding("hasKey"))


def test_devices_that_cannot_link_are_explained(keyed, key, other_key, start_peer):
    keyed.find(finding("nobody"))
    stranger = start_peer("STOAT", other_key)
    start_peer("OTTER", key, team="Orange", mesh="team_filter = false")
    keyed.find(finding("otherKey"), stranger.host.addresses["eth0"])
    keyed.find(finding("otherTeam"), "Orange")
    keyed.click("mesh-fix")
    keyed.find("mesh-peer", "OTTER")


def test_a_typed_address_links_without_discovery(keyed, key, start_peer):
    peer = start_peer("KESTREL", key, mesh='mdns = false\nlisten = "0.0.0.0:4700"')
    keyed.find("mesh-address", keyed.host.addresses["eth0"])
    keyed.type("mesh-static", f"{peer.host.addresses['eth0']}:4700")
    keyed.click("mesh-static-save")
    keyed.find("mesh-peer", "KESTREL")


def test_listen_invites_to_go_active_and_a_listener_can_be_written_to(keyed, key, start_peer):
    keyed.click("mode-listen")
    start_peer("KESTREL", key, mode="listen")
    keyed.find("mesh-invitation", "KESTREL")
    keyed.click("mesh-go-active")
    keyed.find("mode-effect", "Sharing your position")
    keyed.wait_gone("mesh-invitation")

    keyed.find(finding("listening"), "KESTREL")
    assert keyed.texts("mesh-peer-show") == []
    open_panel(keyed, "chat")
    keyed.click("chat-new")
    keyed.click("chat-contact", "KESTREL")
    keyed.type("chat-input", "Radio check")
    keyed.click("chat-send")
    keyed.wait_gone("message-delivery", "Waiting")
    keyed.find("message-delivery")


def test_a_neighbour_confirms_an_alert(keyed, key, start_peer):
    keyed.execute("raiseEmergency", kind="nineOneOne")
    keyed.find("emergency-open-links", "Open Mesh")
    start_peer("KESTREL", key)
    keyed.find("emergency-banner", "A mesh neighbour has it")


def test_the_key_is_saved_and_copied_after_a_warning_at_night(keyed, key, tmp_path):
    keyed.execute(
        "setDisplay", display={"theme": "night", "coordinates": "decimal", "units": "metric"}
    )
    keyed.find('[data-theme="night"]')
    keyed.click("key-show")
    keyed.find("key-glare")
    assert keyed.texts("key-screen") == []
    keyed.click("key-glare-accept")

    keyed.click("key-copy")
    keyed.find("key-copy", "Copied")
    copied = keyed.host.run("xclip", "-out", "-selection", "clipboard", env=keyed.environment)
    assert copied.stdout.decode() == key.link

    keyed.click("key-save")
    save_as(keyed, saved := tmp_path / "saved.png")
    keyed.find("key-saved", str(saved))
    assert read_qr(saved) == key.link


def test_the_printed_page_holds_only_the_key(open_window, laptop, key, tmp_path):
    # GTK prints to a file in the documents folder.
    (tmp_path / "user-dirs.dirs").write_text(f'XDG_DOCUMENTS_DIR="{tmp_path}"\n')
    desktop = {"XDG_CONFIG_HOME": str(tmp_path), "GTK_PRINT_BACKENDS": "file"}
    window = open_window(laptop, settings(more=f'[mesh]\npsk_file = "{key.file}"'), desktop)
    open_panel(window, "mesh")
    digits = fingerprint(window)
    window.click("key-show")
    window.find("key-print")
    # The print dialog would hold up WebDriver's own click.
    window.script("setTimeout(() => document.querySelector('[data-testid=key-print]').click())")
    dialog = focus_dialog(window, "^Print$")

    def printed():
        xdotool(window, "mousemove", "--window", dialog, *FIRST_PRINTER, "click", 1, "key", "alt+p")
        return next(tmp_path.glob("*.pdf"), None)

    page = eventually(printed, "the PDF")
    eventually(lambda: b"%%EOF" in page.read_bytes(), "the end of the PDF")
    words = subprocess.check_output(["pdftotext", page, "-"], text=True)
    assert words.count("\f") == 1, "one page"
    assert "".join(words.split()) == f"Fingerprint{digits}{INSTRUCTION}".replace(" ", "")
    subprocess.run(["pdftoppm", "-png", "-singlefile", page, tmp_path / "page"], check=True)
    assert read_qr(tmp_path / "page.png") == key.link


def test_the_camera_reads_a_key_and_is_then_turned_off(keyless, key, start_peer):
    start_peer("KESTREL", key)
    keyless.script(CAMERA)
    keyless.click("key-scan")
    keyless.find("key-scanning", "Hold the QR code up")
    keyless.script("hold(arguments[0])", base64.b64encode(key.picture.read_bytes()).decode())
    keyless.find("key-offer")
    time.sleep(2)  # The question must outlast the late answer.
    turn_mesh_on(keyless)
    keyless.find("mesh-peer", "KESTREL")
    assert keyless.script("return filmed.getTracks()[0].readyState") == "ended"


def test_the_demo_shows_a_mesh_with_chat_and_an_alert(open_window, laptop):
    window = open_window(laptop, None, arguments=["--demo"])
    window.find("bar-demo")
    window.click("demo-mesh")
    window.click("demo-dismiss")
    eventually(lambda: len(window.texts("mesh-peer")) == 5, "five peers")
    heron = '[data-testid="mesh-peer"][data-hops="3"]'
    window.find(heron, "HERON")
    window.find(heron, "3 hops via KESTREL")

    window.click(f'{heron} [data-testid="mesh-peer-message"]')
    window.type("chat-input", "Radio check")
    window.click("chat-send")
    window.find("panel-chat", "Roger.")
    window.find("alerts", "HERON")
