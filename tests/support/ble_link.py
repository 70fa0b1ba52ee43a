"""Reads a Bluetooth link from its chunks, following only docs/reference/ble-protocol.md."""

import hashlib
import json
import struct
import zlib
from collections import defaultdict
from pathlib import Path

from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from . import mesh_peer as mesh

DICTIONARY = (Path(__file__).parents[2] / "src-tauri/mesh/src/ble/dictionary.txt").read_bytes()
CENTRAL, PERIPHERAL = range(2)
HANDSHAKE, LAST, ACKNOWLEDGEMENT = 3, 4, 8


def inflate(packed):
    return zlib.decompressobj(-zlib.MAX_WBITS, DICTIONARY).decompress(packed)


def messages(chunks):
    """The whole messages among one end's chunks of one link, by track."""
    parts = {chunk[2:4]: chunk[4:] for chunk in chunks if chunk[4] < ACKNOWLEDGEMENT}
    whole, begun, number = defaultdict(list), defaultdict(bytes), 0
    while part := parts.get(struct.pack(">H", number)):
        track, number = part[0] & ~LAST, number + 1
        begun[track] += part[1:]
        if part[0] & LAST:
            whole[track].append(begun.pop(track))
    return whole


class Link:
    """One whose ends have both proven `key`. It raises if they have not."""

    def __init__(self, key, written, notified):
        self._key, self._sealed = key, [messages(written), messages(notified)]
        version, answer, *self._sealed[CENTRAL][HANDSHAKE] = self._sealed[CENTRAL][HANDSHAKE]
        nonce, proof, *self._sealed[PERIPHERAL][HANDSHAKE] = self._sealed[PERIPHERAL][HANDSHAKE]
        self._nonces = nonce + answer[32:]
        assert (version, len(nonce), len(answer)) == (b"\x01", 32, 64)
        assert answer[:32] == mesh.tag(key, b"", nonce)
        assert proof == mesh.tag(key, b"picket-mesh/1 ble peripheral", self._nonces)

    def drawn(self):
        """What its ends drew at random: the two challenges, and each message's nonce."""
        sealed = (each for end in self._sealed for track in end.values() for each in track)
        return [self._nonces[:32], self._nonces[32:], *(each[:12] for each in sealed)]

    def unsealed(self, end, track):
        """What one end sent on one track, decrypted but still deflated."""
        context = b"picket-mesh/1 ble message" + self._nonces + bytes([end, track])
        return [
            AESGCM(self._key).decrypt(sealed[:12], sealed[12:], context + struct.pack(">Q", count))
            for count, sealed in enumerate(self._sealed[end][track])
        ]

    def read(self, end, track):
        return list(map(inflate, self.unsealed(end, track)))

    def uid(self, end):
        """Who that end proved itself to be in the mesh's own handshake."""
        label, binding = (mesh.DIALLER, mesh.LISTENER)[end], hashlib.sha256(self._nonces).digest()
        proof, hello = map(json.loads, self.read(end, HANDSHAKE))
        versions = ([1, 2], [2])[end]
        assert proof == {"versions": versions, "proof": mesh.tag(self._key, label, binding).hex()}
        return mesh.signer(hello, label + binding)
