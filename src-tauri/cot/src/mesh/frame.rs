//! Mesh framing: `BF`, a varint version, `BF`, then the payload. Anything else is XML.

use std::ops::RangeInclusive;

use crate::{Error, Event, MAGIC, Version, limits, proto, varint};

const HEADER: [u8; 3] = [MAGIC, Version::Protobuf as u8, MAGIC];

/// A device's statement of the protocol versions that it can decode, besides XML.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Control {
    /// The lowest and highest.
    pub versions: RangeInclusive<u32>,
    /// The device. Without it, the device is the subject of the event in the same message.
    pub uid: Option<String>,
}

impl Control {
    /// Picket's own versions, for the device `uid`.
    pub fn ours(uid: &str) -> Self {
        Self { versions: 1..=1, uid: Some(uid.into()) }
    }
}

/// One decoded message. It has an event, a control, or both.
#[derive(Debug)]
pub struct Message {
    /// How it was encoded.
    pub version: Version,
    /// The versions that its sender can decode.
    pub control: Option<Control>,
    /// What it reports.
    pub event: Option<Event>,
}

/// Whether a message that begins with `bytes` is a frame rather than XML.
pub fn is_frame(bytes: &[u8]) -> bool {
    bytes.first() == Some(&MAGIC)
}

/// Decodes the content of a datagram.
pub fn decode_datagram(bytes: &[u8]) -> Result<Message, Error> {
    if bytes.len() > limits::DATAGRAM_BYTES { Err(Error::DatagramTooLarge) } else { decode(bytes) }
}

/// Decodes all that a direct connection or a file held.
pub fn decode(bytes: &[u8]) -> Result<Message, Error> {
    let [MAGIC, rest @ ..] = bytes else {
        let event = Some(Event::from_xml_bytes(bytes)?);
        return Ok(Message { version: Version::Xml, control: None, event });
    };
    let (version, length) = varint::decode(rest)?.ok_or(Error::BadHeader)?;
    let [MAGIC, payload @ ..] = &rest[length..] else {
        return Err(Error::BadHeader);
    };
    if version != Version::Protobuf as u64 {
        return Err(Error::UnsupportedVersion(version));
    } else if payload.len() > limits::EVENT_BYTES {
        return Err(Error::EventTooLarge);
    }
    match proto::decode(payload)? {
        (None, None) => Err(Error::Empty),
        (control, event) => Ok(Message { version: Version::Protobuf, control, event }),
    }
}

/// Encodes `event`. Only protobuf has room for a `control` beside it.
pub fn encode(event: &Event, version: Version, control: Option<&Control>) -> Vec<u8> {
    match version {
        Version::Xml => event.xml().into(),
        Version::Protobuf => {
            let control = control.map(proto::encode_control).unwrap_or_default();
            [&HEADER, &*control, event.protobuf()].concat()
        }
    }
}

/// Encodes `control` alone.
pub fn encode_control(control: &Control) -> Vec<u8> {
    [&HEADER, &*proto::encode_control(control)].concat()
}
