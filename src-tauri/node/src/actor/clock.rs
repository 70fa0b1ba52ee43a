//! Notices when this computer's clock leaps, or disagrees with the team's.

use std::time::Duration;

use picket_core::{Class, picture::CLOCK_TOLERANCE};
use picket_cot::Now;

use super::Actor;
use crate::words;

const CLOCK: &str = "This computer's clock";

impl Actor {
    pub(super) fn review_clock(&mut self, now: Now) {
        let leap = self.clock.take_leap();
        let span = Duration::from_millis(leap.unsigned_abs());
        if span <= CLOCK_TOLERANCE {
            return;
        }
        let span = words::span(span);
        self.notices.withdraw(CLOCK);
        self.notify(match leap {
            ..0 => format!("{CLOCK} went back by {span}. If it is now wrong, set it: others date what you send by it."),
            _ => format!("{CLOCK} jumped ahead by {span}, or it slept. Positions are that much older, until others report again."),
        });
        self.engine.router.hurry(now.instant);
    }

    /// For each teammate on the mesh, the seconds by which their clock is ahead of ours, or zero.
    pub(crate) fn clock_offsets(&self) -> Vec<f64> {
        let entities = self.engine.router.picture().iter().map(|(_, entity)| entity);
        let team = entities.filter(|entity| {
            entity.source.class == Class::Peer && entity.event.is_device() && !entity.stale
        });
        team.map(|entity| entity.clock_offset().unwrap_or_default()).collect()
    }
}
