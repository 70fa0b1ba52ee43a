"""`picketd psk`: the mission key as text, as a QR code, and in a real keychain."""

import os
import pty
import stat
import subprocess

import pytest

from support.bus import start_bus
from support.daemon import settings
from support.mesh_peer import fingerprint, key_bytes
from support.waiting import eventually

MESH = settings(more="[mesh]")

# What a webcam makes of a screen or a sheet of paper, in ImageMagick's terms.
IN_A_ROOM = "-resize 360x360 -background gray60 -gravity center -extent 1280x720"
VIEWS = {
    "tilted": "-resize 600x600! -virtual-pixel white -distort Perspective "
    "0,0,70,50,600,0,540,110,0,600,30,560,600,600,570,500 -blur 0x1.5",
    "turned": f"-background white -rotate 33 {IN_A_ROOM} -blur 0x1",
    "blurred": f"{IN_A_ROOM} -blur 0x2.2",
    "dim": f"{IN_A_ROOM} +level 25%,55% -seed 1 -attenuate 0.3 +noise Gaussian -blur 0x1",
    "far": "-resize 170x170 -background gray60 -gravity center -extent 1280x720 -blur 0x0.7",
    "inverted": "-negate",
}


@pytest.fixture
def node(start_daemon, laptop):
    return start_daemon(laptop, MESH)


def output(*command, **options):
    return subprocess.run(
        command, capture_output=True, text=True, check=True, **options
    ).stdout.strip()


def test_zbar_reads_a_new_key_which_is_not_stored(node, tmp_path):
    link = node.psk("new", "--qr", tmp_path / "key.png").stdout.strip()
    assert len(key_bytes(link)) == 32 and link != node.psk("new").stdout.strip()
    assert output("zbarimg", "--raw", "--quiet", "--nodbus", tmp_path / "key.png") == link
    assert stat.S_IMODE((tmp_path / "key.png").stat().st_mode) == 0o600
    assert "has no mission key" in node.psk("show").stderr


@pytest.mark.parametrize("view", VIEWS)
def test_a_code_reads_as_a_camera_sees_it(node, tmp_path, view):
    ours, theirs, seen = (tmp_path / name for name in ("ours.png", "theirs.png", "seen.jpg"))
    link = node.psk("new", "--qr", ours).stdout.strip()
    output("qrencode", "--size=12", "--output", theirs, link)
    for picture in (theirs, ours):
        output("convert", picture, *VIEWS[view].split(), "-quality", "75", seen)
        done = node.psk("import", seen)
        assert fingerprint(key_bytes(link)) in done.stderr, (picture.name, done.stderr)


def test_what_is_no_key_is_explained_without_being_repeated(node, tmp_path):
    output("qrencode", "--output", tmp_path / "other.png", "https://example.org/")
    output("convert", "-size", "300x300", "xc:gray", tmp_path / "blank.png")
    nearly = node.psk("new").stdout.strip()[:-9]
    for given, why in (
        (tmp_path / "other.png", "something other than a mission key"),
        (tmp_path / "blank.png", "no QR code can be read"),
        (nearly, "rather than 32"),
    ):
        done = node.psk("import", given)
        assert done.returncode == 1 and why in done.stderr and nearly[18:] not in done.stderr


def test_replacing_a_key_asks_first(node):
    first, second = (node.psk("new").stdout for _ in range(2))
    assert node.psk("import", input=first).returncode == 0
    for command in (["import", second], ["rotate"], ["wipe"]):
        assert "give --yes" in node.psk(*command, stdin=subprocess.DEVNULL).stderr
    for answer, held in ((b"\n", first), (b"y\n", second)):
        keyboard, terminal = pty.openpty()
        os.write(keyboard, answer)
        assert "Go on?" in node.psk("import", second, stdin=terminal).stderr
        assert node.psk("show", "--reveal").stdout == held


def test_a_running_node_follows_an_import_a_rotation_and_a_wipe(start_daemon, laptop, phone):
    ours, theirs = start_daemon(laptop, MESH, "ours"), start_daemon(phone, MESH, "theirs")
    link = ours.psk("rotate").stdout
    theirs.psk("import", input=link)
    # Before the import, it may have had a report by the open mesh.
    theirs.wait_until(
        lambda: theirs.wait_for_entity(ours.uid)["link"].startswith("Mesh"), "a report"
    )

    # Only the log tells a link that was closed from one that timed out.
    mark = len(theirs.log)
    link = ours.psk("rotate", "--yes").stdout
    theirs.wait_for_log("link to .* ended.*closed by peer", since=mark)
    theirs.wait_until(lambda: theirs.strangers("otherKey"), "the other key to be named")
    theirs.wait_for_no_link(ours)
    theirs.psk("import", "--yes", input=link)
    theirs.wait_for_link(ours)

    mark = len(theirs.log)
    ours.psk("wipe", "--yes")
    theirs.wait_for_log("link to .* ended.*closed by peer", since=mark)
    ports = lambda: laptop.run("ss", "--no-header", "--all", "--udp").stdout  # noqa: E731
    eventually(lambda: ports() == b"", "the mesh to stop rather than become an open one")
    ours.process.terminate()
    ours.process.wait()
    ours.start()
    [problem] = ours.link("mesh")["problems"]
    assert "was wiped" in problem["message"] and ports() == b""
    assert link[18:-2] not in theirs.log


def test_without_a_keychain_secrets_are_owner_only_files_and_it_says_so(node):
    assert "owner-only file" in node.psk("rotate").stderr
    assert node.status()["key"]["place"] == "dataFolder"
    assert "no keychain could be used" in node.log, "a service's operator sees only the log"
    data = node.folder / "data"
    modes = [
        stat.S_IMODE(path.stat().st_mode)
        for path in (data, data / "device-key", data / "mission-key")
    ]
    assert modes == [0o700, 0o600, 0o600]


def test_secrets_live_in_gnome_keyring_and_never_on_our_disk(start_daemon, laptop, tmp_path):
    session = start_bus(laptop, tmp_path)
    options = ["--foreground", "--unlock", "--components=secrets"]
    keyring = laptop.spawn(
        "gnome-keyring-daemon",
        *options,
        env=session,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
    )
    keyring.stdin.write(b"password")
    keyring.stdin.close()

    def stored():
        return laptop.run(
            "secret-tool", "search", "--all", "service", "Picket", env=session, text=True
        )

    eventually(lambda: stored().returncode == 0, "the keyring")
    node = start_daemon(laptop, MESH, environment=session)
    done = node.psk("rotate")
    link, uid = done.stdout.strip(), node.uid
    assert "in the keychain" in done.stderr and link in stored().stdout
    secrets = [
        line.split(" = ")[1].encode()
        for line in stored().stdout.splitlines()
        if line.startswith("secret")
    ]
    files = [path.read_bytes() for path in node.folder.rglob("*") if path.is_file()]
    assert len(secrets) == 2 and not any(
        secret[-40:] in content for secret in secrets for content in files
    )

    node.process.terminate()
    node.process.wait()
    node.start()
    assert (node.uid, node.status()["key"]["fingerprint"]) == (uid, fingerprint(key_bytes(link)))
    node.process.terminate()
    node.process.wait()

    # Cut off from the keychain, it must not fall back to an open mesh.
    away = laptop.run(
        *node.command("run"), env={**session, "DBUS_SESSION_BUS_ADDRESS": "disabled:"}, text=True
    )
    assert away.returncode == 1 and "keychain" in away.stderr and "listening" not in away.stderr
    node.psk("wipe", "--yes")
    assert link not in stored().stdout and "device-key" in stored().stdout + stored().stderr
