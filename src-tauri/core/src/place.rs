//! Positions, and the ways between them over the WGS 84 ellipsoid.

use std::sync::LazyLock;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use picket_cot::Point;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

static EARTH: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

/// A position in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct LatLon {
    /// North of the equator.
    pub lat: f64,
    /// East of Greenwich.
    pub lon: f64,
}

impl LatLon {
    /// Where `point` is, unless it is the 0, 0 that means no position.
    pub fn of(point: Point) -> Option<Self> {
        (!point.is_nowhere()).then(|| point.into())
    }

    /// The distance to `other` in metres, and its bearing in degrees from true north.
    pub fn range_and_bearing(self, other: Self) -> (f64, f64) {
        let (metres, bearing, _, _): (f64, f64, f64, f64) =
            EARTH.inverse(self.lat, self.lon, other.lat, other.lon);
        (metres, bearing.rem_euclid(360.0))
    }

    /// Where one arrives after `metres` toward `bearing`.
    pub fn travel(self, metres: f64, bearing: f64) -> Self {
        let (lat, lon) = EARTH.direct(self.lat, self.lon, bearing, metres);
        Self { lat, lon }
    }
}

impl From<Point> for LatLon {
    fn from(Point { lat, lon, .. }: Point) -> Self {
        Self { lat, lon }
    }
}

impl From<LatLon> for Point {
    fn from(LatLon { lat, lon }: LatLon) -> Self {
        Self::at(lat, lon)
    }
}
