//! The log: every event that must not be lost, its signed envelopes, and what each link is owed.
//!
//! It is a set of SQLite tables. The router and the mesh's relay each hold a [`Log`] on the same
//! database. Every operation is one transaction, so what it wrote outlasts a kill at any moment.

mod clock;
mod deliveries;
mod events;
mod evidence;
mod upkeep;
mod versions;

use std::{
    cell::Cell,
    fmt,
    ops::{Deref, DerefMut},
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
    time::Duration,
};

use aes_gcm::{Aes256Gcm, KeyInit, aead::Aead};
use picket_cot::{Event, view::Kind};
use rusqlite::{
    Connection, Params, Result, Row,
    types::{Value, ValueRef},
};

pub use clock::LogClock;
pub(crate) use deliveries::{NewDelivery, Owed, Rank, State};
pub(crate) use events::{Header, Priority, Stage};
pub use events::{NewEvent, join_uids, split_uids};
pub use evidence::Confirmation;
pub use upkeep::Worth;

use crate::EventId;

/// How long an event is carried.
pub const MAX_AGE: Duration = Duration::from_hours(7 * 24);

/// The log's size on disk. Above it, the entries of lowest [`Worth`] are evicted.
pub const MAX_BYTES: u64 = 512 * 1024 * 1024;

/// The size limit while an in-memory database replaces the disk.
const MAX_BYTES_IN_MEMORY: u64 = 64 * 1024 * 1024;

/// The log's tables. A database that holds the log applies this as one of its migrations.
pub const SCHEMA: &str = include_str!("migrations/1-log.sql");

/// More than the log and the rest of a node's database use between them.
const CACHED_STATEMENTS: usize = 128;

type Fallback = Box<dyn Fn() -> Option<Connection> + Send>;

/// A handle on the log. Clones share it.
#[derive(Clone)]
pub struct Log(Arc<Mutex<Database>>);

struct Database {
    connection: Connection,
    memory: Memory,
    fallback: Option<Fallback>,
    /// The connection is the fallback's.
    has_fallen_back: bool,
    failure: Option<rusqlite::Error>,
}

/// What the log keeps outside its tables.
#[derive(Default)]
struct Memory {
    /// The first key encrypts. The other keys only decrypt.
    keys: Vec<Aes256Gcm>,
    has_encrypted: Cell<bool>,
    /// The latest event, so that those who send it at once need not parse it again.
    latest: Option<(EventId, Weak<Event>)>,
    clock: clock::Saved,
    usage: upkeep::Usage,
    has_unsaved: bool,
}

/// One operation on the log.
pub struct Transaction<'a> {
    connection: &'a Connection,
    memory: &'a mut Memory,
}

/// The database, for the tables that share it with the log. The log waits while this is held.
pub struct ConnectionGuard<'a>(MutexGuard<'a, Database>);

impl Log {
    /// Whether the log keeps `event`. Position reports stay in memory.
    pub fn keeps(event: &Event) -> bool {
        match event.kind() {
            Kind::Alert | Kind::Chat | Kind::Delete => true,
            Kind::Entity => event.is_archived(),
            Kind::LinkControl | Kind::Other => false,
        }
    }

    /// A log that lasts only as long as its handles.
    pub fn in_memory() -> Self {
        let open =
            || Connection::open_in_memory().and_then(|new| new.execute_batch(SCHEMA).map(|()| new));
        #[expect(clippy::expect_used, reason = "it fails only when there is no memory left")]
        let log = Self::new(open().expect("a database in memory"), None);
        log.lock().memory.usage.limit = MAX_BYTES_IN_MEMORY;
        log
    }

    /// The log in a database that has the [`SCHEMA`]. If that fails, `fallback` gives one to go on with.
    pub fn open(
        connection: Connection,
        fallback: impl Fn() -> Option<Connection> + Send + 'static,
    ) -> Self {
        Self::new(connection, Some(Box::new(fallback)))
    }

