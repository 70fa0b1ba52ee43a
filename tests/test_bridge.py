"""The bridge between a mesh of `picketd` and real TAK servers, whose other client is pytak."""

import contextlib
import os
import re
import signal
import time

import pytest
from cryptography import x509

from support import events, pki
from support.daemon import settings
from support.mesh_peer import CHAT, Peer, b64
from support.network import Host, Switch
from support.pytak_client import PytakClient, tls_options
from support.servers.opentakserver import OpenTakServer
from support.servers.taky import Taky
from support.waiting import eventually
from support.wire import Capture

KEY, MESH_PORT = os.urandom(32), 4700
VIA_SERVER = "*:-1:stcp"
FAR_AWAY = (46.1234, 7.4321)


@pytest.fixture(scope="module")
def opentakserver():
    with contextlib.closing(OpenTakServer()) as server:
        yield server.set_up()


@pytest.fixture
def plain_taky(make):
    return make(Taky).set_up(tls=False)


@pytest.fixture
def secure_taky(make):
    return make(Taky).set_up(tls=True)


@pytest.fixture
def start_node(start_daemon, tmp_path):
    """A node on the keyed mesh, with a plain port on loopback for a phone."""
    (tmp_path / "mission.psk").write_text(f"takcan-mesh-psk://{b64(KEY)}\n")

    def start_node(host, name, more="", **options):
        mesh = f'[mesh]\nlisten = "0.0.0.0:{MESH_PORT}"\npsk_file = "../mission.psk"\n'
        listener = '[tak_listener]\ntcp = "127.0.0.1:8088"\n'
        node = start_daemon(host, settings(name, more=mesh + listener + more, **options), name)
        node.callsign = name
        return node

    return start_node


@pytest.fixture
def tether(make):
    """A phone, through which a node without a window can chat and raise an alert."""

    def tether(node):
        options = {"COT_URL": "tcp://127.0.0.1:8088"}
        phone = make(PytakClient, node.host, f"{node.callsign}-PHONE", options).report()
        # A connection is made before the node accepts it, and chat does not wait for a client.
        node.wait_for_entity(phone.uid)
        return phone

    return tether


@pytest.fixture
def log_on(make, tmp_path):
    """A user who has told the server who they are."""

    def log_on(server, callsign="USER"):
        options = {"COT_URL": f"tcp://{server.address}:{server.port}"}
        if server.connect.endswith(":ssl"):
            is_taky = isinstance(server, Taky)
            files = authority(server).issue(callsign).files(tmp_path) if is_taky else None
            options = {
                "COT_URL": f"tls://{server.address}:{server.port}",
                **tls_options(*files or server.client_files),
            }
        user = ping(make(PytakClient, server.host, callsign, options))
        if isinstance(server, Taky):
            return ping(user.report())
        # OpenTAKServer delivers nothing to a client that names itself at once.
        time.sleep(3)
        return user.report()

    return log_on


def ping(user):
    answers = lambda: [m for m in user.heard() if m.type.startswith("t-x-c-t")]  # noqa: E731
    before = len(answers())
    user.send(events.event(f"{user.uid}-ping", "t-x-c-t"))
    eventually(lambda: len(answers()) > before, "the answer to a ping")
    return user


def authority(taky):
    return pki.Authority.load(taky.keys / "ca.crt", taky.keys / "ca.key")


def onboarded(tmp_path, issuer):
    """Settings that give a node a certificate, for a server that it does not connect to."""
    certificate, key, _ = issuer.issue(os.urandom(4).hex()).files(tmp_path)
    files = f'cert_file = "{certificate}"\nkey_file = "{key}"'
    return f'[[server]]\nconnect = "127.0.0.1:8089:ssl"\nenabled = false\n{files}\n'


@pytest.fixture
def member(tmp_path):
    """A plain server has no authority, so any certificate will do for it."""
    return onboarded(tmp_path, pki.Authority.new("Some CA"))


@pytest.fixture
def start_bridge(start_node):
    def start_bridge(host, server, name="BRIDGE", choices="", more="", **options):
        server.wan.plug(host, "wan")
        text = f'[bridge]\n{choices}\n[[server]]\nconnect = "{server.connect}"\n{more}'
        bridge = start_node(host, name, text, **options)
        bridge.wait_for_upstream()
        return bridge

    return start_bridge


