"""The real window: offline and online maps, the layers panel, and files in and out."""

import contextlib
import json
import re
import sqlite3

import pytest
from pmtiles.reader import MemorySource, Reader

from support import events
from support.dialogs import launch_with, pick_file, save_as
from support.looking import map_pixels, open_panel, select, uid_of, wait_for_centre
from support.tiles import (
    AREA,
    LINE,
    POINT,
    TileServer,
    View,
    chequer,
    degrees,
    mbtiles_reader,
    write_vector_mbtiles,
)
from support.waiting import eventually
from support.window import ENTER

HOME_KEY, END_KEY = "\ue011", "\ue010"
WHITNEY = (36.5786, -118.2920)
CAIRO = (30.05, 31.25)
MAGENTA = (255, 0, 255)

KML = """<kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Placemark><name>Hut</name><Point><coordinates>8.0,46.56</coordinates></Point></Placemark>
<Placemark><name>Sector</name>
  <Style><PolyStyle><color>ffff00ff</color></PolyStyle></Style>
  <Polygon><outerBoundaryIs><LinearRing><coordinates>
    7.95,46.53 7.97,46.53 7.97,46.55 7.95,46.55 7.95,46.53
  </coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>
<GroundOverlay><name>Scan</name><Icon><href>scan.png</href></Icon></GroundOverlay>
</Document></kml>"""
IN_SECTOR = (46.535, 7.955)
# The dark land shows through a shape's fill.
FILL = (163, 13, 171)


def of_layer(name, control):
    return f'[data-testid="layer"][data-name*="{name}"] [data-testid="{control}"]'


def see(window, check, what):
    """Waits for a screenshot of the map that passes `check`."""
    return eventually(lambda: check(view := View(window)) and view, what)


def drawn(window, count):
    eventually(lambda: window.map_fact("drawn") == str(count), f"{count} drawn")


def set_theme(window, theme):
    open_panel(window, "settings")
    window.click(f"theme-{theme}")
    window.find(f'[data-theme="{theme}"]')
    open_panel(window, "layers")


def remove(window, name):
    press(window, of_layer(name, "layer-remove"), ENTER)
    window.click("layer-remove-confirm")
    window.wait_gone(of_layer(name, "layer-switch"))


def press(window, target, key):
    window.find(target)
    window.script("document.querySelector(arguments[0]).focus()", target)
    window.keys(("down", key), ("up", key))


def test_the_corpus_maps_lie_in_their_place_under_live_tracks(
    open_window, laptop, phone, programs, corpus, tmp_path
):
    tiles = corpus / "tiles"
    with contextlib.closing(sqlite3.connect(cities := tmp_path / "cities.mbtiles")) as file:
        file.executescript((tiles / "world-cities-vector.sql").read_text())
    sheet = tiles / "usgs-mt-whitney.pmtiles"
    read_sheet = Reader(MemorySource(sheet.read_bytes())).get
    window = open_window(laptop)
    open_panel(window, "layers")
    window.find("layers-empty")

    def shows_sheet(view):
        return view.matches(read_sheet, round(view.zoom))

    def shows_world(path):
        return lambda view: view.matches(mbtiles_reader(path), round(view.zoom + 1))

    def track_is_on_top(position):
        phone.multicast(events.device("KITE", *position, team="Magenta"))
        return View(window).shows(position, MAGENTA, reach=5)

    for sample in [tiles / "some-empty-tiles.mbtiles", tiles / "plain-1.mbtiles"]:
        launch_with(window, programs, sample)
        window.click(f'[data-file="{sample.name}"] [data-testid="import-zoom"]')
        window.click("import-dismiss")
        see(window, shows_world(sample), sample.name)
        eventually(lambda: track_is_on_top((10, -30)), "the track")
        window.screenshot(tmp_path / f"{sample.stem}.png")

    launch_with(window, programs, cities, sheet)
    window.find("import-news", "Imported 2 files")
    window.screenshot(tmp_path / "report.png")
    see(window, lambda view: view.shows(CAIRO, (0xD9, 0xA4, 0x41)), "the dot of Cairo")
    window.click(f'[data-file="{sheet.name}"] [data-testid="import-zoom"]')
    window.click("import-dismiss")
    window.click(of_layer("plain", "layer-switch"))
    see(window, lambda view: view.zoom > 10 and shows_sheet(view), "the sheet")
    eventually(lambda: track_is_on_top(WHITNEY), "the track on the summit")
    window.screenshot(tmp_path / "whitney.png")

    top = '[data-testid="layer"]:first-of-type'
    press(window, f'{top} [data-testid="layer-opacity"]', HOME_KEY)
    see(window, lambda view: not shows_sheet(view), "the sheet to fade")
    press(window, f'{top} [data-testid="layer-opacity"]', END_KEY)
    see(window, shows_sheet, "the sheet to return")

    grid = (0x12, 0x3F, 0x78)
    set_theme(window, "daylight")
    before = map_pixels(window, grid, tolerance=90)
    window.click("grid-switch")
    eventually(lambda: map_pixels(window, grid, tolerance=90) > before + 1000, "the grid")
    window.screenshot(tmp_path / "daylight.png")

    def is_a_dim_red_sheet(view):
        red, green, blue = view.image.split()
        dim = sum(red.histogram()[50:120]) / (red.width * red.height)
        return dim > 0.3 and green.getbbox() is None and blue.getbbox() is None

    set_theme(window, "night")
    see(window, is_a_dim_red_sheet, "the sheet in red alone")
    window.screenshot(tmp_path / "night.png")


