"""The four roles, each from its first launch, by clicks and keys. See `support/walk.py`."""

import base64
import json
import socket
import subprocess

import pytest
from websockets.sync.client import connect

from support import events, pki
from support.bus import start_bus
from support.daemon import HOME, settings
from support.keychain import Keychain
from support.keys import CAMERA, Key, photograph_qr
from support.looking import open_panel, row, uid_of
from support.mock_server import EnrolmentServer, StreamServer
from support.operators import NORTH, draw, hold_with_keyboard, hold_with_mouse, say
from support.waiting import TIMEOUT, eventually
from support.walk import Walk
from support.window import ENTER, ESCAPE

EAST = (HOME[0] + 0.002, HOME[1] + 0.012)
CHECKS = {"interfaces", "multicast", "ports", "bluetooth", "keychain", "clock", "certificates"}


@pytest.fixture
def launch(make, laptop, programs, tmp_path):
    walks = []

    def launch(environment=None):
        walks.append(Walk(laptop, programs / "picket", tmp_path / "walk", environment))
        return walks[-1]

    yield launch
    for walk in walks:
        walk.keep_last_screenshot()


@pytest.fixture
def key(programs, tmp_path):
    return Key(programs / "picketd", tmp_path / "mission")


def mesh(key_file):
    return f'[mesh]\npsk_file = "{key_file}"\n'


def introduce(walk, callsign):
    walk.find('[data-testid="callsign"]:focus')
    walk.press(callsign)
    walk.type("position-input", f"{HOME[0]}, {HOME[1]}")
    walk.click("mode-active")


def start(walk):
    walk.click("welcome-start")
    walk.find("bar-identity")
    assert walk.texts("key-news") == []
    walk.map_fact("ready")


def check_laptop(walk, step):
    """Gives each finding as its topic, its verdict and its words."""
    walk.click("doctor-open")
    walk.find("doctor-summary")
    walk.look(step)
    findings = walk.script("""return [...document.querySelectorAll("[data-testid=doctor-finding]")]
        .map(({ dataset, innerText }) => [dataset.topic, dataset.verdict, innerText])""")
    walk.press(ESCAPE)
    walk.wait_gone("doctor")
    return findings


def troubles(findings):
    return {topic: words for topic, verdict, words in findings if verdict in ("warning", "bad")}


def operate(walk, mate, key):
    """The operator's journey, from the welcome to Listen. It ends with Settings open.

    `mate` is a teammate's gateway. It tells what reaches the mesh, and speaks for a third device.
    """
    heard = mate.stream()

    def hear(cot_type):
        return next(event for event in iter(heard.next, None) if event["type"] == cot_type)

    walk.map_fact("ready")
    walk.look("welcome")
    introduce(walk, "LYNX")
    walk.script(CAMERA)
    walk.click("key-scan")
    walk.find("key-scanning", "Hold the QR code up")
    walk.look("scanning")
    walk.script("hold(arguments[0])", base64.b64encode(key.picture.read_bytes()).decode())
    walk.find("welcome-key", "Encrypted")
    walk.look("ready")
    start(walk)
    mate.inject(events.device("OSPREY", *EAST))
    uid_of(walk, "OSPREY")
    walk.find(row(mate.uid))
    walk.look("team")
    walk.click(row(mate.uid))
    walk.find("details-range", "1.00 km")
    walk.look("teammate")

    mate.inject(events.all_chat("OSPREY", "first", "Meet at the north hut"))
    walk.click("chat-toast", "north hut")
    say(walk, "On my way")
    assert "On my way" in hear("b-t-f")["rawXml"] + hear("b-t-f")["rawXml"]
    walk.look("chat")
    walk.click("chat-back")
    walk.find("room", "On my way")
    walk.look("rooms")

    walk.click("emergency-button")
    walk.find("emergency-chooser")
    walk.look("call-for-help")
    hold_with_keyboard(walk, "emergency-raise")
    walk.find("emergency-banner", "A mesh neighbour has it")
    assert hear("b-a-o-tbl")["lat"] == HOME[0]
    walk.look("alert-raised")
    open_panel(walk, "settings")
    walk.click("wipe-open")
    walk.find("wipe-refusal")
    assert walk.texts("wipe-confirm") == []
    walk.click("wipe-refusal-close")
    walk.click("emergency-manage")
    hold_with_mouse(walk, "emergency-cancel")
    walk.wait_gone("emergency-banner")

    # Somebody else's alert closes the question, even with the word typed.
    walk.click("wipe-open")
    walk.type("wipe-word", "wipe")
    mate.inject(events.alert("OSPREY", *EAST, lifetime=300))
    walk.wait_gone("wipe-question")
    walk.click("alert-show")
    walk.look("alert-received")
    walk.click("alert-acknowledge")
    walk.click("alert-dismiss")
    walk.click("alert-dismiss-confirm")

    walk.click("mode-listen")
    walk.find("mode-effect", "Position hidden")
    walk.click("bar-identity")
    walk.look("silent")


