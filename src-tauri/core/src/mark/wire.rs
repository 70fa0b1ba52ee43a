//! The details by which ATAK knows each kind of mark.

use picket_cot::{Tag, view::Color};

use super::{Form, Side};
use crate::{LatLon, RangeBearing};

const STROKE_WIDTH: &str = "3.0";

/// Light enough to see the map through.
const FILL_ALPHA: u32 = 0x30;

impl Form {
    /// The type, the event's point and the details that draw it. The form has been checked.
    pub(super) fn on_the_wire(&self, uid: &str, color: Color) -> (&'static str, LatLon, Vec<Tag>) {
        let fill = Color(FILL_ALPHA << 24 | color.0 & 0x00FF_FFFF);
        let stroked = |mut tags: Vec<Tag>, fill: Option<Color>| {
            tags.extend([
                valued("strokeColor", color),
                valued("strokeWeight", STROKE_WIDTH),
                valued("color", color),
            ]);
            tags.extend(fill.map(|fill| valued("fillColor", fill)));
            tags.push(valued("labels_on", false));
            tags
        };
        match self {
            Self::Marker { side, at } => (side.cot_type(), *at, marker(*side, color)),
            Self::Line { points } => {
                ("u-d-f", halfway(points), stroked(points.iter().map(vertex).collect(), None))
            }
            Self::Polygon { points } => {
                let ring = points.iter().chain(points.first()).map(vertex);
                ("u-d-f", middle(points), stroked(ring.collect(), Some(fill)))
            }
            Self::Route { points } => {
                ("b-m-r", halfway(points), stroked(route(uid, points, color), None))
            }
            Self::Circle { centre, radius } => {
                ("u-d-c-c", *centre, stroked(vec![circle(uid, *radius, color, fill)], Some(fill)))
            }
            Self::RangeLine { from, to } => {
                let RangeBearing { metres, degrees } = from.way_to(*to);
                // Shown in metres, and in degrees from true north.
                let values = [
                    ("range", metres),
                    ("bearing", degrees),
                    ("inclination", 0.0),
                    ("rangeUnits", 1.0),
                    ("bearingUnits", 0.0),
                    ("northRef", 0.0),
                ];
                (
                    "u-rb-a",
                    *from,
                    stroked(values.map(|(name, value)| valued(name, value)).into(), None),
                )
            }
        }
    }
}

fn valued(name: &str, value: impl std::fmt::Display) -> Tag {
    Tag::new(name).set("value", value)
}

fn vertex(LatLon { lat, lon }: &LatLon) -> Tag {
    Tag::new("link").set("point", format_args!("{lat:.7},{lon:.7}"))
}

/// The middle of the middle leg, where a label is clear of the corners.
fn halfway(points: &[LatLon]) -> LatLon {
    middle(&points[points.len() / 2 - 1..=points.len() / 2])
}

/// The mean of the corners, also across the date line.
fn middle(points: &[LatLon]) -> LatLon {
    let count = points.len() as f64;
    let (sines, cosines) = points
        .iter()
        .map(|point| point.lon.to_radians().sin_cos())
        .fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
    LatLon {
        lat: points.iter().map(|point| point.lat).sum::<f64>() / count,
        lon: f64::atan2(sines, cosines).to_degrees(),
    }
}

fn marker(side: Side, color: Color) -> Vec<Tag> {
    let cot_type = side.cot_type();
    let (icon, color) = match side {
        Side::Spot => (format!("COT_MAPPING_SPOTMAP/{cot_type}/{color}"), color),
        // White leaves the symbol in its own colours.
        _ => (format!("COT_MAPPING_2525B/{}/{cot_type}", &cot_type[.."a-f".len()]), Color::WHITE),
    };
    vec![Tag::new("usericon").set("iconsetpath", icon), Tag::new("color").set("argb", color)]
}

/// The ends are waypoints, named as ATAK names them; the rest are bends.
fn route(uid: &str, points: &[LatLon], color: Color) -> Vec<Tag> {
    let links = points.iter().enumerate().map(|(index, point)| {
        let (cot_type, name) = match index {
            0 => ("b-m-p-w", "SP"),
            _ if index + 1 == points.len() => ("b-m-p-w", "TGT"),
            _ => ("b-m-p-c", ""),
        };
        vertex(point)
            .set("uid", format_args!("{uid}-{index}"))
            .set("callsign", name)
            .set("type", cot_type)
            .set("relation", "c")
    });
    let manner = Tag::new("link_attr")
        .set("color", color)
        .set("method", "Walking")
        .set("direction", "Infil");
    links
        .chain([manner.set("routetype", "Primary").set("order", "Ascending Check Points")])
        .collect()
}

fn circle(uid: &str, radius: f64, stroke: Color, fill: Color) -> Tag {
    let hex = |color: Color| Tag::new("color").text(&format!("{:08x}", color.0));
    let line = Tag::new("LineStyle").child(hex(stroke)).child(Tag::new("width").text(STROKE_WIDTH));
    let style = Tag::new("Style").child(line).child(Tag::new("PolyStyle").child(hex(fill)));
    let link = Tag::new("link")
        .set("uid", format_args!("{uid}.Style"))
        .set("type", "b-x-KmlStyle")
        .set("relation", "p-c");
    let ring = Tag::new("ellipse").set("major", radius).set("minor", radius).set("angle", 360);
    Tag::new("shape").child(ring).child(link.child(style))
}
