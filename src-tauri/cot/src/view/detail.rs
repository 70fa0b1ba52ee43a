//! The detail that an event of any sort may carry.

use std::borrow::Cow;

use super::Color;
use crate::{Element, Event};

impl Event {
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
        // iTAK writes -1 when it knows none. A course just west of north can round up to 360.
        (course.abs() <= 360.0 && course != -1.0).then_some(course.rem_euclid(360.0) % 360.0)
    }

    /// The callsign of whoever made a marker or shape.
    pub fn author(&self) -> Option<&str> {
        let creator = self.detail("creator").and_then(|creator| creator.value("callsign"));
        creator
            .or_else(|| self.details_named("link").find_map(|link| link.value("parent_callsign")))
    }
}
