//! GeoChat: messages and receipts, in the shapes of ATAK, WinTAK and iTAK.

use std::time::Duration;

use super::{Presence, ROLES, Team};
use crate::{Draft, Element, Event, Point, Tag, Timestamp, limits::NAME_CHARACTERS};

const LIFETIME: Duration = Duration::from_secs(24 * 60 * 60);

/// ATAK strips only these from `remarks@source`, so Picket writes the first.
const SOURCE_PREFIXES: [&str; 2] = ["BAO.F.ATAK.", "BAO.F.WinTAK."];

/// The names of all-chat, old ones included.
const EVERYONE: [&str; 4] = [Room::ALL, "AllChatRooms", "All Streaming", "Streaming"];

const ROOT_GROUP: &str = "RootContactGroup";
const TEAM_GROUPS: &str = "TeamGroups";
const USER_GROUPS: &str = "UserGroups";

/// People in one room. Each takes an attribute of `chatgrp`, of which the parser allows 256.
pub const MAX_MEMBERS: usize = 250;

/// Somebody in a chat.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Party {
    /// Their device.
    pub uid: String,
    /// Their name, where the event gives it.
    pub callsign: Option<String>,
}

/// The sorts of room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoomKind {
    /// Everyone.
    All,
    /// A team. The id is its colour.
    Team,
    /// Those with one role. The id is the role.
    Role,
    /// People whom somebody picked. The id is a UUID.
    Group,
    /// One person. The id is the **recipient's** uid.
    Direct,
}

/// Where a message is sent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Room {
    /// Its sort.
    pub kind: RoomKind,
    /// Its id, whose meaning depends on the sort.
    pub id: String,
    /// Its name. For a direct message, the recipient's callsign.
    pub name: String,
    /// Who it goes to, without the sender. Empty for all-chat, and from very old clients.
    pub recipients: Vec<Party>,
}

/// A chat message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chat {
    /// The same by every path that it takes.
    pub id: String,
    /// Who wrote it.
    pub sender: Party,
    /// Where it is sent.
    pub room: Room,
    /// What it says.
    pub text: String,
}

/// What has become of a direct message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReceiptKind {
    /// It reached the device.
    Delivered,
    /// It was shown.
    Read,
    /// A server could not deliver it.
    Bounced,
}

/// A receipt for a direct message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Receipt {
    /// The message that it is for.
    pub message_id: String,
    /// What it reports.
    pub kind: ReceiptKind,
}

impl Room {
    /// The id and name of all-chat.
    pub const ALL: &str = "All Chat Rooms";

    /// The room of a message or a receipt.
    pub fn read(event: &Event) -> Option<Self> {
        Self::named(event)
            .or_else(|| (event.cot_type() == Chat::TYPE).then(|| Self::implied(event)))
    }

    /// Scripts and dispatch systems leave out `__chat`. Their message is for everyone, unless
    /// anything in it names somebody.
    fn implied(event: &Event) -> Self {
        let marti = event.details_named("marti").flat_map(Element::children);
        let destinations = marti.filter_map(|to| to.value("uid").or(to.value("callsign")));
        let in_uid = event
            .uid()
            .strip_prefix("GeoChat.")
            .and_then(|rest| rest.split_once('.')?.1.rsplit_once('.').map(|(room, _)| room));
        let names = [event.detail("remarks").and_then(|remarks| remarks.value("to")), in_uid];
        let mut names = names.into_iter().flatten().chain(destinations);
        let (kind, id) = match names.find(|name| !EVERYONE.contains(name)) {
            None => (RoomKind::All, Self::ALL),
            Some(team) if Team::named(team).is_some() => (RoomKind::Team, team),
            Some(role) if ROLES.contains(&role) => (RoomKind::Role, role),
            Some(somebody) => (RoomKind::Direct, somebody),
        };
        Self { kind, id: id.into(), name: id.into(), recipients: Vec::new() }
    }

    fn named(event: &Event) -> Option<Self> {
        let chat = chat_element(event)?;
        let group = chat.child("chatgrp");
        let id =
            chat.value("id").or_else(|| group?.value("id")).or_else(|| chat.value("chatroom"))?;
        let recipients = recipients(chat);
        let kind = Self::kind(chat, id, &recipients);
        Some(match kind {
            RoomKind::All => {
                Self { kind, id: Self::ALL.into(), name: Self::ALL.into(), recipients: Vec::new() }
            }
            _ => Self {
                kind,
                id: id.into(),
                name: chat.value("chatroom").unwrap_or(id).into(),
                recipients,
            },
        })
    }

