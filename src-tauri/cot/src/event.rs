//! The event: parsed once, checked, and then shared by reference.

use std::{fmt, sync::OnceLock, time::Duration};

use crate::{
    Draft, Element, Error, Point, Timestamp,
    error::excerpt,
    limits, proto, spelling, text,
    xml::{DECLARATION, Span, Tree},
};

/// A valid CoT event. It keeps its XML, so detail that Picket does not know passes through.
#[derive(Clone)]
pub struct Event {
    tree: Tree,
    uid: Span,
    cot_type: Span,
    time: Timestamp,
    start: Timestamp,
    stale: Timestamp,
    point: Point,
    /// The rewritten XML. `None` if the event is passed on unchanged.
    rewritten: OnceLock<Option<Box<str>>>,
    protobuf: OnceLock<Box<[u8]>>,
}

impl Event {
    /// Reads one XML event, in any encoding that [`text::decode`] knows.
    pub fn from_xml_bytes(bytes: &[u8]) -> Result<Self, Error> {
        if bytes.len() > limits::EVENT_BYTES {
            return Err(Error::EventTooLarge);
        }
        Self::from_xml(&text::decode(bytes)?)
    }

    /// Reads one XML event.
    pub fn from_xml(xml: &str) -> Result<Self, Error> {
        let tree = Tree::parse(xml)?;
        let root = tree.root();
        if root.name() != "event" {
            return Err(Error::NotAnEvent(excerpt(root.name())));
        }
        let (uid, cot_type) = (key(root, "uid")?, key(root, "type")?);
        let time = timestamp(root, "time")?.ok_or(Error::Missing("time"))?;
        let start = timestamp(root, "start")?.unwrap_or(time);
        let stale = timestamp(root, "stale")?.ok_or(Error::Missing("stale time"))?;
        let point = match root.child("point") {
            Some(element) => point(element)?,
            // Pings from some libraries have no point, and need none.
            None if cot_type.starts_with("t-") => Point::NOWHERE,
            None => return Err(Error::Missing("<point>")),
        };
        let (uid, cot_type) = (tree.span_of(uid), tree.span_of(cot_type));
        let (rewritten, protobuf) = (OnceLock::new(), OnceLock::new());
        Ok(Self { tree, uid, cot_type, time, start, stale, point, rewritten, protobuf })
    }

    /// What the event is about. A later event with the same uid updates it.
    pub fn uid(&self) -> &str {
        self.tree.get(self.uid)
    }

    /// Such as `a-f-G-U-C`.
    pub fn cot_type(&self) -> &str {
        self.tree.get(self.cot_type)
    }

    /// Whether the type is `branch` or lies under it: `b-m-p-w` is under `b-m`, not under `b-m-p-wx`.
    pub fn is_a(&self, branch: &str) -> bool {
        let rest = self.cot_type().strip_prefix(branch);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    }

    /// How the position was found. ATAK insists on one, so an event without counts as unverified.
    pub fn how(&self) -> &str {
        self.root().value("how").unwrap_or(Draft::HOW_UNVERIFIED)
    }

    /// When it was sent, by the sender's clock.
    pub fn time(&self) -> Timestamp {
        self.time
    }

    /// When it becomes valid.
    pub fn start(&self) -> Timestamp {
        self.start
    }

    /// When it expires.
    pub fn stale(&self) -> Timestamp {
        self.stale
    }

    /// How long it is valid after it is sent. An error in the sender's clock does not affect this.
    pub fn lifetime(&self) -> Duration {
        self.stale.since(self.time)
    }

    /// Where it is.
    pub fn point(&self) -> Point {
        self.point
    }

    /// The `<event>` element, as it was sent.
    pub fn root(&self) -> Element<'_> {
        self.tree.root()
    }

    /// The children of `<detail>`.
    pub fn details(&self) -> impl Iterator<Item = Element<'_>> {
        self.root().child("detail").into_iter().flat_map(Element::children)
    }

    /// The children of `<detail>` with this name.
    pub fn details_named(&self, name: &str) -> impl Iterator<Item = Element<'_>> {
        self.details().filter(move |element| element.name() == name)
    }

    /// The first child of `<detail>` with this name.
    pub fn detail(&self, name: &str) -> Option<Element<'_>> {
        self.root().child("detail")?.child(name)
    }

    /// The event as every TAK reader accepts it, declaration first. It is a fresh copy.
    pub fn xml(&self) -> String {
        self.xml_parts().concat()
    }

    /// The declaration, and the element, which is rewritten at most once.
    pub(crate) fn xml_parts(&self) -> [&str; 2] {
        let respell = || (!spelling::is_usual(self)).then(|| Draft::from(self).into_xml().into());
        let rewritten = self.rewritten.get_or_init(respell).as_deref();
        [DECLARATION, rewritten.unwrap_or_else(|| self.root().outer_xml())]
    }

    /// The event as a version 1 payload, without a header. Encoded at most once.
    pub fn protobuf(&self) -> &[u8] {
        self.protobuf.get_or_init(|| proto::encode_event(self).into())
    }

    /// Roughly its length on the wire.
    pub fn size(&self) -> usize {
        self.tree.size()
    }

    /// Roughly the memory that the event holds, for those who keep many.
    pub fn weight(&self) -> usize {
        size_of::<Self>() + self.tree.weight()
    }
}

impl fmt::Debug for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

fn key<'a>(root: Element<'a>, name: &'static str) -> Result<&'a str, Error> {
    let value = root.value(name).ok_or(Error::Missing(name))?;
    if value.len() > limits::KEY_BYTES { Err(Error::KeyTooLong(name)) } else { Ok(value) }
}

fn timestamp(root: Element<'_>, name: &'static str) -> Result<Option<Timestamp>, Error> {
    let bad = |value| Error::BadTime { name, value: excerpt(value) };
    root.value(name).map(|value| Timestamp::parse(value).ok_or_else(|| bad(value))).transpose()
}

fn point(element: Element<'_>) -> Result<Point, Error> {
    let number = |name| {
        let bad = |value| Error::BadNumber { name, value: excerpt(value) };
        element.value(name).map(|value| value.parse().map_err(|_| bad(value))).transpose()
    };
    Point {
        lat: number("lat")?.ok_or(Error::Missing("lat"))?,
        lon: number("lon")?.ok_or(Error::Missing("lon"))?,
        hae: number("hae")?.unwrap_or(Point::UNKNOWN),
        ce: number("ce")?.unwrap_or(Point::UNKNOWN),
        le: number("le")?.unwrap_or(Point::UNKNOWN),
    }
    .checked()
}
