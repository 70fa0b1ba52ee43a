//! Delivery evidence: receipts, upstreams' acknowledgements, and sealing.

use rusqlite::{Result, params};
use serde::Serialize;
use ts_rs::TS;

use super::{Transaction, deliveries::MESH};
use crate::EventId;

/// Devices whose receipts for one message or alert are kept.
const MAX_CONFIRMATIONS: u32 = 1024;

/// A device's confirmation that it has one of the operator's messages or alerts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct Confirmation {
    /// The device.
    pub uid: String,
    /// Its operator, if the receipt or a report gave a name. Text from the network.
    pub callsign: Option<String>,
    /// They have read the message, or acknowledged the alert.
    pub read: bool,
    /// The receipt came from an authenticated sender.
    pub verified: bool,
}

impl Transaction<'_> {
    /// Who has confirmed the operator's message or alert with this id, in the order that they did.
    pub fn confirmations(&self, about: &str) -> Result<Vec<Confirmation>> {
        let sql =
            "SELECT device, callsign, read, verified FROM receipt WHERE about = ? ORDER BY rowid";
        self.rows(sql, [about], |row| {
            let (uid, callsign, read, verified) = row.try_into()?;
            Ok(Confirmation { uid, callsign, read, verified })
        })
    }

    /// Receipts come in any order. An unverified one adds nothing to a verified one.
    pub(crate) fn confirm(&self, about: &str, new: &Confirmation) -> Result<()> {
        self.execute(
            "INSERT INTO receipt SELECT ?1, ?2, ?3, ?4, ?5
             WHERE (SELECT count(*) FROM receipt WHERE about = ?1 AND device != ?2 AND verified >= ?5) < ?6
             ON CONFLICT DO UPDATE SET callsign = coalesce(?3, callsign), verified = ?5,
             read = iif(?5 > verified, ?4, max(read, ?4)) WHERE ?5 >= verified",
            params![about, new.uid, new.callsign, new.read, new.verified, MAX_CONFIRMATIONS],
        )
        .map(drop)
    }

    pub(crate) fn forget_confirmations(&self, about: &str) -> Result<()> {
        self.execute("DELETE FROM receipt WHERE about = ?", [about]).map(drop)
    }

    /// Whether an addressed message has travelled only sealed. `None` if it has not travelled.
    pub fn is_end_to_end(&self, sender: &str, message_id: &str) -> Result<Option<bool>> {
        let sql = "SELECT sealed FROM privacy WHERE sender = ? AND message = ?";
        self.row(sql, [sender, message_id], |row| row.get(0))
    }

    /// A message that has once travelled unsealed is never again end to end.
    pub(crate) fn note_privacy(&self, sender: &str, message_id: &str, sealed: bool) -> Result<()> {
        let sql = "INSERT INTO privacy VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET sealed = min(sealed, ?3)";
        self.execute(sql, params![sender, message_id, sealed]).map(drop)
    }

    /// Whether the mesh has sealed every envelope of an event. `None` if it has none.
    pub(crate) fn is_sealed(&self, id: EventId) -> Result<Option<bool>> {
        self.row("SELECT min(sealed) FROM envelope WHERE event = ?", [id.bytes()], |row| row.get(0))
    }

    /// The key to which events for the mesh device `uid` are sealed.
    pub fn sealing_key(&self, uid: &str) -> Result<Option<[u8; 32]>> {
        self.row("SELECT key FROM device WHERE uid = ?", [uid], |row| row.get(0))
    }

    /// Notes that the upstream with this tag has an event. The mesh is told, unless the note came
    /// from the mesh.
    pub fn acknowledge(&self, id: EventId, tag: &str, born: i64, by_mesh: bool) -> Result<()> {
        let sql = "INSERT OR IGNORE INTO acknowledged VALUES (?, ?, ?, ?)";
        self.execute(sql, params![id.bytes(), tag, born, by_mesh]).map(drop)
    }

    /// Notes that a neighbour has an event, if it is the chat of one of this node's own clients.
    /// Without this note, such chat goes again under a new mission key.
    pub fn note_handed_on(&self, id: EventId) -> Result<()> {
        let sql = "INSERT OR IGNORE INTO acknowledged
                   SELECT id, ?2, born, 1 FROM event WHERE id = ?1 AND class = 3 AND priority = 1";
        self.execute(sql, params![id.bytes(), MESH]).map(drop)
    }

    pub(crate) fn is_acknowledged(&self, id: EventId, tag: &str) -> Result<bool> {
        let sql = "SELECT 1 FROM acknowledged WHERE event = ? AND upstream = ?";
        Ok(self.row(sql, params![id.bytes(), tag], |_| Ok(()))?.is_some())
    }
}
