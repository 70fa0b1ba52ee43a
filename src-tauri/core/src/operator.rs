//! The person at this node.

use std::time::Duration;

use picket_cot::{Draft, Point, Tag, Timestamp, view::Presence};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Fix, LatLon, Rate, Uid};

/// Whether the operator can be seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Mode {
    /// Receive only. The operator's position leaves by no link.
    #[default]
    Listen,
    /// Send and receive.
    Active,
}

/// Who and where the operator is.
#[derive(Clone, Debug, PartialEq)]
pub struct Operator {
    /// This device. It has no dot, because chat uids are split at dots.
    pub uid: Uid,
    /// The name on the map.
    pub callsign: String,
    /// A team colour.
    pub team: String,
    /// The role in that team.
    pub role: String,
    /// Where the operator is, or last was, if known.
    pub position: Option<LatLon>,
    /// The fix that the position is from, unless it was set by hand.
    pub fix: Option<Fix>,
}

impl Operator {
    /// The operator, as events describe their sender. A lost fix is not where they are.
    pub fn presence(&self) -> Presence<'_> {
        let is_lost = self.fix.is_some_and(|fix| fix.lost);
        Presence {
            point: if is_lost { Point::NOWHERE } else { self.last_known().point },
            ..self.last_known()
        }
    }

    /// The position report. That of a lost fix says so, and is stale as it leaves, so that
    /// everyone shows it faded.
    pub fn report(&self, time: Timestamp, lifetime: Duration) -> Draft {
        let from = self.last_known();
        match self.fix {
            None => from.draft(time, lifetime),
            Some(fix) if fix.lost => from
                .bare_draft(time, Duration::ZERO)
                .how(Draft::HOW_UNVERIFIED)
                .with_all(fix.caveat()),
            Some(Fix { height, speed, course, .. }) => {
                let source = Tag::new("precisionlocation")
                    .set("geopointsrc", "GPS")
                    .set("altsrc", height.map_or("???", |_| "GPS"));
                let tenths = |value: f64| format!("{value:.1}");
                let track = speed.zip(course).map(|(speed, course)| {
                    Tag::new("track").set("speed", tenths(speed)).set("course", tenths(course))
                });
                from.bare_draft(time, lifetime).with(source).with_all(track)
            }
        }
    }

    /// The operator's presence, even with a lost fix. An alert should carry that position.
    pub(crate) fn last_known(&self) -> Presence<'_> {
        let point = self
            .fix
            .as_ref()
            .map(Fix::point)
            .or(self.position.map(Point::from))
            .unwrap_or(Point::NOWHERE);
        Presence {
            uid: &self.uid,
            callsign: &self.callsign,
            team: &self.team,
            role: &self.role,
            point,
        }
    }

    /// How often to report.
    pub(crate) fn rate(&self) -> Rate {
        // A stale report holds a path open for only half a minute.
        const LOST: f64 = 0.5;
        Rate::dynamic(
            self.fix.map_or(0.0, |fix| if fix.lost { LOST } else { fix.speed.unwrap_or(0.0) }),
        )
    }

    /// Whether it equals `earlier`, apart from a newer good fix.
    pub(crate) fn follows(&self, earlier: &Self) -> bool {
        let is_tracking = |operator: &Self| operator.fix.is_some_and(|fix| !fix.lost);
        self == earlier
            || (is_tracking(self)
                && is_tracking(earlier)
                && *self == Self { position: self.position, fix: self.fix, ..earlier.clone() })
    }
}
