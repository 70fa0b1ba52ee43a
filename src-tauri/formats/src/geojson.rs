//! GeoJSON, with the style properties that web maps have in common.

use picket_cot::{Point, view::Color};
use serde_json::{Value, json};

use crate::{
    MAX_BYTES, Reading,
    error::{GeometryError, ReadError},
    feature::{Label, Outline, place},
};

/// Says whether the JSON was GeoJSON.
pub(crate) fn read(text: &str, reading: &mut Reading) -> Result<bool, ReadError> {
    if text.len() > MAX_BYTES {
        return Err(ReadError::TooLarge);
    }
    // Some writers give one feature a line.
    let values: Vec<Value> =
        (serde_json::Deserializer::from_str(text.trim_end_matches(['\0', '\x1A'])).into_iter())
            .collect::<Result<_, _>>()?;
    let is_geojson = |value: &Value| {
        ["features", "geometry", "geometries", "coordinates"]
            .iter()
            .any(|key| value.get(key).is_some())
    };
    for value in values.iter().filter(|value| is_geojson(value)) {
        let system = value["crs"]["properties"]["name"]
            .as_str()
            .filter(|name| !["CRS84", "4326", "4979"].iter().any(|known| name.ends_with(known)));
        if let Some(system) = system {
            return Err(ReadError::CoordinateSystem(system.chars().take(60).collect()));
        }
        object(value, &Label::default(), reading);
    }
    Ok(values.iter().any(is_geojson))
}

/// Recursion is as deep as the JSON, which its parser limits.
fn object(value: &Value, label: &Label, reading: &mut Reading) {
    let kind = value["type"].as_str().unwrap_or_default().to_ascii_lowercase();
    let parts = match kind.strip_prefix("multi") {
        Some(_) => list(&value["coordinates"]),
        None => std::slice::from_ref(&value["coordinates"]),
    };
    match kind.trim_start_matches("multi") {
        "featurecollection" => {
            list(&value["features"]).iter().for_each(|feature| object(feature, label, reading))
        }
        "feature" => object(&value["geometry"], &properties(&value["properties"]), reading),
        "geometrycollection" => {
            list(&value["geometries"]).iter().for_each(|part| object(part, label, reading))
        }
        "point" => {
            parts.iter().for_each(|part| reading.add(label, position(part).map(Outline::Point)))
        }
        "linestring" => {
            parts.iter().for_each(|part| reading.add(label, positions(part).map(Outline::Line)))
        }
        "polygon" => {
            parts.iter().for_each(|part| reading.add_rings(label, list(part).iter().map(positions)))
        }
        _ => reading.add(label, Err(GeometryError::NoGeometry)),
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn position(value: &Value) -> Result<Point, GeometryError> {
    // A spreadsheet's export may have them in quotes.
    let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
    place(number(&value[0]), number(&value[1]))
}

fn positions(value: &Value) -> Result<Vec<Point>, GeometryError> {
    list(value).iter().map(position).collect()
}

fn properties(properties: &Value) -> Label {
    let get = |names: &[&str]| {
        let named = |name: &&str| {
            properties
                .as_object()?
                .iter()
                .find(|(key, value)| key.eq_ignore_ascii_case(name) && !value.is_null())
        };
        names.iter().find_map(named).map(|(_, value)| value)
    };
    let text = |names: &[&str]| {
        get(names).map(|value| value.as_str().map_or_else(|| value.to_string(), str::to_owned))
    };
    let color = |name, opacity, usual: f64| {
        let (Color(color), opacity) = (
            Color::from_css(&text(&[name])?)?,
            get(&[opacity]).and_then(Value::as_f64).unwrap_or(usual),
        );
        Some(Color(u32::from((opacity * 255.0).round() as u8) << 24 | color & 0x00FF_FFFF))
    };
    Label {
        name: text(&["name", "title", "callsign", "label"]).unwrap_or_default(),
        remarks: text(&["description", "desc", "remarks"]).unwrap_or_default(),
        cot_type: text(&["cotType"]),
        color: color("stroke", "stroke-opacity", 1.0)
            .or_else(|| color("marker-color", "marker-opacity", 1.0)),
        fill: color("fill", "fill-opacity", 0.2),
        width: get(&["stroke-width"]).and_then(Value::as_f64),
    }
}

pub(crate) fn write(features: &[(Label, Outline)]) -> Value {
    let pair = |point: &Point| json!([point.lon, point.lat]);
    let features = features.iter().map(|(label, outline)| {
        let (kind, coordinates, color_name) = match outline {
            Outline::Point(point) => ("Point", pair(point), "marker-color"),
            Outline::Line(points) => ("LineString", points.iter().map(pair).collect(), "stroke"),
            Outline::Area(ring) => {
                let ring: Value = counterclockwise(ring).iter().map(pair).collect();
                ("Polygon", json!([ring]), "stroke")
            }
        };
        let mut properties = json!({
            "name": label.name,
            "description": Some(&label.remarks).filter(|remarks| !remarks.is_empty()),
            "cotType": label.cot_type,
            color_name: label.color.map(Color::css_rgb),
            "stroke-width": label.width,
            "fill": label.fill.map(Color::css_rgb),
            "fill-opacity": label.fill.map(|fill| f64::from(fill.alpha()) / 255.0),
        });
        if let Some(properties) = properties.as_object_mut() {
            properties.retain(|_, value| !value.is_null());
        }
        let geometry = json!({"type": kind, "coordinates": coordinates});
        json!({"type": "Feature", "properties": properties, "geometry": geometry})
    });
    json!({"type": "FeatureCollection", "features": features.collect::<Value>()})
}

/// As RFC 7946 asks of an outer ring.
fn counterclockwise(ring: &[Point]) -> Vec<Point> {
    let turning: f64 = ring.array_windows().map(|[a, b]| (b.lon - a.lon) * (b.lat + a.lat)).sum();
    if turning > 0.0 { ring.iter().rev().copied().collect() } else { ring.into() }
}
