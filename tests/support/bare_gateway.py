"""A gateway with only what the specification promises: bare events, and no `rawXml`."""

import contextlib
import json
import socket
import threading
import time
import xml.etree.ElementTree as ET

from websockets.frames import Frame, Opcode
from websockets.utils import accept_key

from .events import stamp
from .gateway_node import report
from .web_mock import WebMock

TOKEN = "the-bare-gateways-token"


class BareGateway(WebMock):
    def __init__(self, host):
        self.is_down = False
        # While this is set, the next event is refused with 429 and this `Retry-After`.
        self.pause = None
        # The time, the status given, and the parsed XML.
        self.injections = []
        self.backfills = []
        self._events, self._streams, self._lock = [], [], threading.Lock()
        super().__init__(host)

    def add(self, uid, **fields):
        with self._lock:
            now = int(time.time() * 1000)
            received = max([now, *(event["receivedUtcMs"] + 1 for event in self._events[-1:])])
            times = {"timeUtcMs": received, "staleUtcMs": now + 300_000, "receivedUtcMs": received}
            self._events.append(report(uid, **times, **fields))
        self.send(json.dumps(self._events[-1]))
        return self._events[-1]

    def send(self, text):
        for stream in self._streams:
            stream.sendall(Frame(Opcode.TEXT, text.encode()).serialize(mask=False))

    def go_down(self):
        self.is_down = True
        while self._streams:
            self._streams.pop().shutdown(socket.SHUT_RDWR)

    def taken(self):
        return [event.get("uid") for _, status, event in self.injections if status == 200]

    def answer(self, request):
        if self.is_down:
            request.reply(503, {"error": "down"})
        elif request.route == "/health":
            request.reply(200, {"status": "ok", "timestamp": stamp()})
        elif request.route == "/v1/tak/stream" and request.query.get("token") == TOKEN:
            self._stream(request)
        elif request.headers["Authorization"] != f"Bearer {TOKEN}":
            request.reply(401, {"error": "no token"})
        elif request.route == "/v1/tak/events":
            self._backfill(request)
        elif request.route == "/v1/tak/inject":
            self._inject(request)
        else:
            request.reply(404, {"error": "no such route"})

    def _stream(self, request):
        request.send_response(101)
        request.send_header("Upgrade", "websocket")
        request.send_header("Connection", "Upgrade")
        request.send_header(
            "Sec-WebSocket-Accept", accept_key(request.headers["Sec-WebSocket-Key"])
        )
        request.end_headers()
        self._streams.append(request.connection)
        with contextlib.suppress(OSError):
            while request.connection.recv(4096):
                pass
        request.close_connection = True

    def _backfill(self, request):
        if "sinceUtcMs" in request.query:
            self.backfills.append(since := int(request.query["sinceUtcMs"]))
            events = [event for event in self._events if event["receivedUtcMs"] > since]
        else:
            events = list({event["uid"]: event for event in self._events}.values())
        events = events[: min(int(request.query.get("limit", 500)), 1000)]
        request.reply(200, {"events": events, "count": len(events)})

    def _inject(self, request):
        pause, self.pause = self.pause, None
        self.injections.append((time.monotonic(), 429 if pause else 200, ET.XML(request.body)))
        if pause:
            request.reply(429, {"error": "too fast"}, {"Retry-After": pause})
        else:
            request.reply(200, {"accepted": True})
