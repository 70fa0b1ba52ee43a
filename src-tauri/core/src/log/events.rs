//! The events in the log.

use std::sync::Arc;

use picket_cot::{
    Event, Timestamp,
    view::{Addressees, Chat, Delete, Kind, Receipt, RoomKind},
};
use rusqlite::{Connection, Result, Row, params};

use super::{Log, Transaction, Worth, upkeep::ROW_BYTES};
use crate::{Class, EventId, Source, Uid};

/// By their numbers in the database.
const CLASSES: [Class; 5] =
    [Class::Operator, Class::Peer, Class::Upstream, Class::Vouched, Class::Open];

/// Ends each uid of a list. XML cannot hold it.
const UID_END: char = '\u{1f}';

const HEADER: &str = "event.seq, event.id, priority, about, direct, stamp, born, class, event.link,
                      origin, label, recipients, sealed, stage, worth, copy";

/// An event's priority, highest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Priority {
    Alert,
    Chat,
    Marker,
}

/// How far this node has got with an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// The mesh has stored it, and the router has yet to see it.
    New,
    /// The router has applied and routed it. If the node stops now, that is done again.
    Applied,
    /// What it changed in the picture or the history is stored too.
    Saved,
}

/// An event that is about to be added.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NewEvent<'a> {
    /// Its id.
    pub id: EventId,
    /// The event.
    pub event: &'a Arc<Event>,
    /// Where it came from.
    pub source: &'a Source,
    /// When it entered Picket, on the log's clock.
    pub born: i64,
    /// Its place in the order of its subject, if that is known.
    pub stamp: Option<Timestamp>,
    /// The devices that it is for. None means everyone.
    pub to: &'a [Uid],
    /// The event was encrypted end to end.
    pub sealed: bool,
    pub(crate) link: String,
    pub(crate) stage: Stage,
}

/// An event's metadata in the log.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub(crate) seq: i64,
    pub(crate) id: EventId,
    pub(crate) priority: Priority,
    pub(crate) about: Option<String>,
    pub(crate) direct: bool,
    pub(crate) stamp: Option<Timestamp>,
    pub(crate) born: i64,
    pub(crate) class: Class,
    pub(crate) link: String,
    pub(crate) origin: Option<Uid>,
    pub(crate) label: Arc<str>,
    pub(crate) to: Vec<Uid>,
    pub(crate) sealed: bool,
    pub(crate) stage: Stage,
    /// It must be handled again, because a later copy has a more trusted source or a later stamp.
    pub(crate) is_copy: bool,
    /// A later event has replaced it, and only its id is kept.
    pub(crate) replaced: bool,
}

impl Priority {
    pub(crate) fn of(event: &Event) -> Self {
        match event.kind() {
            Kind::Alert => Self::Alert,
            Kind::Chat => Self::Chat,
            Kind::Entity | Kind::Delete | Kind::LinkControl | Kind::Other => Self::Marker,
        }
    }
}

impl<'a> NewEvent<'a> {
    /// An event for everyone, without a stamp.
    pub fn new(event: &'a Arc<Event>, source: &'a Source, born: i64) -> Self {
        Self::with_id(EventId::of(event), event, source, born)
    }

    /// Like [`Self::new`], for an event from the mesh that the router has not seen yet.
    pub fn from_mesh(event: &'a Arc<Event>, source: &'a Source, born: i64) -> Self {
        let link = super::deliveries::MESH.into();
        Self { link, stage: Stage::New, ..Self::new(event, source, born) }
    }

    pub(crate) fn with_id(
        id: EventId,
        event: &'a Arc<Event>,
        source: &'a Source,
        born: i64,
    ) -> Self {
        let (link, stage) = (String::new(), Stage::Saved);
        Self { id, event, source, born, stamp: None, to: &[], sealed: false, link, stage }
    }
}

impl Header {
    /// Whether another copy is better than this one: it has a first-hand source, or a later stamp.
    pub(crate) fn is_bettered_by(&self, class: Class, stamp: Option<Timestamp>) -> bool {
        let is_better_known = class.is_first_hand() && !self.class.is_first_hand();
        self.class != Class::Operator && (is_better_known || stamp > self.stamp)
    }

