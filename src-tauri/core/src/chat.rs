//! Chat as this node stores it: rooms, messages, and how far each has got.

use picket_cot::{
    Timestamp,
    view::{self, Party},
};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::LatLon;

/// Characters in a message that the operator sends. Even all-chat then fits one datagram.
pub const MAX_TEXT: usize = 4000;

/// A room, as seen from this node.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, TS)]
#[serde(tag = "kind", content = "key", rename_all = "camelCase")]
pub enum RoomId {
    /// Everyone.
    All,
    /// A team, by its colour.
    Team(String),
    /// Those with one role.
    Role(String),
    /// People whom somebody picked, by the group's id.
    Group(String),
    /// One person, by the uid of their device.
    Direct(String),
}

/// How far a message of the operator's has got. It only ever moves down this list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Delivery {
    /// It is stored, and waits for a link or for its recipient to come in reach.
    Queued,
    /// A neighbour, a server or a network has it. Its recipient has not said that they do.
    Sent,
    /// A server bounced it, or a recipient stayed out of reach for a week.
    Failed,
    /// The recipient's device sent a receipt.
    Delivered,
    /// The recipient has seen it.
    Read,
}

/// A room, with what is needed to write to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Room {
    /// Which it is.
    pub id: RoomId,
    /// What it is called.
    pub name: String,
    /// The others in a group or a direct chat.
    pub members: Vec<Party>,
}

/// One message, received or written here.
#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    /// Unique among its sender's messages.
    pub id: String,
    /// Where it belongs.
    pub room: Room,
    /// Who wrote it.
    pub sender: Party,
    /// What it says.
    pub text: String,
    /// When it was written, by the sender's clock.
    pub time: Timestamp,
    /// When this node first had it.
    pub heard: Timestamp,
    /// Where the sender was.
    pub position: Option<LatLon>,
    /// For the operator's own, how many devices it is addressed to. All-chat has 0.
    pub recipients: Option<usize>,
}

/// A group whose id begins with this has no members, and is for everyone, as a radio's channel is.
pub const PUBLIC_ROOM_PREFIX: &str = "channel:";

impl RoomId {
    /// Whether its messages are for everyone.
    pub fn is_public(&self) -> bool {
        matches!(self, Self::Group(id) if id.starts_with(PUBLIC_ROOM_PREFIX)) || *self == Self::All
    }
}

impl Room {
    /// Where a message from `sender` belongs on the device `own_uid`.
    pub(crate) fn received(room: view::Room, sender: &Party, own_uid: &str) -> Self {
        let view::Room { kind, id, name, recipients } = room;
        let plain = |id| Self { id, name: name.clone(), members: Vec::new() };
        match kind {
            view::RoomKind::All => plain(RoomId::All),
            view::RoomKind::Team => {
                plain(RoomId::Team(view::Team::named(&id).map_or(id, |team| team.name.into())))
            }
            view::RoomKind::Role => plain(RoomId::Role(id)),
            view::RoomKind::Group if id.starts_with(PUBLIC_ROOM_PREFIX) => plain(RoomId::Group(id)),
            view::RoomKind::Group => {
                let others = recipients.into_iter().filter(|party| party.uid != own_uid);
                Self {
                    members: [sender.clone()].into_iter().chain(others).collect(),
                    ..plain(RoomId::Group(id))
                }
            }
            // On the wire the room is named for us.
            view::RoomKind::Direct => Self {
                id: RoomId::Direct(sender.uid.clone()),
                name: sender.name().into(),
                members: vec![sender.clone()],
            },
        }
    }

    /// The room on the wire, for a message to `recipients`.
    pub(crate) fn addressed(&self, recipients: Vec<Party>) -> view::Room {
        let (kind, id, name) = match &self.id {
            RoomId::All => (view::RoomKind::All, view::Room::ALL, view::Room::ALL),
            RoomId::Team(team) => (view::RoomKind::Team, &**team, &**team),
            RoomId::Role(role) => (view::RoomKind::Role, &**role, &**role),
            RoomId::Group(id) => (view::RoomKind::Group, &**id, &*self.name),
            RoomId::Direct(uid) => (
                view::RoomKind::Direct,
                &**uid,
                recipients.first().map_or(&*self.name, Party::name),
            ),
        };
        view::Room { kind, id: id.into(), name: name.into(), recipients }
    }
}
