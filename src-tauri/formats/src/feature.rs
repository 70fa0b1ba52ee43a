//! What KML, GPX and GeoJSON have in common, and how it maps to and from CoT.

use std::time::Duration;

use picket_core::figure::Figure;
use picket_cot::{
    Draft, Error, Event, Point, Tag, Timestamp, limits::NAME_CHARACTERS, view::Color,
};

use crate::{Item, error::GeometryError};

/// Maximum corners in one event. A longer line is cut into several, and a larger area is thinned.
const MAX_CORNERS: usize = 20_000;

const REMARKS_CHARACTERS: usize = 4000;
const LIFETIME: Duration = Duration::from_secs(365 * 24 * 60 * 60);

/// It shows on dark and light maps alike.
const USUAL_COLOR: Color = Color::opaque(0xFF7700);
const USUAL_FILL_ALPHA: u32 = 0x30;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outline {
    Point(Point),
    Line(Vec<Point>),
    /// The last corner repeats the first.
    Area(Vec<Point>),
}

/// A feature's name and style, without its geometry.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Label {
    pub(crate) name: String,
    pub(crate) remarks: String,
    /// The CoT type, for a point that was exported from CoT.
    pub(crate) cot_type: Option<String>,
    pub(crate) color: Option<Color>,
    pub(crate) fill: Option<Color>,
    pub(crate) width: Option<f64>,
}

impl Outline {
    /// A ring, closed if its writer forgot to.
    pub(crate) fn area(mut corners: Vec<Point>) -> Self {
        if let Some(first) = corners.first().copied().filter(|first| Some(first) != corners.last())
        {
            corners.push(first);
        }
        Self::Area(corners)
    }

    /// Splits the outline into pieces that each fit in one event.
    pub(crate) fn pieces(self) -> Result<Vec<Self>, GeometryError> {
        match self {
            Self::Point(point) if point.is_nowhere() => Err(GeometryError::AtZero),
            Self::Line(corners) if corners.len() < 2 => Err(GeometryError::ShortLine),
            Self::Area(corners) if corners.len() < 4 => Err(GeometryError::SmallArea),
            Self::Line(corners) => {
                let starts = (0..corners.len() - 1).step_by(MAX_CORNERS);
                Ok(starts
                    .map(|start| {
                        Self::Line(
                            corners[start..corners.len().min(start + MAX_CORNERS + 1)].into(),
                        )
                    })
                    .collect())
            }
            Self::Area(corners) => Ok(vec![Self::area(
                corners.iter().step_by(corners.len().div_ceil(MAX_CORNERS)).copied().collect(),
            )]),
            point @ Self::Point(_) => Ok(vec![point]),
        }
    }

    pub(crate) fn to_event(
        &self,
        uid: &str,
        label: &Label,
        now: Timestamp,
    ) -> Result<Event, Error> {
        let cut = |text: &str, characters| text.trim().chars().take(characters).collect::<String>();
        let valued = |name, value: &dyn std::fmt::Display| Tag::new(name).set("value", value);
        let color = label.color.unwrap_or(USUAL_COLOR);
        let draft = match self {
            Self::Point(point) => {
                let kept = label
                    .cot_type
                    .as_deref()
                    .filter(|kept| ["a-", "b-m-p-"].iter().any(|start| kept.starts_with(start)));
                Draft::new(uid, kept.unwrap_or("b-m-p-s-m"), now, LIFETIME)
                    .at(*point)
                    .with(Tag::new("color").set("argb", color))
            }
            Self::Line(corners) | Self::Area(corners) => {
                let fill =
                    label.fill.unwrap_or(Color(USUAL_FILL_ALPHA << 24 | color.0 & 0x00FF_FFFF));
                let link = |Point { lat, lon, .. }: &Point| {
                    Tag::new("link").set("point", format_args!("{lat:.7},{lon:.7}"))
                };
                Draft::new(uid, "u-d-f", now, LIFETIME)
                    .at(corners[corners.len() / 2])
                    .with_all(corners.iter().map(link))
                    .with_all([
                        valued("strokeColor", &color),
                        valued("strokeWeight", &label.width.unwrap_or(3.0)),
                    ])
                    .with_all(matches!(self, Self::Area(_)).then(|| valued("fillColor", &fill)))
            }
        };
        let name = Some(cut(&label.name, NAME_CHARACTERS)).filter(|name| !name.is_empty());
        let remarks =
            Some(cut(&label.remarks, REMARKS_CHARACTERS)).filter(|remarks| !remarks.is_empty());
        (draft.how(Draft::HOW_ENTERED))
            .with(Tag::new("contact").set("callsign", name.as_deref().unwrap_or("Unnamed")))
            .with_all(remarks.map(|remarks| Tag::new("remarks").text(&remarks)))
            .with(Tag::new("archive"))
            .finish()
    }
}

/// A position from the numbers in a file, unless it is not on Earth.
pub(crate) fn place(lon: Option<f64>, lat: Option<f64>) -> Result<Point, GeometryError> {
    let (lon, lat) = lon.zip(lat).ok_or(GeometryError::NotNumbers)?;
    // Files that cross the date line may run on past it.
    let lon = if (180.0..=360.0).contains(&lon.abs()) && lon.abs() > 180.0 {
        lon - 360.0f64.copysign(lon)
    } else {
        lon
    };
    Point::at(lat, lon).checked().map_err(|_| GeometryError::NotOnEarth { lon, lat })
}

/// The features of `item`: its point or its figure, and its trail.
pub(crate) fn features(Item { event, trail }: &Item) -> Vec<(Label, Outline)> {
    let label = Label {
        name: event.callsign().unwrap_or(event.uid()).into(),
        remarks: event.remarks().unwrap_or_default().trim().into(),
        ..Label::default()
    };
    let Some(figure) = Figure::of(event) else {
        let trail = (trail.len() > 1).then(|| {
            (
                Label { name: format!("{} trail", label.name), ..Label::default() },
                Outline::Line(trail.iter().map(|at| (*at).into()).collect()),
            )
        });
        let label =
            Label { cot_type: Some(event.cot_type().into()), color: event.color(), ..label };
        let point = (!event.point().is_nowhere()).then(|| (label, Outline::Point(event.point())));
        return point.into_iter().chain(trail).collect();
    };
    let paths = figure.paths.into_iter().map(|path| {
        let corners = path
            .points
            .iter()
            .filter_map(|[lon, lat]| place(Some(*lon), Some(*lat)).ok())
            .collect();
        let (color, fill) =
            (Color::from_css(&path.stroke), path.fill.as_deref().and_then(Color::from_css));
        let label = Label {
            color,
            fill: fill.or(path.closed.then_some(Color(0))),
            width: Some(path.width),
            ..label.clone()
        };
        (label, if path.closed { Outline::Area(corners) } else { Outline::Line(corners) })
    });
    let waypoints = figure.callouts.into_iter().filter(|callout| callout.dot).map(|callout| {
        (
            Label { name: callout.text, cot_type: Some("b-m-p-w".into()), ..Label::default() },
            Outline::Point(callout.at.into()),
        )
    });
    paths.chain(waypoints).collect()
}
