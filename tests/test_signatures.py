"""A second implementation of `docs/reference/signatures.md` agrees with Picket both ways."""

import base64
import hashlib
import xml.etree.ElementTree as ET
from datetime import datetime

import pytest
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from support import events
from support.daemon import HOME
from support.field import Field
from support.operators import ALL_CHAT, lat_lon

SIGNED_DETAILS = ("__chat", "__chatreceipt", "__group", "emergency", "link", "remarks")

# Markup, several bytes to a character, and white space that XML treats specially.
AWKWARD_TEXT = 'Go <north> & "wait"\n\tby the Köln 🚁'


def count(number):
    return number.to_bytes(4, "big")


def text(string):
    return count(len(string.encode())) + string.encode()


def element(node):
    attributes = sorted(node.attrib.items(), key=lambda pair: pair[0].encode())
    return b"".join(
        [
            text(node.tag),
            count(len(attributes)),
            *(text(name) + text(value) for name, value in attributes),
            text("".join(node.itertext()).strip()),
            count(len(node)),
            *map(element, node),
        ]
    )


def attribute(event, path, name):
    node = event.find(path)
    return "" if node is None else node.get(name, "").strip()


def message(event):
    fields = [
        "picket-event/1",
        *(attribute(event, ".", name) for name in ("uid", "type")),
        *(
            attribute(event, "detail/__signature", it)
            for it in ("time", "stale", "point", "raised")
        ),
        attribute(event, "detail/contact", "callsign"),
    ]
    details = [node for name in SIGNED_DETAILS for node in event.findall(f"detail/{name}")]
    return b"".join([*map(text, fields), *map(element, details)])


def uid_of(public_key):
    return "PICKET-" + hashlib.sha256(public_key).digest()[:16].hex().upper()


def verify(xml):
    """Gives the signer's uid and the signature's attributes."""
    event = ET.fromstring(xml)
    signature = event.find("detail/__signature")
    assert signature is not None, "it is not signed"
    assert signature.get("version") == "1"
    key, value = (base64.b64decode(signature.get(it), validate=True) for it in ("key", "value"))
    Ed25519PublicKey.from_public_bytes(key).verify(value, message(event))
    return uid_of(key), signature.attrib


class Signer:
    def __init__(self):
        self._key = Ed25519PrivateKey.generate()
        self._public = self._key.public_key().public_bytes_raw()
        self.uid = uid_of(self._public)

    def sign(self, xml, raised=None):
        event = ET.fromstring(xml)
        point = (event.find("point").get(name) for name in ("lat", "lon", "hae", "ce", "le"))
        signature = ET.SubElement(
            event.find("detail"),
            "__signature",
            version="1",
            time=milliseconds(event.get("time")),
            stale=milliseconds(event.get("stale")),
            point=",".join(point),
            key=base64.b64encode(self._public).decode(),
            **({"raised": raised} if raised else {}),
        )
        signature.set("value", base64.b64encode(self._key.sign(message(event))).decode())
        return ET.tostring(event, encoding="unicode")


def milliseconds(stamp):
    return str(round(datetime.fromisoformat(stamp).timestamp() * 1000))


@pytest.fixture
def field(make, programs, tmp_path):
    return Field(make, programs / "picketd", tmp_path)


@pytest.fixture
def node(field):
    return field.start("heron", lan=True, server=field.server)


def test_picket_signs_its_alert_its_position_meanwhile_and_the_cancellation(field, node):
    assert "__signature" not in field.recorded("a-f-G-U-C")
    node.api.execute("raiseEmergency", kind="nineOneOne")
    alert = field.recorded("b-a-o-tbl")
    signer, claims = verify(alert)
    assert signer == node.uid
    for name in ("time", "stale"):
        assert claims[name] == milliseconds(ET.fromstring(alert).get(name))
    assert [float(number) for number in claims["point"].split(",")][:2] == list(HOME)

    node.api.execute("setPosition", position=lat_lon((46.5, 8)))
    signer, moved = verify(field.recorded("a-f-G-U-C", lambda report: report.position[0] == 46.5))
    assert (signer, moved.get("raised")) == (node.uid, None)

    node.api.execute("cancelEmergency")
    signer, cancelled = verify(field.recorded("b-a-o-can"))
    assert (signer, cancelled["raised"]) == (node.uid, claims["raised"])


def test_picket_signs_its_chat_and_receipts(field, node):
    node.api.execute("sendChat", room=ALL_CHAT, text=AWKWARD_TEXT)
    chat = field.recorded("b-t-f")
    assert ET.fromstring(chat).findtext("detail/remarks") == AWKWARD_TEXT
    assert verify(chat)[0] == node.uid
    with pytest.raises(InvalidSignature):
        verify(chat.replace("north", "south"))

    phone = events.device("phone", 46, 8)
    field.send("server", node, phone, events.direct_chat("phone", node, "m1", "Where are you?"))
    assert verify(field.recorded("b-t-f-d"))[0] == node.uid


@pytest.mark.parametrize("way", ["server", "lan"])
def test_an_alert_signed_elsewhere_is_ended_only_by_its_signer(field, node, way):
    caller, stranger = Signer(), Signer()
    raised = milliseconds(events.stamp())
    field.send(way, node, caller.sign(events.alert("otter", 46, 8, uid=caller.uid), raised))
    node.wait_for_alert("otter")

    cancellation = events.cancel("otter", uid=caller.uid)
    field.send(way, node, cancellation, stranger.sign(cancellation, raised))
    assert "otter" in node.active_alerts()
    evidence = node.alert_evidence("otter")
    assert evidence["cancellation"]
    # Anybody can make a key, so on the LAN only a teammate's counts as verified.
    assert evidence["unverified"] == (way == "lan")

    field.send(way, node, caller.sign(events.cancel("otter", uid=caller.uid), raised))
    node.wait_for_no_alert("otter")
