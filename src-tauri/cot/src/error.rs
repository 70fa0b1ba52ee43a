//! Why a message was refused.

use crate::limits;

/// Why a message was refused. What it quotes is cut short and escaped, so it is safe to log.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum Error {
    #[error("the message is empty")]
    Empty,
    #[error("the datagram is over the limit of {} KB", limits::DATAGRAM_BYTES / 1024)]
    DatagramTooLarge,
    #[error("the event is over the limit of {} MB", limits::EVENT_BYTES / 1024 / 1024)]
    EventTooLarge,
    #[error("elements are nested more than {} deep", limits::DEPTH)]
    TooDeep,
    #[error("the event has more than {} elements", limits::ELEMENTS)]
    TooManyElements,
    #[error("an element has more than {} attributes", limits::ATTRIBUTES)]
    TooManyAttributes,
    #[error("the {0} is longer than {limit} bytes", limit = limits::KEY_BYTES)]
    KeyTooLong(&'static str),
    #[error("the XML has a DTD (<!DOCTYPE>), which CoT does not allow")]
    Dtd,
    #[error(transparent)]
    Encoding(#[from] crate::text::NotText),
    #[error("malformed XML at byte {at}: {cause}")]
    Malformed { at: usize, cause: String },
    #[error("the root element is <{0}>, not <event>")]
    NotAnEvent(String),
    #[error("the event has no {0}")]
    Missing(&'static str),
    #[error("{name}=\"{value}\" is not a time such as 2026-05-01T10:00:00.000Z")]
    BadTime { name: &'static str, value: String },
    #[error("{name}=\"{value}\" is not a number")]
    BadNumber { name: &'static str, value: String },
    #[error("lat {lat:?}, lon {lon:?} is not on Earth: lat runs to ±90 and lon to ±180")]
    NotOnEarth { lat: f64, lon: f64 },
    #[error("the TAK Protocol header is damaged")]
    BadHeader,
    #[error("a varint is longer than 10 bytes or above 2^63 - 1")]
    BadVarint,
    #[error("TAK Protocol version {0} is not supported, only 0 (XML) and 1")]
    UnsupportedVersion(u64),
    #[error("the protobuf payload is damaged: {0}")]
    BadProtobuf(String),
    #[error("in the xmlDetail field: {0}")]
    BadXmlDetail(Box<Error>),
}

impl Error {
    pub(crate) fn malformed(at: usize, cause: impl ToString) -> Self {
        Self::Malformed { at, cause: excerpt(&cause.to_string()) }
    }
}

/// The start of text from the network, on one line.
pub(crate) fn excerpt(text: &str) -> String {
    const CHARACTERS: usize = 120;
    let mut characters = text.chars();
    let mut shown = String::new();
    for character in characters.by_ref().take(CHARACTERS) {
        match character {
            '"' | '\'' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown.extend(characters.next().map(|_| '…'));
    shown
}
