//! What sort of event it is, and the detail that any sort may carry.

use std::borrow::Cow;

use super::Color;
use crate::{Element, Event};

/// What an event is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Something for the map: a device, a track, a marker or a shape.
    Entity,
    /// Takes an entity off the map.
    Delete,
    /// A chat message or a receipt for one.
    Chat,
    /// An emergency, or its cancellation.
    Alert,
    /// Business between two ends of one link: pings and negotiation. It is never passed on.
    LinkControl,
    /// Anything else, such as a file offer or a mission change. It is passed on, not shown.
    Other,
}

impl Event {
    /// What the event is for.
    pub fn kind(&self) -> Kind {
        let under = |branches: &[&str]| branches.iter().any(|branch| self.is_a(branch));
        if self.is_a("a") {
            Kind::Entity
        } else if self.cot_type() == "t-x-d-d" {
            Kind::Delete
        } else if self.is_a("b-t-f") {
            Kind::Chat
        } else if self.is_a("b-a-o") || (self.is_a("b-a") && self.detail("emergency").is_some()) {
            Kind::Alert
        } else if under(&["t-x-c-t", "t-x-takp"]) {
            Kind::LinkControl
        } else if under(&["t", "y", "c", "r", "b-f-t"]) {
            Kind::Other
        } else {
            Kind::Entity
        }
    }

    /// Whether it is chat or an alert, which go first and are never dropped in silence.
    pub fn is_urgent(&self) -> bool {
        matches!(self.kind(), Kind::Alert | Kind::Chat)
    }

    /// Its name on the map.
    pub fn callsign(&self) -> Option<&str> {
        self.details_named("contact").find_map(|contact| contact.value("callsign"))
    }

    /// Free text from its author.
    pub fn remarks(&self) -> Option<Cow<'_, str>> {
        self.detail("remarks").map(Element::text).filter(|text| !text.trim().is_empty())
    }

    /// Whether the sender asks for it to be kept across restarts.
    pub fn is_archived(&self) -> bool {
        self.detail("archive").is_some()
    }

    /// The colour of a marker or line.
    pub fn color(&self) -> Option<Color> {
        let color = self.detail("color")?;
        color.parse("argb").or_else(|| color.parse("value"))
    }

    /// Metres a second. Senders write a negative speed when they know none.
    pub fn speed(&self) -> Option<f64> {
        let speed = self.detail("track")?.number("speed")?;
        (0.0..999_999.0).contains(&speed).then_some(speed.abs())
    }

    /// Degrees from true north, from 0 up to 360.
    pub fn course(&self) -> Option<f64> {
        let course = self.detail("track")?.number("course")?;
        // iTAK writes -1 when it knows none. A hair west of north rounds up to a whole turn.
        (course.abs() <= 360.0 && course != -1.0).then_some(course.rem_euclid(360.0) % 360.0)
    }

    /// The callsign of whoever made a marker or shape.
    pub fn author(&self) -> Option<&str> {
        let creator = self.detail("creator").and_then(|creator| creator.value("callsign"));
        creator
            .or_else(|| self.details_named("link").find_map(|link| link.value("parent_callsign")))
    }
}
