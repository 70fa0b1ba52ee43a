//! Why a file, or one feature in it, cannot be imported.

use picket_cot::Document;

/// Why a whole file cannot be read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ReadError {
    #[error("it is over the limit of {} MB", Document::MAX_BYTES >> 20)]
    TooLarge,
    #[error(transparent)]
    Xml(#[from] picket_cot::Error),
    #[error("its JSON is damaged: {0}")]
    Json(#[from] serde_json::Error),
    #[error("its coordinates are in {0:?}; convert it to WGS 84")]
    CoordinateSystem(String),
}

/// Why one feature cannot be drawn.
#[derive(Debug, thiserror::Error)]
pub(crate) enum GeometryError {
    #[error("it has no point, line or area")]
    NoGeometry,
    #[error("it has no position")]
    NoPosition,
    #[error("it has a position that is not two numbers")]
    NotNumbers,
    #[error("{lon}, {lat} is not a longitude and latitude in WGS 84")]
    NotOnEarth { lon: f64, lat: f64 },
    #[error("it is at 0, 0, which to TAK means no position")]
    AtZero,
    #[error("its line has fewer than two points")]
    ShortLine,
    #[error("its area has fewer than three corners")]
    SmallArea,
}
