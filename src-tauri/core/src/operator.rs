//! The person at this node.

use picket_cot::{Point, view::Presence};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{LatLon, Uid};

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
    /// Where the operator is, if known.
    pub position: Option<LatLon>,
}

impl Operator {
    /// The operator, as events describe their sender.
    pub fn presence(&self) -> Presence<'_> {
        let point = self.position.map_or(Point::NOWHERE, Point::from);
        Presence {
            uid: &self.uid,
            callsign: &self.callsign,
            team: &self.team,
            role: &self.role,
            point,
        }
    }
}
