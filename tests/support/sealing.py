"""Sealed events, by the rules of docs/reference/mesh-protocol.md.

HPKE is pyhpke's: that of `cryptography` takes no associated data, and derives no keys.
"""

import base64
import hmac
import os
from xml.etree import ElementTree

from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from pyhpke import AEADId, CipherSuite, KDFId, KEMId

from . import events
from .mesh_peer import b64

SEALED = "b-t-f-x"

_SUITE = CipherSuite.new(KEMId.DHKEM_X25519_HKDF_SHA256, KDFId.HKDF_SHA256, AEADId.AES256_GCM)
_INFO = b"picket-mesh/2 seal"
_NONCE = bytes(12)
_ENCAPSULATED_BYTES, _SEALED_KEY_BYTES = 32, 80


def _key_pair(device):
    secret = hmac.digest(device.seed, b"picket-mesh/2 sealing key", "sha256")
    return _SUITE.kem.derive_key_pair(secret)


def sealing_key(device):
    """The public one, in hex, as a discovery has it."""
    return _key_pair(device).public_key.to_public_bytes().hex()


def seal(origin, xml, sealing_keys):
    """The bytes that hide `xml` from all but the holders of `sealing_keys`. `origin` is a uid."""
    key, sealed = os.urandom(32), b""
    for each in sealing_keys:
        public = _SUITE.kem.deserialize_public_key(bytes.fromhex(each))
        encapsulated, context = _SUITE.create_sender_context(public, _INFO)
        sealed += encapsulated + context.seal(key, origin.encode())
    return sealed + AESGCM(key).encrypt(_NONCE, xml.encode(), origin.encode())


def wrap(device, sealed, to):
    """The envelope that takes the result of `seal` to the uids `to`."""
    detail = f'<__dest uid="{to[0]}"/><__sealed>{b64(sealed)}</__sealed>'
    return device.envelope(events.event(os.urandom(16).hex(), SEALED, detail=detail), to=to)


def sealed_envelope(device, xml, addressees):
    """`addressees` gives the sealing key of each uid."""
    return wrap(device, seal(device.uid, xml, addressees.values()), list(addressees))


def is_sealed(envelope):
    is_event = envelope["type"] == "cot"
    return is_event and ElementTree.fromstring(envelope["payload"]).get("type") == SEALED


def unseal(device, envelope):
    """The XML in an envelope that is sealed to `device`. It raises if that does not open."""
    event, to = ElementTree.fromstring(envelope["payload"]), envelope["to"]
    assert (event.get("type"), event.find("detail/__dest").get("uid")) == (SEALED, to[0])
    sealed = base64.b64decode(event.findtext("detail/__sealed"), validate=True)
    own = sealed[to.index(device.uid) * _SEALED_KEY_BYTES :][:_SEALED_KEY_BYTES]
    encapsulated, ciphertext = own[:_ENCAPSULATED_BYTES], own[_ENCAPSULATED_BYTES:]
    context = _SUITE.create_recipient_context(encapsulated, _key_pair(device).private_key, _INFO)
    origin = envelope["origin"].encode()
    cipher = AESGCM(context.open(ciphertext, origin))
    return cipher.decrypt(_NONCE, sealed[len(to) * _SEALED_KEY_BYTES :], origin).decode()
