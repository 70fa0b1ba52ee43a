//! What has passed through the node, so that a restart neither loses nor repeats it.

use foldhash::HashMap;
use picket_core::{Parcel, Passage, Uid};
use picket_cot::{Event, Timestamp, view::Kind};
use rusqlite::{Connection, Result, params};

use super::{
    Store,
    rows::{CLASSES, each_row, event, text},
};

/// The latest so many are kept. That is more than the mesh holds, so whatever it offers a node that
/// has restarted is known, even a message that somebody gave it again.
const MAX_PASSAGES: i64 = 20_000;

/// Only a message among the latest so many is given to the mesh again. Others might forget an older
/// one while the mesh still held it.
const FRESH_PASSAGES: i64 = 5000;

/// They are counted once in so many, since that reads a whole index.
const COUNT_INTERVAL: i64 = 100;

impl Store {
    /// How far each remote gateway had been read, by its URL.
    pub(crate) fn cursors(&self) -> Result<HashMap<String, i64>> {
        let mut statement = self.connection.prepare("SELECT url, received FROM cursor")?;
        statement.query_map([], |row| row.try_into())?.collect()
    }
}

/// `mesh` names the mesh that is running.
pub(super) fn save(connection: &Connection, passage: &Passage, mesh: Option<&str>) -> Result<()> {
    let Passage { parcel: Parcel { event, class, origin, .. }, heard, for_mesh, for_upstream } =
        passage;
    connection
        .prepare_cached(
            "REPLACE INTO passage (uid, xml, class, origin, heard, mesh, for_upstream)
             VALUES (?, ?, ?, ?, ?, ?, ?)",
        )?
        .execute(params![
            event.uid(),
            event.root().outer_xml(),
            CLASSES.word(*class),
            origin.as_deref(),
            heard.millis(),
            mesh.filter(|_| *for_mesh),
            for_upstream,
        ])?;
    if connection.last_insert_rowid() % COUNT_INTERVAL == 0 {
        // `seq` is no measure of how many there are, since each repeat of an alert takes a new one.
        connection.execute(
            "DELETE FROM passage WHERE seq IN (SELECT seq FROM passage ORDER BY seq LIMIT ?)",
            [(count(connection)? - MAX_PASSAGES).max(0)],
        )?;
    }
    Ok(())
}

pub(super) fn crossed(connection: &Connection, event: &Event) -> Result<()> {
    connection
        .prepare_cached("UPDATE passage SET for_upstream = 0 WHERE uid = ? AND xml = ?")?
        .execute([event.uid(), event.root().outer_xml()])
        .map(drop)
}

pub(super) fn save_cursor(connection: &Connection, url: &str, received: i64) -> Result<()> {
    connection.execute("REPLACE INTO cursor VALUES (?, ?)", params![url, received]).map(drop)
}

/// Gives each to `take`, oldest first, and counts those that could not be read.
pub(super) fn restore(
    connection: &Connection,
    mesh: Option<&str>,
    mut take: impl FnMut(Passage),
) -> Result<usize> {
    // A damaged index must not hide the rows.
    let mut later = count(connection).unwrap_or(0);
    each_row(connection, "SELECT * FROM passage ORDER BY seq", |row| {
        later -= 1;
        let parcel = Parcel::new(event(row)?, CLASSES.value(text(row, "class")?)?);
        let is_fresh = later < FRESH_PASSAGES || parcel.event.kind() == Kind::Alert;
        take(Passage {
            parcel: Parcel { origin: text(row, "origin").map(Uid::from), ..parcel },
            heard: Timestamp::from_millis(row.get("heard").ok()?),
            // What was meant for one mesh must not go to the next.
            for_mesh: is_fresh && mesh.is_some() && text(row, "mesh") == mesh,
            for_upstream: row.get("for_upstream").ok()?,
        });
        Some(())
    })
}

fn count(connection: &Connection) -> Result<i64> {
    connection.query_row("SELECT count(*) FROM passage", [], |row| row.get(0))
}

#[cfg(test)]
mod tests {
    use std::{path::Path, time::Duration};

    use picket_core::Class;
    use picket_cot::Draft;

    use super::*;
    use crate::store::file;

    const MESH: Option<&str> = Some("ours");

    /// What a restart finds, after events of these uids and types have been brought into the mesh.
    fn restored(events: impl Iterator<Item = (String, &'static str)>) -> Vec<(String, bool)> {
        let (connection, heard) = (file::stand_in(Path::new("")).unwrap(), Timestamp::MIN);
        for (uid, cot_type) in events {
            let event = Draft::new(&uid, cot_type, heard, Duration::ZERO).finish().unwrap();
            let parcel = Parcel::new(event.into(), Class::Upstream);
            let passage = Passage { parcel, heard, for_mesh: true, for_upstream: false };
            save(&connection, &passage, MESH).unwrap();
        }
        let mut found = Vec::new();
        let note =
            |passage: Passage| found.push((passage.parcel.event.uid().into(), passage.for_mesh));
        assert_eq!(restore(&connection, MESH, note).unwrap(), 0);
        found
    }

    fn messages(count: usize) -> impl Iterator<Item = (String, &'static str)> {
        (0..count).map(|number| (number.to_string(), "b-t-f"))
    }

    fn calls(count: usize) -> impl Iterator<Item = (String, &'static str)> {
        std::iter::repeat_n(("help".into(), "b-a-o-tbl"), count)
    }

    #[test]
    fn an_alert_that_repeats_for_hours_does_not_push_out_chat() {
        let found = restored(messages(1).chain(calls(21_000)));
        assert_eq!(found, [("0".into(), true), ("help".into(), true)]);
    }

    #[test]
    fn far_more_messages_are_known_than_the_mesh_is_given_again() {
        let found = restored(messages(10_000).chain(calls(1)).chain(messages(20_999).skip(10_000)));
        assert_eq!((found.len(), &*found[0].0), (20_000, "1000"));
        let again: Vec<_> = found.iter().filter(|(_, again)| *again).map(|(uid, _)| uid).collect();
        assert_eq!((again.len(), &**again[0], &**again[1]), (5001, "help", "15999"));
    }
}
