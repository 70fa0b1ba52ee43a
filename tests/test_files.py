"""`picketd import` and `layer`: what is taken, what is refused, and what is left behind."""

import contextlib
import io
import os
import re
import socket
import sqlite3
import struct
import subprocess
import zipfile
from pathlib import Path

import pytest
from PIL import Image

from support import events
from support.daemon import settings
from support.files import (
    Stopped,
    geojson,
    kml,
    layers,
    map_source,
    number,
    placemark,
    refusal,
    write,
    zipped,
)
from support.gateway_node import uids
from support.mesh_peer import b64
from support.mock_server import StreamServer
from support.pytak_client import PytakClient
from support.waiting import eventually
from support.wire import Capture, parse_xml

MEGABYTE = 1 << 20
HUGE = 5 << 30


@pytest.fixture
def node(programs, laptop, tmp_path):
    return Stopped(laptop, programs / "picketd", tmp_path / "node", settings(more=""))


def stored(folder):
    """Every file and folder but the locks, which are empty."""
    paths = (path for path in folder.rglob("*") if path.suffix != ".lock")
    return {path: path.is_file() and path.read_bytes() for path in paths}


def picture():
    png = io.BytesIO()
    Image.new("1", (256, 256)).save(png, "PNG")
    return png.getvalue()


def mbtiles(path, side=1):
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.executescript(
            "CREATE TABLE metadata (name, value);"
            "INSERT INTO metadata VALUES ('name', 'Squares');"
            "CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data);"
            "CREATE UNIQUE INDEX place ON tiles (zoom_level, tile_column, tile_row);"
        )
        tile = picture()
        rows = ((x, y, tile) for x in range(side) for y in range(side))
        database.executemany("INSERT INTO tiles VALUES (9, ?, ?, ?)", rows)
    return path


def test_every_map_source_in_the_corpus_imports(node, corpus):
    sources = sorted(corpus.glob("atak-maps/*"))
    names = [parse_xml(path.read_bytes()).findtext("name").strip() for path in sources]
    assert len(sources) >= 15
    reports = node.do("import", *sources).splitlines()
    for path, name, report in zip(sources, names, reports, strict=True):
        assert report.startswith(f'{path.name}: added the online map "{name}", which is not')
    assert [name for _, name in layers(node)] == names


def test_every_package_and_tile_file_in_the_corpus_imports_or_says_why(node, corpus, tmp_path):
    vector = tmp_path / "world-cities-vector.mbtiles"
    with contextlib.closing(sqlite3.connect(vector)) as database:
        database.executescript((corpus / "tiles/world-cities-vector.sql").read_text())
    added = {
        "cot-types-package": r"added 4 markers, 9 shapes \(import \d+\)\n$",
        "usgs-mt-whitney": "added the map .*, zooms 8 to 15",
        "plain-1": 'added the map "plain_1", zooms 0 to 4',
        "some-empty-tiles": "added the map .*, zooms ",
        "world-cities-vector": 'added the map "Major cities from Natural Earth data", zooms 0 to 6',
        "nested-rc2": "^Added ",
        "itak-flat-3des": "^Added ",
        "indexed-aes": "^Added ",
    }
    refused = {
        "enrol-only-rc2": "localhost needs an account",
        "grandjunctionaoi": 'nothing in it is for the map. "fav_e713d.txt": it is an attachment',
    }
    files = [*corpus.glob("*/*.zip"), *corpus.glob("*/*.*tiles"), vector]
    assert {path.stem for path in files} == {*added, *refused}
    for path in files:
        if path.stem in refused:
            assert refused[path.stem] in refusal(node, "import", path)
        else:
            # Under a name that misleads.
            disguised = write(tmp_path / f"{path.stem}.kml", path.read_bytes())
            assert re.search(added[path.stem], node.do("import", disguised)), path
    assert (len(layers(node)), len(node.do("server", "list").splitlines())) == (5, 3)


