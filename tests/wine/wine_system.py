"""Where Windows differs: open files, keys, sockets, ports, the firewall and the console."""

import contextlib
import http.client
import os
import pty
import re
import socket
import stat
import subprocess
import time
import tty

import pytest

from support import events
from support.daemon import HOME, settings
from support.dual_stack import DUAL_STACK, check_ipv4_is_taken
from support.files import refusal
from support.gateway_node import LOCAL, PORT
from support.network import SA_GROUP
from support.waiting import TIMEOUT, eventually
from support.wine import ROAMING, SHARE_READ, SHARE_WRITE, THIS_COMPUTER
from test_gps import HERE, Receiver, fix

FIREWALL = r"HKLM\SYSTEM\CurrentControlSet\Services\SharedAccess\Parameters\FirewallPolicy"
BUSY = "another program has it open"


def is_accepted(node, token):
    with contextlib.closing(http.client.HTTPConnection(LOCAL)) as client:
        client.sock = node.host.socket(socket.SOCK_STREAM)
        client.sock.connect(("127.0.0.1", PORT))
        client.request("GET", "/v1/tak/events", headers={"Authorization": f"Bearer {token}"})
        return {200: True, 401: False}[client.getresponse().status]


def do_while_held_for_a_moment(node, path, *words):
    """The file is let go once its replacement is ready and has had to wait."""
    with node.host.holding(path, SHARE_READ):
        command = node.host.spawn(
            *node.command(*words), env=node.environment, stdout=subprocess.DEVNULL
        )
        eventually(lambda: [*path.parent.glob(".tmp*")], f"a draft of {path.name}")
        time.sleep(0.3)
        assert command.poll() is None
    assert command.wait(TIMEOUT) == 0


def test_a_token_is_revoked_while_another_program_has_the_file_open(windows, unpack):
    node = unpack(settings(more=f'[gateway]\nhttp = "{LOCAL}"\nrequests_per_minute = 100000'))
    brief, shared, locked = (node.do("token", "new", name).strip() for name in "abc")
    node.start()
    assert all(is_accepted(node, token) for token in (brief, shared, locked))
    file = node.data / "tokens.json"

    do_while_held_for_a_moment(node, file, "token", "revoke", "a")
    eventually(lambda: not is_accepted(node, brief), "the first token to be refused")
    with windows.holding(file, SHARE_READ | SHARE_WRITE):
        node.do("token", "revoke", "b")
        eventually(lambda: not is_accepted(node, shared), "the second token to be refused")
    with windows.holding(file, SHARE_READ):
        error = refusal(node, "token", "revoke", "c")
    assert re.search(f"the token is still valid: .*tokens.json.*{BUSY}", error)
    assert is_accepted(node, locked)
    assert [*node.data.glob(".tmp*")] == []


def test_settings_are_saved_while_another_program_has_the_file_open(windows, unpack):
    node = unpack("# Kept.\n" + settings(more=""))
    node.start()
    file = node.settings_file

    do_while_held_for_a_moment(node, file, "mode", "listen")
    assert 'mode = "listen"' in file.read_text()
    with windows.holding(file, SHARE_READ | SHARE_WRITE):
        node.do("mode", "active")
    saved = file.read_text()
    assert saved.startswith('# Kept.\nmode = "active"')
    with windows.holding(file, SHARE_READ):
        error = refusal(node, "server", "add", "127.0.0.1:8087:tcp")
    assert re.search(f"picket.toml.*{BUSY}", error)
    assert file.read_text() == saved
    assert [*file.parent.iterdir()] == [file]


def test_keys_stay_on_this_computer_and_those_that_roamed_are_moved(windows, unpack):
    node = unpack(settings(more="[mesh]"))
    node.do("psk", "rotate", "--yes")
    node.start()
    uid, key, stored = node.uid, node.status()["key"], windows.credentials()
    assert key["place"] == "keychain"
    assert [*stored.values()] == [THIS_COMPUTER] * 2
    node.stop()

    windows.credentials(ROAMING)
    assert windows.credentials() == dict.fromkeys(stored, ROAMING)
    node.start()
    eventually(lambda: windows.credentials() == stored, "the keys to stop roaming")
    node.stop()
    node.start()
    assert (node.uid, node.status()["key"]) == (uid, key)


