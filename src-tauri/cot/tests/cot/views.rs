//! What events mean.

use picket_cot::{
    Point,
    view::{Color, Delete, Endpoint, Geometry, Kind, Presence, Shape, Style},
};

use crate::support::*;

#[test]
fn types_sort_into_kinds() {
    let kinds = [
        (Kind::Entity, &["a-f-G", "b-m-p-s-m", "u-d-f", "b-r-f-h-c", "b-t-fx"][..]),
        (Kind::Chat, &["b-t-f", "b-t-f-d"]),
        (Kind::Alert, &["b-a-o", "b-a-o-can"]),
        (Kind::Delete, &["t-x-d-d"]),
        (Kind::LinkControl, &["t-x-c-t", "t-x-c-t-r", "t-x-takp-v"]),
        (Kind::Other, &["b-f-t-r", "b-f-t-a", "t-x-m-c"]),
    ];
    for (kind, types) in kinds {
        types
            .iter()
            .for_each(|cot_type| assert_eq!(typed(cot_type, "").kind(), kind, "{cot_type}"));
    }
}

#[test]
fn atoms_give_their_2525_codes() {
    let codes = [
        ("a-f-G-U-C-I", "SFGPUCI--------"),
        ("a-h-A", "SHAP-----------"),
        ("a-f-G-I", "SFGPI-----H----"),
        ("a-U-G", "SUGP-----------"),
        ("a-f-G-U-h", "SFGPU----------"),
        ("a-.-X", "SUZP-----------"),
    ];
    for (cot_type, sidc) in codes {
        assert_eq!(typed(cot_type, "").sidc().as_deref(), Some(sidc));
    }
    assert_eq!(
        typed("a-u-G", r#"<__milsym id="SHGPEVAT-------"/>"#).sidc().unwrap(),
        "SHGPEVAT-------"
    );
    assert_eq!(typed("b-m-p-w", "").sidc(), None);
}

#[test]
fn both_spellings_of_unknown_are_unknown() {
    for unknown in [999_999.0, 9_999_999.0] {
        let point = Point { hae: unknown, ce: unknown, ..Point::at(1.0, 1.0) };
        assert_eq!((point.altitude(), point.accuracy()), (None, None));
    }
    let event = with_detail(r#"<track speed="-1.0" course="-1.0"/>"#);
    assert_eq!((event.speed(), event.course()), (None, None));
}

#[test]
fn a_course_is_less_than_a_whole_turn() {
    for (written, course) in [("-90", 270.0), ("360", 0.0), ("-1e-20", 0.0)] {
        assert_eq!(with_detail(&format!(r#"<track course="{written}"/>"#)).course(), Some(course));
    }
}

#[test]
fn endpoints_read_and_write_alike() {
    for text in [
        "192.0.2.7:4242:tcp",
        "192.0.2.7:6969:udp",
        "*:-1:stcp",
        "tcpsrcreply:4242:srctcp",
        "udpsrcreply:6969:srcudp",
    ] {
        assert_eq!(Endpoint::parse(text).unwrap().to_string(), text);
    }
    assert_eq!(
        ["tak.example:1:tcp", "192.0.2.7:4243:quic", "192.0.2.7:70000:tcp"].map(Endpoint::parse),
        [None; 3]
    );
}

#[test]
fn an_endpoint_is_rewritten_and_the_rest_kept() {
    let event =
        with_detail(r#"<contact callsign="K" phone="1" endpoint="*:-1:stcp"/><odd a="b"/>"#);
    let rewritten = event.with_endpoint(Endpoint::parse("192.0.2.7:4242:tcp")).unwrap();
    let expected = with_detail(
        r#"<contact callsign="K" phone="1" endpoint="192.0.2.7:4242:tcp"/><odd a="b"/>"#,
    );
    assert_eq!(meaning(&rewritten), meaning(&expected));
    assert!(!event.with_endpoint(None).unwrap().has_endpoint());
}

#[test]
fn our_own_report_is_a_device() {
    let presence =
        Presence { uid: "u", callsign: "K", team: "Red", role: "HQ", point: Point::at(1.0, 2.0) };
    let report = presence.draft(start().utc, seconds(75)).finish().unwrap();
    assert!(report.is_device());
    assert_eq!(
        (report.callsign(), report.team(), report.role(), report.how()),
        (Some("K"), Some("Red"), Some("HQ"), "h-e")
    );
}

#[test]
fn a_delete_reads_back() {
    let delete = Delete { target: "gone", forced: true };
    assert_eq!(Delete::read(&delete.draft("u", start().utc).finish().unwrap()), Some(delete));
}

#[test]
fn a_line_that_returns_is_a_polygon_in_its_colours() {
    let detail = r#"<link point="1,1"/><link/><link point="1, 2,30"/><link point="99,0"/><link point="2,2"/>
        <link point="1,1"/><strokeColor value="-65536"/><fillColor value="-1761607681"/><strokeStyle value="dashed"/>"#;
    let Shape { geometry: Geometry::Polygon(corners), style } =
        Shape::read(&typed("u-d-f", detail)).unwrap()
    else {
        panic!("not a polygon");
    };
    assert_eq!(
        corners.iter().map(|corner| (corner.point.lat, corner.point.lon)).collect::<Vec<_>>(),
        [(1.0, 1.0), (1.0, 2.0), (2.0, 2.0)]
    );
    assert_eq!(
        style,
        Style {
            stroke: Color(0xFFFF0000),
            width: 3.0,
            dashed: true,
            fill: Some(Color(0x96FFFFFF))
        }
    );
    assert_eq!(style.fill.unwrap().css_rgba(), "#ffffff96");
}

#[test]
fn a_circle_gives_a_radius_but_an_ellipse_whole_axes() {
    let detail = r#"<shape><ellipse major="200" minor="100" angle="45"/>
        <link><Style><LineStyle><color>ff0000ff</color></LineStyle></Style></link></shape>"#;
    let circle = Shape::read(&typed("u-d-c-c", detail)).unwrap();
    assert_eq!(
        (circle.geometry, circle.style.stroke.css_rgb()),
        (Geometry::Circles(vec![200.0]), "#0000ff".into())
    );
    let ellipse = Shape::read(&typed("u-d-c-e", detail)).unwrap();
    assert_eq!(ellipse.geometry, Geometry::Ellipse { major: 100.0, minor: 50.0, angle: 45.0 });
}
