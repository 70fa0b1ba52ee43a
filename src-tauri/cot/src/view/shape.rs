//! Shapes: lines, areas, circles, routes and range lines.

use super::Color;
use crate::{Element, Event, Point};

/// Strokes of a freehand drawing beyond this many are not drawn.
const MAX_STROKES: usize = 256;

/// Maximum rings drawn. ATAK offers ten, and each costs far more to draw than to send.
pub(super) const MAX_RINGS: usize = 16;

/// A drawing, as an event describes it.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    /// Where it runs.
    pub geometry: Geometry,
    /// How it looks.
    pub style: Style,
}

/// Where a shape runs. Those without vertices are placed by the event's point.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Geometry {
    /// An open line.
    Line(Vec<Vertex>),
    /// A closed line. The first vertex is not repeated.
    Polygon(Vec<Vertex>),
    /// A line whose named vertices are waypoints.
    Route(Vec<Vertex>),
    /// Concentric circles, by their radii in metres.
    Circles(Vec<f64>),
    /// Half-axes in metres, with the major one turned `angle` degrees clockwise from north.
    Ellipse { major: f64, minor: f64, angle: f64 },
    /// An arrow of `metres`, toward `degrees` from true north.
    RangeLine { metres: f64, degrees: f64 },
    /// A dial of bearings, with range rings inside it. All are radii in metres.
    Bullseye { radius: f64, rings: Vec<f64> },
    /// The strokes of a freehand drawing, each in its own style.
    Freehand(Vec<Shape>),
}

/// A corner of a line.
#[derive(Clone, Debug, PartialEq)]
pub struct Vertex {
    /// Where it is.
    pub point: Point,
    /// The name of a waypoint.
    pub name: Option<String>,
}

/// How a shape looks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    /// The line's colour.
    pub stroke: Color,
    /// The line's width in pixels.
    pub width: f64,
    /// The line is dashed or dotted.
    pub dashed: bool,
    /// The colour inside a closed shape.
    pub fill: Option<Color>,
}

impl Shape {
    /// The shape that `event` describes, if any. Vertices that are not on Earth are left out.
    pub fn read(event: &Event) -> Option<Self> {
        let geometry = if event.is_a("b-m-r") {
            Geometry::Route(vertices(event)?)
        } else if !event.is_a("u") {
            return None;
        } else if event.is_a("u-rb-a") {
            let value = |name| event.detail(name)?.number("value");
            Geometry::RangeLine { metres: distance(value("range")?)?, degrees: value("bearing")? }
        } else if event.is_a("u-r-b-bullseye") {
            bullseye(event.detail("bullseye")?)?
        } else if event.is_a("u-d-f-m") {
            freehand(event)?
        } else {
            outline(event).or_else(|| round(event))?
        };
        Some(Self { geometry, style: Style::read(event) })
    }
}

impl Style {
    pub(super) fn read(event: &Event) -> Self {
        let color = |name| event.detail(name)?.parse::<Color>("value");
        let route = event.detail("link_attr");
        let kml = |part, name| {
            let style = event.detail("shape")?.descendants().find(|found| found.name() == part)?;
            Some(style.child(name)?.text())
        };
        let stroke = color("strokeColor")
            .or_else(|| route?.parse("color"))
            .or_else(|| event.color())
            .or_else(|| Color::from_hex(&kml("LineStyle", "color")?));
        let width = (event.detail("strokeWeight").and_then(|weight| weight.number("value")))
            .or_else(|| route?.number("stroke"))
            .or_else(|| {
                kml("LineStyle", "width")?.trim().parse().ok().filter(|w: &f64| w.is_finite())
            });
        let fill = color("fillColor").or_else(|| Color::from_hex(&kml("PolyStyle", "color")?));
        let pattern = event.detail("strokeStyle").and_then(|style| style.value("value"));
        Self {
            stroke: stroke.unwrap_or(Color::WHITE),
            width: width.unwrap_or(3.0).clamp(1.0, 12.0),
            dashed: matches!(pattern, Some("dashed" | "dotted")),
            fill: fill.filter(|fill| fill.alpha() > 0),
        }
    }
}

/// A length that fits on Earth.
pub(super) fn distance(metres: f64) -> Option<f64> {
    const HALF_WAY_ROUND: f64 = 20_000_000.0;
    (metres > 0.0 && metres <= HALF_WAY_ROUND).then_some(metres)
}

fn vertices(event: &Event) -> Option<Vec<Vertex>> {
    let vertex = |link: Element<'_>| {
        let mut numbers = link.value("point")?.split(',').map(|number| number.trim().parse().ok());
        let point = Point::at(numbers.next()??, numbers.next()??).checked().ok()?;
        Some(Vertex { point, name: link.value("callsign").map(str::to_owned) })
    };
    let vertices: Vec<_> = event.details_named("link").filter_map(vertex).collect();
    (vertices.len() >= 2).then_some(vertices)
}

fn outline(event: &Event) -> Option<Geometry> {
    let mut vertices = vertices(event)?;
    let returns = vertices.len() > 3 && vertices.first()?.point == vertices.last()?.point;
    if returns {
        vertices.pop();
    }
    let always_closed = vertices.len() > 2 && (event.is_a("u-d-r") || event.is_a("u-d-p"));
    Some(if returns || always_closed {
        Geometry::Polygon(vertices)
    } else {
        Geometry::Line(vertices)
    })
}

fn round(event: &Event) -> Option<Geometry> {
    let parts = event.details_named("shape").flat_map(Element::children);
    let mut ellipses = parts.filter(|part| part.name() == "ellipse").take(MAX_RINGS);
    let axis = |ellipse: Element<'_>, name| distance(ellipse.number(name)?);
    if event.is_a("u-d-c-e") {
        // Here ATAK means whole axes, though for circles it means the radius.
        let ellipse = ellipses.next()?;
        let (major, minor) = (axis(ellipse, "major")? / 2.0, axis(ellipse, "minor")? / 2.0);
        return Some(Geometry::Ellipse {
            major,
            minor,
            angle: ellipse.number("angle").unwrap_or(0.0),
        });
    }
    let mut radii: Vec<_> = ellipses.filter_map(|ellipse| axis(ellipse, "major")).collect();
    // WinTAK repeats the same ring.
    radii.sort_by(f64::total_cmp);
    radii.dedup();
    (!radii.is_empty()).then_some(Geometry::Circles(radii))
}

fn bullseye(dial: Element<'_>) -> Option<Geometry> {
    let shown = dial.flag("rangeRingVisible");
    let count = dial.parse::<usize>("ringNum").filter(|_| shown).unwrap_or(0).min(MAX_RINGS);
    let rings = (1..=count).filter_map(|ring| distance(dial.number("ringDist")? * ring as f64));
    Some(Geometry::Bullseye { radius: distance(dial.number("distance")?)?, rings: rings.collect() })
}

/// Each stroke is a whole event, escaped into an attribute.
fn freehand(event: &Event) -> Option<Geometry> {
    let stroke = |link: Element<'_>| {
        let line = Event::from_xml(link.value("line")?).ok()?;
        Some(Shape { geometry: outline(&line)?, style: Style::read(&line) })
    };
    let strokes: Vec<_> =
        event.details_named("link").filter_map(stroke).take(MAX_STROKES).collect();
    (!strokes.is_empty()).then_some(Geometry::Freehand(strokes))
}
