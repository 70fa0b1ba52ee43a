"""The LAN link of a real `picketd`, among pretend laptops and phones."""

import signal
import socket
import time

import pytest
import takproto

from support import events, pytak_peer
from support.daemon import HOME, settings
from support.network import CHAT_GROUP, SA_GROUP, Host, Switch
from support.wire import Capture, hear


def endpoints(node):
    """Where others reach it directly, by each interface that is in use."""
    interfaces = node.status()["lan"]["interfaces"]
    return {each["name"]: each["endpoint"] for each in interfaces if each["endpoint"]}


def test_it_reports_itself_in_protobuf_until_a_device_reads_only_xml(start_daemon, laptop, phone):
    member = phone.join_group(SA_GROUP)
    node = start_daemon(laptop, settings())
    first = hear(member)
    assert (first.is_protobuf, first.uid, first.callsign, first.position) == (
        True,
        node.uid,
        "ALPHA-1",
        HOME,
    )
    assert (first.control.minProtoVersion, first.control.maxProtoVersion) == (1, 1)
    assert first.endpoint == f"{laptop.addresses['eth0']}:4242:tcp"

    phone.multicast(events.device("OLD", 46.5, 7.9))
    assert hear(member, "").control.contactUid == node.uid, "a change of version is announced"
    second = hear(member, where=lambda message: message.uid == node.uid)
    assert second.data.startswith(b'<?xml version="1.0" encoding="UTF-8"?>\n<event ')
    assert (second.endpoint, second.position) == (first.endpoint, HOME)

    phone.multicast(
        b"\xbf\x01\xbf\x0a\x09\x1a\x07OLD-uid", takproto.xml2proto(events.device("NEW", 1, 1))
    )
    assert hear(member, where=lambda message: message.uid == node.uid).is_protobuf


def test_it_hears_both_groups_unicast_and_direct_tcp(start_daemon, laptop, phone):
    node = start_daemon(laptop, settings(mode="listen"))
    address = laptop.addresses["eth0"]
    marker = lambda name: events.marker(name, "a-u-G", 1, 1)  # noqa: E731
    phone.multicast(marker("sa"))
    phone.multicast(marker("chat"), group=CHAT_GROUP)
    phone.multicast(marker("unicast"), group=(address, 6969))
    phone.send_direct((address, 4242), takproto.xml2proto(marker("frame")))
    phone.send_direct((address, 4242), marker("utf16").encode("utf-16"))
    pytak_peer.send(
        phone, [marker("one"), marker("two")], protobuf=False, url=f"tcp://{address}:4242"
    )
    for name in ("sa", "chat", "unicast", "frame", "utf16", "one", "two"):
        assert node.wait_for_entity(f"{name}-uid")["link"] == "LAN (eth0)"


def test_each_interface_has_its_own_endpoint_as_interfaces_come_and_go(
    start_daemon, make, lan, phone
):
    laptop, radio, other_lan = make(Host), make(Host), make(Switch, "198.51.100")
    other_lan.plug(radio)
    members = {"eth0": phone.join_group(SA_GROUP), "wlan0": radio.join_group(SA_GROUP)}
    node = start_daemon(laptop, settings())

    for switch, name in ((lan, "eth0"), (other_lan, "wlan0")):
        address = switch.plug(laptop, name)
        assert hear(members[name]).endpoint == f"{address}:4242:tcp"

    laptop.ip("link delete wlan0")
    node.wait_until(lambda: "wlan0" not in endpoints(node), "wlan0 to be given up")
    address = other_lan.plug(laptop, "wlan0")
    hear(members["wlan0"], where=lambda message: message.endpoint == f"{address}:4242:tcp")
    radio.multicast(events.device("BACK", 1, 1))
    assert node.wait_for_entity("BACK-uid")["link"] == "LAN (wlan0)"


def test_an_interface_that_was_not_chosen_is_left_alone(start_daemon, make, lan, laptop, phone):
    radio, other_lan = make(Host), make(Switch, "198.51.100")
    other_lan.plug(radio)
    other_lan.plug(laptop, "wlan0")
    capture, member = Capture(lan, laptop), radio.join_group(SA_GROUP)
    # Another program has joined on eth0, so the kernel does take the group from there.
    neighbour = laptop.join_group(SA_GROUP)
    node = start_daemon(laptop, settings(more='[lan]\ninterfaces = ["wlan0"]'))
    hear(member)
    phone.multicast(events.device("UNCHOSEN", 1, 1))
    hear(neighbour, where=lambda message: message.callsign == "UNCHOSEN")
    radio.multicast(events.device("CHOSEN", 1, 1))
    node.wait_for_entity("CHOSEN-uid")
    assert not node.knows_of("UNCHOSEN-uid") and capture.payloads() == []


