//! How fast each lane may be sent on.

use std::time::{Duration, Instant};

use picket_core::{Budget, RateLimiter, TtlCache, Uid};

use crate::{Lane, item::Item};

/// A large frame counts as one frame for each this many bytes.
const UNIT_BYTES: usize = 2048;

/// Envelopes whose ages fall in one bracket of this width count as sent together.
const AGE_BRACKET: Duration = Duration::from_secs(10);

/// An allowance that is unused for this long is full again, so it can be dropped.
const ALLOWANCE_LIFETIME: Duration = Duration::from_secs(60);
const MAX_ALLOWANCES: usize = 8192;

/// Rate limits for each origin. A node that catches up gets hours of traffic at once, so each age
/// bracket has its own limit. A backlog then does not use up the limit for new envelopes.
#[derive(Debug)]
pub(crate) struct Allowances(TtlCache<(Uid, Lane, u64), RateLimiter>);

impl Allowances {
    pub(crate) fn new() -> Self {
        Self(TtlCache::new(ALLOWANCE_LIFETIME, MAX_ALLOWANCES))
    }

    /// Charges its origin for `item`, only if that is within the rate.
    pub(crate) fn allow(&mut self, now: Instant, item: &Item, age: Duration) -> bool {
        let key = (item.origin.clone(), item.lane, age.as_secs() / AGE_BRACKET.as_secs());
        let new = || RateLimiter::new(now, item.lane.origin_budget());
        let mut limiter = self.0.remove(&key).unwrap_or_else(new);
        let allowed = limiter.allows(now, item.signed.len());
        self.0.insert(now, key, limiter);
        allowed
    }
}

impl Lane {
    /// For one lane of one link. A transport reads no faster, which pushes back on the sender.
    pub fn link_budget(self) -> Budget {
        let (per_second, burst) = self.link_rate();
        budget(per_second, burst)
    }

    /// Frames a second, and the burst.
    pub(crate) fn link_rate(self) -> (u32, u32) {
        match self {
            Self::Alert => (200, 1000),
            Self::Chat => (1000, 5000),
            Self::Bulk => (5000, 10_000),
        }
    }

    /// For one origin, well under a link's, so that a flood leaves room on every link for others.
    fn origin_budget(self) -> Budget {
        match self {
            Self::Alert => budget(20, 200),
            Self::Chat => budget(50, 2000),
            Self::Bulk => budget(1000, 10_000),
        }
    }

    /// The budget for a node's own positions and markers. Its burst is smaller than receivers
    /// allow, so a flood waits at its origin. There, people's reports go first and newer reports
    /// replace older ones.
    pub(crate) fn own_bulk_budget() -> Budget {
        budget(1000, 9000)
    }
}

fn budget(per_second: u32, burst: u32) -> Budget {
    Budget::per_second(per_second, burst).with_unit_bytes(UNIT_BYTES)
}
