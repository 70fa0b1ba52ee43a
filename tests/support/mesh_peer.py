"""A second implementation of the mesh, written from docs/reference/mesh-protocol.md on aioquic.

Version 2 also needs `event_id`, `reconciliation` and `sealing`.
"""

import base64
import hashlib
import hmac
import json
import os
import select
import ssl
import struct
import time
import uuid
from datetime import datetime, timedelta, timezone

from aioquic import tls
from aioquic.buffer import Buffer
from aioquic.quic import events as quic_events
from aioquic.quic.configuration import QuicConfiguration
from aioquic.quic.connection import QuicConnection
from aioquic.quic.packet import pull_quic_header
from cryptography.hazmat.primitives.asymmetric import ed25519

from . import pki
from .events import stamp
from .waiting import TIMEOUT

DIALLER, LISTENER = b"picket-mesh/1 dialler", b"picket-mesh/1 listener"
ALERTS, CHAT, BULK = LANES = range(3)
NOTE, ENVELOPE, STEP = range(3)
BOTH_VERSIONS = (1, 2)

_ALPN = ["picket-mesh"]


def b64(data):
    return base64.b64encode(data).decode()


def key_bytes(link):
    return base64.b64decode(link.strip().removeprefix("takcan-mesh-psk://"))


def tag(key, label, data=b""):
    return hmac.digest(key, label + data, "sha256")


def fingerprint(key):
    numbers = struct.unpack_from(">3H", tag(key, b"picket-mesh/1 fingerprint"))
    return " ".join(f"{number % 10_000:04}" for number in numbers)


def sized(data):
    return struct.pack(">I", len(data)) + data


def framed(*parts):
    return b"".join(sized(part.encode() if isinstance(part, str) else part) for part in parts)


def digest(envelope):
    return hashlib.sha256(framed(envelope["origin"], envelope["id"])).digest()[:16].hex()


def milliseconds(iso_time):
    epoch = datetime.fromtimestamp(0, timezone.utc)
    return (datetime.fromisoformat(iso_time) - epoch) // timedelta(milliseconds=1)


def uid_of(public):
    return "PICKET-" + hashlib.sha256(public).digest()[:16].hex().upper()


def spell(value):
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


def signed_bytes(envelope):
    names = sorted(set(envelope) - {"ttl", "hopCount", "signature"})
    parts = (part for name in names for part in (name, spell(envelope[name])))
    return b"picket-mesh/1 envelope" + framed(*parts)


def signer(fields, message):
    """The uid of whoever signed; raises if the signature is bad."""
    public = base64.b64decode(fields["key"])
    ed25519.Ed25519PublicKey.from_public_bytes(public).verify(
        base64.b64decode(fields["signature"]), message
    )
    return uid_of(public)


class Device:
    def __init__(self, seed=None):
        self.seed = seed or os.urandom(32)
        self._private = ed25519.Ed25519PrivateKey.from_private_bytes(self.seed)
        self.public = self._private.public_key().public_bytes_raw()
        self.uid, self._profile_stamp = uid_of(self.public), 0

    def sign(self, message):
        return b64(self._private.sign(message))

    def envelope(self, payload, **fields):
        head = {"type": "cot", "id": str(uuid.uuid4()), "origin": self.uid, "ttl": 3, "hopCount": 0}
        envelope = {
            **head,
            "timestamp": stamp(),
            "payload": payload,
            "key": b64(self.public),
            **fields,
        }
        return {**envelope, "signature": self.sign(signed_bytes(envelope))}

    def profile(self, callsign, seal, team="Cyan"):
        about = {"callsign": callsign, "team": team, "role": "Team Member", "onboarded": False}
        state = {"deviceUid": self.uid, "listening": False, "relay": False, "seal": seal}
        self._profile_stamp = max(milliseconds(stamp()), self._profile_stamp + 1)
        return self.envelope(about | state, type="profile", stamp=self._profile_stamp)

    def acknowledgement(self, upstream, event_ids):
        return self.envelope({"upstream": upstream, "events": event_ids}, type="acknowledgement")


class Closed(Exception):
    """Holds the code with which the other end closed."""


class _ExportingConnection(QuicConnection):
    """aioquic has no exporter, so this takes its secret at the moment that RFC 8446 defines."""

    binding = None

    def _initialize(self, peer_cid):
        super()._initialize(peer_cid)
        install = self.tls._setup_traffic_protection

        def export(direction, epoch, label):
            if label == b"s ap traffic":
                self.binding = self._export(self.tls.key_schedule)
            install(direction, epoch, label)

        self.tls._setup_traffic_protection = export

    @staticmethod
    def _export(schedule):
        algorithm, empty = schedule.algorithm, schedule.hash_empty_value
        master = schedule.derive_secret(b"exp master")
        secret = tls.hkdf_expand_label(
            algorithm, master, b"EXPORTER-picket-mesh", empty, algorithm.digest_size
        )
        return tls.hkdf_expand_label(algorithm, secret, b"exporter", empty, 32)


