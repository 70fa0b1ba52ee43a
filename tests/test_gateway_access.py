"""Who gets into the gateway, for how long, and how much of it they can hold."""

import contextlib
import hmac
import json
import socket
import time

import pytest
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from jwt.utils import base64url_encode
from websockets.exceptions import ConnectionClosed, InvalidStatus

from support import events
from support.firebase import PROJECT, Firebase, claims, new_key
from support.gateway_node import LOCAL, PORT, UNLIMITED, report, uids
from support.waiting import eventually


@pytest.fixture
def firebase(make, laptop):
    return make(Firebase, laptop)


def status(node, token):
    return node.ask("/v1/tak/status", token=token).status


def reason_for_ending(stream):
    with pytest.raises(ConnectionClosed) as ending:
        stream.next()
    assert ending.value.rcvd.code == 1008
    return ending.value.rcvd.reason


def handmade(algorithm, sign):
    """PyJWT rightly refuses to make these."""
    parts = ({"alg": algorithm, "kid": "first", "typ": "JWT"}, claims())
    signed = b".".join(base64url_encode(json.dumps(part).encode()) for part in parts)
    return (signed + b"." + base64url_encode(sign(signed))).decode()


def test_only_a_firebase_token_that_is_right_in_every_way_is_let_in(
    start_gateway, laptop, firebase
):
    node = start_gateway(laptop, firebase.gateway_settings, log_filter="trace")
    key, token, now = firebase.keys["first"], firebase.token, int(time.time())
    good = [token(), token(sub="é" * 128), token(iat=now + 200, auth_time=now + 200), node.token]
    assert [status(node, each) for each in good] == [200] * len(good)

    def keyed_with_public(*form):
        public = key.public_key().public_bytes(*form)
        return handmade("HS256", lambda signed: hmac.digest(public, signed, "sha256"))

    header, _, signature = token().split(".")
    bad = {
        "no algorithm": handmade("none", lambda _: b""),
        "no signature": handmade("RS256", lambda _: b""),
        "HS256 by the PEM": keyed_with_public(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo),
        "HS256 by the DER": keyed_with_public(Encoding.DER, PublicFormat.PKCS1),
        "RS512": token(algorithm="RS512"),
        "PS256": token(algorithm="PS256"),
        "another key": token(key=new_key()),
        "no key id": token(None, key),
        "altered": ".".join([header, token(sub="user-2").split(".")[1], signature]),
        "another audience": token(aud="other"),
        "several audiences": token(aud=[PROJECT, "other"]),
        "another project's issuer": token(iss="https://securetoken.google.com/other"),
        "another issuer": token(iss=f"https://example.org/{PROJECT}"),
        "expired": token(exp=now - 1),
        "expiry as text": token(exp=str(now + 3600)),
        "issued later": token(iat=now + 600),
        "signed in later": token(auth_time=now + 600),
        "empty subject": token(sub=""),
        "long subject": token(sub="u" * 129),
        "numeric subject": token(sub=7),
        **{f"no {name}": token(**{name: None}) for name in claims()},
    }
    assert {name: status(node, each) for name, each in bad.items()} == dict.fromkeys(bad, 401)
    for each in bad.values():
        with pytest.raises(InvalidStatus, match="401"):
            node.stream(token=each)

    stream = node.stream(token=good[0])
    assert node.ask("/v1/tak/publish", report("seen"), token=good[0]).json["accepted"]
    assert stream.next()["uid"] == "seen"
    assert firebase.asked == ["/keys"], "one fetch served them all"
    assert "anonymous" in node.log, "with no allowlist, the operator is warned"
    assert "log" in node.leaks("seen"), "the search finds what is there"
    assert node.leaks(*good, *bad.values()) == []


def test_keys_are_kept_for_their_max_age_and_followed_when_they_rotate(
    start_gateway, laptop, firebase
):
    firebase.is_down = True
    node = start_gateway(laptop, firebase.gateway_settings + 'firebase_uids = ["user-1"]')
    first = firebase.token()
    unready = node.ask("/ready", token=None)
    assert unready.status == 503 and not unready.json["ready"] and unready.json["error"]
    assert ["Firebase" in reason for reason in unready.json["reasons"]] == [True]
    assert "Firebase" in node.ask("/v1/tak/status", token=first).error(503)
    assert status(node, node.token) == 200, "local tokens need no internet"

    firebase.is_down = False
    assert node.get("/ready")["ready"]
    firebase.is_down, firebase.asked = True, []
    assert status(node, first) == 200 and firebase.asked == []
    outsider = node.ask("/v1/tak/status", token=firebase.token(sub="user-2"))
    assert "not allowed" in outsider.error(401)

    # A new key is fetched on first sight, long before the old ones run out.
    firebase.is_down, firebase.max_age, firebase.keys["second"] = False, 1, new_key()
    second = firebase.token("second")
    assert status(node, second) == 200 and firebase.asked == ["/keys"]
    del firebase.keys["first"]
    eventually(lambda: status(node, first) == 401, "a retired key to be forgotten")
    assert status(node, second) == 200