def box(left, top, right, bottom):
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def test_street_maps_are_styled_in_each_theme_and_stack_in_order(
    open_window, laptop, programs, tmp_path
):
    z, x, y = tile = (14, 8555, 5792)
    lake, wood = box(300, 300, 1700, 1500), box(2300, 300, 3800, 1500)
    road, path = [(0, 2600), (4096, 2600)], [(600, 2600), (1500, 3600), (3500, 3300)]
    write_vector_mbtiles(
        first := tmp_path / "Open.mbtiles",
        tile,
        {
            "water": [(AREA, lake, {"class": "lake"})],
            "landcover": [(AREA, wood, {"class": "wood"})],
            "transportation": [(LINE, road, {"class": "trunk"}), (LINE, path, {"class": "path"})],
            "transportation_name": [(LINE, road, {"name": "Valley Road"})],
            "place": [(POINT, [(2600, 1900)], {"class": "town", "name": "Αθήνα"})],
        },
    )
    # The same, with the lake and the wood the other way round.
    write_vector_mbtiles(
        second := tmp_path / "Proto.mbtiles",
        tile,
        {
            "earth": [(AREA, box(0, 0, 4096, 4096), {})],
            "water": [(AREA, wood, {"kind": "lake"})],
            "landuse": [(AREA, lake, {"kind": "forest"})],
            "roads": [(LINE, road, {"kind": "highway", "name": "Valley Road"})],
            "places": [(POINT, [(2600, 1900)], {"kind": "locality", "name": "Київ"})],
        },
    )
    left, right, on_road = (
        degrees((x + east / 4096) / 2**z, (y + south / 4096) / 2**z)
        for east, south in [(1000, 900), (3000, 900), (200, 2600)]
    )

    def looks(water_at, wood_at, water, wood, highway):
        wanted = [(water_at, water), (wood_at, wood), (on_road, highway)]
        return lambda view: all(view.shows(at, rgb, tolerance=2) for at, rgb in wanted)

    dark = (0x0C, 0x18, 0x26), (0x18, 0x2E, 0x28), (0x8A, 0x7A, 0x58)
    daylight = (0xBC, 0xD8, 0xEC), (0xC9, 0xE0, 0xB8), (0xF6, 0xC2, 0x79)
    night = (0, 0, 0), (0x22, 0, 0), (0x84, 0, 0)

    window = open_window(laptop)
    open_panel(window, "layers")
    launch_with(window, programs, first, second)
    window.click("import-zoom")
    window.click("import-dismiss")
    see(window, looks(right, left, *dark), "the Protomaps file on top")
    window.find("map-credit", "© Proto")
    window.screenshot(tmp_path / "dark.png")

    window.click(of_layer("Open", "layer-up"))
    see(window, looks(left, right, *dark), "the OpenMapTiles file on top")
    set_theme(window, "daylight")
    see(window, looks(left, right, *daylight), "daylight")
    window.screenshot(tmp_path / "daylight.png")
    set_theme(window, "night")
    window.click(of_layer("Open", "layer-switch"))
    see(window, looks(right, left, *night), "the lower file at night")
    window.wait_gone("map-credit", "© Open")
    window.screenshot(tmp_path / "night.png")

    window.kill()
    second.rename(away := tmp_path / "away")
    window.open()
    open_panel(window, "layers")
    window.find(of_layer("Proto", "layer-problem"), "not where it was")
    away.rename(second)
    window.click(of_layer("Open", "layer-zoom"))
    window.wait_gone("layer-problem")
    remove(window, "Open")
    see(window, looks(right, left, *night), "the file that came back")
    assert first.exists()


