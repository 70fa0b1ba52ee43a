//! One write or notification: two bytes that name the link, a number, a kind and a payload.

use crate::Lane;

/// BlueZ loses longer writes silently.
pub const MAX_CHUNK_BYTES: usize = 480;

pub(super) const HEADER_BYTES: usize = 5;

const LAST: u8 = 0x04;
const ACK: u8 = 0x08;
const CLOSE: u8 = 0x10;

/// The number that a central picks for a link. A notification reaches every central, so each chunk
/// carries this number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LinkName(pub u16);

impl LinkName {
    /// The link that `chunk` belongs to, and whether it is one that opens a link.
    pub fn of(chunk: &[u8]) -> Option<(Self, bool)> {
        let Chunk { link, number, body } = Chunk::decode(chunk)?;
        Some((link, number == 0 && matches!(body, Body::Part { track: Track::HANDSHAKE, .. })))
    }
}

/// A sequence of messages. Tracks interleave by the chunk: first the three lanes, then the handshake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Track(pub(super) u8);

impl Track {
    pub(super) const HANDSHAKE: Self = Self(3);

    /// Most urgent first.
    pub(super) const ALL: [Self; 4] = [Self::HANDSHAKE, Self(0), Self(1), Self(2)];

    pub(super) fn lane(self) -> Option<Lane> {
        Lane::ALL.get(self.index()).copied()
    }

    pub(super) fn index(self) -> usize {
        self.0.into()
    }
}

impl From<Lane> for Track {
    fn from(lane: Lane) -> Self {
        Self(lane as u8)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Chunk {
    pub(super) link: LinkName,
    pub(super) number: u16,
    pub(super) body: Body,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    Part {
        track: Track,
        last: bool,
        bytes: Vec<u8>,
    },
    /// The chunk's number is that of the first part that its sender lacks.
    Ack,
    /// The chunk's number is the reason's code.
    Close,
}

impl Chunk {
    /// `None` if it is too short or long, or of a kind from a later version.
    pub(super) fn decode(chunk: &[u8]) -> Option<Self> {
        let (&[a, b, c, d, kind], bytes) =
            chunk.split_first_chunk().filter(|_| chunk.len() <= MAX_CHUNK_BYTES)?;
        let body = match kind {
            ..ACK => Body::Part {
                track: Track(kind & !LAST),
                last: kind & LAST != 0,
                bytes: bytes.into(),
            },
            ACK => Body::Ack,
            CLOSE => Body::Close,
            _ => return None,
        };
        Some(Self {
            link: LinkName(u16::from_be_bytes([a, b])),
            number: u16::from_be_bytes([c, d]),
            body,
        })
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        let (kind, bytes) = match &self.body {
            Body::Part { track, last, bytes } => {
                (track.0 | if *last { LAST } else { 0 }, &bytes[..])
            }
            Body::Ack => (ACK, &[][..]),
            Body::Close => (CLOSE, &[][..]),
        };
        [&self.link.0.to_be_bytes(), &self.number.to_be_bytes(), &[kind][..], bytes].concat()
    }
}
