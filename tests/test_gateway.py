"""The gateway's routes, its stream and its UDP ports, and where their events go."""

import json
import os
import time

import pytest
import takproto
from websockets.exceptions import InvalidStatus

from support import events
from support.gateway_node import LOCAL, PORT, UDP_PORT, UNLIMITED, report, uids
from support.mesh_peer import Peer, b64
from support.network import SA_GROUP
from support.waiting import TIMEOUT, eventually
from support.wire import Capture, hear

MESH_PORT = 4700
KEY = os.urandom(32)


@pytest.fixture
def mesh(tmp_path):
    (path := tmp_path / "mission.psk").write_text(f"takcan-mesh-psk://{b64(KEY)}\n")
    return f'[mesh]\nlisten = "0.0.0.0:{MESH_PORT}"\npsk_file = "{path}"\n'


def marker(name, cot_type="a-h-G", detail="", **options):
    return events.marker(name, cot_type, 1.5, 2.5, detail, **options)


def frame(name):
    return bytes(takproto.xml2proto(marker(name), takproto.TAKProtoVer.MESH))


def chat(message, room_id, room, parent="RootContactGroup", members=""):
    detail = (
        f'<__chat id="{room_id}" chatroom="{room}" senderCallsign="BRAVO" messageId="{message}" '
        f'parent="{parent}"><chatgrp id="{room_id}" uid0="BRAVO-uid" {members}/></__chat>'
        f'<link uid="BRAVO-uid" type="a-f-G-U-C" relation="p-p"/><remarks>{message}</remarks>'
    )
    return events.event(f"GeoChat.BRAVO-uid.{room_id}.{message}", "b-t-f", detail=detail)


def test_a_client_like_the_real_app_gets_its_snapshot_and_publishes(start_gateway, laptop):
    node = start_gateway(laptop)
    node.inject(events.device("BRAVO", 46.1, 7.2, events.moving(2.5, 90)))
    node.inject(report("unnamed"))
    bearer = {"Authorization": f"Bearer {node.token}"}
    app = node.stream(path="//v1/tak/stream", headers=bearer)

    snapshot = app.next()
    assert snapshot["type"] == "snapshot" and uids(snapshot["events"]) == ["BRAVO-uid", "unnamed"]
    bravo = snapshot["events"][0]
    assert [bravo[name] for name in ("callsign", "speed", "course")] == ["BRAVO", 2.5, 90]
    assert "hae" not in bravo and 'callsign="BRAVO"' in bravo["rawXml"]

    position = report("phone-1", callsign="Zoë <1>", hae=512.5, ce=9999999, le=9999999)
    before = time.time() * 1000
    assert node.ask("//v1/tak/publish", position).json["accepted"]
    update = app.next()
    own = update["event"]
    assert update["type"] == "event"
    assert all(own[name] == position[name] for name in ("uid", "callsign", "lat", "lon", "hae"))
    assert before - 1 <= own["timeUtcMs"] <= time.time() * 1000
    assert own["staleUtcMs"] - own["timeUtcMs"] == 5 * 60 * 1000
    # The app throws away a whole snapshot for one time that is not an integer.
    for event in [*snapshot["events"], own]:
        assert all(type(event[f"{name}UtcMs"]) is int for name in ("time", "stale", "received"))

    assert app.connection.ping().wait(TIMEOUT)
    # Only a refusal before the upgrade makes the app back off.
    with pytest.raises(InvalidStatus) as refusal:
        node.stream(
            token="wrong", path="//v1/tak/stream", headers={"Authorization": "Bearer wrong"}
        )
    assert refusal.value.response.status_code == 401
    app.connection.close()
    node.wait_for_metric("streams", 0)


def test_scope_picks_types_and_format_picks_the_form(start_gateway, laptop):
    node = start_gateway(laptop)
    node.inject(report("old-friend", "a-f-G"))
    node.inject(report("old-foe", "a-h-G"))
    everything, scoped = node.stream(), node.stream("scope=a-h,%20b-m-p")
    wrapped = node.stream("format=wrapped&scope=a-f")
    by_header = node.stream(
        "format=bare", token=None, headers={"Authorization": f"Bearer {node.token}"}
    )
    assert uids(wrapped.next()["events"]) == ["old-friend"]

    sent = {"foe": "a-h-G", "friend": "a-f-A", "neutral": "a-n-G", "spot": "b-m-p-s-m"}
    served = [node.inject(report(uid, cot_type)) for uid, cot_type in sent.items()]
    assert everything.until("spot") == by_header.until("spot") == served
    assert uids(scoped.until("spot")) == ["foe", "spot"]
    assert wrapped.next() == {"type": "event", "event": served[1]}
    with pytest.raises(InvalidStatus, match="400"):
        node.stream("format=xml")


