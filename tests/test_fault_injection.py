"""What goes wrong on the laptop itself: its disk, its files, its ports, its clock and its keychain.

Each must be named, and the map, chat and alerts must go on where they can. The node's own tests
have a file that is no database at all, and mistakes in the settings; `test_gateway.py` has the
gateway's ports.
"""

import glob
import os
import re
import time

import pytest

from support import events, stored
from support.bus import start_bus
from support.daemon import settings
from support.disk import MountingHost
from support.gateway_node import PORT, UNLIMITED, GatewayNode, uids
from support.keychain import Keychain
from support.looking import open_panel, row
from support.mesh_peer import b64
from support.network import CHAT_GROUP, SA_GROUP
from support.operators import enter_room, hold_with_mouse
from support.waiting import eventually
from support.wire import hear

MESH_PORT = 4700
HOUR = 3600


class SocketlessNode(GatewayNode):
    """With a read-only data folder it has nowhere to put its socket, so only its log can tell."""

    def _read_uid(self):
        return self.logged_uid()

    def wait_for_alert(self, callsign):
        self.wait_until(lambda: callsign in self.alarms(), f"{callsign}'s alarm")

    def wait_for_notice(self, pattern):
        self.wait_for_log(f"WARN .*{pattern}")


@pytest.fixture
def laptop(make, lan):
    host = make(MountingHost)
    lan.plug(host)
    return host


@pytest.fixture
def start_pair(start_gateway, laptop, phone, tmp_path):
    """The node that has the fault, and a teammate on its mesh. Gateways show what each has."""
    (tmp_path / "mission.psk").write_text(f"takcan-mesh-psk://{b64(os.urandom(32))}\n")
    mesh = f'{UNLIMITED}[mesh]\npsk_file = "../mission.psk"\nmdns = false\n'

    def start_pair(**options):
        there = f'{mesh}listen = "0.0.0.0:{MESH_PORT}"\n'
        mate = start_gateway(phone, there, "mate", mode="active")
        here = f'{mesh}peers = ["{phone.addresses["eth0"]}:{MESH_PORT}"]\n'
        return start_gateway(laptop, here, "node", mode="active", **options), mate

    return start_pair


def carries_on(node, mate, word):
    """A position, a message and an alert go each way. The mate's text is `word`, with `-in`."""

    def cross(sender, receiver, name):
        sent = [
            events.device(name, 46.5, 8),
            events.all_chat(name, name, name),
            events.alert(name, 46.5, 8),
        ]
        wanted = {sender.inject(event)["uid"] for event in sent}
        eventually(lambda: wanted <= set(uids(receiver.history())), f"all from {name}")
        receiver.wait_for_alert(name)

    cross(mate, node, f"{word}-in")
    cross(node, mate, f"{word}-out")


def stop(node):
    node.process.terminate()
    assert node.process.wait() == 0, node.log


def refusal(node):
    """Why it does not start."""
    done = node.host.run(*node.command("run"), env=node.environment, text=True, timeout=45)
    assert done.returncode == 1 and done.stdout == "", done
    return done.stderr.splitlines()[-1]


def test_a_full_disk_stops_nothing_and_what_waited_is_stored_when_there_is_room(
    start_pair, laptop, tmp_path
):
    data = tmp_path / "node/data"
    laptop.add_small_disk(data)
    node, mate = start_pair()
    carries_on(node, mate, "before")

    def recovers(filler, word):
        carries_on(node, mate, word)
        node.wait_for_notice("not being stored.*full")
        assert f"{word}-in" not in stored.chat(laptop.view(data))
        filler.unlink()
        eventually(lambda: f"{word}-out" in stored.chat(laptop.view(data)), "it to be stored")
        node.wait_until(lambda: "not being stored" not in str(node.notices()), "the notice to go")

    recovers(laptop.fill(data), "running")
    stop(node)
    filler = laptop.fill(data)
    node.start()
    recovers(filler, "starting")

    said = [f"{word}-{way}" for word in ("before", "running", "starting") for way in ("in", "out")]
    assert stored.chat(laptop.view(data)) == said
    assert stored.alerts(laptop.view(data)) == {f"{name}-uid-9-1-1": "sounding" for name in said}


