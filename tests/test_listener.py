"""The TAK listener, with pytak where a phone would be."""

import socket
import ssl
import subprocess
import tempfile
import zipfile

import pytak
import pytest

from support import events, pki
from support.daemon import HOME, settings
from support.mock_server import StreamServer, control, stream_frame, take_message
from support.pytak_client import PytakClient, tls_options
from support.waiting import TIMEOUT, eventually
from support.wire import Message

LISTENER = '[tak_listener]\ntcp = "0.0.0.0:8088"\ntls = "0.0.0.0:8089"\n'


@pytest.fixture
def node(start_daemon, laptop):
    return start_daemon(laptop, settings(more=LISTENER + "[bridge]"))


@pytest.fixture
def issue(node, tmp_path, monkeypatch):
    """Issues a package, and gives the settings that pytak reads from it."""
    # pytak leaves what it unpacks behind.
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))

    def issue(name):
        node.do("package", "new", name, "--out", tmp_path / f"{name}.zip")
        return pytak.read_pref_package(tmp_path / f"{name}.zip")

    return issue


@pytest.fixture
def join(make, node, phone):
    def join(callsign, options, host=phone):
        def attempt():
            # The node takes a moment to learn of a new package.
            try:
                client = make(PytakClient, host, callsign, options)
            except OSError:
                return None
            eventually(lambda: client.is_closed or client.heard(), "the listener's first word")
            return client if client.heard() else None

        client = eventually(attempt, f"{callsign} to be let in").report()
        node.wait_for_entity(client.uid)
        return client

    return join


def is_turned_away(make, host, options):
    client = make(PytakClient, host, "UNWANTED", options)
    eventually(lambda: client.is_closed or client.heard(), "the listener's answer")
    return not client.heard()


def test_pytak_joins_by_a_package_and_gets_the_picture_and_only_its_own_messages(
    node, issue, join, laptop
):
    options = issue("heron")
    assert options["COT_URL"] == f"ssl://{laptop.addresses['eth0']}:8089"
    heron = join("HERON", options)
    operator = heron.hear(node.uid)
    assert (operator.position, operator.endpoint) == (HOME, "*:-1:stcp")
    for uid in (heron.mark("gone"), heron.mark("earlier")):
        node.wait_for_entity(uid)
    heron.raise_alert()
    node.wait_for_alert("HERON")
    heron.send(events.delete("gone-uid"))
    heron.report(endpoint="192.0.2.77:4242:tcp", lat=47)
    heron.chat_to_all("before")
    node.wait_for_chat("before")

    otter, lynx = (join(name, issue(name)) for name in ("OTTER", "LYNX"))
    for uid in (node.uid, "earlier-uid", "HERON-uid-9-1-1"):
        otter.hear(uid)
    report = otter.hear(heron.uid)
    assert (report.position[0], report.endpoint) == (47, "*:-1:stcp")

    otter.hear(heron.chat(otter, "for-otter"))
    private = '<marti><dest callsign="OTTER"/></marti>'
    heron.send(events.marker("marker-for-otter", "a-h-G", 1, 1, private))
    otter.hear("marker-for-otter-uid")
    heron.chat(operator, "for-the-operator")
    heron.hear("for-the-operator", "b-t-f-d")
    last = heron.mark("last")
    for client in (otter, lynx, late := join("LATE", issue("late"))):
        client.hear(last)
        assert not client.has_heard_of("for-the-operator") and not client.heard("gone-uid")
    assert not lynx.has_heard_of("for-otter") and not late.has_heard_of("for-otter")
    assert not heron.heard(last), "nothing goes back to its sender"