def test_backfill_pages_without_gaps_and_the_picture_holds_the_newest_of_each(
    start_gateway, laptop
):
    node = start_gateway(laptop)
    names = [f"track-{index}" for index in range(1100)]
    # Bursts put many events in one millisecond, and are small enough for any socket's buffer.
    stream = node.stream()
    for start in range(0, len(names), 50):
        node.send_udp(*(events.event(name, "a-u-G", 1, 1) for name in names[start : start + 50]))
        stream.until(names[start + 49])

    assert uids(node.events("sinceUtcMs=0")) == names[:500]
    assert uids(node.events("sinceUtcMs=0&limit=5000")) == names[:1000]
    assert uids(node.events()) == names[-500:]
    paged, since = [], 0
    while page := node.events(f"sinceUtcMs={since}&limit=97"):
        paged, since = paged + uids(page), page[-1]["receivedUtcMs"]
    assert paged == names

    first = events.event("mover", "a-f-G", 1, 1, clock=-2)
    node.inject(first)
    node.inject(events.event("mover", "a-f-G", 2, 2))
    again = node.ask("/v1/tak/inject", first).json
    assert again["accepted"] and "already" in again["reason"]
    late = node.ask("/v1/tak/inject", events.event("mover", "a-f-G", 3, 3, clock=-20)).json
    assert not late["accepted"] and "newer" in late["reason"]
    node.inject(events.delete(names[-1]))
    assert uids(stream.until(f"delete-{names[-1]}"))[:-1] == ["mover", "mover"]
    assert [event["lat"] for event in node.events(f"sinceUtcMs={since}")][:-1] == [1, 2]
    picture = node.events("limit=2")
    assert uids(picture) == [names[-2], "mover"] and picture[1]["lat"] == 2
    status = node.get("/v1/tak/status")
    counts = ["totalEventsReceived", "totalEventsDeduplicated", "activeKeys"]
    assert [status[name] for name in counts] == [1105, 1, 1100]

    node.inject(events.event("brief", "a-f-G", 1, 1, lifetime=1))
    eventually(lambda: "brief" not in uids(node.events("limit=1")), "a stale entity to go")


@pytest.mark.parametrize(
    ("lan_link", "port"), [("", UDP_PORT), ("[lan]", 4242), ("[lan]", SA_GROUP[1])]
)
def test_udp_takes_both_encodings_once_with_or_without_the_lan_link(
    start_gateway, laptop, phone, lan_link, port
):
    node = start_gateway(laptop, f"multicast = true\n{lan_link}", udp=f"0.0.0.0:{port}")
    stream = node.stream()
    status = node.get("/v1/tak/status")
    assert (status["udpListening"], status["udpPort"], status["multicast"]) == (True, port, True)

    direct = (laptop.addresses["eth0"], port)
    for name, encode, to in [
        ("xml", marker, direct),
        ("protobuf", frame, direct),
        ("group-xml", marker, SA_GROUP),
        ("group-protobuf", frame, SA_GROUP),
    ]:
        phone.multicast(encode(name), group=to)
        event = stream.next()
        assert [event[field] for field in ("callsign", "lat", "lon")] == [name, 1.5, 2.5]
    status = node.get("/v1/tak/status")
    assert (status["totalEventsReceived"], status["totalEventsDeduplicated"]) == (4, 0)
    assert sum(row["received"] for row in node.status()["links"]) == 4, "each came by one link"

    twice = marker("twice")
    for datagram in (b"\xbf\x01\xbfnonsense", twice, twice, marker("last")):
        laptop.multicast(datagram, group=("127.0.0.1", port))
    assert uids(stream.until("last-uid")) == ["twice-uid", "last-uid"]
    # On the group's own port the LAN link gets there first, and keeps the counts.
    if port != SA_GROUP[1]:
        node.wait_for_metric("events_invalid_total", 1)
        assert node.metrics()["events_deduplicated_total"] == 1