def test_a_file_is_known_by_its_content_whatever_its_name(node, tmp_path):
    key = node.do("psk", "new", "--qr", tmp_path / "key.png")
    line = ("Path", "LineString", [[8, 46], [9, 47]])
    for name, content, added in (
        ("cot.gpx", events.marker("Hut", "a-f-G", 46, 8), "1 marker"),
        ("kml.geojson", kml(placemark("A") + placemark("B")), "2 markers"),
        ("kmz.xml", zipped({"doc.png": kml(placemark("A"))}), "1 marker"),
        ("gpx.zip", '<gpx><wpt lat="46" lon="8"/></gpx>', "1 marker"),
        ("geojson", geojson(line), "1 shape"),
        ("source.cot", map_source("Local"), 'the online map "Local"'),
    ):
        assert f"{name}: added {added}" in node.do("import", write(tmp_path / name, content))
    node.do("import", (tmp_path / "key.png").rename(tmp_path / "key.mbtiles"))
    assert key.strip() in node.do("psk", "show", "--reveal")


def test_a_report_says_what_was_added_and_skipped_and_it_is_all_removed_together(node, tmp_path):
    beside = mbtiles(tmp_path / "beside.mbtiles")
    kept = number(node.do("import", beside))
    node.do("import", write(tmp_path / "first.kml", kml(placemark("First"))))
    before = layers(node), set(stored(node.folder))
    link = "<NetworkLink><name>Feed</name><Link><href>feed.kml</href></Link></NetworkLink>"
    overlay = "<GroundOverlay><name>Scan</name></GroundOverlay>"
    package = {
        "plan.kmz": zipped({"doc.kml": kml(placemark("Hut") + link + overlay)}),
        "odd.kml": kml(placemark("Pole", lat=95)),
        "path.json": geojson(("Path", "LineString", [[8, 46], [9, 47]])),
        "broken.json": '{"type": "Feature", ',
        "alert.cot": events.alert("HERON", 46, 8),
        "chat.cot": events.all_chat("HERON", "1", "Hello"),
        "one.png": picture(),
        "signed.txt": "-----BEGIN PGP SIGNATURE-----",
        "cut-short.docx": zipped({"text": "Dear all,"})[:40],
        "source.xml": map_source("Local"),
        "squares.mbtiles": beside.read_bytes(),
    }
    report = node.do("import", write(tmp_path / "kit.zip", zipped(package)))
    added, *skipped = report.splitlines()
    for words in ('the map "squares.mbtiles"', 'the online map "Local"', "1 marker, 1 shape"):
        assert words in added
    reasons = (
        '"Feed": it links to another file',
        '"Scan": images are not drawn',
        '"Pole": 8.25, 95 is not a longitude and latitude',
        '"broken.json": its JSON is damaged',
        '"HERON-Alert": an alert from a file is not raised',
        ": it is a message",
        '"one.png" and 2 more: it is an attachment',
    )
    for line, reason in zip(skipped, reasons, strict=True):
        assert line.startswith("  skipped ") and reason in line

    brought = [(number(report), name) for name in ("squares.mbtiles", "Local", "kit")]
    assert layers(node) == before[0] + brought
    node.do("layer", "remove", number(report))
    assert (layers(node), set(stored(node.folder))) == before
    assert "there is no import" in refusal(node, "layer", "remove", number(report))
    node.do("layer", "remove", kept)
    assert beside.exists()


