//! Keeps the log within its age and its size, and moves it between databases.

use std::time::Duration;

use rusqlite::{Connection, OptionalExtension, Result, params, params_from_iter, types::Value};

use super::{Log, MAX_AGE, MAX_BYTES, Transaction, deliveries::MESH};
use crate::Class;

/// Roughly what a row takes beside its body, with its index entries and its deliveries.
pub(super) const ROW_BYTES: usize = 400;

/// An event's id is kept for this long after [`MAX_AGE`], since others may count it as a little
/// younger.
const ID_GRACE: Duration = Duration::from_hours(24);

/// Tables that do not expire with an event, and how many rows each keeps. The oldest go.
const ROW_LIMITS: [(&str, i64); 5] = [
    ("version", 200_000),
    ("device", 16_384),
    ("acknowledged", 500_000),
    ("receipt", 200_000),
    ("privacy", 1_000_000),
];

/// The row limits are enforced whenever this many bytes have been added.
const TRIM_INTERVAL_BYTES: u64 = 32 * 1024 * 1024;

/// The order in which a full log evicts entries, first to last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Worth {
    /// A later event has replaced it.
    Replaced,
    /// Anybody could have sent it.
    Open,
    /// Chat, markers and deletes from a known source.
    Ordinary,
    /// Alerts and cancellations from a known source.
    Alert,
    /// The operator's own. It is removed only when it expires.
    Own,
}

impl Worth {
    /// The worth of an alert, or of anything else, that entered Picket as `class`.
    pub fn of(is_alert: bool, class: Class) -> Self {
        match class {
            Class::Operator => Self::Own,
            Class::Open | Class::Imported(_) => Self::Open,
            Class::Peer | Class::Upstream | Class::Vouched if is_alert => Self::Alert,
            Class::Peer | Class::Upstream | Class::Vouched => Self::Ordinary,
        }
    }
}

#[derive(Debug)]
pub(super) struct Usage {
    pub(super) limit: u64,
    /// An upper estimate. It is measured again before anything is evicted.
    bytes: u64,
    untrimmed: u64,
    /// For each worth, the entry time of the newest evicted row.
    horizon: [i64; Worth::Own as usize],
    has_overflowed: bool,
}

impl Default for Usage {
    fn default() -> Self {
        Self {
            limit: MAX_BYTES,
            bytes: 0,
            untrimmed: 0,
            horizon: [i64::MIN; _],
            has_overflowed: false,
        }
    }
}

impl Log {
    /// Sets the size that the log keeps within, in place of [`MAX_BYTES`].
    pub fn set_limit(&self, bytes: u64) {
        self.lock().memory.usage.limit = bytes;
    }

    /// Whether current events have been evicted since the last call.
    pub fn take_overflow(&self) -> bool {
        std::mem::take(&mut self.lock().memory.usage.has_overflowed)
    }

    /// Names the mesh that is running. What was meant for one mesh does not go to the next.
    pub fn enter_mesh(&self, name: &str) {
        self.write(|tx| enter_mesh(tx.connection, name));
    }

    pub(crate) fn leave_mesh(&self) {
        self.write(|tx| leave_mesh(tx.connection));
    }
}

impl Transaction<'_> {
    /// Counts a body of `bytes` that is about to be added, and gives the `size` of its row.
    pub fn reserve(&mut self, bytes: usize) -> Result<i64> {
        self.grow(bytes + ROW_BYTES).map(|()| (bytes + ROW_BYTES) as i64)
    }

    /// Whether an entry of this worth and entry time has already been evicted. Accepting it again
    /// would show it twice.
    pub fn is_beyond_horizon(&self, worth: Worth, born: i64) -> bool {
        self.memory.usage.horizon.get(worth as usize).is_some_and(|horizon| born <= *horizon)
    }

    /// Removes what is too old to carry, and says whether anything is left.
    pub fn expire(&mut self, now: i64) -> Result<bool> {
        let oldest = now - MAX_AGE.as_millis() as i64;
        for (table, oldest) in
            [("event", oldest - ID_GRACE.as_millis() as i64), ("envelope", oldest)]
        {
            let sql = format!("DELETE FROM {table} WHERE worth IN (0, 1, 2, 3, 4) AND born <= ?");
            self.execute(&sql, [oldest])?;
        }
        self.execute("DELETE FROM acknowledged WHERE born <= ?", [oldest])?;
        self.trim()?;
        self.measure()?;
        Ok(self.memory.usage.bytes > 0)
    }

    pub(super) fn grow(&mut self, bytes: usize) -> Result<()> {
        let usage = &mut self.memory.usage;
        usage.bytes += bytes as u64;
        usage.untrimmed += bytes as u64;
        if usage.untrimmed > TRIM_INTERVAL_BYTES {
            self.trim()?;
        }
        if self.memory.usage.bytes > self.memory.usage.limit {
            self.measure()?;
            self.make_room()?;
        }
        Ok(())
    }

    pub(super) fn measure(&mut self) -> Result<()> {
        let sql = "SELECT (SELECT total(size) FROM event INDEXED BY event_by_worth)
                   + (SELECT total(size) FROM envelope INDEXED BY envelope_by_worth)";
        self.memory.usage.bytes =
            self.row(sql, [], |row| row.get::<_, f64>(0))?.unwrap_or(0.0) as u64;
        Ok(())
    }

    /// Frees a twentieth of the log, so that this is seldom needed.
    fn make_room(&mut self) -> Result<()> {
        let target = self.memory.usage.limit / 20 * 19;
        for worth in 0..Worth::Own as u8 {
            let Some(excess) = self.memory.usage.bytes.checked_sub(target) else { break };
            let Some(last) = self.eviction_cutoff(worth, excess)? else { continue };
            for table in ["event", "envelope"] {
                let sql = format!("DELETE FROM {table} WHERE worth = ? AND born <= ?");
                self.execute(&sql, params![worth, last])?;
            }
            self.memory.usage.horizon[usize::from(worth)] = last;
            self.memory.usage.has_overflowed |= worth != Worth::Replaced as u8;
            self.measure()?;
        }
        Ok(())
    }

    /// The entry time up to which rows of one worth must be evicted to free `bytes`. If they are
    /// too few, that of the newest.
    fn eviction_cutoff(&self, worth: u8, bytes: u64) -> Result<Option<i64>> {
        let mut statement = self.connection.prepare(
            "SELECT born, size FROM event WHERE worth = ?1
             UNION ALL SELECT born, size FROM envelope WHERE worth = ?1 ORDER BY born",
        )?;
        let (mut rows, mut freed, mut last) = (statement.query([worth])?, 0, None);
        while freed <= bytes
            && let Some(row) = rows.next()?
        {
            last = Some(row.get(0)?);
            freed += row.get::<_, i64>(1)?.unsigned_abs();
        }
        Ok(last)
    }

    fn trim(&mut self) -> Result<()> {
        self.memory.usage.untrimmed = 0;
        for (table, limit) in ROW_LIMITS {
            let count = format!("SELECT count(*) FROM {table}");
            let excess = self.connection.query_row(&count, [], |row| row.get::<_, i64>(0))? - limit;
            // Otherwise a flood from anybody could make this node forget the team's deletes.
            let order = if table == "version" { "NOT open, rowid" } else { "rowid" };
            let going = format!("SELECT rowid FROM {table} ORDER BY {order} LIMIT {excess}");
            if excess > 0 {
                self.connection
                    .execute(&format!("DELETE FROM {table} WHERE rowid IN ({going})"), [])?;
            }
        }
        Ok(())
    }
}

