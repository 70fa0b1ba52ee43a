//! How far each remote gateway has been read.

use foldhash::HashMap;
use rusqlite::{Connection, Result, params};

use super::Store;

impl Store {
    /// By the gateway's URL.
    pub(crate) fn cursors(&self) -> Result<HashMap<String, i64>> {
        let connection = self.connection();
        let mut statement = connection.prepare("SELECT url, received FROM cursor")?;
        statement.query_map([], |row| row.try_into())?.collect()
    }
}

pub(super) fn save(connection: &Connection, url: &str, received: i64) -> Result<()> {
    connection.execute("REPLACE INTO cursor VALUES (?, ?)", params![url, received]).map(drop)
}
