"""The real window: adding servers, the bridge panel, and phones that join through the listener."""

import base64
import io
import subprocess
import zipfile

import pytest
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.serialization import pkcs12

from support.daemon import settings
from support.dialogs import launch_with, save_as
from support.keys import CAMERA, Key
from support.looking import open_panel
from support.window import ENTER

CONNECTED = '[data-testid="upstream"][data-state="connected"]'

BAR_FITS = """
const bar = document.querySelector("[data-testid=bar-key]").parentElement;
return bar.scrollWidth <= bar.clientWidth && bar.clientHeight < 70;
"""


def picketd(node, *words):
    done = node.host.run(*node.command(*words), env=node.environment, text=True)
    assert done.returncode == 0, done.stderr


def step(name):
    return f'[data-testid="server-step"][data-step="{name}"]'


def authority_in(package):
    """The fingerprint of the authority that a package trusts."""
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        stores = [archive.read(name) for name in archive.namelist() if name.endswith(".p12")]
    opened = [pkcs12.load_key_and_certificates(store, b"atakatak") for store in stores]
    [authority] = next(others for key, _, others in opened if key is None)
    return authority.fingerprint(hashes.SHA256()).hex().upper()


@pytest.fixture
def server(start_daemon, new_host):
    """A second Picket's listener, with the `package` that it issued and its `address`."""
    listener = '[tak_listener]\ntls = "0.0.0.0:8089"\ntcp = "0.0.0.0:8088"'
    node = start_daemon(new_host(), settings("HQ", more=listener), "server")
    picketd(node, "package", "new", "laptop", "--out", node.folder / "kit.zip")
    node.package, node.address = (node.folder / "kit.zip").read_bytes(), node.host.addresses["eth0"]
    return node


def test_a_dropped_package_connects_and_a_guest_is_bridged_once_allowed(
    open_window, laptop, server, start_daemon, new_host, programs, tmp_path
):
    mesh = f'[mesh]\npsk_file = "{Key(programs / "picketd", tmp_path / "key").file}"'
    window = open_window(laptop, settings(more=mesh))
    window.find("bar-servers-value", "None")

    def drop(name, content):
        (tmp_path / name).write_bytes(content)
        launch_with(window, programs, tmp_path / name)

    drop("damaged.zip", server.package[:-200])
    window.find("import-report", "is damaged")
    window.click("import-dismiss")
    drop("huge.pem", b"-----BEGIN CERTIFICATE-----\n" + b"A" * (32 << 20))
    window.find("server-problem", "over 32 MB")
    drop("damaged.zip", server.package[:-200])
    window.find("server-problem", "is damaged")
    drop("kit.zip", server.package)
    window.find("server-chosen", "kit.zip")
    assert window.texts("bar-servers-value") == ["None"], "a drop alone connects to nothing"
    window.click("server-submit")
    window.find(CONNECTED, "Picket HQ")
    window.find("upstream-certificate", "laptop")
    window.find("bar-servers-value", "1 of 1")
    assert window.texts("upstream-unencrypted") == []

    window.click("bar-bridge")
    window.find("bridge-audience", "every holder of the mission key")
    window.click("bridge-switch")
    window.find("bar-bridge-value", "On")
    guest = start_daemon(new_host(), settings("KESTREL", more=mesh), "guest")
    window.find("bridge-verdict", "Not bridged: it is a guest")
    window.find("bridge-up-reason", "not onboarded")
    assert not server.entity(guest.uid)
    window.click("bridge-rule-allow")
    window.find("bridge-verdict", "Bridged: you allowed it")
    server.wait_for_entity(guest.uid)
    guest.wait_for_entity(server.uid)

    window.click("bridge-down-filter")
    window.click("filter-type-a-h")
    window.type("filter-rate", "5" + ENTER)
    window.find("bridge-down-filter", "Hostile · anywhere · 5/s")
    window.click("mode-listen")
    window.find("bridge-verdict", "you are in Listen")
    window.click("bridge-mend", "Go Active")
    window.find("bar-bridge-value", "On")

    server.process.kill()
    window.click("bar-servers")
    window.find("upstream-state", "Trying again in")
    window.find("upstream-error", "refuses the connection")
    window.find("bar-bridge-value", "Waiting")
    assert window.script(BAR_FITS)
    window.click("upstream-switch")
    window.find("upstream-state", "Turned off")
    window.click("upstream-remove")
    window.click("upstream-remove-confirm")
    window.find("servers-empty")


