//! People do not vanish from the map. Their last known position stays until it is cleared.

use std::{
    collections::BTreeSet,
    sync::Arc,
    time::{Duration, Instant},
};

use picket_cot::{Event, Now, Timestamp};

use super::{Change, Entity, EntityId, LINGER, Picture};
use crate::{Class, Source, Uid};

/// People whose positions are kept. Those from open sources make room first, and then the oldest.
const MAX_PEOPLE: usize = 1000;

/// A new position is stored within this time, together with others.
const SAVE_DELAY: Duration = Duration::from_secs(5);

#[derive(Debug, Default)]
pub(super) struct People {
    is_enabled: bool,
    remembered: BTreeSet<EntityId>,
    unsaved: BTreeSet<Uid>,
    pub(super) save_due: Option<Instant>,
}

impl Picture {
    /// From now on a person who falls silent stays, as [last known](Entity::is_last_known). A
    /// [`Change::Archive`] says when to store their position.
    pub fn remember_people(&mut self) {
        self.people.is_enabled = true;
    }

    /// The person with this uid, if their position is to outlast a restart.
    pub fn remembered(&self, uid: &str) -> Option<&Entity> {
        self.get(*self.ids.get(uid).filter(|id| self.people.remembered.contains(id))?)
    }

    /// Puts back a person whose position was stored when it was `heard`.
    pub fn restore_person(
        &mut self,
        now: Now,
        event: Arc<Event>,
        source: Source,
        heard: Timestamp,
    ) {
        let is_old = now.utc.since(heard) > event.lifetime().saturating_add(LINGER);
        let mut entity = Entity::new(now, event, source, heard);
        if is_old {
            entity.become_last_known();
        }
        let uid = self.insert(entity);
        self.people.remembered.extend(self.ids.get(&uid));
    }

    /// Removes every last known position, and says how many there were.
    pub fn clear_last_known(&mut self) -> usize {
        let old = self.people().filter(|person| person.is_last_known());
        let old: Vec<_> = old.map(|person| person.event.clone()).collect();
        old.iter().filter_map(|event| self.remove(event.uid())).count()
    }

    /// Asks for the positions to be stored that wait for that.
    pub fn save_people(&mut self) {
        self.people.save_due = None;
        self.changes
            .extend(std::mem::take(&mut self.people.unsaved).into_iter().map(Change::Archive));
    }

    /// The entity `uid` has a new event.
    pub(super) fn note_person(&mut self, now: Instant, uid: Uid) {
        let Some(&id) = self.ids.get(&uid).filter(|_| self.people.is_enabled) else { return };
        let (is_person, people) = (self.entities[&id].is_person(), &mut self.people);
        if !is_person {
            self.forget_person(id, uid);
        } else if people.remembered.contains(&id) {
            people.unsaved.insert(uid);
            people.save_due.get_or_insert(now + SAVE_DELAY);
        } else if people.remembered.len() < MAX_PEOPLE {
            people.remembered.insert(id);
            self.changes.push(Change::Archive(uid));
        }
    }

    pub(super) fn forget_person(&mut self, id: EntityId, uid: Uid) {
        self.changes.extend(self.people.remembered.remove(&id).then_some(Change::Archive(uid)));
    }

    /// A stale entity has lingered for long enough. It stays if it is a person, and there is room.
    pub(super) fn expire(&mut self, id: EntityId, uid: &str) {
        if !(self.people.is_enabled && self.entities[&id].is_person()) {
            return drop(self.remove(uid));
        }
        self.change(id, Entity::become_last_known);
        self.changes.extend(self.people.remembered.insert(id).then(|| Change::Archive(uid.into())));
        if self.people.remembered.len() > MAX_PEOPLE {
            let old = self.people().filter(|person| person.is_last_known());
            let least = old.min_by_key(|person| (person.source.class != Class::Open, person.heard));
            if let Some(event) = least.map(|person| person.event.clone()) {
                self.remove(event.uid());
            }
        }
    }

    fn people(&self) -> impl Iterator<Item = &Entity> {
        self.people.remembered.iter().filter_map(|id| self.get(*id))
    }
}
