//! The data folder and its SQLite database.
//!
//! While that cannot be written, one in memory stands in for it, so that chat and alerts go on.

mod archive;
mod chat;
mod file;
mod history;
mod passages;
mod rows;
mod standing;
mod unsaved;

use std::{
    fs::{File, TryLockError},
    io,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{Hub, chat::Message};
use picket_cot::{Event, Now};
use rusqlite::{Connection, OpenFlags};

pub(crate) use file::obstacle;
pub(crate) use unsaved::Unsaved;

use self::file::Fault;
use crate::names;

/// While the database cannot be written: how often it is tried, and how much may wait for it.
const RETRY: Duration = Duration::from_secs(2);
const MAX_WAITING: usize = 50_000;
const MAX_WAITING_BYTES: usize = 64 * 1024 * 1024;

/// Why the data folder cannot be used.
#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error("cannot use the data folder {path}: {1}", path = .0.display())]
    Folder(PathBuf, io::Error),
    #[error("another Picket is using {}; close it, or give this one its own --data-dir", .0.display())]
    InUse(PathBuf),
    #[error("a newer Picket wrote {}; update Picket to open it", .0.display())]
    Newer(PathBuf),
}

/// What has become of the database.
#[derive(Debug)]
pub(crate) enum News {
    /// It cannot be written, for this reason.
    Failing(String),
    /// More has waited for it than may.
    Overflowed,
    /// It can be written again.
    Mended,
    /// It was damaged, and is kept under this name. A new one holds what could be read.
    SetAside(PathBuf),
}

/// A spell in which the database cannot be written.
#[derive(Debug)]
struct Outage {
    waiting: Unsaved,
    waiting_bytes: usize,
    file: Condition,
    retry: Instant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Condition {
    Sound,
    Damaged,
    /// It has been set aside, and only the stand-in has what was read of it.
    Gone,
}

/// The open database. While it lasts, no other node can open the same folder.
#[derive(Debug)]
pub(crate) struct Store {
    /// To the stand-in, during an outage.
    connection: Connection,
    outage: Option<Outage>,
    news: Vec<News>,
    /// Names the mesh that is running, if one is.
    mesh: Option<String>,
    folder: PathBuf,
    _lock: File,
}

impl Store {
    pub(crate) fn open(now: Instant, folder: &Path) -> Result<Self, OpenError> {
        let (lock, path) = (lock(folder)?, folder.join(names::DATABASE));
        let (connection, fault) = match file::connect(&path) {
            Ok(connection) => (connection, None),
            Err(Fault::Newer) => return Err(OpenError::Newer(path)),
            Err(fault) => {
                let no_memory = |cause| OpenError::Folder(folder.into(), io::Error::other(cause));
                (file::stand_in(&path).map_err(no_memory)?, Some(fault))
            }
        };
        let folder = folder.into();
        let mut store =
            Self { connection, outage: None, news: Vec::new(), mesh: None, folder, _lock: lock };
        fault.into_iter().for_each(|fault| store.begin_outage(now, &fault));
        Ok(store)
    }

    /// Puts what is stored back into a new hub. Returns how many rows were unreadable; they stay.
    pub(crate) fn restore(&mut self, now: Now, hub: &mut Hub) -> usize {
        // Each by itself, so that damage to one cannot hide the alerts.
        let parts = [
            standing::restore_emergency(&self.connection, now, hub),
            standing::restore_alerts(&self.connection, hub),
            standing::restore_letters(&self.connection, now, hub),
            standing::restore_sharing(&self.connection, hub),
            archive::restore(&self.connection, now, hub.picture_mut()),
            passages::restore(&self.connection, self.mesh.as_deref(), |passage| {
                hub.restore_passage(now, passage)
            }),
        ];
        parts
            .into_iter()
            .filter_map(|part| part.map_err(|cause| self.fail(now.instant, cause)).ok())
            .sum()
    }

    /// Returns the messages that were not here before.
    pub(crate) fn save(&mut self, now: Instant, hub: &Hub, mut unsaved: Unsaved) -> Vec<Message> {
        let mesh = self.mesh.clone();
        let new = unsaved.write(&mut self.connection, hub, mesh.as_deref()).or_else(|cause| {
            self.fail(now, cause);
            unsaved.write(&mut self.connection, hub, mesh.as_deref())
        });
        if let Some(outage) = &mut self.outage {
            let bytes = outage.waiting_bytes + unsaved.bytes();
            if bytes > MAX_WAITING_BYTES || outage.waiting.len() + unsaved.len() > MAX_WAITING {
                self.news.push(News::Overflowed);
                unsaved.keep_only_own();
            }
            outage.waiting_bytes += unsaved.bytes();
            outage.waiting.append(unsaved);
        }
        new.unwrap_or_default()
    }

