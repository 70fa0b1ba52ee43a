"""The client of TAK servers, against stand-ins for what taky and OpenTAKServer lack."""

from support import events, pki
from support.daemon import HOME, settings
from support.mock_server import QuicServer, StreamServer, control
from support.waiting import TIMEOUT

POSITION, PING = "a-f-G-U-C", "t-x-c-t"


def test_several_servers_at_once_each_in_the_encoding_that_it_agrees_to(
    make, node, site, authority, tmp_path
):
    identity = authority.issue("another.name")
    secure = identity.server_context(tmp_path, wants_certificate=True)
    silent_on_it = make(StreamServer, site)
    refusing = make(StreamServer, site, None, False)
    tls = make(StreamServer, site, secure, True)
    quic = make(QuicServer, site, identity, True)
    client = authority.issue("heron")
    for server in (silent_on_it, refusing):
        node.do("server", "add", server.connect)
    for server in (tls, quic):
        node.do("import", client.package(tmp_path / "kit.zip", server.connect))

    expected = {silent_on_it: False, refusing: False, tls: True, quic: True}
    for index, (server, is_protobuf) in enumerate(expected.items()):
        session = server.session()
        report = session.hear(POSITION)
        assert (report.uid, report.position, report.endpoint) == (node.uid, HOME, "*:-1:stcp")
        assert session.certificate == (client.certificate if is_protobuf else None)

        # From somebody whose report has not been heard, as is usual just after connecting.
        session.send(events.direct_chat(f"USER-{index}", report, f"hello-{index}", "Grüß dich"))
        receipt = session.hear("b-t-f-d")
        assert (receipt.uid, receipt.is_protobuf) == (f"hello-{index}", is_protobuf)
        assert len(session.heard("t-x-takp-q")) == (server is not silent_on_it)
    assert quic.streams == {0}
    assert node.arrivals("at-once-uid") == 3, "what follows an answer in the same read"

    # Each has had its own receipt, and nothing of another server's.
    for index, server in enumerate(expected):
        sent = b"".join(message.data for message in server.session().messages)
        assert [other for other in range(4) if f"USER-{other}".encode() in sent] == [index]


def test_a_server_that_never_answers_the_request_is_dialled_again(node, site):
    with site.listen(0) as server:
        node.do("server", "add", f"{site.addresses['eth0']}:{server.getsockname()[1]}:tcp")
        server.settimeout(TIMEOUT)
        with server.accept()[0] as first:
            first.sendall(control("t-x-takp-v", '<TakProtocolSupport version="1"/>').encode())
            first.settimeout(60 + TIMEOUT)
            assert b"t-x-takp-q" in b"".join(iter(lambda: first.recv(65536), b""))
        with server.accept()[0]:
            node.wait_for_upstream_error("never answered the request")


def test_the_auth_message_goes_first_and_never_in_the_clear(make, node, site, authority, tmp_path):
    password = 'pass"word <&>'
    context = authority.issue("server").server_context(tmp_path, wants_certificate=False)
    server, plain = make(StreamServer, site, context, None, password), make(StreamServer, site)
    account = ["--user", "heron", "--fingerprint", pki.fingerprint(authority.certificate)]
    refused = node.call("server", "add", plain.connect, *account, typed=password)
    assert "could read the password" in refused.stderr and not plain.sessions

    node.do("server", "add", server.connect, *account, typed="mistaken")
    node.wait_for_upstream_error("may not accept this account")
    node.do("server", "add", server.connect, *account, typed=password)
    assert server.session().login == {"username": "heron", "password": password, "uid": node.uid}
    assert len(node.do("server", "list").splitlines()) == 1
    for file in ("log", "picket.toml"):
        assert not any(text in (node.folder / file).read_text() for text in ("mistaken", "<&>"))


def test_a_package_that_names_a_plain_server_is_sent_no_password(
    make, start_daemon, laptop, site, authority, tmp_path
):
    plain = make(StreamServer, site)
    package = authority.issue("heron").package(tmp_path / "kit.zip", plain.connect)
    (secret := tmp_path / "password").write_text("atakatak")
    server = f'[[server]]\npackage = "{package}"\nusername = "heron"\npassword_file = "{secret}"'
    start_daemon(laptop, settings(more=server)).wait_for_upstream_error("could read the password")
    assert not plain.sessions


def test_a_silent_server_is_left_and_a_quiet_one_that_answers_pings_is_kept(make, node, site):
    quiet, silent = make(StreamServer, site), make(StreamServer, site)
    for server in (quiet, silent):
        node.do("server", "add", server.connect)
        server.session()
    silent.session().is_mute = True
    node.wait_for_upstream_error("it has fallen silent")
    assert len(silent.session().heard(PING)) > 2
    assert silent.session(1).hear(POSITION).uid == node.uid
    assert len(quiet.sessions) == 1 and len(quiet.session().heard(PING)) >= 2


def test_each_failure_to_connect_is_put_in_plain_words(
    make, start_daemon, laptop, site, authority, tmp_path
):
    def secure(identity):
        return make(StreamServer, site, identity.server_context(tmp_path, wants_certificate=True))

    good = secure(authority.issue("good"))
    impostor = secure(pki.Authority.new("Field CA").issue("impostor"))
    lapsed = secure(authority.issue("lapsed", days=(-2, -1)))
    plain = make(StreamServer, site, None, True)
    stranger = pki.Authority.new("Another CA").issue("stranger")
    client = authority.issue("heron")
    (trust := tmp_path / "trust.pem").write_bytes(authority.pem)
    cases = [
        (impostor.connect, client, "has not been told to trust"),
        (lapsed.connect, client, "its certificate has expired"),
        (good.connect, None, "it wants a client certificate"),
        (secure(authority.issue("picky")).connect, stranger, "refuses this device's certificate"),
        (good.connect.replace("ssl", "tcp"), None, "check that the port is not one for TLS"),
        (plain.connect.replace("tcp", "ssl"), None, "it does not speak TLS on this port"),
        (f"{good.address}:1:tcp", None, "it refuses the connection"),
    ]
    text = ""
    for index, (connect, identity, _) in enumerate(cases):
        text += f'[[server]]\nname = "S{index}"\nconnect = "{connect}"\nca_file = "{trust}"\n'
        if identity:
            text += 'cert_file = "{}"\nkey_file = "{}"\n'.format(*identity.files(tmp_path))
    node = start_daemon(laptop, settings(more=text))
    for index, (*_, words) in enumerate(cases):
        node.wait_for_upstream_error(words, f"S{index}")
    assert "connected to" not in node.log, "not even for a moment"
    assert not impostor.sessions and not lapsed.sessions
