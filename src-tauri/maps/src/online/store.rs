//! Fetched tiles on disk. The cache is one store, and each downloaded area another.

use std::{
    path::Path,
    sync::{Arc, Mutex, PoisonError},
};

use picket_cot::Timestamp;
use rusqlite::{Connection, OptionalExtension, params};

use super::Sheet;
use crate::{Error, Tile, blocking};

/// Each takes a store from the version that is its index to the next.
const MIGRATIONS: [&str; 2] = [SCHEMA, VALIDATORS];

const SCHEMA: &str = "
    CREATE TABLE IF NOT EXISTS sheet (id INTEGER PRIMARY KEY, template TEXT NOT NULL UNIQUE) STRICT;
    -- In the order of fetching. A tile that its server lacks is empty.
    CREATE TABLE IF NOT EXISTS tile (
        sheet INTEGER NOT NULL, z INTEGER NOT NULL, x INTEGER NOT NULL, y INTEGER NOT NULL,
        fetched INTEGER NOT NULL, data BLOB NOT NULL,
        UNIQUE (sheet, z, x, y)
    ) STRICT;
    PRAGMA user_version = 1;
";

const VALIDATORS: &str = "
    ALTER TABLE tile ADD COLUMN etag TEXT;
    ALTER TABLE tile ADD COLUMN modified TEXT;
    PRAGMA user_version = 2;
";

const OF_SHEET: &str = "sheet = (SELECT id FROM sheet WHERE template = ?1)";

/// A tile as its server gave it.
#[derive(Clone, Debug, Default)]
pub(super) struct Fetched {
    /// Empty if the server lacks it.
    pub(super) data: Vec<u8>,
    /// Its `ETag` and `Last-Modified` headers, with which to ask whether it has changed.
    pub(super) etag: Option<String>,
    pub(super) modified: Option<String>,
}

/// Fetched tiles in one database.
#[derive(Clone, Debug)]
pub struct TileStore {
    connection: Arc<Mutex<Connection>>,
    /// Beyond this many bytes, the tiles that were fetched first go.
    limit: Option<u64>,
}

impl TileStore {
    /// Opens or makes the database.
    pub fn open(path: &Path, limit: Option<u64>) -> Result<Self, Error> {
        let mut connection = Connection::open(path)?;
        let version: u32 = connection.pragma_query_value(None, "user_version", |row| row.get(0))?;
        let newer = || Error::Storage("a newer Picket wrote them; update Picket".into());
        let migrations = MIGRATIONS.get(version as usize..).ok_or_else(newer)?;
        connection.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")?;
        let transaction = connection.transaction()?;
        transaction.execute_batch(&migrations.concat())?;
        transaction.commit()?;
        Ok(Self { connection: Arc::new(connection.into()), limit })
    }

    /// How many tiles it holds, and in how many bytes.
    pub async fn extent(&self) -> Result<(u64, u64), Error> {
        self.ask(|connection| {
            Ok((
                connection
                    .query_row("SELECT count(*) FROM tile", [], |row| row.get::<_, i64>(0))?
                    .unsigned_abs(),
                bytes(connection)?,
            ))
        })
        .await
    }

    /// Forgets every tile, and gives the space back.
    pub async fn clear(&self) -> Result<(), Error> {
        self.ask(|connection| {
            connection.execute_batch(
                "DELETE FROM tile; DELETE FROM sheet; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)",
            )
        })
        .await
    }

    /// A stored tile, and when it was fetched.
    pub(super) async fn get(
        &self,
        sheet: &Sheet,
        Tile { z, x, y }: Tile,
    ) -> Result<Option<(Fetched, Timestamp)>, Error> {
        let template = sheet.template.clone();
        self.ask(move |connection| {
            let mut query = connection.prepare_cached(&format!(
                "SELECT data, etag, modified, fetched FROM tile
                 WHERE {OF_SHEET} AND z = ?2 AND x = ?3 AND y = ?4"
            ))?;
            query
                .query_row(params![template, z, x, y], |row| {
                    let tile =
                        Fetched { data: row.get(0)?, etag: row.get(1)?, modified: row.get(2)? };
                    Ok((tile, Timestamp::from_millis(row.get(3)?)))
                })
                .optional()
        })
        .await
    }

    pub(super) async fn put(
        &self,
        sheet: &Sheet,
        Tile { z, x, y }: Tile,
        Fetched { data, etag, modified }: Fetched,
        now: Timestamp,
    ) -> Result<(), Error> {
        let (template, limit) = (sheet.template.clone(), self.limit.unwrap_or(u64::MAX));
        self.ask(move |connection| {
            connection.execute("INSERT OR IGNORE INTO sheet (template) VALUES (?)", [&template])?;
            let values = params![template, z, x, y, now.millis(), data, etag, modified];
            connection.execute(
                "REPLACE INTO tile SELECT id, ?2, ?3, ?4, ?5, ?6, ?7, ?8 FROM sheet WHERE template = ?1",
                values,
            )?;
            let oldest =
                "DELETE FROM tile WHERE rowid IN (SELECT rowid FROM tile ORDER BY rowid LIMIT 16)";
            while bytes(connection)? > limit && connection.execute(oldest, [])? > 0 {}
            Ok(())
        })
        .await
    }

    pub(super) async fn has_images(&self) -> Result<bool, Error> {
        let query = "SELECT EXISTS (SELECT 1 FROM tile WHERE length(data) > 0)";
        self.ask(|connection| connection.query_row(query, [], |row| row.get(0))).await
    }

    /// The mean size of some of a sheet's tiles.
    pub(super) async fn mean_size(&self, sheet: &Sheet) -> Result<Option<f64>, Error> {
        let (template, query) = (
            sheet.template.clone(),
            format!(
                "SELECT avg(size) FROM (SELECT length(data) AS size FROM tile WHERE {OF_SHEET} ORDER BY z DESC LIMIT 200)"
            ),
        );
        self.ask(move |connection| connection.query_row(&query, [template], |row| row.get(0))).await
    }

    async fn ask<T: Send + 'static>(
        &self,
        query: impl FnOnce(&Connection) -> rusqlite::Result<T> + Send + 'static,
    ) -> Result<T, Error> {
        let connection = self.connection.clone();
        blocking(move || Ok(query(&connection.lock().unwrap_or_else(PoisonError::into_inner))?))
            .await
    }
}

fn bytes(connection: &Connection) -> rusqlite::Result<u64> {
    let query = "SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size";
    connection.query_row(query, [], |row| row.get(0)).map(i64::unsigned_abs)
}

impl From<rusqlite::Error> for Error {
    fn from(cause: rusqlite::Error) -> Self {
        Self::Storage(cause.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_full_cache_lets_its_oldest_tiles_go() {
        let (limit, sheet) =
            (1 << 20, Sheet::new("http://tiles.invalid/{z}/{x}/{y}", Vec::new(), (0, 18)).unwrap());
        let (cache, tile) = (TileStore::open(":memory:".as_ref(), Some(limit)).unwrap(), |x| {
            Tile { z: 9, x, y: 0 }
        });
        for x in 0..200 {
            let fetched = Fetched { data: vec![1; 20_000], ..Fetched::default() };
            cache.put(&sheet, tile(x), fetched, Timestamp::MIN).await.unwrap();
        }
        assert!((limit / 2..=limit).contains(&cache.extent().await.unwrap().1));
        assert!(
            cache.get(&sheet, tile(0)).await.unwrap().is_none()
                && cache.get(&sheet, tile(199)).await.unwrap().is_some()
        );
    }
}
