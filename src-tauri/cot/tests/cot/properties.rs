//! Seeded property tests.

use picket_cot::{Draft, Event, Point, Tag, Timestamp, Version, mesh, stream, varint, view::Shape};
use proptest::{collection::vec, prelude::*, sample::select, test_runner::RngSeed};

use crate::{framing::read, support::*};

fn text() -> impl Strategy<Value = String> {
    prop_oneof!["[ -~]{0,8}", "\\PC{0,8}", "[<>&\"'\r\n\t\\]]{0,6}", Just("</event>".into())]
}

fn tag() -> impl Strategy<Value = Tag> {
    let name = select(&["contact", "__group", "takv", "remarks", "event", "x"][..]);
    let attributes =
        vec((select(&["callsign", "endpoint", "name", "role", "y"][..]), text()), 0..3);
    let leaf =
        (name, attributes, proptest::option::of(text())).prop_map(|(name, attributes, text)| {
            let tag = attributes
                .into_iter()
                .fold(Tag::new(name), |tag, (name, value)| tag.set(name, value));
            tag.text(&text.unwrap_or_default())
        });
    leaf.prop_recursive(3, 12, 3, |inner| {
        (inner.clone(), vec(inner, 0..3)).prop_map(|(tag, more)| tag.children(more))
    })
}

fn event() -> impl Strategy<Value = Event> {
    ("[!-~]{1,12}", 0..Timestamp::MAX.millis(), -90.0..=90.0, -180.0..=180.0, vec(tag(), 0..5))
        .prop_map(|(uid, millis, lat, lon, details)| {
            let draft = Draft::new(&uid, "u-d-f", Timestamp::from_millis(millis), seconds(75));
            draft.at(Point::at(lat, lon)).with_all(details).finish().unwrap()
        })
}

fn version() -> impl Strategy<Value = Version> {
    select(&[Version::Xml, Version::Protobuf][..])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(4242), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn varints_read_back(value in 0..=varint::MAX, shift in 0..63) {
        let mut bytes = Vec::new();
        varint::encode(value >> shift, &mut bytes);
        prop_assert_eq!(varint::decode(&bytes), Ok(Some((value >> shift, bytes.len()))));
    }

    #[test]
    fn events_survive_protobuf_and_xml(event in event()) {
        let back = Event::from_xml(&through_protobuf(&event).xml()).unwrap();
        prop_assert_eq!((back.uid(), back.time(), back.stale(), back.point()), (event.uid(), event.time(), event.stale(), event.point()));
        prop_assert_eq!(meaning(&back), meaning(&event));
    }

    #[test]
    fn the_quick_way_to_an_attribute_agrees_with_quick_xmls(
        attributes in r#"( {0,2}[abé1]{0,2} ?=? ?("[a' =>é&]{0,2}"|'[a" <]{0,2}')| [a-c]="[a'=é]{0,2}"| [a-c]='[a"]?'){0,4} ?"#,
    ) {
        let read = |first: &str| {
            let event = Event::from_xml(&xml("uid", "a-f-G", &format!("<x {first}=''{attributes}/>"))).ok()?;
            Some(format!("{:?}", event.detail("x")?.attributes().skip(1).collect::<Vec<_>>()))
        };
        // A name that is not all letters leaves the rest of its element to quick-xml.
        prop_assert_eq!(read("z"), read("_"));
    }

    #[test]
    fn streams_give_back_what_was_sent(events in vec(event(), 1..5), version in version(), size in 1..400usize) {
        let bytes: Vec<_> = events.iter().flat_map(|event| stream::encode(event, version)).collect();
        let uids: Vec<_> = events.iter().map(|event| Ok(event.uid().to_owned())).collect();
        prop_assert_eq!(read(version, &bytes, size), uids);
    }

    #[test]
    fn a_damaged_message_is_refused_or_stays_usable(
        event in event(),
        version in version(),
        damage in vec((any::<prop::sample::Index>(), prop_oneof![any::<u8>(), select(b"<>/&;'\"= ![?".as_slice())]), 1..4),
    ) {
        let mut bytes = mesh::encode(&event, version, None);
        for (at, byte) in damage {
            *at.get_mut(&mut bytes) = byte;
        }
        read(version, &bytes, 64);
        if let Some(event) = mesh::decode(&bytes).ok().and_then(|message| message.event) {
            Shape::read(&event);
            prop_assert_eq!(meaning(&Event::from_xml(&event.xml()).unwrap()), meaning(&event));
            prop_assert_eq!(through_protobuf(&event).point(), event.point());
        }
    }
}
