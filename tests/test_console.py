"""The console of a real `picketd`: who may reach its page and its API, and what it leaves behind.

`test_console_window.py` has the real page in a browser.
"""

import base64
import contextlib
import http.client
import json
import re
import socket
from pathlib import Path

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from support.api import ApiError, outcome, request
from support.daemon import Daemon, settings
from support.files import Stopped, refusal
from support.waiting import TIMEOUT, eventually

PORT = 8470
OWN = f"127.0.0.1:{PORT}"
CONSOLE = '[console]\npage = "../page"\n'
INDEX, SCRIPT, PRIVATE = "<title>Made up</title>", "export {};", "not for the page"
CALLS = Path(__file__).parents[1] / "ui/src/node/calls.ts"


class Page:
    """One WebSocket, as a page would use it."""

    def __init__(self, connection):
        self.connection, self.token, self._id = connection, None, 0

    def send(self, name, /, **arguments):
        self._id += 1
        token = {} if self.token is None else {"token": self.token}
        self.connection.send(json.dumps({"id": self._id, **token, **request(name, **arguments)}))
        return self._id

    def receive(self):
        return self.connection.recv(TIMEOUT)

    def call(self, name, /, **arguments):
        sent = self.send(name, **arguments)
        answer = json.loads(self.receive())
        assert answer["id"] == sent
        return outcome(answer)

    def refusal(self, name, /, **arguments):
        with pytest.raises(ApiError) as refused:
            self.call(name, **arguments)
        return refused.value

    def next_batch(self):
        sent, answer = self.send("next_batch"), self.receive()
        assert answer[:4] == sent.to_bytes(4, "little")
        return answer[4:]


class Console(Daemon):
    """Whatever name a request gives, it goes to this node's own port."""

    log_filter = "trace"

    def __init__(self, *arguments):
        self.pages = contextlib.ExitStack()
        super().__init__(*arguments)

    def dial(self):
        connection = self.host.socket(socket.SOCK_STREAM)
        connection.connect(("127.0.0.1", PORT))
        return connection

    def get(self, path, **headers):
        """Gives the status, the body and the headers. The path is sent as it is."""
        with contextlib.closing(http.client.HTTPConnection(OWN)) as client:
            client.sock = self.dial()
            client.request("GET", path, headers=headers)
            answer = client.getresponse()
            return answer.status, answer.read().decode(), answer.headers

    def open(self, host=OWN, origin=f"http://{OWN}"):
        options = {"open_timeout": TIMEOUT, "close_timeout": 1, "max_size": None}
        connection = connect(f"ws://{host}/api", sock=self.dial(), origin=origin, **options)
        return Page(self.pages.enter_context(connection))

    def new_code(self):
        return re.fullmatch(rf"http://{OWN}/#(\w{{32,}})\n", self.do("console"))[1]

    def sign_in(self, **options):
        code, page = self.new_code(), self.open(**options)
        page.token = page.call("sign_in", code=code)
        # Until it has shown its token, a page is soon dropped.
        assert page.call("status")["uid"] == self.uid
        return page


@pytest.fixture(autouse=True)
def page_folder(tmp_path):
    (folder := tmp_path / "page").mkdir()
    (folder / "index.html").write_text(INDEX)
    (folder / "assets").mkdir()
    (folder / "assets/index.js").write_text(SCRIPT)
    return folder


@pytest.fixture
def node(programs, laptop, tmp_path):
    node = Console(laptop, programs / "picketd", tmp_path / "node", settings(more=CONSOLE))
    with node.pages:
        yield node


@pytest.fixture
def start_error(programs, laptop, tmp_path):
    """Why a node with these settings does not start."""

    def start_error(text):
        node = Stopped(laptop, programs / "picketd", tmp_path / "node", text)
        error = refusal(node, "run").splitlines()[-1]
        assert not node.api.path.exists()
        return error

    return start_error


def open_ports(host):
    lines = host.run("ss", "--no-header", "--listening", "--tcp", "--numeric", text=True).stdout
    return [line.split()[3] for line in lines.splitlines()]


def upload(page, name="notes.gpx"):
    page.call("upload", name=name, offset=0, bytes=base64.b64encode(PRIVATE.encode()).decode())


def uploads(folder):
    return list(folder.rglob("*.gpx"))


