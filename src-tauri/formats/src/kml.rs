//! KML.

use std::collections::HashMap;

use picket_cot::{Document, Element, Point, Tag, text::without_tags, view::Color};

use crate::{
    Reading,
    error::GeometryError,
    feature::{Label, Outline, place},
};

pub(crate) fn read(document: &Document, reading: &mut Reading) {
    let shared = document.all("Style").chain(document.all("StyleMap"));
    let styles: HashMap<_, _> =
        shared.filter_map(|style| Some((style.value("id")?, style))).collect();
    for element in document.root().descendants() {
        let name = || element.field("name").unwrap_or_else(|| element.name().into());
        if element.is("Placemark") {
            placemark(element, &styles, reading);
        } else if element.is("NetworkLink") && !is_zipped_with(element, reading) {
            reading.skip(&name(), "it links to another file, which Picket does not fetch");
        } else if ["GroundOverlay", "ScreenOverlay", "PhotoOverlay"]
            .iter()
            .any(|kind| element.is(kind))
        {
            reading.skip(&name(), "images are not drawn; convert it to MBTiles");
        }
    }
}

fn is_zipped_with(link: Element<'_>, reading: &Reading) -> bool {
    let target = link.children().find_map(|part| part.field("href"));
    target.is_some_and(|target| reading.neighbours.iter().any(|name| name.ends_with(&target)))
}

fn placemark(placemark: Element<'_>, styles: &HashMap<&str, Element<'_>>, reading: &mut Reading) {
    let linked =
        |from: Element<'_>| styles.get(from.field("styleUrl")?.rsplit('#').next()?).copied();
    let shared = linked(placemark).and_then(|style| match style.is("StyleMap") {
        true => style
            .children()
            .find(|pair| pair.field("key").as_deref() == Some("normal"))
            .and_then(|pair| linked(pair).or(pair.part("Style"))),
        false => Some(style),
    });
    let styled = |part, name| {
        placemark
            .part("Style")
            .into_iter()
            .chain(shared)
            .find_map(|style| style.part(part)?.field(name))
    };
    let color = |part| {
        Color::from_hex(styled(part, "color")?.trim_start_matches('#')).map(swap_red_and_blue)
    };
    let kept = placemark.descendants().find(|data| data.attribute("name") == Some("cotType"));
    let label = Label {
        name: placemark.field("name").unwrap_or_default(),
        remarks: placemark.field("description").map(|html| without_tags(&html)).unwrap_or_default(),
        cot_type: kept.map(|data| data.text().trim().into()),
        color: color("LineStyle"),
        fill: if styled("PolyStyle", "fill").as_deref() == Some("0") {
            Some(Color(0))
        } else {
            color("PolyStyle")
        },
        width: styled("LineStyle", "width").and_then(|width| width.parse().ok()),
    };

    let mut found = false;
    for part in placemark.descendants() {
        if part.is("Point") {
            let point = coordinates(part)
                .and_then(|points| points.first().copied().ok_or(GeometryError::NoPosition));
            reading.add(
                &Label { color: color("IconStyle"), ..label.clone() },
                point.map(Outline::Point),
            );
        } else if part.is("LineString")
            || (part.is("LinearRing") && placemark.part("LinearRing") == Some(part))
        {
            reading.add(&label, coordinates(part).map(Outline::Line));
        } else if part.is("Polygon") {
            let rings = |side| {
                part.children()
                    .filter(move |boundary| boundary.is(side))
                    .flat_map(Element::children)
            };
            reading.add_rings(
                &label,
                rings("outerBoundaryIs").chain(rings("innerBoundaryIs")).map(coordinates),
            );
        } else if part.is("Track") {
            let points = part
                .children()
                .filter(|child| child.is("coord"))
                .map(|coord| position(coord.text().split_whitespace()));
            reading.add(&label, points.collect::<Result<_, _>>().map(Outline::Line));
        } else {
            continue;
        }
        found = true;
    }
    if !found {
        reading.add(&label, Err(GeometryError::NoGeometry));
    }
}

fn coordinates(geometry: Element<'_>) -> Result<Vec<Point>, GeometryError> {
    // Spaces separate the positions, but some writers also put them beside the commas.
    let text = geometry.field("coordinates").unwrap_or_default();
    let tight = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    tight.split_whitespace().map(|tuple| position(tuple.split(','))).collect()
}

fn position<'a>(mut numbers: impl Iterator<Item = &'a str>) -> Result<Point, GeometryError> {
    let mut number = || numbers.next()?.parse().ok();
    place(number(), number())
}

/// KML writes `AABBGGRR`.
fn swap_red_and_blue(Color(color): Color) -> Color {
    Color(color.swap_bytes().rotate_right(8))
}

pub(crate) fn write(name: &str, features: &[(Label, Outline)]) -> Tag {
    let texted = |name, text: &str| Tag::new(name).text(text);
    let placemarks = features.iter().map(|(label, outline)| {
        let part = |name, color: Option<Color>| {
            Some(
                Tag::new(name)
                    .child(texted("color", &format!("{:08x}", swap_red_and_blue(color?).0))),
            )
        };
        let listed = |name, points: &[Point]| {
            let tuples: Vec<_> =
                points.iter().map(|Point { lat, lon, .. }| format!("{lon},{lat}")).collect();
            Tag::new(name).child(texted("coordinates", &tuples.join(" ")))
        };
        let line = part("LineStyle", label.color).map(|line| {
            line.children(label.width.map(|width| texted("width", &width.to_string())))
        });
        let (style, geometry) = match outline {
            Outline::Point(point) => (part("IconStyle", label.color), listed("Point", &[*point])),
            Outline::Line(points) => (line, listed("LineString", points)),
            Outline::Area(ring) => (
                line,
                Tag::new("Polygon")
                    .child(Tag::new("outerBoundaryIs").child(listed("LinearRing", ring))),
            ),
        };
        let kept = label
            .cot_type
            .as_ref()
            .map(|kept| Tag::new("Data").set("name", "cotType").child(texted("value", kept)));
        // A description is HTML.
        let html = label.remarks.replace('&', "&amp;").replace('<', "&lt;");
        Tag::new("Placemark")
            .child(texted("name", &label.name))
            .children((!html.is_empty()).then(|| texted("description", &html)))
            .child(Tag::new("Style").children(style).children(part("PolyStyle", label.fill)))
            .children(kept.map(|data| Tag::new("ExtendedData").child(data)))
            .child(geometry)
    });
    let document = Tag::new("Document").child(texted("name", name)).children(placemarks);
    Tag::new("kml").set("xmlns", "http://www.opengis.net/kml/2.2").child(document)
}