    /// No attribute says which sort a room is, and each client leaves out different clues.
    fn kind(chat: Element<'_>, id: &str, recipients: &[Party]) -> RoomKind {
        let parent = chat.value("parent");
        let top = chat.child("hierarchy").and_then(|tree| tree.child("group")?.value("uid"));
        if EVERYONE.contains(&id) {
            RoomKind::All
        } else if recipients.iter().any(|recipient| recipient.uid == id) {
            RoomKind::Direct
        } else if Team::named(id).is_some() || [parent, top].contains(&Some(TEAM_GROUPS)) {
            RoomKind::Team
        } else if ROLES.contains(&id) {
            RoomKind::Role
        } else if top.is_some() || parent.is_some_and(|parent| parent != ROOT_GROUP) {
            RoomKind::Group
        } else if recipients.is_empty() {
            RoomKind::Direct
        } else if chat.value("chatroom") == Some(id) {
            RoomKind::Role
        } else {
            RoomKind::Group
        }
    }

    fn direct(recipient: &Party) -> Self {
        let (id, name) = (recipient.uid.clone(), recipient.name().into());
        Self { kind: RoomKind::Direct, id, name, recipients: vec![recipient.clone()] }
    }

    /// The details that a message and a receipt share.
    fn tags(
        &self,
        element: &str,
        message_id: &str,
        from: &Presence<'_>,
    ) -> impl Iterator<Item = Tag> {
        let parent = match self.kind {
            RoomKind::Team => TEAM_GROUPS,
            RoomKind::Group => USER_GROUPS,
            RoomKind::All | RoomKind::Role | RoomKind::Direct => ROOT_GROUP,
        };
        let everyone = (self.kind == RoomKind::All).then_some(Self::ALL);
        let uids = [from.uid]
            .into_iter()
            .chain(everyone)
            .chain(self.recipients.iter().map(|party| &*party.uid));
        let group = uids
            .enumerate()
            .fold(Tag::new("chatgrp").set("id", &self.id), |group, (index, uid)| {
                group.set(&format!("uid{index}"), uid)
            });
        let chat = Tag::new(element)
            .set("parent", parent)
            .set("groupOwner", false)
            .set("messageId", message_id)
            .set("chatroom", &self.name)
            .set("id", &self.id)
            .set("senderCallsign", from.callsign)
            .child(group)
            .children((self.kind == RoomKind::Group).then(|| self.hierarchy(from)));
        [chat, from.link()].into_iter().chain(Party::destinations(&self.recipients))
    }

    fn hierarchy(&self, from: &Presence<'_>) -> Tag {
        let named =
            |element, uid: &str, name: &str| Tag::new(element).set("uid", uid).set("name", name);
        let members =
            self.recipients.iter().map(|party| named("contact", &party.uid, party.name()));
        let group =
            named("group", &self.id, &self.name).child(named("contact", from.uid, from.callsign));
        Tag::new("hierarchy")
            .child(named("group", USER_GROUPS, "Groups").child(group.children(members)))
    }

    /// A message to this room.
    pub fn draft(&self, from: &Presence<'_>, id: &str, text: &str, time: Timestamp) -> Draft {
        let remarks = Tag::new("remarks")
            .set("source", format_args!("{}{}", SOURCE_PREFIXES[0], from.uid))
            .set_or_remove(
                "to",
                matches!(self.kind, RoomKind::All | RoomKind::Direct).then_some(&self.id),
            )
            .set("time", time);
        Draft::new(&format!("GeoChat.{}.{}.{id}", from.uid, self.id), Chat::TYPE, time, LIFETIME)
            .how(Draft::HOW_UNVERIFIED)
            .at(from.point)
            .with_all(self.tags("__chat", id, from))
            .with(remarks.text(text))
    }
}

impl Party {
    /// Their callsign, or else their uid.
    pub fn name(&self) -> &str {
        self.callsign.as_deref().unwrap_or(&self.uid)
    }

    /// The `<marti>` without which a server hands an addressed event to everyone.
    pub fn destinations(parties: &[Self]) -> Option<Tag> {
        let destination = |party: &Self| match &party.callsign {
            Some(callsign) => Tag::new("dest").set("callsign", callsign),
            None => Tag::new("dest").set("uid", &party.uid),
        };
        (!parties.is_empty()).then(|| Tag::new("marti").children(parties.iter().map(destination)))
    }
}

impl Chat {
    /// The type of a message. Those of receipts lie under it.
    pub const TYPE: &str = "b-t-f";

    /// The message that `event` is, if it is one.
    pub fn read(event: &Event) -> Option<Self> {
        (event.cot_type() == Chat::TYPE).then_some(())?;
        let in_uid = event.uid().rsplit('.').next()?;
        let (id, callsign) = match chat_element(event) {
            Some(chat) => {
                (chat.value("messageId").unwrap_or(in_uid).into(), chat.value("senderCallsign"))
            }
            // A script may use one uid for all its messages.
            None => (format!("{in_uid}@{}", event.time().millis()), author(event)),
        };
        let callsign = callsign.map(|name| name.chars().take(NAME_CHARACTERS).collect());
        Some(Self {
            id,
            sender: Party { uid: Self::sender(event)?.into(), callsign },
            room: Room::read(event)?,
            text: event.detail("remarks").map(Element::text).unwrap_or_default().into(),
        })
    }