def test_the_mesh_is_streamed_and_what_enters_it_depends_on_the_source(
    start_gateway, lan, laptop, phone, mesh
):
    capture = Capture(lan, laptop)
    near = start_gateway(laptop, f"{mesh}[lan]", "near", mode="active")
    far = start_gateway(phone, f"{mesh}[bridge]\nopen_to_mesh = true", "far")
    far.wait_for_entity(near.uid)
    assert near.uid in uids(near.events()) and near.uid in uids(far.events())

    stream, own = far.stream("scope=a-h"), near.stream("scope=a-h")
    near.send_udp(marker("open"))
    own.until("open-uid")
    near.inject(marker("vouched", detail="<unknown kept='yes'/>"))
    (arrived,) = stream.until("vouched-uid")
    assert "<unknown kept=" in arrived["rawXml"]

    # The far node is in Listen, so what it vouches for stays there. Its opt-in still holds.
    far.inject(marker("held"))
    far.send_udp(marker("last"))
    assert uids(stream.until("last-uid")) == ["held-uid", "last-uid"]
    assert uids(own.until("last-uid")) == ["vouched-uid", "last-uid"]
    assert not near.knows_of("held-uid") and not far.knows_of("open-uid")
    eventually(lambda: any(b"NEAR" in data for data in capture.payloads()), "a report on the LAN")
    assert not any(b"vouched-uid" in data for data in capture.payloads())

    # The far node has a position, and nothing that it serves may show it.
    served = [far.events(), far.history(), far.stream("format=wrapped").next()]
    assert far.uid not in json.dumps(served) and "FAR" not in json.dumps(served)


def test_injected_events_reach_the_lan_by_choice_and_datagrams_never(start_gateway, laptop, phone):
    member = phone.join_group(SA_GROUP)
    node = start_gateway(laptop, "[lan]\n[bridge]\nto_lan = true")
    node.send_udp(marker("open"))
    node.wait_for_entity("open-uid")
    node.inject(marker("vouched"))
    assert hear(member, "a-h-G").uid == "vouched-uid"


def test_addressed_events_are_never_served(start_gateway, laptop, phone, mesh):
    node = start_gateway(laptop, mesh, mode="active")
    stream = node.stream()
    # A device that reports through the gateway must not make its stream a way to that device.
    node.inject(events.device("CHARLIE", 1, 1))
    peer = Peer(phone, (laptop.addresses["eth0"], MESH_PORT), KEY)

    def by_mesh(xml):
        peer.send(peer.device.envelope(xml))
        peer.until(lambda: True)

    ways = {"http": node.inject, "udp": node.send_udp, "mesh": by_mesh}
    served = []
    for way, send in ways.items():
        secret = f"secret-{way}"
        for xml in [
            chat(f"{secret}-1", "CHARLIE-uid", "CHARLIE", members='uid1="CHARLIE-uid"'),
            chat(f"{secret}-2", node.uid, "GATEWAY", members=f'uid1="{node.uid}"'),
            chat(f"{secret}-3", "Cyan", "Cyan", "TeamGroups"),
            chat(f"{secret}-4", "g", "Two", "UserGroups", f'uid1="CHARLIE-uid" uid2="{node.uid}"'),
            marker(f"{secret}-5", detail='<marti><dest callsign="CHARLIE"/></marti>'),
            marker(f"{secret}-6", detail='<marti><dest callsign="GATEWAY"/></marti>'),
            marker(f"{secret}-7", detail='<marti><dest mission="Search"/></marti>'),
            chat(
                f"public-{way}", "All Chat Rooms", "All Chat Rooms", members='uid1="All Chat Rooms"'
            ),
        ]:
            send(xml)
        if way == "mesh":
            peer.until(lambda: node.link("mesh")["received"] >= 8)
        served += stream.until(f"GeoChat.BRAVO-uid.All Chat Rooms.public-{way}")
    received = sum(node.link(key)["received"] for key in ("gateway", "mesh"))
    assert received >= 1 + 8 * len(ways), "they all reached the node"
    served += [node.events(), node.history(), node.stream("format=wrapped").next()]
    assert "secret" not in json.dumps(served)


