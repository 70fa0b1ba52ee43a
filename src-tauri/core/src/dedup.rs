//! Recognises a position report that has already come. The log does that for the events that it keeps.

use std::time::{Duration, Instant};

use foldhash::quality::RandomState;
use picket_cot::Event;

use crate::{Class, LinkId, Source, TtlCache, identity::fingerprint};

/// As long as the mesh remembers an envelope.
const LIFETIME: Duration = Duration::from_secs(8 * 60);

/// About 16 MB. If an entry is evicted, the picture still detects a duplicate position.
const CAPACITY: usize = 200_000;

/// The fingerprints of recent events.
#[derive(Debug)]
pub(crate) struct DedupCache {
    /// Seeded randomly in each run, so that a sender cannot prepare a collision.
    hasher: RandomState,
    /// Each has its class and link, for as long as a copy from a more trusted source could go
    /// further.
    seen: TtlCache<u64, Option<(Class, Option<LinkId>)>>,
}

/// Which copy of an event has come.
pub(crate) enum Arrival {
    First,
    /// The first copy from a first-hand sender. Holds the source of the earlier copy.
    Better(Source),
    Again,
}

impl DedupCache {
    pub(crate) fn new() -> Self {
        Self { hasher: RandomState::default(), seen: TtlCache::new(LIFETIME, CAPACITY) }
    }

    pub(crate) fn note(&mut self, now: Instant, event: &Event, source: &Source) -> Arrival {
        let (fingerprint, first_hand) = (self.fingerprint(event), source.class.is_first_hand());
        let arrival = match self.seen.get(now, &fingerprint) {
            None => Arrival::First,
            Some(Some((class, link))) if first_hand => {
                Arrival::Better(Source::new(*class, *link, "".into()))
            }
            Some(_) => return Arrival::Again,
        };
        self.seen.insert(now, fingerprint, (!first_hand).then_some((source.class, source.link)));
        arrival
    }

    /// Rejects all further copies of `event`, for example after it was refused.
    pub(crate) fn close(&mut self, now: Instant, event: &Event) {
        self.seen.insert(now, self.fingerprint(event), None);
    }

    pub(crate) fn same(&self, one: &Event, other: &Event) -> bool {
        one.time() == other.time() && self.fingerprint(one) == self.fingerprint(other)
    }

    fn fingerprint(&self, event: &Event) -> u64 {
        fingerprint(&self.hasher, event) as u64
    }
}
