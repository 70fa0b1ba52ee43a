"""`picketd doctor`, on laptops that are well and that are not."""

import re
import socket
import subprocess

import pytest

from support.network import SA_GROUP, Host

LINKS = '[lan]\n[mesh]\nlisten = "0.0.0.0:4700"\n[gateway]\n[tak_listener]\ntcp = "0.0.0.0:8088"\n'


@pytest.fixture
def doctor(programs, tmp_path):
    """Gives the exit code, and for each topic its verdicts, details and remedies."""

    def doctor(host, text=LINKS, folder=tmp_path):
        (folder / "picket.toml").write_text(text)
        paths = (f"--config={folder}/picket.toml", f"--data-dir={folder}/data")
        done = host.run(programs / "picketd", *paths, "--no-keychain", "doctor", text=True)
        topics = {}
        for verdict, topic, rest in re.findall(r"(?m)^(\w+) +(\w+) +(.*(?:\n .*)?)", done.stdout):
            topics[topic] = topics.get(topic, "") + f"{verdict}: {' '.join(rest.split())}\n"
        return done.returncode, topics

    return doctor


def test_a_sound_laptop_passes_and_nothing_is_sent_or_stored(doctor, laptop, phone, tmp_path):
    wire = phone.socket(socket.SOCK_RAW, socket.AF_PACKET, socket.htons(0x0800))
    code, topics = doctor(laptop)
    assert code == 0
    assert {topic: said.split(":")[0] for topic, said in topics.items()} == {
        **dict.fromkeys("Settings Storage Interfaces Multicast Ports Clock".split(), "good"),
        **{"Bluetooth": "warning", "Keychain": "off", "Certificates": "off"},
    }
    assert f"eth0 ({laptop.addresses['eth0']})" in topics["Interfaces"]
    assert "install BlueZ" in topics["Bluetooth"]
    assert not (tmp_path / "data").exists()

    laptop.multicast("the end")
    datagrams = (packet for packet in iter(lambda: wire.recv(2000), None) if packet[23] == 17)
    assert next(datagrams).endswith(b"the end")


def test_each_fault_of_the_network_is_named_with_its_remedy(doctor, make, laptop):
    assert "warning: This computer is on no network. Join" in doctor(make(Host))[1]["Interfaces"]

    firewall = "table ip f { chain in { type filter hook input priority 0; policy drop; }; }"
    laptop.run("nft", firewall, check=True)
    with laptop.listen(8480), laptop.socket() as mesh, laptop.socket() as lan:
        mesh.bind(("", 4700))
        lan.bind(("", SA_GROUP[1]))
        code, topics = doctor(laptop)
    assert code == 1
    assert re.match("warning: Multicast does not work on eth0 .*firewall", topics["Multicast"])
    for named in ["4700.*Change listen under", "8480.*Change http under", "6969 to itself. Close"]:
        assert re.search(f"bad: .*{named}", topics["Ports"])
    assert "8088" not in topics["Ports"]


def test_a_running_node_is_not_taken_for_a_thief_of_its_own_ports(doctor, laptop, start_daemon):
    code, topics = doctor(laptop, folder=start_daemon(laptop, LINKS).folder)
    assert code == 0 and topics["Ports"].startswith("off: A running Picket")


def test_a_mistake_and_certificates_that_end_soon_or_are_missing(doctor, laptop, tmp_path):
    code, topics = doctor(laptop, "[mesh]\nmax_hop = 3")
    assert code == 1 and re.search(r"bad: .*picket.toml:2.*max_hops", topics["Settings"])

    def certificates(days):
        make = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=gateway.test"
        files = f"-keyout key.pem -out cert.pem -days {days}"
        subprocess.run(["openssl", *make.split(), *files.split()], cwd=tmp_path, check=True)
        missing = '[[server]]\nname = "Base"\npackage = "gone.zip"\n'
        gateway = '[gateway]\ncert_file = "cert.pem"\nkey_file = "key.pem"\n'
        return doctor(laptop, missing + gateway)[1]["Certificates"]

    assert "good: This gateway: valid until" in certificates(90)
    assert "warning: This gateway: a certificate ends on" in certificates(10)
    assert re.search("bad: Base: .*gone.zip", certificates(10))
