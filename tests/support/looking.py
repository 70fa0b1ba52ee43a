"""Steps that many tests take in the window, and what its pixels show."""

import io
import json

from PIL import Image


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
