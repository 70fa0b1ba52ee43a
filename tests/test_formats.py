"""KML, GPX, GeoJSON and data packages, exchanged with GDAL and saved in other encodings."""

import codecs
import json
import re
import xml.etree.ElementTree as ET
import zipfile

import pytest

from support import events
from support.daemon import settings
from support.files import (
    Stopped,
    gdal,
    geojson,
    kml,
    layers,
    map_source,
    placemark,
    refusal,
    require,
    write,
)
from support.waiting import eventually

HUT = ("Hütte <Süd> & 東", "Point", [-70.2512345, -33.5012345])
PATH = ("Path", "LineString", [[179.5, -16.5], [179.75, -16.25], [179.875, -16.75]])
FIELD = ("Field", "Polygon", [[[8, 46], [8.5, 46], [8.5, 46.25], [8, 46]]])

# GPX has no areas.
FIELD_EDGE = ("Field", "LineString", FIELD[2][0])


@pytest.fixture
def new_node(programs, laptop, tmp_path):
    return lambda name: Stopped(laptop, programs / "picketd", tmp_path / name, settings(more=""))


def exported(node):
    """All that it holds, as the features of `geojson`."""
    node.do("export", path := node.folder / "all.geojson")
    return [
        (feature["properties"]["name"], *map(feature["geometry"].get, ("type", "coordinates")))
        for feature in json.loads(path.read_text())["features"]
    ]


def flat(coordinates):
    return [float(number) for number in re.findall(r"-?[\d.]+", str(coordinates))]


def as_cot(name, kind, coordinates):
    if kind == "Point":
        return events.marker(name, "a-h-G", *coordinates[::-1], "<archive/>")
    corners = [corner[::-1] for corner in (coordinates[0] if kind == "Polygon" else coordinates)]
    detail = events.vertices(*corners) + events.stroke(0xFF0000) + "<archive/>"
    return events.marker(name, "u-d-f", *corners[0], detail)


def test_ogrinfo_reads_each_export_and_a_second_node_the_package(
    laptop, start_gateway, new_node, tmp_path
):
    require("ogrinfo", "gdal-bin")
    node = start_gateway(laptop)
    assert "there is nothing to export" in refusal(node, "export", tmp_path / "out.kml")
    # One comes from the network, and the others from a file.
    node.inject(as_cot(*HUT))
    eventually(lambda: node.call("export", tmp_path / "first.kml").returncode == 0, "it to be kept")
    node.do("import", write(tmp_path / "shapes.cot", as_cot(*PATH) + as_cot(*FIELD)))

    for extension, field in (("kml", FIELD), ("geojson", FIELD), ("gpx", FIELD_EDGE)):
        path = tmp_path / f"out.{extension}"
        assert node.do("export", path) == f"Wrote 3 to {path}\n"
        wanted = ["waypoints", "tracks"] if extension == "gpx" else ["-al"]
        listing = gdal("ogrinfo", "-ro", "-q", path, *wanted)
        names = re.findall(r"^  name \(String\) = (.*)", listing, re.M | re.I)
        shapes = re.findall(r"^  (?:MULTI)?(POINT|LINESTRING|POLYGON) (.*)", listing, re.M)
        assert [
            (name, kind, flat(text)) for name, (kind, text) in zip(names, shapes, strict=True)
        ] == [(name, kind.upper(), flat(numbers)) for name, kind, numbers in (HUT, PATH, field)]
    assert "exists already" in refusal(node, "export", tmp_path / "out.kml")
    assert "must end in" in refusal(node, "export", tmp_path / "out.shp")

    node.do("export", tmp_path / "out.zip")
    with zipfile.ZipFile(tmp_path / "out.zip") as package:
        manifest = ET.fromstring(package.read("MANIFEST/manifest.xml"))
        listed = [content.get("zipEntry") for content in manifest.iter("Content")]
        types = [ET.fromstring(package.read(name)).get("type") for name in listed]
    assert types == ["a-h-G", "u-d-f", "u-d-f"]
    second = new_node("second")
    assert second.do("import", tmp_path / "out.zip").endswith("1 marker, 2 shapes (import 1)\n")
    assert exported(second) == [HUT, PATH, FIELD]


