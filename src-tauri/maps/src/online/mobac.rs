//! The map source XML of ATAK, which has it from MOBAC.

use picket_cot::{Document, Element, text};
use url::form_urlencoded::{self, Serializer};

use super::{Sheet, Source};
use crate::{Bounds, Error};

const MAX_SHEETS: usize = 8;

/// The maximum zoom of a source that gives none.
const USUAL_MAX_ZOOM: u8 = 18;

impl Source {
    /// Reads a map source. `None` if the file is of another kind.
    pub fn from_xml(bytes: &[u8]) -> Option<Result<Self, Error>> {
        let text = text::decode_file(bytes);
        let root = Document::root_name(&text)?.to_ascii_lowercase();
        root.ends_with("mapsource").then(|| {
            let document = Document::from_text(&text).map_err(bad)?;
            let root = document.root();
            let sides =
                ["west", "south", "east", "north"].map(|side| root.field(side)?.parse().ok());
            let bounds = if let [Some(west), Some(south), Some(east), Some(north)] = sides {
                Bounds::new([west, south, east, north])
            } else {
                None
            };
            let sheets = sheets(root)?;
            if !(1..=MAX_SHEETS).contains(&sheets.len()) {
                return Err(bad(format!("a map source has 1 to {MAX_SHEETS} layers")));
            }
            Ok(Self {
                name: required(root, "name")?,
                bounds,
                credit: root.field("attribution"),
                sheets,
            })
        })
    }
}

/// Recursion is as deep as the document, which its parser limits.
fn sheets(source: Element<'_>) -> Result<Vec<Sheet>, Error> {
    if source.is("customMultiLayerMapSource") {
        let alphas = source.field("layersAlpha").unwrap_or_default();
        let alphas = alphas
            .split_whitespace()
            .map(|alpha| alpha.parse::<f64>().ok())
            .chain(std::iter::repeat(None));
        let mut all = Vec::new();
        for (layer, alpha) in
            source.part("layers").into_iter().flat_map(Element::children).zip(alphas)
        {
            let alpha = alpha.filter(|alpha| (0.0..=1.0).contains(alpha)).unwrap_or(1.0);
            all.extend(
                sheets(layer)?
                    .into_iter()
                    .map(|sheet| Sheet { opacity: sheet.opacity * alpha, ..sheet }),
            );
        }
        return Ok(all);
    }
    let system = source.field("coordinatesystem").map(|system| system.to_ascii_uppercase());
    let template = match (source.is("customWmsMapSource"), system.as_deref()) {
        (true, system) => wms(source, system.unwrap_or("EPSG:4326"))?,
        (false, _) if !source.is("customMapSource") => {
            return Err(bad(format!(
                "<{}> is not a kind of map source that Picket reads",
                source.name()
            )));
        }
        (false, Some(system)) if !is_mercator(system) => {
            return Err(bad(format!(
                "its tiles are in {system:?}, and Picket draws only EPSG:3857"
            )));
        }
        (false, _)
            if source
                .field("invertYCoordinate")
                .is_some_and(|flag| flag.eq_ignore_ascii_case("true")) =>
        {
            required(source, "url")?.replace("{$y}", "{-y}")
        }
        (false, _) => required(source, "url")?,
    };
    let zoom = |name, usual| {
        source.field(name).map_or(Ok(usual), |zoom| {
            zoom.parse().map_err(|_| bad(format!("its {name} is not a zoom")))
        })
    };
    let servers = source.field("serverParts").unwrap_or_default();
    let servers = servers
        .split([' ', ',', '\t', '\n'])
        .filter(|part| !part.is_empty())
        .map(str::to_owned)
        .collect();
    Ok(vec![Sheet::new(
        &template,
        servers,
        (zoom("minZoom", 0)?, zoom("maxZoom", USUAL_MAX_ZOOM)?),
    )?])
}

fn wms(source: Element<'_>, system: &str) -> Result<String, Error> {
    let url = required(source, "url")?;
    // ATAK's own spelling has one d.
    let more = source
        .field("aditionalparameters")
        .or_else(|| source.field("additionalparameters"))
        .unwrap_or_default();
    let (base, query) = url.split_once('?').unwrap_or((&url, ""));
    let mut given: Vec<_> = query
        .split('&')
        .chain(more.split('&'))
        .map(str::trim)
        .filter(|pair| !pair.is_empty())
        .collect();
    let value = |name| given.iter().find_map(|pair| value_of(pair, name));
    // What the URL says is what the server goes by.
    let version = value("VERSION").or(source.field("version")).unwrap_or_else(|| "1.1.1".into());
    let system = &*value("CRS").or(value("SRS")).unwrap_or(system.into()).to_ascii_uppercase();
    // A URL that was copied from a browser may ask for one image, or for the list of layers.
    let ours = ["VERSION", "CRS", "SRS", "REQUEST", "BBOX", "WIDTH", "HEIGHT"];
    given.retain(|pair| ours.iter().all(|name| value_of(pair, name).is_none()));

    let is_new = version.starts_with("1.3");
    let blank = match system {
        _ if is_mercator(system) => "{metres}",
        // WMS 1.3 follows the system's own order of axes.
        "EPSG:4326" if is_new => "{latlon}",
        "EPSG:4326" | "CRS:84" => "{lonlat}",
        _ => {
            return Err(bad(format!(
                "it is in {system:?}, and Picket asks only for EPSG:3857 and EPSG:4326"
            )));
        }
    };
    let is_jpeg =
        source.field("tileType").is_some_and(|kind| kind.to_ascii_lowercase().contains("jp"));
    let (layers, styles) =
        (required(source, "layers")?, source.field("styles").unwrap_or_default());
    let pairs = [
        ("SERVICE", "WMS"),
        ("REQUEST", "GetMap"),
        ("VERSION", &version),
        ("LAYERS", &layers),
        ("STYLES", &styles),
        (if is_new { "CRS" } else { "SRS" }, system),
        ("FORMAT", if is_jpeg { "image/jpeg" } else { "image/png" }),
        ("WIDTH", "256"),
        ("HEIGHT", "256"),
    ];
    let is_given = |name| given.iter().any(|pair| value_of(pair, name).is_some());
    let ours = Serializer::new(String::new())
        .extend_pairs(pairs.into_iter().filter(|(name, _)| !is_given(*name)))
        .finish();
    Ok(format!("{base}?{}&BBOX={blank}", [&[&*ours], &given[..]].concat().join("&")))
}

