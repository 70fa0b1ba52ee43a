//! The names and calls of release 0.1.0, kept so that programs written for it still work.

#![expect(deprecated, reason = "this module defines them")]

use std::{
    collections::{BTreeMap, BTreeSet},
    time::Instant,
};

use picket_core::{Throttle, Uid, bridge::UpstreamPolicy};
use picket_cot::Now;

use crate::{AdmissionControl, Lane};
// An enum is exported again, since `use Alias::Variant` does not work.
#[deprecated = "renamed"]
pub use crate::{ble::ChannelEvent as Happening, frame::FrameError as Fault};

/// The old name of [`AdmissionControl`].
#[deprecated = "renamed"]
pub type Gate = AdmissionControl;

impl AdmissionControl {
    /// The old name of [`Self::policies`].
    #[deprecated = "renamed"]
    pub fn terms(&self, now: Now, covering: &BTreeSet<Uid>) -> BTreeMap<u32, UpstreamPolicy> {
        self.policies(now, covering)
    }
}

impl Lane {
    /// A limiter for [`Self::link_budget`].
    #[deprecated = "use `link_budget` with a `RateLimiter`"]
    pub fn link_throttle(self, now: Instant) -> Throttle {
        let (per_second, burst) = self.link_rate();
        Throttle::new(now, per_second, burst)
    }
}
