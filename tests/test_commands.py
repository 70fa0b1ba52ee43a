"""`picketd status`, `say`, `chat` and `alert`, and the socket by which they reach the node."""

import json
import os
import re
import shutil
import socket
import stat
import subprocess
import tempfile
import unicodedata
from pathlib import Path

import pytest
import takproto

from support import events
from support.api import ApiError, request
from support.daemon import HOME, Daemon, settings
from support.files import Stopped, refusal
from support.mesh_peer import b64
from support.mock_server import StreamServer
from support.network import CHAT_GROUP, SA_GROUP
from support.waiting import TIMEOUT, eventually
from support.wire import Capture, hear

MESH = '[mesh]\npsk_file = "../mission.psk"\n'
MAX_REQUEST_BYTES = 48 << 20

COMMANDS = [
    ["status"],
    ["say", "hello"],
    ["chat"],
    ["alert", "raise"],
    ["alert", "cancel"],
    ["alert", "list"],
    ["console"],
]


@pytest.fixture
def start_node(start_daemon, new_host, tmp_path):
    """A node on the keyed mesh, on a host of its own."""
    (tmp_path / "mission.psk").write_text(f"takcan-mesh-psk://{b64(os.urandom(32))}\n")

    def start_node(callsign, more="", **options):
        return start_daemon(new_host(), settings(callsign, more=MESH + more, **options), callsign)

    return start_node


def meet(*nodes):
    """Waits until each has every other on its map."""
    for node in nodes:
        for other in nodes:
            if other is not node:
                node.wait_for_entity(other.uid)
    return nodes


def stop(node):
    node.process.terminate()
    assert node.process.wait(TIMEOUT) == 0


def as_json(node, *words):
    return json.loads(node.do(*words, "--json"))


def wait_for_line(node, command, pattern):
    """Runs a command until a whole line of what it prints matches."""
    try:
        return eventually(lambda: re.search(f"(?m)^{pattern}$", node.do(*command.split())), pattern)
    except AssertionError:
        raise AssertionError(f"no {pattern!r} in:\n{node.do(*command.split())}") from None


def deliveries(node):
    """The state of each message that `picketd chat` lists. Other people's have none."""
    messages = as_json(node, "chat")
    return {each["text"]: each["progress"] and each["progress"]["delivery"] for each in messages}


def test_status_of_a_fresh_install_says_that_it_is_in_listen_and_alone(start_daemon, laptop):
    node = start_daemon(laptop, "")
    lines = node.do("status").splitlines()
    assert node.uid in lines[0]
    for line in (
        "Mode: Listen. Your position, chat and alerts are not sent",
        "Position: no position",
        "Mission key: none",
        "Alerts: none",
        "Peers: none",
    ):
        assert line in lines

    status = as_json(node, "status")
    assert (status["uid"], status["mode"], status["devices"]) == (node.uid, "listen", [])
    assert {row["state"] for row in status["links"]} == {"off"}


def test_status_shows_links_peers_upstreams_and_verdicts(make, start_node, site):
    server = make(StreamServer, site)
    guest, quiet = start_node("GUEST"), start_node("QUIET", mode="listen")
    node = start_node(
        "BRIDGE",
        f"""[bridge]\nallow = ["{quiet.uid}"]
        [[server]]\nname = "Main"\nconnect = "{server.connect}"
        [[server]]\nname = "Spare"\nconnect = "{server.address}:1:tcp" """,
    )
    for pattern in (
        rf"BRIDGE \(Cyan, .*\), {node.uid}",
        "Mode: Active",
        f"Position: {HOME[0]:.5f}, {HOME[1]:.5f}, set by hand",
        f"Mission key: {node.status()['key']['fingerprint']}",
        r"  .*[Mm]esh +up +[1-9]\d* sent, [1-9]\d* received, \d+ waiting",
        r"  .*Main +up +[1-9]\d* sent.*",
        r"  .*Spare +down .*\n    .*refuses the connection.*",
        rf"  GUEST +on the mesh, 1 hop \({guest.uid}\)",
        rf"  QUIET +on the mesh, 1 hop, in Listen \({quiet.uid}\)",
        "  Main: GUEST is not bridged: it is not onboarded",
        "  Main: QUIET is bridged: the operator allows it",
        r"    [1-9]\d* blocked: .*not onboarded",
    ):
        wait_for_line(node, "status", pattern)

    status = as_json(node, "status")
    assert status["mode"] == "active"
    assert {device["uid"] for device in status["devices"]} == {guest.uid, quiet.uid}
    main, spare = status["upstreams"]
    assert (main["name"], main["link"]["state"]["type"]) == ("Main", "connected")
    assert "refuses the connection" in spare["link"]["lastError"]["message"]
    assert {
        peer["callsign"]: each["verdict"]
        for peer in status["bridge"]["peers"]
        for each in peer["verdicts"]
        if each["upstream"] == main["key"]
    } == {"GUEST": "guest", "QUIET": "allowed"}

    stop(guest)
    wait_for_line(node, "status", rf"  GUEST +out of reach \({guest.uid}\)")


