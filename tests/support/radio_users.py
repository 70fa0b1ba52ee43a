"""What people send by radio, and what a Picket with a radio then shows."""

from .lora import TAK_1, TAK_2, TEXT
from .operators import lat_lon

VALLEY = (46.6, 8.05)


def units(position):
    return {"latitude_i": round(position[0] * 1e7), "longitude_i": round(position[1] * 1e7)}


def report_1(callsign, position=VALLEY, uid=None):
    """An ATAK user's position in version 1, as an order for the official client."""
    contact = {"callsign": callsign, "device_callsign": uid or f"ANDROID-{callsign}"}
    group = {"role": "TeamLead", "team": "Red"}
    message = {"contact": contact, "group": group, "status": {"battery": 64}}
    return {"port": TAK_1, "message": {**message, "pli": units(position)}}


def chat_1(callsign, message_id, text, to="All Chat Rooms"):
    contact = {"callsign": callsign, "device_callsign": f"ANDROID-{callsign}|{message_id}"}
    return {"port": TAK_1, "message": {"contact": contact, "chat": {"message": text, "to": to}}}


def version_2(cot_type, uid, callsign, position=VALLEY, **more):
    names = {"cot_type_id": f"CotType_{cot_type.replace('-', '_')}", "uid": uid}
    message = {**names, "callsign": callsign, "stale_seconds": 300, **units(position), **more}
    return {"port": TAK_2, "message": message}


def report_2(callsign, position=VALLEY):
    uid = f"ANDROID-{callsign}"
    return version_2("a-f-G-U-C", uid, callsign, position, team="Blue", role="Medic")


def alert_2(callsign):
    emergency = {"type": "Type_Alert911", "authoring_uid": f"ANDROID-{callsign}"}
    return version_2("b-a-o-tbl", f"ANDROID-{callsign}-9-1-1", callsign, emergency=emergency)


def cancellation_2(callsign, alert_uid):
    emergency = {"type": "Type_Cancel", "cancel_reference_uid": alert_uid}
    return version_2("b-a-o-can", alert_uid, callsign, emergency=emergency)


def words_of(frame):
    """The text of a frame of plain text or of TAK chat."""
    if frame["port"] == TEXT:
        return frame["text"]
    return frame.get("message", {}).get("chat", {}).get("message")


def uid_of(frame):
    """The uid of the person, marker or alert in a TAK frame."""
    message = frame.get("message", {})
    return message.get("uid") or message.get("contact", {}).get("device_callsign")


def radio_state(node):
    """`None` while its only radio is not connected."""
    [entry] = node.status()["radios"]
    return entry["link"]["radio"]


def wait_for_radio(node, check=lambda state: True, what="the radio to connect"):
    return node.wait_until(lambda: (state := radio_state(node)) and check(state) and state, what)


def wait_for_room(node):
    """Waits until the radio is connected, and its channel can be written in."""
    room = wait_for_radio(node)["room"]
    node.wait_until(lambda: room in str(node.api.call("rooms")), "the channel's room")


def wait_for_warning(node, words):
    return wait_for_radio(node, lambda state: words in " ".join(state["warnings"]), repr(words))


def delivery(node, text):
    [message] = (each for each in node.api.history() if each["text"] == text)
    return message["progress"]["delivery"]


def wait_for_delivery(node, text, wanted):
    node.wait_until(lambda: delivery(node, text) == wanted, f"{text!r} to be {wanted}")


def facts(node, uid):
    return {fact["name"]: fact["value"] for fact in (node.entity(uid) or {}).get("facts", [])}


def share_marker(node, name, position=VALLEY, remarks=""):
    form = {"type": "marker", "side": "hostile", "at": lat_lon(position)}
    mark = {"name": name, "remarks": remarks, "color": "#ffffff", "form": form}
    return node.api.execute("putMark", uid=None, mark=mark, sharing={"type": "everyone"})


def wait_until_gone(node, uid):
    node.wait_until(lambda: not node.listed(uid), f"{uid} to leave the map")