def chain(make, first, links):
    """Hosts in a row after `first`, with one cable between each two and no route beyond it."""
    hosts = [first, *(make(Host) for _ in range(links))]
    for index in range(links):
        cable = make(Switch, f"198.18.{index}")
        cable.plug(hosts[index], "east")
        cable.plug(hosts[index + 1], "west")
    return hosts[1:]


def seated(user, uid, skip=0):
    """A device's report, as it comes by its own connection. Until then it lacks `takv`."""

    def reports():
        return [found for found in user.heard(uid)[skip:] if found.detail.findall("takv")]

    return eventually(reports, f"{uid} to have its own connection")[0]


def is_standing_by(bridge):
    return bool(bridge.status()["bridge"]["toMesh"]["standingBy"])


def text_of(chat):
    return chat.detail.findtext("remarks")


@pytest.fixture
def exchange(make, start_node, tether, log_on):
    """Position, direct chat and an alert go both ways, between a server and three links away."""

    def exchange(server, bridge, onboard):
        bridge.wait_for_upstream()
        user = log_on(server)
        *between, end = chain(make, bridge.host, 3)
        relays = [start_node(host, f"RELAY-{index}") for index, host in enumerate(between)]
        far = onboard(end)
        assert end.run("ip", "route", "get", server.address).returncode != 0
        bridge.wait_until_bridged(far.uid)
        phone = tether(far)

        assert "3 hops" in far.wait_for_entity(user.uid)["link"]
        assert phone.hear(user.uid).endpoint == VIA_SERVER
        report = seated(user, far.uid)
        assert (report.position, report.endpoint) == (FAR_AWAY, VIA_SERVER)

        user.chat(report, "to-the-laptop")
        far.wait_for_chat("to-the-laptop")
        receipt = user.hear("to-the-laptop", "b-t-f-d")
        assert receipt.detail.find("link").get("uid") == far.uid
        assert text_of(phone.hear(user.chat(seated(user, phone.uid), "to-phone"))) == "to-phone"
        assert text_of(user.hear(phone.chat(user, "to-the-user"))) == "to-the-user"

        phone.hear(user.raise_alert(), "b-a-o-tbl")
        far.wait_for_alert("USER")
        user.hear(phone.raise_alert(), "b-a-o-tbl")
        assert not any(user.has_heard_of(relay.uid) for relay in relays), "they are guests"

    return exchange


def test_three_links_from_taky_over_tcp(
    plain_taky, make, start_bridge, start_node, member, exchange
):
    bridge = start_bridge(make(Host), plain_taky)
    exchange(plain_taky, bridge, lambda host: start_node(host, "FAR", member, position=FAR_AWAY))


def test_three_links_from_taky_over_tls_from_its_own_packages(
    secure_taky, make, start_node, exchange
):
    def onboard(host, name="FAR", more="", itak=False):
        node = start_node(host, name, more, position=FAR_AWAY)
        package = secure_taky.package(name.lower(), itak)
        # Its packages name the host on its certificate, which no DNS here knows.
        node.do("import", package, "--connect", secure_taky.connect)
        return node

    secure_taky.wan.plug(host := make(Host), "wan")
    exchange(secure_taky, onboard(host, "BRIDGE", "[bridge]", itak=True), onboard)


def test_three_links_from_opentakserver_after_enrolling(opentakserver, make, start_node, exchange):
    server = opentakserver
    server.wan.plug(host := make(Host), "wan")
    bridge = start_node(host, "BRIDGE", "[bridge]")
    enrol = ["enroll", server.address, "--user", server.user]
    shown = pki.fingerprint(x509.load_pem_x509_certificates(server.certificate.read_bytes())[-1])
    assert shown in bridge.call(*enrol, typed=server.password).stderr
    enrol += ["--fingerprint", shown]
    assert "password is wrong" in bridge.call(*enrol, typed="not the password").stderr
    bridge.do(*enrol, typed=server.password)

    def onboard(host):
        far = start_node(host, "FAR", position=FAR_AWAY)
        far.do("import", server.packages[0])
        return far

    exchange(server, bridge, onboard)