def test_a_link_and_an_unknown_authority_ask_and_a_scanned_server_is_link_enough(
    open_window, laptop, server, programs
):
    window = open_window(laptop, settings(more=""))
    window.find("mode-warning")
    link = f"tak://com.atakmap.app/enroll?host={server.address}&username=kite&token=s3cret"
    with server.host.listen(8446) as enrolment:
        launch_with(window, programs, link)
        window.find("server-link-host", server.address)
        assert "s3cret" not in window.script("return document.body.innerHTML")
        window.keys(("down", ENTER), ("up", ENTER))
        window.wait_gone("server-dialog")
        enrolment.setblocking(False)
        with pytest.raises(BlockingIOError):
            enrolment.accept()

    window.click("empty-add-server")
    window.click("server-source-type")
    window.type("server-host", server.address + ENTER)
    window.find(step("needsLogin"))
    window.type("server-username", "kite")
    window.type("server-password", "s3cret" + ENTER)
    window.find("server-problem", "port 8446")
    window.click("server-advanced")
    window.click("server-entry-password")
    window.click("server-submit")
    window.find("server-nothing-sent", "No password has been sent")
    assert "".join(window.texts("server-fingerprint")[0].split()) == authority_in(server.package)
    window.find('[data-testid="server-dialog-close"]:focus')
    window.click("server-back")

    code = subprocess.check_output(["qrencode", "-s8", "-o-", f"Base,{server.address},8088,tcp"])
    window.script(CAMERA)
    window.click("server-source-scan")
    window.find("server-scanning", "Hold the QR code up")
    window.script("hold(arguments[0])", base64.b64encode(code).decode())
    window.find(CONNECTED, "Base")
    window.find("upstream-unencrypted")
    assert len(window.texts("upstream")) == 1
    assert window.script("return filmed.getTracks()[0].readyState") == "ended"

    window.find("mode-effect", "Sharing your position")
    window.execute("raiseEmergency", kind="nineOneOne")
    window.find('[data-testid="emergency-banner"][data-state="carried"]', "Server Base")


def test_a_phone_joins_with_a_package_from_the_window_until_it_is_revoked(
    open_window, laptop, phone, start_daemon, tmp_path
):
    window = open_window(laptop, settings(more=""))
    open_panel(window, "links")
    window.click("links-view-phones")
    window.click("listener-tls")
    window.find("listener-tls-address", f"{laptop.addresses['eth0']}:8089")
    window.find("listener-package-warning", "atakatak")
    window.type("listener-name", "Medic")
    window.click("listener-issue")
    save_as(window, package := tmp_path / "medic.zip")
    window.find("listener-saved", str(package))

    start_daemon(phone, settings("KITE", more=f'[[server]]\npackage = "{package}"'))
    window.find("listener-client", "KITE")
    window.find("bar-peers-value", "1")
    window.execute("raiseEmergency", kind="nineOneOne")
    window.find('[data-testid="emergency-banner"][data-state="carried"]', "Listener (Medic)")

    window.click("listener-revoke")
    window.click("listener-revoke-confirm")
    window.wait_gone("listener-client")
    window.wait_gone("listener-device")
    window.find("listener-last-refusal", "revoked")

    window.click("listener-tcp")
    window.find("listener-tcp-address", "127.0.0.1:8088")
    assert window.texts("listener-exposed") == []
    window.click("listener-tcp-others")
    window.find("listener-exposed")
    window.find("listener-tcp-address", f"{laptop.addresses['eth0']}:8088")