def test_an_operator_joins_talks_calls_for_help_goes_silent_and_wipes_the_laptop(
    launch, laptop, key, start_gateway, new_host, tmp_path
):
    mate = start_gateway(new_host(), mesh(key.file), "kestrel", mode="active", position=NORTH)
    session = start_bus(laptop, tmp_path)
    keychain = Keychain(laptop, session)

    walk = launch({"DBUS_SESSION_BUS_ADDRESS": session["DBUS_SESSION_BUS_ADDRESS"]})
    operate(walk, mate, key)
    assert ["keychain", "good"] in [finding[:2] for finding in check_laptop(walk, "check")]

    walk.click("wipe-open")
    walk.find('[data-testid="wipe-word"]:focus')
    walk.press(ENTER + "wip" + ENTER)
    walk.find('[data-testid="wipe-confirm"]:disabled')
    walk.press("e")
    walk.look("wipe")
    assert keychain.secrets() and (walk.data / "picket.db").exists()
    keychain.lock()
    walk.press(ENTER)
    walk.find("wipe-failure", "keychain")
    walk.look("wipe-incomplete")
    keychain.unlock()
    # The program may end before WebDriver has an answer to a click.
    walk.script("setTimeout(() => document.querySelector('[data-testid=wipe-retry]').click(), 100)")
    walk.wait_for_exit()

    assert keychain.secrets() == ""
    # WebKit makes its own folder again as it closes.
    assert {path.name for path in walk.data.iterdir()} <= {"picket.lock", "device.lock", "window"}
    assert not walk.settings_file.exists()
    traces = (b"LYNX", b"KESTREL", b"north hut", b"picket.map.camera")
    files = [path for path in walk.home.rglob("*") if path.is_file()]
    assert [path for path in files if any(each in path.read_bytes() for each in traces)] == []
    walk.open()
    walk.find("welcome-key", "Get the mission key")


def test_a_commander_makes_a_key_gathers_the_team_and_rotates_it(
    launch, laptop, start_daemon, new_host, tmp_path
):
    walk = launch()
    introduce(walk, "EAGLE-6")
    walk.choose("role", "Team Lead")
    walk.click("key-make")
    walk.find("welcome-key", "Encrypted")
    start(walk)
    walk.find("empty-waiting")
    walk.look("nobody-yet")

    laptop.ip("link set eth0 down")
    walk.find("empty-no-network")
    findings = check_laptop(walk, "no-network")
    assert {topic for topic, _, _ in findings} >= CHECKS
    assert "Join the team's Wi-Fi" in troubles(findings)["interfaces"]
    laptop.ip("link set eth0 up")

    [digits] = walk.texts("bar-key-value")
    walk.click("empty-show-key")
    walk.find("key-screen-fingerprint", digits)
    link = photograph_qr(walk, tmp_path / "photo.png")
    walk.look("key")
    walk.click("key-screen-close")
    walk.click("empty-check")
    walk.find('[data-testid="mesh-finding"][data-cause="nobody"]')
    walk.find("key-place", "not in a keychain")
    walk.find("key-fingerprint", digits)
    walk.look("mesh")

    (key_file := tmp_path / "scanned.psk").touch(mode=0o600)
    key_file.write_text(link)
    near = mesh(key_file) + 'listen = "0.0.0.0:4700"'
    kestrel = start_daemon(new_host(), settings("KESTREL", position=NORTH, more=near), "kestrel")
    # Only KESTREL can reach HERON.
    heron, relay = new_host(), kestrel.host.addresses["eth0"]
    heron.ip(f"route add blackhole {laptop.addresses['eth0']}")
    far = mesh(key_file) + f'mdns = false\npeers = ["{relay}:4700"]'
    start_daemon(heron, settings("HERON", position=EAST, more=far), "heron")
    walk.find('[data-testid="mesh-peer"][data-hops="1"]', "KESTREL")
    walk.find("mesh-peer-route", "2 hops via KESTREL")
    walk.find("bar-peers-value", "2")
    walk.click('[data-hops="2"] [data-testid="mesh-peer-show"]')
    walk.look("peers")

    walk.press("/heron")
    walk.find('[role="search"] [role="option"]', "HERON")
    walk.look("go-to")
    walk.press(ESCAPE)
    draw(walk, "friendly", (-150, 60))
    walk.find("mark-name")
    walk.look("marker")

    walk.click("bar-key")
    walk.click("key-rotate")
    walk.find("key-offer-current", digits)
    walk.look("rotate")
    walk.click("key-offer-accept")
    walk.find('[data-testid="mesh-finding"][data-cause="otherKey"]', relay)
    walk.wait_gone("mesh-peer")
    assert walk.texts("key-fingerprint") != [digits]
    walk.look("left-behind")

    open_panel(walk, "layers")
    walk.look("layers")