def test_opentakservers_own_packages_connect(opentakserver, make, start_node, log_on):
    user, nodes = log_on(opentakserver, "WATCHER"), []
    for index, package in enumerate(opentakserver.packages):
        opentakserver.wan.plug(host := make(Host), "wan")
        nodes.append(start_node(host, f"PACKAGED-{index}"))
        nodes[-1].do("import", package)
    for node in nodes:
        assert user.hear(node.uid).callsign == node.callsign


def announce(peer, callsign, **fields):
    """Has a second implementation say who it is, and then report, chat and call for help."""
    device = peer.device
    about = {"callsign": callsign, "team": "Cyan", "role": "Medic", "deviceUid": device.uid}
    peer.send(device.envelope({**about, **fields}, type="discovery"), CHAT)
    for event in (
        events.marker(callsign, "a-h-G", 1, 1),
        events.all_chat(callsign, "hello", "hello"),
        events.alert(callsign, 1, 1),
    ):
        peer.send(device.envelope(event), CHAT)
    peer.until(lambda: len(peer.notes("have")) == 3)


def test_only_an_origin_with_the_servers_certificate_is_bridged(
    secure_taky, make, tmp_path, laptop, new_host, start_bridge, start_node, tether, log_on
):
    issuer, other = authority(secure_taky), pki.Authority.new("Another CA")
    certificate, key, trust = issuer.issue("bridge").files(tmp_path)
    files = f'cert_file = "{certificate}"\nkey_file = "{key}"\nca_file = "{trust}"'
    user, bridge = log_on(secure_taky), start_bridge(laptop, secure_taky, more=files)
    row = chain(make, laptop, 3)
    guest = start_node(row[0], "NEAR-GUEST")
    proven = start_node(row[1], "PROVEN", onboarded(tmp_path, issuer))
    hidden = start_node(row[2], "HIDDEN-GUEST")
    foreign = start_node(new_host(), "FOREIGN", onboarded(tmp_path, other))
    verdicts = {guest: "guest", proven: "proven", hidden: "guest", foreign: "otherAuthority"}
    for node, verdict in verdicts.items():
        bridge.wait_for_verdict(node.uid, verdict)

    # Onboarded or not, they see each other, chat, and are shown the server's traffic.
    phones = {node: tether(node) for node in (guest, proven, hidden)}
    for node, phone in phones.items():
        chat = phone.chat_to_all("hello")
        phone.raise_alert()
        bridge.wait_for_alert(phone.callsign)
        for other_phone in set(phones.values()) - {phone}:
            other_phone.hear(node.uid)
            other_phone.hear(chat)
        phone.hear(user.uid)

    holder, lapsed = issuer.issue("holder"), issuer.issue("lapsed", days=(-2, -1))
    claims = {
        "HONEST": (lambda uid: [holder.proof(uid)], "proven"),
        "BOASTER": (lambda uid: [], "unproven"),
        "THIEF": (lambda uid: [holder.proof(proven.uid)], "unproven"),
        "LAPSED": (lambda uid: [lapsed.proof(uid)], "outOfDate"),
    }
    for callsign, (proofs, verdict) in claims.items():
        peer = Peer(new_host(), (laptop.addresses["eth0"], MESH_PORT), KEY)
        announce(peer, callsign, onboarded=True, proofs=proofs(peer.device.uid))
        bridge.wait_for_verdict(peer.device.uid, verdict)
        bridge.wait_for_alert(callsign)

    for callsign in ("HONEST", phones[proven].callsign):
        user.hear(f"{callsign}-uid")
        user.hear(f"{callsign}-uid-9-1-1")
        user.hear(f"GeoChat.{callsign}-uid.{events.ALL_CHAT}.hello")
    user.hear(proven.uid)
    # A marker waits behind all else, so by now anything that was let through has come.
    user.hear(phones[proven].mark("last"))
    for barred in ("GUEST", "FOREIGN", "BOASTER", "THIEF", "LAPSED"):
        assert not user.has_heard_of(barred)