def test_a_running_node_follows_imports_and_sends_them_to_nobody(
    make, lan, laptop, phone, start_gateway, start_daemon, tmp_path
):
    server, tile_server = make(StreamServer, phone), laptop.listen(8000)
    write(tmp_path / "mission.psk", f"takcan-mesh-psk://{b64(os.urandom(32))}")
    mesh = '[mesh]\npsk_file = "../mission.psk"\nmdns = false\n'
    links = (
        f'{mesh}listen = "127.0.0.1:4700"\n[lan]\n[tak_listener]\ntcp = "127.0.0.1:8088"\n'
        "[bridge]\nto_lan = true\nopen_to_mesh = true\nopen_to_upstream = true\n"
        f'[[server]]\nconnect = "{server.connect}"\n'
    )
    capture = Capture(lan, laptop)
    node = start_gateway(laptop, "requests_per_minute = 100000\n" + links, mode="active")
    early = make(PytakClient, laptop, "EARLY", {"COT_URL": "tcp://127.0.0.1:8088"})
    early.hear(node.uid)
    stream = node.stream()

    package = {
        "a.cot": events.marker("PRIVATE-1", "a-h-G", 46, 8, "<archive/>"),
        "b.cot": events.device("PRIVATE-2", 46, 8, clock=-86400),
        "c.kml": kml(placemark("PRIVATE-3")),
        "d.xml": map_source("Local"),
    }
    report = node.do("import", write(tmp_path / "kit.zip", zipped(package)))
    node.wait_for_metric("entities", 3)

    # Those who come later are sent the picture. A marker that is meant for all follows it.
    late = make(PytakClient, laptop, "LATE", {"COT_URL": "tcp://127.0.0.1:8088"})
    late.hear(node.uid)
    more = f'{mesh}peers = ["127.0.0.1:4700"]\n[tak_listener]\ntcp = "127.0.0.1:8087"\n'
    start_daemon(laptop, settings("PEER", more=more), "peer")
    beyond = make(PytakClient, laptop, "BEYOND", {"COT_URL": "tcp://127.0.0.1:8087"})
    beyond.hear(node.uid)
    public = early.mark("PUBLIC")
    for client in (late, beyond):
        client.hear(public)
    assert not any(client.has_heard_of("PRIVATE") for client in (early, late, beyond))
    assert "PRIVATE" not in f"{stream.until(public)}{node.events()}{node.history()}"
    assert public in uids(node.events())

    def carriers(text):
        return {packet[9] for packet in capture.packets() if text in packet}

    both = {socket.IPPROTO_UDP, socket.IPPROTO_TCP}
    eventually(lambda: carriers(b"PUBLIC") == both, "the marker on the LAN and at the server")
    assert not carriers(b"PRIVATE")
    tile_server.setblocking(False)
    with tile_server, pytest.raises(BlockingIOError):
        tile_server.accept()

    # The peer and the public marker stay.
    node.wait_for_metric("entities", 5)
    node.do("layer", "remove", number(report))
    node.wait_for_metric("entities", 2)


def test_a_failed_import_says_why_and_changes_nothing(node, tmp_path):
    good = kml(placemark("Good"))
    node.do("import", write(tmp_path / "good.kml", good), tiles := mbtiles(tmp_path / "tiles"))
    with contextlib.closing(sqlite3.connect(tmp_path / "notes")) as database:
        database.execute("CREATE TABLE notes (text)")
    nested = zipped({"good.kml": good})
    for _ in range(2):
        nested = zipped({"inner.zip": nested})
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("zeros", bytes(52 * MEGABYTE))
    sources = {f"{index}.xml": map_source(index) for index in range(200)}
    projected = '{"crs": {"properties": {"name": "EPSG:2056"}}, "features": []}'
    before = stored(node.folder)
    for content, why in (
        (b"", "the file is empty"),
        ("Dear all,", "Picket does not read this kind of file"),
        (good[:-20], "XML"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]>' + good, "DTD"),
        (kml(""), "nothing in it is for the map"),
        (projected, "convert it to WGS 84"),
        (map_source("Keyed", "http://127.0.0.1/{$z}/{$x}/{$y}?k={key}"), "such as a key"),
        (map_source("Disk", "file:///{$z}/{$x}/{$y}"), "begins with https://"),
        ((tmp_path / "notes").read_bytes(), "not of MBTiles"),
        (b"PMTiles\x03" + bytes(40), "cannot be read"),
        (zipped({"bad.pmtiles": b"PMTiles\x03"}), "cannot be read"),
        (nested[:-30], "the zip is damaged"),
        (zipped({"good.kml": good, "inner.zip": nested}), "nested more than 3 deep"),
        # No one of the inner zips is over a limit.
        (zipped({f"{index}.zip": bomb.getvalue() for index in range(5)}), "limit of 256 MB"),
        (
            zipped(dict.fromkeys("abcdef", zipped({f"{index}/": "" for index in range(10_000)}))),
            "limit of 60000 files",
        ),
        # This fails only once its tiles have been written.
        (zipped({"tiles": tiles.read_bytes(), **sources}), "at most 200 layers"),
    ):
        assert why in refusal(node, "import", write(tmp_path / "bad", content))
        assert stored(node.folder) == before, why
    for path, why in (
        (tiles, "among the layers already"),
        (tmp_path, "it is a folder"),
        (tmp_path / "absent", "there is no such file"),
    ):
        assert why in refusal(node, "import", path)
    assert stored(node.folder) == before

    # One bad file does not keep out those beside it.
    done = node.call("import", tmp_path / "absent", write(tmp_path / "nested.zip", nested))
    assert done.returncode == 1 and "nested.zip: added 1 marker" in done.stdout


