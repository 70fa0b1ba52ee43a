//! Meshtastic's waypoints, which are markers.

use std::time::Duration;

use picket_cot::{Draft, Event, Tag, Timestamp, view::Delete};
use prost::Message;
use sha2::{Digest, Sha256};

use super::Payload;
use crate::wire::{self, Waypoint, port, text};

const UID_PREFIX: &str = "waypoint-";

const MAX_NAME_BYTES: usize = 29;
const MAX_DESCRIPTION_BYTES: usize = 99;

/// Of one that never expires.
const LIFETIME: Duration = Duration::from_hours(365 * 24);

/// The apps delete a waypoint by giving it this time.
const LONG_AGO: u32 = 1;

/// The id of the waypoint for the marker `uid`.
pub(crate) fn id(uid: &str) -> u32 {
    let own = uid.strip_prefix(UID_PREFIX).and_then(|number| number.parse().ok());
    // Some apps read an id as a signed number.
    own.unwrap_or_else(|| {
        Sha256::digest(uid)[..4].iter().fold(0, |id, byte| id << 8 | u32::from(*byte)) >> 1
    })
}

/// The uid of a waypoint that was made on a radio.
pub(crate) fn uid(id: u32) -> String {
    format!("{UID_PREFIX}{id}")
}

/// The whole name and remarks are in the TAK packet that goes with it.
pub(crate) fn write(marker: &Event) -> Payload {
    let (latitude, longitude) = wire::units(marker.point());
    let waypoint = Waypoint {
        id: id(marker.uid()),
        latitude: Some(latitude),
        longitude: Some(longitude),
        expire: 0,
        name: abbreviated(marker.callsign().unwrap_or("Marker"), MAX_NAME_BYTES),
        description: abbreviated(
            marker.remarks().unwrap_or_default().trim(),
            MAX_DESCRIPTION_BYTES,
        ),
    };
    (port::WAYPOINT, waypoint.encode_to_vec())
}

pub(crate) fn write_delete(uid: &str) -> Payload {
    (
        port::WAYPOINT,
        Waypoint { id: id(uid), expire: LONG_AGO, ..Waypoint::default() }.encode_to_vec(),
    )
}

pub(crate) fn read(waypoint: &Waypoint, uid: &str, now: Timestamp) -> Option<Draft> {
    let expires =
        (waypoint.expire > 0).then(|| Timestamp::from_millis(i64::from(waypoint.expire) * 1000));
    if expires.is_some_and(|expires| expires <= now) {
        return Some(Delete { target: uid, forced: true }.draft(&format!("{uid}-delete"), now));
    }
    let point =
        Some(wire::point(waypoint.latitude?, waypoint.longitude?)).filter(|it| !it.is_nowhere())?;
    let name = if waypoint.name.is_empty() { "Waypoint".into() } else { text(&waypoint.name) };
    let draft =
        Draft::new(uid, "b-m-p-w", now, expires.map_or(LIFETIME, |expires| expires.since(now)))
            .how(Draft::HOW_ENTERED)
            .at(point)
            .with(Tag::new("contact").set("callsign", name))
            .with(Tag::new("remarks").text(&text(&waypoint.description)));
    Some(draft.with(Tag::new("archive")))
}

fn abbreviated(words: &str, bytes: usize) -> Vec<u8> {
    const MORE: &str = "…";
    if words.len() <= bytes {
        return words.into();
    }
    [&words[..words.floor_char_boundary(bytes - MORE.len())], MORE].concat().into()
}
