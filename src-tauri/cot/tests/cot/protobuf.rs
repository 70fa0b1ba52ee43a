//! The mapping to and from protobuf, checked against bytes written by hand from the field table.

use picket_cot::{Error, Event, mesh};

use crate::support::*;

fn field(number: u8, content: &[u8]) -> Vec<u8> {
    let mut bytes = vec![number << 3 | 2];
    picket_cot::varint::encode(content.len() as u64, &mut bytes);
    [&bytes, content].concat()
}

/// A frame for an event with this `Detail`.
fn decode_detail(detail: &[u8]) -> Result<Event, Error> {
    let event = [field(1, b"a-f-G"), field(5, b"u"), field(15, detail)].concat();
    Ok(mesh::decode(&[&[0xBF, 1, 0xBF], &*field(2, &event)].concat())?.event.unwrap())
}

fn holds(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

#[test]
fn the_six_known_children_become_typed_fields() {
    let event = with_detail(
        r#"<contact callsign="K" endpoint="e"/> <__group name="Cyan" role="HQ"/>
           <precisionlocation geopointsrc="GPS" altsrc="DTED0"/> <status battery="88"/>
           <takv device="d" platform="p" os="o" version="v"/> <track speed="1.5" course="90"/>"#,
    );
    let detail = [
        field(2, &[field(1, b"e"), field(2, b"K")].concat()),
        field(3, &[field(1, b"Cyan"), field(2, b"HQ")].concat()),
        field(4, &[field(1, b"GPS"), field(2, b"DTED0")].concat()),
        field(5, &[0x08, 88]),
        field(6, &[field(1, b"d"), field(2, b"p"), field(3, b"o"), field(4, b"v")].concat()),
        field(7, &[&[0x09], &1.5f64.to_le_bytes()[..], &[0x11], &90f64.to_le_bytes()].concat()),
    ];
    assert!(event.protobuf().ends_with(&field(15, &detail.concat())));
    assert_eq!(meaning(&through_protobuf(&event)), meaning(&event));
}

#[test]
fn fields_that_a_later_version_adds_are_passed_over() {
    let contact = [field(2, b"K"), field(14, b"new")].concat();
    let event = decode_detail(&[field(13, b"new"), field(2, &contact)].concat()).unwrap();
    assert_eq!(event.detail("contact").unwrap().outer_xml(), r#"<contact callsign="K"/>"#);
}

#[test]
fn a_child_that_does_not_fit_stays_whole_in_xml_detail() {
    let misfits = [
        r#"<status battery="1"/><status battery="2"/>"#,
        r#"<contact callsign="K" phone="1"/>"#,
        r#"<contact endpoint="e"/>"#,
        r#"<contact callsign="K" endpoint=""/>"#,
        r#"<precisionlocation altsrc="GPS"/>"#,
        r#"<__group name="Cyan" role="HQ"><a/></__group>"#,
        r#"<__group name="Cyan" role="HQ">text</__group>"#,
        r#"<status battery="-1"/>"#,
        r#"<status battery="88.5"/>"#,
        r#"<track speed="fast" course="0"/>"#,
        r#"<track/>"#,
        r#"<a><contact callsign="nested"/></a>loose text"#,
    ];
    for misfit in misfits {
        assert!(
            with_detail(misfit).protobuf().ends_with(&field(15, &field(1, misfit.as_bytes()))),
            "{misfit}"
        );
    }
}

#[test]
fn empty_detail_is_left_out() {
    assert!(with_detail(" ").protobuf().ends_with(&9_999_999f64.to_le_bytes()));
}

#[test]
fn optional_attributes_survive() {
    let attributes = r#"access="A" qos="1-r-c" opex="e" caveat="C" releasableTo="R" how"#;
    let event = Event::from_xml(&xml("u", "a", "").replace("how", attributes)).unwrap();
    assert!(holds(event.protobuf(), &[0x8A, 0x01, 1, b'R']));
    let back = through_protobuf(&event);
    for (name, value) in event.root().attributes() {
        assert_eq!(back.root().attribute(name), Some(value));
    }
}

#[test]
fn xml_detail_wins_over_a_typed_field() {
    let detail =
        [field(1, br#"<contact callsign="xml"/>"#), field(2, &field(2, b"typed"))].concat();
    let event = decode_detail(&detail).unwrap();
    assert_eq!((event.callsign(), event.details().count()), (Some("xml"), 1));
}

#[test]
fn xml_detail_cannot_reach_outside_the_detail() {
    for xml in [r#"</detail><point lat="1" lon="1"/><detail>"#, "<a>", "<!--", "<!DOCTYPE a>"] {
        assert!(
            matches!(decode_detail(&field(1, xml.as_bytes())), Err(Error::BadXmlDetail(_))),
            "{xml}"
        );
    }
}

#[test]
fn a_binary_extension_survives_conversion_to_xml() {
    let extension = field(8, &[&[0x08, 7], &*field(2, &[0, 0xFF])].concat());
    let as_xml = Event::from_xml(&decode_detail(&extension).unwrap().xml()).unwrap();
    assert!(as_xml.protobuf().ends_with(&field(15, &extension)));
}

#[test]
fn an_empty_control_advertises_version_1() {
    let message = mesh::decode(&[0xBF, 1, 0xBF, 0x0A, 0]).unwrap();
    assert_eq!(message.control, Some(mesh::Control { versions: 1..=1, uid: None }));
}