def test_what_ogr2ogr_writes_is_read(new_node, tmp_path):
    require("ogr2ogr", "gdal-bin")
    for driver, name, features in (
        ("KML", "plain.kml", [HUT, PATH, FIELD]),
        ("LIBKML", "lib.kml", [HUT, PATH, FIELD]),
        ("LIBKML", "lib.kmz", [HUT, PATH, FIELD]),
        ("GPX", "waypoint.gpx", [HUT]),
        ("GPX", "route.gpx", [PATH]),
        ("GeoJSON", "out.geojson", [HUT, PATH, FIELD]),
        ("GeoJSONSeq", "out.geojsonl", [HUT, PATH, FIELD]),
    ):
        original = write(tmp_path / "original.geojson", geojson(*features))
        gdal("ogr2ogr", "-f", driver, tmp_path / name, original)
        node = new_node(f"from-{name}")
        report = node.do("import", tmp_path / name)
        assert exported(node) == features, name
        assert "skipped" not in report


def test_a_track_too_long_for_one_event_loses_no_point(new_node, tmp_path):
    points = [[round(-120 + index / 1e5, 5), -46.1234567] for index in range(20_500)]
    node = new_node("node")
    node.do("import", write(tmp_path / "long.json", geojson(("Long", "LineString", points))))
    (_, _, first), (_, _, second) = exported(node)
    assert first[-1] == second[0] and first + second[1:] == points


# The dash and the euro are where Windows-1252 differs from Latin-1.
NAME = "Café – 5 €"
SAMPLES = {
    "cot": events.marker(NAME, "a-f-G", 46.5, 8.25).replace("><", ">\n<"),
    "kml": kml(placemark(NAME, "\n8.25", "46.5\n")).replace("><", ">\n<"),
    "gpx": f'<gpx>\n<wpt lat="46.5"\nlon="8.25">\n<name>{NAME}</name>\n</wpt>\n</gpx>\n',
    "geojson": geojson((NAME, "Point", [8.25, 46.5])),
    "source": map_source(NAME),
}


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_text_format_reads_the_same_however_it_was_saved(new_node, tmp_path, kind):
    text = SAMPLES[kind]

    def declared(encoding):
        return f'<?xml version="1.0" encoding="{encoding}"?>\n' * (kind != "geojson") + text

    saved = {
        "plain": text.encode(),
        "bom": declared("UTF-8").encode("utf-8-sig"),
        "crlf": declared("UTF-8").replace("\n", "\r\n").encode(),
        "little": codecs.BOM_UTF16_LE + declared("UTF-16").encode("utf-16-le"),
        "big": codecs.BOM_UTF16_BE + declared("UTF-16").encode("utf-16-be"),
        "little-unmarked": text.encode("utf-16-le"),
        "big-unmarked": text.encode("utf-16-be"),
        "legacy": text.encode("cp1252"),
        "legacy-misdeclared": declared("UTF-8").encode("cp1252"),
    }
    if kind != "geojson":
        saved["legacy-declared"] = declared("macintosh").encode("mac-roman")
        saved["one-stray-byte"] = b"<!-- \xe9 -->" + text.encode()
    node = new_node("node")
    paths = [write(tmp_path / name, content) for name, content in saved.items()]
    assert "skipped" not in node.do("import", *paths)
    if kind == "source":
        assert [name for _, name in layers(node)] == [NAME] * len(saved)
        catalogue = json.loads((node.folder / "data/layers.json").read_text())
        first, *others = (layer["content"] for layer in catalogue["layers"])
        assert all(other == first for other in others)
    else:
        assert exported(node) == [(NAME, "Point", [8.25, 46.5])] * len(saved)
