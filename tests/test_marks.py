"""Markers and drawings, made in one window and seen in another."""

import pytest

from support import events
from support.daemon import HOME
from support.looking import row, search, select, uid_of
from support.operators import NORTH, draw, meet, restart
from support.waiting import eventually
from support.window import ENTER
from support.wire import Capture, Message, hear

CONTROL = "\ue009"


def press_undo(window):
    window.keys(("down", CONTROL), ("down", "z"), ("up", "z"), ("up", CONTROL))


def received(window, uid):
    """The latest event that a node holds for `uid`."""
    details = eventually(lambda: window.call("details", uid=uid), f"{uid} to arrive")
    return Message(details["raw"].encode())


def selected_uid(window, label):
    window.find("details-label", label)
    window.find("details-uid")
    return window.texts("details-uid")[0]


def test_a_marker_is_shared_edited_moved_deleted_and_brought_back(
    lan, laptop, phone, new_host, open_window
):
    alpha, bravo = meet(open_window, laptop, new_host())
    capture = Capture(lan, laptop)

    draw(alpha, "spot", (-150, 100))
    secret = selected_uid(alpha, "Spot 1")
    alpha.type("mark-name", "Cache" + ENTER)
    alpha.find("details-label", "Cache")
    alpha.find("mark-state", "Only on this map")

    draw(alpha, "hostile", (100, -100))
    truck = selected_uid(alpha, "Hostile 1")
    alpha.click("mark-sharing-everyone")
    alpha.find("mark-state", "Sent")
    select(bravo, truck)
    bravo.find("details-cot-type", "a-h-G")
    assert bravo.texts("mark-name") == [], "only its author edits it"
    dropped = received(bravo, truck).position
    assert dropped[0] > HOME[0] and dropped[1] > HOME[1]

    alpha.type("mark-note", "By the barn </event>")
    alpha.type("mark-name", "Truck" + ENTER)
    alpha.click("mark-side-neutral")
    bravo.find("details-cot-type", "a-n-G")
    bravo.find("details-label", "Truck")
    bravo.find("details-remarks", "By the barn </event>")

    alpha.pointer(("move", "handle-whole", 0, 0), "down", ("move", "map", -100, -100), "up")
    mirrored = pytest.approx((dropped[0], 2 * HOME[1] - dropped[1]), abs=0.01)
    eventually(lambda: received(bravo, truck).position == mirrored, "the marker to move")
    alpha.type("mark-position", "46.6, 8.1" + ENTER)
    bravo.find("details-position", "46.60000, 8.10000")

    alpha.click("details-remove", "Delete for everyone")
    search(bravo, "Truck")
    bravo.find("empty-no-match")
    alpha.click("undo-delete")
    select(bravo, truck)
    bravo.find("details-remarks", "By the barn </event>")

    restart(alpha)
    select(alpha, secret)
    alpha.find("mark-state", "Only on this map")
    alpha.click("details-remove")
    alpha.find("undo-toast")
    press_undo(alpha)
    alpha.find("details-label", "Cache")
    alpha.click("details-remove")
    alpha.click("undo-dismiss")
    press_undo(alpha)

    # One contact gets a mark, and its deletion, while BRAVO-2 gets neither.
    endpoint = phone.listen()
    phone.multicast(events.device("KESTREL", *NORTH))
    for uid, callsign in (("u1", "A"), ("u2", "A"), ("u3", "A (u1)")):
        phone.multicast(events.device(callsign, *NORTH).replace(f"{callsign}-uid", uid))
    select(alpha, "KESTREL-uid")
    assert alpha.call("details", uid=secret) is None, "Ctrl+Z worked after its toast had gone"
    draw(alpha, "friendly", (-100, 120))
    meeting = selected_uid(alpha, "Friendly 1")
    alpha.click("mark-sharing-contact")
    alpha.find('[data-testid="mark-contact-option"][data-value="u3"]')
    alpha.choose("mark-contact", "KESTREL-uid")
    alpha.find("mark-contact", "KESTREL")
    mark = hear(endpoint, "a-f-G")
    assert (mark.uid, mark.detail.find("marti/dest").get("callsign")) == (meeting, "KESTREL")
    select(alpha, truck)
    alpha.type("mark-name", "Lorry" + ENTER)
    bravo.find("details-label", "Lorry")
    assert bravo.call("details", uid=meeting) is None
    select(alpha, meeting)
    alpha.click("details-remove", "Delete for both of you")
    assert hear(endpoint, "t-x-d-d").detail.find("link").get("uid") == meeting

    sent = b"".join(capture.payloads())
    assert truck.encode() in sent and secret.encode() not in sent