def test_status_counts_what_waits_for_a_server_that_is_down(start_daemon, laptop):
    server = '[[server]]\nname = "Main"\nconnect = "127.0.0.1:8087:tcp"'
    node = start_daemon(laptop, settings(position=None, more=server))
    node.wait_for_upstream_error("refuses the connection")
    [before] = (row for row in as_json(node, "status")["links"] if "Main" in row["name"])
    for text in ("one", "two", "three"):
        assert node.do("say", text) == "queued\n"
    wait_for_line(
        node, "status", rf"  .*Main +down +0 sent, 0 received, {before['waiting'] + 3} waiting"
    )


def test_say_reaches_everyone_or_only_the_addressee(start_node):
    alpha, bravo, charlie = meet(*map(start_node, ("ALPHA", "BRAVO", "CHARLIE")))
    alpha.do("say", "By callsign", "--to", "bravo")
    sent = as_json(alpha, "say", "By uid", "--to", bravo.uid)
    assert (sent["text"], sent["room"]) == ("By uid", {"kind": "direct", "key": bravo.uid})
    assert alpha.do("say", "Grüß euch 🏔") in ("queued\n", "sent\n")

    for node in bravo, charlie:
        wait_for_line(
            node, "chat", r"\d{4}-\d\d-\d\dT[\d:]{8}Z \[All [Cc]hat.*\] ALPHA: Grüß euch 🏔"
        )
    for text in ("By callsign", "By uid"):
        wait_for_line(bravo, "chat", rf"\S+ \[direct: ALPHA\] ALPHA: {text}")
        wait_for_line(alpha, "chat", rf"\S+ \[direct: BRAVO\] ALPHA \(delivered\): {text}")
    assert deliveries(charlie) == {"Grüß euch 🏔": None}
    assert "Unread messages: 3" in bravo.do("status").splitlines()

    [_, direct, _] = as_json(alpha, "chat")
    assert direct["endToEnd"] is True
    assert [(each["uid"], each["verified"]) for each in direct["confirmations"]] == [
        (bravo.uid, True)
    ]


def test_say_sends_nothing_to_an_unknown_or_ambiguous_name(start_daemon, laptop, phone):
    node = start_daemon(laptop, settings())
    twin = events.device("TWIN", 1, 1)
    phone.multicast(twin, twin.replace("TWIN-uid", "other-uid"))
    for uid in ("TWIN-uid", "other-uid"):
        node.wait_for_entity(uid)

    assert 'nobody with the callsign or uid "NOBODY"' in refusal(node, "say", "a", "--to", "NOBODY")
    assert "nobody" in refusal(node, "say", "b", "--to", "")
    assert "this device" in refusal(node, "say", "c", "--to", node.uid)
    assert re.search("several .*TWIN-uid.*other-uid", refusal(node, "say", "d", "--to", "TWIN"))
    assert refusal(node, "say", " \n")
    assert deliveries(node) == {}

    assert as_json(node, "say", "e", "--to", "other-uid")["room"]["key"] == "other-uid"


