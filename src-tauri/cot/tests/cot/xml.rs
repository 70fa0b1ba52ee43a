//! Reading and writing XML.

use picket_cot::{Draft, Error, Event, Point, Tag, Timestamp, limits};

use crate::support::*;

fn refusal(xml: &str) -> String {
    Event::from_xml(xml).unwrap_err().to_string()
}

fn plain() -> String {
    xml("KESTREL-1", "a-f-G-U-C", r#"<contact callsign="Zoë"/>"#)
}

#[test]
fn a_report_gives_its_typed_fields() {
    let event = with_detail(r#"<contact callsign="A &amp; B"/><track speed="1.5" course="-90"/>"#);
    assert_eq!((event.uid(), event.cot_type(), event.how()), ("KESTREL-1", "a-f-G-U-C", "m-g"));
    assert_eq!((event.time().millis(), event.lifetime()), (1_777_629_600_000, seconds(75)));
    assert_eq!(
        event.point(),
        Point { lat: 47.1, lon: 8.2, hae: 512.0, ce: 5.0, le: Point::UNKNOWN }
    );
    assert_eq!(
        (event.callsign(), event.speed(), event.course()),
        (Some("A & B"), Some(1.5), Some(270.0))
    );
}

#[test]
fn a_sloppy_event_is_written_as_atak_needs_it() {
    let sloppy = "<event version='2' uid=' u ' type='a-U-G' odd='kept' time='2026-05-01T12:00:00.123456+02:00' \
        stale='2026-05-01T10:05:00'><detail><x/></detail><point lon=' 8' lat='4.7e1' hae='NaN'/><more/></event>";
    assert_eq!(
        Event::from_xml(sloppy).unwrap().xml(),
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<event version=\"2.0\" uid=\"u\" type=\"a-U-G\" odd=\"kept\" \
         time=\"2026-05-01T10:00:00.123Z\" stale=\"2026-05-01T10:05:00.000Z\" how=\"h-g-i-g-o\" \
         start=\"2026-05-01T10:00:00.123Z\"><point lat=\"47\" lon=\"8\" hae=\"9999999\" ce=\"9999999\" \
         le=\"9999999\"/><detail><x/></detail><more/></event>"
    );
}

#[test]
fn a_usual_event_goes_on_as_it_came_and_any_one_oddity_is_put_right() {
    let written =
        |xml: &str| Event::from_xml(xml).unwrap().xml().split_once('\n').unwrap().1.to_owned();
    let usual = plain().replace("512", "512.0").replace('"', "'");
    assert_eq!(written(&format!("<?xml version='1.0'?>{usual}\r\n")), usual);

    let oddities = [
        ("<event ", "<event\n"),
        ("2.0", "2"),
        ("KESTREL-1", "KESTREL-1 "),
        ("a-f-G-U-C", " a-f-G-U-C"),
        ("m-g", "m-g "),
        (r#"start="2026-05-01T10:00:00.000Z""#, r#"start="2026-05-01T11:00:00+01:00""#),
        ("15.000Z", "15Z"),
        ("47.1", "4.71e1"),
        ("47.1", "+47.1"),
        ("512", "512."),
        (r#" le="9999999""#, ""),
        (r#" le="9999999""#, r#" le="NaN""#),
        ("/><detail>", "/> <detail>"),
        ("</event>", "</event >"),
    ];
    for (good, odd) in oddities {
        assert_eq!(written(&plain().replacen(good, odd, 1)), plain(), "{odd}");
    }
}

#[test]
fn the_usual_layout_of_a_time_means_what_any_other_does() {
    let times = [
        "2024-02-29T23:59:59.999",
        "1970-01-01T00:00:00.001",
        "1969-12-31T23:59:59.999",
        "2016-12-31T23:59:60.000",
        "2100-03-01T00:00:00.010",
    ];
    for time in times {
        let usual = Timestamp::parse(&format!("{time}Z"));
        assert_eq!(usual.unwrap(), Timestamp::parse(&format!("{time}+00:00")).unwrap(), "{time}");
    }
    for time in ["2026-02-29T10:00:00.000Z", "2026-05-01T24:00:00.000Z", "2026-05-0:T10:00:00.000Z"]
    {
        assert_eq!(Timestamp::parse(time), None, "{time}");
    }
}

#[test]
fn text_does_not_join_into_a_cdata_end_when_a_child_between_is_left_out() {
    let event = through_protobuf(&with_detail(r#"]]<contact callsign="K"/>>"#));
    assert_eq!(event.root().child("detail").unwrap().text(), "]]>");
}

#[test]
fn every_ordinary_encoding_reads_alike() {
    let declared =
        |encoding| format!("\r\n <?xml version='1.0' encoding='{encoding}'?>\r\n{}\r\n", plain());
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let encodings = [
        format!("\u{FEFF}{}", plain()).into_bytes(),
        format!("{}\0", plain()).into_bytes(),
        declared("utf-16").into_bytes(),
        declared("ISO-8859-1").chars().map(|character| character as u8).collect(),
        utf16(&format!("\u{FEFF}{}", declared("UTF-8")), u16::to_le_bytes),
        utf16(&format!("\u{FEFF}{}", plain()), u16::to_be_bytes),
        utf16(&plain(), u16::to_le_bytes),
        utf16(&plain(), u16::to_be_bytes),
    ];
    for bytes in encodings {
        assert_eq!(Event::from_xml_bytes(&bytes).unwrap().callsign(), Some("Zoë"));
    }
}

#[test]
fn an_undeclared_code_page_is_not_guessed() {
    let latin1: Vec<_> =
        format!("\n{}", plain()).chars().map(|character| character as u8).collect();
    let error = Event::from_xml_bytes(&latin1).unwrap_err();
    assert_eq!(error.to_string(), "line 2 is not valid UTF-8; send or save it as UTF-8");
}

#[test]
fn times_are_held_within_what_the_wire_carries() {
    assert_eq!(Timestamp::parse("0001-01-01T00:00:00Z"), Some(Timestamp::MIN));
    assert_eq!(Timestamp::parse("9999-12-31T23:59:59.9999999Z"), Some(Timestamp::MAX));
    assert!(Timestamp::MAX.to_string().starts_with("9999-12-"));
}

#[test]
fn a_position_off_earth_is_refused() {
    for (good, bad) in [("47.1", "90.01"), ("47.1", "NaN"), ("8.2", "-180.5"), ("8.2", "inf")] {
        assert!(refusal(&plain().replace(good, bad)).contains("is not on Earth"), "{bad}");
    }
    assert!(Event::from_xml(&plain().replace("47.1", "-90").replace("8.2", "180")).is_ok());
}

#[test]
fn a_dtd_is_refused_whole_or_cut_short() {
    for dtd in [
        r#"<!DOCTYPE event [<!ENTITY a "aaaa">]>"#,
        "<!DOCTYPE event SYSTEM 'x'>",
        "<!DOCTYPE event [<",
    ] {
        assert_eq!(Event::from_xml(&format!("{dtd}{}", plain())).unwrap_err(), Error::Dtd);
    }
}

#[test]
fn an_attribute_of_any_length_and_spacing_reads_whole() {
    for (name, value) in [(1, 0), (255, 65_535), (256, 1), (1, 65_536)] {
        let (name, value) = ("n".repeat(name), "v".repeat(value));
        for equals in ["=", " =", "= "] {
            let event =
                with_detail(&format!("<a {name}{equals}'{value}' b='&lt;'><c d=''/></a><e/>"));
            let detail = event.root().child("detail").unwrap();
            let read: Vec<Vec<_>> =
                detail.descendants().map(|element| element.attributes().collect()).collect();
            assert_eq!(read, [vec![(&*name, &*value), ("b", "<")], vec![("d", "")], vec![]]);
        }
    }
}

#[test]
fn nesting_stops_at_64() {
    let nested = |depth: usize| {
        xml("u", "a", &format!("{}<a/>{}", "<a>".repeat(depth - 3), "</a>".repeat(depth - 3)))
    };
    assert!(Event::from_xml(&nested(64)).is_ok());
    assert_eq!(refusal(&nested(65)), "elements are nested more than 64 deep");
}

#[test]
fn size_stops_at_2_megabytes() {
    let padded = |length: usize| xml("u", "a", &"x".repeat(length - xml("u", "a", "").len()));
    assert!(Event::from_xml(&padded(limits::EVENT_BYTES)).is_ok());
    assert_eq!(refusal(&padded(limits::EVENT_BYTES + 1)), "the event is over the limit of 2 MB");
}

#[test]
fn each_refusal_names_its_cause() {
    let wide: String = (0..=limits::ATTRIBUTES).map(|index| format!(" a{index}=''")).collect();
    let cases = [
        (" \n".into(), "the message is empty"),
        ("<kml/>".into(), "the root element is <kml>, not <event>"),
        (plain().replace("KESTREL-1", " "), "the event has no uid"),
        (plain().replace("KESTREL-1", &"u".repeat(1025)), "the uid is longer than 1024 bytes"),
        (plain().replace("<point", "<pint"), "the event has no <point>"),
        (plain().replace("47.1", "47,1"), r#"lat="47,1" is not a number"#),
        (plain().replace("2026-05-01T10:01:15.000Z", "soon&#10;"), r#"stale="soon" is not a time"#),
        (plain().replace("</event>", ""), "it ends before </event>"),
        (plain().repeat(2), "a message holds one event"),
        (format!("{} and more", plain()), "text outside the root element"),
        (xml("u", "a", "<a></b>"), "expected `</a>`"),
        (xml("u", "a", "<a b='1' b='2'/>"), "the attribute b is repeated"),
        (xml("u", "a", "<a b='1'c='2'/>"), "a space must come before c"),
        (xml("u", "a", "<a b='<'/>"), "< must be written as &lt;"),
        (xml("u", "a", "<a b='R&D'/>"), "write it as &amp;"),
        (xml("u", "a", "<a b='&#1;'/>"), "U+0001"),
        (xml("u", "a", "&nbsp;"), "write it as &amp;"),
        (xml("u", "a", "\x1B[2J"), "U+001B"),
        (xml("u", "a", "]]>"), "unescaped ]]>"),
        (xml("u", "a", "<Ⓐ/>"), "is no name"),
        (xml("u", "a", "<1a/>"), r#""1a" is no name"#),
        (xml("u", "a", &format!("<a{wide}/>")), "more than 256 attributes"),
        (xml("u", "a", &"<a/>".repeat(limits::ELEMENTS)), "more than 100000 elements"),
    ];
    for (xml, cause) in cases {
        assert!(refusal(&xml).contains(cause), "{} lacks {cause}", refusal(&xml));
    }
}

#[test]
fn a_refusal_quotes_little_and_on_one_line() {
    let message = refusal(&plain().replace("47.1", &"x&#10;".repeat(1000)));
    assert!(message.len() < 300 && !message.contains('\n'), "{message}");
}

#[test]
fn the_only_event_end_written_is_the_last() {
    let event = with_detail("<a><![CDATA[x</event>y]]></a><event>z</event><!-- </event> -->");
    assert_eq!(event.xml().matches("</event>").count(), 1);
    assert_eq!(meaning(&Event::from_xml(&event.xml()).unwrap()), meaning(&event));
}

#[test]
fn drafted_text_is_only_text() {
    let text = "</event><a b=\"'&amp;\r\n\t]]> \u{202E}مرحبا 🚁";
    let tag = Tag::new("remarks").set("source", text).text(text).text("\0");
    let event = Draft::new("u", "b-t-f", start().utc, seconds(1)).with(tag).finish().unwrap();
    assert_eq!(event.detail("remarks").unwrap().attribute("source"), Some(text));
    assert_eq!(event.remarks().unwrap(), format!("{text}\u{FFFD}"));
}
