"""Two operators, and what they do in their windows to talk, call for help and mark the map."""

import contextlib

from .daemon import HOME, settings
from .looking import open_panel, uid_of
from .waiting import eventually
from .window import ENTER

# One kilometre due north of HOME.
NORTH = (HOME[0] + 0.009, HOME[1])

ALL_CHAT = {"kind": "all"}


def meet(open_window, one_host, other_host, position=HOME):
    """Opens ALPHA-1 and BRAVO-2, and waits until each lists the other. Each gains its `uid`."""
    alpha = open_window(one_host, settings(position=position))
    bravo = open_window(other_host, settings("BRAVO-2", position=NORTH))
    alpha.uid, bravo.uid = uid_of(bravo, "ALPHA-1"), uid_of(alpha, "BRAVO-2")
    return alpha, bravo


def restart(window):
    window.kill()
    window.open()
    window.find("bar-identity")


@contextlib.contextmanager
def in_the_background(window):
    """Leaves the window on the screen, but takes the keyboard away as another program would."""

    def xdotool(*words):
        return window.host.run("xdotool", *words, env=window.environment, check=True).stdout

    [handle] = xdotool("search", "--onlyvisible", "--name", "^Picket").split()
    [desktop] = xdotool("search", "--maxdepth", "0", "--name", "").split()
    # With no window manager, a window has the keyboard for as long as the pointer is over it.
    xdotool("windowmove", handle, "2", "2", "mousemove", "0", "0", "windowfocus", desktop)
    eventually(lambda: not window.script("return document.hasFocus()"), "the focus to leave")
    assert not window.script("return document.hidden")
    yield
    xdotool("windowfocus", handle)
    eventually(lambda: window.script("return document.hasFocus()"), "the focus to return")


def lat_lon(position):
    return {"lat": position[0], "lon": position[1]}


def direct(uid):
    return {"kind": "direct", "key": uid}


def list_rooms(window):
    open_panel(window, "chat")
    if window.texts("chat-back"):
        window.click("chat-back")
    window.find("chat-search")


def enter_room(window, name):
    list_rooms(window)
    window.click('[data-testid="room"] strong', name)
    window.find("chat-title", name)


def start_chat(window, kind, name):
    """Opens the room of a contact (`direct`), a `team` or a `role`."""
    list_rooms(window)
    window.click("chat-new")
    window.click(f"chat-new-{kind}")
    window.click("chat-contact" if kind == "direct" else "chat-choice", name)
    window.find("chat-title", name)


def say(window, text):
    window.type("chat-input", text + ENTER)
    window.find("message-text", text)


def shown_messages(window):
    """The text of each message in the open room, with its delivery if it is the operator's."""
    source = """return [...document.querySelectorAll("[data-testid=message]")].map((message) => [
        message.querySelector("[data-testid=message-text]").innerText,
        message.querySelector("[data-delivery]")?.dataset.delivery ?? null,
    ])"""
    return dict(window.script(source))


def wait_for_delivery(window, text, delivery):
    eventually(lambda: shown_messages(window).get(text) == delivery, f"{text!r} to be {delivery}")


def history(window, room):
    """Every stored message of a room, oldest first, as pairs of text and delivery."""
    messages, page = [], {"type": "latest"}
    while older := window.call("messages", room=room, page=page):
        messages, page = older + messages, {"type": "before", "seq": older[0]["seq"]}
    return [(each["text"], each["progress"] and each["progress"]["delivery"]) for each in messages]


def hold_with_mouse(window, button):
    """Holds one of the emergency chooser's buttons down until it acts."""
    window.pointer(("move", button, 0, 0), "down")
    window.wait_gone("emergency-chooser")
    window.pointer("up")


def hold_with_keyboard(window, button):
    window.find(f'[data-testid="{button}"]:focus')
    window.keys(("down", " "))
    window.wait_gone("emergency-chooser")
    window.keys(("up", " "))


def draw(window, tool, *pixels):
    """Takes up a tool, and clicks the map at these offsets from its centre."""
    window.map_fact("ready")
    window.click(f"tool-{tool}")
    window.find("sketch")
    for pixel in pixels:
        window.click_map(*pixel)
