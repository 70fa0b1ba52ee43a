//! PMTiles: tiles and their index in one flat file.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom},
    path::Path,
    sync::{Arc, Mutex, PoisonError},
};

use futures_util::StreamExt;
use pmtiles::{
    AsyncBackend, AsyncPmTilesReader, BackendResponse, Compression, MokaCache, PmtResult,
    TileCoord, TileId,
};

use super::Header;
use crate::{Bounds, Error, MAX_TILE_BYTES, Tile};

/// Of the file's index, kept in memory.
const INDEX_BYTES: u64 = 16 * 1024 * 1024;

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
            (&mut *file)
                .take(length.min(MAX_TILE_BYTES) as u64)
                .read_to_end(&mut bytes)
                .map(|_| bytes)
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
        let first =
            archive.clone().entries().next().await.ok_or(Error::Empty)?.map_err(Error::file)?;
        let first: TileId = first.iter_coords().next().ok_or(Error::Empty)?;
        let header = Header {
            metadata: archive
                .get_metadata()
                .await
                .ok()
                .and_then(|json| serde_json::from_str(&json).ok())
                .unwrap_or_default(),
            bounds: Bounds::new([
                facts.min_longitude,
                facts.min_latitude,
                facts.max_longitude,
                facts.max_latitude,
            ]),
            zooms: (facts.min_zoom, facts.max_zoom),
            sample: archive.get_tile(first).await.map_err(Error::file)?.unwrap_or_default().into(),
        };
        Ok((Self(archive), header))
    }

    pub(super) async fn tile(&self, Tile { z, x, y }: Tile) -> Result<Vec<u8>, Error> {
        let found = self.0.get_tile(TileCoord::new(z, x, y).map_err(Error::file)?).await;
        Ok(found.map_err(Error::file)?.unwrap_or_default().into())
    }
}