def test_a_first_start_on_a_full_disk_leaves_nothing_that_spoils_the_next(
    start_daemon, laptop, tmp_path
):
    node, data = start_daemon(laptop, settings()), tmp_path / "node/data"
    stop(node)
    laptop.add_small_disk(data)
    filler = laptop.fill(data)
    assert re.search(f"{data}.*(No space left|disk is full)", refusal(node))
    filler.unlink()
    node.start()
    assert node.notices() == [] and "WARN" not in node.log


@pytest.mark.parametrize("part", ["data/picket.db", "data"])
def test_what_is_read_only_is_named_and_stops_nothing(start_pair, laptop, part):
    node, mate = start_pair()
    carries_on(node, mate, "before")
    stop(node)
    uid, database = node.uid, node.folder / "data/picket.db"
    held = database.read_bytes()

    laptop.make_read_only(node.folder / part)
    node.__class__ = SocketlessNode if part == "data" else GatewayNode
    node.start()
    carries_on(node, mate, "after")
    node.wait_for_notice("not being stored.*(?i:read-?only)")
    assert "before-in-uid-9-1-1" in uids(node.events()), "a stored alert still stands"
    assert (node.uid, database.read_bytes()) == (uid, held)


def test_a_database_that_opens_but_is_damaged_inside_is_set_aside(start_pair):
    node, mate = start_pair()
    carries_on(node, mate, "before")
    stop(node)
    data = node.folder / "data"
    [(page, size)] = stored.rows(
        data, "SELECT rootpage, page_size FROM sqlite_master, pragma_page_size WHERE name = 'room'"
    )
    damaged = bytearray((data / "picket.db").read_bytes())
    damaged[(page - 1) * size : page * size] = b"\xa5" * size
    (data / "picket.db").write_bytes(damaged)

    node.start()
    carries_on(node, mate, "after")
    node.wait_for_notice("database was damaged.*damaged-1.db")
    eventually(lambda: "after-out" in stored.chat(data), "chat to be stored in a new database")
    kept = (data / "damaged-1.db").read_bytes()
    assert b"before-out" in kept and b"\xa5" * size in kept


def test_damaged_settings_are_named_and_left_as_they_are(start_pair):
    node, mate = start_pair()
    file = node.folder / "picket.toml"
    # What a power cut can leave.
    damaged = file.read_bytes()[:40].ljust(4096, b"\0")
    file.write_bytes(damaged)
    node.wait_for_notice(f"{file}.*damaged")
    carries_on(node, mate, "running")
    assert node.call("server", "add", "127.0.0.1:8087:tcp").returncode == 1
    stop(node)
    assert re.search(f"{file}.*damaged", refusal(node))
    assert file.read_bytes() == damaged


def test_a_port_in_use_is_named_with_its_setting(start_daemon, laptop, phone):
    links = f'[mesh]\nlisten = "0.0.0.0:{MESH_PORT}"\n[tak_listener]\ntcp = "127.0.0.1:8088"\n[lan]'
    node = start_daemon(laptop, settings(more=links))
    stop(node)
    with laptop.socket() as other:
        other.bind(("", MESH_PORT))
        assert re.search(rf":{MESH_PORT}: .*in use.*listen under \[mesh\]", refusal(node))
    with laptop.listen(8088):
        assert re.search(r":8088: .*in use.*tcp under \[tak_listener\]", refusal(node))

    # The LAN's ports are not the operator's to choose, so it waits for one and moves off the other.
    member = phone.join_group(SA_GROUP)
    with laptop.listen(4242):
        with laptop.socket() as other:
            other.bind(("", SA_GROUP[1]))
            node.start()
            why = f"another program keeps UDP port {SA_GROUP[1]}"
            node.wait_until(lambda: why in str(node.status()["lan"]["interfaces"]), why)
        report = hear(member)
        assert report.address[1] != 4242
        phone.send_direct(report.address, events.direct_chat("KESTREL", report, "hi", "hi"))
        eventually(lambda: node.chat_texts() == ["hi"], "the message")


