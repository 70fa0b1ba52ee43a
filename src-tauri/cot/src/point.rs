//! Where an event is.

use crate::Error;

/// A position on the WGS 84 ellipsoid, with its errors, as it is on the wire.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// Degrees north.
    pub lat: f64,
    /// Degrees east.
    pub lon: f64,
    /// Metres above the ellipsoid, or [`Self::UNKNOWN`].
    pub hae: f64,
    /// Horizontal error in metres, or [`Self::UNKNOWN`].
    pub ce: f64,
    /// Vertical error in metres, or [`Self::UNKNOWN`].
    pub le: f64,
}

impl Point {
    /// What ATAK writes for a height or an error that it does not know.
    pub const UNKNOWN: f64 = 9_999_999.0;

    /// What the protocol's own examples write for the same.
    const ALSO_UNKNOWN: f64 = 999_999.0;

    /// By convention 0, 0 means that there is no position.
    pub const NOWHERE: Self = Self::at(0.0, 0.0);

    /// A position of unknown height and accuracy.
    pub const fn at(lat: f64, lon: f64) -> Self {
        Self { lat, lon, hae: Self::UNKNOWN, ce: Self::UNKNOWN, le: Self::UNKNOWN }
    }

    /// Whether this is the 0, 0 that means no position.
    pub fn is_nowhere(&self) -> bool {
        self.lat == 0.0 && self.lon == 0.0
    }

    /// Metres above the ellipsoid, if known.
    pub fn altitude(&self) -> Option<f64> {
        known(self.hae)
    }

    /// Horizontal error in metres, if known.
    pub fn accuracy(&self) -> Option<f64> {
        known(self.ce).filter(|metres| *metres > 0.0)
    }

    /// Refuses a position that is not on Earth. A height or error that is NaN becomes unknown.
    pub fn checked(self) -> Result<Self, Error> {
        let Self { lat, lon, hae, ce, le } = self;
        if !(lat.abs() <= 90.0 && lon.abs() <= 180.0) {
            return Err(Error::NotOnEarth { lat, lon });
        }
        let finite = |value: f64| if value.is_finite() { value } else { Self::UNKNOWN };
        Ok(Self { lat, lon, hae: finite(hae), ce: finite(ce), le: finite(le) })
    }
}

fn known(value: f64) -> Option<f64> {
    (value != Point::ALSO_UNKNOWN && value.abs() < Point::UNKNOWN).then_some(value)
}