    fn read(row: &Row<'_>) -> Result<Self> {
        const PRIORITIES: [Priority; 3] = [Priority::Alert, Priority::Chat, Priority::Marker];
        const STAGES: [Stage; 3] = [Stage::New, Stage::Applied, Stage::Saved];
        Ok(Self {
            seq: row.get(0)?,
            id: row.get::<_, [u8; 16]>(1)?.into(),
            priority: numbered(row, 2, &PRIORITIES)?,
            about: row.get(3)?,
            direct: row.get(4)?,
            stamp: row.get::<_, Option<i64>>(5)?.map(Timestamp::from_millis),
            born: row.get(6)?,
            class: numbered(row, 7, &CLASSES)?,
            link: row.get(8)?,
            origin: row.get_ref(9)?.as_str_or_null()?.map(Uid::from),
            label: row.get_ref(10)?.as_str()?.into(),
            to: split_uids(row.get_ref(11)?.as_str()?),
            sealed: row.get(12)?,
            stage: numbered(row, 13, &STAGES)?,
            is_copy: row.get(15)?,
            replaced: row.get::<_, u8>(14)? == Worth::Replaced as u8,
        })
    }
}

impl Transaction<'_> {
    /// Adds an event. A further copy of one changes nothing, unless it has a better source or a
    /// later stamp.
    pub fn add_event(&mut self, new: &NewEvent<'_>) -> Result<()> {
        match self.header(new.id)? {
            Some(known) if !known.is_bettered_by(new.source.class, new.stamp) => Ok(()),
            known => self.put_event(new, known.as_ref()).map(drop),
        }
    }

    /// The event with this id, unless it has been replaced or its key is missing.
    pub fn event(&self, id: EventId) -> Result<Option<Arc<Event>>> {
        let latest = self.memory.latest.as_ref().filter(|(latest, _)| *latest == id);
        if let Some(event) = latest.and_then(|(_, event)| event.upgrade()) {
            return Ok(Some(event));
        }
        let sql = "SELECT body FROM event WHERE id = ?";
        let xml = self.row(sql, [id.bytes()], |row| Ok(self.text(row.get_ref(0)?)))?.flatten();
        Ok(xml.and_then(|xml| Event::from_xml(&xml).ok()).map(Arc::new))
    }

    /// Adds an event unless it is known. Gives when it entered Picket and its stamp, or `None` if a
    /// later event has replaced it.
    pub fn ensure_event(&mut self, new: &NewEvent<'_>) -> Result<Option<(i64, Option<Timestamp>)>> {
        let header = match self.header(new.id)? {
            None => self.put_event(new, None)?,
            known => known,
        };
        Ok(header.filter(|header| !header.replaced).map(|header| (header.born, header.stamp)))
    }

    /// Adds an event, or writes it over what is `known` of it.
    pub(crate) fn put_event(
        &mut self,
        new: &NewEvent<'_>,
        known: Option<&Header>,
    ) -> Result<Option<Header>> {
        let NewEvent { event, source, .. } = *new;
        let (xml, chat) = (event.root().outer_xml(), Chat::read(event));
        let is_own = source.class == Class::Operator;
        let about = match (&chat, Delete::read(event)) {
            (Some(chat), _) => Some(&*chat.id),
            (None, delete) if is_own && Priority::of(event) == Priority::Marker => {
                Some(delete.map_or(event.uid(), |delete| delete.target))
            }
            (None, _) => None,
        };
        let worth = match Worth::of(Priority::of(event) == Priority::Alert, source.class) {
            // Other devices can trigger any number of receipts.
            _ if is_own && Receipt::read(event).is_some() => Worth::Open,
            worth => worth,
        };
        let is_private = !is_own && (!new.to.is_empty() || Addressees::read(event).is_some());
        let size = xml.len() + ROW_BYTES;
        self.execute(
            "INSERT INTO event VALUES
             (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, 0, ?14, ?15, ?16)
             ON CONFLICT DO UPDATE SET stamp = ?5, class = ?7, link = ?8, origin = ?9, label = ?10,
             recipients = ?11, sealed = ?12, copy = ?13 = 0 AND (copy OR stage > 0), stage = ?13,
             worth = ?14, size = ?15, body = ?16",
            params![
                new.id.bytes(),
                Priority::of(event) as u8,
                about,
                chat.as_ref().is_some_and(|chat| chat.room.kind == RoomKind::Direct),
                new.stamp.max(known.and_then(|known| known.stamp)).map(Timestamp::millis),
                new.born,
                CLASSES.iter().position(|class| *class == source.class).map_or(4, |at| at as u8),
                new.link,
                source.origin.as_deref(),
                &*source.label,
                join_uids(new.to),
                new.sealed && known.is_none_or(|known| known.sealed),
                new.stage as u8,
                worth as u8,
                size as i64,
                self.body(xml, is_private),
            ],
        )?;
        self.memory.latest = Some((new.id, Arc::downgrade(event)));
        self.memory.has_unsaved |= new.stage == Stage::Applied;
        self.note_reading(new.born)?;
        self.grow(if known.is_none() { size } else { 0 })?;
        self.header(new.id)
    }

    pub(crate) fn header(&self, id: EventId) -> Result<Option<Header>> {
        self.headers("WHERE id = ?", [id.bytes()]).map(|mut found| found.pop())
    }

    /// `clause` follows `FROM event`.
    pub(super) fn headers(
        &self,
        clause: &str,
        values: impl rusqlite::Params,
    ) -> Result<Vec<Header>> {
        self.rows(&format!("SELECT {HEADER} FROM event {clause}"), values, Header::read)
    }

    /// Keeps only the id of a replaced event, so that a late copy is recognised. Its deliveries are
    /// cancelled. If it is the operator's, the mesh stops offering it.
    pub(crate) fn retire(&mut self, id: EventId, own_uid: &str) -> Result<()> {
        let id = id.bytes();
        let sql = "UPDATE event SET body = NULL, about = NULL, worth = 0, size = ?, stage = 2 WHERE id = ?";
        self.execute(sql, params![ROW_BYTES as i64, id])?;
        self.execute("DELETE FROM delivery WHERE event = ?", [id])?;
        self.execute("DELETE FROM awaiting WHERE event = ?", [id])?;
        let own = "DELETE FROM envelope WHERE event = ? AND origin = ? AND operator";
        self.execute(own, params![id, own_uid]).map(drop)
    }

    pub(crate) fn finish(&self, id: EventId) -> Result<()> {
        self.execute("UPDATE event SET stage = 2, copy = 0 WHERE id = ?", [id.bytes()]).map(drop)
    }

    pub(crate) fn forget(&self, id: EventId) -> Result<()> {
        self.execute("DELETE FROM event WHERE id = ?", [id.bytes()]).map(drop)
    }

    /// The events that the last run did not finish. The operator's unfinished chat is deleted,
    /// because it was neither sent nor reported as done. The operator's alerts and markers stay,
    /// because they have already replaced others.
    pub(crate) fn take_unfinished(&self) -> Result<Vec<Header>> {
        self.execute("DELETE FROM event WHERE stage < 2 AND class = 0 AND priority = 1", [])?;
        self.execute("UPDATE event SET stage = 0 WHERE stage < 2 AND class != 0", [])?;
        self.headers("INDEXED BY event_unfinished WHERE stage < 2 ORDER BY seq", [])
    }

    /// What the mesh has stored and the router has not yet seen.
    pub(crate) fn unhandled(&self) -> Result<Vec<Header>> {
        self.headers("INDEXED BY event_unfinished WHERE stage < 2 AND stage = 0 ORDER BY seq", [])
    }

    /// The operator's or another's messages with this id.
    pub(crate) fn messages(&self, message_id: &str) -> Result<Vec<Header>> {
        self.headers("WHERE about = ? AND priority = 1", [message_id])
    }
}