def test_a_bridge_operator_imports_enrols_and_sees_what_crosses_and_what_does_not(
    launch, make, key, start_daemon, new_host, tmp_path
):
    site, authority = new_host(), pki.Authority.new("Field CA")
    own = authority.issue("another.name")
    server = make(StreamServer, site, own.server_context(tmp_path, wants_certificate=True))
    open_to_all = own.server_context(tmp_path, wants_certificate=False)
    enrolment = make(EnrolmentServer, site, open_to_all, authority, "s3cret")
    package = authority.issue("relay-1").package(tmp_path / "County SAR.zip", server.connect)

    walk = launch()
    introduce(walk, "RELAY-1")
    walk.click("key-paste")
    walk.find("key-text")
    walk.look("paste-key")
    walk.type("key-text", key.link + ENTER)
    walk.find("welcome-key", "Encrypted")
    start(walk)
    walk.click("bar-servers")
    walk.find("servers-empty")
    walk.look("no-server")

    walk.click("server-add")
    walk.click("server-source-type")
    walk.type("server-host", server.connect + ENTER)
    walk.type("server-username", "kite")
    walk.look("sign-in")
    walk.type("server-password", "s3cret" + ENTER)
    walk.find("server-nothing-sent")
    walk.look("trust")
    assert enrolment.paths == []
    walk.click("server-submit")
    walk.find('[data-testid="upstream"][data-state="connected"]', "kite")
    assert len(enrolment.requests) == 1
    assert server.session().certificate.public_key() == enrolment.requests[0].public_key()
    walk.click("upstream-remove")
    walk.click("upstream-remove-confirm")

    walk.find("servers-empty")
    walk.click("server-add")
    walk.choose_file("server-file", package)
    walk.find("server-chosen", package.name)
    walk.look("package")
    walk.click("server-submit")
    walk.find('[data-testid="upstream"][data-state="connected"]', "relay-1")
    walk.look("connected")

    walk.click("bar-bridge")
    walk.find("bridge-audience", "every holder of the mission key")
    walk.click("bridge-switch")
    walk.find("bar-bridge-value", "On")
    guest = start_daemon(new_host(), settings("KESTREL", position=NORTH, more=mesh(key.file)))
    walk.find("bridge-verdict", "Not bridged: it is a guest")
    walk.find("bridge-up-reason", "not onboarded")
    server.session(1).send(events.device("DISPATCH", *EAST))
    guest.wait_for_entity("DISPATCH-uid")
    walk.look("blocked")

    def reported():
        return {each.uid for session in server.sessions for each in session.heard("a-f-G-U-C")}

    assert guest.uid not in reported()
    walk.click("bridge-rule-allow")
    walk.find("bridge-verdict", "Bridged: you allowed it")
    eventually(lambda: guest.uid in reported(), "the server to hear the guest")
    walk.look("allowed")


