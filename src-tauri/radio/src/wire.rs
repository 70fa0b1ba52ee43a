//! The messages of `proto/meshtastic.proto`, and the numbers in them.

#![allow(unreachable_pub, clippy::large_enum_variant, reason = "prost writes the messages")]

use picket_cot::Point;

include!(concat!(env!("OUT_DIR"), "/meshtastic.rs"));

pub(crate) const EVERYONE: u32 = u32::MAX;

pub(crate) mod port {
    pub(crate) const TEXT: u32 = 1;
    pub(crate) const POSITION: u32 = 3;
    pub(crate) const USER: u32 = 4;
    pub(crate) const ROUTING: u32 = 5;
    pub(crate) const ADMIN: u32 = 6;
    pub(crate) const WAYPOINT: u32 = 8;
    pub(crate) const ALERT_TEXT: u32 = 11;
    pub(crate) const TELEMETRY: u32 = 67;
    pub(crate) const TAK: u32 = 72;
    pub(crate) const TAK_2: u32 = 78;
    /// Where older apps send what version 1 cannot hold.
    pub(crate) const TAK_FORWARDER: u32 = 257;
    /// One of the private ports, which anybody may use.
    pub(crate) const PICKET: u32 = 342;
}

const UNITS_A_DEGREE: f64 = 1e7;

/// Text from a radio, which may not be UTF-8.
pub(crate) fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

/// Latitude and longitude.
pub(crate) fn units(point: Point) -> (i32, i32) {
    [point.lat, point.lon].map(|degrees| (degrees * UNITS_A_DEGREE).round() as i32).into()
}

/// A place that is not on the Earth counts as none.
pub(crate) fn point(latitude: i32, longitude: i32) -> Point {
    let [lat, lon] = [latitude, longitude].map(|units| f64::from(units) / UNITS_A_DEGREE);
    if lat.abs() <= 90.0 && lon.abs() <= 180.0 { Point::at(lat, lon) } else { Point::NOWHERE }
}
