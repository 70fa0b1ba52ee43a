"""The id of a CoT event, by the rules of docs/reference/mesh-protocol.md."""

import hashlib
import struct
from functools import reduce
from xml.etree import ElementTree

from .mesh_peer import framed, milliseconds

_ZERO = bytes(16)
_UNKNOWN_HAE = 9999999
_NOT_IN_DETAILS = {"link", "_flow-tags_", "marti", "__dest", "__serverdestination"}
_IGNORED_ATTRIBUTES = {("contact", "endpoint"), ("contact", "altendpoints")}
_NUMERIC_ATTRIBUTES = {("track", "speed"), ("track", "course"), ("status", "battery")}


def event_id(xml):
    """In hex."""
    event = ElementTree.fromstring(xml)
    point, children = event.find("point"), event.findall("detail/*")
    times = (struct.pack(">q", milliseconds(event.get(name))) for name in ("time", "stale"))
    place = map(_double, (point.get("lat"), point.get("lon"), point.get("hae", _UNKNOWN_HAE)))
    details = _sum(_element(child) for child in children if child.tag not in _NOT_IN_DETAILS)
    links = reduce(_hash, (_element(child) for child in children if child.tag == "link"), _ZERO)
    return _hash(event.get("uid"), event.get("type"), *times, *place, details, links).hex()


def _hash(*parts):
    return hashlib.sha256(framed(*parts)).digest()[:16]


def _sum(hashes):
    return (sum(int.from_bytes(each, "big") for each in hashes) % 2**128).to_bytes(16, "big")


def _double(text):
    try:
        return struct.pack(">d", float(text))
    except ValueError:
        return struct.pack(">d", 0)


def _element(element):
    attributes = _sum(
        _hash(name, _double(value) if (element.tag, name) in _NUMERIC_ATTRIBUTES else value)
        for name, value in element.items()
        if (element.tag, name) not in _IGNORED_ATTRIBUTES
    )
    if len(element):
        content = reduce(_hash, map(_element, element))
    else:
        content = _hash((element.text or "").strip())
    return _hash(element.tag, attributes, content)
