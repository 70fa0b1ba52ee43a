//! The mesh's part of the log: signed envelopes, and what they say of devices and upstreams.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{
    EventId, Log, Uid,
    log::{LogClock, MAX_AGE, Transaction, join_uids, split_uids},
};
use picket_cot::{Event, Timestamp};
use rusqlite::{Result, Row, params};

use crate::{
    Lane, Signed,
    envelope::Digest,
    item::{Place, Replica},
    sealing::SealingKey,
};

/// Picks the envelopes that a [`Sender`] may send, by the parameters `?1` to `?3`.
const MAY_SEND: &str = "iif(origin = ?1, NOT (operator AND ?2), ?3)";

/// An envelope's number in this node's log. They rise in the order of arrival.
pub(crate) type Seq = i64;

/// What decides which envelopes a node sends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sender<'a> {
    pub(crate) uid: &'a str,
    pub(crate) listening: bool,
    pub(crate) relays: bool,
}

/// The fields that are needed to queue an envelope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Location {
    pub(crate) lane: Lane,
    pub(crate) seq: Seq,
    pub(crate) cancels_alert: bool,
}

/// What the log says of an envelope, apart from its text.
#[derive(Clone, Debug)]
pub(crate) struct Stored {
    pub(crate) seq: Seq,
    pub(crate) lane: Lane,
    pub(crate) origin: Uid,
    pub(crate) to: Vec<Uid>,
    pub(crate) event: Option<EventId>,
    /// Its origin's operator made its event.
    pub(crate) is_operators: bool,
    pub(crate) raises_alert: bool,
    pub(crate) place: Place,
}

#[derive(Debug)]
pub(crate) struct Store {
    pub(crate) log: Log,
    pub(crate) clock: LogClock,
    /// For each lane, how many envelopes have been added in this run.
    pub(crate) revisions: [u64; 3],
}

impl Store {
    pub(crate) fn new(log: Log, clock: LogClock) -> Self {
        Self { log, clock, revisions: [0; 3] }
    }

    pub(crate) fn get(&self, now: Instant, digest: Digest) -> Option<Stored> {
        self.find(now, "digest", digest)
    }

    pub(crate) fn on(&self, now: Instant, subject: Digest) -> Option<Stored> {
        self.find(now, "subject", subject)
    }

    /// Adds an envelope in place of any on its subject, and does `more` in the same transaction.
    /// `event` is the event in it, as far as this node can read that.
    pub(crate) fn insert(
        &mut self,
        now: Instant,
        replica: &Replica,
        event: Option<EventId>,
        more: impl Fn(&mut Transaction<'_>) -> Result<()>,
    ) -> Option<Seq> {
        let (item, born) = (&replica.item, self.clock.born(now, replica.age(now)));
        self.revisions[item.lane as usize] += 1;
        self.log.write(|tx| {
            if tx.is_beyond_horizon(item.worth, born) {
                return Ok(None);
            }
            let size = tx.reserve(item.signed.len())?;
            // A link's queue may still hold the number of the envelope that this one replaces.
            let sql = "REPLACE INTO envelope VALUES ((SELECT max(seq) + 1 FROM envelope),
                       ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING seq";
            let values = params![
                item.digest.bytes(),
                item.subject.bytes(),
                event.map(EventId::bytes),
                item.lane as u8,
                item.timestamp.millis(),
                item.stamp.map(Timestamp::millis),
                born,
                &*item.origin,
                item.is_operators,
                join_uids(&item.to),
                item.is_sealed,
                item.raises_alert,
                replica.hop_count,
                item.worth as u8,
                size,
                tx.body(item.signed.text(), !item.to.is_empty() && !item.is_sealed),
            ];
            let seq = tx.row(sql, values, |row| row.get(0))?;
            more(tx).map(|()| seq)
        })
    }

    /// An envelope with its hop count and its age, if it is still there and may be sent.
    pub(crate) fn load(
        &self,
        now: Instant,
        seq: Seq,
        from: Sender<'_>,
    ) -> Option<(Signed, u8, Duration)> {
        let sql = format!("SELECT body, hops, born FROM envelope WHERE seq = ?4 AND {MAY_SEND}");
        let (text, hops, born) = self.log.read(|tx| {
            let read = |row: &Row<'_>| Ok((tx.text(row.get_ref(0)?), row.get(1)?, row.get(2)?));
            tx.row(&sql, params![from.uid, from.listening, from.relays, seq], read)
        })?;
        Some((Signed::from_text(text?), hops, self.clock.age(now, born)))
    }

    /// Where each of `digests` is, if it is here.
    pub(crate) fn locate(&self, digests: &[Digest]) -> Vec<Option<Location>> {
        let sql = "SELECT lane, seq, lane = 0 AND event IS NOT NULL AND NOT raises FROM envelope WHERE digest = ?";
        let read = |row: &Row<'_>| {
            Ok(Location { lane: lane(row, 0)?, seq: row.get(1)?, cancels_alert: row.get(2)? })
        };
        self.log
            .read(|tx| digests.iter().map(|digest| tx.row(sql, [digest.bytes()], read)).collect())
    }

    /// Every envelope of a lane that is still carried.
    pub(crate) fn names(&self, now: Instant, lane: Lane) -> Vec<(Timestamp, Digest)> {
        let sql = "SELECT timestamp, digest FROM envelope WHERE lane = ? AND born > ?";
        let read = |row: &Row<'_>| Ok((Timestamp::from_millis(row.get(0)?), digest(row, 1)?));
        self.log.read(|tx| tx.rows(sql, params![lane as u8, self.clock.born(now, MAX_AGE)], read))
    }

