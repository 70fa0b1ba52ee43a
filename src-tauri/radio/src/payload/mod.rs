//! What is in a packet, and the events that it stands for.

pub(crate) mod chat;
mod compression;
pub(crate) mod picket;
mod types;
pub(crate) mod version_1;
pub(crate) mod version_2;
pub(crate) mod waypoint;

use std::time::Duration;

use picket_cot::{
    Draft, Point, Tag, Timestamp,
    view::{Endpoint, Presence, ROLES, TEAMS},
};

use self::chat::Incoming;
pub use self::compression::{Dictionaries, DictionaryError};

/// The phone apps send no more, and a direct packet holds no more.
const MAX_BROADCAST_BYTES: usize = 225;
const MAX_DIRECT_BYTES: usize = 220;

/// No time travels with a position, and a busy channel carries few.
const POSITION_LIFETIME: Duration = Duration::from_mins(10);

/// A packet's port and payload.
pub(crate) type Payload = (u32, Vec<u8>);

/// What a TAK packet holds.
pub(crate) enum Content {
    Event(Draft),
    Chat(Incoming),
}

/// Why a packet cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum ReadError {
    #[error(
        "Its radio compresses names and text. Ask its owner to set its role to Client, or to update it."
    )]
    Unishox,
    #[error(
        "It compresses TAK packets. Give the Meshtastic TAK dictionary as dictionary_file, \
        or for aircraft as aircraft_dictionary_file, under [[radio]]."
    )]
    NoDictionary,
    #[error(
        "Its TAK packets do not fit the dictionary file. Use the dictionary of its app's version."
    )]
    WrongDictionary,
    #[error(
        "Its app sends markers and alerts in an old form. Ask its owner to update the app and the radio."
    )]
    Forwarded,
    #[error("Its packet is damaged, or of a kind that Picket does not know.")]
    Malformed,
}

/// Why an event cannot be sent.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum WriteError {
    #[error("a message is too long for the radio; it takes about {0} characters")]
    TextTooLong(usize),
    #[error("an event's names are too long for the radio")]
    TooLarge,
    #[error("lines and areas are not sent by radio")]
    Shape,
    #[error("no radio is known for its addressee")]
    NoAddressee,
}

/// A person, as both versions report one.
struct Person {
    uid: String,
    callsign: String,
    team: u32,
    role: u32,
    point: Point,
    /// Metres a second, and degrees.
    track: (f64, f64),
    battery: u32,
}

impl Person {
    fn draft(self, time: Timestamp, lifetime: Duration) -> Draft {
        let Self { uid, callsign, team, role, point, track: (speed, course), battery } = self;
        let group = numbered(&TEAMS, team).map(|team| {
            Tag::new("__group")
                .set("name", team.name)
                .set("role", numbered(&ROLES, role).unwrap_or(ROLES[0]))
        });
        Draft::new(&uid, Presence::TYPE, time, lifetime)
            .at(point)
            .with(Tag::new("contact").set("callsign", callsign).set("endpoint", Endpoint::Server))
            .with_all(group)
            .with_all(
                (speed > 0.0).then(|| Tag::new("track").set("speed", speed).set("course", course)),
            )
            .with_all(
                (1..=100).contains(&battery).then(|| Tag::new("status").set("battery", battery)),
            )
    }
}

/// Teams, roles and types are numbered from 1.
fn numbered<T: Copy>(all: &[T], number: u32) -> Option<T> {
    all.get((number as usize).checked_sub(1)?).copied()
}

fn number_of<'a>(all: impl IntoIterator<Item = &'a str>, name: &str) -> u32 {
    (1..).zip(all).find(|(_, known)| *known == name).map_or(0, |(number, _)| number)
}

/// Many senders write 0 for an altitude that they do not know.
fn with_altitude(point: Point, metres: i32) -> Point {
    if metres == 0 || point.is_nowhere() { point } else { Point { hae: metres.into(), ..point } }
}
