//! The `[bridge]` section.

use picket_core::{
    LatLon,
    bridge::{Area, Filter},
    route::OptIn,
};
use picket_cot::Point;
use toml_edit::{Array, InlineTable};

use super::{
    Edit,
    reader::{ParseError, Section},
};
use crate::api::BridgeChoices;

/// Entries in each list.
const MAX_TYPES: usize = 64;
const MAX_RULINGS: usize = 1024;

impl BridgeChoices {
    pub(super) fn read(section: &Section<'_>) -> Result<Self, ParseError> {
        let opened = |key| section.flag(key).map(Option::unwrap_or_default);
        let uids = |key| section.texts(key, |uid| Ok(uid.to_owned()));
        let choices = Self {
            enabled: section.flag("enabled")?.unwrap_or(section.is_present()),
            standby: section.flag("standby")?.unwrap_or(true),
            to_upstream: read_filter(&section.section("to_upstream")?)?,
            to_mesh: read_filter(&section.section("to_mesh")?)?,
            opt_in: OptIn {
                to_lan: opened("to_lan")?,
                open_to_mesh: opened("open_to_mesh")?,
                open_to_upstream: opened("open_to_upstream")?,
                between_upstreams: opened("between_upstreams")?,
                upstream_to_open_mesh: opened("upstream_to_open_mesh")?,
            },
            allow: uids("allow")?,
            block: uids("block")?,
        };
        choices.checked().map_err(|why| section.error(why))
    }

    pub(crate) fn checked(self) -> Result<Self, String> {
        let uids = |uids: &[String]| match uids.iter().find(|uid| !is_device_uid(uid)) {
            Some(other) => {
                Err(format!("{other:?} is not a mesh device's uid, which begins PICKET-"))
            }
            None if uids.len() > MAX_RULINGS => {
                Err(format!("at most {MAX_RULINGS} devices can be listed"))
            }
            None => Ok(uids.iter().map(|uid| uid.to_ascii_uppercase()).collect()),
        };
        Ok(Self {
            to_upstream: checked_filter(self.to_upstream)?,
            to_mesh: checked_filter(self.to_mesh)?,
            allow: uids(&self.allow)?,
            block: uids(&self.block)?,
            ..self
        })
    }

    pub(crate) fn edits(&self) -> Vec<Edit> {
        let OptIn {
            to_lan,
            open_to_mesh,
            open_to_upstream,
            between_upstreams,
            upstream_to_open_mesh,
        } = self.opt_in;
        vec![
            Edit::set("bridge.enabled", self.enabled),
            Edit::set("bridge.standby", self.standby),
            Edit::set("bridge.allow", Array::from_iter(&self.allow)),
            Edit::set("bridge.block", Array::from_iter(&self.block)),
            Edit::set("bridge.to_upstream", written_filter(&self.to_upstream)),
            Edit::set("bridge.to_mesh", written_filter(&self.to_mesh)),
            Edit::set("bridge.to_lan", to_lan),
            Edit::set("bridge.open_to_mesh", open_to_mesh),
            Edit::set("bridge.open_to_upstream", open_to_upstream),
            Edit::set("bridge.between_upstreams", between_upstreams),
            Edit::set("bridge.upstream_to_open_mesh", upstream_to_open_mesh),
        ]
    }
}

fn is_device_uid(text: &str) -> bool {
    picket_mesh::is_device_uid(&text.to_ascii_uppercase())
}

fn read_filter(section: &Section<'_>) -> Result<Filter, ParseError> {
    let area = section.section("area")?;
    let area = match (area.number("lat")?, area.number("lon")?, area.number("radius_km")?) {
        (Some(lat), Some(lon), Some(radius_km)) => {
            Some(Area { centre: LatLon { lat, lon }, radius_km })
        }
        _ if !area.is_present() => None,
        _ => {
            return Err(
                area.error("write an area as { lat = 45.42, lon = -75.69, radius_km = 20 }")
            );
        }
    };
    let rate = section.integer("rate", 1..=Filter::MAX_RATE)?.unwrap_or(Filter::DEFAULT_RATE);
    let types = section.texts("types", |branch| Ok(branch.to_owned()))?;
    checked_filter(Filter { types, area, rate }).map_err(|why| section.error(why))
}

fn checked_filter(Filter { types, area, rate }: Filter) -> Result<Filter, String> {
    if !(1..=Filter::MAX_RATE).contains(&rate) {
        return Err(format!("a rate is from 1 to {} events a second", Filter::MAX_RATE));
    } else if types.len() > MAX_TYPES {
        return Err(format!("a filter has at most {MAX_TYPES} types"));
    } else if let Some(Area { centre, radius_km }) = area {
        Point::from(centre).checked().map_err(|cause| cause.to_string())?;
        if !(radius_km > 0.0 && radius_km.is_finite()) {
            return Err("an area's radius must be above 0".into());
        }
    }
    let branch = |text: &String| {
        let branch = text.trim().trim_end_matches(['*', '-']);
        let is_type = branch
            .split('-')
            .all(|part| !part.is_empty() && part.chars().all(char::is_alphanumeric));
        is_type
            .then(|| branch.to_owned())
            .ok_or_else(|| format!("{text:?} is not the start of a type, such as \"a-f\""))
    };
    Ok(Filter { types: types.iter().map(branch).collect::<Result<_, _>>()?, area, rate })
}

fn written_filter(Filter { types, area, rate }: &Filter) -> InlineTable {
    let mut table = InlineTable::from_iter([("rate", i64::from(*rate))]);
    table.insert("types", Array::from_iter(types).into());
    if let Some(Area { centre: LatLon { lat, lon }, radius_km }) = *area {
        table.insert(
            "area",
            InlineTable::from_iter([("lat", lat), ("lon", lon), ("radius_km", radius_km)]).into(),
        );
    }
    table
}
