//! When a node scans. It advertises in every mode.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use ts_rs::TS;

const SCAN: Duration = Duration::from_secs(30);
const REST: Duration = Duration::from_secs(60);

/// How much of the time a node looks for others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Power {
    /// Always.
    Full,
    /// For 30 seconds in every 90.
    #[default]
    Balanced,
    /// Never. It waits to be found.
    Low,
}

/// The power mode in force, and its cycle.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    power: Power,
    began: Instant,
}

impl Schedule {
    /// A cycle that begins with a scan.
    pub fn new(now: Instant, power: Power) -> Self {
        Self { power, began: now }
    }

    /// Follows the operator's choice, unless this node is `bridging` for peers, who depend on it.
    pub fn follow(&mut self, now: Instant, chosen: Power, bridging: bool) {
        let power = if bridging { Power::Full } else { chosen };
        if power != self.power {
            *self = Self::new(now, power);
        }
    }

    /// The mode in force.
    pub fn power(&self) -> Power {
        self.power
    }

    /// Whether to be scanning.
    pub fn scans(&self, now: Instant) -> bool {
        match self.power {
            Power::Full => true,
            Power::Balanced => {
                (now - self.began).as_millis() % (SCAN + REST).as_millis() < SCAN.as_millis()
            }
            Power::Low => false,
        }
    }
}
