"""`picketd convert`, against the corpus and takproto."""

import json
import subprocess
import xml.etree.ElementTree as ET

import pytest
import takproto

from support import events
from support.wire import millis, parse_xml

TYPED = (
    '<contact callsign="KESTREL é" endpoint="192.0.2.7:4242:tcp"/><__group name="Cyan" role="HQ"/>'
    '<precisionlocation geopointsrc="GPS" altsrc="GPS"/><status battery="88"/>'
    '<takv device="d" platform="p" os="o" version="v"/><track speed="1.5" course="270.0"/>'
)
REPORT = events.event("KESTREL-1", "a-f-G-U-C", 47.1, 8.2, TYPED + '<odd a="b">c</odd>').encode()


@pytest.fixture
def run(programs):
    def run(to, data=None, path="-"):
        return subprocess.run(
            [programs / "picketd", "convert", "--to", to, path], input=data, capture_output=True
        )

    return run


@pytest.fixture
def convert(run):
    def convert(to, data):
        done = run(to, bytes(data))
        assert done.returncode == 0, done.stderr
        return done.stdout

    return convert


def meaning(data):
    """What an event says, apart from the order of its details and the spelling of numbers."""

    def spell(element):
        attributes = element.attrib
        if element.tag == "track":
            attributes = {name: float(value) for name, value in attributes.items()}
        children = [(spell(child), (child.tail or "").strip()) for child in element]
        return element.tag, sorted(attributes.items()), (element.text or "").strip(), children

    event = parse_xml(data)
    detail = event.find("detail")
    detail = ET.Element("detail") if detail is None else detail
    return {
        "head": {
            k: v for k, v in event.attrib.items() if k not in ("version", "time", "start", "stale")
        },
        "times": [millis(event.get(name)) for name in ("time", "start", "stale")],
        "point": {name: float(value) for name, value in event.find("point").attrib.items()},
        "details": sorted((spell(child) for child in detail), key=repr),
        "text": sorted(word for text in detail.itertext() for word in text.split()),
    }


def test_every_corpus_event_survives_xml_to_protobuf_to_xml(convert, corpus_events):
    for path in corpus_events:
        original = path.read_bytes()
        assert meaning(convert("xml", convert("proto", original))) == meaning(original), path
        assert meaning(convert("xml", original)) == meaning(original), path


def test_every_corpus_frame_survives_protobuf_to_xml_to_protobuf(convert, corpus):
    frames = sorted(corpus.glob("*/*.bin"))
    assert len(frames) >= 4
    for path in frames:
        theirs = takproto.parse_proto(bytearray(path.read_bytes())).cotEvent
        ours = takproto.parse_proto(bytearray(convert("proto", convert("xml", path.read_bytes()))))
        assert ours.cotEvent == theirs, path


def test_takproto_reads_our_frame_of_every_corpus_event(convert, corpus_events):
    for path in corpus_events:
        event = parse_xml(path.read_bytes())
        read = takproto.parse_proto(bytearray(convert("proto", path.read_bytes()))).cotEvent
        assert (read.uid, read.type) == (event.get("uid"), event.get("type")), path
        assert read.staleTime == millis(event.get("stale")), path
        assert read.lat == float(event.find("point").get("lat")), path


def test_takproto_finds_each_typed_field(convert):
    detail = takproto.parse_proto(bytearray(convert("proto", REPORT))).cotEvent.detail
    assert (detail.contact.callsign, detail.group.role, detail.status.battery) == (
        "KESTREL é",
        "HQ",
        88,
    )
    assert (detail.precisionLocation.altsrc, detail.takv.os, detail.track.course) == (
        "GPS",
        "o",
        270,
    )
    assert detail.xmlDetail == '<odd a="b">c</odd>'


@pytest.mark.parametrize("framing", [takproto.TAKProtoVer.MESH, takproto.TAKProtoVer.STREAM])
def test_we_read_takprotos_frames(convert, framing):
    ours, original = meaning(convert("xml", takproto.xml2proto(REPORT, framing))), meaning(REPORT)
    # takproto goes through floating-point seconds, which can cost it a millisecond.
    assert ours.pop("times") == pytest.approx(original.pop("times"), abs=1)
    assert ours == original


def test_json_has_the_gateways_fields(convert):
    event = json.loads(convert("json", REPORT))
    assert meaning(event.pop("rawXml").encode()) == meaning(REPORT)
    assert event.pop("receivedUtcMs") >= (sent := millis(parse_xml(REPORT).get("time")))
    assert event == {
        "uid": "KESTREL-1",
        "type": "a-f-G-U-C",
        "callsign": "KESTREL é",
        "lat": 47.1,
        "lon": 8.2,
        "speed": 1.5,
        "course": 270,
        "timeUtcMs": sent,
        "staleUtcMs": millis(parse_xml(REPORT).get("stale")),
    }


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        pytest.param(b"", "the message is empty", id="empty"),
        pytest.param(b"<!DOCTYPE a>" + REPORT, "DTD", id="dtd"),
        pytest.param(REPORT.replace(b"47.1", b"91"), "is not on Earth", id="position"),
        pytest.param(REPORT.replace(b"c</odd>", b"<a>" * 99), "nested more than 64", id="depth"),
        pytest.param(
            REPORT.replace(b">c<", b">" + b"c" * 3_000_000 + b"<"), "limit of 2 MB", id="size"
        ),
        pytest.param(b"\xbf\x02\xbf\x00", "version 2 is not supported", id="version"),
        pytest.param(b"\xbf\x01\xbf\x0a\x00", "only a TakControl", id="control"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(run, tmp_path, data, cause):
    (path := tmp_path / "event.cot").write_bytes(data)
    done = run("json", path=path)
    assert (done.returncode, done.stdout) == (1, b"")
    assert done.stderr.decode().startswith(f"picketd: {path}: ") and cause in done.stderr.decode()
