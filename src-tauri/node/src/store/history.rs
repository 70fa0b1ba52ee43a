//! Reads chat history. The window shows only what is read from here.

use picket_core::{LatLon, chat::RoomId};
use rusqlite::{Params, Result, Row, params};

use super::{
    Store,
    chat::{DELIVERIES, room_id, room_key},
    rows::text,
};
use crate::api::{ChatMessage, Member, PAGE_LENGTH, Page, Progress, RoomSummary};

/// The rooms listed, most recently active first. Search still finds messages in the rest.
const MAX_ROOMS: u32 = 300;

impl Store {
    pub(crate) fn unread(&self) -> Result<u32> {
        self.connection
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
            self.select_messages(clause, params![room_key(room), seq, PAGE_LENGTH])?;
        messages.sort_by_key(|message| message.seq);
        Ok(messages)
    }

    /// Messages whose text or callsign holds `words`, in any letter case, newest first.
    pub(crate) fn search(&self, words: &str) -> Result<Vec<ChatMessage>> {
        let clause = "instr(folded, ?) ORDER BY seq DESC LIMIT ?";
        self.select_messages(clause, params![words.trim().to_lowercase(), PAGE_LENGTH])
    }

    fn select_rooms(&self, clause: &str, values: impl Params) -> Result<Vec<RoomSummary>> {
        let unread = "SELECT count(*) FROM message INDEXED BY unread_by_room WHERE room = room.id AND unread";
        let mut statement = self
            .connection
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
                last: self.select_messages("room = ? ORDER BY seq DESC LIMIT 1", [&key])?.pop(),
            })
        })?;
        rooms.collect()
    }

    fn select_messages(&self, clause: &str, values: impl Params) -> Result<Vec<ChatMessage>> {
        let waiting = "SELECT count(*) FROM post WHERE subject = message.id AND NOT carried";
        let query = format!("SELECT *, ({waiting}) AS waiting FROM message WHERE {clause}");
        self.connection.prepare_cached(&query)?.query_map(values, message)?.collect()
    }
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
