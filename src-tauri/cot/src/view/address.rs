//! Whom an event is for.

use super::{Delete, Kind, MAX_MEMBERS, Presence, Room, RoomKind};
use crate::{Draft, Element, Error, Event, Tag};

/// The addressees of an event that is not for everyone.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Addressees {
    /// Devices, by uid.
    pub uids: Vec<String>,
    /// Devices, by callsign.
    pub callsigns: Vec<String>,
    /// Everyone in this team.
    pub team: Option<String>,
    /// Everyone with this role.
    pub role: Option<String>,
    /// A server's mission or channel. Whoever the server gave it to is a subscriber.
    pub subscribers: bool,
}

impl Addressees {
    /// `None` if `event` is for everyone.
    pub fn read(event: &Event) -> Option<Self> {
        let mut found = Self::default();
        let marti = event.details_named("marti").flat_map(Element::children);
        for destination in marti.filter(|child| child.name() == "dest").take(MAX_MEMBERS) {
            found.uids.extend(destination.value("uid").map(str::to_owned));
            // Some clients address all-chat as if it were a person.
            let callsign = destination.value("callsign").filter(|callsign| *callsign != Room::ALL);
            found.callsigns.extend(callsign.map(str::to_owned));
            found.subscribers |=
                destination.value("mission").or(destination.value("group")).is_some();
        }
        // ATAK's way of naming a device on a mesh. Unlike a callsign, it cannot change or be shared.
        if let Some(uid) = event.detail("__dest").and_then(|destination| destination.value("uid")) {
            found.callsigns.clear();
            found.uids.push(uid.into());
        }
        if let Some(room) = (event.kind() == Kind::Chat).then(|| Room::read(event)).flatten() {
            found.add_room(room);
        }
        (found != Self::default()).then_some(found)
    }

    /// Whether the device that `who` describes is one of them by name, team or role.
    pub fn include(&self, who: &Presence<'_>) -> bool {
        let is = |name: &String, other: &str| name.eq_ignore_ascii_case(other);
        self.uids.iter().any(|uid| uid == who.uid)
            || self.callsigns.iter().any(|callsign| is(callsign, who.callsign))
            || self.team.iter().any(|team| is(team, who.team))
            || self.role.iter().any(|role| is(role, who.role))
    }

    fn add_room(&mut self, Room { kind, id, name, recipients }: Room) {
        // Two people can share a callsign, so where the chat gives uids, only they count.
        if !recipients.is_empty() {
            self.callsigns.clear();
        }
        match kind {
            RoomKind::Team => self.team = Some(id),
            RoomKind::Role => self.role = Some(id),
            RoomKind::Direct if recipients.is_empty() => {
                self.uids.push(id);
                self.callsigns.push(name);
            }
            RoomKind::All | RoomKind::Group | RoomKind::Direct => {}
        }
        self.uids.extend(recipients.into_iter().map(|party| party.uid));
    }
}

impl Event {
    /// Whether only the way that it came can tell if it is private. It names no addressee, and is
    /// not of a kind that is always for everyone: an alert, a device's report, the notice that a
    /// device has left, or chat that names the all-chat room.
    pub fn may_be_private(&self) -> bool {
        let is_public = match self.kind() {
            Kind::Alert | Kind::LinkControl => true,
            Kind::Entity => self.is_device(),
            Kind::Delete => Delete::read(self).is_some_and(|delete| !delete.forced),
            Kind::Chat => self.detail("__chat").is_some(),
            Kind::Other => false,
        };
        !is_public && Addressees::read(self).is_none()
    }

    /// A copy that names the devices `uids` as its addressees. It is still the same event.
    pub fn addressed_to<'a>(
        &self,
        uids: impl IntoIterator<Item = &'a str>,
    ) -> Result<Event, Error> {
        let destinations = uids.into_iter().map(|uid| Tag::new("dest").set("uid", uid));
        Draft::without(self, |child| child.name() == "marti")
            .with(Tag::new("marti").children(destinations))
            .finish()
    }
}
