"""The published test vectors, derived again from the documents' rules alone."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from cryptography.exceptions import InvalidTag

from support import ble_link as ble
from support import mesh_peer as mesh
from support import negentropy, reconciliation, sealing
from support.event_id import event_id

DOCS = Path(__file__).parents[1] / "docs"
VECTORS = json.loads((DOCS / "mesh-vectors.json").read_text())
KEY, BINDING = mesh.key_bytes(VECTORS["missionKey"]), bytes.fromhex(VECTORS["binding"])
DIALLER, LISTENER = (
    mesh.Device(bytes.fromhex(VECTORS[role]["seed"])) for role in ("dialler", "listener")
)
BLE = json.loads((DOCS / "ble-vectors.json").read_text())
BLE_KEY = mesh.key_bytes(BLE["missionKey"])
WRITTEN, NOTIFIED = (list(map(bytes.fromhex, BLE[end])) for end in ("central", "peripheral"))


def test_the_fingerprint():
    assert mesh.fingerprint(KEY) == VECTORS["fingerprint"]


def test_identities_adverts_and_the_handshake():
    messages = [json.loads(message) for message in VECTORS["handshake"]]
    assert [message["versions"] for message in messages[:2]] == [[1, 2], [2]]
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
    assert DIALLER.envelope(published["payload"], **given) == published


def test_the_event_id():
    assert event_id(VECTORS["event"]["xml"]) == VECTORS["event"]["id"]


def test_the_sealing_key():
    assert sealing.sealing_key(LISTENER) == VECTORS["listenerSealingKey"]


def test_the_sealed_event():
    envelope = json.loads(VECTORS["sealed"])
    assert mesh.signer(envelope, mesh.signed_bytes(envelope)) == envelope["origin"] == DIALLER.uid
    assert sealing.unseal(LISTENER, envelope) == VECTORS["sealedEvent"]
    assert len(bytes.fromhex(ElementTree.fromstring(envelope["payload"]).get("uid"))) == 16


def test_the_opening_of_a_reconciliation():
    log = [reconciliation.item(json.loads(VECTORS["sealed"]))]
    opening = negentropy.Side(log, reconciliation.FRAME_LIMIT).opening()
    assert (bytes([mesh.STEP, reconciliation.FIRST]) + opening).hex() == VECTORS["reconciliation"]


def test_bluetooth_chunks_fit_the_mtu_and_are_all_acknowledged():
    assert {chunk[:2] for chunk in WRITTEN + NOTIFIED} == {WRITTEN[0][:2]}
    for sent, answers in (WRITTEN, NOTIFIED), (NOTIFIED, WRITTEN):
        assert max(map(len, sent)) == BLE["mtu"] - 5
        parts = [chunk for chunk in sent if chunk[4] < ble.ACKNOWLEDGEMENT]
        last_word = [chunk for chunk in answers if chunk[4] == ble.ACKNOWLEDGEMENT][-1]
        assert last_word[2:] == len(parts).to_bytes(2, "big") + bytes([ble.ACKNOWLEDGEMENT])


def test_the_bluetooth_handshakes_and_a_sealed_note():
    link = ble.Link(BLE_KEY, WRITTEN, NOTIFIED)
    assert link.uid(ble.CENTRAL) == VECTORS["dialler"]["uid"]
    assert link.uid(ble.PERIPHERAL) == VECTORS["listener"]["uid"]
    assert link.read(ble.PERIPHERAL, mesh.CHAT) == [b"\0" + BLE["note"].encode()]


def test_the_sealed_note_is_good_on_no_other_track():
    *handshake, note = NOTIFIED
    moved = note[:4] + bytes([ble.LAST | mesh.ALERTS]) + note[5:]
    with pytest.raises(InvalidTag):
        ble.Link(BLE_KEY, WRITTEN, [*handshake, moved]).read(ble.PERIPHERAL, mesh.ALERTS)