def test_errors_have_the_specified_body_and_say_what_is_wrong(start_gateway, laptop):
    node = start_gateway(laptop)
    for body, hint in [
        ("", "Invalid"),
        ("<event", "Invalid"),
        (marker("timeless").replace(" time=", " tim="), "time"),
        ('<!DOCTYPE event [<!ENTITY a "b">]>' + marker("dtd"), "DTD"),
        ({"uid": "no-place", "type": "a-f-G"}, "lat"),
        (report(""), "uid"),
        (report("far", lat=91), "91"),
        (report("text", lat="north"), "north"),
    ]:
        for route in ("inject", "publish"):
            assert hint in node.ask(f"/v1/tak/{route}", body).error(400)
    for query in ("limit=0", "limit=-1", "limit=many", "sinceUtcMs=1.5", "limit=1&limit=2"):
        assert query.split("=")[0] in node.ask(f"/v1/tak/events?{query}").error(400)
    assert "WebSocket" in node.ask("/v1/tak/stream").error(400)

    guarded = {"/metrics": None, "/v1/tak/inject": report("a"), "/v1/tak/publish": report("a")}
    guarded |= {f"/v1/tak/{route}": None for route in ("status", "events", "stream")}
    for path, body in guarded.items():
        for token in (None, "", "wrong", node.token[:-1]):
            answer = node.ask(path, body, token=token)
            assert answer.error(401) and answer.headers["WWW-Authenticate"] == "Bearer"
    node.ask(f"/v1/tak/events?token={node.token}", token=None).error(401)

    node.ask("/v1/tak/nothing").error(404)
    node.ask("/nothing", token=None).error(404)
    for method, path, allowed in [("GET", "/v1/tak/inject", "POST"), ("PUT", "/health", "GET")]:
        answer = node.ask(path, method=method)
        assert answer.error(405) and allowed in answer.headers["Allow"]
    assert node.history() == []

    largest = marker("large").ljust(64 * 1024)
    node.inject(largest)
    node.ask("/v1/tak/inject", largest + " ").error(413)
    curl = ["curl", "--noproxy", "*", "-H", f"Authorization: Bearer {node.token}", "-d", "@-"]
    for framing in ([], ["-H", "Transfer-Encoding: chunked"]):
        done = laptop.run(
            *curl, *framing, f"http://{LOCAL}/v1/tak/inject", input=largest.encode() * 4
        )
        assert "too large" in json.loads(done.stdout)["error"]


def test_each_address_gets_300_requests_a_minute(start_gateway, laptop):
    node = start_gateway(laptop)
    began, allowed = time.monotonic(), 0
    while (answer := node.ask("/v1/tak/status")).status == 200:
        allowed += 1
        assert allowed <= 301 + 5 * (time.monotonic() - began)
    assert allowed >= 300 and "300" in answer.error(429)
    time.sleep(int(answer.headers["Retry-After"]))
    assert node.ask("/v1/tak/status").status == 200


def test_only_a_known_proxy_may_say_who_is_asking(start_gateway, laptop):
    proxy = "127.0.0.9"
    node = start_gateway(laptop, f'requests_per_minute = 1\nproxies = ["{proxy}"]')

    def status(source, forwarded, **options):
        headers = {"X-Forwarded-For": forwarded}
        return node.ask("/v1/tak/status", source=source, headers=headers, **options).status

    assert [status("127.0.0.2", f"192.0.2.{last}") for last in (1, 2)] == [200, 429]
    assert [status(proxy, f"192.0.2.{last}") for last in (1, 2, 1)] == [200, 200, 429]
    assert status(proxy, "192.0.2.77, 192.0.2.2") == 429, "what the client wrote does not count"
    assert [status("127.0.0.3", "", token="guess") for _ in range(2)] == [401, 429]

    node.stream()
    with pytest.raises(InvalidStatus) as refusal:
        node.stream()
    assert 1 < int(refusal.value.response.headers["Retry-After"]) <= 60
    assert all(node.ask(path).status == 200 for path in ("/health", "/ready", "/counters"))


def test_cors_allows_the_listed_origins_by_exact_host(start_gateway, laptop):
    node = start_gateway(laptop, 'origins = ["https://ops.example.org/"]')

    def preflight(origin):
        headers = {"Origin": origin, "Access-Control-Request-Method": "POST"}
        return node.ask("/v1/tak/inject", method="OPTIONS", token=None, headers=headers)

    # These are only the values of a header.
    sites = [f"https://{start}socialmesh.app" for start in ("", "api.", "tak.")]
    for origin in [*sites, "http://localhost", "http://localhost:5173", "https://ops.example.org"]:
        status, headers, _ = preflight(origin)
        assert status in (200, 204) and headers["Access-Control-Allow-Origin"] == origin
        assert headers["Access-Control-Allow-Methods"] == "GET,POST,OPTIONS"
        assert headers["Access-Control-Allow-Headers"] == "authorization,content-type"
        refusal = node.ask("/v1/tak/status", token=None, headers={"Origin": origin})
        assert refusal.headers["Access-Control-Allow-Origin"] == origin, "a page can read errors"
    for origin in [
        "https://socialmesh.app.example.org",
        "https://other.socialmesh.app",
        "http://socialmesh.app",
        "http://localhost.example.org",
        "http://localhost@example.org",
        "https://ops.example.org:8443",
        "null",
    ]:
        assert "Access-Control-Allow-Origin" not in preflight(origin).headers, origin


