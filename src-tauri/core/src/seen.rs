//! Recognises an event that has already come, by whatever path and in whatever encoding.

use std::{
    hash::BuildHasher,
    time::{Duration, Instant},
};

use foldhash::quality::RandomState;
use picket_cot::{
    Element, Event,
    view::{Addressees, Chat},
};

use crate::{Class, LinkId, Recent, Source};

/// As long as the mesh remembers an envelope.
const LIFETIME: Duration = Duration::from_secs(8 * 60);

/// About 16 MB. Beyond it, a copy of a position is still known for what it is by the picture.
const CAPACITY: usize = 200_000;

/// All-chat is known for longer than the mesh offers it to those who catch up.
const CHAT_LIFETIME: Duration = Duration::from_hours(24);
const CHAT_CAPACITY: usize = 20_000;

/// With the way that each came, while a copy from a better source could still go further.
type Memory = Recent<u64, Option<(Class, Option<LinkId>)>>;

/// The fingerprints of recent events.
#[derive(Debug)]
pub(crate) struct Seen {
    /// Seeded afresh in each run, so that a sender cannot prepare a collision.
    hasher: RandomState,
    recent: Memory,
    chat: Memory,
}

/// Which copy of an event has come.
pub(crate) enum Arrival {
    First,
    /// The first from a sender that is known first hand, after one from this source.
    Better(Source),
    Again,
}

impl Seen {
    pub(crate) fn new() -> Self {
        Self {
            hasher: RandomState::default(),
            recent: Recent::new(LIFETIME, CAPACITY),
            chat: Recent::new(CHAT_LIFETIME, CHAT_CAPACITY),
        }
    }

    pub(crate) fn note(&mut self, now: Instant, event: &Event, source: &Source) -> Arrival {
        let (fingerprint, first_hand) = (self.fingerprint(event), source.class.is_first_hand());
        let memory = self.memory(event);
        let arrival = match memory.get(now, &fingerprint) {
            None => Arrival::First,
            Some(Some((class, link))) if first_hand => {
                Arrival::Better(Source::new(*class, *link, "".into()))
            }
            Some(_) => return Arrival::Again,
        };
        memory.insert(now, fingerprint, (!first_hand).then_some((source.class, source.link)));
        arrival
    }

    /// No copy of `event` is to be taken, as when it was refused.
    pub(crate) fn close(&mut self, now: Instant, event: &Event) {
        let fingerprint = self.fingerprint(event);
        self.memory(event).insert(now, fingerprint, None);
    }

    pub(crate) fn same(&self, one: &Event, other: &Event) -> bool {
        one.time() == other.time() && self.fingerprint(one) == self.fingerprint(other)
    }

    /// Addressed chat is sent again until a receipt comes, and so must get through again.
    fn memory(&mut self, event: &Event) -> &mut Memory {
        let is_all_chat = event.cot_type() == Chat::TYPE && Addressees::read(event).is_none();
        if is_all_chat { &mut self.chat } else { &mut self.recent }
    }

    /// Covers uid, type, times and content, but nothing that a path changes: the order of
    /// details and attributes, the spelling of numbers, endpoints, and servers' routing marks.
    fn fingerprint(&self, event: &Event) -> u64 {
        let (mut unordered, mut links) = (0u64, 0u64);
        for element in event.details() {
            match element.name() {
                "_flow-tags_" | "marti" | "__dest" | "__serverdestination" => {}
                // The order of links is the order of a line's vertices.
                "link" => links = self.hasher.hash_one((links, self.element(element))),
                _ => unordered = unordered.wrapping_add(self.element(element)),
            }
        }
        let point = event.point();
        let place = [point.lat, point.lon, point.hae].map(f64::to_bits);
        let head = (event.uid(), event.cot_type(), event.time(), event.stale());
        self.hasher.hash_one((head, place, unordered, links))
    }

    /// Recursion is as deep as the event, which the parser limits.
    fn element(&self, element: Element<'_>) -> u64 {
        let attributes = element.attributes().map(|(name, value)| match (element.name(), name) {
            ("contact", "endpoint" | "altendpoints") => 0,
            ("track", "speed" | "course") | ("status", "battery") => {
                self.hasher.hash_one((name, element.number(name).map(f64::to_bits)))
            }
            _ => self.hasher.hash_one((name, value)),
        });
        let attributes = attributes.fold(0, u64::wrapping_add);
        let children = element.children().map(|child| self.element(child));
        let content = children.reduce(|sum, child| self.hasher.hash_one((sum, child)));
        let content = content.unwrap_or_else(|| self.hasher.hash_one(element.text().trim()));
        self.hasher.hash_one((element.name(), attributes, content))
    }
}
