"""Files of our own making to import, and GDAL to read what is exported."""

import io
import json
import os
import re
import shutil
import subprocess
import zipfile

import pytest

from .daemon import Daemon


def require(program, package):
    if not shutil.which(program):
        verdict = pytest.fail if os.environ.get("CI") else pytest.skip
        verdict(f"NOT TESTED: there is no {program}; install {package}")


class Stopped(Daemon):
    """A node's settings and data, with no node running on them."""

    def start(self):
        pass


def refusal(node, *words):
    done = node.call(*words)
    assert (done.returncode, done.stdout) == (1, ""), done
    return done.stderr


def number(report):
    return re.search(r"\(import (\d+)\)", report)[1]


def layers(node):
    """Each one's import and name."""
    return [tuple(line.split("\t")) for line in node.do("layer", "list").splitlines()]


def write(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def zipped(entries):
    """The names are stored exactly as they are given."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in entries.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
    return packed.getvalue()


def kml(body):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def placemark(name, lon=8.25, lat=46.5):
    point = f"<Point><coordinates>{lon},{lat}</coordinates></Point>"
    return f"<Placemark><name>{name}</name>{point}</Placemark>"


def geojson(*features):
    """Each feature is a name, a kind of geometry and its coordinates."""
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {"type": kind, "coordinates": coordinates},
        }
        for name, kind, coordinates in features
    ]
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False, indent=1)


def map_source(name, url="http://127.0.0.1:8000/{$z}/{$x}/{$y}.png"):
    fields = f"<name>{name}</name>\n<maxZoom>15</maxZoom>\n<url>{url}</url>"
    return f"<customMapSource>\n{fields}\n</customMapSource>\n"


def gdal(*command):
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, ""), done
    return done.stdout
