"""CoT events of our own making, written without any of Picket's code.

A device's uid is its callsign with a suffix. Give `uid` to speak in the name of another device.
"""

import re
from datetime import datetime, timedelta, timezone
from xml.sax.saxutils import escape, quoteattr

ALL_CHAT = "All Chat Rooms"


def stamp(seconds_from_now=0):
    moment = datetime.now(timezone.utc) + timedelta(seconds=seconds_from_now)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def event(uid, cot_type, lat=0, lon=0, detail="", *, how="m-g", lifetime=300, clock=0):
    return (
        f'<event version="2.0" uid={quoteattr(uid)} type="{cot_type}" how="{how}" '
        f'time="{stamp(clock)}" start="{stamp(clock)}" stale="{stamp(clock + lifetime)}">'
        f'<point lat="{lat}" lon="{lon}" hae="9999999" ce="9999999" le="9999999"/>'
        f"<detail>{detail}</detail></event>"
    )


def redated(xml, lifetime=300):
    """The same event with fresh times, as a server repeats an alert."""
    head, rest = re.fullmatch(r"(.*?<event\b[^>]*)(>.*)", xml, re.DOTALL).groups()
    for name, moment in {"time": stamp(), "start": stamp(), "stale": stamp(lifetime)}.items():
        head = re.sub(f' {name}="[^"]*"', f' {name}="{moment}"', head)
    return head + rest


def named(callsign):
    return f"<contact callsign={quoteattr(callsign)}/>"


def moving(speed, course):
    return f'<track speed="{speed}" course="{course}"/>'


def device(
    callsign,
    lat,
    lon,
    detail="",
    *,
    team="Cyan",
    role="Team Member",
    endpoint=None,
    uid=None,
    **options,
):
    """A position report as ATAK sends it."""
    endpoint = endpoint or "tcpsrcreply:4242:srctcp"
    contact = f'<contact callsign={quoteattr(callsign)} endpoint="{endpoint}"/>'
    group = f'<__group name="{team}" role="{role}"/>'
    uid = uid or f"{callsign}-uid"
    return event(uid, "a-f-G-U-C", lat, lon, contact + group + detail, **options)


def marker(callsign, cot_type, lat, lon, detail="", *, uid=None, **options):
    uid = uid or f"{callsign}-uid"
    return event(uid, cot_type, lat, lon, named(callsign) + detail, how="h-g-i-g-o", **options)


def delete(uid, forced=True):
    link = f'<link uid={quoteattr(uid)} relation="none" type="none"/>'
    return event(f"delete-{uid}", "t-x-d-d", detail=link + "<__forcedelete/>" * forced)


def vertices(*points):
    return "".join(f'<link point="{lat},{lon}"/>' for lat, lon in points)


def stroke(rgb, fill_alpha=0, width=3):
    def signed(argb):
        return argb - (1 << 32) * (argb >> 31)

    return (
        f'<strokeColor value="{signed(0xFF000000 | rgb)}"/><strokeWeight value="{width}"/>'
        f'<fillColor value="{signed(fill_alpha << 24 | rgb)}"/>'
    )


def file_offer(callsign, name, url):
    """Like ATAK's on the LAN, it names no addressee."""
    share = (
        f'<fileshare filename="{name}.zip" name="{name}" senderUrl={quoteattr(url)} '
        f'sizeInBytes="900" sha256="{"0" * 64}" senderUid="{callsign}-uid" '
        f'senderCallsign={quoteattr(callsign)} peerHosted="true"/>'
    )
    request = f'<ackrequest uid="{name}-request" ackrequested="true" tag="{name}"/>'
    return event(f"{name}-offer", "b-f-t-r", detail=share + request, how="h-e", lifetime=10)


def _chat_detail(element, callsign, uid, message_id, room_id, room_name):
    return (
        f'<{element} id="{room_id}" chatroom="{room_name}" senderCallsign={quoteattr(callsign)} '
        f'messageId="{message_id}" parent="RootContactGroup" groupOwner="false">'
        f'<chatgrp id="{room_id}" uid0="{uid}" uid1="{room_id}"/></{element}>'
        f'<link uid="{uid}" type="a-f-G-U-C" relation="p-p"/>'
    )


def direct_chat(callsign, to, message_id, text, *, uid=None):
    """A message from the `device` called `callsign` to whoever sent the report `to`."""
    uid = uid or f"{callsign}-uid"
    detail = (
        _chat_detail("__chat", callsign, uid, message_id, to.uid, to.callsign)
        + f'<remarks source="BAO.F.ATAK.{uid}" to="{to.uid}" time="{stamp()}">'
        + f'{escape(text)}</remarks><marti><dest callsign="{to.callsign}"/></marti>'
    )
    event_uid = f"GeoChat.{uid}.{to.uid}.{message_id}"
    return event(event_uid, "b-t-f", detail=detail, how="h-g-i-g-o", lifetime=86400)


def all_chat(callsign, message_id, text, *, uid=None):
    uid = uid or f"{callsign}-uid"
    detail = (
        _chat_detail("__chat", callsign, uid, message_id, ALL_CHAT, ALL_CHAT)
        + f'<remarks source="BAO.F.ATAK.{uid}" to="{ALL_CHAT}" time="{stamp()}">'
        + f"{escape(text)}</remarks>"
    )
    event_uid = f"GeoChat.{uid}.{ALL_CHAT}.{message_id}"
    return event(event_uid, "b-t-f", detail=detail, how="h-g-i-g-o", lifetime=86400)


def receipt(callsign, to, message_id, cot_type, *, uid=None):
    uid = uid or f"{callsign}-uid"
    detail = _chat_detail("__chatreceipt", callsign, uid, message_id, to.uid, to.callsign)
    return event(message_id, cot_type, detail=detail)


def alert(callsign, lat, lon, lifetime=10, *, uid=None):
    uid = uid or f"{callsign}-uid"
    detail = (
        f'<link uid="{uid}" type="a-f-G-U-C" relation="p-p"/>'
        + named(f"{callsign}-Alert")
        + f'<emergency type="911 Alert">{escape(callsign)}</emergency>'
    )
    return event(f"{uid}-9-1-1", "b-a-o-tbl", lat, lon, detail, lifetime=lifetime)


def cancel(callsign, *, uid=None):
    uid = uid or f"{callsign}-uid"
    detail = f'<emergency cancel="true">{escape(callsign)}</emergency>'
    return event(f"{uid}-9-1-1", "b-a-o-can", detail=detail, lifetime=10)
