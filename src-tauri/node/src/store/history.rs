//! Reads chat history. The window shows only what is read from here.

use picket_core::{LatLon, chat::RoomId};
use rusqlite::{Connection, OptionalExtension, Params, Result, Row, params};

use super::{
    Store,
    chat::{DELIVERIES, room_id, room_key},
    rows::text,
};
use crate::api::{ChatMessage, Evidence, Member, PAGE_LENGTH, Page, Progress, RoomSummary};

/// The rooms listed, most recently active first. Search still finds messages in the rest.
const MAX_ROOMS: u32 = 300;

/// Messages whose evidence is read at a time.
const MAX_EVIDENCE: usize = 1000;

impl Store {
    pub(crate) fn unread(&self) -> Result<u32> {
        self.connection()
            .prepare_cached("SELECT count(*) FROM message WHERE unread")?
            .query_row([], |row| row.get(0))
    }

    pub(crate) fn rooms(&self) -> Result<Vec<RoomSummary>> {
        self.select_rooms("ORDER BY active DESC LIMIT ?", [MAX_ROOMS])
    }

    pub(crate) fn room(&self, id: &RoomId) -> Result<Option<RoomSummary>> {
        Ok(self.select_rooms("WHERE id = ?", [room_key(id)])?.pop())
    }

    pub(crate) fn messages(&self, room: &RoomId, page: Page) -> Result<Vec<ChatMessage>> {
        let (clause, seq) = match page {
            Page::Latest => ("room = ? AND seq < ? ORDER BY seq DESC LIMIT ?", i64::MAX),
            Page::Before(seq) => ("room = ? AND seq < ? ORDER BY seq DESC LIMIT ?", seq),
            Page::From(seq) => ("room = ? AND seq >= ? ORDER BY seq LIMIT ?", seq),
        };
        let mut messages =
            select_messages(&self.connection(), clause, params![room_key(room), seq, PAGE_LENGTH])?;
        messages.sort_by_key(|message| message.seq);
        Ok(messages)
    }

    /// The messages of all rooms that came next after `seq`, oldest first.
    pub(crate) fn history(&self, after: i64) -> Result<Vec<ChatMessage>> {
        select_messages(
            &self.connection(),
            "seq > ? ORDER BY seq LIMIT ?",
            params![after, PAGE_LENGTH],
        )
    }

    /// Messages whose text or callsign holds `words`, in any letter case, newest first.
    pub(crate) fn search(&self, words: &str) -> Result<Vec<ChatMessage>> {
        let clause = "instr(folded, ?) ORDER BY seq DESC LIMIT ?";
        select_messages(
            &self.connection(),
            clause,
            params![words.trim().to_lowercase(), PAGE_LENGTH],
        )
    }

    /// For each of the first messages among `seqs` that exists.
    pub(crate) fn evidence(&self, seqs: &[i64]) -> Result<Vec<Evidence>> {
        let mut all = Vec::new();
        for &seq in seqs.iter().take(MAX_EVIDENCE) {
            let query = "SELECT id, sender, delivery IS NOT NULL, link, unverified FROM message WHERE seq = ?";
            let found: Option<(String, String, bool, Option<String>, bool)> = self
                .connection()
                .prepare_cached(query)?
                .query_row([seq], |row| row.try_into())
                .optional()?;
            let Some((id, sender, is_own, link, unverified)) = found else { continue };
            let end_to_end = self.log.read(|tx| tx.is_end_to_end(&sender, &id));
            let confirmations = is_own.then(|| self.log.read(|tx| tx.confirmations(&id)));
            all.push(Evidence {
                seq,
                link,
                unverified,
                end_to_end,
                confirmations: confirmations.unwrap_or_default(),
            });
        }
        Ok(all)
    }

    fn select_rooms(&self, clause: &str, values: impl Params) -> Result<Vec<RoomSummary>> {
        let unread = "SELECT count(*) FROM message INDEXED BY unread_by_room WHERE room = room.id AND unread";
        let connection = self.connection();
        let mut statement = connection
            .prepare_cached(&format!("SELECT *, ({unread}) AS unread FROM room {clause}"))?;
        let rooms = statement.query_map(values, |row| {
            let key: String = row.get("id")?;
            Ok(RoomSummary {
                id: room_id(&key),
                name: row.get("name")?,
                members: text(row, "members")
                    .and_then(|json| serde_json::from_str(json).ok())
                    .unwrap_or_default(),
                unread: row.get("unread")?,
                last: select_messages(&connection, "room = ? ORDER BY seq DESC LIMIT 1", [&key])?
                    .pop(),
            })
        })?;
        rooms.collect()
    }
}

fn select_messages(
    connection: &Connection,
    clause: &str,
    values: impl Params,
) -> Result<Vec<ChatMessage>> {
    let waiting = "SELECT count(*) FROM event JOIN awaiting ON awaiting.event = event.id
                   WHERE about = message.id AND written AND sends = 0";
    let query = format!("SELECT *, ({waiting}) AS waiting FROM message WHERE {clause}");
    connection.prepare_cached(&query)?.query_map(values, message)?.collect()
}

fn message(row: &Row<'_>) -> Result<ChatMessage> {
    let (lat, lon): (Option<f64>, Option<f64>) = (row.get("lat")?, row.get("lon")?);
    let progress = match text(row, "delivery").and_then(|word| DELIVERIES.value(word)) {
        Some(delivery) => Some(Progress {
            delivery,
            recipients: row.get("recipients")?,
            waiting: row.get("waiting")?,
        }),
        None => None,
    };
    Ok(ChatMessage {
        seq: row.get("seq")?,
        room: room_id(row.get_ref("room")?.as_str()?),
        sender: Member { uid: row.get("sender")?, callsign: row.get("callsign")? },
        text: row.get("text")?,
        time: row.get("time")?,
        heard: row.get("heard")?,
        position: lat.zip(lon).map(|(lat, lon)| LatLon { lat, lon }),
        unread: row.get("unread")?,
        progress,
    })
}
