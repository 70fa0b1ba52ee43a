//! Positions, and the distances between them over the WGS 84 ellipsoid.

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

    /// The range and bearing to `other`.
    pub fn way_to(self, other: Self) -> RangeBearing {
        let (metres, bearing, _, _): (f64, f64, f64, f64) =
            EARTH.inverse(self.lat, self.lon, other.lat, other.lon);
        RangeBearing { metres, degrees: bearing.rem_euclid(360.0) }
    }

    /// Where one arrives after `metres` toward `bearing`.
    pub fn travel(self, metres: f64, bearing: f64) -> Self {
        let (lat, lon) = EARTH.direct(self.lat, self.lon, bearing, metres);
        Self { lat, lon }
    }
}

/// The way from one position to another, over the WGS 84 ellipsoid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, TS)]
pub struct RangeBearing {
    /// The distance.
    pub metres: f64,
    /// Degrees clockwise from true north.
    pub degrees: f64,
}

/// How distances are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Units {
    /// Metres and kilometres.
    #[default]
    Metric,
    /// Feet and statute miles.
    Imperial,
    /// Metres, and nautical miles from a tenth of one.
    Nautical,
}

impl RangeBearing {
    /// Such as `1.50 km · 046°`.
    pub fn written(self, units: Units) -> String {
        let (short, long, from) = match units {
            Units::Metric => ((1.0, "m"), (1000.0, "km"), 999.5),
            Units::Imperial => ((0.3048, "ft"), (1609.344, "mi"), 304.6),
            Units::Nautical => ((1.0, "m"), (1852.0, "NM"), 185.2),
        };
        let ((length, name), bearing) = (
            if self.metres < from { short } else { long },
            self.degrees.round().rem_euclid(360.0).abs(),
        );
        let count = self.metres / length;
        let places = if self.metres < from { 0 } else { 1 + usize::from(count < 9.995) };
        format!("{count:.places$} {name} · {bearing:03.0}°")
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
