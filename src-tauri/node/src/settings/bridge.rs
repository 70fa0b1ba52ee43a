//! The `[bridge]` section.

use picket_core::{
    LatLon,
    bridge::{Area, Filter},
    route::OptIn,
};
use picket_cot::Point;
use serde_json::{Value, json};

use super::{
    reader::{ParseError, Section},
    values::ValueError,
};
use crate::api::BridgeChoices;

/// Entries in each list.
const MAX_TYPES: usize = 64;
const MAX_DEVICES: usize = 1024;

impl BridgeChoices {
    pub(super) fn read(section: &Section<'_>) -> Result<Self, ParseError> {
        let opened = |key| section.flag(key).map(Option::unwrap_or_default);
        let uids = |key| match section.texts(key, device_uid)? {
            uids if uids.len() <= MAX_DEVICES => Ok(uids),
            _ => Err(section.error(format!("at most {MAX_DEVICES} devices can be listed"))),
        };
        Ok(Self {
            enabled: section.is_enabled()?,
            standby: section.flag("standby")?.unwrap_or(true),
            allow: uids("allow")?,
            block: uids("block")?,
            to_upstream: read_filter(&section.section("to_upstream")?)?,
            to_mesh: read_filter(&section.section("to_mesh")?)?,
            opt_in: OptIn {
                to_lan: opened("to_lan")?,
                open_to_mesh: opened("open_to_mesh")?,
                open_to_upstream: opened("open_to_upstream")?,
                between_upstreams: opened("between_upstreams")?,
                upstream_to_open_mesh: opened("upstream_to_open_mesh")?,
            },
        })
    }

    /// The same in the layout of the file, which has fewer levels.
    pub(crate) fn changes(&self) -> Value {
        let filter = |Filter { types, area, rate }: &Filter| {
            let area = area.map(|it| json!({ "lat": it.centre.lat, "lon": it.centre.lon, "radius_km": it.radius_km }));
            json!({ "rate": rate, "types": types, "area": area })
        };
        let mut changes = json!(self.opt_in);
        (changes["enabled"], changes["standby"]) = (json!(self.enabled), json!(self.standby));
        (changes["allow"], changes["block"]) = (json!(self.allow), json!(self.block));
        (changes["to_upstream"], changes["to_mesh"]) =
            (filter(&self.to_upstream), filter(&self.to_mesh));
        changes
    }
}

fn device_uid(text: &str) -> Result<String, ValueError> {
    let uid = Some(text.to_ascii_uppercase()).filter(|uid| picket_mesh::is_device_uid(uid));
    uid.ok_or_else(|| ValueError::Form(text.into(), "a mesh device's uid, which begins PICKET-"))
}

fn type_prefix(text: &str) -> Result<String, ValueError> {
    let prefix = text.trim_end_matches(['*', '-']);
    let is_type =
        prefix.split('-').all(|part| !part.is_empty() && part.chars().all(char::is_alphanumeric));
    is_type
        .then(|| prefix.into())
        .ok_or_else(|| ValueError::Form(text.into(), r#"the start of a type, such as "a-f""#))
}

fn read_filter(section: &Section<'_>) -> Result<Filter, ParseError> {
    let types = section.texts("types", type_prefix)?;
    if types.len() > MAX_TYPES {
        return Err(section.error(format!("a filter has at most {MAX_TYPES} types")));
    }
    let area = read_area(&section.section("area")?)?;
    let rate = section.integer("rate", 1..=Filter::MAX_RATE)?.unwrap_or(Filter::DEFAULT_RATE);
    Ok(Filter { types, area, rate })
}

fn read_area(section: &Section<'_>) -> Result<Option<Area>, ParseError> {
    match (section.number("lat")?, section.number("lon")?, section.number("radius_km")?) {
        (Some(lat), Some(lon), Some(radius_km)) if radius_km > 0.0 && radius_km.is_finite() => {
            let centre = LatLon { lat, lon };
            Point::from(centre).checked().map_err(|cause| section.error(cause))?;
            Ok(Some(Area { centre, radius_km }))
        }
        (Some(_), Some(_), Some(_)) => Err(section.error("an area's radius must be above 0")),
        _ if !section.is_present() => Ok(None),
        _ => Err(section.error("write an area as { lat = 45.42, lon = -75.69, radius_km = 20 }")),
    }
}
