"""Stand-ins for what no server in these tests does: protobuf, a password on the stream, QUIC."""

import base64
import contextlib
import json
import select
import textwrap
import threading
import time
import xml.etree.ElementTree as ET
from http.server import BaseHTTPRequestHandler
from urllib.parse import parse_qsl, urlsplit

import takproto
from aioquic.buffer import Buffer
from aioquic.quic import events as quic_events
from aioquic.quic.configuration import QuicConfiguration
from aioquic.quic.connection import QuicConnection
from aioquic.quic.packet import pull_quic_header
from cryptography import x509

from . import events, pki
from .waiting import eventually
from .wire import Message


def control(cot_type, inside):
    return events.event("negotiation", cot_type, detail=f"<TakControl>{inside}</TakControl>")


def stream_frame(event):
    return bytes(takproto.xml2proto(event, takproto.TAKProtoVer.STREAM))


def take_message(pending):
    """Cuts the first whole message, in either encoding, from the bytearray `pending`."""
    if pending[:1] == b"\xbf":
        length = end = 0
        for index, byte in enumerate(pending[1:]):
            length |= (byte & 0x7F) << 7 * index
            if byte < 0x80:
                end = index + 2 + length
                break
    else:
        found = [(pending.find(tag), len(tag)) for tag in (b"</auth>", b"</event>")]
        end = min((start + length for start, length in found if start >= 0), default=0)
    if not 0 < end <= len(pending):
        return None
    message = bytes(pending[:end])
    del pending[:end]
    return message


class Session:
    """The server's side of one stream. `protobuf` is its answer to a request; None never offers."""

    def __init__(self, certificate=None, protobuf=None, password=None):
        self.certificate, self.login, self.messages = certificate, None, []
        self.is_mute = self.is_over = self._is_upgraded = False
        self._protobuf, self._password = protobuf, password
        self._pending, self._outgoing = bytearray(), []
        if protobuf is not None:
            self.send(control("t-x-takp-v", '<TakProtocolSupport version="1"/>'))

    def send(self, event):
        self._outgoing.append(stream_frame(event) if self._is_upgraded else event.encode())

    def heard(self, cot_type):
        return [message for message in self.messages.copy() if message.type == cot_type]

    def hear(self, cot_type):
        return eventually(lambda: self.heard(cot_type), f"the server to hear {cot_type}")[-1]

    def take_output(self):
        return b"".join(self._outgoing.pop(0) for _ in range(len(self._outgoing)))

    def feed(self, data):
        self._pending += data
        while not self.is_over and (data := take_message(self._pending)):
            if data.endswith(b"</auth>"):
                self.login = ET.fromstring(data).find("cot").attrib
            else:
                self._handle(Message(data))
            if (self.login or {}).get("password") != self._password:
                self.is_over = True

    def end(self):
        self.is_over = True

    def _handle(self, message):
        if message.type == "t-x-takp-q":
            status = str(self._protobuf).lower()
            self.send(control("t-x-takp-r", f'<TakResponse status="{status}"/>'))
            self._is_upgraded = self._protobuf
            # It shares a write with the answer, so the encoding changes within one read.
            self.send(events.marker("at-once", "a-h-G", 1, 1))
        elif message.type == "t-x-c-t" and not self.is_mute:
            self.send(events.event("takPong", "t-x-c-t-r"))
        self.messages.append(message)


class _Threaded:
    """Calls `_turn` until it is closed."""

    def _start(self, host, opened):
        self._socket, self._is_closed = opened, False
        self.address = host.addresses["eth0"]
        self.port = opened.getsockname()[1]
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def _run(self):
        while not self._is_closed:
            self._turn(bool(select.select([self._socket], [], [], 0.02)[0]))

    def close(self):
        self._is_closed = True
        self._thread.join()
        self._socket.close()


class _Streaming(_Threaded):
    def session(self, number=0):
        """Among those in which a client has said who it is."""
        named = lambda: [found for found in self.sessions if found.heard("a-f-G-U-C")]  # noqa: E731
        return eventually(lambda: named()[number:], f"a client at {self.connect}")[0]


class StreamServer(_Streaming):
    """Over TLS if it has a `context`. The other options are each `Session`'s."""

    def __init__(self, host, context=None, *options):
        self._context, self._options, self.sessions = context, options, []
        self._start(host, host.listen(0))
        self.connect = f"{self.address}:{self.port}:{'ssl' if context else 'tcp'}"

    def _turn(self, is_called):
        if is_called:
            threading.Thread(target=self._serve, args=self._socket.accept()[:1]).start()

    def _serve(self, stream):
        # A client may turn the certificate down, or be turned down.
        with contextlib.suppress(OSError):
            stream.settimeout(30)
            certificate = None
            if self._context:
                stream = self._context.wrap_socket(stream, server_side=True)
                shown = stream.getpeercert(binary_form=True)
                certificate = shown and x509.load_der_x509_certificate(shown)
            self.sessions.append(session := self._open(certificate))
            try:
                self._converse(stream, session)
            finally:
                session.end()
        stream.close()

    def _open(self, certificate):
        return Session(certificate, *self._options)

    def _converse(self, stream, session):
        while not (self._is_closed or session.is_over):
            stream.sendall(session.take_output())
            if select.select([stream], [], [], 0.02)[0]:
                if not (data := stream.recv(65536)):
                    return
                session.feed(data)


