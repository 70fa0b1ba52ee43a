//! Token buckets, for a link and for an origin.

use std::time::{Duration, Instant};

use crate::Lane;

/// A frame costs one token for each of these, begun.
const TOKEN_BYTES: usize = 2048;

/// Allows a burst, and after it a steady rate.
#[derive(Clone, Copy, Debug)]
pub struct Throttle {
    /// What one token costs in time.
    interval: Duration,
    /// How far into debt the burst may run.
    credit: Duration,
    /// When all that has been taken is paid for.
    paid: Instant,
}

impl Throttle {
    /// For one lane of one link. A transport reads no faster, which pushes back on the sender.
    pub fn for_link(now: Instant, lane: Lane) -> Self {
        match lane {
            Lane::Alert => Self::new(now, 200, 1000),
            Lane::Chat => Self::new(now, 1000, 5000),
            Lane::Bulk => Self::new(now, 5000, 10_000),
        }
    }

    /// For one origin, well under a link's, so that a flood leaves room on every link for others.
    pub(crate) fn for_origin(now: Instant, lane: Lane) -> Self {
        match lane {
            Lane::Alert => Self::new(now, 20, 200),
            Lane::Chat => Self::new(now, 50, 2000),
            Lane::Bulk => Self::new(now, 1000, 10_000),
        }
    }

    fn new(now: Instant, per_second: u32, burst: u32) -> Self {
        let interval = Duration::from_secs(1) / per_second;
        Self { interval, credit: interval * burst, paid: now }
    }

    /// Charges for a frame of `bytes`, and says how long to wait before the next.
    pub fn take(&mut self, now: Instant, bytes: usize) -> Duration {
        self.paid = self.paid.max(now) + self.interval * bytes.div_ceil(TOKEN_BYTES).max(1) as u32;
        self.paid.saturating_duration_since(now + self.credit)
    }

    /// Charges for a frame only if it is within the rate.
    pub(crate) fn allows(&mut self, now: Instant, bytes: usize) -> bool {
        let mut charged = *self;
        let allowed = charged.take(now, bytes).is_zero();
        if allowed {
            *self = charged;
        }
        allowed
    }
}