def test_no_name_in_a_zip_becomes_a_path(node, tmp_path):
    tiles = mbtiles(tmp_path / "tiles").read_bytes()
    names = ("../up", "../../../further", "..\\..\\back", f"{tmp_path}/absolute", "../layers.json")
    package = write(tmp_path / "kit.zip", zipped(dict.fromkeys(names, tiles)))
    before = stored(tmp_path)
    assert node.do("import", package).count("the map ") == len(names)
    after = stored(tmp_path)
    assert before.items() <= after.items()
    for path in set(after) - set(before):
        own = r"node/data(/layers|/layers\.json|/layers/\d+\.tiles)?"
        assert re.fullmatch(own, str(path.relative_to(tmp_path)))
    assert len(layers(node)) == len(names)


def huge_mbtiles(path):
    """Its rows are many times what may be read, and a hole makes up the rest."""
    os.truncate(mbtiles(path, side=256), HUGE)


def huge_pmtiles(path):
    """Its one tile lies beyond a hole."""
    tile, metadata = picture(), b'{"name": "Squares"}'
    assert len(tile) < 128
    directory = bytes([1, 0, 1, len(tile), 1])
    parts = (127, len(directory), 127 + len(directory), len(metadata), HUGE, 0, HUGE, len(tile))
    bounds = (int(degrees * 1e7) for degrees in (-180, -85, 180, 85))
    # Clustered, uncompressed, PNG, and of zoom 0 alone.
    facts = (1, 1, 1, 2, 0, 0)
    header = struct.pack("<7sB11Q6B4iB2i", b"PMTiles", 3, *parts, 1, 1, 1, *facts, *bounds, 0, 0, 0)
    with path.open("wb") as file:
        file.write(header + directory + metadata)
        file.seek(HUGE)
        file.write(tile)


@pytest.mark.parametrize("generate", [huge_mbtiles, huge_pmtiles])
def test_a_file_of_five_gigabytes_is_neither_read_nor_copied(node, tmp_path, generate):
    generate(huge := tmp_path / "huge")
    process = node.host.spawn(
        *node.command("import", huge), env=node.environment, stdout=subprocess.PIPE, text=True
    )
    assert 'added the map "Squares"' in process.stdout.read()
    # The counts can be read until the process is reaped.
    os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
    counts = dict(re.findall(r"(\w+): (\d+)", Path(f"/proc/{process.pid}/io").read_text()))
    assert 0 < int(counts["rchar"]) < MEGABYTE and 0 < int(counts["wchar"]) < MEGABYTE
    assert sum(path.stat().st_size for path in node.folder.rglob("*")) < MEGABYTE
    huge.unlink()
