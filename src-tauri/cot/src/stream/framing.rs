//! Stream framing: XML events cut at `</event>`, or `BF`, a varint length and a payload.

use std::sync::LazyLock;

use memchr::{memchr, memmem};

use super::Credentials;
use crate::{Error, Event, MAGIC, Version, limits::EVENT_BYTES, proto, varint};

const EVENT_END: &[u8] = b"</event>";
const AUTH_END: &[u8] = b"</auth>";

static END_FINDER: LazyLock<memmem::Finder<'_>> = LazyLock::new(|| memmem::Finder::new(EVENT_END));

/// An auth message is looked for only this far into the first message.
const AUTH_BYTES: usize = 4096;

/// An oversized frame up to this length is skipped. A larger length probably means a damaged
/// header, and waiting for that many bytes would stall the stream.
const SKIPPABLE_BYTES: u64 = 32 * 1024 * 1024;

/// The bytes that carry `event` on a stream.
pub fn encode(event: &Event, version: Version) -> Vec<u8> {
    let mut bytes = Vec::new();
    append(event, version, &mut bytes);
    bytes
}

pub(super) fn append(event: &Event, version: Version, bytes: &mut Vec<u8>) {
    match version {
        Version::Xml => event.xml_parts().iter().for_each(|part| bytes.extend(part.as_bytes())),
        Version::Protobuf => {
            bytes.push(MAGIC);
            varint::encode(event.protobuf().len() as u64, bytes);
            bytes.extend(event.protobuf());
        }
    }
}

/// One message from a stream.
#[derive(Debug)]
pub enum Frame {
    /// An event.
    Event(Event),
    /// An auth message.
    Auth(Credentials),
}

/// Cuts a stream into messages, however its bytes are divided among reads.
///
/// A bad message gives an error, and decoding goes on at the next. Polled until `None` after each
/// read, it holds at most that read and [`EVENT_BYTES`].
#[derive(Debug)]
pub struct Decoder {
    version: Version,
    buffer: Vec<u8>,
    /// Bytes at the front of the buffer that are done with.
    consumed: usize,
    /// Pending bytes known to hold no `</event>`, so that a slow sender costs no second search.
    searched: usize,
    /// Bytes of an oversized frame that are still to come.
    skipping: usize,
    /// An error has been reported, and the start of the next message is not yet found.
    lost: bool,
    /// No message has ended yet, so this one may be an auth message.
    first: bool,
}

impl Decoder {
    /// A decoder for the start of a stream.
    pub fn new(version: Version) -> Self {
        let buffer = Vec::new();
        Self { version, buffer, consumed: 0, searched: 0, skipping: 0, lost: false, first: true }
    }

    /// The version that it reads.
    pub fn version(&self) -> Version {
        self.version
    }

    /// Changes version from the very next byte, which may already be here.
    pub fn set_version(&mut self, version: Version) {
        self.version = version;
    }

