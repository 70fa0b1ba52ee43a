//! What the operator puts on the map: markers and drawings.

mod wire;

use std::time::Duration;

use picket_cot::{
    Draft, Event, Point, Tag, Timestamp,
    view::{Color, Geometry, Presence, Shape, Vertex},
};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::LatLon;

/// As ATAK's own spot markers: a mark is there until somebody deletes it.
const LIFETIME: Duration = Duration::from_secs(365 * 24 * 60 * 60);

/// With these limits the largest mark, a route, still fits one datagram.
const MAX_POINTS: usize = 300;
const MAX_NAME: usize = 100;
const MAX_REMARKS: usize = 2000;
const MAX_RADIUS: f64 = 5_000_000.0;

/// A marker or a drawing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Mark {
    /// Its label: 1 to 100 characters.
    pub name: String,
    /// A note of up to 2,000 characters.
    pub remarks: String,
    /// `#rrggbb`. A marker other than a spot takes its colour from its side instead.
    pub color: String,
    /// What and where it is.
    pub form: Form,
}

/// The kinds of mark. A line, polygon or route has at most 300 points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Form {
    /// A point.
    Marker { side: Side, at: LatLon },
    /// Two points or more.
    Line { points: Vec<LatLon> },
    /// Three corners or more. The first is not repeated.
    Polygon { points: Vec<LatLon> },
    /// A line to be travelled.
    Route { points: Vec<LatLon> },
    /// The radius is in metres.
    Circle { centre: LatLon, radius: f64 },
    /// An arrow that shows its range and bearing.
    RangeLine { from: LatLon, to: LatLon },
}

/// What a marker stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[expect(missing_docs, reason = "the names are the field's own")]
pub enum Side {
    Friendly,
    Hostile,
    Neutral,
    Unknown,
    /// A plain coloured dot.
    Spot,
}

/// Who gets a mark.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Sharing {
    /// It leaves by no link.
    Private,
    /// It is broadcast.
    Everyone,
    /// It goes to the one device `uid`.
    Contact { uid: String },
}

impl Side {
    const ALL: [Self; 5] =
        [Self::Friendly, Self::Hostile, Self::Neutral, Self::Unknown, Self::Spot];

    fn cot_type(self) -> &'static str {
        match self {
            Self::Friendly => "a-f-G",
            Self::Hostile => "a-h-G",
            Self::Neutral => "a-n-G",
            Self::Unknown => "a-u-G",
            Self::Spot => "b-m-p-s-m",
        }
    }
}

impl Mark {
    /// The mark that `event` describes, if it is of a kind that can be edited here.
    pub fn read(event: &Event) -> Option<Self> {
        let at = event.point().into();
        let points = |vertices: Vec<Vertex>| {
            vertices.into_iter().map(|vertex| vertex.point.into()).collect()
        };
        let shape = Shape::read(event);
        let color = shape.as_ref().map(|shape| shape.style.stroke).or(event.color());
        let form = match shape.map(|shape| shape.geometry) {
            None => Form::Marker {
                side: Side::ALL.into_iter().find(|side| event.is_a(side.cot_type()))?,
                at,
            },
            Some(Geometry::Line(vertices)) => Form::Line { points: points(vertices) },
            Some(Geometry::Polygon(vertices)) => Form::Polygon { points: points(vertices) },
            Some(Geometry::Route(vertices)) => Form::Route { points: points(vertices) },
            Some(Geometry::Circles(radii)) => Form::Circle { centre: at, radius: *radii.last()? },
            Some(Geometry::RangeLine { metres, degrees }) => {
                Form::RangeLine { from: at, to: at.travel(metres, degrees) }
            }
            Some(Geometry::Ellipse { .. } | Geometry::Bullseye { .. } | Geometry::Freehand(_)) => {
                return None;
            }
        };
        Some(Self {
            name: event.callsign().unwrap_or_default().into(),
            remarks: event.remarks().unwrap_or_default().into(),
            color: color.unwrap_or(Color::WHITE).css_rgb(),
            form,
        })
    }

    /// The event for this mark, or what is wrong with it.
    pub fn draft(
        &self,
        uid: &str,
        author: &Presence<'_>,
        time: Timestamp,
    ) -> Result<Draft, String> {
        let name = self.name.trim();
        if !(1..=MAX_NAME).contains(&name.chars().count()) {
            return Err(format!("a name has 1 to {MAX_NAME} characters"));
        } else if self.remarks.chars().count() > MAX_REMARKS {
            return Err(format!("a note has at most {MAX_REMARKS} characters"));
        }
        let rgb = self
            .color
            .strip_prefix('#')
            .filter(|digits| digits.len() == 6)
            .and_then(Color::from_hex);
        let color = Color::opaque(rgb.ok_or("a colour is written #rrggbb")?.0);
        let form = self.form.checked().map_err(|error| error.to_string())?;
        let (cot_type, at, geometry) = form.on_the_wire(uid, color);
        let made =
            author.link().set("parent_callsign", author.callsign).set("production_time", time);
        let is_marker = matches!(self.form, Form::Marker { .. });
        let creator = Tag::new("creator").set("uid", author.uid).set("callsign", author.callsign);
        Ok(Draft::new(uid, cot_type, time, LIFETIME)
            .how(if is_marker { Draft::HOW_UNVERIFIED } else { Draft::HOW_ENTERED })
            .at(at.into())
            .with_all(geometry)
            .with(Tag::new("contact").set("callsign", name))
            .with(Tag::new("remarks").text(&self.remarks))
            .with(Tag::new("archive"))
            .with(creator.set("type", Presence::TYPE).set("time", time))
            // On a shape, older readers take every link for a vertex.
            .with_all(is_marker.then_some(made)))
    }
}

/// Why a form cannot be drawn.
#[derive(Debug, thiserror::Error)]
enum FormError {
    #[error("a circle's radius is from 1 m to 5,000 km")]
    Radius,
    #[error("a range line needs two different points")]
    SamePoints,
    #[error("this shape takes {fewest} to {MAX_POINTS} points")]
    PointCount { fewest: usize },
    #[error(transparent)]
    Position(#[from] picket_cot::Error),
}

impl Form {
    fn checked(&self) -> Result<&Self, FormError> {
        let (points, fewest) = match self {
            Self::Marker { at, .. } => (vec![*at], 1),
            Self::Circle { centre, radius } if (1.0..=MAX_RADIUS).contains(radius) => {
                (vec![*centre], 1)
            }
            Self::Circle { .. } => return Err(FormError::Radius),
            Self::RangeLine { from, to } if from == to => return Err(FormError::SamePoints),
            Self::RangeLine { from, to } => (vec![*from, *to], 2),
            Self::Line { points } | Self::Route { points } => (points.clone(), 2),
            Self::Polygon { points } => (points.clone(), 3),
        };
        if !(fewest..=MAX_POINTS).contains(&points.len()) {
            return Err(FormError::PointCount { fewest });
        }
        points.into_iter().try_for_each(|point| Point::from(point).checked().map(drop))?;
        Ok(self)
    }
}
