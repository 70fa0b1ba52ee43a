//! The queue in front of each link, so that a slow link holds up nothing else.

use std::{
    collections::{VecDeque, hash_map::Entry},
    hash::BuildHasher,
    sync::Arc,
};

use foldhash::{HashMap, quality::RandomState};
use picket_cot::{
    Event,
    view::{Delete, Kind},
};

use crate::{Class, Source, Uid};

/// Alerts, and apart from them chat, that one link may have waiting.
const URGENT_CAPACITY: usize = 1024;

/// Devices' reports, and apart from them all else, that one link may have waiting: a whole picture.
const ROUTINE_CAPACITY: usize = 160_000;

/// In each of those queues.
const BYTE_CAPACITY: usize = 256 * 1024 * 1024;

/// A queue that has drained keeps room for this many, and gives back what a whole picture took.
const RESTING_ROOM: usize = 1024;

/// An event on its way out.
#[derive(Clone, Debug)]
pub struct Parcel {
    /// What is sent.
    pub event: Arc<Event>,
    /// How it entered Picket.
    pub class: Class,
    /// The mesh device that signed it, if it came by the mesh.
    pub origin: Option<Uid>,
    /// The devices that it is for. None means everyone.
    pub to: Vec<Uid>,
}

impl Parcel {
    /// An event for everyone, which did not come by the mesh.
    pub fn new(event: Arc<Event>, class: Class) -> Self {
        Self { event, class, origin: None, to: Vec::new() }
    }

    /// As much of its source as it keeps.
    pub(crate) fn source(&self) -> Source {
        Source { origin: self.origin.clone(), ..Source::new(self.class, None, Arc::default()) }
    }

    fn bytes(&self) -> usize {
        self.event.size()
    }
}

/// A hash of what a later parcel replaces: the same uid, on its way to the same devices.
type Subject = u64;

/// Gives alerts first, then chat, then the rest, and keeps only the newest report for each uid.
///
/// Devices, and all that the operator makes, take turns with the rest, so that a flood of tracks
/// does not hold up people.
#[derive(Debug, Default)]
pub struct Outbox {
    alerts: Newest,
    chat: VecDeque<Parcel>,
    devices: Newest,
    rest: Newest,
    rests_turn: bool,
}

impl Outbox {
    /// Queues `parcel`, or hands it back if its queue is full, so that the sender can say so.
    pub fn push(&mut self, parcel: Parcel) -> Result<(), Parcel> {
        let is_same = |waiting: &Parcel| {
            Arc::ptr_eq(&waiting.event, &parcel.event) && waiting.to == parcel.to
        };
        match parcel.event.kind() {
            Kind::Alert => self.alerts.push(parcel, URGENT_CAPACITY),
            Kind::Chat if self.chat.iter().any(is_same) => Ok(()),
            Kind::Chat if self.chat.len() >= URGENT_CAPACITY => Err(parcel),
            Kind::Chat if self.chat.iter().map(Parcel::bytes).sum::<usize>() > BYTE_CAPACITY => {
                Err(parcel)
            }
            Kind::Chat => {
                self.chat.push_back(parcel);
                Ok(())
            }
            Kind::Entity | Kind::Delete | Kind::LinkControl | Kind::Other => {
                self.routine(&parcel).push(parcel, ROUTINE_CAPACITY)
            }
        }
    }

    /// Undoes a [`Self::pop`], unless a newer parcel on the same subject has come since.
    pub fn put_back(&mut self, parcel: Parcel) {
        let queue = match parcel.event.kind() {
            Kind::Chat => return self.chat.push_front(parcel),
            Kind::Alert => &mut self.alerts,
            _ => self.routine(&parcel),
        };
        if let Entry::Vacant(place) = queue.parcels.entry(queue.subject(&parcel)) {
            queue.order.push_front(*place.key());
            queue.bytes += place.insert(parcel).bytes();
        }
    }

