//! TAK, version 2. Picket writes alerts, markers and deletes in it, and reads all of it.

use std::time::Duration;

use picket_core::emergency::EmergencyKind;
use picket_cot::{
    Document, Draft, Event, Point, Tag, Timestamp,
    view::{Alert, AlertType, Delete, Party, TEAMS},
};
use prost::Message;

use super::{
    Content, Dictionaries, MAX_DIRECT_BYTES, POSITION_LIFETIME, Payload, Person, ReadError,
    WriteError, chat::Incoming, compression::PLAIN, number_of, numbered, types, with_altitude,
};
use crate::wire::{self, Tak2, port, tak2, text};

/// In the order of their numbers.
pub(super) const ALERTS: [EmergencyKind; 4] = [
    EmergencyKind::NineOneOne,
    EmergencyKind::RingTheBell,
    EmergencyKind::InContact,
    EmergencyKind::Geofence,
];
const CUSTOM_ALERT: u32 = 5;
pub(super) const CANCELLATION: u32 = 6;
const HOWS: [&str; 7] = ["h-e", "m-g", "h-g-i-g-o", "m-r", "m-f", "m-p", "m-s"];

const CANCELLATION_TYPE: &str = "b-a-o-can";
const DELETE_TYPE: &str = "t-x-d-d";

const SHORTEST_LIFETIME: Duration = Duration::from_secs(45);
const ALERT_LIFETIME: Duration = Duration::from_mins(5);

/// No time travels, yet a marker's copy by radio must not replace its exact copy by the mesh. So
/// Picket gives markers and deletes this lifetime, less their age, and a Picket reads the age back.
const MARKER_LIFETIME: Duration = Duration::from_hours(400 * 24);
const MAX_AGE: Duration = Duration::from_hours(7 * 24);

/// More than a packet usually takes from one Picket to another.
const TRANSIT: Duration = Duration::from_secs(15);

const REMARKS_LEFT_OUT: &str = "[too long for the radio]";
const POSITION_ONLY: &str = "Only its name and position came by radio.";

/// The number of an alert's kind, or of a cancellation.
pub(super) fn alert_number(alert: &Event) -> u32 {
    match (
        Alert::read(alert),
        number_of(ALERTS.map(|kind| kind.alert_type().cot_type), alert.cot_type()),
    ) {
        (Some(Alert::Cancelled { .. }), _) => CANCELLATION,
        (_, 0) => CUSTOM_ALERT,
        (_, standard) => standard,
    }
}

pub(crate) fn write_alert(event: &Event) -> Result<Payload, WriteError> {
    let (callsign, author, cancels) = match Alert::read(event) {
        Some(Alert::Raised { sender, callsign, .. }) => (callsign, sender, None),
        Some(Alert::Cancelled { uids }) => {
            (event.detail("emergency").map(|it| it.text().into()), None, uids.last().copied())
        }
        None => (None, None, None),
    };
    let [author, cancels] = [author, cancels].map(|uid| uid.unwrap_or_default().into());
    let mut packet = Tak2 {
        callsign: callsign.unwrap_or_default().into(),
        stale_seconds: ALERT_LIFETIME.as_secs() as u32,
        emergency: Some(tak2::Emergency { kind: alert_number(event), author, cancels }),
        ..common(event)
    };
    // A call for help goes even if its names are too long.
    write(packet.clone()).or_else(|_| {
        packet.emergency.iter_mut().for_each(|it| it.author.clear());
        let callsign = text(&packet.callsign);
        write(Tak2 { callsign: callsign[..callsign.floor_char_boundary(20)].into(), ..packet })
    })
}

/// `age` is how long ago it was made.
pub(crate) fn write_marker(event: &Event, age: Duration) -> Result<Payload, WriteError> {
    if event.is_a("u") || event.is_a("b-m-r") {
        return Err(WriteError::Shape);
    }
    let kind = match event.cot_type() {
        "b-m-p-s-m" => 1,
        _ if event.is_a("b-m-p-w") => 2,
        _ if event.is_a("b-m-p-c") => 3,
        _ if event.is_a("a") => 5,
        _ => 0,
    };
    let argb = event.color().map_or(0, |color| color.0);
    let marker = Some(tak2::Marker { kind, argb, ..tak2::Marker::default() });
    write(Tak2 { marker, stale_seconds: lifetime_at(age), ..common(event) })
}

