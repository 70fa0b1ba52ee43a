//! Makes events, new or as changed copies of others.

use std::time::Duration;

use crate::{Element, Error, Event, Point, Tag, Timestamp, xml::hide_event_ends};

/// An event being written. [`Draft::finish`] puts it through the same checks as one received.
#[derive(Clone, Debug)]
#[must_use]
pub struct Draft {
    /// `<event>` with its attributes and no content.
    head: Tag,
    point: Point,
    detail: Tag,
    /// Children of `<event>` that CoT does not define, as XML.
    others: String,
}

impl Draft {
    /// `how` for what a machine measured or made.
    pub const HOW_MACHINE: &str = "m-g";
    /// `how` for a position that a person entered.
    pub const HOW_ENTERED: &str = "h-e";
    /// `how` for a position that nobody vouches for.
    pub const HOW_UNVERIFIED: &str = "h-g-i-g-o";

    /// An event with no position and no detail.
    pub fn new(uid: &str, cot_type: &str, time: Timestamp, lifetime: Duration) -> Self {
        let head = Tag::new("event").set("version", "2.0").set("uid", uid).set("type", cot_type);
        Self { head, point: Point::NOWHERE, detail: Tag::new("detail"), others: String::new() }
            .how(Self::HOW_MACHINE)
            .times(time, time, time + lifetime)
    }

    /// A copy of `event` without the children of `<detail>` that `leave_out` picks.
    pub fn without(event: &Event, mut leave_out: impl FnMut(Element<'_>) -> bool) -> Self {
        Self::copy(event, |detail| Tag::like(detail).xml(&detail.inner_xml_without(&mut leave_out)))
    }

    fn copy(event: &Event, copy_detail: impl FnOnce(Element<'_>) -> Tag) -> Self {
        let root = event.root();
        let detail = root.child("detail");
        let others =
            root.children().filter(|child| child.name() != "point" && Some(*child) != detail);
        Self {
            head: Tag::like(root).set("version", "2.0").set("uid", event.uid()),
            point: event.point(),
            detail: detail.map_or_else(|| Tag::new("detail"), copy_detail),
            others: others.map(Element::outer_xml).collect(),
        }
        .set("type", event.cot_type())
        .how(event.how())
        .times(event.time(), event.start(), event.stale())
    }

    /// Sets an attribute of `<event>`.
    pub fn set(self, name: &str, value: impl std::fmt::Display) -> Self {
        Self { head: self.head.set(name, value), ..self }
    }

    /// Says how the position was found.
    pub fn how(self, how: &str) -> Self {
        self.set("how", how)
    }

    /// Sets its time, start time and stale time.
    pub fn times(self, time: Timestamp, start: Timestamp, stale: Timestamp) -> Self {
        self.set("time", time).set("start", start).set("stale", stale)
    }

    /// Places it.
    pub fn at(self, point: Point) -> Self {
        Self { point, ..self }
    }

    /// Adds a child to `<detail>`.
    pub fn with(self, child: Tag) -> Self {
        self.with_all([child])
    }

    /// Adds children to `<detail>`.
    pub fn with_all(self, children: impl IntoIterator<Item = Tag>) -> Self {
        Self { detail: self.detail.children(children), ..self }
    }

    /// Adds content that has been through the parser to `<detail>`.
    pub(crate) fn with_xml(self, xml: &str) -> Self {
        Self { detail: self.detail.xml(xml), ..self }
    }

    /// The event, unless it breaks a rule or a limit.
    pub fn finish(self) -> Result<Event, Error> {
        Event::from_xml(&self.into_xml())
    }

    pub(crate) fn into_xml(self) -> String {
        let Self { head, point: Point { lat, lon, hae, ce, le }, detail, others } = self;
        let content = format!(
            r#"<point lat="{lat}" lon="{lon}" hae="{hae}" ce="{ce}" le="{le}"/>{detail}{others}"#
        );
        head.xml(&hide_event_ends(&content)).to_string()
    }
}

impl From<&Event> for Draft {
    fn from(event: &Event) -> Self {
        Self::copy(event, |detail| Tag::from(detail))
    }
}