    fn new(connection: Connection, fallback: Option<Fallback>) -> Self {
        connection.set_prepared_statement_cache_capacity(CACHED_STATEMENTS);
        let memory = Memory::default();
        let database =
            Database { connection, memory, fallback, has_fallen_back: false, failure: None };
        let log = Self(Arc::new(Mutex::new(database)));
        // Use a temporary key until the stored key arrives, so that addressed events are never
        // stored in the clear.
        let mut key = [0; 32];
        if getrandom::fill(&mut key).is_ok() {
            log.lock().memory.keys.push(Aes256Gcm::new(&key.into()));
        }
        log.read(|tx| tx.load_clock().and_then(|()| tx.measure()));
        log
    }

    /// Gives the key under which other people's addressed events are stored. Those that were stored
    /// before it came are encrypted again, so that the next run can read them.
    pub fn set_key(&self, key: &[u8; 32]) {
        let mut database = self.lock();
        database.memory.keys.insert(0, Aes256Gcm::new(key.into()));
        let has_encrypted = database.memory.has_encrypted.take();
        drop(database);
        if has_encrypted {
            self.write(|tx| {
                ["event", "envelope"].into_iter().try_for_each(|table| tx.encrypt_again(table))
            });
        }
    }

    /// Runs a query. If it fails, it runs again on the fallback. If that fails too, it returns the
    /// default.
    pub fn read<T: Default>(&self, query: impl Fn(&mut Transaction<'_>) -> Result<T>) -> T {
        self.lock().attempt(|connection, memory| query(&mut Transaction { connection, memory }))
    }

    /// Like [`Self::read`], for a change in one transaction.
    pub fn write<T: Default>(&self, change: impl Fn(&mut Transaction<'_>) -> Result<T>) -> T {
        self.lock().attempt(|connection, memory| {
            let transaction = connection.transaction()?;
            let outcome = change(&mut Transaction { connection: &transaction, memory })?;
            transaction.commit().map(|()| outcome)
        })
    }

    /// The database that the log is in.
    pub fn connection(&self) -> ConnectionGuard<'_> {
        ConnectionGuard(self.lock())
    }

    /// Whether what it is given now goes to the database that it was opened on.
    pub fn is_durable(&self) -> bool {
        !self.lock().has_fallen_back
    }

    /// Goes on with the fallback, because the database has failed for this `cause`.
    pub fn fall_back(&self, cause: rusqlite::Error) {
        self.lock().fall_back(cause);
    }

    /// Says that the connection which it was opened on is only a fallback.
    pub fn mark_fallen_back(&self) {
        self.lock().set_fallen_back(true);
    }

    /// The error that caused the change to the fallback. It is returned once.
    pub fn take_failure(&self) -> Option<rusqlite::Error> {
        self.lock().failure.take()
    }

    /// Goes back to the database that `reopen` gives, and brings along what the fallback has gained.
    pub fn resume<E: From<rusqlite::Error>>(
        &self,
        reopen: impl FnOnce(&Connection) -> Result<Connection, E>,
    ) -> Result<(), E> {
        let mut database = self.lock();
        let mut connection = reopen(&database.connection)?;
        upkeep::carry_over(&database.connection, &mut connection)?;
        database.replace(connection, false);
        Ok(())
    }

    fn lock(&self) -> MutexGuard<'_, Database> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Database {
    fn attempt<T: Default>(
        &mut self,
        work: impl Fn(&mut Connection, &mut Memory) -> Result<T>,
    ) -> T {
        work(&mut self.connection, &mut self.memory).unwrap_or_else(|cause| {
            debug_assert!(self.fallback.is_some(), "a database in memory has failed: {cause}");
            self.fall_back(cause);
            work(&mut self.connection, &mut self.memory).unwrap_or_default()
        })
    }

    fn fall_back(&mut self, cause: rusqlite::Error) {
        if !self.has_fallen_back
            && let Some(connection) = self.fallback.as_ref().and_then(|open| open())
        {
            self.replace(connection, true);
            self.failure = Some(cause);
        }
    }

    fn replace(&mut self, connection: Connection, is_fallback: bool) {
        connection.set_prepared_statement_cache_capacity(CACHED_STATEMENTS);
        self.connection = connection;
        // If this fails, so will the next operation, which then falls back.
        let _ = Transaction { connection: &self.connection, memory: &mut self.memory }.measure();
        self.set_fallen_back(is_fallback);
    }

    fn set_fallen_back(&mut self, has_fallen_back: bool) {
        self.has_fallen_back = has_fallen_back;
        if has_fallen_back {
            self.memory.usage.limit = MAX_BYTES_IN_MEMORY;
            // A fallback has only the latest events. Deliveries of other events would only make
            // counts wrong.
            let _ = upkeep::drop_orphans(&self.connection);
        } else {
            self.memory.usage.limit = MAX_BYTES;
        }
    }
}

impl Transaction<'_> {
    /// Runs a statement, and gives how many rows it changed.
    pub fn execute(&self, sql: &str, values: impl Params) -> Result<usize> {
        self.connection.prepare_cached(sql)?.execute(values)
    }

