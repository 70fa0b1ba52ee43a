//! The queue in front of each link, so that a slow link holds up nothing else.

use std::{collections::VecDeque, sync::Arc};

use foldhash::HashMap;
use picket_cot::{Event, view::Kind};

use crate::{Class, Uid};

/// Alerts, and apart from them chat, that one link may have waiting.
const URGENT_CAPACITY: usize = 1024;

/// Other events that one link may have waiting.
const ROUTINE_CAPACITY: usize = 16_384;

/// An event on its way out.
#[derive(Clone, Debug)]
pub struct Parcel {
    /// What is sent.
    pub event: Arc<Event>,
    /// How it entered Picket.
    pub class: Class,
    /// The devices that it is for. None means everyone.
    pub to: Vec<Uid>,
}

/// What a later parcel replaces: the same uid, on its way to the same devices.
type Subject = (Uid, Vec<Uid>);

/// Gives alerts first, then chat, then the rest, and keeps only the newest report for each uid.
#[derive(Debug, Default)]
pub struct Outbox {
    alerts: Newest,
    chat: VecDeque<Parcel>,
    rest: Newest,
}

impl Outbox {
    /// Queues `parcel`, or hands it back if its queue is full, so that the sender can say so.
    pub fn push(&mut self, parcel: Parcel) -> Result<(), Parcel> {
        match parcel.event.kind() {
            Kind::Alert => self.alerts.push(parcel, URGENT_CAPACITY),
            Kind::Chat if self.chat.len() == URGENT_CAPACITY => Err(parcel),
            Kind::Chat => {
                self.chat.push_back(parcel);
                Ok(())
            }
            Kind::Entity | Kind::Delete | Kind::LinkControl | Kind::Other => {
                self.rest.push(parcel, ROUTINE_CAPACITY)
            }
        }
    }

    /// The most urgent parcel.
    pub fn pop(&mut self) -> Option<Parcel> {
        self.alerts.pop().or_else(|| self.chat.pop_front()).or_else(|| self.rest.pop())
    }

    /// Takes back all that the operator has waiting, on a change to Listen.
    pub fn recall_own(&mut self) {
        let keep = |parcel: &Parcel| parcel.class != Class::Operator;
        self.alerts.retain(keep);
        self.chat.retain(keep);
        self.rest.retain(keep);
    }
}

/// A queue in which a parcel takes the place of an earlier one on the same subject.
#[derive(Debug, Default)]
struct Newest {
    order: VecDeque<Subject>,
    parcels: HashMap<Subject, Parcel>,
}

impl Newest {
    fn push(&mut self, parcel: Parcel, capacity: usize) -> Result<(), Parcel> {
        let subject = (Uid::from(parcel.event.uid()), parcel.to.clone());
        if !self.parcels.contains_key(&subject) {
            if self.order.len() == capacity {
                return Err(parcel);
            }
            self.order.push_back(subject.clone());
        }
        self.parcels.insert(subject, parcel);
        Ok(())
    }

    fn pop(&mut self) -> Option<Parcel> {
        self.parcels.remove(&self.order.pop_front()?)
    }

    fn retain(&mut self, keep: impl Fn(&Parcel) -> bool) {
        self.parcels.retain(|_, parcel| keep(parcel));
        self.order.retain(|subject| self.parcels.contains_key(subject));
    }
}
