//! Everything on the map, by uid.

mod entity;
mod last_known;
mod trail;

use std::{
    collections::BTreeSet,
    sync::Arc,
    time::{Duration, Instant},
};

use foldhash::HashMap;
use picket_cot::{Event, Now, Timestamp, view::Delete};

pub use entity::{CLOCK_TOLERANCE, Entity, EntityId, LINGER};
pub(crate) use entity::{is_superseded, is_timely};

use crate::{Class, Ignored, Source, TtlCache, Uid};

/// How long [`Picture::delete`] remembers a uid. A router remembers deletes in its log instead.
const TOMBSTONE_LIFETIME: Duration = Duration::from_secs(60 * 60);
const TOMBSTONE_CAPACITY: usize = 20_000;

/// How much the picture holds. The last tenth is kept for devices, so that a flood of tracks
/// cannot keep a teammate off the map.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Entities of all kinds.
    pub entities: usize,
    /// Memory for their events.
    pub bytes: usize,
    /// Entities kept across restarts. Further ones age and go like any other.
    pub archived: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { entities: 150_000, bytes: 384 * 1024 * 1024, archived: 20_000 }
    }
}

/// Something that the window or the database must follow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// It is new, was heard from, or turned stale.
    Updated(EntityId),
    /// It is gone.
    Removed(EntityId),
    /// What is stored under this uid must be made to match the picture.
    Archive(Uid),
}

/// The entities, each with its newest event.
#[derive(Debug)]
pub struct Picture {
    limits: Limits,
    ids: HashMap<Uid, EntityId>,
    entities: HashMap<EntityId, Entity>,
    deadlines: BTreeSet<(Instant, EntityId)>,
    /// For each deleted uid, the time up to which its reports are void.
    tombstones: TtlCache<Uid, Timestamp>,
    next_id: u32,
    bytes: usize,
    archived: usize,
    live: usize,
    people: last_known::People,
    changes: Vec<Change>,
}