def test_between_two_guests_nothing_is_bridged_until_the_operator_rules(
    plain_taky, laptop, new_host, start_bridge, start_node, member, tether, log_on
):
    user, bridge = log_on(plain_taky), start_bridge(laptop, plain_taky)
    guest = start_node(new_host(), "GUEST")
    own, theirs = tether(bridge), tether(guest)
    bridge.wait_for_verdict(guest.uid, "guest")
    own.hear(guest.uid)
    own.hear(theirs.chat_to_all("up"))
    theirs.hear(own.chat_to_all("down"))
    user.hear(own.mark("last"))
    assert not user.has_heard_of("GUEST")

    bridge.process.terminate()
    bridge.process.wait()
    blocked = start_node(new_host(), "BLOCKED", member)
    file, rulings = (
        bridge.folder / "picket.toml",
        f'allow = ["{guest.uid}"]\nblock = ["{blocked.uid}"]',
    )
    file.write_text(file.read_text().replace("[bridge]", f"[bridge]\n{rulings}"))
    bridge.start()
    bridge.wait_for_verdict(blocked.uid, "blocked")
    bridge.wait_for_entity(blocked.uid)
    user.hear(guest.uid)
    user.hear(theirs.mark("allowed"))
    assert not user.has_heard_of("BLOCKED")


def test_in_listen_only_the_servers_traffic_crosses(
    plain_taky, laptop, phone, start_bridge, start_node, member, tether, log_on
):
    user = log_on(plain_taky)
    bridge = start_bridge(laptop, plain_taky, mode="listen", position=FAR_AWAY)
    capture = Capture(plain_taky.wan, laptop, "wan")
    talker = tether(node := start_node(phone, "MEMBER", member))
    bridge.wait_until_bridged(node.uid)
    presence = user.hear(bridge.uid)
    assert (presence.callsign, presence.position) == ("BRIDGE", (0, 0))

    user.chat(presence, "still-arrives")
    bridge.wait_for_chat("still-arrives")
    talker.hear(user.uid)
    talker.hear(user.chat_to_all("down"))
    talker.chat_to_all("up")
    talker.raise_alert()
    for uid in (node.uid, talker.mark("up")):
        bridge.wait_for_entity(uid)
    bridge.wait_for_chat("up")
    bridge.wait_for_alert(talker.callsign)

    # A new connection is told all that may be told.
    plain_taky.kill("taky")
    user = log_on(plain_taky.start())
    user.hear(bridge.uid)
    talker.hear(user.mark("after"))
    time.sleep(2)
    sent = b"".join(capture.payloads())
    assert set(re.findall(rb'<event [^>]*\buid="(.*?)"', sent)) == {
        bridge.uid.encode(),
        f"{bridge.uid}-ping".encode(),
    }
    assert set(map(float, re.findall(rb' (?:lat|lon)="(.*?)"', sent))) == {0}
    assert not talker.has_heard_of(str(FAR_AWAY[0]))


def test_no_chat_or_alert_is_lost_while_the_server_is_killed_and_restarted(
    plain_taky, laptop, phone, start_bridge, start_node, member, tether, log_on
):
    user, bridge = log_on(plain_taky), start_bridge(laptop, plain_taky)
    talker = tether(start_node(phone, "MEMBER", member))
    talker.hear(user.uid)
    seated(user, talker.uid)

    # This one is written to a connection that looks sound, and dies with it.
    plain_taky.freeze("taky")
    unread = talker.chat_to_all("unread")
    bridge.wait_for_chat("unread")
    time.sleep(0.5)
    plain_taky.kill("taky")
    bridge.wait_for_no_upstream()
    waiting = [talker.chat_to_all("waited"), talker.chat(user, "direct"), talker.raise_alert()]
    # A marker waits behind all else, so once it has come, so has the direct message.
    for lat in (1, 2):
        talker.mark("mover", lat=lat)
        bridge.wait_until(lambda lat=lat: bridge.latitude("mover-uid") == lat, "the marker")
    bridge.wait_for_chat("waited")
    bridge.wait_for_alert(talker.callsign)

    # By this the bridge knows that the server's other users have lost it too.
    bridge.wait_for_upstream_error("it refuses the connection")
    # One user is back before the bridge, and one after it.
    bridge.process.send_signal(signal.SIGSTOP)
    early = log_on(plain_taky.start(), "EARLY")
    bridge.process.send_signal(signal.SIGCONT)
    to_all, direct, alert = waiting
    early.hear(alert)
    assert early.hear("mover-uid").position[0] == 2, "an old position does not wait"
    late = log_on(plain_taky)
    assert not early.heard(cot_type="b-t-f"), "chat waits for the server's users to return"
    for uid in (unread, *waiting):
        late.hear(uid)

    # A marker waits behind all else, so by now any second copy has come.
    last = talker.mark("last")
    for each in (early, late):
        each.hear(last)
    assert [len(early.heard(uid)) for uid in (unread, to_all, direct, alert)] == [1, 1, 0, 2]
    assert [len(late.heard(uid)) for uid in (unread, to_all, direct)] == [1, 1, 1]


