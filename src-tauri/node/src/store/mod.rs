//! The data folder and its SQLite database.
//!
//! While that cannot be written, a fallback in memory is used, so that chat and alerts go on.

mod archive;
mod channels;
mod chat;
mod cursors;
mod file;
mod history;
mod legacy;
mod pending;
mod rows;
mod unsaved;

use std::{
    fs::{File, TryLockError},
    io,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{Log, Router, chat::Message, log::ConnectionGuard};
use picket_cot::{Event, Now};
use rusqlite::{Connection, OpenFlags};

pub(crate) use channels::ChannelsOff;
pub(crate) use file::obstacle;
pub(crate) use unsaved::Unsaved;

use self::file::StoreError;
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
pub(crate) enum StoreEvent {
    /// It cannot be written, for this reason.
    Failing(String),
    /// More has waited for it than may.
    Overflowed,
    /// The log has reached its limit, and has dropped current events.
    Full,
    /// It can be written again.
    Recovered,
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
    /// It has been set aside, and only the fallback has what was read of it.
    Gone,
}

/// The open database. While it lasts, no other node can open the same folder.
#[derive(Debug)]
pub(crate) struct Store {
    /// It holds the connection, which during an outage is to the fallback.
    log: Log,
    outage: Option<Outage>,
    news: Vec<StoreEvent>,
    folder: PathBuf,
    _lock: File,
}

impl Store {
    pub(crate) fn open(now: Instant, folder: &Path) -> Result<Self, OpenError> {
        let (lock, path) = (lock(folder)?, folder.join(names::DATABASE));
        let (connection, error) = match file::connect(&path) {
            Ok(connection) => (connection, None),
            Err(StoreError::Newer) => return Err(OpenError::Newer(path)),
            Err(error) => {
                let no_memory = |cause| OpenError::Folder(folder.into(), io::Error::other(cause));
                (file::fallback(&path).map_err(no_memory)?, Some(error))
            }
        };
        let log = Log::open(connection, move || file::fallback(&path).ok());
        let mut store =
            Self { log, outage: None, news: Vec::new(), folder: folder.into(), _lock: lock };
        if let Some(error) = error {
            store.log.mark_fallen_back();
            store.begin_outage(now, &error);
        }
        Ok(store)
    }

    pub(crate) fn log(&self) -> &Log {
        &self.log
    }

    /// Puts what is stored back into a new router. Returns how many rows were unreadable; they stay.
    pub(crate) fn restore(&mut self, now: Now, router: &mut Router) -> usize {
        // Each by itself, so that damage to one cannot hide the alerts.
        let connection = self.connection();
        let parts = [
            pending::restore_emergency(&connection, now, router),
            pending::restore_alerts(&connection, router),
            pending::restore_sharing(&connection, router),
            archive::restore_people(&connection, now, router),
            archive::restore_markers(&connection, now, router),
            archive::restore_signed_versions(&connection, router),
        ];
        drop(connection);
        parts
            .into_iter()
            .filter_map(|part| part.map_err(|cause| self.fail(now.instant, cause)).ok())
            .sum()
    }

    /// Returns the messages that were not here before.
    pub(crate) fn save(
        &mut self,
        now: Instant,
        router: &Router,
        mut unsaved: Unsaved,
    ) -> Vec<Message> {
        let write = |store: &Self| unsaved.write(&mut store.connection(), router);
        let new = write(self).or_else(|cause| {
            self.fail(now, cause);
            write(self)
        });
        self.notice_failure(now);
        if let Some(outage) = &mut self.outage {
            let bytes = outage.waiting_bytes + unsaved.bytes();
            if bytes > MAX_WAITING_BYTES || outage.waiting.len() + unsaved.len() > MAX_WAITING {
                self.news.push(StoreEvent::Overflowed);
                unsaved.keep_only_own();
            }
            outage.waiting_bytes += unsaved.bytes();
            outage.waiting.append(unsaved);
        }
        new.unwrap_or_default()
    }

    /// Runs `query`, and if the database fails it, runs it again on a fallback.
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

    /// Tries to end any outage, and gives what has happened since the last call.
    pub(crate) fn tend(&mut self, now: Instant, router: &Router) -> Vec<StoreEvent> {
        self.notice_failure(now);
        self.news.extend(self.log.take_overflow().then_some(StoreEvent::Full));
        if let Some(mut outage) = self.outage.take_if(|outage| outage.retry <= now) {
            match self.log.clone().resume(|fallback| self.recover(fallback, router, &mut outage)) {
                Ok(()) => self.news.push(StoreEvent::Recovered),
                Err(error) => {
                    if outage.file != Condition::Sound {
                        self.news.push(StoreEvent::Failing(self.explain(&error)));
                    } else if let StoreError::Damaged = error {
                        outage.file = Condition::Damaged;
                    }
                    self.outage = Some(Outage { retry: now + RETRY, ..outage });
                }
            }
        }
        std::mem::take(&mut self.news)
    }

    /// The log waits while this is held.
    fn connection(&self) -> ConnectionGuard<'_> {
        self.log.connection()
    }

    fn fail(&mut self, now: Instant, cause: rusqlite::Error) {
        self.log.fall_back(cause);
        self.notice_failure(now);
    }

    /// The log goes over to the fallback by itself, whoever finds the failure.
    fn notice_failure(&mut self, now: Instant) {
        if let Some(cause) = self.log.take_failure() {
            self.begin_outage(now, &cause.into());
        }
    }

    fn begin_outage(&mut self, now: Instant, error: &StoreError) {
        let (file, retry) = if let StoreError::Damaged = error {
            (Condition::Damaged, now)
        } else {
            self.news.push(StoreEvent::Failing(self.explain(error)));
            (Condition::Sound, now + RETRY)
        };
        self.outage = Some(Outage { waiting: Unsaved::default(), waiting_bytes: 0, file, retry });
    }

    fn explain(&self, error: &StoreError) -> String {
        obstacle(&self.folder).unwrap_or_else(|| error.to_string())
    }

    fn recover(
        &mut self,
        fallback: &Connection,
        router: &Router,
        outage: &mut Outage,
    ) -> Result<Connection, StoreError> {
        let path = self.folder.join(names::DATABASE);
        if let Some(obstacle) = obstacle(&self.folder) {
            return Err(StoreError::Other(obstacle));
        } else if outage.file == Condition::Damaged {
            self.news.push(StoreEvent::SetAside(file::set_aside(&path)?));
            outage.file = Condition::Gone;
        }
        if outage.file == Condition::Gone {
            file::copy(fallback, &path)?;
            (outage.file, outage.waiting) = (Condition::Sound, Unsaved::default());
        }
        let mut connection = file::connect(&path)?;
        outage.waiting.write(&mut connection, router)?;
        chat::carry_over(fallback, &connection)?;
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
    let mut locked = file.try_lock();
    if let Err(TryLockError::WouldBlock) = locked {
        // `is_in_use` holds the lock for an instant.
        std::thread::sleep(Duration::from_millis(100));
        locked = file.try_lock();
    }
    match locked {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(OpenError::InUse(folder.into())),
        Err(TryLockError::Error(cause)) => Err(unusable(cause)),
    }
}