def test_a_downloaded_area_outlasts_its_server_and_a_restart(open_window, laptop, make, tmp_path):
    server = make(TileServer, laptop)
    window = open_window(laptop)
    open_panel(window, "layers")
    window.click("layers-add-source")
    window.type("source-url", server.url + ENTER)
    window.find("source-problem")
    window.type("source-name", "Chequers")
    window.type("source-credit", "<b>Survey</b>")
    window.type("source-url", server.template + ENTER)
    see(window, lambda view: view.matches(chequer, round(view.zoom + 1)), "the online map")
    window.find("map-credit", "<b>Survey</b>")

    window.click("layer-download")
    window.click_map(-25, -20)
    window.find("map-pick", "opposite corner")
    window.click_map(25, 20)
    window.choose("download-from", "11")
    window.find("download-estimate", "tiles, about")
    window.screenshot(tmp_path / "plan.png")
    window.click("download-draw")
    window.click_map(-300, -200)
    window.find("map-pick", "opposite corner")
    window.click_map(300, 100)
    window.choose("download-to", "18")
    window.find("download-refusal", "over the limit")
    assert window.attribute("download-start", "disabled") is not None

    window.click("download-draw")
    window.click_map(-25, -20)
    window.find("map-pick", "opposite corner")
    window.click_map(25, 20)
    window.choose("download-to", "13")
    window.find("download-estimate", "tiles, about")
    tiles = int(re.match(r"\d+", window.texts("download-estimate")[0])[0])
    server.held = 13
    window.click("download-start")
    eventually(lambda: any(z == 13 for z, _, _ in server.asked), "the last zoom")
    window.find("area-state", "Downloading")
    window.screenshot(tmp_path / "progress.png")
    window.click("area-cancel")
    window.find("area-state", "Stopped at")
    server.released.set()
    window.click("area-resume")
    window.find("area-state", f"Ready offline: {tiles} tiles")
    downloaded = {tile for tile in server.asked if tile[0] >= 11}
    assert len(downloaded) == tiles

    server.close()
    window.click("cache-clear")
    window.click("cache-clear-confirm")
    window.find("cache-note", "was cleared")
    window.kill()
    window.open()
    open_panel(window, "layers")
    window.find("area-state", "Ready offline")
    window.click("area-zoom")

    def shows_the_area(view):
        return view.zoom > 10 and view.matches(
            lambda *tile: tile in downloaded and chequer(*tile), round(view.zoom + 1)
        )

    see(window, shows_the_area, "the downloaded area")
    window.find("layer-problem", "server")
    window.screenshot(tmp_path / "offline.png")
    window.click("area-delete")
    window.click("area-delete-confirm")
    window.wait_gone("area")
    see(window, lambda view: not shows_the_area(view), "the area to go")