def test_two_bridges_make_no_loop_and_one_takes_over_from_the_other(
    plain_taky, new_host, start_bridge, start_node, member, tether, log_on
):
    user = log_on(plain_taky)
    bridges = [start_bridge(new_host(), plain_taky, name, more=member) for name in ("ONE", "TWO")]
    senior, junior = sorted(bridges, key=lambda bridge: bridge.uid)
    talker = tether(node := start_node(new_host(), "MEMBER", member))
    for bridge in bridges:
        bridge.wait_until_bridged(node.uid)
    eventually(lambda: is_standing_by(junior), "the higher uid to stand by")
    seated(user, node.uid)
    # Each says within 3 s whom it links with, which could change the roles again.
    time.sleep(4)
    assert is_standing_by(junior) and not is_standing_by(senior)
    assert "standing by" not in senior.log, "not even for a moment"

    up = [talker.mark("up"), talker.chat_to_all("up"), talker.raise_alert()]
    down = [user.mark("down"), user.chat_to_all("down"), user.raise_alert()]
    for sent, received in zip(up, down, strict=True):
        user.hear(sent)
        talker.hear(received)
    # A loop would have gone round hundreds of times by then.
    time.sleep(2)
    for marker, chat, alert in (
        [len(user.heard(uid)) for uid in up],
        [node.arrivals(uid) for uid in down],
    ):
        # Both carry chat and alerts, unless one has had the other's copy first.
        assert marker == 1 and {chat, alert} <= {1, 2}
    assert [len(talker.heard(uid)) for uid in down] == [1, 1, 1]
    assert not any(user.heard(uid) for uid in down) and not any(talker.heard(uid) for uid in up)

    senior.process.kill()
    earlier = len(user.heard(node.uid))
    up = [talker.chat_to_all("meanwhile"), talker.mark("up-meanwhile")]
    talker.hear(user.mark("down-meanwhile"))
    for uid in up:
        user.hear(uid)
    assert not is_standing_by(junior)
    user.chat(seated(user, node.uid, skip=earlier), "after-the-takeover")
    user.hear("after-the-takeover", "b-t-f-d")


def test_a_busy_server_is_filtered_and_paced_and_an_alert_goes_first(
    plain_taky, laptop, phone, start_bridge, start_node, member, tether, log_on
):
    rate, area = 5, "{ lat = 46.5, lon = 8.0, radius_km = 20 }"
    filters = (
        f'to_mesh = {{ types = ["a-h"], area = {area}, rate = {rate} }}\n'
        f'to_upstream = {{ types = ["a-n"], area = {area} }}'
    )
    user, bridge = log_on(plain_taky), start_bridge(laptop, plain_taky, choices=filters)
    talker = tether(node := start_node(phone, "MEMBER", member))
    bridge.wait_until_bridged(node.uid)

    began = time.monotonic()
    user.mark("wrong-type", "a-n-G")
    user.mark("too-far", lat=47.5)
    tracks = [user.mark(f"track-{index}") for index in range(1000)]
    for uid in ("wrong-type-uid", "too-far-uid", tracks[-1]):
        bridge.wait_for_entity(uid)
    talker.hear(user.raise_alert())
    talker.hear(user.chat_to_all("overtakes"))
    count = len(talker.heard(cot_type="a-h-G"))
    # The budget may be spent a second ahead.
    assert 0 < count <= rate * (time.monotonic() - began + 1) + 1 < 1000
    talker.hear(tracks[count + 1])
    assert not talker.has_heard_of("wrong-type") and not talker.has_heard_of("too-far")

    talker.mark("up-wrong-type", "a-h-G")
    talker.mark("up-too-far", "a-n-G", lat=47.5)
    user.hear(talker.mark("up-wanted", "a-n-G"))
    assert not user.has_heard_of("up-wrong-type") and not user.has_heard_of("up-too-far")
