"""Converts between XML and stream frames, as the server does for a client that has negotiated."""

import xml.etree.ElementTree as ET
from datetime import datetime, timedelta, timezone

import takproto
from takproto.functions import msg2proto
from takproto.proto import TakMessage

from ..wire import millis

_TEXTS = ("type", "uid", "how", "access", "qos", "opex")
_TIMES = {"time": "sendTime", "start": "startTime", "stale": "staleTime"}
_POINT = ("lat", "lon", "hae", "ce", "le")
_EPOCH = datetime.fromtimestamp(0, timezone.utc)

# The details that have a message of their own: its field, and the type of its values.
_TYPED = {
    "contact": ("contact", str),
    "__group": ("group", str),
    "precisionlocation": ("precisionLocation", str),
    "status": ("status", int),
    "takv": ("takv", str),
    "track": ("track", float),
}


def to_xml(frame):
    source = takproto.parse_proto(bytearray(frame)).cotEvent
    event = ET.Element("event", version="2.0")
    event.attrib.update({name: text for name in _TEXTS if (text := getattr(source, name))})
    for name, field in _TIMES.items():
        moment = _EPOCH + timedelta(milliseconds=getattr(source, field))
        event.set(name, moment.isoformat(timespec="milliseconds").replace("+00:00", "Z"))
    ET.SubElement(event, "point", {name: str(getattr(source, name)) for name in _POINT})
    event.append(detail := ET.fromstring(f"<detail>{source.detail.xmlDetail}</detail>"))
    for tag, (field, _) in _TYPED.items():
        if source.detail.HasField(field) and detail.find(tag) is None:
            typed = getattr(source.detail, field)
            values = {name: str(getattr(typed, name)) for name in typed.DESCRIPTOR.fields_by_name}
            ET.SubElement(detail, tag, {name: text for name, text in values.items() if text})
    return event


def to_frame(event):
    """A detail takes its own message only if it has exactly that message's attributes."""
    message = TakMessage()
    target = message.cotEvent
    for name in _TEXTS:
        setattr(target, name, event.get(name, ""))
    for name, field in _TIMES.items():
        setattr(target, field, millis(event.get(name)))
    for name in _POINT:
        setattr(target, name, float(event.find("point").get(name)))
    for element in event.iterfind("detail/*"):
        field, kind = _TYPED.get(element.tag, (None, None))
        typed = field and getattr(target.detail, field)
        if field and set(element.attrib) == set(typed.DESCRIPTOR.fields_by_name):
            for name, text in element.items():
                setattr(typed, name, kind(text))
        else:
            target.detail.xmlDetail += ET.tostring(element, encoding="unicode")
    return bytes(msg2proto(message, takproto.TAKProtoVer.STREAM))
