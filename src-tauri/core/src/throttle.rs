//! A token bucket.

use std::time::{Duration, Instant};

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
    /// One that begins with its whole `burst` to spend.
    pub fn new(now: Instant, per_second: u32, burst: u32) -> Self {
        let interval = Duration::from_secs(1) / per_second;
        Self { interval, credit: interval * burst, paid: now }
    }

    /// Charges for a frame of `bytes`, and says how long to wait before the next.
    pub fn take(&mut self, now: Instant, bytes: usize) -> Duration {
        self.paid = self.paid.max(now) + self.interval * bytes.div_ceil(TOKEN_BYTES).max(1) as u32;
        self.paid.saturating_duration_since(now + self.credit)
    }

    /// Charges for a frame only if it is within the rate.
    pub fn allows(&mut self, now: Instant, bytes: usize) -> bool {
        let mut charged = *self;
        let allowed = charged.take(now, bytes).is_zero();
        if allowed {
            *self = charged;
        }
        allowed
    }
}