def test_a_fresh_install_opens_no_port(start_daemon, laptop):
    start_daemon(laptop, "")
    assert laptop.run("ss", "--no-header", "--all", "--tcp", "--udp").stdout == b""


def test_listen_sends_nothing_at_all(start_daemon, lan, laptop, phone):
    capture = Capture(lan, laptop)
    node = start_daemon(laptop, settings(mode="listen"))
    phone.multicast(events.device("OLD", 1, 1))
    node.wait_for_entity("OLD-uid")
    time.sleep(3)
    assert capture.payloads() == []

    member = phone.join_group(SA_GROUP)
    start_daemon(laptop, settings(), "active")
    hear(member)
    assert capture.payloads(), "the capture does see what is sent"


def test_bad_input_is_named_and_stops_nothing(start_daemon, laptop, phone):
    node = start_daemon(laptop, settings())
    direct = (laptop.addresses["eth0"], 4242)
    good = events.marker("good", "a-u-G", 1, 1)

    def wait_for_refusal(cause):
        node.wait_for_status(f"from {phone.addresses['eth0']}: .*{cause}", "lan", "lastRefusal")

    for datagram, cause in (
        (b"\xbf\x07\xbf", "version 7 is not supported"),
        ("<!DOCTYPE a>" + good, "DTD"),
        (good.replace('lat="1"', 'lat="1&#10;WARN forged"'), "is not a number"),
    ):
        phone.multicast(datagram)
        wait_for_refusal(cause)
    phone.send_direct(direct, "POST / HTTP/1.1\r\n\r\n" + events.marker("web-page", "a-u-G", 1, 1))
    with phone.socket(socket.SOCK_STREAM) as stream:
        stream.connect(direct)
        stream.sendall(good.replace("<detail>", "<detail>" + "x" * 2_200_000).encode())
        wait_for_refusal("over the limit of 2 MB")
        stream.sendall((good[:90] + good).encode())
    node.wait_for_entity("good-uid")
    assert node.entity_uids() == {"good-uid"}
    assert "WARN forged" in node.log and "\nWARN forged" not in node.log


def test_idle_connections_lock_nobody_out(start_daemon, laptop, phone):
    node = start_daemon(laptop, settings())
    direct = (laptop.addresses["eth0"], 4242)
    idle = [phone.socket(socket.SOCK_STREAM) for _ in range(40)]
    for connection in idle:
        connection.connect(direct)
    for index in range(100):
        phone.send_direct(direct, events.marker(f"m{index}", "a-u-G", 1, 1))
    for index in range(100):
        node.wait_for_entity(f"m{index}-uid")
    assert idle[0].recv(1) == b""


def test_two_nodes_on_one_computer_see_each_other(start_daemon, make):
    laptop = make(Host)
    one, two = (start_daemon(laptop, settings(name), name) for name in ("ONE", "TWO"))
    one.wait_for_entity(two.uid)
    two.wait_for_entity(one.uid)
    assert endpoints(one) == {"lo": "127.0.0.1:4242:tcp"}
    assert endpoints(two)["lo"] != "127.0.0.1:4242:tcp"


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_it_cleanly(start_daemon, laptop, stop):
    node = start_daemon(laptop, settings())
    node.process.send_signal(stop)
    assert node.process.wait(10) == 0


def test_bad_settings_stop_it_with_the_file_line_and_fix(programs, laptop, tmp_path):
    (config := tmp_path / "picket.toml").write_text("[lan]\nenabeld = true\n")
    done = laptop.run(
        programs / "picketd", "run", "--config", config, "--data-dir", tmp_path, text=True
    )
    assert (done.returncode, done.stdout) == (1, "")
    errors = [line for line in done.stderr.splitlines() if " INFO " not in line]
    assert errors == [f'picketd: {config}:2: unknown key "enabeld"; did you mean "enabled"?']
