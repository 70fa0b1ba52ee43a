//! Entities that are kept across restarts.

use std::sync::Arc;

use picket_core::{Class, Source, Uid, picture::Picture};
use picket_cot::{Event, Now, Timestamp};
use rusqlite::params;

use super::Store;

const CLASSES: [(&str, Class); 6] = [
    ("operator", Class::Operator),
    ("onboarded", Class::Peer { onboarded: true }),
    ("guest", Class::Peer { onboarded: false }),
    ("upstream", Class::Upstream),
    ("vouched", Class::Vouched),
    ("open", Class::Open),
];

impl Store {
    /// Makes what is stored under each of `uids` match the picture, all at once or not at all.
    pub(crate) fn archive<'a>(
        &mut self,
        picture: &Picture,
        uids: impl IntoIterator<Item = &'a Uid>,
    ) -> rusqlite::Result<()> {
        let transaction = self.connection.transaction()?;
        for uid in uids {
            let Some(entity) = picture.find(uid).filter(|entity| entity.archived) else {
                transaction
                    .prepare_cached("DELETE FROM archive WHERE uid = ?")?
                    .execute([&**uid])?;
                continue;
            };
            let class = CLASSES
                .iter()
                .find(|(_, class)| *class == entity.source.class)
                .map(|(name, _)| name);
            let xml = entity.event.root().outer_xml();
            transaction
                .prepare_cached(
                    "REPLACE INTO archive (uid, xml, class, link, heard) VALUES (?, ?, ?, ?, ?)",
                )?
                .execute(params![
                    &**uid,
                    xml,
                    class,
                    &*entity.source.label,
                    entity.heard.millis()
                ])?;
        }
        transaction.commit()
    }

    /// Puts what is stored into the picture. Returns how many rows were unreadable; they stay.
    pub(crate) fn restore(&self, now: Now, picture: &mut Picture) -> rusqlite::Result<usize> {
        let mut statement = self
            .connection
            .prepare("SELECT xml, class, link, heard FROM archive ORDER BY heard")?;
        let mut rows = statement.query([])?;
        let mut unreadable = 0;
        while let Some(row) = rows.next()? {
            let Ok(event) = Event::from_xml(row.get_ref(0)?.as_str()?) else {
                unreadable += 1;
                continue;
            };
            let class = row.get_ref(1)?.as_str()?;
            let class = CLASSES
                .iter()
                .find(|(name, _)| *name == class)
                .map_or(Class::Open, |(_, class)| *class);
            let source = Source { class, link: None, label: row.get_ref(2)?.as_str()?.into() };
            picture.restore(now, Arc::new(event), source, Timestamp::from_millis(row.get(3)?));
        }
        Ok(unreadable)
    }
}