@pytest.mark.parametrize("jump", [+9 * HOUR, -9 * HOUR])
def test_a_clock_jump_is_named_and_nobody_is_lost_or_heard_twice(
    start_pair, laptop, tmp_path, jump
):
    library = glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")
    if not library:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("NOT TESTED: no libfaketime")
    # A program that is killed leaves libfaketime's semaphore there.
    laptop.add_small_disk("/dev/shm")
    (offset := tmp_path / "offset").write_text("+0")
    faked = {
        "LD_PRELOAD": library[0],
        "FAKETIME_TIMESTAMP_FILE": str(offset),
        "FAKETIME_NO_CACHE": "1",
        "FAKETIME_DONT_FAKE_MONOTONIC": "1",
        "NO_FAKE_STAT": "1",
    }
    node, mate = start_pair(variables=faked)
    carries_on(node, mate, "before")

    (tmp_path / "next").write_text(f"{jump:+}")
    (tmp_path / "next").replace(offset)
    node.wait_for_notice(f"clock.*{'ahead' if jump > 0 else 'back'}")
    carries_on(node, mate, "after")

    def shows(one, other, error):
        """Whether `one` has a live report that `other` dated by its clock as it now is."""
        dates = [event["timeUtcMs"] / 1000 for event in one.events() if event["uid"] == other.uid]
        return any(abs(date - time.time() - error) < HOUR for date in dates)

    eventually(lambda: shows(mate, node, jump), "the mate to follow the node")

    # A new link brings an offer of all that the mesh holds.
    mate.restart()
    carries_on(node, mate, "relinked")
    eventually(lambda: shows(node, mate, 0), "the node to show the mate")
    said = [f"{word}-{way}" for word in ("before", "after", "relinked") for way in ("in", "out")]
    assert node.chat_texts() == node.alarms() == said


def test_a_locked_keychain_is_named_and_costs_no_key(start_daemon, laptop, phone, tmp_path):
    session = start_bus(laptop, tmp_path)
    keychain = Keychain(laptop, session)
    node = start_daemon(laptop, settings(more="[mesh]"), environment=session)
    link, uid = node.do("psk", "rotate"), node.uid
    node.wait_for_status(r"\d", "key", "fingerprint")

    # Locking the screen must not take a running node off the mesh.
    keychain.lock()
    mate = start_daemon(phone, settings("BRAVO-2", more="[mesh]"), "mate")
    mate.do("psk", "import", typed=link)
    mate.wait_for_entity(uid)
    stop(node)
    assert re.search("keychain is locked; unlock it", refusal(node))
    assert re.search("keychain is locked; unlock it", node.call("psk", "show").stderr)

    keychain.unlock()
    node.start()
    assert (node.uid, node.do("psk", "show", "--reveal")) == (uid, link)
    assert not list((node.folder / "data").glob("*-key"))


def test_the_window_names_three_faults_at_once_works_through_them_and_recovers(
    open_window, start_daemon, laptop, phone, tmp_path
):
    session = start_bus(laptop, tmp_path)
    keychain = Keychain(laptop, session)
    # An earlier run has left an identity, a key and a database.
    laptop.add_small_disk(data := tmp_path / "node/data")
    earlier = start_daemon(laptop, settings(more="[mesh]\n[lan]\n[gateway]"), environment=session)
    earlier.do("psk", "rotate")
    stop(earlier)
    keychain.lock()
    filler, other = laptop.fill(data), laptop.listen(PORT)

    bus = {"DBUS_SESSION_BUS_ADDRESS": session["DBUS_SESSION_BUS_ADDRESS"]}
    window = open_window(laptop, None, bus, [str(flag) for flag in earlier.command()[1:]])
    window.map_fact("ready")
    member = phone.join_group(SA_GROUP)
    phone.multicast(events.device("KESTREL", 46.56, 7.99), events.alert("KESTREL", 46.56, 7.99))
    phone.multicast(events.all_chat("KESTREL", "one", "Rope is fixed"), group=CHAT_GROUP)
    window.find("notice", "disk is full")
    window.find("notice", "The gateway cannot listen")
    enter_room(window, "All chat")
    window.find("message-text", "Rope is fixed")
    window.find("alert-callsign", "KESTREL")
    open_panel(window, "contacts")
    window.find(row("KESTREL-uid"))
    window.click("emergency-button")
    hold_with_mouse(window, "emergency-raise")
    hear(member, "b-a-o-tbl", lambda alert: alert.uid == f"{earlier.uid}-9-1-1")

    open_panel(window, "gateway")
    window.find("gateway-problem", "in use")
    other.close()
    window.find("gateway-urls", f":{PORT}")

    open_panel(window, "mesh")
    window.find("key-problem", "keychain is locked")
    keychain.unlock()
    window.click("key-retry")
    window.find("key-fingerprint")

    filler.unlink()
    window.wait_gone("notice", "not being stored")
    assert stored.chat(laptop.view(data)) == ["Rope is fixed"]
    enter_room(window, "All chat")
    window.find("message-text", "Rope is fixed")