    /// Up to `limit` of a lane's newest events that are younger than `age` and are not `neighbour`'s
    /// own, oldest first.
    pub(crate) fn newest(
        &self,
        now: Instant,
        from: Sender<'_>,
        (lane, neighbour): (Lane, &str),
        (age, limit): (Duration, u32),
    ) -> Vec<Digest> {
        let sql = format!(
            "SELECT digest FROM envelope WHERE lane = ?4 AND born > ?5 AND origin != ?6 AND {MAY_SEND}
             AND (event IS NOT NULL OR sealed) ORDER BY born DESC, seq DESC LIMIT ?7"
        );
        let since = self.clock.born(now, age);
        let values =
            params![from.uid, from.listening, from.relays, lane as u8, since, neighbour, limit];
        let mut digests = self.log.read(|tx| tx.rows(&sql, values, |row| digest(row, 0)));
        digests.reverse();
        digests
    }

    /// The operator's envelopes that no neighbour is known to have.
    pub(crate) fn unconfirmed(&self, own_uid: &str) -> Vec<(Lane, Seq)> {
        let sql = "SELECT lane, seq FROM envelope WHERE origin = ? AND operator
                   AND event IN (SELECT event FROM awaiting WHERE sends = 0)";
        self.log.read(|tx| tx.rows(sql, [own_uid], |row| Ok((lane(row, 0)?, row.get(1)?))))
    }

    /// The profiles of all devices, or the one on a `subject`. No other envelope of the alert lane
    /// lacks an event.
    pub(crate) fn profiles(
        &self,
        now: Instant,
        subject: Option<Digest>,
    ) -> Vec<(Signed, Duration)> {
        let sql = match subject {
            Some(_) => "SELECT body, born FROM envelope WHERE subject = ?",
            None => "SELECT body, born FROM envelope WHERE lane = 0 AND +event IS ? ORDER BY born",
        };
        let read =
            |row: &Row<'_>| Ok((Signed::from_text(row.get(0)?), self.clock.age(now, row.get(1)?)));
        self.log.read(|tx| tx.rows(sql, [subject.map(Digest::bytes)], read))
    }

    pub(crate) fn event(&self, id: EventId) -> Option<Arc<Event>> {
        self.log.read(|tx| tx.event(id))
    }

    pub(crate) fn note_handed_on(&self, id: EventId) {
        self.log.write(|tx| tx.note_handed_on(id));
    }

    /// The keys of all of `uids`, unless one has none.
    pub(crate) fn sealing_keys(&self, uids: &[Uid]) -> Option<Vec<SealingKey>> {
        self.log
            .read(|tx| uids.iter().map(|uid| Ok(tx.sealing_key(uid)?.map(SealingKey))).collect())
    }

    /// A device that runs version 1 has none.
    pub(crate) fn set_sealing_key(&self, uid: &str, key: Option<SealingKey>) {
        if self.log.read(|tx| tx.sealing_key(uid)).map(SealingKey) != key {
            self.log.write(|tx| match key {
                Some(SealingKey(key)) => {
                    tx.execute("REPLACE INTO device VALUES (?, ?)", params![uid, key])
                }
                None => tx.execute("DELETE FROM device WHERE uid = ?", [uid]),
            });
        }
    }

    /// Up to `limit` events that one upstream has acknowledged, of which the mesh has not been told.
    pub(crate) fn unannounced(&self, limit: usize) -> Option<(String, Vec<EventId>)> {
        let sql = "SELECT upstream, event FROM acknowledged INDEXED BY acknowledged_unannounced
                   WHERE NOT announced ORDER BY upstream LIMIT ?";
        let read =
            |row: &Row<'_>| Ok((row.get::<_, String>(0)?, row.get::<_, [u8; 16]>(1)?.into()));
        let rows = self.log.read(|tx| tx.rows(sql, [limit as i64], read));
        let tag = rows.first()?.0.clone();
        let events =
            rows.into_iter().filter(|(other, _)| *other == tag).map(|(_, id)| id).collect();
        Some((tag, events))
    }

    pub(crate) fn mark_announced(&self, tag: &str, events: &[EventId]) {
        let sql = "UPDATE acknowledged SET announced = 1 WHERE event = ? AND upstream = ?";
        self.log.write(|tx| {
            events.iter().try_for_each(|id| tx.execute(sql, params![id.bytes(), tag]).map(drop))
        });
    }

    fn find(&self, now: Instant, column: &str, value: Digest) -> Option<Stored> {
        let sql = format!(
            "SELECT seq, born, lane, origin, recipients, event, operator, raises, timestamp, stamp
             FROM envelope WHERE {column} = ?"
        );
        let read = |row: &Row<'_>| {
            Ok(Stored {
                seq: row.get(0)?,
                lane: lane(row, 2)?,
                origin: row.get_ref(3)?.as_str()?.into(),
                to: split_uids(row.get_ref(4)?.as_str()?),
                event: row.get::<_, Option<[u8; 16]>>(5)?.map(EventId::from),
                is_operators: row.get(6)?,
                raises_alert: row.get(7)?,
                place: Place {
                    timestamp: Timestamp::from_millis(row.get(8)?),
                    stamp: row.get::<_, Option<i64>>(9)?.map(Timestamp::from_millis),
                    age: self.clock.age(now, row.get(1)?),
                },
            })
        };
        self.log.read(|tx| tx.row(&sql, [value.bytes()], read))
    }
}

fn digest(row: &Row<'_>, column: usize) -> Result<Digest> {
    row.get::<_, [u8; 16]>(column).map(Digest::from)
}

fn lane(row: &Row<'_>, column: usize) -> Result<Lane> {
    Ok(Lane::ALL.get(usize::from(row.get::<_, u8>(column)?)).copied().unwrap_or(Lane::Bulk))
}
