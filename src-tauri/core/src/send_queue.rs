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

/// Capacity of the alert queue, and of the chat queue, for one link.
const URGENT_CAPACITY: usize = 1024;

/// Capacity of the queue for devices' reports, and of the queue for all other events. Each fits a
/// whole picture.
const ROUTINE_CAPACITY: usize = 160_000;

/// Maximum bytes in each of those queues.
const BYTE_CAPACITY: usize = 256 * 1024 * 1024;

/// A drained queue shrinks to this capacity, which frees the memory that a whole picture used.
const IDLE_CAPACITY: usize = 1024;

/// An event on its way out.
#[derive(Clone, Debug)]
pub struct OutboundEvent {
    /// What is sent.
    pub event: Arc<Event>,
    /// How it entered Picket.
    pub class: Class,
    /// The mesh device that signed it, if it came by the mesh.
    pub origin: Option<Uid>,
    /// The devices that it is for. None means everyone.
    pub to: Vec<Uid>,
}

impl OutboundEvent {
    /// An event for everyone, which did not come by the mesh.
    pub fn new(event: Arc<Event>, class: Class) -> Self {
        Self { event, class, origin: None, to: Vec::new() }
    }

    /// The parts of its source that it keeps.
    pub(crate) fn source(&self) -> Source {
        Source { origin: self.origin.clone(), ..Source::new(self.class, None, Arc::default()) }
    }

    fn bytes(&self) -> usize {
        self.event.size()
    }
}

/// A hash of what a later event replaces: the same uid, on its way to the same devices.
type Subject = u64;

/// Gives alerts first, then chat, then the rest, and keeps only the newest report for each uid.
///
/// Devices, and all that the operator makes, take turns with the rest, so that a flood of tracks
/// does not hold up people.
#[derive(Debug, Default)]
pub struct SendQueue {
    alerts: Newest,
    chat: VecDeque<OutboundEvent>,
    devices: Newest,
    rest: Newest,
    rests_turn: bool,
}

impl SendQueue {
    /// Queues `outbound`, or hands it back if its queue is full, so that the sender can say so.
    pub fn push(&mut self, outbound: OutboundEvent) -> Result<(), OutboundEvent> {
        let is_same = |waiting: &OutboundEvent| {
            Arc::ptr_eq(&waiting.event, &outbound.event) && waiting.to == outbound.to
        };
        match outbound.event.kind() {
            Kind::Alert => self.alerts.push(outbound, URGENT_CAPACITY),
            Kind::Chat if self.chat.iter().any(is_same) => Ok(()),
            Kind::Chat if self.chat.len() >= URGENT_CAPACITY => Err(outbound),
            Kind::Chat
                if self.chat.iter().map(OutboundEvent::bytes).sum::<usize>() > BYTE_CAPACITY =>
            {
                Err(outbound)
            }
            Kind::Chat => {
                self.chat.push_back(outbound);
                Ok(())
            }
            Kind::Entity | Kind::Delete | Kind::LinkControl | Kind::Other => {
                self.routine(&outbound).push(outbound, ROUTINE_CAPACITY)
            }
        }
    }

    /// Undoes a [`Self::pop`], unless a newer event on the same subject has come since.
    pub fn put_back(&mut self, outbound: OutboundEvent) {
        let queue = match outbound.event.kind() {
            Kind::Chat => return self.chat.push_front(outbound),
            Kind::Alert => &mut self.alerts,
            _ => self.routine(&outbound),
        };
        if let Entry::Vacant(place) = queue.events.entry(queue.subject(&outbound)) {
            queue.order.push_front(*place.key());
            queue.bytes += place.insert(outbound).bytes();
        }
    }

    /// The most urgent event.
    pub fn pop(&mut self) -> Option<OutboundEvent> {
        self.pop_urgent().or_else(|| {
            let rest = self.rests_turn.then(|| self.rest.pop()).flatten();
            let device = rest.is_none().then(|| self.devices.pop()).flatten();
            self.rests_turn = device.is_some();
            rest.or(device).or_else(|| self.rest.pop())
        })
    }

    /// The most urgent alert or chat.
    pub fn pop_urgent(&mut self) -> Option<OutboundEvent> {
        self.alerts.pop().or_else(|| self.chat.pop_front())
    }

    /// Removes every event that `keep` rejects.
    pub fn retain(&mut self, keep: impl Fn(&OutboundEvent) -> bool) {
        self.chat.retain(&keep);
        for queue in [&mut self.alerts, &mut self.devices, &mut self.rest] {
            queue.events.retain(|_, outbound| keep(outbound));
            queue.order.retain(|subject| queue.events.contains_key(subject));
            queue.bytes = queue.events.values().map(OutboundEvent::bytes).sum();
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.chat.len() + self.alerts.order.len() + self.devices.order.len() + self.rest.order.len()
    }

    /// How many alerts and chat messages wait.
    pub fn backlog(&self) -> usize {
        self.chat.len() + self.alerts.order.len()
    }

    fn routine(&mut self, OutboundEvent { event, class, .. }: &OutboundEvent) -> &mut Newest {
        if *class == Class::Operator || event.is_device() {
            &mut self.devices
        } else {
            &mut self.rest
        }
    }
}

/// A queue in which an event takes the place of an earlier one on the same subject.
#[derive(Debug, Default)]
struct Newest {
    /// Seeded randomly in each run, so that a sender cannot prepare a collision.
    hasher: RandomState,
    order: VecDeque<Subject>,
    events: HashMap<Subject, OutboundEvent>,
    bytes: usize,
}

impl Newest {
    fn subject(&self, outbound: &OutboundEvent) -> Subject {
        // Some clients give all their deletes one uid.
        let target = Delete::read(&outbound.event).map(|delete| delete.target);
        self.hasher.hash_one((outbound.event.uid(), target, &outbound.to))
    }

    fn push(&mut self, outbound: OutboundEvent, capacity: usize) -> Result<(), OutboundEvent> {
        let bytes = self.bytes + outbound.bytes();
        match self.events.entry(self.subject(&outbound)) {
            Entry::Occupied(mut place) if bytes - place.get().bytes() <= BYTE_CAPACITY => {
                self.bytes = bytes - place.insert(outbound).bytes();
            }
            Entry::Vacant(place) if bytes <= BYTE_CAPACITY && self.order.len() < capacity => {
                self.order.push_back(*place.key());
                place.insert(outbound);
                self.bytes = bytes;
            }
            Entry::Occupied(_) | Entry::Vacant(_) => return Err(outbound),
        }
        Ok(())
    }

    fn pop(&mut self) -> Option<OutboundEvent> {
        let outbound = self.events.remove(&self.order.pop_front()?)?;
        self.bytes -= outbound.bytes();
        if self.order.is_empty() {
            self.order.shrink_to(IDLE_CAPACITY);
            self.events.shrink_to(IDLE_CAPACITY);
        }
        Some(outbound)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use picket_cot::{Draft, Timestamp};

    use super::*;

    #[test]
    fn a_queue_that_has_drained_gives_back_its_memory() {
        let mut queue = SendQueue::default();
        for number in 0..10_000 {
            let draft = Draft::new(&number.to_string(), "a-n-G", Timestamp::MIN, Duration::ZERO);
            queue.push(OutboundEvent::new(draft.finish().unwrap().into(), Class::Open)).unwrap();
        }
        assert_eq!(std::iter::from_fn(|| queue.pop()).count(), 10_000);
        let Newest { order, events, .. } = &queue.rest;
        assert!(order.capacity().max(events.capacity()) < 2 * IDLE_CAPACITY);
    }
}
