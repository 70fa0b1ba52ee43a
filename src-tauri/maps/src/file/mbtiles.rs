//! MBTiles: tiles in an SQLite database.

use std::{
    path::Path,
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::{Connection, InterruptHandle, OpenFlags, OptionalExtension, Row};
use serde_json::Value;
use tokio::time::timeout;

use super::Header;
use crate::{Bounds, Error, MAX_TILE_BYTES, MAX_ZOOM, Tile, blocking};

/// Time limit for a query. A table can be a view that never ends.
const QUERY_LIMIT: Duration = Duration::from_secs(20);

const MAX_METADATA_BYTES: usize = 4 * 1024 * 1024;

pub(super) struct Reader {
    connection: Arc<Mutex<Connection>>,
    interrupt: InterruptHandle,
}

impl Reader {
    pub(super) async fn open(path: &Path) -> Result<(Self, Header), Error> {
        // With these options SQLite takes no lock, creates no side files, and works on a read-only
        // disk.
        let uri = format!(
            "file:{}?immutable=1",
            percent_encode(path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC)
        );
        let connection = Connection::open_with_flags(
            uri,
            OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI,
        )
        .map_err(Error::file)?;
        connection.pragma_update(None, "trusted_schema", false).map_err(Error::file)?;
        let reader = Self {
            interrupt: connection.get_interrupt_handle(),
            connection: Arc::new(connection.into()),
        };
        let header = reader.ask(header).await?;
        Ok((reader, header))
    }

    pub(super) async fn tile(&self, tile: Tile) -> Result<Vec<u8>, Error> {
        const QUERY: &str =
            "SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?";
        self.ask(move |connection| {
            let found = connection
                .prepare_cached(QUERY)
                .and_then(|mut query| query.query_row((tile.z, tile.x, tile.flipped_y()), data));
            found.optional().map(Option::unwrap_or_default).map_err(Error::file)
        })
        .await
    }

    async fn ask<T: Send + 'static>(
        &self,
        query: impl FnOnce(&Connection) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        let connection = self.connection.clone();
        let answer = timeout(
            QUERY_LIMIT,
            blocking(move || query(&connection.lock().unwrap_or_else(PoisonError::into_inner))),
        )
        .await;
        answer
            .inspect_err(|_| self.interrupt.interrupt())
            .map_err(|_| Error::file("it takes too long to search; it may lack its index"))?
    }
}

fn header(connection: &Connection) -> Result<Header, Error> {
    let sample = "SELECT tile_data FROM tiles
                  WHERE zoom_level = ? AND tile_column >= 0 AND tile_row >= 0 LIMIT 1";
    let mut sampling = connection.prepare(sample).map_err(|cause| {
        if cause.to_string().contains("no such") { Error::NotMbtiles } else { Error::file(cause) }
    })?;
    // Metadata often misstates the zooms, and `max` would read every row of a view.
    let mut samples = Vec::new();
    for zoom in 0..=MAX_ZOOM {
        samples.extend(
            sampling
                .query_row([zoom], data)
                .optional()
                .map_err(Error::file)?
                .map(|sample| (zoom, sample)),
        );
    }
    let zooms = samples
        .first()
        .zip(samples.last())
        .map(|(first, last)| (first.0, last.0))
        .ok_or(Error::Empty)?;

    let value = |name| {
        let text: String = connection
            .query_row("SELECT value FROM metadata WHERE name = ?", [name], |row| row.get(0))
            .ok()?;
        (text.len() <= MAX_METADATA_BYTES).then_some(text)
    };
    let nested: Value =
        value("json").and_then(|json| serde_json::from_str(&json).ok()).unwrap_or_default();
    let sides: Option<Vec<f64>> = value("bounds")
        .and_then(|bounds| bounds.split(',').map(|side| side.trim().parse().ok()).collect());
    Ok(Header {
        metadata: serde_json::json!({
            "name": value("name"),
            "attribution": value("attribution"),
            "vector_layers": nested["vector_layers"],
        }),
        bounds: sides.and_then(|sides| Bounds::new(sides.try_into().ok()?)),
        zooms,
        sample: samples
            .into_iter()
            .map(|(_, sample)| sample)
            .find(|sample| !sample.is_empty())
            .unwrap_or_default(),
    })
}

fn data(row: &Row<'_>) -> rusqlite::Result<Vec<u8>> {
    Ok(row
        .get_ref(0)?
        .as_bytes_or_null()?
        .filter(|bytes| bytes.len() <= MAX_TILE_BYTES)
        .unwrap_or_default()
        .into())
}