/// The value in one `pair` of a query, if it has this `name`.
fn value_of(pair: &str, name: &str) -> Option<String> {
    let (key, value) = form_urlencoded::parse(pair.as_bytes()).next()?;
    key.eq_ignore_ascii_case(name).then(|| value.into())
}

fn is_mercator(system: &str) -> bool {
    ["3857", "900913", "3785", "102100", "102113"]
        .contains(&system.rsplit(':').next().unwrap_or_default())
}

fn required(source: Element<'_>, name: &str) -> Result<String, Error> {
    source.field(name).ok_or_else(|| bad(format!("the map source has no <{name}>")))
}

fn bad(why: impl ToString) -> Error {
    Error::BadSource(why.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Tile;

    fn urls(xml: &str) -> Result<Vec<String>, Error> {
        let source = Source::from_xml(xml.as_bytes()).unwrap()?;
        Ok(source.sheets.iter().map(|sheet| sheet.url(Tile::new(1, 1, 0).unwrap())).collect())
    }

    #[test]
    fn each_layer_of_a_source_has_its_own_url() {
        let found = urls(
            "<customMultiLayerMapSource><name>Both</name><layers>
             <customMapSource><url>http://{$serverpart}.test/{$z}/{$x}/{$y}.png</url>
             <serverParts>a b</serverParts><invertYCoordinate>true</invertYCoordinate></customMapSource>
             <customWmsMapSource><url>http://w.test/wms?map=x&amp;</url><layers>a,b</layers>
             <coordinatesystem>EPSG:3857</coordinatesystem></customWmsMapSource>
             </layers></customMultiLayerMapSource>",
        );
        let wms = "http://w.test/wms?SERVICE=WMS&REQUEST=GetMap&VERSION=1.1.1&LAYERS=a%2Cb&STYLES=\
            &SRS=EPSG%3A3857&FORMAT=image%2Fpng&WIDTH=256&HEIGHT=256&map=x\
            &BBOX=0,0,20037508.342789244,20037508.342789244";
        assert_eq!(found.unwrap(), ["http://a.test/1/1/1.png", wms]);
    }

    #[test]
    fn the_version_and_system_in_a_wms_url_decide_its_axes() {
        let url = |query: &str| {
            let url = format!("<name>W</name><url>http://w.test/?{query}</url><layers>a</layers>");
            urls(&format!("<customWmsMapSource>{url}</customWmsMapSource>")).unwrap().remove(0)
        };
        let new = url("version=1.3.0&amp;request=GetCapabilities");
        assert!(new.contains("REQUEST=GetMap&VERSION=1.3.0&LAYERS=a&STYLES=&CRS=EPSG%3A4326&"));
        assert!(new.contains("&BBOX=0,0,85.05") && new.ends_with(",180"), "{new}");
        assert!(url("VERSION=1.1.1").contains("&BBOX=0,0,180,85.05"));
        let copied = url("srs=EPSG%3A3857&amp;bbox=1,2,3,4&amp;width=768");
        assert!(
            copied.ends_with("WIDTH=256&HEIGHT=256&BBOX=0,0,20037508.342789244,20037508.342789244")
        );
    }

    #[test]
    fn a_source_that_cannot_work_says_why() {
        let with = |url| urls(&format!("<customMapSource><url>{url}</url></customMapSource>"));
        assert!(
            with("file:///{$z}/{$x}/{$y}")
                .unwrap_err()
                .to_string()
                .contains("begins with https://")
        );
        assert!(
            with("http://a.test/{$x}?k={key}").unwrap_err().to_string().contains("such as a key")
        );
        assert!(
            with("http://a.test/map.png")
                .unwrap_err()
                .to_string()
                .contains("needs {z}, {x} and {y}")
        );
    }

    #[test]
    fn bulk_download_is_barred_by_the_whole_host_name() {
        let barred = |host| {
            let url = format!("https://{host}/{{z}}/{{x}}/{{y}}.png");
            Source::from_url("", &url, 18, None).unwrap().forbids_bulk()
        };
        assert_eq!(barred("{s}.tile.OpenStreetMap.org"), Some("openstreetmap.org"));
        assert_eq!(barred("not-openstreetmap.org"), None);
    }
}