def test_metrics_count_what_happened_and_the_open_page_shows_only_counts(start_gateway, laptop):
    node = start_gateway(laptop, UNLIMITED)
    node.stream()
    for xml in [marker("Hidden")] * 3:
        node.inject(xml)
    node.ask("/v1/tak/inject", "nonsense").error(400)
    node.ask("/v1/tak/status", token="wrong").error(401)
    node.wait_for_metric("streams", 1)
    metrics = node.metrics()
    assert metrics.pop("uptime_seconds") >= 0
    assert {name: value for name, value in metrics.items() if value} == {
        "events_accepted_total": 1,
        "events_deduplicated_total": 2,
        "events_invalid_total": 1,
        "requests_unauthorized_total": 1,
        "entities": 1,
        "streams": 1,
        "udp_listening": 1,
    }

    shown = [node.ask(path, token=None) for path in ("/", "/page.js", "/counters")]
    assert all(answer.status == 200 for answer in shown)
    assert 'id="events">1<' in shown[0].text and "1000000 requests" in shown[0].text
    for private in ("Hidden", "GATEWAY", node.uid, node.token, "46.55"):
        assert not any(private in answer.text for answer in shown)


def test_the_environment_overrides_the_file_and_plain_http_beyond_loopback_is_warned_of(
    start_gateway, laptop, phone
):
    quiet = start_gateway(phone, name="quiet")
    assert not quiet.status()["gateway"]["link"]["exposed"] and "plain HTTP" not in quiet.log
    assert not quiet.get("/v1/tak/status")["multicast"]

    variables = {
        "PICKET_GATEWAY__HTTP": f"0.0.0.0:{PORT}",
        "PICKET_GATEWAY__MULTICAST": "true",
        "PICKET_GATEWAY__MAX_BODY_BYTES": "2048",
        "PICKET_GATEWAY__ORIGINS": '["https://ops.example.org"]',
    }
    node = start_gateway(laptop, "multicast = false", variables=variables)
    assert node.status()["gateway"]["link"]["exposed"]
    node.wait_for_log("WARN .*plain HTTP")
    url = f"http://{laptop.addresses['eth0']}:{PORT}/health"
    assert phone.run("curl", "--noproxy", "*", "--fail", url).returncode == 0
    phone.multicast(marker("heard"))
    node.wait_for_entity("heard-uid")
    assert not quiet.knows_of("heard-uid")
    answer = node.ask("/v1/tak/inject", " " * 2049, headers={"Origin": "https://ops.example.org"})
    assert "2048" in answer.error(413) and "Access-Control-Allow-Origin" in answer.headers

    def failure(**more):
        elsewhere = [*node.command("run"), f"--data-dir={node.folder}/other"]
        del elsewhere[2]
        done = laptop.run(*elsewhere, env={**node.environment, **more}, text=True)
        assert done.returncode != 0 and "ready" not in done.stdout
        return done.stderr

    assert "PICKET_GATEWAY__MULTICAST" in failure(PICKET_GATEWAY__MULTICAST="perhaps")
    assert "multicast" in failure(PICKET_GATEWAY__MULTICASTS="true").replace("multicasts", "")
    assert f":{PORT}" in failure(), "a port that is taken"
    assert f"UDP 127.0.0.1:{UDP_PORT}" in failure(PICKET_GATEWAY__HTTP="127.0.0.1:0")
    assert "missing.pem" in failure(PICKET_GATEWAY__CERT_FILE="missing.pem")


def test_without_its_section_the_gateway_opens_no_port(start_daemon, laptop):
    for name, text in [("absent", ""), ("off", '[gateway]\nenabled = false\nudp = "127.0.0.1:1"')]:
        start_daemon(laptop, text, name)
    assert laptop.run("ss", "--no-header", "-ltu", check=True).stdout == b""
    start_daemon(laptop, "[gateway]")
    (line,) = laptop.run("ss", "--no-header", "-ltun", text=True).stdout.splitlines()
    assert line.startswith("tcp") and LOCAL in line
