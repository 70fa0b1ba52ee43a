//! The database as a file: opening it, and what to do when that fails.

use std::{
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use rusqlite::{Connection, ErrorCode, params_from_iter, types::Value};
use rusqlite_migration::{M, Migrations};
use url::Url;

/// Applied in order. The database's `user_version` counts those that it has had, so a released
/// one is never changed.
const MIGRATIONS: &[M<'_>] = &[
    M::up(include_str!("migrations/1-archive.sql")),
    M::up(include_str!("migrations/2-chat-and-alerts.sql")),
    M::up(include_str!("migrations/3-passages.sql")),
    M::up(picket_core::log::SCHEMA),
    M::up(include_str!("migrations/5-sources.sql")),
];

/// A fallback begins with this many of the latest messages, events and envelopes, and may grow to this many
/// 4 KB pages.
const STAND_IN_MESSAGES: u32 = 10_000;
const STAND_IN_PAGES: u32 = 64 * 1024;

/// Enough for the ends of the tables, which is where the work is. The system caches the rest.
const CACHE_PAGES: u32 = 64;

/// How long another program's lock is waited for. Alerts wait too.
const BUSY_TIMEOUT: Duration = Duration::from_millis(200);

/// Why the database cannot be used.
#[derive(Debug, thiserror::Error)]
pub(super) enum StoreError {
    #[error("a newer Picket wrote it")]
    Newer,
    #[error("it is damaged")]
    Damaged,
    #[error("{0}")]
    Other(String),
}

impl From<rusqlite::Error> for StoreError {
    fn from(cause: rusqlite::Error) -> Self {
        match cause.sqlite_error_code() {
            Some(ErrorCode::NotADatabase | ErrorCode::DatabaseCorrupt) => Self::Damaged,
            Some(ErrorCode::ReadOnly) => Self::Other("the database is read-only".into()),
            Some(ErrorCode::DatabaseBusy) => {
                Self::Other("another program has locked the database".into())
            }
            _ => Self::Other(cause.to_string()),
        }
    }
}

impl From<io::Error> for StoreError {
    fn from(cause: io::Error) -> Self {
        Self::Other(cause.to_string())
    }
}

impl From<rusqlite_migration::Error> for StoreError {
    fn from(cause: rusqlite_migration::Error) -> Self {
        match cause {
            rusqlite_migration::Error::RusqliteError { err, .. } => err.into(),
            other => Self::Other(other.to_string()),
        }
    }
}

/// Opens the database, brings it up to date, and makes sure that it can be written.
pub(super) fn connect(path: &Path) -> Result<Connection, StoreError> {
    let mut connection = Connection::open(path)?;
    connection.busy_timeout(BUSY_TIMEOUT)?;
    let version: u32 = connection.pragma_query_value(None, "user_version", |row| row.get(0))?;
    if version as usize > MIGRATIONS.len() {
        return Err(StoreError::Newer);
    }
    // A commit survives the process being killed. Only a power cut can undo the latest ones.
    connection.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")?;
    connection.pragma_update(None, "cache_size", CACHE_PAGES)?;
    Migrations::from_slice(MIGRATIONS).to_latest(&mut connection)?;
    connection.pragma_update(None, "user_version", MIGRATIONS.len() as u32)?;
    Ok(connection)
}

/// A database in memory, with whatever can still be read of the one at `path`.
pub(super) fn fallback(path: &Path) -> Result<Connection, StoreError> {
    let mut connection = Connection::open_in_memory()?;
    connection.busy_timeout(BUSY_TIMEOUT)?;
    Migrations::from_slice(MIGRATIONS).to_latest(&mut connection)?;
    connection.pragma_update(None, "max_page_count", STAND_IN_PAGES)?;
    let tables: Vec<String> = connection
        .prepare("SELECT name FROM sqlite_schema WHERE type = 'table'")?
        .query_map([], |row| row.get(0))?
        .collect::<Result<_, _>>()?;
    // The second way needs no room on the disk, but misses what a crash left in the journal.
    let attach = |way| {
        let name = format!("{}?{way}", Url::from_file_path(path).ok()?);
        connection.execute("ATTACH ? AS old", [name]).ok()
    };
    if attach("mode=ro").or_else(|| attach("mode=ro&immutable=1")).is_some() {
        for table in tables {
            // A damaged page ends a scan, so the rows beyond it are reached from the other end.
            let _ = salvage(&connection, &table, "DESC")
                .or_else(|_| salvage(&connection, &table, "ASC"));
        }
        connection.execute("DETACH old", [])?;
    }
    Ok(connection)
}

/// Copies rows one by one, so that those before an error stay.
fn salvage(connection: &Connection, table: &str, order: &str) -> rusqlite::Result<()> {
    let limit = match table {
        "message" | "passage" | "event" | "envelope" => STAND_IN_MESSAGES.into(),
        // Each event has a few of these.
        "delivery" | "acknowledged" | "privacy" | "receipt" => 10 * i64::from(STAND_IN_MESSAGES),
        _ => -1,
    };
    let mut select =
        connection.prepare(&format!("SELECT * FROM old.{table} ORDER BY rowid {order} LIMIT ?"))?;
    let columns = select.column_count();
    // The file may be of an older version, with fewer columns.
    let names = select.column_names().map(|name| format!("`{name}`"));
    let (names, places) = (names.collect::<Vec<_>>().join(", "), vec!["?"; columns].join(", "));
    let mut insert = connection
        .prepare(&format!("INSERT OR IGNORE INTO main.{table} ({names}) VALUES ({places})"))?;
    let rows = select.query_map([limit], |row| {
        (0..columns).map(|column| row.get(column)).collect::<Result<Vec<Value>, _>>()
    })?;
    rows.into_iter().try_for_each(|values| insert.execute(params_from_iter(values?)).map(drop))
}

/// Writes a whole database to `path`, or nothing.
pub(super) fn copy(connection: &Connection, path: &Path) -> Result<(), StoreError> {
    let draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?.into_temp_path();
    connection.execute("VACUUM INTO ?", [draft.to_string_lossy()])?;
    Ok(draft.persist_noclobber(path).map_err(io::Error::from)?)
}

/// Gives the database, and its journal, a name that nothing has.
pub(super) fn set_aside(path: &Path) -> io::Result<PathBuf> {
    let kept = crate::names::for_damaged(path);
    for extension in ["db-wal", "db-shm", "db"] {
        if path.with_extension(extension).exists() {
            picket_system::files::rename(
                &path.with_extension(extension),
                &kept.with_extension(extension),
            )?;
        }
    }
    Ok(kept)
}

/// Why nothing can be written in `folder`, if that is so. SQLite's own errors seldom say.
pub(crate) fn obstacle(folder: &Path) -> Option<String> {
    let trial = tempfile::tempfile_in(folder).and_then(|mut file| file.write_all(&[0; 64 * 1024]));
    trial.err().map(|cause| match cause.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full".into(),
        ErrorKind::ReadOnlyFilesystem => "the disk is read-only".into(),
        ErrorKind::PermissionDenied => "the folder is read-only to this user".into(),
        _ => cause.to_string(),
    })
}