@pytest.mark.parametrize("more", ["", f"{CONSOLE}enabled = false"], ids=["absent", "disabled"])
def test_it_is_off_unless_turned_on_and_the_command_says_how(start_daemon, laptop, more):
    node = start_daemon(laptop, settings(more=more))
    assert open_ports(laptop) == []
    assert re.search(r"console is off; add a \[console\] section", refusal(node, "console"))


def test_it_listens_on_loopback_alone_and_the_link_names_the_port(start_daemon, laptop):
    node = start_daemon(laptop, settings(more=f'{CONSOLE}listen = "127.0.0.1:0"'))
    [address] = open_ports(laptop)
    assert address.startswith("127.0.0.1:")
    assert json.loads(node.do("console", "--json"))["link"].startswith(f"http://{address}/#")


@pytest.mark.parametrize("address", ["0.0.0.0", "[::]", "192.0.2.1"])
def test_an_address_beyond_loopback_is_refused_with_file_and_line(start_error, tmp_path, address):
    error = start_error(f'{CONSOLE}listen = "{address}:{PORT}"\n')
    assert error.startswith(f"picketd: {tmp_path}/node/picket.toml:3: ") and "SSH tunnel" in error


def test_a_missing_page_or_a_taken_port_stops_the_start(start_error, laptop):
    missing = start_error('[console]\npage = "../nowhere"')
    assert re.search(r"no page to serve; under \[console\], set page", missing)
    with laptop.listen(PORT):
        assert re.search(rf"{OWN}: .*in use.*listen under \[console\]", start_error(CONSOLE))


def test_other_sites_get_neither_the_page_nor_a_socket(node):
    def socket_status(host, origin):
        with pytest.raises(InvalidStatus) as refused:
            node.open(host, origin)
        return refused.value.response.status_code

    for name in ("evil.example", "localhost.evil.example", "127.0.0.1.evil.example", "0.0.0.0"):
        host = f"{name}:{PORT}"
        assert node.get("/", Host=host)[0] == socket_status(host, f"http://{host}") == 403, host
    for host in ("", f"evil.example@{OWN}"):
        assert node.get("/", Host=host)[0] == 403, host
    for origin in (
        "http://evil.example",
        "null",
        "http://127.0.0.1:3000",
        f"http://{OWN}.evil.example",
        f"https://{OWN}",
    ):
        assert node.get("/", Origin=origin)[0] == socket_status(OWN, origin) == 403, origin
    assert socket_status(OWN, None) == 403


@pytest.mark.parametrize("host", ["localhost:9999", "127.0.0.1:9999", "[::1]:9999"])
def test_the_end_of_a_tunnel_on_another_port_works(node, host):
    assert node.get("/", Host=host)[:2] == (200, INDEX)
    assert node.sign_in(host=host, origin=f"http://{host}").call("devices") == []


def test_every_call_needs_the_token(node):
    names = re.findall(r'return call\("(\w+)"', CALLS.read_text())
    assert {"status", "wipe", "reveal_key", "console_link"} < set(names)
    page = node.sign_in()
    good = page.token
    # Not even a socket that has signed in may leave it out.
    for page.token in (None, "", "0" * len(good), good[:-1], node.new_code()):
        assert {page.refusal(name).code for name in names} == {"wrongLogin"}, page.token
    page.token = good
    assert page.call("status")["uid"] == node.uid


def test_a_link_works_once_and_its_token_until_the_node_stops(node):
    code, spare = node.new_code(), node.new_code()
    first = node.open()
    assert (
        first.refusal("sign_in").code
        == first.refusal("sign_in", code="0" * 64).code
        == "wrongLogin"
    )
    token = first.call("sign_in", code=code)
    assert "picketd console" in node.open().refusal("sign_in", code=code).message
    assert node.open().refusal("sign_in", code=token).code == "wrongLogin"

    reloaded = node.open()
    reloaded.token = token
    assert reloaded.call("status")["uid"] == node.uid

    node.process.terminate()
    assert node.process.wait(TIMEOUT) == 0
    node.start()
    late = node.open()
    late.token = token
    assert late.refusal("status").code == late.refusal("sign_in", code=spare).code == "wrongLogin"