def test_secret_files_and_the_data_folder_are_their_owners_alone(windows, unpack):
    """Wine turns an access list into Linux's permissions. It gives the group the user's."""
    node, picture = unpack(), windows.drive / "key.png"
    windows.do("cmd", "/c", r"mkdir C:\plain && echo > C:\key.png")
    assert all(path.stat().st_mode & stat.S_IROTH for path in (picture, windows.drive / "plain"))
    picture.unlink()
    node.do("--no-keychain", "psk", "rotate", "--yes", "--qr", windows.name_of(picture))
    assert windows.credentials() == {}
    private = [node.data, node.data / "device-key", node.data / "mission-key", picture]
    assert [path.name for path in private if path.stat().st_mode & stat.S_IRWXO] == []


def test_a_port_on_every_ipv6_address_takes_ipv4(unpack, laptop, start_daemon):
    node = unpack(settings(more=DUAL_STACK))
    node.start()
    check_ipv4_is_taken(node, laptop, start_daemon)


def test_the_lan_link_hears_and_is_heard(unpack, phone):
    node = unpack(settings())
    with phone.join_group(SA_GROUP) as member:
        node.start()
        assert node.uid.encode() in member.recv(2000)
    phone.multicast(events.device("OSPREY", *HOME))
    assert node.wait_for_entity("OSPREY-uid")


def test_missing_bluetooth_is_explained_in_words(unpack):
    node = unpack(settings(more="[mesh]"))
    node.do("psk", "rotate", "--yes")
    node.start()
    remedy = "Bluetooth Support Service under Services"
    node.wait_until(lambda: remedy in node.do("status", "--json"), "the Bluetooth problem")
    for text in node.do("status", "--json"), node.call("doctor").stdout, node.log:
        assert remedy in text
        assert not re.search("HRESULT|0x8", text)


def test_a_receiver_on_a_com_port_gives_the_position(make, windows, unpack):
    ours, theirs = pty.openpty()
    with open(ours, "wb", buffering=0) as receiver, open(theirs, "rb") as port:
        tty.setraw(port)
        os.set_blocking(ours, False)
        (windows.prefix / "dosdevices" / "com12").symlink_to(os.ttyname(theirs))
        with contextlib.closing(Receiver(receiver.write)) as gps:
            gps.saying = [fix(HERE)]
            node = unpack(settings(position=None, more='[gps]\nserial = "COM12"\nbaud = 9600'))
            node.start()
            position = node.wait_until(lambda: node.status()["position"], "a fix")
    assert (position["lat"], position["lon"]) == pytest.approx(HERE)


def test_the_doctor_reads_the_firewalls_rules(windows, unpack):
    node = unpack()

    def finding():
        [found] = re.findall(
            r"(?m)^(\w+) +Ports +Windows Firewall (.*)", node.call("doctor").stdout
        )
        return ": ".join(found)

    def add_rule(action, program):
        rule = f"v2.30|Action={action}|Active=TRUE|Dir=In|App={windows.name_of(program)}|Name=P|"
        windows.set_registry(rf"{FIREWALL}\FirewallRules", f"{action} {program.name}", rule)

    windows.set_registry(rf"{FIREWALL}\PublicProfile", "EnableFirewall", 1)
    add_rule("Allow", node.program.with_name("picket.exe"))
    assert finding().startswith("warning: has no rule for picketd.exe on public networks")
    add_rule("Allow", node.program)
    assert finding() == "good: lets others reach picketd.exe."
    add_rule("Block", node.program)
    assert finding().startswith("warning: blocks picketd.exe on public networks")
    windows.set_registry(rf"{FIREWALL}\PublicProfile", "EnableFirewall", 0)
    assert finding() == "good: is off on public networks."


def test_ctrl_break_a_closed_console_and_shutdown_each_stop_it_cleanly(unpack):
    node = unpack(settings(more=""))
    for name, event in {"Ctrl-Break": 1, "close": 2, "shutdown": 6}.items():
        node.start()
        assert node.signal(event) == 0, name
        assert "INFO stopping" in node.log, name
        assert not (node.data / "picket.address").exists(), name
