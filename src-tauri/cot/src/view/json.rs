//! The JSON form of an event that TAK gateways serve and take.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{Draft, Error, Event, Point, Tag, Timestamp};

/// How long an event is valid if its JSON does not say.
const USUAL_LIFETIME: Duration = Duration::from_secs(5 * 60);

/// An event's main facts, beside its XML. What is unknown is left out.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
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
    raw_xml: String,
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

/// An event as JSON. Other fields are ignored.
#[derive(Debug, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct JsonEvent {
    /// Not blank, and at most 1,024 bytes.
    #[cfg_attr(
        feature = "openapi",
        schema(
            max_length = 1024,
            pattern = r"[^\t\n\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]"
        )
    )]
    uid: String,
    /// A CoT type, such as `a-f-G-U-C`.
    #[serde(rename = "type")]
    #[cfg_attr(
        feature = "openapi",
        schema(
            max_length = 1024,
            pattern = r"[^\t\n\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]"
        )
    )]
    cot_type: String,
    #[cfg_attr(feature = "openapi", schema(minimum = -90, maximum = 90))]
    lat: f64,
    #[cfg_attr(feature = "openapi", schema(minimum = -180, maximum = 180))]
    lon: f64,
    callsign: Option<String>,
    /// Metres above the ellipsoid.
    hae: Option<f64>,
    /// Horizontal error in metres.
    ce: Option<f64>,
    /// Vertical error in metres.
    le: Option<f64>,
    /// Metres a second.
    speed: Option<f64>,
    /// Degrees from true north.
    course: Option<f64>,
    /// Unix milliseconds. The default is now.
    time_utc_ms: Option<f64>,
    /// Unix milliseconds. The default is five minutes after its time.
    stale_utc_ms: Option<f64>,
    /// The whole event. It is used if it agrees with `uid`, `type`, `lat` and `lon`.
    raw_xml: Option<String>,
}

impl JsonEvent {
    /// The event, which is dated `now` unless it says otherwise.
    pub fn into_event(self, now: Timestamp) -> Result<Event, Error> {
        let Self { uid, cot_type, lat, lon, callsign, speed, course, .. } = self;
        let agrees = |event: &Event| {
            let near = |a: f64, b: f64| (a - b).abs() < 1e-6;
            (event.uid(), event.cot_type()) == (&uid, &cot_type)
                && near(event.point().lat, lat)
                && near(event.point().lon, lon)
        };
        if let Some(event) = self.raw_xml.and_then(|xml| Event::from_xml(&xml).ok()).filter(agrees)
        {
            return Ok(event);
        }
        let [hae, ce, le] =
            [self.hae, self.ce, self.le].map(|metres| metres.unwrap_or(Point::UNKNOWN));
        let [time, stale] = [self.time_utc_ms, self.stale_utc_ms]
            .map(|millis| Some(Timestamp::from_millis(millis? as i64)));
        let time = time.unwrap_or(now);
        let track = Tag::new("track").set_or_remove("speed", speed).set_or_remove("course", course);
        Draft::new(&uid, &cot_type, time, stale.map_or(USUAL_LIFETIME, |stale| stale.since(time)))
            .at(Point { lat, lon, hae, ce, le }.checked()?)
            .with_all(callsign.map(|callsign| Tag::new("contact").set("callsign", callsign)))
            .with_all(speed.or(course).map(|_| track))
            .finish()
    }
}