def test_shapes_are_drawn_measured_and_shared(laptop, new_host, open_window):
    alpha, bravo = meet(open_window, laptop, new_host())

    def share(label):
        uid = selected_uid(alpha, label)
        alpha.click("mark-sharing-everyone")
        assert uid_of(bravo, label) == uid
        shape = received(bravo, uid)
        links = shape.detail.findall("link[@point]")
        return shape, [tuple(map(float, link.get("point").split(","))) for link in links]

    draw(alpha, "line", (-200, -150), (-100, -150), (-100, -50))
    alpha.click("sketch-finish")
    line, (west, corner, south) = share("Line 1")
    assert line.type == "u-d-f"
    assert west[1] < corner[1] == pytest.approx(south[1])
    assert south[0] < corner[0] == pytest.approx(west[0])

    draw(alpha, "polygon", (50, -150), (200, -150), (250, 0), (200, -50))
    alpha.click("sketch-undo")
    alpha.click("sketch-finish")
    polygon, ring = share("Polygon 1")
    assert polygon.type == "u-d-f" and len(ring) == 4 and ring[0] == ring[-1]

    draw(alpha, "route", (-200, 50), (-150, 120), (-50, 120))
    alpha.click("sketch-finish")
    route, waypoints = share("Route 1")
    assert route.type == "b-m-r" and len(waypoints) == 3

    # At zoom 8 and this latitude, a pixel is 210 m.
    draw(alpha, "circle", (150, 100), (200, 100))
    circle, _ = share("Circle 1")
    assert circle.type == "u-d-c-c"
    assert float(circle.detail.find("shape/ellipse").get("major")) == pytest.approx(10_500, 0.02)

    draw(alpha, "measure", (0, 50), (0, -50))
    alpha.find("sketch-reading", "21.0 km · 000°")
    alpha.click("sketch-finish")
    measured, _ = share("Range 1")
    assert measured.type == "u-rb-a"
    assert float(measured.detail.find("range").get("value")) == pytest.approx(21_000, 0.01)

    eventually(lambda: bravo.map_fact("figures") == "5", "all five on the other map")


def test_a_casevac_reads_as_a_nine_line(laptop, phone, open_window):
    window = open_window(laptop)
    window.map_fact("ready")
    form = (
        '<_medevac_ title="Fall at the col" freq="38.90" urgent="1" routine="2" hoist="true" '
        'ventilator="false" litter="1" ambulatory="2" security="0" hlz_marking="2" '
        'nonus_civilian="3" terrain_slope="true" obstacles="Cable car" '
        'medline_remarks="Cloud closing in"/>'
    )
    phone.multicast(events.marker("MED-1", "b-r-f-h-c", 46.6, 8.1, form))
    window.click(row("MED-1-uid"))

    lines = [
        ["46.60000, 8.10000"],
        ["MED-1", "38.90"],
        ["1 urgent", "2 routine"],
        ["Hoist"],
        ["1 litter", "2 ambulatory"],
        ["No enemy troops"],
        ["Smoke"],
        ["3 non-US civilian"],
        ["Sloping", "Cable car"],
    ]
    for number, phrases in enumerate(lines, 1):
        for phrase in phrases:
            window.find(f"nine-line-{number}", phrase)
    assert "Ventilator" not in window.texts("nine-line")[0]
    assert window.texts("nine-line-note") == ["Cloud closing in"]
