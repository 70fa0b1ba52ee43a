//! How fast each lane may be sent on.

use std::time::{Duration, Instant};

use picket_core::{Recent, Throttle, Uid};

use crate::{Lane, item::Item};

/// Envelopes whose ages fall in one bracket of this width count as sent together.
const AGE_BRACKET: Duration = Duration::from_secs(10);

/// An allowance that has rested this long is whole again, and need not be kept.
const ALLOWANCE_LIFETIME: Duration = Duration::from_secs(60);
const MAX_ALLOWANCES: usize = 8192;

/// What each origin may still send. Hours of its traffic come at once to a node that catches up, so
/// each age has an allowance of its own, and none uses up that of what is new.
#[derive(Debug)]
pub(crate) struct Allowances(Recent<(Uid, Lane, u64), Throttle>);

impl Allowances {
    pub(crate) fn new() -> Self {
        Self(Recent::new(ALLOWANCE_LIFETIME, MAX_ALLOWANCES))
    }

    /// Charges its origin for `item`, only if that is within the rate.
    pub(crate) fn allow(&mut self, now: Instant, item: &Item, age: Duration) -> bool {
        let key = (item.origin.clone(), item.lane, age.as_secs() / AGE_BRACKET.as_secs());
        let mut throttle =
            self.0.get(now, &key).copied().unwrap_or_else(|| item.lane.origin_throttle(now));
        let allowed = throttle.allows(now, item.signed.len());
        self.0.insert(now, key, throttle);
        allowed
    }
}

impl Lane {
    /// For one lane of one link. A transport reads no faster, which pushes back on the sender.
    pub fn link_throttle(self, now: Instant) -> Throttle {
        match self {
            Self::Alert => Throttle::new(now, 200, 1000),
            Self::Chat => Throttle::new(now, 1000, 5000),
            Self::Bulk => Throttle::new(now, 5000, 10_000),
        }
    }

    /// For one origin, well under a link's, so that a flood leaves room on every link for others.
    fn origin_throttle(self, now: Instant) -> Throttle {
        match self {
            Self::Alert => Throttle::new(now, 20, 200),
            Self::Chat => Throttle::new(now, 50, 2000),
            Self::Bulk => Throttle::new(now, 1000, 10_000),
        }
    }

    /// For a node's own positions and markers. With a shorter burst than others allow it, a flood
    /// waits at its origin, where people go first and newer reports replace older.
    pub(crate) fn own_bulk_throttle(now: Instant) -> Throttle {
        Throttle::new(now, 1000, 9000)
    }
}
