//! The data folder and its SQLite database.

mod archive;

use std::{
    fs::{File, TryLockError},
    io,
    path::{Path, PathBuf},
};

use picket_core::Uid;
use rusqlite::Connection;
use rusqlite_migration::{M, Migrations};
use uuid::Uuid;

/// Applied in order. The database's `user_version` counts those that it has had, so a released
/// one is never changed.
const MIGRATIONS: &[M<'_>] = &[M::up(include_str!("migrations/1-archive.sql"))];

/// Why the data folder cannot be used.
#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error("cannot use the data folder {path}: {1}", path = .0.display())]
    Folder(PathBuf, io::Error),
    #[error("another Picket is using {}; close it, or give this one its own --data-dir", .0.display())]
    InUse(PathBuf),
    #[error("a newer Picket wrote {}; update Picket to open it", .0.display())]
    Newer(PathBuf),
    #[error("cannot open {path}: {1}. If it is damaged, move it aside and start again", path = .0.display())]
    Database(PathBuf, Box<dyn std::error::Error + Send + Sync>),
}

/// The open database. While it lasts, no other node can open the same folder.
#[derive(Debug)]
pub(crate) struct Store {
    connection: Connection,
    uid: Uid,
    _lock: File,
}

impl Store {
    pub(crate) fn open(folder: &Path) -> Result<Self, OpenError> {
        let lock = lock(folder)?;
        let path = folder.join("picket.db");
        let failed = |cause: rusqlite::Error| OpenError::Database(path.clone(), cause.into());
        let mut connection = Connection::open(&path).map_err(failed)?;
        let version: u32 = connection
            .pragma_query_value(None, "user_version", |row| row.get(0))
            .map_err(failed)?;
        if version as usize > MIGRATIONS.len() {
            return Err(OpenError::Newer(path));
        }
        // A commit survives the process being killed. Only a power cut can undo the latest ones.
        connection
            .execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")
            .map_err(failed)?;
        Migrations::from_slice(MIGRATIONS)
            .to_latest(&mut connection)
            .map_err(|cause| OpenError::Database(path.clone(), cause.into()))?;
        let uid = device_uid(&connection).map_err(failed)?;
        Ok(Self { connection, uid, _lock: lock })
    }

    /// This device's uid, which is made once for each data folder.
    pub(crate) fn uid(&self) -> &Uid {
        &self.uid
    }
}

fn lock(folder: &Path) -> Result<File, OpenError> {
    let unusable = |cause| OpenError::Folder(folder.into(), cause);
    crate::create_private_folder(folder).map_err(unusable)?;
    let file = File::create(folder.join("picket.lock")).map_err(unusable)?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(OpenError::InUse(folder.into())),
        Err(TryLockError::Error(cause)) => Err(unusable(cause)),
    }
}

fn device_uid(connection: &Connection) -> rusqlite::Result<Uid> {
    let fresh = format!("PICKET-{:X}", Uuid::new_v4().simple());
    connection.execute("INSERT OR IGNORE INTO device VALUES ('uid', ?)", [fresh])?;
    connection.query_row("SELECT value FROM device WHERE key = 'uid'", [], |row| {
        Ok(row.get_ref(0)?.as_str()?.into())
    })
}
