//! An online map: where its tiles are, and what may be done with them.

use serde::{Deserialize, Serialize};
use url::Url;

use crate::{Bounds, Content, Error, MAX_ZOOM, Tile, TileSet};

/// Hosts whose terms forbid downloading in bulk, and the credit that each asks for.
const NO_BULK: [(&str, &str); 14] = [
    ("openstreetmap.org", "© OpenStreetMap contributors"),
    ("openstreetmap.de", "© OpenStreetMap contributors"),
    ("openstreetmap.fr", "© OpenStreetMap contributors"),
    ("osm.org", "© OpenStreetMap contributors"),
    ("opentopomap.org", "© OpenStreetMap contributors, SRTM; style © OpenTopoMap (CC BY-SA)"),
    ("openseamap.org", "© OpenStreetMap contributors, OpenSeaMap"),
    ("waymarkedtrails.org", "© OpenStreetMap contributors, waymarkedtrails.org"),
    ("mtbmap.cz", "© OpenStreetMap contributors, mtbmap.cz"),
    ("thunderforest.com", "© Thunderforest, OpenStreetMap contributors"),
    ("mapbox.com", "© Mapbox, OpenStreetMap contributors"),
    ("arcgisonline.com", "© Esri and its suppliers"),
    ("virtualearth.net", "© Microsoft"),
    ("google.com", "© Google"),
    ("googleapis.com", "© Google"),
];

/// An online map.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Source {
    /// What it calls itself.
    pub name: String,
    /// What it covers.
    pub bounds: Option<Bounds>,
    /// Whom to credit, where that was given.
    pub credit: Option<String>,
    /// What it is made of, lowest first.
    pub sheets: Vec<Sheet>,
}

/// One server's tiles.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Sheet {
    /// A URL with blanks: `{z}`, `{x}`, `{y}`, `{-y}`, `{q}`, `{s}`, or for WMS `{metres}`, `{lonlat}` or `{latlon}`.
    pub(crate) template: String,
    /// What may stand for `{s}`.
    pub(crate) servers: Vec<String>,
    pub(crate) min_zoom: u8,
    pub(crate) max_zoom: u8,
    pub(crate) opacity: f64,
}

impl Source {
    /// From a URL with `{z}`, `{x}` and `{y}` in it, as a person types it.
    pub fn from_url(
        name: &str,
        template: &str,
        max_zoom: u8,
        credit: Option<String>,
    ) -> Result<Self, Error> {
        let sheet = Sheet::new(template, ["a", "b", "c"].map(String::from).into(), (0, max_zoom))?;
        let name = if name.trim().is_empty() { sheet.host() } else { name.trim().into() };
        Ok(Self {
            name,
            bounds: None,
            credit: credit.filter(|credit| !credit.trim().is_empty()),
            sheets: vec![sheet],
        })
    }

    /// Whom to credit: as given, as its host is known to ask, or failing those its host.
    pub fn attribution(&self) -> String {
        let credits = self
            .sheets
            .iter()
            .map(|sheet| sheet.terms().map_or_else(|| sheet.host(), |(_, credit)| credit.into()));
        self.credit.clone().unwrap_or_else(|| credits.collect::<Vec<_>>().join("; "))
    }

    /// The host that forbids downloading it in bulk, if one is known to.
    pub fn forbids_bulk(&self) -> Option<&'static str> {
        self.sheets.iter().find_map(Sheet::terms).map(|(host, _)| host)
    }
}

impl Sheet {
    pub(super) fn new(
        template: &str,
        servers: Vec<String>,
        (min_zoom, max_zoom): (u8, u8),
    ) -> Result<Self, Error> {
        let spellings = [
            ("%7B", "{"),
            ("%7D", "}"),
            ("{$", "{"),
            ("{serverpart}", "{s}"),
            ("{quadkey}", "{q}"),
            ("{zoom}", "{z}"),
            ("{bbox-epsg-3857}", "{metres}"),
        ];
        let capitals = [("{Z}", "{z}"), ("{X}", "{x}"), ("{Y}", "{y}")];
        let template = spellings
            .iter()
            .chain(&capitals)
            .fold(template.trim().to_owned(), |text, (other, ours)| text.replace(other, ours));
        let max_zoom = max_zoom.min(MAX_ZOOM);
        let sheet =
            Self { template, servers, min_zoom: min_zoom.min(max_zoom), max_zoom, opacity: 1.0 };

        let [one, other] = [(2, 0, 0), (2, 1, 0)].map(|(z, x, y)| sheet.url(Tile { z, x, y }));
        let bad = |why: &str| Err(Error::BadSource(why.into()));
        match Url::parse(&one) {
            Ok(url) if !["http", "https"].contains(&url.scheme()) => {
                bad("a map's URL begins with https:// or http://")
            }
            Ok(url) if [".pbf", ".mvt"].iter().any(|end| url.path().ends_with(end)) => {
                bad("online vector tiles are not drawn; download the map as PMTiles or MBTiles")
            }
            _ if one.contains(['{', '}']) => {
                bad("its URL has a blank in braces that Picket cannot fill, such as a key")
            }
            Ok(_) if one == other => {
                bad("its URL needs {z}, {x} and {y} where the tile's numbers go")
            }
            Ok(_) => Ok(sheet),
            Err(cause) => bad(&format!("its URL is not valid: {cause}")),
        }
    }

    /// How to draw it.
    pub fn set(&self) -> TileSet {
        TileSet {
            content: Content::Raster { size: 256 },
            min_zoom: self.min_zoom,
            max_zoom: self.max_zoom,
            opacity: self.opacity,
        }
    }

    pub(super) fn url(&self, tile: Tile) -> String {
        let Bounds { west, south, east, north } = tile.degrees();
        let listed = |sides: [f64; 4]| sides.map(|side| side.to_string()).join(",");
        let blanks = [
            ("{z}", tile.z.to_string()),
            ("{x}", tile.x.to_string()),
            ("{y}", tile.y.to_string()),
            ("{-y}", tile.flipped_y().to_string()),
            ("{q}", tile.quadkey()),
            ("{r}", String::new()),
            ("{metres}", listed(tile.metres())),
            ("{lonlat}", listed([west, south, east, north])),
            ("{latlon}", listed([south, west, north, east])),
        ];
        let server = self
            .servers
            .get(tile.y as usize % self.servers.len().max(1))
            .map(|server| ("{s}", server.clone()));
        blanks
            .into_iter()
            .chain(server)
            .fold(self.template.clone(), |url, (blank, value)| url.replace(blank, &value))
    }

    /// Whether its image rows are evenly spaced in latitude, and so need stretching.
    pub(super) fn is_in_degrees(&self) -> bool {
        self.template.contains("{lonlat}") || self.template.contains("{latlon}")
    }

    fn host(&self) -> String {
        Url::parse(&self.url(Tile { z: 0, x: 0, y: 0 }))
            .ok()
            .and_then(|url| url.host_str().map(str::to_owned))
            .unwrap_or_default()
    }

    fn terms(&self) -> Option<(&'static str, &'static str)> {
        let host = format!(".{}", self.host().trim_end_matches('.'));
        NO_BULK.into_iter().find(|(known, _)| host.ends_with(&format!(".{known}")))
    }
}
