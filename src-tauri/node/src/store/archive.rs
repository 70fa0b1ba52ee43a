//! What stays on the map across restarts: markers, their signed versions, and people's positions.

use std::sync::Arc;

use picket_core::{Router, SignedVersion, Source, picture::Entity};
use picket_cot::{Event, Now, Timestamp};
use rusqlite::{Connection, Result, Row, ToSql, params_from_iter};

use super::rows::{CLASSES, each_row, event, text};

/// Makes the rows about `uid` match the router.
pub(super) fn save(connection: &Connection, uid: &str, router: &Router) -> Result<()> {
    let columns = |it: &Entity| Columns::new(&it.event, &it.source, it.heard);
    let marker = router.picture().find(uid).filter(|entity| entity.archived);
    put(connection, "archive", uid, marker.map(columns))?;
    put(connection, "last_known", uid, router.picture().remembered(uid).map(columns))?;
    let version = router
        .signed_version(uid)
        .map(|it| Columns::new(&it.event, &it.source, it.heard).and(it.changed_by.to_string()));
    put(connection, "signed_version", uid, version)
}

pub(super) fn restore_markers(
    connection: &Connection,
    now: Now,
    router: &mut Router,
) -> Result<usize> {
    each_row(connection, "SELECT * FROM archive ORDER BY heard", |row| {
        let (event, source, heard) = read(row)?;
        router.picture_mut().restore(now, event, source, heard);
        Some(())
    })
}

pub(super) fn restore_people(
    connection: &Connection,
    now: Now,
    router: &mut Router,
) -> Result<usize> {
    each_row(connection, "SELECT * FROM last_known ORDER BY heard", |row| {
        let (event, source, heard) = read(row)?;
        router.picture_mut().restore_person(now, event, source, heard);
        Some(())
    })
}

pub(super) fn restore_signed_versions(
    connection: &Connection,
    router: &mut Router,
) -> Result<usize> {
    each_row(connection, "SELECT * FROM signed_version", |row| {
        let ((event, source, heard), changed_by) = (read(row)?, text(row, "changed_by")?.into());
        router.load_signed_version(SignedVersion { event, source, heard, changed_by });
        Some(())
    })
}

/// The values of a row, after its uid.
struct Columns(Vec<Box<dyn ToSql>>);

impl Columns {
    fn new(event: &Event, source: &Source, heard: Timestamp) -> Self {
        Self(Vec::new())
            .and(event.root().outer_xml().to_string())
            .and(CLASSES.word(source.class))
            .and(source.label.to_string())
            .and(heard.millis())
    }

    fn and(mut self, value: impl ToSql + 'static) -> Self {
        self.0.push(Box::new(value));
        self
    }
}

fn put(connection: &Connection, table: &str, uid: &str, row: Option<Columns>) -> Result<()> {
    let values = row.map_or_else(Vec::new, |row| row.0);
    let sql = match values.len() {
        0 => format!("DELETE FROM {table} WHERE uid = ?"),
        count => format!("REPLACE INTO {table} VALUES (?{})", ", ?".repeat(count)),
    };
    let values = [&uid as &dyn ToSql].into_iter().chain(values.iter().map(|value| &**value));
    connection.prepare_cached(&sql)?.execute(params_from_iter(values)).map(drop)
}

fn read(row: &Row<'_>) -> Option<(Arc<Event>, Source, Timestamp)> {
    let source = Source::new(CLASSES.value(text(row, "class")?)?, None, text(row, "link")?.into());
    Some((event(row)?, source, Timestamp::from_millis(row.get("heard").ok()?)))
}
