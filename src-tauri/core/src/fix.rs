//! A position from a satellite receiver.

use picket_cot::{Point, Tag, Timestamp};
use serde::Serialize;
use ts_rs::TS;

use crate::LatLon;

/// A position from a satellite receiver.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, TS)]
pub struct Fix {
    /// Where.
    pub position: LatLon,
    /// How good it is.
    pub quality: Quality,
    /// Metres above the ellipsoid.
    pub height: Option<f64>,
    /// Horizontal error in metres.
    pub accuracy: Option<f64>,
    /// Metres a second.
    pub speed: Option<f64>,
    /// Degrees from true north.
    pub course: Option<f64>,
    /// How many were used.
    pub satellites: Option<u8>,
    /// When it came, in Unix milliseconds.
    pub time: i64,
    /// None has followed it, so it is only where the operator last was.
    pub lost: bool,
}

/// How good a fix is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Quality {
    /// 2D: it has no height.
    Flat,
    /// 3D.
    Full,
    /// Differential, or RTK.
    Corrected,
}

impl Fix {
    /// A bare fix, unless it is not on Earth or is the 0, 0 of a receiver that has none.
    pub fn at(lat: f64, lon: f64, quality: Quality) -> Option<Self> {
        let position = LatLon::of(Point::at(lat, lon).checked().ok()?)?;
        Some(Self {
            position,
            quality,
            height: None,
            accuracy: None,
            speed: None,
            course: None,
            satellites: None,
            time: 0,
            lost: false,
        })
    }

    pub(crate) fn point(&self) -> Point {
        let [hae, ce] = [self.height, self.accuracy]
            .map(|metres| metres.filter(|_| !self.lost).unwrap_or(Point::UNKNOWN));
        Point { hae, ce, ..self.position.into() }
    }

    /// What an event that carries a lost fix must say.
    pub(crate) fn caveat(&self) -> Option<Tag> {
        self.lost.then(|| Self::lost_remark(Timestamp::from_millis(self.time)))
    }

    /// What an event says of a position from a fix that was lost at `time`.
    pub fn lost_remark(time: Timestamp) -> Tag {
        let words = format!("GPS fix lost. This is the last known position, from {time}.");
        Tag::new("remarks").text(&words)
    }
}
