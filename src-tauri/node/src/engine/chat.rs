//! The operator's side of chat.

use std::collections::BTreeMap;

use picket_core::{
    CommandError,
    chat::{Room, RoomId},
};
use picket_cot::{
    Now,
    view::{self, MAX_MEMBERS, Party, Receipt, ReceiptKind},
};
use uuid::Uuid;

use super::Engine;
use crate::{
    api::{Failure, RoomSummary},
    link::Endpoint,
    settings,
    store::Store,
};

impl Engine {
    /// All-chat, the operator's team and role, then every other room by its latest message.
    pub(crate) fn rooms(&mut self, now: Now) -> Result<Vec<RoomSummary>, Failure> {
        let operator = self.router.operator();
        let permanent = [
            (RoomId::All, view::Room::ALL),
            (RoomId::Team(operator.team.clone()), &*operator.team),
            (RoomId::Role(operator.role.clone()), &*operator.role),
        ];
        let mut rooms = Vec::new();
        for (id, name) in permanent {
            let stored = self.store.ask(now.instant, |store| store.room(&id))?;
            rooms.push(stored.unwrap_or(RoomSummary {
                id,
                name: name.into(),
                members: Vec::new(),
                unread: 0,
                last: None,
            }));
        }
        let mut others = self.store.ask(now.instant, Store::rooms)?;
        others.retain(|other| rooms.iter().all(|room| room.id != other.id));
        rooms.extend(others);
        Ok(rooms)
    }

    /// Stores the rooms that links bring, so that one can be written in before anybody else has.
    pub(crate) fn review_rooms(&mut self, now: Now, endpoints: &[Endpoint]) {
        for (id, name) in endpoints.iter().flat_map(|endpoint| &endpoint.rooms) {
            let room =
                Room { id: RoomId::Group(id.clone()), name: name.clone(), members: Vec::new() };
            if self.store.room(&room.id).is_ok_and(|stored| stored.is_none()) {
                self.has_chat_changed |= self.store.add_room(&room, now.utc).is_ok();
            }
        }
    }

    /// The direct room with the device that has `who` as its uid or callsign, or the channel `#name`.
    pub(crate) fn find_room(&mut self, now: Now, who: &str) -> Result<RoomId, Failure> {
        let devices = self.router.devices(now).into_iter().map(|it| (it.uid, Some(it.callsign)));
        let rooms = self.store.ask(now.instant, Store::rooms)?;
        let is_meant = |room: &&RoomSummary| room.name.eq_ignore_ascii_case(who.trim());
        if let Some(room) = rooms.iter().filter(|room| room.id.is_public()).find(is_meant) {
            return Ok(room.id.clone());
        }
        let written_to = rooms
            .into_iter()
            .filter(|room| matches!(room.id, RoomId::Direct(_)))
            .flat_map(|room| room.members);
        // A device's present callsign replaces the one in the history.
        let known: BTreeMap<_, _> =
            written_to.map(|it| (it.uid, it.callsign)).chain(devices).collect();
        let who = who.trim();
        let is_named = |callsign: &String| callsign.to_lowercase() == who.to_lowercase();
        let named = known.iter().filter(|(_, callsign)| callsign.as_ref().is_some_and(is_named));
        let uids: Vec<_> = named.map(|(uid, _)| uid.as_str()).collect();
        match uids[..] {
            _ if who == &*self.router.operator().uid => {
                Err(Failure::invalid("that is this device"))
            }
            _ if known.contains_key(who) || picket_mesh::is_device_uid(who) => {
                Ok(RoomId::Direct(who.into()))
            }
            [uid] => Ok(RoomId::Direct(uid.into())),
            [] => {
                Err(Failure::invalid(format!("nobody with the callsign or uid {who:?} is known")))
            }
            _ => Err(Failure::invalid(format!(
                "several devices have the callsign {who:?}; give one uid of {uids:?}"
            ))),
        }
    }

    pub(crate) fn send_chat(&mut self, now: Now, id: RoomId, text: &str) -> Result<(), Failure> {
        let room = match (self.store.ask(now.instant, |store| store.room(&id))?, &id) {
            (Some(RoomSummary { name, members, .. }), _) => {
                let members = members
                    .into_iter()
                    .map(|member| Party { uid: member.uid, callsign: member.callsign });
                Room { id, name, members: members.collect() }
            }
            (None, RoomId::Group(_)) => {
                return Err(CommandError::Invalid("there is no such group".into()).into());
            }
            (None, RoomId::Direct(uid)) => {
                Room { name: uid.clone(), members: vec![self.router.party(now, uid)], id }
            }
            // The router names these after their keys.
            (None, RoomId::All | RoomId::Team(_) | RoomId::Role(_)) => {
                Room { id, name: String::new(), members: Vec::new() }
            }
        };
        Ok(self.router.send_chat(now, &Uuid::new_v4().to_string(), room, text)?)
    }

    pub(crate) fn mark_read(&mut self, now: Now, room: &RoomId, seq: i64) -> Result<(), Failure> {
        let read = self.store.ask(now.instant, |store| store.mark_read(room, seq))?;
        if !read.is_empty() {
            self.has_chat_changed = true;
        }
        for (message_id, sender) in read.into_iter().filter(|_| matches!(room, RoomId::Direct(_))) {
            self.router.send_receipt(
                now,
                &sender,
                &Receipt { message_id, kind: ReceiptKind::Read },
            );
        }
        Ok(())
    }

    pub(crate) fn create_group(
        &mut self,
        now: Now,
        name: &str,
        mut members: Vec<String>,
    ) -> Result<String, Failure> {
        let name = settings::name(name, "group's name").map_err(Failure::invalid)?;
        members.sort();
        members.dedup();
        if !(1..=MAX_MEMBERS).contains(&members.len()) {
            return Err(CommandError::Invalid(format!(
                "a group has 1 to {MAX_MEMBERS} others in it"
            ))
            .into());
        }
        let key = Uuid::new_v4().to_string();
        let members = members.iter().map(|uid| self.router.party(now, uid)).collect();
        let room = Room { id: RoomId::Group(key.clone()), name, members };
        self.store.ask(now.instant, |store| store.add_room(&room, now.utc))?;
        self.has_chat_changed = true;
        Ok(key)
    }
}
