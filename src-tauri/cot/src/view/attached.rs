//! What is drawn with a marker: its outlines, and a sensor's field of view.

use super::{
    Color, Geometry, Shape, Style, Vertex,
    shape::{MAX_RINGS, distance},
};
use crate::{Element, Event, Point};

/// What a sensor sees from its event's point: a sector of a circle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FieldOfView {
    /// The middle of the sector, in degrees from true north.
    pub azimuth: f64,
    /// Its whole angle, in degrees. It is 360 at most.
    pub angle: f64,
    /// Its radius, in metres.
    pub range: f64,
    /// How it looks.
    pub style: Style,
}

impl FieldOfView {
    /// The field of view in `event`, unless it has none or hides it.
    pub fn read(event: &Event) -> Option<Self> {
        let sensor = event.detail("sensor").filter(|sensor| !sensor.flag("hideFov"))?;
        let channels = [("fovAlpha", 0.3), ("fovRed", 1.0), ("fovGreen", 1.0), ("fovBlue", 1.0)];
        let fill =
            Color(u32::from_be_bytes(channels.map(|(name, usual)| {
                (sensor.number(name).unwrap_or(usual) * 255.0).round() as u8
            })));
        Some(Self {
            azimuth: sensor.number("azimuth")?,
            angle: sensor.number("fov").filter(|angle| *angle > 0.0)?.min(360.0),
            range: distance(sensor.number("range")?)?,
            style: Style {
                stroke: sensor.parse("strokeColor").unwrap_or(Color::opaque(fill.0)),
                width: 1.0,
                dashed: false,
                fill: (fill.alpha() > 0).then_some(fill),
            },
        })
    }
}

impl Shape {
    /// The outlines in the `<shape>` of an event that is not a drawing itself.
    pub fn attached(event: &Event) -> Vec<Self> {
        let parts = event.details_named("shape").flat_map(Element::children);
        let read = |part: Element<'_>| {
            let geometry = match part.name() {
                "polyline" => polyline(part)?,
                // Half-axes, as CoT's own schema has them.
                "ellipse" => Geometry::Ellipse {
                    major: distance(part.number("major")?)?,
                    minor: distance(part.number("minor")?)?,
                    angle: part.number("angle").unwrap_or(0.0),
                },
                _ => return None,
            };
            let usual = Style::read(event);
            let fill =
                part.parse::<Color>("fillColor").or(usual.fill).filter(|fill| fill.alpha() > 0);
            let style =
                Style { stroke: part.parse("color").unwrap_or(usual.stroke), fill, ..usual };
            Some(Self { geometry, style })
        };
        parts.filter_map(read).take(MAX_RINGS).collect()
    }
}

fn polyline(line: Element<'_>) -> Option<Geometry> {
    let vertex = |vertex: Element<'_>| {
        let point = Point::at(vertex.number("lat")?, vertex.number("lon")?).checked().ok()?;
        Some(Vertex { point, name: None })
    };
    let mut vertices: Vec<_> = line.children().filter_map(vertex).collect();
    // The schema's default is closed.
    let is_closed = line.value("closed").is_none() || line.flag("closed");
    if is_closed && vertices.len() > 3 && vertices.first() == vertices.last() {
        vertices.pop();
    }
    match vertices.len() {
        0 | 1 => None,
        3.. if is_closed => Some(Geometry::Polygon(vertices)),
        _ => Some(Geometry::Line(vertices)),
    }
}
