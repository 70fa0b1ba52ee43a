//! Geodesy, and shapes turned into lines.

use picket_core::{LatLon, RangeBearing, figure::Figure};

use crate::support::*;

const CENTRE: LatLon = LatLon { lat: 47.0, lon: 8.0 };

fn figure(cot_type: &str, detail: &str) -> Figure {
    Figure::of(&event("s", cot_type, 0, CENTRE.lat, detail)).unwrap()
}

fn way_to(&[lon, lat]: &[f64; 2]) -> (f64, f64) {
    let RangeBearing { metres, degrees } = CENTRE.way_to(LatLon { lat, lon });
    (metres.round(), degrees.round())
}

#[test]
fn a_degree_of_the_equator_has_its_wgs84_length() {
    let RangeBearing { metres, degrees } =
        LatLon { lat: 0.0, lon: -179.5 }.way_to(LatLon { lat: 0.0, lon: 179.5 });
    assert_eq!((metres.round(), degrees), (111_319.0, 270.0));
}

#[test]
fn a_circle_keeps_its_radius_and_only_the_outer_ring_is_filled() {
    let rings = figure(
        "u-r-b-c-c",
        r#"<shape><ellipse major="500"/><ellipse major="250"/></shape><fillColor value="-1"/>"#,
    );
    assert_eq!(
        rings.paths.iter().map(|path| path.fill.is_some()).collect::<Vec<_>>(),
        [false, true]
    );
    assert!(
        rings.paths[1].closed && rings.paths[1].points.iter().all(|point| way_to(point).0 == 500.0)
    );
}

#[test]
fn an_ellipse_points_its_long_axis_clockwise_from_north() {
    let points =
        &figure("u-d-c-e", r#"<shape><ellipse major="400" minor="100" angle="30"/></shape>"#).paths
            [0]
        .points;
    assert_eq!([way_to(&points[0]), way_to(&points[18])], [(200.0, 30.0), (50.0, 120.0)]);
}

#[test]
fn a_range_line_ends_where_it_says() {
    let line = figure("u-rb-a", r#"<range value="1500"/><bearing value="45.6"/>"#);
    assert_eq!(way_to(line.paths[0].points.last().unwrap()), (1500.0, 46.0));
    assert_eq!(line.callouts[0].text, "1.50 km · 046°");
}

#[test]
fn a_route_over_the_date_line_goes_the_short_way() {
    let route =
        figure("b-m-r", r#"<link point="1,179" callsign="SP"/><link point="1,-179" callsign=""/>"#);
    assert_eq!(route.paths[0].points, [[179.0, 1.0], [181.0, 1.0]]);
    assert_eq!((route.callouts.len(), route.anchor()), (1, Some(LatLon { lat: 1.0, lon: -179.0 })));
}

#[test]
fn a_sensor_has_its_cone_unless_it_hides_it() {
    let with = |more: &str| {
        let sensor = format!(r#"<sensor azimuth="90" fov="40" range="500" fovBlue="0" {more}/>"#);
        Figure::attached(&event("s", "b-m-p-s-p-loc", 0, CENTRE.lat, &sensor))
    };
    let cone = with("").unwrap().paths.remove(0);
    let ways: Vec<_> = cone.points.iter().map(way_to).collect();
    assert_eq!((ways[0].0, ways[1], ways[ways.len() - 2]), (0.0, (500.0, 70.0), (500.0, 110.0)));
    assert_eq!(cone.fill.as_deref(), Some("#ffff004d"));
    assert_eq!(with(r#"hideFov="true""#), None);
}

#[test]
fn a_marker_stays_a_marker_and_has_its_outline() {
    let corners = r#"<vertex lat="1" lon="2"/><vertex lat="3" lon="2"/><vertex lat="3" lon="4"/>"#;
    for (closed, points) in [(true, 4), (false, 3)] {
        let shape = format!(
            r#"<shape><polyline closed="{closed}" color="-65536">{corners}</polyline></shape>"#
        );
        let marker = event("s", "a-f-G", 0, CENTRE.lat, &shape);
        let outline = Figure::attached(&marker).unwrap().paths.remove(0);
        assert_eq!(
            (outline.closed, outline.points.len(), &*outline.stroke),
            (closed, points, "#ff0000ff")
        );
        assert_eq!((outline.points[1], Figure::of(&marker)), ([2.0, 3.0], None));
    }
}
