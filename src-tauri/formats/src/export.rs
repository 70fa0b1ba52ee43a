//! Writes markers, shapes and tracks for other programs.

use std::sync::Arc;

use picket_core::LatLon;
use picket_cot::Event;
use serde::Deserialize;
use ts_rs::TS;

use crate::{archive, feature::features, geojson, gpx, kml};

/// What to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "ExportFormat")]
pub enum Format {
    /// An ATAK data package, which keeps all of each event but no trails.
    Package,
    /// KML.
    Kml,
    /// GPX.
    Gpx,
    /// GeoJSON.
    GeoJson,
}

impl Format {
    /// Every one.
    pub const ALL: [Self; 4] = [Self::Package, Self::Kml, Self::Gpx, Self::GeoJson];

    /// How its files' names end.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Package => "zip",
            Self::Kml => "kml",
            Self::Gpx => "gpx",
            Self::GeoJson => "geojson",
        }
    }
}

/// Something on the map.
#[derive(Clone, Debug)]
pub struct Item {
    /// Its latest event.
    pub event: Arc<Event>,
    /// Where it has been.
    pub trail: Vec<LatLon>,
}

/// A file of `items` that is called `name`. `uid` tells a package from every other.
pub fn export(
    format: Format,
    name: &str,
    uid: &str,
    items: &[Item],
) -> Result<Vec<u8>, archive::Error> {
    let features = || items.iter().flat_map(features).collect::<Vec<_>>();
    let xml = |root| format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{root}\n").into();
    Ok(match format {
        Format::Kml => xml(kml::write(name, &features())),
        Format::Gpx => xml(gpx::write(&features())),
        Format::GeoJson => format!("{}\n", geojson::write(&features())).into(),
        Format::Package => {
            // A uid is text from the network, and so is never made a path.
            let paths: Vec<_> =
                (0..items.len()).map(|index| format!("{uid}-{index}/{uid}-{index}.cot")).collect();
            let manifest = archive::manifest(uid, name, paths.iter().map(String::as_str));
            let events: Vec<_> = items.iter().map(|item| item.event.xml()).collect();
            let events = paths.iter().zip(&events).map(|(path, xml)| (&**path, xml.as_bytes()));
            archive::pack([(archive::MANIFEST, manifest.as_bytes())].into_iter().chain(events))?
        }
    })
}
