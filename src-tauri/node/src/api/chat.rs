//! Chat, as the window shows it.

use picket_core::{
    LatLon,
    chat::{Delivery, RoomId},
    log::Confirmation,
};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Messages in one page, and hits in one search.
pub const PAGE_LENGTH: u32 = 100;

/// What the window must know of chat without asking.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, TS)]
pub struct ChatStatus {
    /// Changes whenever a room or a message does: ask again for what is on screen.
    pub revision: u32,
    /// Unread messages in all rooms.
    pub unread: u32,
}

/// A room in the list of rooms.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct RoomSummary {
    /// Which it is.
    pub id: RoomId,
    /// What it is called. Text from the network.
    pub name: String,
    /// The others in a group or a direct chat.
    pub members: Vec<Member>,
    /// Its unread messages.
    pub unread: u32,
    /// Its latest message.
    pub last: Option<ChatMessage>,
}

/// Somebody in a chat.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct Member {
    /// Their device.
    pub uid: String,
    /// Their name, if it was ever given.
    pub callsign: Option<String>,
}

/// One stored message.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct ChatMessage {
    /// Its place in the history of all rooms, in order of arrival.
    pub seq: i64,
    /// Where it belongs.
    pub room: RoomId,
    /// Who wrote it.
    pub sender: Member,
    /// What it says. Text from the network.
    pub text: String,
    /// When it was written, in Unix milliseconds by the sender's clock.
    pub time: i64,
    /// When it arrived or was written here, by our clock.
    pub heard: i64,
    /// Where the sender then was.
    pub position: Option<LatLon>,
    /// The operator has not seen it.
    pub unread: bool,
    /// Present on the operator's own messages.
    pub progress: Option<Progress>,
}

/// How far one of the operator's messages has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Progress {
    /// The furthest that it has got with anybody. A message to several people counts as delivered
    /// once they all have it.
    pub delivery: Delivery,
    /// How many people it is addressed to. All-chat has 0.
    pub recipients: u32,
    /// How many of them it has not yet been sent to.
    pub waiting: u32,
}

/// What is known of how one message travelled.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Evidence {
    /// The message's.
    pub seq: i64,
    /// The link that it came by, unless it is the operator's or an earlier version stored it.
    pub link: Option<String>,
    /// Anybody could have sent it.
    pub unverified: bool,
    /// Whether nobody but its sender and its addressees could read it. It is `None` for all-chat,
    /// for a message that no link has been given, and for one that an earlier version stored.
    pub end_to_end: Option<bool>,
    /// For the operator's own, the addressees whose devices have confirmed it.
    pub confirmations: Vec<Confirmation>,
}

/// Which 100 messages of a room to fetch. They come oldest first.
#[derive(Clone, Copy, Debug, Deserialize, TS)]
#[serde(tag = "type", content = "seq", rename_all = "camelCase")]
pub enum Page {
    /// The newest.
    Latest,
    /// Those just before this one.
    Before(i64),
    /// This one and those after it.
    From(i64),
}
