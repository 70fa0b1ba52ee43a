"""A real `picketd` with its gateway on, and other people's clients to talk to it."""

import contextlib
import http.client
import json
import os
import socket
from typing import NamedTuple

from prometheus_client.parser import text_string_to_metric_families
from websockets.sync.client import connect

from .daemon import Daemon, settings
from .waiting import TIMEOUT, eventually

PORT = 8480
UDP_PORT = 4243
LOCAL = f"127.0.0.1:{PORT}"

# For tests that ask more often than the specified limit allows.
UNLIMITED = "requests_per_minute = 1000000\n"


def report(uid, cot_type="a-f-G-U-C", **fields):
    """The least that an event needs as JSON."""
    return {"uid": uid, "type": cot_type, "lat": 46.5, "lon": 7.9, **fields}


def uids(events):
    return [event["uid"] for event in events]


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    text: str

    @property
    def json(self):
        assert self.headers["Content-Type"] == "application/json", self
        return json.loads(self.text)

    def error(self, status):
        """The message of an answer that must be this error, in the specified body."""
        assert self.status == status, self
        assert list(self.json) == ["error"] and self.json["error"], self
        return self.json["error"]


class Stream:
    def __init__(self, connection):
        self.connection = connection

    def next(self):
        frame = self.connection.recv(TIMEOUT)
        assert isinstance(frame, str), "frames are text"
        return json.loads(frame)

    def until(self, uid):
        """Every bare event up to the next about `uid`, which is the last."""
        events = [self.next()]
        while events[-1]["uid"] != uid:
            events.append(self.next())
        return events


class GatewayNode(Daemon):
    """`more` follows the first keys of `[gateway]`. The other options are those of `settings`."""

    def __init__(
        self,
        host,
        binary,
        folder,
        more="",
        *,
        http=LOCAL,
        udp=f"127.0.0.1:{UDP_PORT}",
        mode="listen",
        variables=None,
        log_filter=Daemon.log_filter,
        **options,
    ):
        self.host, self.folder, self._binary = host, folder, binary
        self.log_filter = log_filter
        self.environment = {
            **os.environ,
            "DBUS_SESSION_BUS_ADDRESS": "disabled:",
            **(variables or {}),
        }
        self._streams = contextlib.ExitStack()
        folder.mkdir(exist_ok=True)
        section = f'[gateway]\nhttp = "{http}"\nudp = "{udp}"\n{more}'
        text = settings(folder.name.upper(), mode, more=section, **options)
        (folder / "picket.toml").write_text(text)
        self.token = self.tokens("new", "tests")
        self.start()

    def restart(self):
        self.process.terminate()
        assert self.process.wait(TIMEOUT) == 0
        self.start()

    def tokens(self, *words):
        """What `picketd token` prints."""
        done = self.host.run(*self.command("token", *words), env=self.environment, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def connect(self, source="127.0.0.1"):
        """Any address in 127.0.0.0/8 can stand for another caller."""
        connection = self.host.socket(socket.SOCK_STREAM)
        connection.settimeout(TIMEOUT)
        connection.bind((source, 0))
        connection.connect(("127.0.0.1", PORT))
        return connection

    def ask(self, path, body=None, *, method=None, token=True, headers=None, source="127.0.0.1"):
        """One request. `token` is True for the node's own, and None for none."""
        headers = dict(headers or {})
        if token is not None:
            headers["Authorization"] = f"Bearer {self.token if token is True else token}"
        if isinstance(body, dict):
            body, headers["Content-Type"] = json.dumps(body), "application/json"
        elif body is not None:
            headers.setdefault("Content-Type", "application/xml")
        with contextlib.closing(http.client.HTTPConnection(LOCAL)) as client:
            client.sock = self.connect(source)
            data = body.encode() if isinstance(body, str) else body
            client.request(method or ("GET" if body is None else "POST"), path, data, headers)
            answer = client.getresponse()
            return Answer(answer.status, answer.headers, answer.read().decode())

    def get(self, path):
        answer = self.ask(path)
        assert answer.status == 200, answer
        return answer.json

    def inject(self, body):
        """Gives the event as it is served."""
        answer = self.ask("/v1/tak/inject", body)
        assert answer.status == 200 and answer.json["accepted"], answer
        return answer.json["event"]

    def events(self, query=""):
        page = self.get(f"/v1/tak/events?{query}")
        assert page["count"] == len(page["events"])
        return page["events"]

    def history(self):
        return self.events("sinceUtcMs=0&limit=1000")

    def metrics(self):
        """By their names, without the common start."""
        families = text_string_to_metric_families(self.ask("/metrics").text)
        samples = (sample for family in families for sample in family.samples)
        return {sample.name.removeprefix("picket_gateway_"): sample.value for sample in samples}

    def wait_for_metric(self, name, value):
        eventually(lambda: self.metrics()[name] == value, f"{name} to be {value}")

    def stream(self, query="", *, token=True, path="/v1/tak/stream", headers=None):
        if token is not None:
            query = f"token={self.token if token is True else token}&{query}"
        connection = connect(
            f"ws://{LOCAL}{path}?{query}",
            sock=self.connect(),
            additional_headers=headers,
            open_timeout=TIMEOUT,
            close_timeout=1,
            ping_interval=None,
            max_queue=None,
        )
        return Stream(self._streams.enter_context(connection))

    def send_udp(self, *datagrams):
        with self.host.socket() as sender:
            for datagram in datagrams:
                data = datagram.encode() if isinstance(datagram, str) else datagram
                sender.sendto(data, ("127.0.0.1", UDP_PORT))

    def leaks(self, *secrets):
        """The files, of the log and the data folder, that hold a secret as text or as hex."""
        forms = [form for text in secrets for form in (text.encode(), text.encode().hex().encode())]
        files = [self.folder / "log", *filter(os.path.isfile, (self.folder / "data").rglob("*"))]
        return [path.name for path in files if any(form in path.read_bytes() for form in forms)]