    /// Takes the bytes of one read.
    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer.drain(..std::mem::take(&mut self.consumed));
        let skipped = self.skipping.min(bytes.len());
        self.skipping -= skipped;
        self.buffer.extend_from_slice(&bytes[skipped..]);
    }

    /// The next message, or `None` until more bytes come.
    pub fn poll(&mut self) -> Option<Result<Frame, Error>> {
        match self.version {
            Version::Xml => self.poll_xml(),
            Version::Protobuf => Some(self.poll_protobuf()?.map(Frame::Event)),
        }
    }

    /// At the end of the stream: what is left over, which is usually a message cut short.
    pub fn finish(self) -> Option<Result<Event, Error>> {
        if self.lost || self.pending().iter().all(|byte| byte.is_ascii_whitespace() || *byte == 0) {
            return None;
        }
        Some(match self.version {
            Version::Xml => Event::from_xml_bytes(self.pending()),
            Version::Protobuf => Err(Error::BadProtobuf("the stream ends inside it".into())),
        })
    }

    fn pending(&self) -> &[u8] {
        &self.buffer[self.consumed..]
    }

    fn consume(&mut self, length: usize) {
        self.consumed += length;
        self.searched = 0;
        self.first &= length == 0;
    }

    fn poll_xml(&mut self) -> Option<Result<Frame, Error>> {
        if self.lost {
            self.find_next_event()?;
        }
        if let Some(length) = self.auth_length() {
            let credentials = Credentials::read(&self.pending()[..length]);
            self.consume(length);
            return Some(credentials.map(Frame::Auth));
        }
        let Some(end) = END_FINDER.find(&self.pending()[self.searched..]) else {
            self.searched = self.pending().len().saturating_sub(EVENT_END.len());
            if self.pending().len() <= EVENT_BYTES {
                return None;
            }
            let restart = restart(self.pending());
            self.lost = restart.is_none();
            self.consume(restart.unwrap_or(self.searched));
            return Some(Err(Error::EventTooLarge));
        };
        let message = &self.pending()[..self.searched + end + EVENT_END.len()];
        let event = Event::from_xml_bytes(message);
        // A message that was cut short has swallowed the good one after it.
        let restart = event.is_err().then(|| restart(message)).flatten();
        self.consume(restart.unwrap_or(message.len()));
        Some(event.map(Frame::Event))
    }

    fn auth_length(&self) -> Option<usize> {
        let head = self.first.then(|| &self.pending()[..self.pending().len().min(AUTH_BYTES)])?;
        let end = memmem::find(head, AUTH_END)?;
        let is_alone = event_starts(&head[..end]).chain(END_FINDER.find(&head[..end])).count() == 0;
        is_alone.then_some(end + AUTH_END.len())
    }

    fn find_next_event(&mut self) -> Option<()> {
        let start = event_starts(self.pending()).next();
        self.consume(start.unwrap_or(self.pending().len().saturating_sub(EVENT_END.len())));
        self.lost = start.is_none();
        start.map(drop)
    }

    fn poll_protobuf(&mut self) -> Option<Result<Event, Error>> {
        loop {
            let (header, length) = match self.header() {
                Ok(header) => header?,
                Err(error) => {
                    let rest = &self.pending()[1..];
                    self.consume(1 + memchr(MAGIC, rest).unwrap_or(rest.len()));
                    if std::mem::replace(&mut self.lost, true) {
                        continue;
                    }
                    return Some(Err(error));
                }
            };
            if length > EVENT_BYTES {
                let here = self.pending().len().min(header + length);
                self.skipping = header + length - here;
                self.consume(here);
                return Some(Err(Error::EventTooLarge));
            }
            let decoded = proto::decode(self.pending().get(header..header + length)?);
            // A frame that was cut short holds the start of the next, so look inside it, once.
            let damaged = matches!(decoded, Err(Error::BadProtobuf(_)));
            self.consume(if damaged && !self.lost { header } else { header + length });
            self.lost = damaged;
            if let Some(event) = decoded.map(|(_, event)| event).transpose() {
                return Some(event);
            }
        }
    }

    /// The lengths of the header and payload at the front, once enough is here to tell.
    fn header(&self) -> Result<Option<(usize, usize)>, Error> {
        let rest = match self.pending() {
            [] => return Ok(None),
            [MAGIC, rest @ ..] => rest,
            _ => return Err(Error::BadHeader),
        };
        let Some((length, width)) = varint::decode(rest)? else { return Ok(None) };
        if length > SKIPPABLE_BYTES {
            return Err(Error::EventTooLarge);
        }
        // `BF` is common inside payloads, but seldom followed by a length and field 1 or 2.
        match rest.get(width) {
            None if self.lost => Ok(None),
            Some(tag) if self.lost && ![0x0A, 0x12].contains(tag) => Err(Error::BadHeader),
            _ => Ok(Some((1 + width, length as usize))),
        }
    }
}

/// The offsets of every `<event` tag.
fn event_starts(bytes: &[u8]) -> impl Iterator<Item = usize> {
    const START: &[u8] = b"<event";
    let ends_name = |at: &usize| bytes.get(at + START.len()).is_some_and(u8::is_ascii_whitespace);
    memmem::find_iter(bytes, START).filter(ends_name)
}

/// Where a fresh event begins inside a bad message, after debris or a broken event.
fn restart(message: &[u8]) -> Option<usize> {
    let start = event_starts(message).last()?;
    let before = &message[..start];
    // The event that a DTD introduces is refused with it.
    let introduced = memmem::rfind(before, b"<!DOCTYPE")
        .is_some_and(|dtd| event_starts(&before[dtd..]).next().is_none());
    let prolog_only = before.trim_ascii().is_empty()
        || (before.trim_ascii().starts_with(b"<?")
            && memchr::memchr_iter(b'<', before).count() == 1);
    (!introduced && !prolog_only).then_some(start)
}