@pytest.mark.parametrize(
    ("words", "cot_type"), [(["say", "hello"], "b-t-f"), (["alert", "raise"], "b-a-o-tbl")]
)
def test_listen_refuses_to_send_until_told_to_go_active(
    start_daemon, lan, laptop, phone, words, cot_type
):
    capture = Capture(lan, laptop)
    node = start_daemon(laptop, settings(mode="listen"))
    assert "--go-active" in refusal(node, *words)
    assert refusal(node, "say", "hello", "--to", "NOBODY", "--go-active")
    status = node.status()
    assert (status["mode"], status["emergency"], deliveries(node)) == ("listen", None, {})
    assert capture.payloads() == []

    member = phone.join_group(CHAT_GROUP if cot_type == "b-t-f" else SA_GROUP)
    node.do(*words, "--go-active")
    assert node.uid in hear(member, cot_type).uid
    stop(node)
    node.start()
    assert "Mode: Active" in node.do("status").splitlines()


def test_a_direct_message_is_queued_until_its_addressee_is_back(start_node):
    alpha, bravo = meet(start_node("ALPHA"), start_node("BRAVO"))
    stop(bravo)
    alpha.wait_for_no_link(bravo)
    assert alpha.do("say", "Come back", "--to", "BRAVO") == "queued\n"
    assert alpha.do("chat").endswith("ALPHA (queued): Come back\n")

    bravo.start()
    eventually(lambda: deliveries(alpha) == {"Come back": "delivered"}, "the receipt")
    assert deliveries(bravo) == {"Come back": None}


def test_chat_prints_an_empty_history_and_one_of_several_pages(start_daemon, laptop, phone):
    node = start_daemon(laptop, settings())
    assert (node.do("chat"), as_json(node, "chat")) == ("", [])

    texts = [f"said-{index}" for index in range(250)]
    backlog = "".join(events.all_chat("KESTREL", text, text) for text in texts)
    phone.send_direct((laptop.addresses["eth0"], 4242), backlog)
    node.wait_for_chat(texts[-1])
    assert [line.rpartition(" ")[2] for line in node.do("chat").splitlines()] == texts
    assert [message["text"] for message in as_json(node, "chat")] == texts

    # As in `picketd chat | head`.
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as closed:
        done = subprocess.run(node.command("chat"), stdout=closed, stderr=subprocess.PIPE)
    assert b"panicked" not in done.stderr


def test_an_alert_is_raised_confirmed_listed_and_cancelled(start_node):
    alpha, bravo = meet(start_node("ALPHA"), start_node("BRAVO"))
    assert alpha.do("alert", "list") == "no alert is active\n"
    assert as_json(alpha, "alert", "list") == {"own": None, "others": []}
    assert "no alert raised" in refusal(alpha, "alert", "cancel")
    assert alpha.call("alert", "raise", "picnic").returncode == 2

    raised = alpha.do("alert", "raise", "ring-the-bell")
    assert raised.startswith("This device: Ring The Bell, raised since ") and "NOT" not in raised
    place = f"{HOME[0]:.5f}, {HOME[1]:.5f}"
    line = rf" *ALPHA: Ring The Bell, at {place}, since \S+, last heard \S+ \(Mesh.*"
    for command in ("alert list", "status"):
        wait_for_line(bravo, command, line)
        wait_for_line(alpha, command, " +sent by Mesh.*: a neighbour has it")
        wait_for_line(alpha, command, " +received by BRAVO")
    assert "no alert raised" in refusal(bravo, "alert", "cancel"), "it is not BRAVO's to cancel"

    [alert] = as_json(bravo, "alert", "list")["others"]
    assert alert["sender"] == alpha.uid
    assert ", acknowledged (" in bravo.do("alert", "acknowledge")
    wait_for_line(alpha, "alert list", "  acknowledged by BRAVO")
    own = as_json(alpha, "alert", "list")["own"]
    assert own["kind"] == "ringTheBell"
    assert [(each["uid"], each["read"]) for each in own["confirmations"]] == [(bravo.uid, True)]

    assert "cancelled" in alpha.do("alert", "cancel")
    for node in alpha, bravo:
        wait_for_line(node, "alert list", "no alert is active")

    # What BRAVO said of the first alert is no evidence for the second.
    stop(bravo)
    alpha.wait_for_no_link(bravo)
    own = as_json(alpha, "alert", "raise")["own"]
    assert (own["kind"], own["confirmations"]) == ("nineOneOne", [])
    assert "a neighbour has it" not in alpha.do("alert", "list")


