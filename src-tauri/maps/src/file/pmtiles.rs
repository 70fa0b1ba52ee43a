//! PMTiles: tiles and their index in one flat file.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom},
    path::Path,
    sync::{Arc, Mutex, PoisonError},
};

use flate2::read::MultiGzDecoder;
use pmtiles::{
    AsyncBackend, AsyncPmTilesReader, BackendResponse, Compression, MokaCache, PmtResult, TileCoord,
};

use super::Header;
use crate::{Bounds, Error, MAX_TILE_BYTES, MAX_ZOOM, Tile};

/// Maximum bytes of the file's index that are cached in memory.
const INDEX_BYTES: u64 = 16 * 1024 * 1024;

/// Tiles of the widest zoom that are tried for a sample, if there is none at the centre.
const SAMPLES: usize = 64;

pub(super) struct Reader(Arc<AsyncPmTilesReader<Disk, MokaCache>>);

/// Reads rather than maps the file, so that pulling out its drive is an error and not a crash.
struct Disk(Arc<Mutex<File>>);

impl AsyncBackend for Disk {
    async fn read(&self, offset: u64, length: usize) -> PmtResult<BackendResponse> {
        let file = self.0.clone();
        let read = tokio::task::spawn_blocking(move || {
            let (mut file, mut bytes) =
                (file.lock().unwrap_or_else(PoisonError::into_inner), Vec::new());
            file.seek(SeekFrom::Start(offset))?;
            (&mut *file).take(length.min(MAX_TILE_BYTES) as u64).read_to_end(&mut bytes)?;
            drop(file);
            // The library unpacks without a limit.
            let mut unpacked = MultiGzDecoder::new(&bytes[..]).take(MAX_TILE_BYTES as u64);
            let _ = io::copy(&mut unpacked, &mut io::sink());
            match unpacked.limit() {
                0 => Err(io::Error::other("a part of it unpacks to over the limit of 16 MB")),
                _ => Ok(bytes),
            }
        });
        Ok(BackendResponse::new(read.await.map_err(io::Error::other)??.into()))
    }
}

impl Reader {
    pub(super) async fn open(path: &Path) -> Result<(Self, Header), Error> {
        let disk = Disk(Arc::new(File::open(path).map_err(Error::file)?.into()));
        let archive = AsyncPmTilesReader::try_from_cached_source(
            disk,
            MokaCache::with_max_bytes(INDEX_BYTES),
        )
        .await;
        let archive = Arc::new(archive.map_err(Error::file)?);
        let facts = archive.get_header();
        if matches!(facts.tile_compression, Compression::Brotli | Compression::Zstd) {
            return Err(Error::Unsupported(format!("packed with {:?}", facts.tile_compression)));
        }
        let metadata = archive.get_metadata().await.ok();
        let mut header = Header {
            metadata: metadata
                .and_then(|json| serde_json::from_str(&json).ok())
                .unwrap_or_default(),
            bounds: Bounds::new([
                facts.min_longitude,
                facts.min_latitude,
                facts.max_longitude,
                facts.max_latitude,
            ]),
            zooms: (facts.min_zoom.min(MAX_ZOOM), facts.max_zoom.min(MAX_ZOOM)),
            sample: Vec::new(),
        };
        // Asking the library for the first tile would read the whole index.
        let (lon, lat) = (facts.center_longitude, facts.center_latitude);
        let centre = Bounds::new([lon, lat, lon + 1e-9, lat + 1e-9]);
        let (widest, deepest) = header.zooms;
        let central = (widest..=deepest).filter_map(|zoom| centre?.tiles(zoom).next());
        let wide = header.bounds.into_iter().flat_map(|bounds| bounds.tiles(widest).take(SAMPLES));
        let (reader, tiles) = (Self(archive), central.chain(wide).collect::<Vec<_>>());
        for tile in tiles {
            header.sample = reader.tile(tile).await?;
            if !header.sample.is_empty() {
                break;
            }
        }
        Ok((reader, header))
    }

    pub(super) async fn tile(&self, Tile { z, x, y }: Tile) -> Result<Vec<u8>, Error> {
        let found = self.0.get_tile(TileCoord::new(z, x, y).map_err(Error::file)?).await;
        Ok(found.map_err(Error::file)?.unwrap_or_default().into())
    }
}
