//! The operator's side of chat.

use picket_core::{
    CommandError,
    chat::{Room, RoomId},
};
use picket_cot::{
    Now,
    view::{self, MAX_MEMBERS, Party, Receipt, ReceiptKind},
};
use uuid::Uuid;

use super::Actor;
use crate::{
    api::{Failure, RoomSummary},
    settings,
    store::Store,
};

impl Actor {
    /// All-chat, the operator's team and role, then every other room by its latest message.
    pub(crate) fn rooms(&mut self, now: Now) -> Result<Vec<RoomSummary>, Failure> {
        let operator = self.engine.router.operator();
        let standing = [
            (RoomId::All, view::Room::ALL),
            (RoomId::Team(operator.team.clone()), &*operator.team),
            (RoomId::Role(operator.role.clone()), &*operator.role),
        ];
        let mut rooms = Vec::new();
        for (id, name) in standing {
            let stored = self.engine.store.ask(now.instant, |store| store.room(&id))?;
            rooms.push(stored.unwrap_or(RoomSummary {
                id,
                name: name.into(),
                members: Vec::new(),
                unread: 0,
                last: None,
            }));
        }
        let mut others = self.engine.store.ask(now.instant, Store::rooms)?;
        others.retain(|other| rooms.iter().all(|room| room.id != other.id));
        rooms.extend(others);
        Ok(rooms)
    }

    pub(super) fn send_chat(&mut self, now: Now, id: RoomId, text: &str) -> Result<(), Failure> {
        let room = match (self.engine.store.ask(now.instant, |store| store.room(&id))?, &id) {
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
                Room { name: uid.clone(), members: vec![self.engine.router.party(now, uid)], id }
            }
            // The router names these after their keys.
            (None, RoomId::All | RoomId::Team(_) | RoomId::Role(_)) => {
                Room { id, name: String::new(), members: Vec::new() }
            }
        };
        Ok(self.engine.router.send_chat(now, &Uuid::new_v4().to_string(), room, text)?)
    }

    pub(super) fn mark_read(&mut self, now: Now, room: &RoomId, seq: i64) -> Result<(), Failure> {
        let read = self.engine.store.ask(now.instant, |store| store.mark_read(room, seq))?;
        if !read.is_empty() {
            self.chat_changed();
        }
        for (message_id, sender) in read.into_iter().filter(|_| matches!(room, RoomId::Direct(_))) {
            self.engine.router.send_receipt(
                now,
                &sender,
                &Receipt { message_id, kind: ReceiptKind::Read },
            );
        }
        Ok(())
    }

    pub(super) fn create_group(
        &mut self,
        now: Now,
        name: &str,
        mut members: Vec<String>,
    ) -> Result<String, Failure> {
        let name = settings::name(name, "group's name").map_err(CommandError::Invalid)?;
        members.sort();
        members.dedup();
        if !(1..=MAX_MEMBERS).contains(&members.len()) {
            return Err(CommandError::Invalid(format!(
                "a group has 1 to {MAX_MEMBERS} others in it"
            ))
            .into());
        }
        let key = Uuid::new_v4().to_string();
        let members = members.iter().map(|uid| self.engine.router.party(now, uid)).collect();
        let room = Room { id: RoomId::Group(key.clone()), name, members };
        self.engine.store.ask(now.instant, |store| store.add_room(&room, now.utc))?;
        self.chat_changed();
        Ok(key)
    }

    pub(super) fn chat_changed(&mut self) {
        self.chat.revision = self.chat.revision.wrapping_add(1);
        self.chat.unread = self.engine.store.unread().unwrap_or(self.chat.unread);
    }
}
