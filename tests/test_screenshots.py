"""Makes the manual's screenshots from the real window, and checks what each one shows.

They go to the test's temporary folder, or to `docs/images` with `PICKET_UPDATE_SCREENSHOTS=1`.
"""

import io
import os
from pathlib import Path

import pytest
from PIL import Image

from support.looking import open_panel
from support.operators import enter_room, hold_with_keyboard, say, start_chat, wait_for_delivery
from support.waiting import eventually

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"

# The outline of the demo's "Sector A".
SECTOR_BLUE = (0x00, 0xB4, 0xFF)

# True if the element is inside the window, and nothing covers its centre.
ON_SCREEN = """const [id, text] = arguments;
return [...document.querySelectorAll(`[data-testid="${id}"]`)].some((element) => {
    const { left, top, right, bottom } = element.getBoundingClientRect();
    const inside = left >= 0 && top >= 0 && right <= innerWidth + 1 && bottom <= innerHeight + 1;
    const uppermost = document.elementFromPoint((left + right) / 2, (top + bottom) / 2);
    return inside && element.contains(uppermost) && element.innerText.includes(text);
})"""

# A screenshot can be older than the page. One that shows this corner pixel is new enough.
MARK_CORNER = """const [done] = arguments;
const finite = (animation) => animation.effect.getComputedTiming().endTime < Infinity;
Promise.allSettled(document.getAnimations().filter(finite).map(({ finished }) => finished))
    .then(() => {
        const mark = document.createElement("div");
        Object.assign(mark, { id: "mark", popover: "manual" });
        mark.style.cssText = "all: unset; position: fixed; inset: 0; width: 1px; height: 1px";
        mark.style.background = "#f0f";
        document.body.appendChild(mark).showPopover();
    }).then(done, (error) => done(String(error)))"""
MARK_COLOUR = (0xFF, 0x00, 0xFF)


def screenshot(window):
    return Image.open(io.BytesIO(window.screenshot())).convert("RGB")


def shows_sector(image):
    return sum(count for count, colour in image.getcolors(1 << 24) if colour == SECTOR_BLUE) > 100


@pytest.fixture
def capture(tmp_path):
    folder = IMAGES if os.environ.get("PICKET_UPDATE_SCREENSHOTS") == "1" else tmp_path

    def capture(window, name, *shown):
        """Saves the window. `shown` has pairs of a test id and text that must be visible."""
        is_demo = bool(window.texts("bar-demo"))

        def all_shown():
            return all(window.script(ON_SCREEN, *each) for each in shown)

        def current_image():
            image = screenshot(window)
            is_current = image.getpixel((0, 0)) == MARK_COLOUR
            return image if is_current and (not is_demo or shows_sector(image)) else None

        eventually(all_shown, f"{shown} for {name}")
        eventually(lambda: screenshot(window).getpixel((0, 0)) != MARK_COLOUR, "the old mark to go")
        assert window.await_script(MARK_CORNER) is None
        image = eventually(current_image, f"the window and its map to be drawn for {name}")
        window.script("document.getElementById('mark').remove()")
        assert all_shown()

        image.putpixel((0, 0), image.getpixel((1, 0)))
        # A palette makes the file much smaller. An octree keeps the colours of small symbols.
        image.quantize(256, Image.Quantize.FASTOCTREE).save(folder / name, optimize=True)

    return capture


def test_the_first_start_and_adding_a_server(open_window, laptop, capture):
    window = open_window(laptop, None)
    window.map_fact("ready")
    window.type("callsign", "LYNX")
    capture(
        window,
        "first-start.png",
        ("callsign", ""),
        ("key-scan", "Scan"),
        ("key-make", "Make a key"),
        ("mode-active", "Active"),
        ("welcome-start", "Start Picket"),
    )

    window.click("key-make")
    window.find("welcome-key", "Encrypted")
    window.click("welcome-start")
    open_panel(window, "servers")
    window.click("server-add")
    capture(
        window,
        "add-server.png",
        ("server-dialog", "Drop the connection package"),
        ("server-submit", "Connect"),
    )


# The demo keeps its own time, so a busy machine could miss HERON's alert.
@pytest.mark.heavy
def test_the_demo_with_its_team_chat_and_alerts(open_window, laptop, capture):
    window = open_window(laptop, None, arguments=["--demo"])
    window.click("demo-mesh")
    eventually(lambda: len(window.texts("mesh-peer")) == 5, "five peers")
    window.click("demo-dismiss")

    # HERON's alert lasts from 34 to 64 s after the demo starts.
    window.find("alerts", "HERON")
    # This is the last message during the alert. Its toast would cover HERON's symbol.
    window.find("chat-toast", "On my way")
    window.click("chat-toast-dismiss")
    window.wait_gone("chat-toast")
    capture(
        window,
        "alert-received.png",
        ("alerts", "HERON"),
        ("alert-acknowledge", "Acknowledge"),
        ("alert-show", "Show on map"),
        ("mesh-peer", "KESTREL"),
    )

    window.wait_gone("alerts", "HERON")
    enter_room(window, "All")
    window.find("message-text", "Alert cancelled")
    start_chat(window, "direct", "OTTER")
    say(window, "The helicopter is coming to the landing site.")
    wait_for_delivery(window, "The helicopter is coming to the landing site.", "read")
    capture(
        window,
        "chat.png",
        ("message", "Read"),
        ("message-text", "Roger."),
        ("tool-friendly", ""),
    )

    # The QR code is not pictured: a reader could scan it, and use a key that everybody has.
    window.click("bar-key")
    capture(
        window,
        "mission-key.png",
        ("key-fingerprint", ""),
        ("key-show", "Show key"),
        ("key-scan", "Scan"),
        ("key-rotate", "Rotate"),
    )

    open_panel(window, "contacts")
    window.click("emergency-button")
    capture(window, "call-for-help.png", ("emergency-chooser", "911"), ("emergency-raise", "Hold"))
    hold_with_keyboard(window, "emergency-raise")
    capture(
        window,
        "alert-raised.png",
        ("emergency-banner", "going out"),
        ("emergency-received", "Received by 5"),
    )
