"""A second implementation of the mesh, written from docs/mesh-protocol.md on aioquic."""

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

from aioquic import tls
from aioquic.quic import events as quic_events
from aioquic.quic.configuration import QuicConfiguration
from aioquic.quic.connection import QuicConnection
from cryptography.hazmat.primitives.asymmetric import ed25519

from .events import stamp
from .waiting import PATIENCE

DIALLER, LISTENER = b"picket-mesh/1 dialler", b"picket-mesh/1 listener"
ALERTS, CHAT, BULK = range(3)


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


def uid_of(public):
    return "PICKET-" + hashlib.sha256(public).digest()[:16].hex().upper()


def spell(value):
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


def signed_bytes(envelope):
    names = sorted(set(envelope) - {"ttl", "hopCount", "signature"})
    parts = (part.encode() for name in names for part in (name, spell(envelope[name])))
    return b"picket-mesh/1 envelope" + b"".join(map(sized, parts))


def signer(fields, message):
    """The uid of whoever signed; raises if the signature is bad."""
    public = base64.b64decode(fields["key"])
    ed25519.Ed25519PublicKey.from_public_bytes(public).verify(
        base64.b64decode(fields["signature"]), message
    )
    return uid_of(public)


class Device:
    def __init__(self, seed=None):
        self._private = ed25519.Ed25519PrivateKey.from_private_bytes(seed or os.urandom(32))
        self.public = self._private.public_key().public_bytes_raw()
        self.uid = uid_of(self.public)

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


class Closed(Exception):
    """Holds the code with which the other end closed."""


class Connection:
    """A QUIC connection, on which nothing has been proven yet."""

    def __init__(self, host, address):
        self._socket, self._address = host.socket(), address
        options = QuicConfiguration(
            is_client=True, alpn_protocols=["picket-mesh"], verify_mode=ssl.CERT_NONE
        )
        self._quic = QuicConnection(configuration=options)
        self._quic.connect(address, time.monotonic())
        self.streams, self.binding, self._ready = {}, None, False
        # aioquic has no exporter, so take its secret at the moment that RFC 8446 defines.
        install = self._quic.tls._setup_traffic_protection

        def export(direction, epoch, label):
            if label == b"s ap traffic":
                self.binding = self._export(self._quic.tls.key_schedule)
            install(direction, epoch, label)

        self._quic.tls._setup_traffic_protection = export
        self.until(lambda: self._ready)

    @staticmethod
    def _export(schedule):
        algorithm, empty = schedule.algorithm, schedule.hash_empty_value
        master = schedule.derive_secret(b"exp master")
        secret = tls.hkdf_expand_label(
            algorithm, master, b"EXPORTER-picket-mesh", empty, algorithm.digest_size
        )
        return tls.hkdf_expand_label(algorithm, secret, b"exporter", empty, 32)

    def until(self, check, seconds=PATIENCE):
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
            if select.select([self._socket], [], [], 0.005)[0]:
                self._quic.receive_datagram(
                    self._socket.recv(65536), self._address, time.monotonic()
                )
            if self._quic.get_timer() <= time.monotonic():
                self._quic.handle_timer(time.monotonic())

    def write(self, stream, data):
        self._quic.send_stream_data(stream, data)

    def messages(self, stream, skip=0):
        data, found = bytes(self.streams.get(stream, b""))[skip:], []
        while len(data) >= 4 and len(data) >= (end := 4 + int.from_bytes(data[:4], "big")):
            found.append(data[4:end])
            data = data[end:]
        return found


class Peer(Connection):
    """A mesh link, as its dialler."""

    def __init__(self, host, address, key, team="Cyan"):
        super().__init__(host, address)
        self.device = Device()
        proof = self._exchange(
            {"versions": [1], "proof": key and tag(key, DIALLER, self.binding).hex()}
        )
        assert proof == {"versions": [1], "proof": key and tag(key, LISTENER, self.binding).hex()}
        identity = {
            "key": b64(self.device.public),
            "signature": self.device.sign(DIALLER + self.binding),
        }
        hello = self._exchange(
            {**identity, "instance": os.urandom(8).hex(), "team": team, "teamFilter": False}
        )
        self.neighbour = signer(hello, LISTENER + self.binding)
        for lane in range(3):
            self.write(2 + 4 * lane, bytes([lane]))

    def _exchange(self, message):
        count = len(self.messages(0))
        self.write(0, sized(spell(message).encode()))
        return json.loads(self.until(lambda: self.messages(0)[count:])[0])

    def send(self, envelope, lane=BULK, age=0):
        """`age` is in seconds."""
        head = struct.pack(">BI", 1, 1000 * age)
        self.write(2 + 4 * lane, sized(head + spell(envelope).encode()))

    def tell(self, note, lane=BULK):
        self.write(2 + 4 * lane, sized(b"\x00" + spell(note).encode()))

    def _frames(self):
        return [
            frame for stream in self.streams if stream for frame in self.messages(stream, skip=1)
        ]

    def notes(self, kind):
        notes = (json.loads(frame[1:]) for frame in self._frames() if frame[0] == 0)
        return [note for note in notes if note["type"] == kind]

    def envelopes(self):
        envelopes = [json.loads(frame[5:]) for frame in self._frames() if frame[0] == 1]
        assert all(
            signer(envelope, signed_bytes(envelope)) == envelope["origin"] for envelope in envelopes
        )
        return envelopes
