//! One thing on the map: its latest event, and how it ages.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_cot::{Event, Now, Timestamp, view::Presence};

use super::trail::Trail;
use crate::{Class, LatLon, Source};

/// How long a stale entity stays on the map, faded. ATAK keeps its own for as long.
pub const LINGER: Duration = Duration::from_secs(5 * 60);

/// Clocks that differ by no more than this, delay included, count as agreeing.
pub const CLOCK_TOLERANCE: Duration = Duration::from_secs(2 * 60);

/// A stale time further off than this means never, and is cut so that deadlines cannot overflow.
const LONGEST_LIFETIME: Duration = Duration::from_secs(10 * 366 * 24 * 60 * 60);

/// Trail lengths. People are few and their paths matter; other tracks can be very many.
const DEVICE_TRAIL: usize = 512;
const TRACK_TRAIL: usize = 48;

/// Stands for an entity's uid while the node runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntityId(pub u32);

/// One thing on the map.
#[derive(Debug)]
pub struct Entity {
    /// Its latest event.
    pub event: Arc<Event>,
    /// Where that came from.
    pub source: Source,
    /// When that arrived, by our clock.
    pub heard: Timestamp,
    /// Its report has expired.
    pub stale: bool,
    /// It is kept across restarts, and stays when stale.
    pub archived: bool,
    /// When it next turns stale or goes.
    pub(super) deadline: Option<Instant>,
    pub(super) trail: Trail,
    last_known: bool,
    /// The date of a report that was refused as older than its last known position.
    pub(super) older_report: Option<Timestamp>,
}

impl Entity {
    /// Age counts from arrival, not from the sender's clock, so a wrong clock hides nobody.
    pub(super) fn new(now: Now, event: Arc<Event>, source: Source, heard: Timestamp) -> Self {
        let left = event.lifetime().saturating_sub(now.utc.since(heard)).min(LONGEST_LIFETIME);
        let deadline = (!matches!(source.class, Class::Imported(_))).then_some(now.instant + left);
        Self {
            event,
            source,
            heard,
            stale: false,
            archived: false,
            deadline,
            trail: Trail::default(),
            last_known: false,
            older_report: None,
        }
    }

    /// Carries on the trail of the entity that this one replaces.
    pub(super) fn follow(&mut self, earlier: Self) {
        self.trail = earlier.trail;
        let from = earlier.event.point();
        if let Some(from) =
            LatLon::of(from).filter(|_| self.event.is_a("a") && from != self.event.point())
        {
            self.trail
                .extend(from, if self.event.is_device() { DEVICE_TRAIL } else { TRACK_TRAIL });
        }
    }

    /// Whether it is current: it is not stale, or it is archived.
    pub fn is_live(&self) -> bool {
        self.archived || !self.stale
    }

    /// Whether it is a person who fell silent some time ago, and stays where they last were.
    pub fn is_last_known(&self) -> bool {
        self.last_known
    }

    pub(super) fn become_last_known(&mut self) {
        (self.stale, self.last_known, self.deadline) = (true, true, None);
    }

    /// Phone apps that are no TAK clients report themselves by their type alone.
    pub(super) fn is_person(&self) -> bool {
        (self.event.is_a(Presence::TYPE) || self.event.is_device())
            && !(self.archived || self.is_pinned())
            && self.position().is_some()
    }

    /// Whether it is from an imported file.
    pub fn is_pinned(&self) -> bool {
        matches!(self.source.class, Class::Imported(_))
    }

    /// Where its event puts it.
    pub fn position(&self) -> Option<LatLon> {
        LatLon::of(self.event.point())
    }

    /// Where it has been, ending where it is.
    pub fn trail(&self) -> impl Iterator<Item = LatLon> {
        self.trail.positions().chain(self.position())
    }

    /// Seconds that its clock is ahead of ours, or behind if negative, when they disagree.
    ///
    /// Only a device's report is always fresh when sent. An old date on anything else may be true.
    pub fn clock_offset(&self) -> Option<f64> {
        let (ahead, behind) =
            (self.event.time().since(self.heard), self.heard.since(self.event.time()));
        if self.is_pinned() {
            None
        } else if ahead > CLOCK_TOLERANCE {
            Some(ahead.as_secs_f64())
        } else {
            (behind > CLOCK_TOLERANCE && self.event.is_device()).then(|| -behind.as_secs_f64())
        }
    }
}

/// Whether an event is older than the one that is `held`. Each is given as its date, and the time
/// at which it was sent.
///
/// A held event that was dated in the future does not block a later event with a correct date.
/// Otherwise a device that corrects its clock would stop moving.
pub(crate) fn is_superseded(
    (time, sent): (Timestamp, Timestamp),
    (held, held_sent): (Timestamp, Timestamp),
) -> bool {
    let corrected =
        held.since(held_sent) > CLOCK_TOLERANCE && is_timely(sent, time) && sent >= held_sent;
    time < held && !corrected
}

/// Whether `time` agrees with our clock.
pub(crate) fn is_timely(now: Timestamp, time: Timestamp) -> bool {
    time.since(now).max(now.since(time)) <= CLOCK_TOLERANCE
}
