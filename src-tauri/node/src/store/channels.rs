//! The channels that are off on servers that do not say so themselves.

use std::collections::{BTreeMap, BTreeSet};

use rusqlite::{Connection, Result};

use super::Store;

/// The names of the channels, by each server's key.
pub(crate) type ChannelsOff = BTreeMap<String, BTreeSet<String>>;

impl Store {
    pub(crate) fn channels_off(&self) -> Result<ChannelsOff> {
        let (connection, mut all) = (self.connection(), ChannelsOff::new());
        let mut statement = connection.prepare("SELECT server, name FROM channel_off")?;
        for row in statement.query_map([], |row| row.try_into())? {
            let (server, name): (String, String) = row?;
            all.entry(server).or_default().insert(name);
        }
        Ok(all)
    }
}

pub(super) fn save(connection: &Connection, server: &str, names: &BTreeSet<String>) -> Result<()> {
    connection.execute("DELETE FROM channel_off WHERE server = ?", [server])?;
    let mut insert = connection.prepare("INSERT INTO channel_off VALUES (?, ?)")?;
    names.iter().try_for_each(|name| insert.execute([server, name]).map(drop))
}
