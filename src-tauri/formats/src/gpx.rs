//! GPX.

use picket_cot::{Document, Element, Point, Tag};

use crate::{
    Reading,
    feature::{Label, Outline, place},
};

pub(crate) fn read(document: &Document, reading: &mut Reading) {
    let position = |point: Element<'_>| place(point.number("lon"), point.number("lat"));
    let line = |parent: Element<'_>, kind| {
        parent
            .children()
            .filter(|point| point.is(kind))
            .map(position)
            .collect::<Result<_, _>>()
            .map(Outline::Line)
    };
    for element in document.root().children() {
        let label = Label {
            name: element.field("name").unwrap_or_default(),
            remarks: element.field("desc").or_else(|| element.field("cmt")).unwrap_or_default(),
            cot_type: element.field("type"),
            ..Label::default()
        };
        if element.is("wpt") {
            reading.add(&label, position(element).map(Outline::Point));
        } else if element.is("rte") {
            reading.add(&label, line(element, "rtept"));
        } else if element.is("trk") {
            element
                .children()
                .filter(|segment| segment.is("trkseg"))
                .for_each(|segment| reading.add(&label, line(segment, "trkpt")));
        }
    }
}

/// GPX has no areas, so each is a track round its edge.
pub(crate) fn write(features: &[(Label, Outline)]) -> Tag {
    let placed = |name, point: &Point| {
        Tag::new(name)
            .set("lat", point.lat)
            .set("lon", if point.lon == 180.0 { -180.0 } else { point.lon })
    };
    let (mut waypoints, mut tracks) = (Vec::new(), Vec::new());
    for (label, outline) in features {
        let fields = [
            ("name", &*label.name),
            ("desc", &label.remarks),
            ("type", label.cot_type.as_deref().unwrap_or_default()),
        ];
        let fields = fields
            .into_iter()
            .filter(|(_, text)| !text.is_empty())
            .map(|(name, text)| Tag::new(name).text(text));
        match outline {
            Outline::Point(point) => waypoints.push(placed("wpt", point).children(fields)),
            Outline::Line(points) | Outline::Area(points) => {
                let segment =
                    Tag::new("trkseg").children(points.iter().map(|point| placed("trkpt", point)));
                tracks.push(Tag::new("trk").children(fields).child(segment));
            }
        }
    }
    let root = Tag::new("gpx")
        .set("version", "1.1")
        .set("creator", "Picket")
        .set("xmlns", "http://www.topografix.com/GPX/1/1");
    root.children(waypoints).children(tracks)
}
