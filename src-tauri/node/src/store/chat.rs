//! Writes chat history.

use picket_core::{
    MessageSource,
    chat::{Delivery, Message, Room, RoomId},
};
use picket_cot::{Timestamp, view::Party};
use rusqlite::{Connection, OptionalExtension, Result, params};

use super::{Store, rows::Words};
use crate::{api::Member, words::cut};

/// History never expires by age. Only beyond this many messages, or this large a database, do
/// the oldest go.
const MAX_MESSAGES: i64 = 1_000_000;
const MAX_BYTES: i64 = 2 << 30;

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
        save_room(&self.connection(), room, now)
    }

    /// Marks a room read up to `seq`. Returns the id and sender of each message that was unread.
    pub(crate) fn mark_read(&self, room: &RoomId, seq: i64) -> Result<Vec<(String, Party)>> {
        let update = "UPDATE message SET unread = 0 WHERE room = ? AND unread AND seq <= ?
                      RETURNING id, sender, callsign";
        self.connection()
            .prepare_cached(update)?
            .query_map(params![room_key(room), seq], |row| {
                Ok((row.get(0)?, Party { uid: row.get(1)?, callsign: row.get(2)? }))
            })?
            .collect()
    }
}

/// Copies what was written to a fallback without a record: new rooms, and how far each is read.
pub(super) fn carry_over(fallback: &Connection, connection: &Connection) -> Result<()> {
    let read =
        "SELECT max(seq) FROM message WHERE room = room.id AND NOT unread AND delivery IS NULL";
    let mut rooms =
        fallback.prepare(&format!("SELECT id, name, members, active, ({read}) FROM room"))?;
    for room in rooms.query_map([], |row| row.try_into())? {
        let (id, name, members, active, read): (String, String, String, i64, Option<i64>) = room?;
        let add = "INSERT OR IGNORE INTO room VALUES (?, ?, ?, ?)";
        connection.execute(add, params![id, name, members, active])?;
        let mark = "UPDATE message SET unread = 0 WHERE room = ? AND unread AND seq <= ?";
        connection.execute(mark, params![id, read])?;
    }
    Ok(())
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
        let latest = connection.last_insert_rowid();
        save_room(connection, room, *heard)?;
        prune(connection, latest, MAX_BYTES)?;
    }
    Ok(added > 0)
}

/// Notes how a stored message came. Somebody may have used its id first, for other words: a verified
/// copy replaces those, and then this says that the message is new.
pub(super) fn note_source(connection: &Connection, source: &MessageSource) -> Result<bool> {
    let MessageSource { message, link, unverified, .. } = source;
    let (id, sender) = (&message.id, &message.sender.uid);
    let forged = "DELETE FROM message WHERE id = ? AND sender = ? AND unverified
                  AND (text, room) != (?, ?)";
    let words = params![id, sender, message.text, room_key(&message.room.id)];
    let is_new = !unverified
        && connection.prepare_cached(forged)?.execute(words)? > 0
        && add_message(connection, message)?;
    let note = "UPDATE message SET link = ?1, unverified = ?2 WHERE id = ?3 AND sender = ?4
                AND delivery IS NULL AND (link IS NULL OR unverified > ?2)";
    connection.prepare_cached(note)?.execute(params![&**link, unverified, id, sender])?;
    Ok(is_new)
}

/// Lets the oldest messages go, a hundred for each new one if it is for their size, and their rooms.
fn prune(connection: &Connection, latest: i64, max_bytes: i64) -> Result<()> {
    let oldest_gone = "
        SELECT iif((page_count - freelist_count) * page_size > ?1,
                   min((SELECT min(seq) FROM message) + 99, ?2 - 1), ?2 - ?3)
        FROM pragma_page_count, pragma_freelist_count, pragma_page_size";
    let gone: i64 = connection
        .prepare_cached(oldest_gone)?
        .query_row([max_bytes, latest, MAX_MESSAGES], |row| row.get(0))?;
    if connection.prepare_cached("DELETE FROM message WHERE seq <= ?")?.execute([gone])? > 0 {
        let emptied =
            "DELETE FROM room WHERE active < (SELECT heard FROM message ORDER BY seq LIMIT 1)
                       AND NOT EXISTS (SELECT 1 FROM message WHERE message.room = room.id)";
        connection.prepare_cached(emptied)?.execute([])?;
    }
    Ok(())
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
        .prepare_cached(
            "SELECT seq, delivery FROM message WHERE id = ? AND delivery IS NOT NULL
             AND room = coalesce(?, room)",
        )?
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_database_that_is_too_large_loses_its_oldest_messages_and_their_rooms() {
        let connection = Connection::open_in_memory().unwrap();
        connection.execute_batch(include_str!("migrations/2-chat-and-alerts.sql")).unwrap();
        let fill = "
            WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 150)
            INSERT INTO message (id, room, sender, text, folded, time, heard, unread)
            SELECT i, i, '', '', '', i, i, 0 FROM n;
            INSERT INTO room SELECT room, '', '[]', heard FROM message";
        connection.execute_batch(fill).unwrap();
        let left = |max_bytes| -> (i64, i64) {
            prune(&connection, 150, max_bytes).unwrap();
            let query = "SELECT min(seq), (SELECT count(*) FROM room) FROM message";
            connection.query_row(query, [], |row| row.try_into()).unwrap()
        };
        assert_eq!([left(MAX_BYTES), left(0), left(0)], [(1, 150), (101, 50), (150, 1)]);
    }
}
