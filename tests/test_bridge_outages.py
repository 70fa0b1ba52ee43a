"""A bridge delivers each message once, from a long backlog and after it has been killed."""

import time
from collections import Counter
from types import SimpleNamespace

import pytest

from support import events, pki
from support.partitioned_mesh import Mesh, count_chat, settles_on
from support.restartable_server import RestartableServer

BACKLOG = [f"said-{index}" for index in range(3000)]

# The backlog takes 24 s to enter the mesh at the bridge's rate.
BACKLOG_SECONDS = 60

# How long chat waits for the users of a server that has been down.
HOLD_SECONDS = 20

USER = SimpleNamespace(uid="USER-uid", callsign="USER")


@pytest.fixture
def mesh(make, programs, tmp_path):
    return Mesh(make, programs / "picketd", tmp_path)


@pytest.fixture
def server(make):
    return make(RestartableServer)


@pytest.fixture
def bridge(mesh, server):
    bridge = mesh.start("bridge", server=server)
    server.session_of(bridge)
    return bridge


@pytest.fixture
def onboarded(tmp_path):
    """Settings with a certificate. To a plain server's bridge, any will do."""
    certificate, key, _ = pki.Authority.new("Some CA").issue("member").files(tmp_path)
    files = f'cert_file = "{certificate}"\nkey_file = "{key}"'
    return f'[[server]]\nconnect = "127.0.0.1:8089:ssl"\nenabled = false\n{files}'


@pytest.fixture
def member(mesh, bridge, onboarded):
    """In range of the bridge."""
    member = mesh.start("member", onboarded)
    mesh.join(bridge, member)
    bridge.wait_until_bridged(member.uid)
    return member


def backlog(callsign):
    return "".join(events.all_chat(callsign, text, text) for text in BACKLOG)


def copies(chat):
    """How many messages of the backlog came never, once, twice and so on."""
    return dict(Counter(chat[text] for text in BACKLOG))


def report_user(server, bridge):
    server.session_of(bridge).send(events.device(USER.callsign, 46.5, 8, endpoint="*:-1:stcp"))
    bridge.wait_for_entity(USER.uid)


def stop_server(server, bridge):
    server.stop()
    bridge.wait_for_upstream_error("it refuses the connection")


def test_3000_messages_that_wait_for_a_server_arrive_once_each(mesh, server, bridge):
    phone = mesh.phone(bridge)
    stop_server(server, bridge)
    phone.send(backlog(phone.callsign))
    bridge.wait_until_stored(BACKLOG[-1])

    server.start()
    server.session_of(bridge)
    # By then, a bridge that sends them at once and again for late users has done both.
    time.sleep(HOLD_SECONDS)
    settles_on(lambda: copies(count_chat(server.heard("b-t-f"))), {1: len(BACKLOG)})


def test_3000_messages_from_a_server_reach_the_mesh_once_each(mesh, server, bridge, member):
    phone = mesh.phone(member)
    server.session_of(bridge).send(backlog(USER.callsign))
    bridge.wait_until_stored(BACKLOG[-1])

    settles_on(lambda: copies(member.chat()), {1: len(BACKLOG)}, BACKLOG_SECONDS)
    settles_on(lambda: copies(phone.received_chat()), {1: len(BACKLOG)})
    assert server.heard("b-t-f") == []


def test_direct_chat_for_a_server_outlasts_a_kill_of_the_bridge(mesh, server, bridge, member):
    distant, local = mesh.phone(member), mesh.phone(bridge)
    texts = {distant: "From across the mesh", local: "From the listener"}
    report_user(server, bridge)
    member.wait_for_entity(USER.uid)
    stop_server(server, bridge)
    for phone, text in texts.items():
        phone.tell(USER, f"direct-{phone.callsign}", text)
        bridge.catch_up_with(phone)
    local.chat_to_all("for-all")
    bridge.wait_until_stored("for-all")

    # The member does not come back, so the bridge has the only copy.
    member.kill()
    bridge.kill()
    assert bridge.leaks(*texts.values()) == []
    server.start()
    bridge.start()
    report_user(server, bridge)

    expected = dict.fromkeys(["for-all", *texts.values()], 1)
    settles_on(lambda: count_chat(server.heard("b-t-f")), expected)
    assert bridge.chat() == {"for-all": 1}
    assert bridge.leaks(*texts.values()) == []


def test_direct_chat_from_a_server_outlasts_a_kill_of_the_bridge(mesh, server, bridge, member):
    phone = mesh.phone(member)
    texts = {member: "For the laptop", phone: "For the phone"}
    sessions = {addressee: server.session_of(addressee) for addressee in texts}
    report_user(server, bridge)
    mesh.part(bridge, member)
    for addressee, text in texts.items():
        message_id = f"direct-{addressee.callsign}"
        sessions[addressee].send(events.direct_chat(USER.callsign, addressee, message_id, text))
        bridge.wait_for_arrival(f"GeoChat.{USER.uid}.{addressee.uid}.{message_id}")
    server.session_of(bridge).send(events.all_chat(USER.callsign, "for-all", "for-all"))
    bridge.wait_until_stored("for-all")

    bridge.kill()
    assert bridge.leaks(*texts.values()) == []
    bridge.start()
    mesh.join(bridge, member)

    settles_on(
        lambda: (member.chat(), phone.received_chat()),
        ({"for-all": 1, texts[member]: 1}, {"for-all": 1, texts[phone]: 1}),
    )
    assert bridge.chat() == {"for-all": 1}
    assert bridge.leaks(*texts.values()) == []


def test_a_bridge_without_its_server_reaches_its_users_through_another(mesh, server, onboarded):
    bridge, other = (mesh.start(name, onboarded, server) for name in ("bridge", "other"))
    phone = mesh.phone(bridge)
    report_user(server, bridge)
    stop_server(server, bridge)
    bridge.host.run("ip", "link", "set", "wan", "down")
    phone.tell(USER, "direct", "By the other bridge")
    bridge.catch_up_with(phone)

    server.start()
    report_user(server, other)
    mesh.join(bridge, other)
    settles_on(lambda: count_chat(server.heard("b-t-f")), {"By the other bridge": 1})