pub(crate) fn write_delete(target: &str, age: Duration) -> Result<Payload, WriteError> {
    let draft = Delete { target, forced: true }.draft(target, Timestamp::from_millis(0));
    let delete = draft.finish().map_err(|_| WriteError::TooLarge)?;
    write(Tak2 {
        type_id: types::number(DELETE_TYPE),
        uid: target.into(),
        stale_seconds: lifetime_at(age),
        raw_detail: Some(delete.details().flat_map(|detail| detail.outer_xml().bytes()).collect()),
        ..Tak2::default()
    })
}

pub(crate) fn read(
    payload: &[u8],
    dictionaries: &Dictionaries,
    now: Timestamp,
) -> Result<Content, ReadError> {
    let packet = Tak2::decode(&*dictionaries.expand(payload)?).map_err(|_| ReadError::Malformed)?;
    let cot_type =
        types::name(packet.type_id).map_or_else(|| text(&packet.type_name), String::from);
    let (uid, callsign) = (text(&packet.uid), text(&packet.callsign));
    if let Some(chat) = &packet.chat {
        // The uid is `GeoChat.sender.room.id`, and a receipt's is the message's id.
        let sender = uid.strip_prefix("GeoChat.").and_then(|rest| rest.split('.').next());
        let name = chat.to_callsign.as_deref().map_or(callsign, text);
        let sender = Party { uid: sender.unwrap_or(&name).into(), callsign: Some(name) };
        let id = uid.rsplit('.').next().unwrap_or_default();
        return Ok(Content::Chat(Incoming::read(chat, sender, id.into())));
    } else if uid.is_empty() || cot_type.is_empty() || cot_type.starts_with("b-t-f") {
        return Err(ReadError::Malformed);
    }
    let lifetime = Duration::from_secs(packet.stale_seconds.into()).max(SHORTEST_LIFETIME);
    let age = MARKER_LIFETIME.checked_sub(lifetime).filter(|age| *age <= MAX_AGE);
    let time = age.map_or(now, |age| now - (age + TRANSIT));
    let point = with_altitude(wire::point(packet.latitude, packet.longitude), packet.altitude);
    let mut details = raw_details(&packet)?;
    let draft = if cot_type == DELETE_TYPE {
        let linked =
            details.as_ref().and_then(|raw| raw.all("link").find_map(|link| link.value("uid")));
        let parent =
            packet.marker.as_ref().map(|it| text(&it.parent_uid)).filter(|uid| !uid.is_empty());
        let target = linked.map(String::from).or(parent).unwrap_or(uid);
        details = None;
        Delete { target: &target, forced: true }.draft(&format!("{target}-delete"), time)
    } else if cot_type.starts_with("b-a-") {
        alert(&packet, Draft::new(&uid, &cot_type, time, lifetime).at(point))
    } else if packet.team > 0 && packet.marker.is_none() && cot_type.starts_with("a-") {
        let Tak2 { team, role, battery, .. } = packet;
        let person = Person { uid, callsign, team, role, point, track: track(&packet), battery };
        person.draft(time, lifetime.max(POSITION_LIFETIME)).set("type", cot_type)
    } else {
        marker(&packet, Draft::new(&uid, &cot_type, time, lifetime).at(point), &cot_type)
    };
    let destinations = packet.marti.iter().flat_map(|marti| &marti.callsigns);
    let destinations: Vec<_> =
        destinations.map(|name| Tag::new("dest").set("callsign", text(name))).collect();
    let draft = draft
        .how(numbered(&HOWS, packet.how).unwrap_or(Draft::HOW_UNVERIFIED))
        .with_all(details.iter().flat_map(|raw| raw.root().children().map(Tag::from)))
        .with_all((!destinations.is_empty()).then(|| Tag::new("marti").children(destinations)));
    Ok(Content::Event(draft))
}

fn raw_details(packet: &Tak2) -> Result<Option<Document>, ReadError> {
    let parse = |raw: &Vec<u8>| Document::from_text(&format!("<detail>{}</detail>", text(raw)));
    packet.raw_detail.as_ref().map(parse).transpose().map_err(|_| ReadError::Malformed)
}

