//! TAK, version 1: positions and chat.

use picket_cot::{
    Event, Point, Timestamp,
    view::{Chat, Party, ROLES, Receipt, Room, TEAMS},
};
use prost::Message;

use super::{
    Content, MAX_BROADCAST_BYTES, MAX_DIRECT_BYTES, POSITION_LIFETIME, Payload, Person, ReadError,
    WriteError,
    chat::{self, Incoming, MAX_TEXT_BYTES},
    number_of, with_altitude,
};
use crate::wire::{self, GeoChat, Position, Tak, port, tak, text};

/// The most that a radio takes in either of a contact's names.
const MAX_NAME_BYTES: usize = 119;

/// The text's own field, and the longer lengths that it causes.
const TEXT_OVERHEAD: usize = 4;

pub(crate) fn write_position(report: &Event) -> Result<Payload, WriteError> {
    let (point, (latitude, longitude)) = (report.point(), wire::units(report.point()));
    let group = tak::Group {
        role: number_of(ROLES, report.role().unwrap_or_default()),
        team: number_of(TEAMS.map(|team| team.name), report.team().unwrap_or_default()),
    };
    let [speed, course] =
        [report.speed(), report.course()].map(|it| it.unwrap_or(0.0).round() as u32);
    let altitude = point.altitude().unwrap_or(Point::UNKNOWN).round() as i32;
    let battery = report.detail("status").and_then(|status| status.parse("battery"));
    write(Tak {
        contact: contact(report.callsign().unwrap_or_default(), report.uid()),
        group: Some(group),
        status: battery.map(|battery| tak::Status { battery }),
        report: Some(tak::Report { latitude, longitude, altitude, speed, course }),
        ..Tak::default()
    })
}

/// Each part of `words`, for the device `to` or for everyone.
pub(crate) fn write_chat(
    Chat { id, sender, .. }: &Chat,
    words: &str,
    to: Option<&str>,
) -> Result<Vec<Payload>, WriteError> {
    let packet =
        |id: &str, words: &str| message(sender.name(), &format!("{}|{id}", sender.uid), words, to);
    let limit = if to.is_some() { MAX_DIRECT_BYTES } else { MAX_BROADCAST_BYTES };
    let room =
        limit.saturating_sub(packet(id, "").encoded_len() + TEXT_OVERHEAD).min(MAX_TEXT_BYTES);
    chat::split(id, words, room)?.iter().map(|(id, part)| write(packet(id, part))).collect()
}

pub(crate) fn write_receipt(receipt: &Receipt, from: &str, to: &str) -> Option<Payload> {
    write(message("", from, &chat::receipt_text(receipt)?, Some(to))).ok()
}

/// What can be read of a packet whose text is compressed.
pub(crate) fn compressed_position(payload: &[u8]) -> Option<Position> {
    let tak::Report { latitude, longitude, .. } = Tak::decode(payload).ok()?.report?;
    Some(Position { latitude: Some(latitude), longitude: Some(longitude), ..Position::default() })
}

/// `fallback` is the uid of the radio, and an id for a message that has none.
pub(crate) fn read(
    payload: &[u8],
    fallback: (&str, &str),
    time: Timestamp,
) -> Result<Content, ReadError> {
    let packet = Tak::decode(payload).map_err(|_| ReadError::Malformed)?;
    let tak::Contact { callsign, uid } = packet.contact.unwrap_or_default();
    let (callsign, names) = (text(&callsign), text(&uid));
    let (uid, id) = names.split_once('|').unwrap_or((&names, fallback.1));
    let uid = if uid.is_empty() { fallback.0 } else { uid }.to_owned();
    match (packet.report, packet.chat) {
        _ if packet.is_compressed => Err(ReadError::Unishox),
        (Some(tak::Report { latitude, longitude, altitude, speed, course }), _) => {
            let tak::Group { role, team } = packet.group.unwrap_or_default();
            let point = with_altitude(wire::point(latitude, longitude), altitude);
            let (track, battery) =
                ((speed.into(), course.into()), packet.status.unwrap_or_default().battery);
            let person = Person { uid, callsign, team, role, point, track, battery };
            Ok(Content::Event(person.draft(time, POSITION_LIFETIME)))
        }
        (None, Some(chat)) => {
            let sender = Party { uid, callsign: Some(callsign).filter(|name| !name.is_empty()) };
            Ok(Content::Chat(Incoming::read(&chat, sender, id.into())))
        }
        (None, None) => Err(ReadError::Malformed),
    }
}

fn message(callsign: &str, uid: &str, words: &str, to: Option<&str>) -> Tak {
    let chat = GeoChat {
        message: words.into(),
        to: Some(to.unwrap_or(Room::ALL).into()),
        ..GeoChat::default()
    };
    Tak { contact: contact(callsign, uid), chat: Some(chat), ..Tak::default() }
}

fn contact(callsign: &str, uid: &str) -> Option<tak::Contact> {
    Some(tak::Contact { callsign: callsign.into(), uid: uid.into() })
}

fn write(packet: Tak) -> Result<Payload, WriteError> {
    let names_fit =
        packet.contact.iter().all(|it| it.callsign.len().max(it.uid.len()) <= MAX_NAME_BYTES);
    let fits = names_fit && packet.encoded_len() <= MAX_BROADCAST_BYTES;
    fits.then(|| (port::TAK, packet.encode_to_vec())).ok_or(WriteError::TooLarge)
}
