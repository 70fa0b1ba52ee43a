//! What holds for every event that Picket accepts, however it came.

use picket_core::{figure::Figure, mark::Mark};
use picket_cot::{
    Draft, Element, Error, Event, Version, limits, mesh,
    view::{Addressees, Alert, Casevac, Chat, Delete, Endpoint, Receipt, Shape},
};

use crate::xml;

/// The event is within the limits, and means the same once written as XML and as protobuf.
pub fn check(event: &Event) {
    assert!(event.uid().len().max(event.cot_type().len()) <= limits::KEY_BYTES);
    assert_eq!(event.point().checked(), Ok(event.point()));
    assert!(event.speed().is_none_or(|speed| speed >= 0.0));
    assert!(event.course().is_none_or(|course| (0.0..360.0).contains(&course)), "{event:?}");
    xml::check(event.root());

    // A stream's reader cuts at the first end that it sees.
    assert_eq!(event.xml().split_once("</event>").map(|(_, rest)| rest), Some(""));
    check_spelling(event);
    let (expected, details) = (views(event), details(event));
    for version in [Version::Xml, Version::Protobuf] {
        let message = mesh::decode(&mesh::encode(event, version, None));
        let Some(again) = rewritten(message.map(|message| message.event.unwrap())) else { return };
        assert!(views(&again) == expected, "{version:?}: {event:?} became {again:?}");
        assert_eq!(self::details(&again), details, "{version:?}");
        if version == Version::Xml {
            assert_eq!(again.xml(), event.xml());
            xml::check(again.root());
        }
    }
}

/// What the map draws of the event is on Earth, and the copies that links make of it are sound.
pub fn check_uses(event: &Event) {
    for [lon, lat] in Figure::of(event).into_iter().flat_map(|f| f.paths).flat_map(|p| p.points) {
        assert!(lon.is_finite() && lat.abs() <= 90.0, "{lon}, {lat} in {event:?}");
    }
    Mark::read(event);
    event.description();
    assert!(event.sidc().is_none_or(|code| code.is_ascii()));
    if let Some(endpoint) = event.endpoint() {
        assert_eq!(Endpoint::parse(&endpoint.to_string()), Some(endpoint));
    }
    if let Some(copy) = rewritten(event.with_endpoint(None)) {
        assert!(!copy.has_endpoint());
    }
    if let Some(copy) = rewritten(event.for_upstream("bridge", event.time())) {
        assert!(copy.has_flowed_through("bridge"));
        assert_eq!((copy.uid(), copy.point()), (event.uid(), event.point()));
    }
}

/// An event that is passed on as it came says to a strict reader what one written afresh would.
fn check_spelling(event: &Event) {
    let Some(afresh) = rewritten(Draft::from(event).finish()) else { return };
    let sent = Event::from_xml(&event.xml()).unwrap();
    let spelt = |event: &Event| {
        let parts: Vec<_> = event.root().children().map(Element::name).collect();
        format!("{:?} {parts:?}", event.root().attributes().collect::<Vec<_>>())
    };
    assert_eq!(spelt(&sent), spelt(&afresh));
}

/// Picket reads what it wrote, unless the attributes that it adds take an element over the limit.
pub fn rewritten(read: Result<Event, Error>) -> Option<Event> {
    (!matches!(read, Err(Error::TooManyAttributes))).then(|| read.unwrap())
}

fn views(event: &Event) -> impl PartialEq + use<> {
    (
        (event.uid().to_owned(), event.cot_type().to_owned(), event.how().to_owned(), event.kind()),
        (event.time(), event.start(), event.stale(), event.point(), event.speed(), event.course()),
        (Addressees::read(event), Chat::read(event), Receipt::read(event), Casevac::read(event)),
        (Shape::read(event), event.color(), event.endpoint(), event.sidc(), event.is_device()),
        // These borrow from the event.
        format!("{:?}", (Alert::read(event), Delete::read(event), event.remarks())),
        [event.callsign(), event.team(), event.role(), event.author()].map(|n| n.map(String::from)),
    )
}

/// The details, in no order. Protobuf keeps the value of some numbers but not their spelling.
fn details(event: &Event) -> Vec<String> {
    fn spell(element: Element<'_>) -> String {
        let numeric = ["status", "track", "__takproto_extension"].contains(&element.name());
        let attributes = element.attributes().map(|(name, value)| {
            let plain = value.trim().to_ascii_lowercase();
            match plain.parse::<f64>() {
                Ok(number) if numeric => format!("{name}={}\0", number + 0.0),
                _ if numeric => format!("{name}={plain}\0"),
                _ => format!("{name}={value}\0"),
            }
        });
        let children = element.children().map(spell).collect::<String>();
        format!(
            "<{} {}>{}\0{children}</>",
            element.name(),
            sorted(attributes).concat(),
            element.text()
        )
    }
    sorted(event.details().map(spell))
}

fn sorted(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut texts: Vec<_> = texts.collect();
    texts.sort_unstable();
    texts
}
