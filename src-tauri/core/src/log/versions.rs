//! The current version of each alert and marker.

use picket_cot::{Timestamp, view::Alert};
use rusqlite::{Result, params};

use super::{Transaction, events::numbered};
use crate::order::{Effect, Subject, Version};

impl Transaction<'_> {
    /// Whether the latest word on the alert of the device `uid` is a cancellation.
    pub fn has_cancelled(&self, uid: &str) -> Result<bool> {
        let version = self.version(Subject::Alert(&Alert::uid_of(uid)), 0)?;
        Ok(version.is_some_and(|version| version.effect != Effect::Raises))
    }

    /// `offset` is the log's clock less the wall clock, as they are now.
    pub(crate) fn version(&self, subject: Subject<'_>, offset: i64) -> Result<Option<Version>> {
        let sql =
            "SELECT event, stamp, date, born, effect, open, link FROM version WHERE subject = ?";
        self.row(sql, [subject.key()], |row| {
            Ok(Version {
                id: row.get::<_, [u8; 16]>(0)?.into(),
                stamp: Timestamp::from_millis(row.get(1)?),
                date: Timestamp::from_millis(row.get(2)?),
                sent: Timestamp::from_millis(row.get::<_, i64>(3)? - offset),
                effect: numbered(row, 4, &Effect::ALL)?,
                open: row.get(5)?,
                link: row.get(6)?,
            })
        })
    }

    pub(crate) fn set_version(
        &self,
        subject: Subject<'_>,
        new: &Version,
        offset: i64,
    ) -> Result<()> {
        let values = params![
            subject.key(),
            new.id.bytes(),
            new.stamp.millis(),
            new.date.millis(),
            new.sent.millis() + offset,
            new.effect as u8,
            new.open,
            new.link,
        ];
        self.execute("REPLACE INTO version VALUES (?, ?, ?, ?, ?, ?, ?, ?)", values).map(drop)
    }
}
