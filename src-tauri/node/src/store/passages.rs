//! What has passed through the node, so that a restart neither loses nor repeats it.

use foldhash::HashMap;
use picket_core::{Hub, Parcel, Passage, Uid};
use picket_cot::{Event, Now, Timestamp};
use rusqlite::{Connection, Result, params};

use super::{
    Store,
    rows::{CLASSES, each_row, event, text},
};

/// The latest so many are kept.
const MAX_PASSAGES: i64 = 10_000;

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
    let oldest_gone = connection.last_insert_rowid() - MAX_PASSAGES;
    connection
        .prepare_cached("DELETE FROM passage WHERE seq <= ?")?
        .execute([oldest_gone])
        .map(drop)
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

pub(super) fn restore(
    connection: &Connection,
    now: Now,
    hub: &mut Hub,
    mesh: Option<&str>,
) -> Result<usize> {
    each_row(connection, "SELECT * FROM passage ORDER BY seq", |row| {
        let parcel = Parcel::new(event(row)?, CLASSES.value(text(row, "class")?)?);
        let passage = Passage {
            parcel: Parcel { origin: text(row, "origin").map(Uid::from), ..parcel },
            heard: Timestamp::from_millis(row.get("heard").ok()?),
            // What was meant for one mesh must not go to the next.
            for_mesh: mesh.is_some() && text(row, "mesh") == mesh,
            for_upstream: row.get("for_upstream").ok()?,
        };
        hub.restore_passage(now, passage);
        Some(())
    })
}