def test_a_cancellation_in_listen_says_how_to_send_it(start_node):
    alpha, bravo = meet(start_node("ALPHA"), start_node("BRAVO"))
    alpha.do("alert", "raise")
    wait_for_line(alpha, "alert list", "  received by BRAVO")
    assert alpha.do("mode", "Listen").startswith("Mode: Listen")
    held = alpha.do("alert", "cancel")
    assert "picketd mode active" in held and "BRAVO" not in held
    assert "ALPHA" in bravo.do("alert", "list")

    assert "cancelled" in alpha.do("alert", "cancel", "--go-active")
    wait_for_line(bravo, "alert list", "no alert is active")


def test_status_says_when_the_gps_has_failed(start_node):
    node = start_node("ALPHA", '[gps]\nserial = "/dev/no-such-port"')
    wait_for_line(node, "status", r"Position: .*, set by hand\nGPS: .*no-such-port.*")


def test_an_alert_that_no_link_carries_says_so(node):
    assert "NOT being sent" in node.do("alert", "raise")
    assert "nobody has been told" in node.do("alert", "cancel")


def test_hostile_text_cannot_act_on_the_terminal_or_pass_for_another_line(
    start_daemon, laptop, phone
):
    def is_inert(output):
        kinds = {unicodedata.category(letter) for letter in output.replace("\n", "")}
        return not kinds & {"Cc", "Cf", "Zl", "Zp"} and "\nFORGED" not in output

    # XML has no escape character, but the protobuf's own fields have, and the operator can type it.
    hostile = "\x9b2J\x7f\u202e\u2028\r\nFORGED"
    typed = f"\x1b]0;title\x07\x1b[2J{hostile}"
    node = start_daemon(laptop, settings())
    sent = [
        events.device("EVIL", 1, 1).replace('callsign="EVIL"', 'callsign="EVIL@"'),
        events.all_chat("EVIL", "1", "text@").replace('Callsign="EVIL"', 'Callsign="EVIL@"'),
        events.alert("EVIL", 1, 1, 300).replace(">EVIL<", ">EVIL@<").replace("911 Alert", "911@"),
    ]
    references = "".join(f"&#{ord(letter)};" for letter in hostile)
    phone.multicast(*(event.replace("@", references) for event in sent))
    binary = takproto.xml2proto(events.device("BINARY", 1, 1).replace('"BINARY"', '"BINARY1234"'))
    phone.multicast(bytes(binary).replace(b"BINARY1234", b"BINARY\x1b[2J"))
    node.wait_for_entity("BINARY-uid")
    node.wait_until(lambda: node.active_alerts() and node.chat_texts(), "the alert and the chat")
    node.do("say", typed)

    for words in (["status"], ["chat"], ["alert", "list"]):
        for form in ([], ["--json"]):
            # Not as text, for which Python would turn a carriage return into a new line.
            output = laptop.run(*node.command(*words, *form), check=True).stdout.decode()
            assert "EVIL" in output and "FORGED" in output and is_inert(output), output
    assert "BINARY" in node.do("status")
    assert len(node.do("chat").splitlines()) == 2
    assert list(deliveries(node)) == node.chat_texts(), "JSON escapes the text, and loses none"
    assert is_inert(refusal(node, "say", "hello", "--to", typed))


@pytest.mark.parametrize("words", COMMANDS, ids=" ".join)
def test_with_no_node_running_a_command_says_so_and_starts_none(programs, laptop, tmp_path, words):
    node = Stopped(laptop, programs / "picketd", tmp_path / "node", settings())
    for form in ([], ["--json"]):
        assert f"no Picket is running on {node.folder}/data" in refusal(node, *words, *form)
    assert not list(node.folder.glob("data/*"))


@pytest.mark.parametrize("name", ["node", "long" * 30], ids=["short path", "long path"])
def test_after_a_kill_and_a_restart_the_commands_work(start_daemon, laptop, name):
    with tempfile.TemporaryDirectory() as elsewhere:
        environment = {**os.environ, "DBUS_SESSION_BUS_ADDRESS": "disabled:", "TMPDIR": elsewhere}
        node = start_daemon(laptop, settings(more=""), name, environment)
        node.do("say", "before")
        node.do("alert", "raise")
        node.process.kill()
        node.process.wait()
        assert node.api.path.exists(), "the socket is left behind"
        assert "no Picket is running" in refusal(node, "status")

        node.start()
        node.do("say", "after")
        assert deliveries(node) == {"before": "queued", "after": "queued"}
        assert as_json(node, "alert", "list")["own"]["kind"] == "nineOneOne"

        path = node.api.path
        stop(node)
        assert not path.exists() and not (node.folder / "data/picket.address").exists()
        assert "no Picket is running" in refusal(node, "status")


