//! Which events cross the bridge in one direction, and how many a second.

use picket_cot::{Event, view::Kind};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::LatLon;

/// Which events cross in one direction. Chat, alerts and deletes pass every filter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Filter {
    /// Branches of the type tree, such as `a-f` or `u-d`. None means all.
    pub types: Vec<String>,
    /// Without one, anywhere.
    pub area: Option<Area>,
    /// Events a second. Alerts are not counted.
    pub rate: u16,
}

/// A circle on the ground.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Area {
    /// Its centre.
    pub centre: LatLon,
    /// Its radius.
    pub radius_km: f64,
}

impl Filter {
    /// Half of the mesh's chat limit for one device, and a tiny share of any Wi-Fi.
    pub const DEFAULT_RATE: u16 = 25;

    /// What the mesh lets one device send.
    pub const MAX_RATE: u16 = 1000;

    /// Whether `event` passes. One with no position, such as a route, is in every area.
    pub fn passes(&self, event: &Event) -> bool {
        let of_type =
            || self.types.is_empty() || self.types.iter().any(|branch| event.is_a(branch));
        let in_area = || {
            let placed = self.area.zip(LatLon::of(event.point()));
            placed.is_none_or(|(area, at)| area.centre.way_to(at).metres <= area.radius_km * 1000.0)
        };
        matches!(event.kind(), Kind::Chat | Kind::Alert | Kind::Delete) || (of_type() && in_area())
    }
}

impl Default for Filter {
    fn default() -> Self {
        Self { types: Vec::new(), area: None, rate: Self::DEFAULT_RATE }
    }
}
