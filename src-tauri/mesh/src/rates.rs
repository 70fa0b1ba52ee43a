//! How fast each lane may be sent on.

use std::time::Instant;

use picket_core::Throttle;

use crate::Lane;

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
    pub(crate) fn origin_throttle(self, now: Instant) -> Throttle {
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
