//! The data folder and its SQLite database.

mod archive;
mod chat;
mod history;
mod rows;
mod standing;

use std::{
    fs::{File, TryLockError},
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use foldhash::HashSet;
use picket_core::{Hub, Record, Uid, chat::Message};
use picket_cot::{Event, Now};
use rusqlite::{Connection, ErrorCode, OpenFlags};
use rusqlite_migration::{M, Migrations};

/// Applied in order. The database's `user_version` counts those that it has had, so a released
/// one is never changed.
const MIGRATIONS: &[M<'_>] = &[
    M::up(include_str!("migrations/1-archive.sql")),
    M::up(include_str!("migrations/2-chat-and-alerts.sql")),
];

/// Why the data folder cannot be used.
#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error("cannot use the data folder {path}: {1}", path = .0.display())]
    Folder(PathBuf, io::Error),
    #[error("another Picket is using {}; close it, or give this one its own --data-dir", .0.display())]
    InUse(PathBuf),
    #[error("a newer Picket wrote {}; update Picket to open it", .0.display())]
    Newer(PathBuf),
    #[error("cannot open {path}: {1}. Check the disk, and who may write there", path = .0.display())]
    Database(PathBuf, rusqlite_migration::Error),
}

impl OpenError {
    fn is_damage(&self) -> bool {
        let Self::Database(_, rusqlite_migration::Error::RusqliteError { err, .. }) = self else {
            return false;
        };
        matches!(
            err.sqlite_error_code(),
            Some(ErrorCode::NotADatabase | ErrorCode::DatabaseCorrupt)
        )
    }
}

/// What the database does not yet hold.
#[derive(Debug, Default)]
pub(crate) struct Unsaved {
    pub(crate) records: Vec<Record>,
    /// Entities and alerts whose rows are to be made to match the hub.
    pub(crate) entities: HashSet<Uid>,
    pub(crate) alerts: HashSet<Uid>,
}

impl Unsaved {
    pub(crate) fn len(&self) -> usize {
        self.records.len() + self.entities.len() + self.alerts.len()
    }
}

/// The open database. While it lasts, no other node can open the same folder.
#[derive(Debug)]
pub(crate) struct Store {
    connection: Connection,
    /// Where the database that was here has gone, if it was damaged.
    pub(crate) set_aside: Option<PathBuf>,
    _lock: File,
}

impl Store {
    pub(crate) fn open(folder: &Path) -> Result<Self, OpenError> {
        let lock = lock(folder)?;
        let path = folder.join("picket.db");
        let (connection, set_aside) = match connect(&path) {
            Err(cause) if cause.is_damage() => {
                let kept =
                    set_aside(&path).map_err(|cause| OpenError::Folder(folder.into(), cause))?;
                (connect(&path)?, Some(kept))
            }
            other => (other?, None),
        };
        Ok(Self { connection, set_aside, _lock: lock })
    }

    /// Writes all of `unsaved` or none of it. Returns the messages that were not here before.
    pub(crate) fn save<'a>(
        &mut self,
        hub: &Hub,
        unsaved: &'a Unsaved,
    ) -> rusqlite::Result<Vec<&'a Message>> {
        let transaction = self.connection.transaction()?;
        let mut new = Vec::new();
        for record in &unsaved.records {
            match record {
                Record::Message(message) => {
                    new.extend(chat::add_message(&transaction, message)?.then_some(&**message))
                }
                Record::Delivery(id, delivery) => chat::advance(&transaction, id, *delivery, None)?,
                Record::Receipt(id, delivery, from) => {
                    chat::advance(&transaction, id, *delivery, Some(from))?
                }
                Record::Carried(letter) => standing::carried(&transaction, letter)?,
                Record::Posted(letter) => standing::post(&transaction, letter)?,
                Record::Unposted(letter) => standing::unpost(&transaction, letter)?,
                Record::Emergency(call) => standing::save_emergency(&transaction, *call)?,
                Record::Sharing(uid, sharing) => {
                    standing::save_sharing(&transaction, uid, sharing.as_ref())?
                }
            }
        }
        for uid in &unsaved.entities {
            archive::save(&transaction, uid, hub.picture().find(uid))?;
        }
        for uid in &unsaved.alerts {
            standing::save_alert(&transaction, uid, hub.alerts().get(uid))?;
        }
        transaction.commit().map(|()| new)
    }

    /// Puts what is stored back into a new hub. Returns how many rows were unreadable; they stay.
    pub(crate) fn restore(&self, now: Now, hub: &mut Hub) -> rusqlite::Result<usize> {
        // Alerts come first, so that damage elsewhere cannot hide them.
        Ok(standing::restore(&self.connection, now, hub)?
            + archive::restore(&self.connection, now, hub.picture_mut())?)
    }
}

fn connect(path: &Path) -> Result<Connection, OpenError> {
    let failed = |cause: rusqlite::Error| OpenError::Database(path.into(), cause.into());
    let mut connection = Connection::open(path).map_err(failed)?;
    let version: u32 =
        connection.pragma_query_value(None, "user_version", |row| row.get(0)).map_err(failed)?;
    if version as usize > MIGRATIONS.len() {
        return Err(OpenError::Newer(path.into()));
    }
    // A commit survives the process being killed. Only a power cut can undo the latest ones.
    connection
        .execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")
        .map_err(failed)?;
    Migrations::from_slice(MIGRATIONS)
        .to_latest(&mut connection)
        .map_err(|cause| OpenError::Database(path.into(), cause))?;
    Ok(connection)
}

/// Gives the database, and its journal, a name that nothing has.
fn set_aside(path: &Path) -> io::Result<PathBuf> {
    let mut names = (1..).map(|count| path.with_file_name(format!("damaged-{count}.db")));
    let kept = names.find(|name| !name.exists()).unwrap_or_default();
    for extension in ["db-wal", "db-shm", "db"] {
        if path.with_extension(extension).exists() {
            std::fs::rename(path.with_extension(extension), kept.with_extension(extension))?;
        }
    }
    Ok(kept)
}

/// The markers and shapes that are kept in `folder`, whether or not a node has it open.
pub(crate) fn kept_events(folder: &Path) -> rusqlite::Result<Vec<Arc<Event>>> {
    let (path, mut events) = (folder.join("picket.db"), Vec::new());
    if path.exists() {
        let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        rows::each_row(&connection, "SELECT xml FROM archive ORDER BY heard", |row| {
            rows::event(row).map(|event| events.push(event))
        })?;
    }
    Ok(events)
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