class QuicServer(_Streaming):
    """It takes only ALPN `takstream`, and asks for the client's certificate."""

    def __init__(self, host, identity, *options):
        self._configuration = QuicConfiguration(
            is_client=False,
            alpn_protocols=["takstream"],
            certificate=identity.certificate,
            private_key=identity.key,
        )
        self._options, self._connections, self._sessions, self.streams = options, {}, {}, set()
        opened = host.socket()
        opened.bind(("", 0))
        self._start(host, opened)
        self.connect = f"{self.address}:{self.port}:quic"

    @property
    def sessions(self):
        return list(self._sessions.values())

    def _accept(self, datagram):
        header = pull_quic_header(Buffer(data=datagram), host_cid_length=8)
        quic = QuicConnection(
            configuration=self._configuration,
            original_destination_connection_id=header.destination_cid,
        )
        initialize = quic._initialize

        # aioquic has no public way to ask for a client's certificate.
        def ask_for_certificate(peer_cid):
            initialize(peer_cid)
            quic.tls._request_client_certificate = True

        quic._initialize = ask_for_certificate
        return quic

    def _turn(self, is_called):
        now = time.monotonic()
        if is_called:
            datagram, source = self._socket.recvfrom(65536)
            if source not in self._connections:
                self._connections[source] = self._accept(datagram)
            self._connections[source].receive_datagram(datagram, source, now)
        for source, quic in self._connections.items():
            if (quic.get_timer() or now + 1) <= now:
                quic.handle_timer(now)
            while event := quic.next_event():
                if isinstance(event, quic_events.StreamDataReceived):
                    self.streams.add(event.stream_id)
                    fresh = Session(quic.tls._peer_certificate, *self._options)
                    self._sessions.setdefault(source, fresh).feed(event.data)
            if source in self._sessions and (output := self._sessions[source].take_output()):
                quic.send_stream_data(0, output)
            for datagram, _ in quic.datagrams_to_send(now):
                self._socket.sendto(datagram, source)


class EnrolmentServer(_Threaded):
    """It asks for repeated entries in the subject, and calls each of its answers a web page."""

    ENTRIES = [("DC", "example"), ("DC", "field"), ("OU", "Search & Rescue")]

    def __init__(self, host, context, authority, password):
        self._context, self.authority, self.password = context, authority, password
        self.answers_in_xml, self.paths, self.requests = False, [], []
        self._start(host, host.listen(8446))

    def sign(self, request, query):
        """`query` holds the parameters of the request's URL."""
        return self.authority.sign(request.subject, request.public_key(), spell=pki.as_printable)

    def _turn(self, is_called):
        if is_called:
            stream, source = self._socket.accept()
            stream.settimeout(30)
            with contextlib.suppress(OSError), stream:
                with self._context.wrap_socket(stream, server_side=True) as secured:
                    _Enrolment(secured, source, self)


class _Enrolment(BaseHTTPRequestHandler):
    def do_GET(self):
        config = ET.Element("ns2:certificateConfig", {"xmlns:ns2": "com.bbn.marti.config"})
        entries = ET.SubElement(config, "nameEntries")
        for name, value in self.server.ENTRIES:
            ET.SubElement(entries, "nameEntry", name=name, value=value)
        self._answer(ET.tostring(config, encoding="unicode"))

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        request = x509.load_der_x509_csr(base64.b64decode(body))
        self.server.requests.append(request)
        signed = self.server.sign(request, dict(parse_qsl(urlsplit(self.path).query)))
        own, root = (
            textwrap.fill(pki.base64_der(certificate), 64)
            for certificate in (signed, self.server.authority.certificate)
        )
        if self.server.answers_in_xml:
            self._answer(f"<enrollment><signedCert>{own}</signedCert><ca>{root}</ca></enrollment>")
        else:
            self._answer(json.dumps({"signedCert": own, "ca0": root}))

    def _answer(self, body):
        self.server.paths.append(self.path)
        login = base64.b64decode(self.headers["Authorization"].removeprefix("Basic ")).decode()
        is_known = login.partition(":")[2] == self.server.password
        content = body.encode() * is_known
        self.send_response(200 if is_known else 401)
        self.send_header("Content-Type", "text/html")
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass
