//! Each link's pending ("owed") deliveries, and the recipients who may still lack an event.

use rusqlite::{Result, params};

use super::{Header, Priority, Transaction, events::numbered};
use crate::{EventId, Uid};

/// The mesh's name in the log.
pub(super) const MESH: &str = "mesh";

/// The order in which a link reads. Paced events come last, so that they do not delay the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    Alert,
    Chat,
    Marker,
    PacedChat,
    PacedMarker,
}

/// The state of one delivery.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Owed,
    /// It waits for a change: of mode, of its origin's verdict, or of the link to its recipient.
    Held,
    Done,
}

/// One event for one link, and for one device there or for everyone.
#[derive(Clone, Debug)]
pub(crate) struct NewDelivery {
    pub(crate) link: String,
    pub(crate) recipient: Option<Uid>,
    pub(crate) state: State,
    pub(crate) rank: Rank,
    /// On the log's clock.
    pub(crate) due: i64,
}

/// A delivery that is due.
#[derive(Clone, Debug)]
pub(crate) struct Owed {
    pub(crate) id: EventId,
    pub(crate) recipient: Option<Uid>,
    pub(crate) rank: Rank,
    /// How often the link has had it.
    pub(crate) sends: usize,
}

impl Rank {
    const ALL: [Self; 5] =
        [Self::Alert, Self::Chat, Self::Marker, Self::PacedChat, Self::PacedMarker];

    pub(crate) fn of(priority: Priority, paced: bool) -> Self {
        match (priority, paced) {
            (Priority::Alert, _) => Self::Alert,
            (Priority::Chat, false) => Self::Chat,
            (Priority::Marker, false) => Self::Marker,
            (Priority::Chat, true) => Self::PacedChat,
            (Priority::Marker, true) => Self::PacedMarker,
        }
    }

    pub(crate) fn is_paced(self) -> bool {
        self >= Self::PacedChat
    }
}

impl NewDelivery {
    pub(crate) const MESH: &str = MESH;
}

