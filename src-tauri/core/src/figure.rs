//! Turns a shape into plain lines and labels, so that the map needs no geodesy of its own.

use picket_cot::{
    Event,
    view::{FieldOfView, Geometry, Shape, Style, Vertex},
};
use serde::Serialize;
use ts_rs::TS;

use crate::{LatLon, RangeBearing, Units};

/// Sides of a circle. It then strays from true by less than a thousandth of its radius.
const CIRCLE_SIDES: u16 = 72;

/// Pieces of a range line, which over a long way is visibly curved on the map.
const RANGE_LINE_PIECES: u16 = 16;

/// A shape, ready to draw.
#[derive(Clone, Debug, Default, PartialEq, Serialize, TS)]
pub struct Figure {
    /// Its lines and areas.
    pub paths: Vec<Path>,
    /// Its named points.
    pub callouts: Vec<Callout>,
}

/// One line or area.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Path {
    /// `[lon, lat]`. Longitudes run on past ±180 rather than jump.
    pub points: Vec<[f64; 2]>,
    /// The last point repeats the first.
    pub closed: bool,
    /// `#rrggbbaa`.
    pub stroke: String,
    /// Pixels.
    pub width: f64,
    /// The line is dashed.
    pub dashed: bool,
    /// `#rrggbbaa`, for a closed path.
    pub fill: Option<String>,
    /// It ends in an arrowhead.
    pub arrow: bool,
}

/// A named point of a figure: a route's waypoint, or the reading of a range line.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Callout {
    /// Where it is.
    pub at: LatLon,
    /// What it says.
    pub text: String,
    /// If that is a reading, the reading itself, to be written in other units.
    pub way: Option<RangeBearing>,
    /// A dot marks the place.
    pub dot: bool,
}

impl Figure {
    /// The figure of `event`, if it is a shape.
    pub fn of(event: &Event) -> Option<Self> {
        let mut figure = Self::default();
        figure.add(Shape::read(event)?, event.point().into());
        Some(figure)
    }

    /// What is drawn with the symbol of an `event` that is no shape: its outlines and field of view.
    pub fn attached(event: &Event) -> Option<Self> {
        let (mut figure, centre) = (Self::default(), LatLon::of(event.point())?);
        Shape::attached(event).into_iter().for_each(|outline| figure.add(outline, centre));
        figure.paths.extend(FieldOfView::read(event).map(|view| sector(centre, view)));
        (!figure.paths.is_empty()).then_some(figure)
    }

    /// A place on the figure, for a shape whose event has no position of its own.
    pub fn anchor(&self) -> Option<LatLon> {
        let points = &self.paths.first()?.points;
        let [lon, lat] = *points.get(points.len() / 2)?;
        Some(LatLon { lat, lon: lon - 360.0 * (lon / 360.0).round() })
    }

    fn add(&mut self, Shape { geometry, style }: Shape, centre: LatLon) {
        let corners =
            |vertices: &[Vertex]| vertices.iter().map(|vertex| vertex.point.into()).collect();
        match geometry {
            Geometry::Line(vertices) => self.paths.push(Path::open(corners(&vertices), style)),
            Geometry::Polygon(vertices) => self.paths.push(Path::closed(corners(&vertices), style)),
            Geometry::Route(vertices) => {
                self.paths.push(Path::open(corners(&vertices), style));
                self.callouts.extend(vertices.into_iter().filter_map(|Vertex { point, name }| {
                    Some(Callout { at: point.into(), text: name?, way: None, dot: true })
                }));
            }
            Geometry::Circles(radii) => self.add_rings(centre, &radii, style),
            Geometry::Ellipse { major, minor, angle } => {
                self.paths.push(Path::closed(ellipse(centre, major, minor, angle), style));
            }
            Geometry::RangeLine { metres, degrees } => {
                let along = |share: f64| centre.travel(metres * share, degrees);
                let points = (0..=RANGE_LINE_PIECES).map(|i| along(fraction(i, RANGE_LINE_PIECES)));
                self.paths.push(Path { arrow: true, ..Path::open(points.collect(), style) });
                self.callouts.push(Callout {
                    at: along(0.5),
                    text: RangeBearing { metres, degrees }.written(Units::Metric),
                    way: Some(RangeBearing { metres, degrees }),
                    dot: false,
                });
            }
            Geometry::Bullseye { radius, mut rings } => {
                rings.push(radius);
                self.add_rings(centre, &rings, style);
                let spoke = |bearing| vec![centre, centre.travel(radius, f64::from(bearing))];
                let thin = Style { width: 1.0, ..style };
                self.paths
                    .extend((0..360).step_by(30).map(|bearing| Path::open(spoke(bearing), thin)));
            }
            Geometry::Freehand(strokes) => {
                strokes.into_iter().for_each(|stroke| self.add(stroke, centre))
            }
        }
    }

    /// Only the last, outermost ring is filled, or the fills would pile up toward the centre.
    fn add_rings(&mut self, centre: LatLon, radii: &[f64], style: Style) {
        self.paths.extend(radii.iter().enumerate().map(|(index, &radius)| {
            let fill = style.fill.filter(|_| index + 1 == radii.len());
            Path::closed(ellipse(centre, radius, radius, 0.0), Style { fill, ..style })
        }));
    }
}

impl Path {
    fn open(positions: Vec<LatLon>, style: Style) -> Self {
        let mut previous = positions.first().map_or(0.0, |first| first.lon);
        let points = positions.into_iter().map(|LatLon { lat, lon }| {
            previous = lon + 360.0 * ((previous - lon) / 360.0).round();
            [previous, lat]
        });
        let Style { stroke, width, dashed, .. } = style;
        let (points, stroke) = (points.collect(), stroke.css_rgba());
        Self { points, closed: false, stroke, width, dashed, fill: None, arrow: false }
    }

    fn closed(mut positions: Vec<LatLon>, style: Style) -> Self {
        positions.extend(positions.first().copied());
        let path = Self::open(positions, style);
        // A ring round a pole ends a whole turn from where it began, and encloses nothing on a map.
        let closed = path.points.first() == path.points.last();
        Self { closed, fill: style.fill.filter(|_| closed).map(|fill| fill.css_rgba()), ..path }
    }
}

fn fraction(part: u16, whole: u16) -> f64 {
    f64::from(part) / f64::from(whole)
}

fn sector(centre: LatLon, FieldOfView { azimuth, angle, range, style, .. }: FieldOfView) -> Path {
    let sides = (f64::from(CIRCLE_SIDES) * angle / 360.0).ceil() as u16;
    let arc = (0..=sides)
        .map(|side| centre.travel(range, azimuth + angle * (fraction(side, sides) - 0.5)));
    Path::closed((angle < 360.0).then_some(centre).into_iter().chain(arc).collect(), style)
}

fn ellipse(centre: LatLon, major: f64, minor: f64, angle: f64) -> Vec<LatLon> {
    let corner = |side| {
        let (sin, cos) = (fraction(side, CIRCLE_SIDES) * std::f64::consts::TAU).sin_cos();
        let (along, across) = (major * cos, minor * sin);
        centre.travel(along.hypot(across), angle + across.atan2(along).to_degrees())
    };
    (0..CIRCLE_SIDES).map(corner).collect()
}
