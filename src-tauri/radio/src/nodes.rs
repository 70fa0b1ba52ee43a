//! The other radios, and how each is shown on the map.

use std::time::{Duration, Instant};

use picket_core::TtlCache;
use picket_cot::{
    Draft, Point, Tag, Timestamp,
    view::{Endpoint, Presence},
};

use crate::wire::{self, DeviceMetrics, Position, User, text};

const MAX_NODES: usize = 1000;
const MAX_SILENCE: Duration = Duration::from_hours(7 * 24);

/// A radio at rest gives its position once an hour.
const LIFETIME: Duration = Duration::from_mins(65);

/// The size of one unit of latitude.
const METRES_A_UNIT: f64 = 0.0111;

pub(crate) struct Nodes(TtlCache<u32, Node>);

#[derive(Clone, Default)]
pub(crate) struct Node {
    pub(crate) number: u32,
    pub(crate) name: Option<String>,
    /// It has been heard on Picket's channel.
    pub(crate) is_on_channel: bool,
    /// The channel on which it was last heard.
    pub(crate) channel: u32,
    pub(crate) heard: Option<Timestamp>,
    pub(crate) snr: Option<f32>,
    pub(crate) rssi: Option<i32>,
    pub(crate) hops: Option<u32>,
    battery: Option<u32>,
    position: Option<(Position, Timestamp)>,
}

/// A radio's uid, which is also Meshtastic's id for it.
pub(crate) fn uid(number: u32) -> String {
    format!("!{number:08x}")
}

pub(crate) fn number(uid: &str) -> Option<u32> {
    u32::from_str_radix(uid.strip_prefix('!').filter(|digits| digits.len() == 8)?, 16).ok()
}

impl Default for Nodes {
    fn default() -> Self {
        Self(TtlCache::new(MAX_SILENCE, MAX_NODES))
    }
}

impl Nodes {
    /// What is known of it, which may be nothing.
    pub(crate) fn get(&self, now: Instant, number: u32) -> Node {
        self.0.get(now, &number).cloned().unwrap_or(Node { number, ..Node::default() })
    }

    pub(crate) fn put(&mut self, now: Instant, node: Node) {
        self.0.insert(now, node.number, node);
    }

    pub(crate) fn count(&self, now: Instant) -> usize {
        self.0.iter(now).count()
    }
}

impl Node {
    pub(crate) fn name(&self) -> String {
        self.name.clone().unwrap_or_else(|| uid(self.number))
    }

    pub(crate) fn take_user(&mut self, user: &User) {
        let mut names = [&user.long_name, &user.short_name].into_iter().map(|name| text(name));
        self.name = names.find(|name| !name.trim().is_empty()).or(self.name.take());
    }

    pub(crate) fn take_metrics(&mut self, metrics: &DeviceMetrics) {
        self.battery = metrics.battery.or(self.battery);
    }

    /// A request for a position is one with no place.
    pub(crate) fn take_position(&mut self, position: Position, time: Timestamp) {
        if !place(&position).is_nowhere() && self.position.is_none_or(|(_, held)| held <= time) {
            self.position = Some((position, time));
        }
    }

    /// Its report. That is dated by its position, so that an old position never looks new.
    pub(crate) fn report(&self) -> Option<Draft> {
        let (position, time) =
            self.position.or_else(|| Some((Position::default(), self.heard?)))?;
        let point = place(&position);
        let circle = point.accuracy().map(|radius| {
            let ellipse =
                Tag::new("ellipse").set("major", radius).set("minor", radius).set("angle", 0);
            Tag::new("shape").child(ellipse)
        });
        let track = position.kilometres_an_hour.zip(position.track).map(|(speed, course)| {
            Tag::new("track")
                .set("speed", f64::from(speed) / 3.6)
                .set("course", f64::from(course) / 1e5)
        });
        // Above 100 it has outside power.
        let battery = self.battery.filter(|percent| *percent <= 100);
        let signal = Tag::new("__radio")
            .set_or_remove("snr", self.snr)
            .set_or_remove("rssi", self.rssi)
            .set_or_remove("hops", self.hops);
        let draft = Draft::new(&uid(self.number), Presence::TYPE, time, LIFETIME)
            .at(point)
            .with(
                Tag::new("contact").set("callsign", self.name()).set("endpoint", Endpoint::Server),
            )
            .with(Tag::new("takv").set("platform", "Meshtastic"))
            .with_all(battery.map(|percent| Tag::new("status").set("battery", percent)))
            .with_all(track)
            .with_all(circle);
        Some(draft.with(signal))
    }
}

/// A blurred position is the middle of a square. Its error is half a side of that.
fn place(position: &Position) -> Point {
    let Some((latitude, longitude)) = position.latitude.zip(position.longitude) else {
        return Point::NOWHERE;
    };
    let ce = match position.precision_bits {
        bits @ 1..32 => (f64::from(1u32 << (31 - bits)) * METRES_A_UNIT).round(),
        _ => Point::UNKNOWN,
    };
    let hae = position.altitude_hae.map_or(Point::UNKNOWN, f64::from);
    let point = wire::point(latitude, longitude);
    if point.is_nowhere() { point } else { Point { hae, ce, ..point } }
}