def test_sockets_that_never_sign_in_are_dropped_and_lock_nobody_out(node):
    page, idle = node.sign_in(), []
    with pytest.raises(InvalidStatus, match="503"):
        for _ in range(100):
            idle.append(node.open())
    for each in idle:
        with pytest.raises(ConnectionClosed):
            each.receive()
    assert page.call("devices") == node.sign_in().call("devices") == []


def test_rubbish_gets_an_error_and_the_socket_goes_on(node):
    page = node.sign_in()
    for rubbish in ("not JSON", "[" * 100_000, b"\x00binary", '{"call": 7}'):
        page.connection.send(rubbish)
        assert json.loads(page.receive())["error"]["code"] == "invalid"
    assert page.refusal("no_such_call").code == "invalid"
    assert page.call("status")["uid"] == node.uid


def test_only_the_files_of_the_page_are_served(node, page_folder, tmp_path):
    status, body, headers = node.get("/")
    assert (status, body, headers["Content-Type"]) == (200, INDEX, "text/html; charset=utf-8")
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
    assert node.get("/assets/index.js?v=1")[:2] == (200, SCRIPT)

    outside = tmp_path / "outside.json"
    for path in (outside, page_folder / ".hidden.json", page_folder / "mission.psk"):
        path.write_text(PRIVATE)
    for path in (
        "/../outside.json",
        "/assets/../../outside.json",
        "/%2e%2e/outside.json",
        "/..%2foutside.json",
        "/..\\outside.json",
        f"{outside}",
        f"/{outside}",
        f"/assets/{outside}",
        "/../node/picket.toml",
        "/.hidden.json",
        "/mission.psk",
        "/mission.psk%00.json",
        "/assets/",
    ):
        assert node.get(path)[:2] == (404, ""), path


def test_neither_code_nor_token_reaches_the_log_or_the_disk(node):
    code, unused = node.new_code(), node.new_code()
    page = node.open()
    page.token = page.call("sign_in", code=code)
    page.call("status")
    page.refusal("sign_in", code=code)
    page.refusal("no_such_call")
    page.connection.send(json.dumps({"id": page.token}))
    page.receive()
    node.process.terminate()
    assert node.process.wait(TIMEOUT) == 0

    assert " DEBUG " in node.log and "console: listening" in node.log
    kept = b"".join(path.read_bytes() for path in node.folder.rglob("*") if path.is_file())
    for secret in (code, unused, page.token):
        assert secret.encode() not in kept and secret.encode().hex().encode() not in kept


def test_two_pages_each_follow_the_node_and_one_outlasts_the_other(node):
    def follows(page, callsign):
        eventually(lambda: callsign.encode() in page.next_batch(), f"a batch with {callsign}")

    def rename(page, callsign):
        identity = {"callsign": callsign, "team": "Cyan", "role": "Medic"}
        page.call("execute", command={"type": "setIdentity", "identity": identity})

    pages = one, two = node.sign_in(), node.sign_in()
    assert one.token != two.token
    for page in pages:
        page.call("connect")
    for page in pages:
        follows(page, "ALPHA-1")
    rename(one, "RENAMED")
    for page in pages:
        follows(page, "RENAMED")

    one.send("next_batch")
    one.connection.close()
    rename(two, "ALONE")
    follows(two, "ALONE")


def test_an_upload_stays_in_the_data_folder_and_goes_with_its_page(node, tmp_path):
    page = node.sign_in()
    upload(page, "../../../escaped.gpx")
    [path] = uploads(tmp_path)
    assert path.is_relative_to(node.folder / "data")
    page.connection.close()
    eventually(lambda: not path.exists(), "the upload to be deleted")

    upload(node.sign_in())
    node.process.kill()
    node.process.wait()
    assert uploads(tmp_path)
    node.start()
    assert not uploads(tmp_path)


def test_a_wipe_ends_picketd_and_leaves_no_socket_or_upload(node, laptop):
    page, other = node.sign_in(), node.sign_in()
    node.do("say", PRIVATE)
    for each in (page, other):
        upload(each)
    path = node.api.path
    assert path.exists() and len(uploads(node.folder)) == 2

    assert page.call("wipe") is None
    assert node.process.wait(TIMEOUT) == 0
    assert not path.exists() and open_ports(laptop) == []
    left = [path for path in node.folder.glob("data/**/*") if path.suffix != ".lock"]
    assert left == []
