"""Nodes and clients that speak, and that can say what they have shown."""

import contextlib
import json
import re
import socket
import threading
import time
from datetime import datetime
from pathlib import Path

from websockets.exceptions import ConnectionClosed

from .. import events, stored
from ..gateway_node import GatewayNode
from .ledger import CANCELLED, CHAT, IN_FLIGHT, RAISED, Message, View


class Node(GatewayNode):
    """A `picketd` whose log outlasts its restarts."""

    def __init__(self, host, binary, folder, more, **options):
        self.callsign, self.kills, self._earlier = folder.name.upper(), [], ""
        super().__init__(host, binary, folder, more, mode="active", **options)

    @property
    def is_up(self):
        return self.process.returncode is None

    def kill(self):
        assert self.process.poll() is None, f"{self.callsign} ended by itself:\n{self.log[-3000:]}"
        self.kills.append(time.time())
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()
        self._earlier += self.log
        (self.folder / "log").rename(self.folder / f"log-{len(self.kills)}")

    def logged(self, pattern):
        """The time of each such line in any run, and what the pattern's groups matched."""
        lines = re.findall(rf"(?m)^(\S+)Z +[A-Z]+ {pattern}()", self._earlier + self.log)
        return [
            (datetime.fromisoformat(f"{at}+00:00").timestamp(), *more) for at, *more, _ in lines
        ]

    def send(self, event):
        self.inject(event)

    def view(self):
        """Its chat on disk, each alarm that it sounded, and the alerts that it holds as ended."""
        data = self.folder / "data"
        states = stored.alerts(data)
        shown = [(Message(CHAT, text), 0) for text in stored.chat(data)]
        for at, name in self.logged('alert raised callsign="(.*?)"'):
            state = states.get(f"{name}-uid-9-1-1")
            shown += [(Message(RAISED, name), at)] * (state is not None)
        shown += [(Message.of(uid, CANCELLED), 0) for uid in states if states[uid] == "ended"]
        return View(shown, is_node=True)

    def usage(self):
        """Its own memory in bytes, without the program's pages, and its open files."""
        process = Path(f"/proc/{self.process.pid}")
        kilobytes = re.search(r"RssAnon:\s*(\d+)", (process / "status").read_text())[1]
        return int(kilobytes) * 1024, len(list((process / "fd").iterdir()))


class Reader:
    """A gateway's client. After a restart it opens the stream again and asks what it has missed."""

    def __init__(self, node, scope=""):
        self._node, self._scope, self._runs, self.bytes = node, scope, [], 0
        self.connect()

    def connect(self):
        stream, missed, streamed = self._node.stream(f"scope={self._scope}"), [], []
        threading.Thread(target=self._read, args=(stream, streamed), daemon=True).start()
        while page := self._node.events(f"limit=1000&sinceUtcMs={missed[-1][1] if missed else 0}"):
            missed += map(self._brief, page)
            if len(page) < 1000:
                break
        self._runs.append((missed, streamed))

    @staticmethod
    def _brief(event):
        return Message.of(event["uid"], event["type"]), event["receivedUtcMs"]

    def _read(self, stream, streamed):
        with contextlib.suppress(ConnectionClosed):
            for frame in stream.connection:
                self.bytes += len(frame)
                if '"b-' in frame:
                    streamed.append(self._brief(json.loads(frame)))

    def view(self):
        shown = []
        for missed, streamed in self._runs:
            # No two events have the same time, which is how a client joins the two lists.
            known = set(missed)
            shown += missed + [entry for entry in streamed.copy() if entry not in known]
        may_miss = {
            Message.of(uid, cot_type)
            for at, uid, cot_type in self._node.logged('accepted uid="(.*?)" cot_type="(b-.*?)"')
            if any(-1 < kill - at < IN_FLIGHT for kill in self._node.kills)
        }
        return View([(message, at / 1000) for message, at in shown if message], may_miss=may_miss)


class Client:
    """A phone on a listener, or a server's user, on one connection from start to end."""

    is_up = True

    def __init__(self, host, address, callsign):
        self.callsign, self._shown, self.breaks = callsign, [], []
        self._socket = host.socket(socket.SOCK_STREAM)
        self._socket.connect(address)
        self._socket.settimeout(None)
        threading.Thread(target=self._read, daemon=True).start()
        self.report()

    def report(self):
        self.send(events.device(self.callsign, 46.5, 8, '<takv platform="soak"/>'))

    def send(self, event):
        # Its own messages are on its screen, so an echo would be a second copy.
        self._note(event.encode())
        self._socket.sendall(event.encode())

    def _read(self):
        rest = b""
        with contextlib.suppress(OSError):
            while data := self._socket.recv(1 << 16):
                *whole, rest = (rest + data).split(b"</event>")
                for event in whole:
                    self._note(event)

    def _note(self, event):
        head = dict(re.findall(r'(\w+)="(.*?)"', re.search(rb"<event .*?>", event)[0].decode()))
        if message := Message.of(head["uid"], head["type"]):
            self._shown.append((message, time.time()))

    def view(self):
        return View(self._shown.copy(), breaks=self.breaks)