def test_openssl_reads_a_package_and_another_picket_joins_by_it(
    node, issue, start_daemon, phone, tmp_path
):
    issue("heron")
    package = tmp_path / "heron.zip"
    assert package.stat().st_mode & 0o777 == 0o600
    zipfile.ZipFile(package).extractall(tmp_path)

    def openssl(*words):
        done = subprocess.run(["openssl", *words], capture_output=True, text=True, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done.stdout

    for kind, keys in (("client", 1), ("truststore", 0)):
        [path] = tmp_path.glob(f"{kind}-*.p12")
        text = openssl("pkcs12", "-in", path, "-passin", "pass:atakatak", "-nodes")
        assert text.count("BEGIN PRIVATE KEY") == keys
        (tmp_path / f"{kind}.pem").write_text(text)
    openssl("verify", "-purpose", "sslclient", "-CAfile", "truststore.pem", "client.pem")

    other = start_daemon(phone, settings("OTHER", more=""), "other")
    other.do("import", package)
    assert "Listener (heron)" in node.wait_for_entity(other.uid)["link"]
    other.wait_for_entity(node.uid)


def test_protobuf_is_offered_and_pings_are_answered_in_both_encodings(node, join, laptop):
    watcher = join("WATCHER", {"COT_URL": "tcp://127.0.0.1:8088"}, laptop)
    pending = bytearray()

    def hear(cot_type):
        while True:
            while not (data := take_message(pending)):
                assert (more := stream.recv(65536)), "the listener hung up"
                pending.extend(more)
            if (message := Message(data)).type == cot_type:
                return message

    with laptop.socket(socket.SOCK_STREAM) as stream:
        stream.settimeout(TIMEOUT)
        stream.connect(("127.0.0.1", 8088))
        offer = hear("t-x-takp-v")
        assert offer.detail.find("TakControl/TakProtocolSupport").get("version") == "1"
        ping = events.event("raw-ping", "t-x-c-t")
        stream.sendall(ping.encode())
        assert not hear("t-x-c-t-r").is_protobuf

        request = control("t-x-takp-q", '<TakRequest version="1"/>')
        stream.sendall(request.replace("negotiation", offer.uid).encode())
        assert hear("t-x-takp-r").detail.find("TakControl/TakResponse").get("status") == "true"
        stream.sendall(stream_frame(ping) + stream_frame(events.marker("binary", "a-n-G", 1, 2)))
        assert hear("t-x-c-t-r").is_protobuf
        assert watcher.hear("binary-uid").position == (1, 2)
        watcher.mark("text")
        marker = hear("a-h-G")
        assert marker.is_protobuf and marker.callsign == "text"
    assert not watcher.has_heard_of("raw-ping") and not watcher.has_heard_of("takPong")


def test_revoking_cuts_a_device_off_and_a_stranger_never_gets_in(
    make, node, issue, join, phone, tmp_path
):
    lost = issue("lost")
    thief, kept = join("LOST", lost), join("KEPT", issue("kept"))
    assert "has a package already" in node.call("package", "new", "LOST").stderr
    node.do("package", "revoke", "lost")
    eventually(lambda: thief.is_closed, "the connection to be cut")
    assert [line.split("\t")[0] for line in node.do("package", "list").splitlines()] == ["kept"]
    # A new package of the same name does not bring the old one back.
    kept.hear(join("FOUND", issue("lost")).uid)
    assert is_turned_away(make, phone, lost)
    node.wait_for_status("its package has been revoked", "listener", "link", "lastRefusal")

    certificate, key, _ = pki.Authority.new("Another CA").issue("kept").files(tmp_path)
    foreign = tls_options(certificate, key, lost["PYTAK_TLS_CLIENT_CAFILE"])
    assert is_turned_away(make, phone, {**lost, **foreign})
    context = ssl.create_default_context(cafile=lost["PYTAK_TLS_CLIENT_CAFILE"])
    address = node.host.addresses["eth0"]
    with context.wrap_socket(phone.socket(socket.SOCK_STREAM), server_hostname=address) as bare:
        bare.connect((address, 8089))
        with pytest.raises(ssl.SSLError, match="CERTIFICATE_REQUIRED"):
            bare.recv(1)


def test_a_plain_client_from_the_network_is_shown_but_not_bridged(
    make, node, issue, join, laptop, new_host
):
    server = make(StreamServer, new_host())
    node.do("server", "add", server.connect)
    session = server.session()
    stranger = join("STRANGER", {"COT_URL": f"tcp://{laptop.addresses['eth0']}:8088"})
    local = join("LOCAL", {"COT_URL": "tcp://127.0.0.1:8088"}, laptop)
    packaged = join("PACKAGED", issue("packaged"))
    for uid in (stranger.raise_alert(), stranger.chat_to_all("hello"), stranger.mark("STRANGER-M")):
        packaged.hear(uid)

    vouched = {local.mark("by-loopback"), packaged.mark("by-certificate")}
    markers = lambda: {marker.uid for marker in session.heard("a-h-G")}  # noqa: E731
    eventually(lambda: markers() >= vouched, "the markers of vouched clients")
    sent = [message.data for found in server.sessions for message in found.messages]
    assert not any(b"STRANGER" in data for data in sent)


def test_a_browser_on_this_computer_cannot_post_an_event(node, laptop):
    marker = events.marker("web-page", "a-u-G", 1, 1)
    laptop.run("curl", "-m", "5", "--data-binary", marker, "http://127.0.0.1:8088/")
    # The status does not keep why a client has left.
    node.wait_for_log("it speaks HTTP, not CoT")
    assert node.entity_uids() == set()