def test_an_integrator_mends_the_settings_pushes_with_curl_and_goes_on_without_the_window(
    launch, laptop, programs, tmp_path
):
    typed = tmp_path / "walk/home/.config/picket/picket.toml"
    typed.parent.mkdir(parents=True)
    typed.write_text('mode = "activ"')
    walk = launch()
    walk.find("node-failure", 'toml:1: mode: "activ" is not a choice; did you mean "active"?')
    walk.look("bad-settings")
    assert "activ" in troubles(check_laptop(walk, "check-without-a-node"))["settings"]
    typed.write_text(broken := 'mode = "active"\n[gatway]')
    walk.click("node-retry")
    walk.find("node-failure", "gatway")
    walk.click("node-set-aside")
    walk.find("settings-aside", str(typed.parent))
    [kept] = [path for path in typed.parent.iterdir() if path.read_text() == broken]
    walk.find("settings-aside", str(kept))
    walk.map_fact("ready")
    walk.look("afresh")
    introduce(walk, "DISPATCH")
    walk.click("settings-aside-dismiss")
    start(walk)
    walk.find("empty-lan-off")
    walk.look("no-link")

    open_panel(walk, "gateway")
    walk.click("gateway-switch")
    walk.find("gateway-urls", "http://127.0.0.1:8480")
    walk.look("gateway")
    walk.type("gateway-token-name", "Dashboard" + ENTER)
    walk.find("gateway-token", "Expires")
    walk.look("token")
    [token] = walk.texts("gateway-secret")

    def copy(use):
        walk.click(f"gateway-use-{use}")
        walk.click("gateway-copy-line")
        walk.find("gateway-copy-line", "Copied")
        paste = ("xclip", "-out", "-selection", "clipboard")
        return laptop.run(*paste, env=walk.environment, text=True).stdout

    send, stream, read = copy("send"), copy("stream"), copy("read")
    walk.click("gateway-token-done")
    walk.wait_gone("gateway-secret")
    assert token not in walk.script("return document.body.innerHTML")

    def run(line):
        done = laptop.run("sh", "-c", line, env={"PATH": "/usr/bin:/bin"}, cwd=tmp_path, check=True)
        return json.loads(done.stdout)

    def push_and_hear(callsign, bearer):
        (tmp_path / "event.xml").write_text(events.marker(callsign, "a-h-G", *EAST))
        (link := laptop.socket(socket.SOCK_STREAM)).connect(("127.0.0.1", 8480))
        with connect(stream.replace(token, bearer) + "&scope=a-h", sock=link) as frames:
            assert run(send.replace(token, bearer))["accepted"]
            assert json.loads(frames.recv(TIMEOUT))["callsign"] == callsign

    push_and_hear("TRUCK", token)
    assert "TRUCK" in [each.get("callsign") for each in run(read)["events"]]
    walk.click("gateway-udp")
    walk.find("gateway-udp-address", "127.0.0.1:4242")
    with laptop.socket() as sensor:
        sensor.sendto(events.marker("SENSOR", "a-n-G", *NORTH).encode(), ("127.0.0.1", 4242))
    assert walk.texts("gateway-exposed") == []
    walk.click("gateway-http-others")
    walk.find("gateway-exposed")
    walk.find("gateway-urls", laptop.addresses["eth0"])
    walk.click("gateway-revoke")
    walk.find("gateway-revoke-question")
    walk.look("revoke")
    walk.click("gateway-revoke-confirm")
    eventually(lambda: "events" not in run(read), "the token to be refused")
    walk.wait_gone("gateway-unauthorized", "0")

    open_panel(walk, "contacts")
    uid_of(walk, "SENSOR")
    walk.click(row("TRUCK-uid"))
    walk.click("details-raw-toggle")
    walk.look("pushed")
    open_panel(walk, "links")
    walk.click("lan-switch")
    walk.find("bar-lan-value", "On")
    walk.look("lan")
    walk.click("links-view-phones")
    walk.click("listener-tls")
    walk.find("listener-tls-address")
    walk.look("phones")

    # It too has no arguments, and so is the same node.
    walk.kill()
    picketd, same = programs / "picketd", {"env": walk.environment, "text": True}
    another = laptop.run(picketd, "token", "new", "script", check=True, **same).stdout.strip()
    daemon = laptop.spawn(picketd, "run", stdout=subprocess.PIPE, **same)
    assert daemon.stdout.readline() == "ready\n"
    push_and_hear("TANK", another)
