//! Map tiles: from files that are read in place, and from online sources through a cache.

mod compat;
mod file;
mod grid;
mod online;
mod raster;

#[expect(deprecated, reason = "released programs use them")]
pub use compat::Shelf;
pub use file::TileFile;
pub use grid::{Bounds, MAX_ZOOM, Tile};
pub use online::{Area, Download, Fetcher, MAX_AREA_TILES, Progress, Sheet, Source, TileStore};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Maximum size of an unpacked tile.
const MAX_TILE_BYTES: usize = 16 * 1024 * 1024;

/// What the window needs to draw one set of tiles. Its text is from a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct TileSet {
    /// What its tiles are.
    pub content: Content,
    /// The first zoom that it has.
    pub min_zoom: u8,
    /// The last. Beyond it, those are enlarged.
    pub max_zoom: u8,
    /// From 0 to 1. It multiplies the layer's own.
    pub opacity: f64,
}

/// What a set's tiles are.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
#[ts(rename = "TileContent")]
pub enum Content {
    /// Images with sides of this many pixels.
    Raster { size: u32 },
    /// Mapbox vector tiles with these layers, which follow a known schema or none.
    Vector { schema: Option<Schema>, layers: Vec<String> },
}

/// The schemas that Picket has a style for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Schema {
    /// OpenMapTiles.
    OpenMapTiles,
    /// Protomaps.
    Protomaps,
}

/// Why a map cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum Error {
    #[error("it cannot be read: {0}")]
    File(String),
    #[error("it is a database, but not of MBTiles; GeoPackage and osmdroid files need converting")]
    NotMbtiles,
    #[error("it holds no tiles")]
    Empty,
    #[error("its tiles are {0}, which Picket does not draw")]
    Unsupported(String),
    #[error("{0}")]
    BadSource(String),
    #[error("its server cannot be used: {0}")]
    Server(#[from] picket_net::ConnectError),
    #[error("its server cannot be used: {0}")]
    Tile(String),
    #[error("tiles cannot be stored: {0}. Check the disk")]
    Storage(String),
}

impl Error {
    fn file(cause: impl ToString) -> Self {
        Self::File(cause.to_string())
    }
}

/// Runs `work` on a blocking thread.
async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    tokio::task::spawn_blocking(work).await.map_err(Error::file)?
}
