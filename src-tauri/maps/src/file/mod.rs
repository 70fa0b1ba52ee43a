//! MBTiles and PMTiles files, read in place. Opening one reads only its header and a tile.

mod mbtiles;
mod pmtiles;

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
    sync::atomic::{AtomicBool, Ordering},
    time::SystemTime,
};

use flate2::read::{GzDecoder, ZlibDecoder};
use picket_cot::text::without_tags;
use serde_json::Value;

use crate::{Bounds, Content, Error, MAX_TILE_BYTES, MAX_ZOOM, Schema, Tile, TileSet, raster};

const SQLITE: &[u8] = b"SQLite format 3\0";
const PMTILES: &[u8] = b"PMTiles";

/// Layers of a vector file that are drawn.
const MAX_LAYERS: usize = 100;

const TEXT_CHARACTERS: usize = 300;

/// An open file of tiles.
pub struct TileFile {
    /// What it calls itself.
    pub name: Option<String>,
    /// Whom to credit, as plain text.
    pub attribution: Option<String>,
    /// What it covers.
    pub bounds: Option<Bounds>,
    /// How to draw it.
    pub set: TileSet,
    reader: Reader,
    path: PathBuf,
    stamp: Option<(u64, SystemTime)>,
    has_failed: AtomicBool,
}

enum Reader {
    Mbtiles(mbtiles::Reader),
    Pmtiles(Box<pmtiles::Reader>),
}

/// The header information of either format.
struct Header {
    /// With `name`, `attribution` and `vector_layers`, where it has them.
    metadata: Value,
    bounds: Option<Bounds>,
    zooms: (u8, u8),
    /// Any one tile, as it is stored, if one was found.
    sample: Vec<u8>,
}

impl TileFile {
    /// Whether a file that begins with `head` is worth opening.
    pub fn recognises(head: &[u8]) -> bool {
        head.starts_with(SQLITE) || head.starts_with(PMTILES)
    }

    /// Opens the file, whatever its name.
    pub async fn open(path: &Path) -> Result<Self, Error> {
        let mut head = [0; PMTILES.len()];
        File::open(path).and_then(|mut file| file.read_exact(&mut head)).map_err(Error::file)?;
        let (reader, Header { metadata, bounds, zooms, sample }) = match head == PMTILES {
            true => pmtiles::Reader::open(path)
                .await
                .map(|(reader, header)| (Reader::Pmtiles(reader.into()), header))?,
            false => mbtiles::Reader::open(path)
                .await
                .map(|(reader, header)| (Reader::Mbtiles(reader), header))?,
        };
        let text = |key: &str| {
            let text: String =
                without_tags(metadata[key].as_str()?).chars().take(TEXT_CHARACTERS).collect();
            (!text.is_empty()).then_some(text)
        };
        let max_zoom = zooms.1.min(MAX_ZOOM);
        let set = TileSet {
            content: content(&metadata, &unpack(sample)?)?,
            min_zoom: zooms.0.min(max_zoom),
            max_zoom,
            opacity: 1.0,
        };
        Ok(Self {
            name: text("name"),
            attribution: text("attribution"),
            bounds,
            set,
            reader,
            path: path.into(),
            stamp: stamp(path),
            has_failed: false.into(),
        })
    }

    /// Whether it must be opened again, as when it has been replaced or its drive pulled out.
    pub fn is_outdated(&self) -> bool {
        self.has_failed.load(Ordering::Relaxed) || stamp(&self.path) != self.stamp
    }

    /// The tile, unpacked. It is empty where the file has none.
    pub async fn tile(&self, tile: Tile) -> Result<Vec<u8>, Error> {
        let stored = match &self.reader {
            Reader::Mbtiles(reader) => reader.tile(tile).await,
            Reader::Pmtiles(reader) => reader.tile(tile).await,
        };
        unpack(stored.inspect_err(|_| self.has_failed.store(true, Ordering::Relaxed))?)
    }
}

fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    path.metadata().ok().and_then(|facts| Some((facts.len(), facts.modified().ok()?)))
}

/// Files misstate their format, so a tile decides.
fn content(metadata: &Value, sample: &[u8]) -> Result<Content, Error> {
    if let Some(size) = raster::side(sample) {
        return Ok(Content::Raster { size: size.clamp(64, 1024) });
    }
    // A vector tile opens with its first layer, which is field 3.
    if !matches!(sample, [] | [0x1A, ..]) {
        return Err(Error::Unsupported("neither PNG, JPEG, WebP nor Mapbox vector tiles".into()));
    }
    let listed = metadata["vector_layers"].as_array().into_iter().flatten();
    let layers: Vec<String> = listed
        .filter_map(|layer| layer["id"].as_str())
        .take(MAX_LAYERS)
        .map(str::to_owned)
        .collect();
    let has = |wanted: &[&str]| wanted.iter().all(|name| layers.iter().any(|layer| layer == name));
    let schema = match () {
        () if layers.is_empty() && sample.is_empty() => return Ok(Content::Raster { size: 256 }),
        () if layers.is_empty() => {
            return Err(Error::Unsupported(
                "vector tiles whose metadata lists no vector_layers".into(),
            ));
        }
        () if has(&["transportation"]) || has(&["water", "landcover", "place"]) => {
            Some(Schema::OpenMapTiles)
        }
        () if has(&["earth", "water"]) || has(&["earth", "roads"]) => Some(Schema::Protomaps),
        () => None,
    };
    Ok(Content::Vector { schema, layers })
}

fn unpack(stored: Vec<u8>) -> Result<Vec<u8>, Error> {
    let packed: Box<dyn Read> = match stored[..] {
        [0x1F, 0x8B, ..] => Box::new(GzDecoder::new(&stored[..])),
        [0x78, ..] => Box::new(ZlibDecoder::new(&stored[..])),
        _ => return Ok(stored),
    };
    let mut tile = Vec::new();
    match packed.take(MAX_TILE_BYTES as u64 + 1).read_to_end(&mut tile) {
        Ok(..=MAX_TILE_BYTES) => Ok(tile),
        Ok(_) => Err(Error::file("a tile is over the limit of 16 MB")),
        Err(_) => Err(Error::file("a tile is damaged")),
    }
}