    /// The uid of the device that sent a message.
    pub fn sender(event: &Event) -> Option<&str> {
        let remarks = |name| event.detail("remarks")?.value(name);
        remarks("sourceID")
            .or_else(|| event.detail("link")?.value("uid"))
            .or_else(|| chat_element(event)?.child("chatgrp")?.value("uid0"))
            .or_else(|| {
                SOURCE_PREFIXES.iter().find_map(|prefix| remarks("source")?.strip_prefix(prefix))
            })
            .or_else(|| event.uid().split('.').nth(1))
            .or_else(|| author(event))
            .or(Some(event.uid()))
    }
}

impl Receipt {
    /// The receipt that `event` is, if it is one.
    pub fn read(event: &Event) -> Option<Self> {
        let kinds = [ReceiptKind::Delivered, ReceiptKind::Read, ReceiptKind::Bounced];
        let kind = kinds.into_iter().find(|kind| kind.cot_type() == event.cot_type())?;
        let id = chat_element(event).and_then(|chat| chat.value("messageId"));
        Some(Self { message_id: id.unwrap_or(event.uid()).into(), kind })
    }

    /// The device that sent the receipt `event`, if it says. Its uid is the message's, and does not.
    pub fn sender(event: &Event) -> Option<&str> {
        let linked = event.detail("link").and_then(|link| link.value("uid"));
        linked.or_else(|| chat_element(event)?.child("chatgrp")?.value("uid0"))
    }

    /// TAK Server returns a message for an offline user with only its type changed. This gives the
    /// receipt that such a `bounce` stands for, addressed to the message's sender.
    pub fn from_bounce(bounce: &Event, time: Timestamp) -> Option<Event> {
        let is_returned = bounce.detail("__chat").is_some();
        (is_returned && bounce.cot_type() == ReceiptKind::Bounced.cot_type()).then_some(())?;
        let message = Draft::from(bounce).set("type", Chat::TYPE).finish().ok()?;
        let Chat { id, sender, room, .. } = Chat::read(&message)?;
        let (uid, callsign, point) = (&room.id, &room.name, Point::NOWHERE);
        let from = Presence { uid, callsign, team: "", role: "", point };
        Self { message_id: id, kind: ReceiptKind::Bounced }
            .draft(&from, &sender, time)
            .finish()
            .ok()
    }

    /// The event for this receipt. It holds no position, so it can wait while the node is in
    /// Listen.
    pub fn draft(&self, from: &Presence<'_>, to: &Party, time: Timestamp) -> Draft {
        // ATAK matches a receipt by its uid alone.
        Draft::new(&self.message_id, self.kind.cot_type(), time, LIFETIME)
            .with_all(Room::direct(to).tags("__chatreceipt", &self.message_id, from))
    }
}

impl ReceiptKind {
    fn cot_type(self) -> &'static str {
        match self {
            Self::Delivered => "b-t-f-d",
            Self::Read => "b-t-f-r",
            Self::Bounced => "b-t-f-s",
        }
    }
}

/// Who wrote a message, where its `source` is a plain name.
fn author(event: &Event) -> Option<&str> {
    let source = event.detail("remarks").and_then(|remarks| remarks.value("source"));
    source.filter(|source| !source.starts_with("BAO.")).or(event.callsign())
}

fn chat_element(event: &Event) -> Option<Element<'_>> {
    event.detail("__chat").or_else(|| event.detail("__chatreceipt"))
}

/// `uid1` and up, in order, named from the hierarchy where there is one.
fn recipients(chat: Element<'_>) -> Vec<Party> {
    let Some(group) = chat.child("chatgrp") else { return Vec::new() };
    let mut numbered: Vec<(u32, &str)> = (group.attributes())
        .filter_map(|(name, uid)| Some((name.strip_prefix("uid")?.parse().ok()?, uid.trim())))
        .filter(|(index, uid)| *index > 0 && !uid.is_empty() && Some(*uid) != group.value("uid0"))
        .collect();
    numbered.sort_unstable();
    let contacts =
        chat.descendants().filter(|element| element.name() == "contact").take(MAX_MEMBERS);
    let contacts: Vec<_> =
        contacts.map(|contact| (contact.value("uid"), contact.value("name"))).collect();
    let callsign =
        |uid| contacts.iter().find(|(found, _)| *found == Some(uid))?.1.map(str::to_owned);
    numbered
        .into_iter()
        .map(|(_, uid)| Party { uid: uid.into(), callsign: callsign(uid) })
        .collect()
}
