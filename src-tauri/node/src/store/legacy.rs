//! Moves what waited in a database of version 3 or earlier into the log.
//!
//! SQL alone cannot do that, since it cannot work out an event's id. The tables stay, empty.

use picket_core::{ForwardedEvent, OutboundEvent, OutboxEntry, Router, Uid};
use picket_cot::{Now, Timestamp};
use rusqlite::{Result, Row};

use super::{
    Store,
    rows::{CLASSES, each_row, event, text},
};

impl Store {
    /// `mesh` names the mesh that is running. Returns how many rows were unreadable; they stay.
    pub(crate) fn migrate_queues(
        &mut self,
        now: Now,
        router: &mut Router,
        mesh: Option<&str>,
    ) -> usize {
        let entries = self.migrate("post", outbox_entry, |(outbox_entry, carried)| {
            router.restore_letter(now, outbox_entry, carried);
            true
        });
        let has_upstream = !router.bridge_policy().upstreams.is_empty();
        let forwarded_events = self.migrate(
            "passage",
            |row| forwarded(row, mesh),
            |forwarded| {
                // Its upstream may be there in the next run, as when a keychain is locked in this one.
                let is_moved = has_upstream || !forwarded.for_upstream;
                router.restore_passage(now, forwarded);
                is_moved
            },
        );
        [entries, forwarded_events]
            .into_iter()
            .filter_map(|part| part.map_err(|cause| self.fail(now.instant, cause)).ok())
            .sum()
    }

    /// Deletes each row once `take` says that the log has it. Doing a row twice does no harm.
    fn migrate<T>(
        &self,
        table: &str,
        read: impl Fn(&Row<'_>) -> Option<T>,
        mut take: impl FnMut(T) -> bool,
    ) -> Result<usize> {
        // A few at a time, so that a full table needs little memory.
        const BATCH: u32 = 256;
        let (mut unreadable, mut last) = (0, 0i64);
        loop {
            let (query, mut rows) = (
                format!("SELECT * FROM {table} WHERE seq > {last} ORDER BY seq LIMIT {BATCH}"),
                Vec::new(),
            );
            let after = last;
            unreadable += each_row(&self.connection(), &query, |row| {
                last = row.get("seq").ok()?;
                read(row).map(|item| rows.push((last, item)))
            })?;
            if last == after {
                return Ok(unreadable);
            }
            for (seq, item) in rows {
                if take(item) {
                    self.connection()
                        .prepare_cached(&format!("DELETE FROM {table} WHERE seq = ?"))?
                        .execute([seq])?;
                }
            }
        }
    }
}

fn outbox_entry(row: &Row<'_>) -> Option<(OutboxEntry, bool)> {
    let to = text(row, "recipient").filter(|to| !to.is_empty()).map(Uid::from);
    Some((
        OutboxEntry { subject: text(row, "subject")?.into(), to, event: event(row)? },
        row.get("carried").ok()?,
    ))
}

fn forwarded(row: &Row<'_>, mesh: Option<&str>) -> Option<ForwardedEvent> {
    let outbound = OutboundEvent::new(event(row)?, CLASSES.value(text(row, "class")?)?);
    Some(ForwardedEvent {
        parcel: OutboundEvent { origin: text(row, "origin").map(Uid::from), ..outbound },
        heard: Timestamp::from_millis(row.get("heard").ok()?),
        // What was meant for one mesh must not go to the next.
        for_mesh: mesh.is_some() && text(row, "mesh") == mesh,
        for_upstream: row.get("for_upstream").ok()?,
    })
}
