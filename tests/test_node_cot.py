"""An independent parser, @tak-ps/node-cot, reads every kind of event that Picket sends."""

import json
import subprocess
from pathlib import Path

from support import events
from support.daemon import HOME, settings
from support.looking import row
from support.network import CHAT_GROUP, SA_GROUP
from support.operators import ALL_CHAT, NORTH, direct, enter_room, lat_lon
from support.wire import hear

A, B, C = map(lat_lon, [(46.6, 8.1), (46.7, 8.2), (46.6, 8.3)])
SIDES = {
    "friendly": "a-f-G",
    "hostile": "a-h-G",
    "neutral": "a-n-G",
    "unknown": "a-u-G",
    "spot": "b-m-p-s-m",
}
SHAPES = {
    "line": ("u-d-f", {"points": [A, B, C]}),
    "polygon": ("u-d-f", {"points": [A, B, C]}),
    "route": ("b-m-r", {"points": [A, B, C]}),
    "circle": ("u-d-c-c", {"centre": A, "radius": 250}),
    "rangeLine": ("u-rb-a", {"from": A, "to": B}),
}
ALERTS = {
    "nineOneOne": "b-a-o-tbl",
    "ringTheBell": "b-a-o-pan",
    "inContact": "b-a-o-opn",
    "geofence": "b-a-g",
}


def node_cot(documents):
    """For each name, either the GeoJSON `feature` or the `error`."""
    script = Path(__file__).parent / "support" / "node_cot.mjs"
    done = subprocess.run(
        ["node", script], input=json.dumps(documents), capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_node_cot_accepts_every_kind_of_event(laptop, phone, open_window):
    everyone, all_chat = phone.join_group(SA_GROUP), phone.join_group(CHAT_GROUP)
    endpoint = phone.listen()
    window = open_window(laptop, settings(position=None))
    hear(everyone)
    # One device that speaks only XML makes Picket do the same.
    phone.multicast(events.device("KESTREL", *NORTH, role="Medic"))
    window.find(row("KESTREL-uid"))
    heard = {}

    def capture(name, source, cot_type, where=lambda message: True):
        heard[name] = hear(source, cot_type, lambda each: not each.is_protobuf and where(each))
        return heard[name]

    def put_mark(name, form, source, cot_type, sharing):
        mark = {"name": name, "remarks": "A <note>", "color": "#ff8000", "form": form}
        uid = window.execute("putMark", uid=None, mark=mark, sharing=sharing)
        return capture(name, source, cot_type, lambda message: message.uid == uid)

    capture("no position", everyone, "a-f-G-U-C", lambda report: report.callsign == "ALPHA-1")
    window.execute("raiseEmergency", kind="nineOneOne")
    capture("alert with no position", everyone, "b-a-o-tbl")
    window.execute("setPosition", position=lat_lon(HOME))
    picket = capture("position", everyone, "a-f-G-U-C", lambda report: report.position == HOME)

    for kind, cot_type in ALERTS.items():
        window.execute("raiseEmergency", kind=kind)
        capture(kind, everyone, cot_type, lambda alert: alert.position == HOME)
    window.execute("cancelEmergency")
    capture("cancel", everyone, "b-a-o-can")

    phone.send_direct(picket.address, events.direct_chat("KESTREL", picket, "m-1", "Hello"))
    capture("delivered", endpoint, "b-t-f-d")
    enter_room(window, "KESTREL")
    capture("read", endpoint, "b-t-f-r")

    group = window.execute("createGroup", name="Scouts", members=["KESTREL-uid"])
    rooms = [ALL_CHAT, direct("KESTREL-uid"), {"kind": "group", "key": group}]
    rooms += [{"kind": "team", "key": "Cyan"}, {"kind": "role", "key": "Medic"}]
    texts = {room["kind"]: f"To {room['kind']} </event> & 🚁" for room in rooms}
    for room in rooms:
        window.execute("sendChat", room=room, text=texts[room["kind"]])
        capture(room["kind"], all_chat if room == ALL_CHAT else endpoint, "b-t-f")

    for side, cot_type in SIDES.items():
        marker = {"type": "marker", "side": side, "at": A}
        put_mark(side, marker, everyone, cot_type, {"type": "everyone"})
    for shape, (cot_type, geometry) in SHAPES.items():
        put_mark(shape, {"type": shape, **geometry}, everyone, cot_type, {"type": "everyone"})
    marker = {"type": "marker", "side": "hostile", "at": A}
    put_mark("to one", marker, endpoint, "a-h-G", {"type": "contact", "uid": "KESTREL-uid"})
    window.execute("delete", uid=heard["to one"].uid)
    capture("delete to one", endpoint, "t-x-d-d")
    window.execute("delete", uid=heard["spot"].uid)
    capture("delete", everyone, "t-x-d-d")

    assert len(heard) == len({message.data for message in heard.values()}) == 28
    documents = {name: message.data.decode() for name, message in heard.items()}
    verdicts = node_cot({**documents, "broken": documents["position"].replace(" stale=", " x=")})
    assert "error" in verdicts.pop("broken"), "node-cot must be able to refuse"
    assert {name: each["error"] for name, each in verdicts.items() if "error" in each} == {}

    features = {name: verdict["feature"] for name, verdict in verdicts.items()}
    for name, message in heard.items():
        feature = features[name]
        assert (feature["id"], feature["properties"]["type"]) == (message.uid, message.type)
    for kind, text in texts.items():
        assert features[kind]["properties"]["remarks"] == text
    assert features["no position"]["geometry"]["coordinates"][:2] == [0, 0]
    assert features["position"]["geometry"]["coordinates"][:2] == [HOME[1], HOME[0]]
    shapes = [features[name]["geometry"]["type"] for name in ("line", "polygon", "route")]
    assert shapes == ["LineString", "Polygon", "LineString"]
    assert features["circle"]["properties"]["shape"]["ellipse"]["major"] == 250