    /// The rows of a query. One that `read` cannot understand is left out.
    pub fn rows<T>(
        &self,
        sql: &str,
        values: impl Params,
        read: impl Fn(&Row<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut statement = self.connection.prepare_cached(sql)?;
        let rows = statement.query_map(values, |row| Ok(read(row).ok()))?;
        rows.filter_map(Result::transpose).collect()
    }

    /// The row of a query that has at most one.
    pub fn row<T>(
        &self,
        sql: &str,
        values: impl Params,
        read: impl Fn(&Row<'_>) -> Result<T>,
    ) -> Result<Option<T>> {
        Ok(self.rows(sql, values, read)?.pop())
    }

    /// `text` as a `body` column holds it: encrypted if it is `private`.
    pub fn body(&self, text: &str, private: bool) -> Value {
        let encrypted = || {
            self.memory.has_encrypted.set(true);
            let mut nonce = [0; 12];
            getrandom::fill(&mut nonce).ok()?;
            let sealed = self.memory.keys.first()?.encrypt(&nonce.into(), text.as_bytes()).ok()?;
            Some([&nonce[..], &sealed].concat())
        };
        if private {
            Value::Blob(encrypted().unwrap_or_default())
        } else {
            Value::Text(text.into())
        }
    }

    /// The text of a `body` column, unless its key is missing.
    pub fn text(&self, body: ValueRef<'_>) -> Option<String> {
        let ValueRef::Blob(bytes) = body else { return body.as_str().ok().map(str::to_owned) };
        let (nonce, sealed): (&[u8; 12], _) = bytes.split_first_chunk()?;
        let mut keys = self.memory.keys.iter();
        String::from_utf8(keys.find_map(|key| key.decrypt(nonce.into(), sealed).ok())?).ok()
    }

    fn encrypt_again(&self, table: &str) -> Result<()> {
        let encrypted = format!("SELECT seq FROM {table} WHERE typeof(body) = 'blob'");
        let read = format!("SELECT body FROM {table} WHERE seq = ?");
        let write = format!("UPDATE {table} SET body = ? WHERE seq = ?");
        for seq in self.rows(&encrypted, [], |row| row.get::<_, i64>(0))? {
            if let Some(Some(text)) =
                self.row(&read, [seq], |row| Ok(self.text(row.get_ref(0)?)))?
            {
                self.execute(&write, (self.body(&text, true), seq))?;
            }
        }
        Ok(())
    }
}

impl Deref for ConnectionGuard<'_> {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.0.connection
    }
}

impl DerefMut for ConnectionGuard<'_> {
    fn deref_mut(&mut self) -> &mut Connection {
        &mut self.0.connection
    }
}

impl fmt::Debug for Log {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Log")
    }
}