def test_a_token_that_is_revoked_or_expires_ends_its_stream(start_gateway, laptop, firebase):
    node = start_gateway(laptop, firebase.gateway_settings + UNLIMITED, log_filter="trace")
    lasting, revoked = node.stream(), node.tokens("new", "Truck 1")
    eventually(lambda: status(node, revoked) == 200, "the node to learn of a new token")
    stream = node.stream(token=revoked, headers={"Authorization": f"Bearer {revoked}"})
    assert stream.next()["type"] == "snapshot"

    brief = [node.tokens("new", "visitor", "--expires", "6s"), firebase.token(lifetime=6)]
    eventually(lambda: status(node, brief[0]) == 200, "the node to learn of a new token")
    expiring = [node.stream(token=token) for token in brief]
    listed = [line.split("\t") for line in node.tokens("list").splitlines()]
    assert [(name, expiry == "never") for name, _, expiry in listed] == [
        ("tests", True),
        ("Truck 1", True),
        ("visitor", False),
    ]

    node.tokens("revoke", "Truck 1")
    assert "revoked" in reason_for_ending(stream)
    assert all("expired" in reason_for_ending(stream) for stream in expiring)
    assert [status(node, token) for token in (revoked, *brief)] == [401] * 3
    node.inject(report("still"))
    assert lasting.next()["uid"] == "still"
    assert node.leaks(node.token, revoked, *brief) == []
    node.restart()
    assert (status(node, node.token), status(node, revoked)) == (200, 401)


def is_closed(connection):
    """Reads whatever has come, without waiting."""
    connection.setblocking(False)
    try:
        while connection.recv(1 << 20):
            pass
    except BlockingIOError:
        return False
    except ConnectionError:
        pass
    return True


def test_slow_clients_are_cut_off_while_the_others_get_everything(start_gateway, laptop):
    """One test, so that the waits for the three time limits overlap."""
    node = start_gateway(laptop, UNLIMITED)
    head = f"HTTP/1.1\r\nHost: {LOCAL}\r\nAuthorization: Bearer {node.token}\r\n"
    slow_body, slow_head, reader = node.connect(), node.connect(), node.stream()
    slow_body.sendall(f"POST /v1/tak/inject {head}Content-Length: 100\r\n\r\n<event".encode())
    slow_head.sendall(f"GET /health {head}X-Slow: ".encode())

    stalled = laptop.socket(socket.SOCK_STREAM)
    stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    stalled.connect(("127.0.0.1", PORT))
    upgrade = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
    key = f"Sec-WebSocket-Key: {'A' * 22}==\r\n"
    stalled.sendall(f"GET /v1/tak/stream?format=bare {head}{upgrade}{key}\r\n".encode())
    assert stalled.recv(12) == b"HTTP/1.1 101"

    # 12 MB, which is more than the system will hold for one connection.
    names = [f"large-{index}" for index in range(200)]
    for name in names:
        node.inject(events.event(name, "a-u-G", 1, 1, f"<remarks>{'x' * 60_000}</remarks>"))
        assert uids([reader.next()]) == [name]

    crowd = [node.connect("127.0.0.2") for _ in range(256 + 10)]
    node.wait_for_metric("requests_limited_total", 10)
    crowd += [node.connect("127.0.0.3") for _ in range(256)]
    # The whole gateway is now full, so even a new address is turned away.
    with pytest.raises(ConnectionError):
        node.ask("/health", source="127.0.0.4")
    node.send_udp(events.event("meanwhile", "a-u-G"))
    assert reader.next()["uid"] == "meanwhile"

    def trickle():
        with contextlib.suppress(ConnectionError):
            slow_head.send(b"x")
        return is_closed(slow_head)

    eventually(trickle, "headers that never end to be cut off")
    eventually(lambda: all(map(is_closed, crowd)), "idle connections to be closed")
    assert slow_body.recv(12) == b"HTTP/1.1 408"
    node.wait_for_metric("streams_dropped_total", 1)
    eventually(lambda: is_closed(stalled), "the stalled stream to be closed")
    with node.connect() as verbose:
        with contextlib.suppress(ConnectionError):
            verbose.sendall(f"GET /health {head}X-Long: {'x' * 200_000}\r\n\r\n".encode())
        assert verbose.recv(12) == b"HTTP/1.1 431"
    node.inject(report("after"))
    assert reader.next()["uid"] == "after" and node.metrics()["streams"] == 1
    for connection in crowd:
        connection.close()
