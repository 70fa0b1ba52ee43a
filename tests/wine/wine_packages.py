"""The installer, the uninstaller, the portable zip, and as much of the app as starts here."""

import shutil

from support.daemon import settings
from support.waiting import eventually
from support.wine import WindowsNode

CLASSES = r"HKCU\Software\Classes"
UNINSTALL = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Picket"
APP = rf"{CLASSES}\AppUserModelId\app.picket.desktop"
WEBVIEW = r"HKCU\Software\Microsoft\EdgeUpdate\Clients\{F3017226-FE2A-4295-8BDF-00C3A9A7E4C5}"
WEBVIEW_INSTALLER = "MicrosoftEdgeWebView2RuntimeInstallerX64.exe"
PROGRAMS = ("picket.exe", "picketd.exe")


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.stat().st_size for path in found}


def handler_key(scheme):
    return rf"{CLASSES}\{scheme}\shell\open\command"


def handler(windows, scheme):
    return (windows.registry(handler_key(scheme)) or {}).get("(Default)")


def use(node):
    """Leaves keys and history, and the node running."""
    node.do("psk", "rotate", "--yes")
    node.start()
    node.do("say", "Meet at the north hut")


def test_it_installs_and_uninstalls_silently_and_leaves_what_is_not_its_own(
    windows, setup, portable
):
    windows.stand_in(windows.drive / "windows/system32/netsh.exe")
    windows.do(setup, "/S")
    folder, installed = windows.name_of(windows.installed), files(windows.installed)
    assert installed.pop("uninstall.exe") and installed.pop("picket.ico")
    assert installed == files(portable)
    assert {*PROGRAMS, "NOTICES.txt", "page/index.html"} <= set(installed)
    [shortcut] = windows.drive.rglob("Picket.lnk")
    assert shortcut.is_relative_to(windows.roaming)
    assert rf"{folder}\picket.exe".encode() in shortcut.read_bytes()
    for scheme in "tak", "takcan-mesh-psk":
        assert "URL Protocol" in windows.registry(rf"{CLASSES}\{scheme}")
        assert handler(windows, scheme) == rf'"{folder}\picket.exe" -- "%1"'
    assert windows.registry(APP)["DisplayName"] == "Picket"
    assert windows.registry(UNINSTALL)["QuietUninstallString"] == rf'"{folder}\uninstall.exe" /S'

    def rules_changed():
        return [call.partition("advfirewall firewall ")[2] for call in windows.calls()]

    def rules(*changes):
        return [rf'{each} program="{folder}\{name}"' for name in PROGRAMS for each in changes]

    delete, add = "delete rule name=all", "add rule name=Picket dir=in action=allow profile=any"
    assert rules_changed() == rules(delete, add)

    windows.set_registry(handler_key("tak"), None, wintak := r"C:\WinTAK\WinTAK.exe %1")
    (windows.installed / "notes.txt").write_text("mine")
    # As Windows runs it. It returns at once, and a copy of it does the work.
    windows.do(windows.installed / "uninstall.exe", "/S")
    eventually(lambda: [*windows.installed.glob("*")] == [windows.installed / "notes.txt"], "files")
    assert not shortcut.exists()
    assert handler(windows, "tak") == wintak
    for key in UNINSTALL, APP, rf"{CLASSES}\takcan-mesh-psk":
        assert windows.registry(key) is None
    assert rules_changed() == rules(delete)


def test_a_running_node_stops_both_and_only_deletedata_erases_its_data(windows, setup, install):
    use(node := install(settings(more="[mesh]")))
    uid, keys = node.uid, windows.credentials()
    assert len(keys) == 2
    (old_file := windows.installed / "page" / "old.js").touch()
    before = files(windows.installed)
    assert windows.call(setup, "/S").returncode == 2
    assert windows.uninstall("/DELETEDATA") == 2
    assert files(windows.installed) == before and windows.registry(UNINSTALL)
    assert node.chat_texts() == ["Meet at the north hut"]
    node.stop()

    windows.do(setup, "/S")
    assert not old_file.exists()
    assert windows.uninstall() == 0
    assert not windows.installed.exists()
    assert windows.credentials() == keys

    windows.do(setup, "/S")
    node.start()
    assert (node.uid, node.chat_texts()) == (uid, ["Meet at the north hut"])
    assert node.status()["identity"]["callsign"] == "ALPHA-1"
    node.stop()
    assert windows.uninstall("/DELETEDATA") == 0
    assert windows.credentials() == {}
    for folder in windows.installed, windows.local / "Picket", windows.roaming / "Picket":
        assert not folder.exists(), files(folder)


def test_deletedata_keeps_picket_installed_until_it_can_erase_everything(windows, install):
    node = install()
    node.do("psk", "rotate", "--yes")
    node.settings_file.write_text("[mesh")
    assert windows.uninstall("/DELETEDATA") == 2
    assert node.program.exists() and windows.registry(UNINSTALL)
    node.settings_file.unlink()
    assert windows.uninstall("/DELETEDATA") == 0
    assert windows.credentials() == {} and not node.data.exists()


def test_webview2s_installer_beside_it_is_run_only_if_webview2_is_missing(windows, setup, tmp_path):
    beside = tmp_path / WEBVIEW_INSTALLER
    windows.stand_in(beside)
    copy = shutil.copy(setup, tmp_path)
    windows.do(copy, "/S", r"/D=C:\Field")
    assert windows.calls() == [f'"{windows.name_of(beside)}" /silent /install']
    assert (windows.drive / "Field" / "picket.exe").exists()

    windows.set_registry(WEBVIEW, "pv", "120.0.2210.91")
    windows.do(copy, "/S")
    assert not (windows.drive / "calls.txt").exists()
    assert not windows.installed.exists(), "an upgrade goes to the folder that was chosen"


def test_the_portable_zip_runs_and_finds_its_page(windows, portable):
    text = settings(more='[console]\nlisten = "127.0.0.1:8470"')
    use(node := WindowsNode(windows, text, portable / "picketd.exe"))
    assert "Meet at the north hut" in node.do("chat")
    page = windows.run("curl", "--silent", "--fail", "--noproxy", "*", "http://127.0.0.1:8470/")
    assert page.stdout == (portable / "page" / "index.html").read_bytes()
    assert windows.registry(UNINSTALL) is None


def test_the_app_gives_its_help_and_says_why_it_cannot_start(windows, portable):
    app = portable / "picket.exe"
    assert "--data-dir" in windows.do(app, "--help")
    refused = windows.call(app, "--data-folder")
    assert refused.returncode == 2 and "unexpected argument '--data-folder'" in refused.stderr

    ended = windows.call(app)
    why = "Picket needs Microsoft Edge WebView2, which this computer does not have."
    assert ended.returncode == 1 and f"\n{why}" in ended.stderr
    log = (windows.local / "Picket" / "data" / "picket.log").read_text()
    assert "on windows x86_64" in log and f"ERROR {why}" in log
