"""Steps that many tests take in the window, and what its pixels show."""

import io
import json
import math

from PIL import Image

from .waiting import eventually


def row(uid):
    return f'[data-testid="entity-row"][data-uid={json.dumps(uid, ensure_ascii=False)}]'


def open_panel(window, name):
    window.find(f"tab-{name}")
    if not window.texts(f"panel-{name}"):
        window.click(f"tab-{name}")
    window.find(f"panel-{name}")


def search(window, words):
    open_panel(window, "contacts")
    if window.texts("details-back"):
        window.click("details-back")
    window.type("entity-search", words)


def select(window, uid):
    search(window, uid)
    window.click(row(uid))
    window.find("details-uid", uid)


def uid_of(window, label):
    """Waits for the row of the list that has this label."""
    source = """return [...document.querySelectorAll("[data-testid=entity-row]")].find(
        (row) => row.querySelector("[data-testid=entity-label]").textContent === arguments[0],
    )?.dataset.uid ?? null"""
    return eventually(lambda: window.script(source, label), f"{label} in the list")


def listed_uids(window, count):
    """Scrolls through the list, which holds only the rows in view, until it has seen `count`."""
    source = """const list = document.querySelector("[data-testid=entity-list]");
        const uids = [...list.querySelectorAll("[data-uid]")].map((row) => row.dataset.uid);
        const atEnd = list.scrollTop + list.clientHeight >= list.scrollHeight - 1;
        list.scrollTop = atEnd ? 0 : list.scrollTop + list.clientHeight;
        return uids"""
    seen = set()

    def seen_all():
        seen.update(window.script(source))
        return len(seen) >= count

    eventually(seen_all, f"{count} rows")
    return seen


def wait_for_centre(window, position):
    def is_there():
        centre = [float(part) for part in window.map_fact("center").split(",")]
        return math.dist(centre, position) < 1e-3

    eventually(is_there, f"the map to go to {position}")


def map_pixels(window, rgb, tolerance=24):
    """How many pixels of the map are close to a colour."""
    source = "return document.querySelector('[data-testid=map]').getBoundingClientRect().toJSON()"
    box = [round(window.script(source)[edge]) for edge in ("left", "top", "right", "bottom")]
    image = Image.open(io.BytesIO(window.screenshot())).convert("RGB").crop(box)
    return sum(
        count
        for count, colour in image.getcolors(1 << 24)
        if all(abs(seen - wanted) <= tolerance for seen, wanted in zip(colour, rgb, strict=True))
    )