class Connection:
    """A QUIC connection, on which nothing has been proven yet.

    It dials `address`. With `listens`, it waits there to be dialled.
    """

    def __init__(self, host, address, listens=False):
        self._socket, self.streams, self._ready = host.socket(), {}, False
        if listens:
            self._accept(address)
        else:
            self._dial(address)
        self.until(lambda: self._ready)
        self.binding = self._quic.binding

    def _dial(self, address):
        options = QuicConfiguration(is_client=True, alpn_protocols=_ALPN, verify_mode=ssl.CERT_NONE)
        self._quic, self._address = _ExportingConnection(configuration=options), address
        self._quic.connect(address, time.monotonic())

    def _accept(self, address):
        self._socket.bind(address)
        self._socket.settimeout(TIMEOUT)
        datagram, self._address = self._socket.recvfrom(65536)
        own = pki.Authority.new("peer")
        options = QuicConfiguration(
            is_client=False, alpn_protocols=_ALPN, certificate=own.certificate, private_key=own.key
        )
        header = pull_quic_header(Buffer(data=datagram), options.connection_id_length)
        self._quic = _ExportingConnection(
            configuration=options, original_destination_connection_id=header.destination_cid
        )
        self._quic.receive_datagram(datagram, self._address, time.monotonic())

    def close(self):
        self._quic.close()
        self.until(lambda: True)
        self._socket.close()

    def until(self, check, seconds=TIMEOUT):
        """Runs the connection until `check()` holds."""
        deadline = time.monotonic() + seconds
        while True:
            for datagram, _ in self._quic.datagrams_to_send(time.monotonic()):
                self._socket.sendto(datagram, self._address)
            while event := self._quic.next_event():
                if isinstance(event, quic_events.ConnectionTerminated):
                    raise Closed(event.error_code)
                if isinstance(event, quic_events.StreamDataReceived):
                    self.streams.setdefault(event.stream_id, bytearray()).extend(event.data)
                self._ready |= isinstance(event, quic_events.HandshakeCompleted)
            if result := check():
                return result
            assert time.monotonic() < deadline, "timed out on a mesh link"
            wait = 0.005
            while select.select([self._socket], [], [], wait)[0]:
                self._quic.receive_datagram(
                    self._socket.recv(65536), self._address, time.monotonic()
                )
                wait = 0
            if self._quic.get_timer() <= time.monotonic():
                self._quic.handle_timer(time.monotonic())

    def write(self, stream, data):
        self._quic.send_stream_data(stream, data)

    def _take_message(self, stream, skip=0):
        """Removes the first message after `skip` bytes of a stream, if it is whole."""
        data, start = self.streams.get(stream, b""), skip + 4
        end = start + int.from_bytes(data[skip:start], "big")
        if len(data) < end:
            return None
        message = bytes(data[start:end])
        del data[skip:end]
        return message


class Peer(Connection):
    """A mesh link. Its ends agreed on `version`, and `neighbour` is the other's uid."""

    def __init__(
        self, host, address, key, team="Cyan", *, versions=(1,), device=None, listens=False
    ):
        super().__init__(host, address, listens)
        self.device, self._listens, self._received = device or Device(), listens, []
        own, other = (LISTENER, DIALLER) if listens else (DIALLER, LISTENER)

        def proof(label):
            return key and tag(key, label, self.binding).hex()

        hello = {
            "key": b64(self.device.public),
            "signature": self.device.sign(own + self.binding),
            "instance": os.urandom(8).hex(),
            "team": team,
            "teamFilter": False,
        }
        if listens:
            theirs = self._read_handshake()
            assert theirs["proof"] == proof(other)
            self.version = max(set(versions) & set(theirs["versions"]))
            self._write_handshake({"versions": [self.version], "proof": proof(own)})
            self.neighbour = signer(self._read_handshake(), other + self.binding)
            self._write_handshake(hello)
        else:
            self._write_handshake({"versions": versions, "proof": proof(own)})
            theirs = self._read_handshake()
            [self.version] = theirs["versions"]
            assert self.version in versions
            assert theirs == {"versions": [self.version], "proof": proof(other)}
            self._write_handshake(hello)
            self.neighbour = signer(self._read_handshake(), other + self.binding)
        for lane in LANES:
            self.write(self._stream_of(lane), bytes([lane]))

    def _write_handshake(self, message):
        self.write(0, sized(spell(message).encode()))

    def _read_handshake(self):
        return json.loads(self.until(lambda: self._take_message(0)))

    def _stream_of(self, lane):
        """QUIC numbers a client's unidirectional streams from 2, and a server's from 3."""
        return (3 if self._listens else 2) + 4 * lane

    def _write_frame(self, lane, kind, body):
        self.write(self._stream_of(lane), sized(bytes([kind]) + body))

    def send(self, envelope, lane=BULK, age=0):
        """`age` is in seconds."""
        self._write_frame(lane, ENVELOPE, struct.pack(">I", 1000 * age) + spell(envelope).encode())

    def tell(self, note, lane=BULK):
        self._write_frame(lane, NOTE, spell(note).encode())

    def send_step(self, step, message, lane):
        self._write_frame(lane, STEP, bytes([step]) + message)

    def _frames(self, kind, lane):
        """All that have come, decoded. A `lane` of `None` is every lane."""
        for stream, data in self.streams.items():
            while stream and (frame := self._take_message(stream, skip=1)):
                self._received.append((data[0], frame[0], _decode(frame[0], frame[1:])))
        return [
            body
            for its_lane, its_kind, body in self._received
            if its_kind == kind and lane in (None, its_lane)
        ]

    def notes(self, kind, lane=None):
        return [note for note in self._frames(NOTE, lane) if note["type"] == kind]

    def steps(self, lane=None):
        """Pairs of a reconciliation's step and its message."""
        return self._frames(STEP, lane)

    def envelopes(self, lane=None):
        return self._frames(ENVELOPE, lane)


def _decode(kind, body):
    if kind == NOTE:
        return json.loads(body)
    if kind == ENVELOPE:
        envelope = json.loads(body[4:])
        assert signer(envelope, signed_bytes(envelope)) == envelope["origin"]
        return envelope
    return (body[0], body[1:]) if kind == STEP else body
