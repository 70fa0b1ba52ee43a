//! Writes chat history.

use picket_core::chat::{Delivery, Message, Room, RoomId};
use picket_cot::{Timestamp, view::Party};
use rusqlite::{Connection, OptionalExtension, Result, params};

use super::{Store, rows::Words};
use crate::{api::Member, describe::cut};

/// History never expires by age. Only beyond this many messages do the oldest go.
const MAX_MESSAGES: i64 = 1_000_000;

/// Characters of a received message that are kept: sixteen times what Picket sends.
const MAX_TEXT: usize = 64_000;

pub(super) const DELIVERIES: Words<Delivery> = Words(&[
    ("queued", Delivery::Queued),
    ("sent", Delivery::Sent),
    ("failed", Delivery::Failed),
    ("delivered", Delivery::Delivered),
    ("read", Delivery::Read),
]);

impl Store {
    /// Stores a room that has no message yet.
    pub(crate) fn add_room(&self, room: &Room, now: Timestamp) -> Result<()> {
        save_room(&self.connection, room, now)
    }

    /// Marks a room read up to `seq`. Returns the id and sender of each message that was unread.
    pub(crate) fn mark_read(&self, room: &RoomId, seq: i64) -> Result<Vec<(String, Party)>> {
        self.connection
            .prepare_cached("UPDATE message SET unread = 0 WHERE room = ? AND unread AND seq <= ? RETURNING id, sender, callsign")?
            .query_map(params![room_key(room), seq], |row| Ok((row.get(0)?, Party { uid: row.get(1)?, callsign: row.get(2)? })))?
            .collect()
    }
}

/// Says whether the message is new.
pub(super) fn add_message(connection: &Connection, message: &Message) -> Result<bool> {
    let Message { id, room, sender, time, heard, position, recipients, .. } = message;
    let (callsign, mut text) = (sender.callsign.as_deref().map(cut), message.text.clone());
    if let Some((end, _)) = text.char_indices().nth(MAX_TEXT) {
        text.replace_range(end.., "… [cut here: too long]");
    }
    let folded = format!("{}\n{text}", callsign.as_deref().unwrap_or_default()).to_lowercase();
    let (lat, lon) = position.map(|position| (position.lat, position.lon)).unzip();
    let delivery = recipients.and(DELIVERIES.word(Delivery::Queued));
    let added = connection
        .prepare_cached(
            "INSERT OR IGNORE INTO message
             (id, room, sender, callsign, text, folded, time, heard, lat, lon, unread, delivery, recipients)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        )?
        .execute(params![
            id,
            room_key(&room.id),
            sender.uid,
            callsign,
            text,
            folded,
            time.millis(),
            heard.millis(),
            lat,
            lon,
            recipients.is_none(),
            delivery,
            recipients.map(|count| count as i64),
        ])?;
    if added > 0 {
        let oldest_kept = connection.last_insert_rowid() - MAX_MESSAGES;
        connection.prepare_cached("DELETE FROM message WHERE seq <= ?")?.execute([oldest_kept])?;
        save_room(connection, room, *heard)?;
    }
    Ok(added > 0)
}

/// Receipts can arrive in any order, so a message only ever moves forward.
pub(super) fn advance(
    connection: &Connection,
    id: &str,
    delivery: Delivery,
    from: Option<&str>,
) -> Result<()> {
    let room = from.map(|uid| room_key(&RoomId::Direct(uid.into())));
    let held: Option<(i64, String)> = connection
        .prepare_cached("SELECT seq, delivery FROM message WHERE id = ? AND delivery IS NOT NULL AND room = coalesce(?, room)")?
        .query_row(params![id, room], |row| row.try_into())
        .optional()?;
    if let Some((seq, _)) = held.filter(|(_, held)| DELIVERIES.value(held) < Some(delivery)) {
        connection.execute(
            "UPDATE message SET delivery = ? WHERE seq = ?",
            params![DELIVERIES.word(delivery), seq],
        )?;
    }
    Ok(())
}

fn save_room(connection: &Connection, room: &Room, active: Timestamp) -> Result<()> {
    let member = |party: &Party| Member {
        uid: party.uid.clone(),
        callsign: party.callsign.as_deref().map(cut),
    };
    let members =
        serde_json::json!(room.members.iter().map(member).collect::<Vec<_>>()).to_string();
    connection
        .prepare_cached("REPLACE INTO room (id, name, members, active) VALUES (?, ?, ?, ?)")?
        .execute(params![room_key(&room.id), cut(&room.name), members, active.millis()])
        .map(drop)
}

pub(super) fn room_key(room: &RoomId) -> String {
    match room {
        RoomId::All => "all".into(),
        RoomId::Team(key) => format!("team:{key}"),
        RoomId::Role(key) => format!("role:{key}"),
        RoomId::Group(key) => format!("group:{key}"),
        RoomId::Direct(key) => format!("direct:{key}"),
    }
}

pub(super) fn room_id(key: &str) -> RoomId {
    match key.split_once(':') {
        Some(("team", key)) => RoomId::Team(key.into()),
        Some(("role", key)) => RoomId::Role(key.into()),
        Some(("group", key)) => RoomId::Group(key.into()),
        Some(("direct", key)) => RoomId::Direct(key.into()),
        _ => RoomId::All,
    }
}