    /// The most urgent parcel.
    pub fn pop(&mut self) -> Option<Parcel> {
        self.pop_urgent().or_else(|| {
            let rest = self.rests_turn.then(|| self.rest.pop()).flatten();
            let device = rest.is_none().then(|| self.devices.pop()).flatten();
            self.rests_turn = device.is_some();
            rest.or(device).or_else(|| self.rest.pop())
        })
    }

    /// The same, if it is an alert or chat.
    pub fn pop_urgent(&mut self) -> Option<Parcel> {
        self.alerts.pop().or_else(|| self.chat.pop_front())
    }

    /// Takes back every parcel that `keep` does not pick.
    pub fn retain(&mut self, keep: impl Fn(&Parcel) -> bool) {
        self.chat.retain(&keep);
        for queue in [&mut self.alerts, &mut self.devices, &mut self.rest] {
            queue.parcels.retain(|_, parcel| keep(parcel));
            queue.order.retain(|subject| queue.parcels.contains_key(subject));
            queue.bytes = queue.parcels.values().map(Parcel::bytes).sum();
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.chat.len() + self.alerts.order.len() + self.devices.order.len() + self.rest.order.len()
    }

    /// How many alerts and chat messages wait.
    pub fn backlog(&self) -> usize {
        self.chat.len() + self.alerts.order.len()
    }

    fn routine(&mut self, Parcel { event, class, .. }: &Parcel) -> &mut Newest {
        if *class == Class::Operator || event.is_device() {
            &mut self.devices
        } else {
            &mut self.rest
        }
    }
}

/// A queue in which a parcel takes the place of an earlier one on the same subject.
#[derive(Debug, Default)]
struct Newest {
    /// Seeded afresh in each run, so that a sender cannot prepare a collision.
    hasher: RandomState,
    order: VecDeque<Subject>,
    parcels: HashMap<Subject, Parcel>,
    bytes: usize,
}

impl Newest {
    fn subject(&self, parcel: &Parcel) -> Subject {
        // Some clients give all their deletes one uid.
        let target = Delete::read(&parcel.event).map(|delete| delete.target);
        self.hasher.hash_one((parcel.event.uid(), target, &parcel.to))
    }

    fn push(&mut self, parcel: Parcel, capacity: usize) -> Result<(), Parcel> {
        let bytes = self.bytes + parcel.bytes();
        match self.parcels.entry(self.subject(&parcel)) {
            Entry::Occupied(mut place) if bytes - place.get().bytes() <= BYTE_CAPACITY => {
                self.bytes = bytes - place.insert(parcel).bytes();
            }
            Entry::Vacant(place) if bytes <= BYTE_CAPACITY && self.order.len() < capacity => {
                self.order.push_back(*place.key());
                place.insert(parcel);
                self.bytes = bytes;
            }
            Entry::Occupied(_) | Entry::Vacant(_) => return Err(parcel),
        }
        Ok(())
    }

    fn pop(&mut self) -> Option<Parcel> {
        let parcel = self.parcels.remove(&self.order.pop_front()?)?;
        self.bytes -= parcel.bytes();
        if self.order.is_empty() {
            self.order.shrink_to(RESTING_ROOM);
            self.parcels.shrink_to(RESTING_ROOM);
        }
        Some(parcel)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use picket_cot::{Draft, Timestamp};

    use super::*;

    #[test]
    fn a_queue_that_has_drained_gives_back_its_memory() {
        let mut outbox = Outbox::default();
        for number in 0..10_000 {
            let draft = Draft::new(&number.to_string(), "a-n-G", Timestamp::MIN, Duration::ZERO);
            outbox.push(Parcel::new(draft.finish().unwrap().into(), Class::Open)).unwrap();
        }
        assert_eq!(std::iter::from_fn(|| outbox.pop()).count(), 10_000);
        let Newest { order, parcels, .. } = &outbox.rest;
        assert!(order.capacity().max(parcels.capacity()) < 2 * RESTING_ROOM);
    }
}