fn mesh_of(connection: &Connection) -> Result<Option<String>> {
    Ok(connection.query_row("SELECT mesh FROM log", [], |row| row.get(0)).optional()?.flatten())
}

fn enter_mesh(connection: &Connection, name: &str) -> Result<()> {
    match mesh_of(connection)? {
        Some(held) if held == name => return Ok(()),
        Some(_) => leave_mesh(connection)?,
        None => {}
    }
    connection.execute("UPDATE log SET mesh = ?", [name]).map(drop)
}

/// The chat of this node's own clients that no neighbour has had stays owed, as the operator's does.
fn leave_mesh(connection: &Connection) -> Result<()> {
    let waiting = format!(
        "SELECT id FROM event WHERE class = 3 AND priority = 1
         AND id NOT IN (SELECT event FROM acknowledged WHERE upstream = '{MESH}')"
    );
    connection.execute_batch(&format!(
        "DELETE FROM envelope; DELETE FROM acknowledged WHERE NOT announced;
         DELETE FROM awaiting WHERE (SELECT class FROM event WHERE id = awaiting.event) != 0
         AND event NOT IN ({waiting});
         DELETE FROM delivery WHERE link = '{MESH}' AND event NOT IN ({waiting});
         UPDATE delivery SET state = 0, due = 0 WHERE link = '{MESH}' AND state = 2 AND sends > 0"
    ))
}

pub(super) fn drop_orphans(connection: &Connection) -> Result<()> {
    connection.execute_batch(
        "DELETE FROM delivery WHERE event NOT IN (SELECT id FROM event);
         DELETE FROM awaiting WHERE event NOT IN (SELECT id FROM event)",
    )
}

/// Writes the log of a `fallback` over that in the database for which it stood in.
pub(super) fn carry_over(fallback: &Connection, connection: &mut Connection) -> Result<()> {
    let transaction = connection.transaction()?;
    if let Some(name) = mesh_of(fallback)? {
        enter_mesh(&transaction, &name)?;
        transaction.execute("DELETE FROM log", [])?;
        copy(fallback, &transaction, "log")?;
    }
    // This also deletes each event's deliveries. The fallback has newer ones.
    for id in
        fallback.prepare("SELECT id FROM event")?.query_map([], |row| row.get::<_, Value>(0))?
    {
        transaction.prepare_cached("DELETE FROM event WHERE id = ?")?.execute([id?])?;
    }
    let tables = ["event", "delivery", "awaiting", "envelope"].into_iter();
    for table in tables.chain(ROW_LIMITS.map(|(table, _)| table)) {
        copy(fallback, &transaction, table)?;
    }
    transaction.commit()
}

/// Rows get new numbers, since a fallback that began empty has used the same ones.
fn copy(from: &Connection, to: &Connection, table: &str) -> Result<()> {
    let mut select = from.prepare(&format!("SELECT * FROM {table} ORDER BY rowid"))?;
    let columns: Vec<_> = select.column_names().map(|name| name != "seq").collect();
    let places = vec!["?"; columns.len()].join(", ");
    let mut insert = to.prepare(&format!("REPLACE INTO {table} VALUES ({places})"))?;
    let mut rows = select.query([])?;
    while let Some(row) = rows.next()? {
        let value = |(at, kept): (usize, &bool)| if *kept { row.get(at) } else { Ok(Value::Null) };
        let values: Vec<Value> = columns.iter().enumerate().map(value).collect::<Result<_>>()?;
        insert.execute(params_from_iter(values))?;
    }
    Ok(())
}
