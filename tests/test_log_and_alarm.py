"""The log file, the alarm that a node sounds by itself, and two habits of Windows on Linux."""

import base64
import re
import shutil
import stat
from pathlib import Path
from types import SimpleNamespace

import pytest

from support import events, pki
from support.bus import start_bus
from support.daemon import settings
from support.desktop import Speaker
from support.dual_stack import DUAL_STACK, check_ipv4_is_taken
from support.files import Stopped, refusal
from support.mock_server import StreamServer
from support.operators import NORTH
from support.waiting import TIMEOUT, eventually

LOUD = 0.3


def stop(node):
    node.process.terminate()
    assert node.process.wait(TIMEOUT) == 0


def saved_log(node):
    saved = node.api.call("save_log")["download"]
    assert saved["name"] == "picket-log.txt"
    return base64.b64decode(saved["content"]).decode()


def raise_alert(phone, node, callsign="OSPREY"):
    phone.multicast(events.alert(callsign, *NORTH, lifetime=300))
    node.wait_for_alert(callsign)


def test_the_log_outlasts_a_restart_and_goes_with_a_wipe(start_daemon, laptop, phone):
    node = start_daemon(laptop, settings())
    raise_alert(phone, node)
    stop(node)
    node.start()
    shown = "\n".join(node.api.call("read_log"))
    story = 'Picket .* on linux.*started.*alert raised callsign="OSPREY".*stopping.*started'
    assert re.search(story, shown, re.DOTALL)
    assert saved_log(node).startswith(shown)
    file = node.folder / "data" / "picket.log"
    assert file.read_text().startswith(shown)
    assert stat.S_IMODE(file.stat().st_mode) == 0o600

    shutil.copy(file, file.with_name("picket.log.1"))
    node.api.call("wipe")
    assert node.process.wait(TIMEOUT) == 0
    assert [path.name for path in file.parent.iterdir() if path.suffix != ".lock"] == []


def test_the_log_holds_no_secret_and_no_chat_even_when_tracing(
    make, start_gateway, laptop, site, authority, tmp_path
):
    more = '[mesh]\n[console]\nlisten = "127.0.0.1:0"\npage = "."'
    (tmp_path / "gateway").mkdir()
    (tmp_path / "gateway" / "index.html").touch()
    node = start_gateway(laptop, more, mode="active", log_filter="trace")
    key = node.do("psk", "new").strip()
    node.api.call("offer_key", content=base64.b64encode(key.encode()).decode())
    node.do("psk", "import", "--yes", typed=key)
    node.wait_for_status(".", "key", "fingerprint")

    context = authority.issue("server").server_context(tmp_path, wants_certificate=False)
    server = make(StreamServer, site, context, None, "right-password")
    account = ["--user", "heron", "--fingerprint", pki.fingerprint(authority.certificate)]
    node.do("server", "add", server.connect, *account, typed="wrong-password")
    node.wait_for_upstream_error("may not accept this account")
    node.do("server", "add", server.connect, *account, typed="right-password")
    assert server.session().login["password"] == "right-password"

    node.stream()
    assert node.ask("/v1/tak/events").status == 200
    assert node.ask("/v1/tak/events?token=wrong-token", token="wrong-token").status == 401
    ticket = node.do("console").strip().partition("#")[2][-20:]
    node.do("say", "Meet at the north hut")

    log = saved_log(node)
    assert "may not accept this account" in log
    assert {line.split()[1] for line in log.splitlines()} <= {"INFO", "WARN", "ERROR"}
    key_text = key.partition("://")[2][:20]
    secrets = [key_text, node.token, ticket, "wrong-token", "-password", "north hut"]
    assert [secret for secret in secrets if secret in log] == []
    assert " DEBUG " in node.log, "standard error still follows PICKET_LOG"


@pytest.fixture
def desktop(laptop, tmp_path):
    return SimpleNamespace(host=laptop, folder=tmp_path, environment=start_bus(laptop, tmp_path))


@pytest.fixture
def start_node(start_daemon, desktop, tmp_path):
    """Its only player is PulseAudio's, so that nothing reaches this computer's own speaker."""
    assert (player := shutil.which("paplay")), "install pulseaudio-utils"
    (tmp_path / "paplay").symlink_to(player)
    server = Path(desktop.environment["XDG_RUNTIME_DIR"], "pulse", "native")
    environment = {**desktop.environment, "PATH": str(tmp_path), "PULSE_SERVER": f"unix:{server}"}
    return lambda more: start_daemon(desktop.host, settings(more=more), environment=environment)


def wait_for_sound(speaker):
    eventually(lambda: speaker.peak(1) > LOUD, "the alarm")


def test_the_node_sounds_until_the_alert_is_acknowledged_even_after_a_restart(
    start_node, desktop, phone
):
    speaker, node = Speaker(desktop), start_node("[lan]\n[alarm]")
    assert (node.status()["siren"], speaker.peak(1)) == ("quiet", 0)
    raise_alert(phone, node)
    wait_for_sound(speaker)
    # One round takes under two seconds.
    assert all(speaker.peak(1) > LOUD for _ in range(3))
    assert node.status()["siren"] == "sounding"

    stop(node)
    eventually(lambda: speaker.peak(2) == 0, "silence")
    node.start()
    wait_for_sound(speaker)
    node.do("alert", "acknowledge")
    assert node.status()["siren"] == "quiet"
    eventually(lambda: speaker.peak(2) == 0, "silence")
    assert "OSPREY" in node.active_alerts()


def test_without_the_section_the_node_is_silent(start_node, desktop, phone):
    speaker, node = Speaker(desktop), start_node("[lan]")
    raise_alert(phone, node)
    assert (speaker.peak(2), node.status()["siren"]) == (0, "off")


def test_an_alarm_that_cannot_be_played_is_reported_and_tried_again(start_node, desktop, phone):
    node = start_node("[lan]\n[alarm]")
    raise_alert(phone, node)
    node.wait_for_status("failed", "siren")
    wait_for_sound(Speaker(desktop))
    node.wait_for_status("sounding", "siren")


@pytest.mark.parametrize("path", [r"C:\Users\kit.zip", r"C:\temp\new.zip", r"D:\maps\a.zip"])
def test_backslashes_in_double_quotes_get_a_hint(programs, laptop, tmp_path, path):
    text = f'mode = "listen"\n[[server]]\npackage = "{path}"\n'
    node = Stopped(laptop, programs / "picketd", tmp_path / "node", text)
    error = refusal(node, "server", "list")
    assert re.search(r"picket\.toml:3\b.*write a path in single quotes", error), error


def test_a_port_on_every_ipv6_address_takes_ipv4_whatever_the_system_prefers(
    start_daemon, laptop, phone
):
    laptop.run("sh", "-c", "echo 1 > /proc/sys/net/ipv6/bindv6only", check=True)
    check_ipv4_is_taken(start_daemon(laptop, settings(more=DUAL_STACK)), phone, start_daemon)