impl Transaction<'_> {
    /// Adds a delivery. One that exists stays as it is, unless it is held.
    pub(crate) fn owe(&self, event: &Header, new: &NewDelivery) -> Result<()> {
        let NewDelivery { link, recipient, state, rank, due } = new;
        self.execute(
            "INSERT INTO delivery VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, 0)
             ON CONFLICT DO UPDATE SET state = ?4, due = ?7 WHERE state = 1",
            params![
                event.id.bytes(),
                link,
                name(recipient),
                *state as u8,
                *rank as u8,
                event.seq,
                due
            ],
        )
        .map(drop)
    }

    /// Notes that `link` has an event for everyone, because the event came from there.
    pub(crate) fn note_had(&self, id: EventId, link: &str) -> Result<()> {
        let sql = "INSERT INTO delivery VALUES (?, ?, '', 2, 0, 0, 0, 0)
                   ON CONFLICT DO UPDATE SET state = 2 WHERE state < 2 AND sends = 0";
        self.execute(sql, params![id.bytes(), link]).map(drop)
    }

    /// The first `limit` deliveries that are due, up to a rank, with or without chat.
    pub(crate) fn owed(
        &self,
        link: &str,
        now: i64,
        (last, with_chat): (Rank, bool),
        limit: usize,
    ) -> Result<Vec<Owed>> {
        self.rows(
            "SELECT event, recipient, rank, sends FROM delivery INDEXED BY delivery_open
             WHERE link = ? AND state < 2 AND state = 0 AND rank <= ? AND due <= ?
             AND (? OR rank NOT IN (1, 3)) ORDER BY rank, position LIMIT ?",
            params![link, last as u8, now, with_chat, limit as i64],
            |row| {
                Ok(Owed {
                    id: row.get::<_, [u8; 16]>(0)?.into(),
                    recipient: recipient(row.get_ref(1)?.as_str()?),
                    rank: numbered(row, 2, &Rank::ALL)?,
                    sends: row.get::<_, u32>(3)? as usize,
                })
            },
        )
    }

    /// When the next delivery falls due that is not due `now`.
    pub(crate) fn next_due(&self, link: &str, now: i64) -> Result<Option<i64>> {
        let sql =
            "SELECT min(due) FROM delivery WHERE link = ? AND state < 2 AND state = 0 AND due > ?";
        self.row(sql, params![link, now], |row| row.get(0))
    }

    /// How many deliveries are owed, whether or not they are due.
    pub(crate) fn count_owed(&self, link: &str) -> Result<usize> {
        let sql = "SELECT count(*) FROM delivery WHERE link = ? AND state < 2 AND state = 0";
        Ok(self.row(sql, [link], |row| row.get::<_, u32>(0))?.unwrap_or(0) as usize)
    }

    /// Whether any alert or chat is owed or held.
    pub(crate) fn has_waiting(&self, link: &str) -> Result<bool> {
        let sql =
            "SELECT 1 FROM delivery WHERE link = ? AND state < 2 AND rank IN (0, 1, 3) LIMIT 1";
        Ok(self.row(sql, [link], |_| Ok(()))?.is_some())
    }

    /// The deliveries of one event that are not done, as link and recipient.
    pub(crate) fn open_deliveries(&self, id: EventId) -> Result<Vec<(String, Option<Uid>)>> {
        self.rows(
            "SELECT link, recipient FROM delivery WHERE event = ? AND +state < 2",
            [id.bytes()],
            |row| Ok((row.get(0)?, recipient(row.get_ref(1)?.as_str()?))),
        )
    }

    /// Changes one delivery. With `sent`, the link has had it once more.
    pub(crate) fn update(
        &self,
        (id, link, to): (EventId, &str, &Option<Uid>),
        (state, due): (State, i64),
        sent: bool,
    ) -> Result<()> {
        let sql = "UPDATE delivery SET state = ?, due = ?, sends = sends + ?
                   WHERE event = ? AND link = ? AND recipient = ?";
        self.execute(sql, params![state as u8, due, sent, id.bytes(), link, name(to)]).map(drop)
    }

    pub(crate) fn cancel(&self, (id, link, to): (EventId, &str, &Option<Uid>)) -> Result<()> {
        let sql = "DELETE FROM delivery WHERE event = ? AND link = ? AND recipient = ?";
        self.execute(sql, params![id.bytes(), link, name(to)]).map(drop)
    }

    /// Cancels all that is owed to the links from `first` to `last` by name, and gives the events.
    pub(crate) fn cancel_links(&self, first: &str, last: &str) -> Result<Vec<EventId>> {
        let sql = "DELETE FROM delivery WHERE link BETWEEN ? AND ? AND state < 2 RETURNING event";
        self.rows(sql, [first, last], |row| Ok(row.get::<_, [u8; 16]>(0)?.into()))
    }

    /// Makes what is held for `link` owed again: all of it, or what one mesh device signed.
    pub(crate) fn release_held(&self, link: &str, origin: Option<&str>) -> Result<()> {
        let sql = "UPDATE delivery SET state = 0 WHERE link = ?1 AND state < 2 AND state = 1
                   AND (?2 IS NULL OR ?2 = (SELECT origin FROM event WHERE id = delivery.event))";
        self.execute(sql, params![link, origin]).map(drop)
    }

    /// The current alerts, cancellations, markers and deletes newer than `since` that have no
    /// delivery for `link`.
    pub(crate) fn missed_by(&self, link: &str, since: i64) -> Result<Vec<Header>> {
        self.headers(
            "INDEXED BY event_current WHERE priority != 1 AND worth > 0 AND stage > 0 AND born > ?
             AND NOT EXISTS (SELECT 1 FROM delivery WHERE event = event.id AND delivery.link = ?)
             ORDER BY seq",
            params![since, link],
        )
    }

    /// The addressed events of the operator and of vouched clients that `link` is still owed.
    pub(crate) fn addressed_from_here(&self, link: &str) -> Result<Vec<Header>> {
        self.headers(
            "WHERE class IN (0, 3) AND id IN
             (SELECT event FROM delivery WHERE link = ? AND state < 2 AND recipient != '') ORDER BY seq",
            [link],
        )
    }

    /// Removes the finished mesh deliveries of current alerts and markers that have no stored
    /// envelope.
    pub(crate) fn forget_unsigned(&self) -> Result<()> {
        let sql = "DELETE FROM delivery WHERE link = ? AND +state = 2 AND event IN (
                   SELECT id FROM event INDEXED BY event_current WHERE priority != 1 AND worth > 0
                   AND NOT EXISTS (SELECT 1 FROM envelope WHERE envelope.event = event.id))";
        self.execute(sql, [MESH]).map(drop)
    }

    /// Notes that `to` is not known to have an event. `written` says that the operator wrote it.
    pub(crate) fn await_recipient(
        &self,
        id: EventId,
        to: &Option<Uid>,
        written: bool,
    ) -> Result<()> {
        let sql = "INSERT OR IGNORE INTO awaiting VALUES (?, ?, ?, 0)";
        self.execute(sql, params![id.bytes(), name(to), written]).map(drop)
    }

    /// How often a link has carried an event toward `to`, if it still awaits them.
    pub(crate) fn sends_toward(&self, id: EventId, to: &Option<Uid>) -> Result<Option<usize>> {
        let sql = "SELECT sends FROM awaiting WHERE event = ? AND recipient = ?";
        self.row(sql, params![id.bytes(), name(to)], |row| Ok(row.get::<_, u32>(0)? as usize))
    }

    pub(crate) fn count_send(&self, id: EventId, to: &Option<Uid>) -> Result<()> {
        let sql = "UPDATE awaiting SET sends = sends + 1 WHERE event = ? AND recipient = ?";
        self.execute(sql, params![id.bytes(), name(to)]).map(drop)
    }

    /// Stops waiting for `to` to get an event. Says whether it was waiting.
    pub(crate) fn stop_awaiting(&self, id: EventId, to: &Option<Uid>) -> Result<bool> {
        let sql = "DELETE FROM awaiting WHERE event = ? AND recipient = ?";
        Ok(self.execute(sql, params![id.bytes(), name(to)])? > 0)
    }

    /// The events that await the device `uid`.
    pub(crate) fn awaiting(&self, uid: &str) -> Result<Vec<Header>> {
        self.headers(
            "WHERE id IN (SELECT event FROM awaiting WHERE recipient = ?) ORDER BY seq",
            [uid],
        )
    }

    /// The operator's events, older than `until`, that no link has carried toward some recipient.
    pub(crate) fn uncarried(&self, until: i64) -> Result<Vec<Header>> {
        let clause = "WHERE id IN (SELECT event FROM awaiting WHERE sends = 0)
                      AND class = 0 AND +born < ? ORDER BY seq";
        self.headers(clause, [until])
    }

    /// How many of the operator's messages and markers no link has carried, once for each recipient.
    pub(crate) fn count_uncarried(&self) -> Result<usize> {
        let sql = "SELECT count(*) FROM awaiting WHERE written AND sends = 0";
        Ok(self.row(sql, [], |row| row.get::<_, u32>(0))?.unwrap_or(0) as usize)
    }

    /// How many recipients no link has carried the operator's message or marker toward.
    pub(crate) fn count_waiting(&self, about: &str) -> Result<u32> {
        let sql = "SELECT count(*) FROM event JOIN awaiting ON awaiting.event = event.id
                   WHERE about = ? AND written AND sends = 0";
        Ok(self.row(sql, [about], |row| row.get(0))?.unwrap_or(0))
    }
}

fn name(recipient: &Option<Uid>) -> &str {
    recipient.as_deref().unwrap_or_default()
}

fn recipient(name: &str) -> Option<Uid> {
    (!name.is_empty()).then(|| name.into())
}
