"""Maps of our own making, a tile server, and what a map should look like in the window."""

import contextlib
import io
import json
import math
import sqlite3
import threading

from PIL import Image, ImageChops

from .web_mock import WebMock

POINT, LINE, AREA = 1, 2, 3

# MapLibre's world is this many pixels wide at zoom 0.
_WORLD_PIXELS = 512

# What shows through a tile that is not opaque.
_DARK_LAND = "#19212c"


def mercator(lat, lon):
    """From 0 to 1, east and south."""
    return lon / 360 + 0.5, 0.5 - math.asinh(math.tan(math.radians(lat))) / math.tau


def degrees(x, y):
    return math.degrees(math.atan(math.sinh((0.5 - y) * math.tau))), (x - 0.5) * 360


class View:
    """One screenshot of the map, and the ground that the map says it shows."""

    def __init__(self, window):
        source = """const map = document.querySelector("[data-testid=map]");
            const { left, top, right, bottom } = map.getBoundingClientRect();
            return [[left, top, right, bottom].map(Math.round), { ...map.dataset }]"""
        window.map_fact("zoom")
        box, facts = window.script(source)
        self.image = Image.open(io.BytesIO(window.screenshot())).convert("RGB").crop(box)
        self.zoom = float(facts["zoom"])
        self._centre = mercator(*map(float, facts["center"].split(",")))
        self._world = _WORLD_PIXELS * 2**self.zoom

    def _pixel(self, *place):
        sides = zip(place, self._centre, self.image.size, strict=True)
        return tuple(round((at - middle) * self._world + side / 2) for at, middle, side in sides)

    def shows(self, position, rgb, reach=2, tolerance=12):
        """Whether a pixel near a position has a colour."""
        x, y = self._pixel(*mercator(*position))
        patch = self.image.crop((x - reach, y - reach, x + reach + 1, y + reach + 1))
        return any(
            all(abs(seen - wanted) <= tolerance for seen, wanted in zip(colour, rgb, strict=True))
            for _, colour in patch.getcolors(1 << 24)
        )

    def matches(self, read_tile, zoom):
        """Whether the raster tiles of a zoom are on the screen, each where it belongs."""
        expected, count = Image.new("RGBA", self.image.size), 1 << zoom
        columns, rows = (
            range(int((at - reach) * count), int((at + reach) * count) + 1)
            for at, side in zip(self._centre, self.image.size, strict=True)
            for reach in [side / 2 / self._world]
        )
        for x, y in ((x, y) for x in columns for y in rows):
            if 0 <= y < count and (tile := read_tile(zoom, x % count, y)):
                left, top = self._pixel(x / count, y / count)
                right, bottom = self._pixel((x + 1) / count, (y + 1) / count)
                picture = Image.open(io.BytesIO(tile)).convert("RGBA")
                expected.paste(picture.resize((right - left, bottom - top)), (left, top))

        seen = self.image.convert("RGBA").reduce(4)
        land = Image.new("RGBA", seen.size, _DARK_LAND)

        def agreement(*shift):
            moved = ImageChops.offset(expected, *shift).reduce(4)
            solid = moved.getchannel("A").point(lambda alpha: 255 * (alpha > 160))
            apart = ImageChops.difference(Image.alpha_composite(land, moved), seen)
            counts = apart.convert("L").histogram(solid)
            return sum(counts[:14]) / max(sum(counts), 200)

        # Controls and tracks cover some of it. A map that is out of place fits better when moved.
        others = [agreement(*shift) for shift in [(6, 0), (-6, 0), (0, 6), (0, -6)]]
        return agreement(0, 0) > max(0.6, *others)


def mbtiles_reader(path):
    def read(z, x, y):
        query = "select tile_data from tiles where (zoom_level, tile_column, tile_row) = (?, ?, ?)"
        with contextlib.closing(sqlite3.connect(f"file:{path}?immutable=1", uri=True)) as file:
            return (file.execute(query, (z, x, (1 << z) - 1 - y)).fetchone() or [None])[0]

    return read