impl Log {
    /// Whether events have been applied since this was last asked.
    pub fn take_unsaved(&self) -> bool {
        std::mem::take(&mut self.lock().memory.has_unsaved)
    }

    /// Call this in the transaction that stores the router's records. It notes that the events which
    /// caused them need not be applied again after a restart.
    pub fn mark_saved(connection: &Connection) -> Result<()> {
        let sql = "UPDATE event SET stage = 2 WHERE stage < 2 AND stage = 1";
        connection.prepare_cached(sql)?.execute([]).map(drop)
    }
}

/// A list of uids, as a `recipients` column holds it.
pub fn join_uids(uids: &[Uid]) -> String {
    uids.iter().flat_map(|uid| uid.chars().chain([UID_END])).collect()
}

/// The uids in a `recipients` column.
pub fn split_uids(joined: &str) -> Vec<Uid> {
    joined.split_terminator(UID_END).map(Uid::from).collect()
}

/// The one of `all` whose number is in a column.
pub(super) fn numbered<T: Copy>(row: &Row<'_>, column: usize, all: &[T]) -> Result<T> {
    let number: u8 = row.get(column)?;
    let unknown = rusqlite::Error::IntegralValueOutOfRange(column, number.into());
    all.get(usize::from(number)).copied().ok_or(unknown)
}