    /// Runs `query`, and if the database fails it, runs it again on a stand-in.
    pub(crate) fn ask<T>(
        &mut self,
        now: Instant,
        query: impl Fn(&Self) -> rusqlite::Result<T>,
    ) -> rusqlite::Result<T> {
        match query(self) {
            Err(cause @ rusqlite::Error::SqliteFailure(..)) => {
                self.fail(now, cause);
                query(self)
            }
            outcome => outcome,
        }
    }

    /// Names the mesh that is running, if one is, and says whether that is a change.
    pub(crate) fn set_mesh(&mut self, mesh: Option<String>) -> bool {
        let is_other = self.mesh.is_some() && self.mesh != mesh;
        self.outage.iter_mut().filter(|_| is_other).for_each(|outage| outage.waiting.leave_mesh());
        self.mesh = mesh;
        is_other
    }

    /// Whether what it has been given will outlast the process.
    pub(crate) fn is_durable(&self) -> bool {
        self.outage.is_none()
    }

    /// Tries to end any outage, and gives what has happened since the last call.
    pub(crate) fn tend(&mut self, now: Instant, hub: &Hub) -> Vec<News> {
        if let Some(mut outage) = self.outage.take_if(|outage| outage.retry <= now) {
            match self.mend(hub, &mut outage) {
                Ok(connection) => {
                    self.connection = connection;
                    self.news.push(News::Mended);
                }
                Err(fault) => {
                    if outage.file != Condition::Sound {
                        self.news.push(News::Failing(self.explain(&fault)));
                    } else if let Fault::Damaged = fault {
                        outage.file = Condition::Damaged;
                    }
                    self.outage = Some(Outage { retry: now + RETRY, ..outage });
                }
            }
        }
        std::mem::take(&mut self.news)
    }

    fn fail(&mut self, now: Instant, cause: rusqlite::Error) {
        if self.is_durable()
            && let Ok(stand_in) = file::stand_in(&self.folder.join(names::DATABASE))
        {
            self.connection = stand_in;
            self.begin_outage(now, &cause.into());
        }
    }

    fn begin_outage(&mut self, now: Instant, fault: &Fault) {
        let (file, retry) = if let Fault::Damaged = fault {
            (Condition::Damaged, now)
        } else {
            self.news.push(News::Failing(self.explain(fault)));
            (Condition::Sound, now + RETRY)
        };
        self.outage = Some(Outage { waiting: Unsaved::default(), waiting_bytes: 0, file, retry });
    }

    fn explain(&self, fault: &Fault) -> String {
        obstacle(&self.folder).unwrap_or_else(|| fault.to_string())
    }

    fn mend(&mut self, hub: &Hub, outage: &mut Outage) -> Result<Connection, Fault> {
        let path = self.folder.join(names::DATABASE);
        if let Some(obstacle) = obstacle(&self.folder) {
            return Err(Fault::Other(obstacle));
        } else if outage.file == Condition::Damaged {
            self.news.push(News::SetAside(file::set_aside(&path)?));
            outage.file = Condition::Gone;
        }
        if outage.file == Condition::Gone {
            file::copy(&self.connection, &path)?;
            (outage.file, outage.waiting) = (Condition::Sound, Unsaved::default());
        }
        let mut connection = file::connect(&path)?;
        outage.waiting.write(&mut connection, hub, self.mesh.as_deref())?;
        chat::carry_over(&self.connection, &connection)?;
        Ok(connection)
    }
}

/// The markers and shapes that are kept in `folder`, whether or not a node has it open.
pub(crate) fn kept_events(folder: &Path) -> rusqlite::Result<Vec<Arc<Event>>> {
    let (path, mut events) = (folder.join(names::DATABASE), Vec::new());
    if path.exists() {
        let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        rows::each_row(&connection, "SELECT xml FROM archive ORDER BY heard", |row| {
            rows::event(row).map(|event| events.push(event))
        })?;
    }
    Ok(events)
}

/// Whether a node has `folder` open.
pub(crate) fn is_in_use(folder: &Path) -> bool {
    File::open(folder.join(names::NODE_LOCK)).is_ok_and(|file| file.try_lock_shared().is_err())
}

/// Keeps other nodes out of `folder` until it is dropped.
pub(crate) fn lock(folder: &Path) -> Result<File, OpenError> {
    let unusable = |cause| OpenError::Folder(folder.into(), cause);
    crate::create_private_folder(folder).map_err(unusable)?;
    let file = crate::record::lock_file(&folder.join(names::NODE_LOCK)).map_err(unusable)?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(OpenError::InUse(folder.into())),
        Err(TryLockError::Error(cause)) => Err(unusable(cause)),
    }
}