def _varint(number):
    return bytes([number & 127 | 128]) + _varint(number >> 7) if number > 127 else bytes([number])


def _field(number, value):
    if isinstance(value, int):
        return _varint(number << 3) + _varint(value)
    return _varint(number << 3 | 2) + _varint(len(value)) + value


def _geometry(kind, points):
    words, last = [], (0, 0)
    for index, point in enumerate(points):
        words += {0: [9], 1: [(len(points) - 1) << 3 | 2]}.get(index, [])
        steps = [to - start for to, start in zip(point, last, strict=True)]
        words += [(step << 1) ^ (step >> 31) for step in steps]
        last = point
    return b"".join(map(_varint, words + [15] * (kind == AREA)))


def _vector_layer(name, features):
    body, count = _field(15, 2) + _field(1, name.encode()) + _field(5, 4096), 0
    for kind, points, properties in features:
        tags = b""
        for key, value in properties.items():
            body += _field(3, key.encode()) + _field(4, _field(1, value.encode()))
            tags, count = tags + _varint(count) * 2, count + 1
        body += _field(2, _field(2, tags) + _field(3, kind) + _field(4, _geometry(kind, points)))
    return _field(3, body)


def write_vector_mbtiles(path, tile, layers):
    """One tile. `layers` gives each name a list of (kind, points from 0 to 4096, properties)."""
    z, x, y = tile
    (north, west), (south, east) = (degrees((x + at) / 2**z, (y + at) / 2**z) for at in (0, 1))
    metadata = {
        "name": path.stem,
        "format": "pbf",
        "bounds": f"{west},{south},{east},{north}",
        "attribution": f'<a href="https://maps.example">© {path.stem}</a>',
        "json": json.dumps({"vector_layers": [{"id": name} for name in layers]}),
    }
    data = b"".join(_vector_layer(*layer) for layer in layers.items())
    with contextlib.closing(sqlite3.connect(path)) as file, file:
        file.execute("create table metadata (name, value)")
        file.execute("create table tiles (zoom_level, tile_column, tile_row, tile_data)")
        file.executemany("insert into metadata values (?, ?)", metadata.items())
        file.execute("insert into tiles values (?, ?, ?, ?)", (z, x, 2**z - 1 - y, data))


def chequer(z, x, y):
    """A tile whose colour tells it from its neighbours, and from those of other zooms."""
    png = io.BytesIO()
    Image.new("RGB", (256, 256), (40 + x % 4 * 60, 40 + y % 4 * 60, 40 + z % 4 * 60)).save(
        png, "PNG"
    )
    return png.getvalue()


class TileServer(WebMock):
    """Serves `chequer`. Tiles of the zoom `held` wait until `released` is set."""

    def __init__(self, host):
        self.asked, self.held, self.released, self.stopped = [], None, threading.Event(), False
        # Tiles of a zoom listed here get this status instead.
        self.errors = {}
        # The requests that were answered with 304.
        self.unchanged = []
        super().__init__(host)
        self.template = self.url + "/{z}/{x}/{y}.png"

    def answer(self, request):
        # Closing the listener alone would leave open connections answering.
        if self.stopped:
            request.close_connection = True
            return
        tile = tuple(map(int, request.route.removesuffix(".png").split("/")[1:]))
        self.asked.append(tile)
        if tile[0] == self.held:
            self.released.wait()
        if tile[0] in self.errors:
            return request.send_error(self.errors[tile[0]])
        png, etag = chequer(*tile), f'"{request.route}"'
        with contextlib.suppress(ConnectionError):
            if request.headers["If-None-Match"] == etag:
                self.unchanged.append(tile)
                request.send_response(304)
                return request.end_headers()
            request.send_response(200)
            request.send_header("ETag", etag)
            request.send_header("Content-Length", len(png))
            request.end_headers()
            request.wfile.write(png)

    def close(self):
        self.stopped = True
        self.released.set()
        super().close()