impl Picture {
    /// An empty picture.
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            ids: HashMap::default(),
            entities: HashMap::default(),
            deadlines: BTreeSet::new(),
            tombstones: TtlCache::new(TOMBSTONE_LIFETIME, TOMBSTONE_CAPACITY),
            next_id: 0,
            bytes: 0,
            archived: 0,
            live: 0,
            people: last_known::People::default(),
            changes: Vec::new(),
        }
    }

    /// The entity with this id.
    pub fn get(&self, id: EntityId) -> Option<&Entity> {
        self.entities.get(&id)
    }

    /// The entity with this uid.
    pub fn find(&self, uid: &str) -> Option<&Entity> {
        self.get(*self.ids.get(uid)?)
    }

    /// Every entity, in no order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (EntityId, &Entity)> {
        self.entities.iter().map(|(id, entity)| (*id, entity))
    }

    /// How many entities are live.
    pub fn live(&self) -> usize {
        self.live
    }

    /// Takes a report, unless a newer report or a delete is already known.
    pub fn update(&mut self, now: Now, event: Arc<Event>, source: Source) -> Result<(), Ignored> {
        let held = self.find(event.uid());
        let is_older = held.is_some_and(|held| {
            // The mesh has put a device's own reports in order, even across a change of its clock.
            let is_own = |source: &Source| source.origin.as_deref() == Some(event.uid());
            // A server loses that order, but the age still shows a clock that was set back.
            let jump =
                (now.utc - source.delay).since(held.heard) + held.event.time().since(event.time());
            let is_comparable = is_own(&held.source) || jump > CLOCK_TOLERANCE;
            let was_set_back = held.heard.since(now.utc) > CLOCK_TOLERANCE;
            let is_later = now.utc - source.delay >= held.heard || was_set_back;
            let is_in_order = is_own(&source) && is_comparable && is_later;
            !(held.is_pinned() || is_in_order)
                && is_superseded(
                    (event.time(), now.utc - source.delay),
                    (held.event.time(), held.heard),
                )
        });
        if is_older && !self.has_clock_set_back(now.utc - source.delay, &event) {
            return Err(Ignored::Outdated);
        } else if self
            .tombstones
            .get(now.instant, event.uid())
            .is_some_and(|void| event.time() <= *void)
        {
            return Err(Ignored::Deleted);
        }
        self.replace(now, event, source)
    }

    /// One report that is older than a last known position may be a server's old copy. A second,
    /// newer than that, shows that the device is back with its clock set back.
    fn has_clock_set_back(&mut self, sent: Timestamp, report: &Event) -> bool {
        let held = self.ids.get(report.uid()).and_then(|id| self.entities.get_mut(id));
        let held = held.filter(|held| held.is_last_known() && sent > held.heard);
        held.and_then(|held| held.older_report.replace(report.time()))
            .is_some_and(|last| last < report.time())
    }

    /// Takes an event that is known to be the latest on its uid.
    pub(crate) fn replace(
        &mut self,
        now: Now,
        event: Arc<Event>,
        source: Source,
    ) -> Result<(), Ignored> {
        let held = self.find(event.uid());
        if !self.has_room(&event, held) {
            return Err(Ignored::PictureFull);
        }
        let was_archived = held.is_some_and(|held| held.archived);
        let heard = now.utc - source.delay;
        let uid = self.insert(Entity::new(now, event, source, heard));
        if was_archived || self.find(&uid).is_some_and(|entity| entity.archived) {
            self.changes.push(Change::Archive(uid.clone()));
        }
        self.note_person(now.instant, uid);
        Ok(())
    }

    /// Adds the operator's event, regardless of limits and earlier events.
    pub(crate) fn place(&mut self, now: Now, event: Arc<Event>, source: Source) {
        self.put_back(now.instant, Entity::new(now, event, source, now.utc));
    }

    /// Adds an entity with the age that it has.
    pub(crate) fn put_back(&mut self, now: Instant, entity: Entity) {
        let uid = self.insert(entity);
        self.changes.push(Change::Archive(uid.clone()));
        self.note_person(now, uid);
    }

    /// Takes an imported marker, which never ages, unless an event from the network has its uid.
    /// Says whether there was room.
    pub fn pin(&mut self, now: Now, event: &Arc<Event>, source: &Source) -> bool {
        let held = self.find(event.uid());
        if held.is_some_and(|held| !held.is_pinned() || Arc::ptr_eq(&held.event, event)) {
            return true;
        }
        let has_room = self.has_room(event, held);
        if has_room {
            self.insert(Entity::new(now, event.clone(), source.clone(), now.utc));
        }
        has_room
    }

    /// Removes the imported markers of each layer that is `gone`.
    pub fn unpin(&mut self, gone: impl Fn(u32) -> bool) {
        let removed = self
            .entities
            .values()
            .filter(|entity| matches!(entity.source.class, Class::Imported(layer) if gone(layer)));
        for event in removed.map(|entity| entity.event.clone()).collect::<Vec<_>>() {
            self.remove(event.uid());
        }
    }

    /// Puts back an entity that was stored when it was `heard`.
    pub fn restore(&mut self, now: Now, event: Arc<Event>, source: Source, heard: Timestamp) {
        self.insert(Entity::new(now, event, source, heard));
    }

    /// Carries out a delete that is dated `time`, and was `delay` on its way.
    pub fn delete(
        &mut self,
        now: Now,
        delete: Delete<'_>,
        time: Timestamp,
        delay: Duration,
    ) -> Result<(), Ignored> {
        let (held, sent) = (self.find(delete.target), now.utc - delay);
        // The two times come from two devices, so they are compared only if both clocks look right.
        if is_timely(sent, time)
            && held.is_some_and(|held| is_superseded((time, sent), (held.event.time(), held.heard)))
        {
            return Err(Ignored::Outdated);
        }
        if delete.forced {
            // A delete dated years ahead must not keep the uid off the map.
            let void = held.map_or(time, |held| time.max(held.event.time()));
            self.tombstones.insert(
                now.instant,
                delete.target.into(),
                void.min(now.utc + CLOCK_TOLERANCE),
            );
        }
        self.erase(now, delete);
        Ok(())
    }

    /// Carries out a delete that is known to be the latest on its target.
    pub(crate) fn erase(&mut self, now: Now, delete: Delete<'_>) {
        let held = self.find(delete.target);
        if delete.forced {
            self.remove(delete.target);
        } else if let Some((uid, &id)) = self.ids.get_key_value(delete.target)
            && !held.is_some_and(Entity::is_last_known)
        {
            self.changes.extend(
                held.is_some_and(|held| held.archived).then(|| Change::Archive(uid.clone())),
            );
            self.change(id, |entity| {
                entity.archived = false;
                entity.stale = true;
                entity.deadline = Some(now.instant + LINGER);
            });
        }
    }

    /// Takes an entity off the map.
    pub fn remove(&mut self, uid: &str) -> Option<Entity> {
        let (uid, id) = self.ids.remove_entry(uid)?;
        let entity = self.take(id)?;
        self.changes.push(Change::Removed(id));
        self.changes.extend(entity.archived.then(|| Change::Archive(uid.clone())));
        self.forget_person(id, uid);
        Some(entity)
    }

    /// Fades what has turned stale, and removes what has lingered.
    pub fn handle_timeout(&mut self, now: Instant) {
        if self.people.save_due.is_some_and(|due| due <= now) {
            self.save_people();
        }
        while let Some(&(deadline, id)) =
            self.deadlines.first().filter(|(deadline, _)| *deadline <= now)
        {
            match self.get(id).filter(|entity| entity.stale).map(|entity| entity.event.clone()) {
                Some(event) => self.expire(id, event.uid()),
                None => self.change(id, |entity| {
                    entity.stale = true;
                    entity.deadline = (!entity.archived).then(|| deadline + LINGER);
                }),
            }
        }
    }

    /// When to call [`Self::handle_timeout`] next.
    pub fn poll_timeout(&self) -> Option<Instant> {
        self.deadlines
            .first()
            .map(|(deadline, _)| *deadline)
            .into_iter()
            .chain(self.people.save_due)
            .min()
    }

    /// What has changed since the last call, in order.
    pub fn take_changes(&mut self) -> Vec<Change> {
        std::mem::take(&mut self.changes)
    }

    pub(crate) fn note_change(&mut self, change: Change) {
        self.changes.push(change);
    }

    fn has_room(&self, event: &Event, held: Option<&Entity>) -> bool {
        let share = |limit: usize| if event.is_device() { limit } else { limit - limit / 10 };
        let growth = event.weight().saturating_sub(held.map_or(0, |held| held.event.weight()));
        let bytes = if held.is_some() { self.limits.bytes } else { share(self.limits.bytes) };
        (held.is_some() || self.entities.len() < share(self.limits.entities))
            && self.bytes + growth <= bytes
    }

    fn insert(&mut self, mut entity: Entity) -> Uid {
        let (uid, id) = match self.ids.get_key_value(entity.event.uid()) {
            Some((uid, id)) => (uid.clone(), *id),
            None => {
                self.next_id = self.next_id.wrapping_add(1);
                let new = (Uid::from(entity.event.uid()), EntityId(self.next_id));
                self.ids.insert(new.0.clone(), new.1);
                new
            }
        };
        if let Some(earlier) = self.take(id) {
            entity.follow(earlier);
        }
        let room = self.archived < self.limits.archived || entity.source.class == Class::Operator;
        entity.archived = entity.event.is_archived() && room && !entity.is_pinned();
        self.put(id, entity);
        uid
    }

    fn change(&mut self, id: EntityId, change: impl FnOnce(&mut Entity)) {
        if let Some(mut entity) = self.take(id) {
            change(&mut entity);
            self.put(id, entity);
        }
    }

    // Entities enter and leave only through these two, which keep the totals and deadlines true.

    fn put(&mut self, id: EntityId, entity: Entity) {
        self.bytes += entity.event.weight();
        self.archived += usize::from(entity.archived);
        self.live += usize::from(entity.is_live());
        self.deadlines.extend(entity.deadline.map(|deadline| (deadline, id)));
        self.entities.insert(id, entity);
        self.changes.push(Change::Updated(id));
    }

    fn take(&mut self, id: EntityId) -> Option<Entity> {
        let entity = self.entities.remove(&id)?;
        self.bytes -= entity.event.weight();
        self.archived -= usize::from(entity.archived);
        self.live -= usize::from(entity.is_live());
        if let Some(deadline) = entity.deadline {
            self.deadlines.remove(&(deadline, id));
        }
        Some(entity)
    }
}