fn alert(packet: &Tak2, draft: Draft) -> Draft {
    let tak2::Emergency { kind, author, cancels } = packet.emergency.clone().unwrap_or_default();
    let callsign = text(&packet.callsign);
    let callsign = callsign.strip_suffix("-Alert").unwrap_or(&callsign);
    let link = |uid: &[u8], cot_type| {
        (!uid.is_empty()).then(|| {
            Tag::new("link").set("uid", text(uid)).set("type", cot_type).set("relation", "p-p")
        })
    };
    let emergency = Tag::new("emergency").text(callsign);
    if kind == CANCELLATION || types::name(packet.type_id) == Some(CANCELLATION_TYPE) {
        let other =
            link(&cancels, AlertType::NINE_ONE_ONE.cot_type).filter(|_| cancels != packet.uid);
        return draft.with(emergency.set("cancel", true)).with_all(other);
    }
    draft
        .with(
            emergency
                .set_or_remove("type", numbered(&ALERTS, kind).map(|kind| kind.alert_type().name)),
        )
        .with(Tag::new("contact").set("callsign", format_args!("{callsign}-Alert")))
        .with_all(link(&author, "a-f-G-U-C"))
        .with_all(remarks(packet, None))
}

fn marker(packet: &Tak2, draft: Draft, cot_type: &str) -> Draft {
    let is_shape = [&packet.shape, &packet.line, &packet.route].iter().any(|part| part.is_some());
    let is_partial = is_shape || packet.casevac.is_some();
    let is_kept = is_partial || packet.marker.is_some() || cot_type.starts_with("b-m-p");
    let argb = packet.marker.as_ref().and_then(|marker| match marker.argb {
        0 => Some(numbered(&TEAMS, marker.color)?.color.0),
        argb => Some(argb),
    });
    let (speed, course) = track(packet);
    let draft = if is_shape { draft.set("type", "b-m-p-s-m") } else { draft };
    draft
        .with_all(
            (!packet.callsign.is_empty())
                .then(|| Tag::new("contact").set("callsign", text(&packet.callsign))),
        )
        .with_all(argb.map(|argb| Tag::new("color").set("argb", argb.cast_signed())))
        .with_all(
            (speed > 0.0).then(|| Tag::new("track").set("speed", speed).set("course", course)),
        )
        .with_all(remarks(packet, is_partial.then_some(POSITION_ONLY)))
        .with_all(is_kept.then(|| Tag::new("archive")))
}

fn remarks(packet: &Tak2, note: Option<&str>) -> Option<Tag> {
    let words = format!("{} {}", text(&packet.remarks), note.unwrap_or_default());
    (!words.trim().is_empty()).then(|| Tag::new("remarks").text(words.trim()))
}

fn track(packet: &Tak2) -> (f64, f64) {
    (f64::from(packet.speed) / 100.0, f64::from(packet.course) / 100.0)
}

fn lifetime_at(age: Duration) -> u32 {
    (MARKER_LIFETIME - age.min(MAX_AGE)).as_secs() as u32
}

fn common(event: &Event) -> Tak2 {
    let ((latitude, longitude), type_id) =
        (wire::units(event.point()), types::number(event.cot_type()));
    Tak2 {
        type_id,
        type_name: if type_id == 0 { event.cot_type().into() } else { Vec::new() },
        how: number_of(HOWS, event.how()),
        uid: event.uid().into(),
        callsign: event.callsign().unwrap_or_default().into(),
        latitude,
        longitude,
        altitude: event.point().altitude().unwrap_or(Point::UNKNOWN).round() as i32,
        remarks: event.remarks().unwrap_or_default().trim().into(),
        ..Tak2::default()
    }
}

/// Remarks that do not fit are left out whole, and the packet says so.
fn write(mut packet: Tak2) -> Result<Payload, WriteError> {
    let fits = |packet: &Tak2| packet.encoded_len() < MAX_DIRECT_BYTES;
    if !fits(&packet) && !packet.remarks.is_empty() {
        packet.remarks = REMARKS_LEFT_OUT.into();
    }
    fits(&packet)
        .then(|| (port::TAK_2, [vec![PLAIN], packet.encode_to_vec()].concat()))
        .ok_or(WriteError::TooLarge)
}
