"""The published test vectors, derived again from the document's rules alone."""

import json
from pathlib import Path

from support import mesh_peer as mesh

VECTORS = json.loads((Path(__file__).parents[1] / "docs" / "mesh-vectors.json").read_text())
KEY, BINDING = mesh.key_bytes(VECTORS["missionKey"]), bytes.fromhex(VECTORS["binding"])


def test_the_fingerprint():
    assert mesh.fingerprint(KEY) == VECTORS["fingerprint"]


def test_identities_adverts_and_the_handshake():
    messages = [json.loads(message) for message in VECTORS["handshake"]]
    for index, (role, label) in enumerate([("dialler", mesh.DIALLER), ("listener", mesh.LISTENER)]):
        side = VECTORS[role]
        device = mesh.Device(bytes.fromhex(side["seed"]))
        hint = mesh.tag(KEY, b"picket-mesh/1 advert", bytes.fromhex(side["instance"]))[:8]
        assert (device.uid, hint.hex()) == (side["uid"], side["keyHint"])
        assert messages[index]["proof"] == mesh.tag(KEY, label, BINDING).hex()
        assert messages[2 + index]["signature"] == device.sign(label + BINDING)


def test_the_envelope():
    published = json.loads(VECTORS["envelope"])
    given = {name: published[name] for name in ("id", "timestamp", "source")}
    device = mesh.Device(bytes.fromhex(VECTORS["dialler"]["seed"]))
    assert device.envelope(published["payload"], **given) == published
