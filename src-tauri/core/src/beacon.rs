//! When the operator's own position report goes out.

use std::time::{Duration, Instant};

/// Minimum time between reports, even if the operator moves or new devices appear.
const MIN_INTERVAL: Duration = Duration::from_secs(2);

/// How often a device reports itself, and how long each report is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rate {
    /// From one report to the next.
    pub interval: Duration,
    /// Long enough that one lost report does not turn the device stale.
    pub lifetime: Duration,
}

impl Rate {
    /// ATAK's dynamic rate on a mesh, for a speed in metres a second: every 30 s at rest, then
    /// from 20 s at 1 mph down to 2 s at 30 mph.
    pub fn dynamic(speed: f64) -> Self {
        const WALKING: f64 = 0.45; // 1 mph
        const DRIVING: f64 = 13.4; // 30 mph
        let seconds = if speed >= WALKING {
            20.0 - 18.0 * (speed.min(DRIVING) - WALKING) / (DRIVING - WALKING)
        } else {
            30.0
        };
        let interval = Duration::from_millis((seconds * 1000.0).round() as u64);
        Self { interval, lifetime: 2 * interval + Duration::from_secs(15) }
    }
}

/// The timer for the operator's reports.
#[derive(Debug)]
pub(crate) struct Beacon {
    due: Instant,
    earliest: Instant,
}

impl Beacon {
    pub(crate) fn new(now: Instant) -> Self {
        Self { due: now, earliest: now }
    }

    pub(crate) fn due(&self) -> Instant {
        self.due
    }

    /// Brings the next report forward, after a change or when a new device appears.
    pub(crate) fn hurry(&mut self, now: Instant) {
        self.due = self.due.min(now.max(self.earliest));
    }

    /// Brings the next report forward if the operator has sped up since the last.
    pub(crate) fn apply_rate(&mut self, rate: Rate) {
        self.due = self.due.min(self.earliest + rate.interval.saturating_sub(MIN_INTERVAL));
    }

    /// Whether to report now.
    pub(crate) fn poll(&mut self, now: Instant, rate: Rate) -> bool {
        let due = self.due <= now;
        if due {
            *self = Self { due: now + rate.interval, earliest: now + MIN_INTERVAL };
        }
        due
    }
}