def test_a_second_node_on_the_same_folder_does_not_take_the_socket(node):
    assert node.call("run").returncode == 1
    assert as_json(node, "status")["uid"] == node.uid


def test_another_user_cannot_use_the_socket(programs, laptop):
    def as_nobody(*command):
        user = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"]
        return laptop.run(*user, *command, text=True, cwd="/")

    if not shutil.which("setpriv") or as_nobody("true").returncode != 0:
        verdict = pytest.fail if os.environ.get("CI") else pytest.skip
        verdict("NOT TESTED: `setpriv` cannot become another user here")

    # The other user can reach neither pytest's folders nor, perhaps, the program's.
    with tempfile.TemporaryDirectory(dir="/tmp") as public:
        os.chmod(public, 0o755)
        binary = shutil.copy(programs / "picketd", public)
        node = Daemon(laptop, binary, Path(public, "node"), settings(more=""))
        node.folder.chmod(0o755)
        say, data = node.command("say", "intruder"), node.folder / "data"
        assert stat.S_IMODE(node.api.path.stat().st_mode) == 0o600

        # The folder's mode, the socket's mode and the node's own check must each be enough.
        for opened, why in (
            (None, "is another user's"),
            (data, "is another user's"),
            (node.api.path, "did not answer"),
        ):
            if opened:
                opened.chmod(0o777)
            done = as_nobody(*say)
            assert done.returncode == 1 and why in done.stderr, done
        assert deliveries(node) == {}
        stop(node)


def test_rubbish_gets_an_error_and_the_connection_goes_on(node):
    rubbish = [
        b"",
        b"not JSON",
        b"\xff\xfe\x00",
        b"[" * 100_000,
        b"null",
        b"{}",
        b'{"call": 7}',
        b'{"call": "status", "id": -1}',
        b'{"call": "status", "version": 2}',
        b'{"call": "status", "arguments": []}',
        b'{"call": "no_such_call"}',
        b'{"call": "history"}',
        b'{"call": "history", "arguments": {"after": "soon"}}',
        b'{"call": "execute", "arguments": {"command": {"type": "explode"}}}',
    ]
    with node.api.connect() as connection, connection.makefile("rb") as answers:
        for line in rubbish:
            connection.sendall(line + b"\n")
            error = json.loads(answers.readline())["error"]
            assert error["code"] == "invalid" and error["message"], line[:80]

        # Requests may follow each other without a wait, and the last needs no end of line.
        lines = (json.dumps({"id": number, **request("status")}) for number in (7, 8))
        connection.sendall("\n".join(lines).encode())
        connection.shutdown(socket.SHUT_WR)
        answered = [(each["id"], each["ok"]["uid"]) for each in map(json.loads, answers)]
        assert answered == [(7, node.uid), (8, node.uid)]


def test_a_request_that_is_too_large_gets_an_error_and_the_node_goes_on(node):
    with node.api.connect() as connection, connection.makefile("rb") as answers:
        connection.sendall(b" " * MAX_REQUEST_BYTES)
        assert "at most 48 MB" in json.loads(answers.readline())["error"]["message"]
        assert answers.readline() == b""
    with pytest.raises(ApiError) as refused:
        node.api.execute("sendChat", room={"kind": "all"}, text="x" * (3 << 20))
    assert refused.value.code == "invalid" and len(refused.value.message) < 500
    assert deliveries(node) == {}


def test_clients_that_stall_or_never_read_hold_up_neither_others_nor_the_stop(node):
    with node.api.connect() as stalled, node.api.connect() as deaf:
        stalled.sendall(b'{"call": "sta')
        deaf.sendall((json.dumps(request("status")) + "\n").encode() * 1000)
        assert node.do("say", "still here") == "queued\n"
        stop(node)
