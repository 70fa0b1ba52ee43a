//! The JSON form of an event that TAK gateways serve.

use serde::Serialize;

use crate::{Event, Timestamp};

/// An event's main facts, beside its XML. What is unknown is left out.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct GatewayEvent<'a> {
    uid: &'a str,
    #[serde(rename = "type")]
    cot_type: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    callsign: Option<&'a str>,
    lat: f64,
    lon: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    hae: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    speed: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    course: Option<f64>,
    time_utc_ms: i64,
    stale_utc_ms: i64,
    received_utc_ms: i64,
    raw_xml: &'a str,
}

impl<'a> GatewayEvent<'a> {
    /// The form of `event`, which arrived at `received`.
    pub fn new(event: &'a Event, received: Timestamp) -> Self {
        let point = event.point();
        Self {
            uid: event.uid(),
            cot_type: event.cot_type(),
            callsign: event.callsign(),
            lat: point.lat,
            lon: point.lon,
            hae: point.altitude(),
            speed: event.speed(),
            course: event.course(),
            time_utc_ms: event.time().millis(),
            stale_utc_ms: event.stale().millis(),
            received_utc_ms: received.millis(),
            raw_xml: event.xml(),
        }
    }
}
