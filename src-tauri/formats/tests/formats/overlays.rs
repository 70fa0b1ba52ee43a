//! Markers and shapes, in and out.

use picket_core::figure::Figure;
use picket_cot::Timestamp;
use picket_formats::{Format, Item, Reading, export};

const KML: &str = r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Style id="red"><LineStyle><color>ff0000ff</color></LineStyle></Style>
<Placemark><name>Col d'Isère &amp; hut</name><description>&lt;b&gt;Water&lt;/b&gt;</description>
<Point><coordinates>7.25, 45.5, 0</coordinates></Point></Placemark>
<Placemark><name>Path</name><styleUrl>#red</styleUrl>
<LineString><coordinates>7,45 7.5,45.25</coordinates></LineString></Placemark>
<Placemark><name>Off the Earth</name><Point><coordinates>7,95</coordinates></Point></Placemark>
<NetworkLink><name>Weather</name></NetworkLink>
</Document></kml>"#;

fn read(bytes: &[u8]) -> Reading {
    let mut reading = Reading::new("test", Timestamp::from_millis(1_777_629_600_000));
    assert_eq!(reading.read(bytes), Ok(true));
    reading
}

/// Each thing's name, and its `[lon, lat]` points.
fn drawn(reading: &Reading) -> Vec<(&str, Vec<[f64; 2]>)> {
    let each = reading.events.iter().map(|event| {
        let point = vec![[event.point().lon, event.point().lat]];
        let points = Figure::of(event).map_or(point, |figure| figure.paths[0].points.clone());
        (event.callsign().unwrap(), points)
    });
    each.collect()
}

#[test]
fn kml_gives_its_features_and_names_what_it_left_out() {
    let reading = read(KML.as_bytes());
    assert_eq!(
        drawn(&reading),
        [("Col d'Isère & hut", vec![[7.25, 45.5]]), ("Path", vec![[7.0, 45.0], [7.5, 45.25]])]
    );
    assert_eq!(reading.events[0].remarks().as_deref(), Some("Water"));
    assert_eq!(Figure::of(&reading.events[1]).unwrap().paths[0].stroke, "#ff0000ff");
    let skipped: Vec<_> = reading.skipped.iter().map(|skipped| &*skipped.what).collect();
    assert_eq!(skipped, ["Off the Earth", "Weather"]);
}

#[test]
fn each_export_reads_back_in_any_ordinary_encoding() {
    let original = read(KML.as_bytes());
    let items =
        original.events.iter().map(|event| Item { event: event.clone().into(), trail: vec![] });
    let items: Vec<_> = items.collect();
    for format in [Format::Kml, Format::Gpx, Format::GeoJson] {
        let text = String::from_utf8(export(format, "Search", "uid", &items).unwrap()).unwrap();
        let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        let utf16 = windows.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let latin1 = text.chars().map(|letter| u8::try_from(letter).unwrap()).collect();
        for bytes in [text.into_bytes(), windows.into_bytes(), utf16, latin1] {
            assert_eq!(drawn(&read(&bytes)), drawn(&original), "{format:?}");
        }
    }
}

#[test]
fn a_file_cut_anywhere_is_refused_whole() {
    for end in (0..KML.len()).filter(|end| KML.is_char_boundary(*end)) {
        let mut reading = Reading::new("test", Timestamp::from_millis(0));
        assert_ne!(reading.read(&KML.as_bytes()[..end]), Ok(true));
        assert!(reading.events.is_empty());
    }
}
