//! Entities that are kept across restarts.

use picket_core::{
    Source,
    picture::{Entity, Picture},
};
use picket_cot::{Now, Timestamp};
use rusqlite::{Connection, Result, params};

use super::rows::{CLASSES, each_row, event, text};

pub(super) fn save(connection: &Connection, uid: &str, entity: Option<&Entity>) -> Result<()> {
    let Some(Entity { event, source, heard, .. }) = entity.filter(|entity| entity.archived) else {
        return connection
            .prepare_cached("DELETE FROM archive WHERE uid = ?")?
            .execute([uid])
            .map(drop);
    };
    connection
        .prepare_cached(
            "REPLACE INTO archive (uid, xml, class, link, heard) VALUES (?, ?, ?, ?, ?)",
        )?
        .execute(params![
            uid,
            event.root().outer_xml(),
            CLASSES.word(source.class),
            &*source.label,
            heard.millis()
        ])
        .map(drop)
}

pub(super) fn restore(connection: &Connection, now: Now, picture: &mut Picture) -> Result<usize> {
    each_row(connection, "SELECT * FROM archive ORDER BY heard", |row| {
        let source =
            Source::new(CLASSES.value(text(row, "class")?)?, None, text(row, "link")?.into());
        picture.restore(now, event(row)?, source, Timestamp::from_millis(row.get("heard").ok()?));
        Some(())
    })
}