def test_a_kml_file_is_reported_drawn_filtered_exported_and_removed(
    open_window, laptop, phone, programs, tmp_path
):
    (kml := tmp_path / "search.kml").write_text(KML)
    (junk := tmp_path / "notes.kml").write_text("Bring rope.")
    window = open_window(laptop)
    open_panel(window, "layers")
    window.click("layers-import")
    pick_file(window, "^Import$", kml)
    window.find("import-report", "Added 1 marker; 1 shape")
    window.find("import-skipped", "Scan")
    launch_with(window, programs, junk)
    window.find("import-report", "does not read this kind of file")
    window.click("import-zoom")
    wait_for_centre(window, (46.545, 7.975))

    def shows_sector(view):
        return view.shows(IN_SECTOR, FILL)

    see(window, shows_sector, "the sector")
    window.screenshot(tmp_path / "report.png")
    window.click("import-dismiss")
    window.click("layer-switch")
    drawn(window, 0)
    see(window, lambda view: not shows_sector(view), "the sector to hide")
    window.click("layer-switch")
    drawn(window, 1)

    friend, foe = (46.54, 7.99), (46.53, 7.99)
    phone.multicast(
        events.device("KITE", *friend, team="Yellow"), events.marker("FOE", "a-h-G", *foe)
    )
    drawn(window, 3)
    for group, choice, left in [("affiliation", "hostile", 2), ("team", "Yellow", 1)]:
        window.click(f"filter-by-{group}")
        window.click(f'[data-filter="{group}:{choice}"]')
        drawn(window, left)
    window.find("filter-notice", "Filters hide 2 items")
    see(window, lambda view: not view.shows(friend, (255, 255, 0), reach=5), "KITE to hide")
    window.screenshot(tmp_path / "filters.png")
    window.click("filter-clear")
    drawn(window, 3)
    window.click("filter-by-link")
    window.click('[data-filter="link:lan"]')
    drawn(window, 1)
    phone.multicast(events.alert("KITE", *friend, lifetime=300))
    window.click("alert-acknowledge")
    window.find("filter-notice", "Filters hide 1 item")
    drawn(window, 2)
    window.click("filter-clear")

    def export(scope, name):
        open_panel(window, "layers")
        window.click(f"export-scope-{scope}")
        window.click("export-format-geoJson")
        window.click("export-save")
        save_as(window, path := tmp_path / name)
        window.find("export-saved", str(path))
        return {item["properties"]["name"] for item in json.loads(path.read_text())["features"]}

    assert export("all", "all.geojson") >= {"Hut", "Sector", "KITE", "FOE"}
    window.screenshot(tmp_path / "export.png")
    open_panel(window, "contacts")
    select(window, uid_of(window, "Hut"))
    assert window.texts("details-remove") == []
    assert export("chosen", "one.geojson") == {"Hut"}

    remove(window, "search")
    window.find("layers-empty")
    drawn(window, 2)
    see(window, lambda view: not shows_sector(view), "the sector to go")


def test_a_host_that_forbids_it_is_not_downloaded_from(open_window, laptop, programs, tmp_path):
    url = "https://made-up.osm.org/{$z}/{$x}/{$y}.png"
    source = tmp_path / "source.xml"
    source.write_text(f"<customMapSource><name>Streets</name><url>{url}</url></customMapSource>")
    window = open_window(laptop)
    window.find("bar-key")
    launch_with(window, programs, source)
    window.find("import-report", "not fetched until it is shown")
    box = {"west": 7, "south": 46, "east": 8, "north": 47}
    area = {"bounds": box, "minZoom": 1, "maxZoom": 2}
    # An import and its one layer are numbered in turn.
    download = {"type": "download", "layer": 2, "name": "Alps", "area": area}
    with pytest.raises(AssertionError, match="osm.org does not allow downloading in bulk"):
        window.call("change_layers", command=download)


def test_a_download_goes_past_refused_tiles_and_one_of_nothing_is_no_map(open_window, laptop, make):
    server = make(TileServer, laptop)
    server.errors = {14: 403, 16: 404}
    window = open_window(laptop)
    open_panel(window, "layers")
    window.click("layers-add-source")
    window.type("source-url", server.template + ENTER)
    window.find("layer-download")

    def download(first, last):
        box = {"west": 7.001, "south": 46.001, "east": 7.002, "north": 46.002}
        area = {"bounds": box, "minZoom": first, "maxZoom": last}
        command = {"type": "download", "layer": 2, "name": "Hut", "area": area}
        window.call("change_layers", command=command)

    download(14, 15)
    window.find("area", "tiles are missing")
    assert any(zoom == 15 for zoom, _, _ in server.asked)
    download(16, 16)
    window.find("area", "has no tiles here")
