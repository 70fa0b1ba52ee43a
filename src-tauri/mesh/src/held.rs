//! The envelopes that a node holds, in memory only, for those who join late.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    time::{Duration, Instant},
};

use crate::{Lane, envelope::Digest, item::Replica, lanes::LANE_BYTES};

/// An envelope is remembered for this long after it stops being offered, so that a neighbour
/// whose reckoning of its age is a little behind cannot hand it back as new.
const AFTERLIFE: Duration = Duration::from_secs(8 * 60);

/// They travel with chat, but expire so soon that a shelf full of it would never keep one.
const DISCOVERIES: usize = 3;

/// The newest envelope on each subject. When a shelf is full, what would expire first goes.
#[derive(Debug, Default)]
pub(crate) struct Held {
    /// Trees, since a full hash table doubles once enough has come and gone.
    replicas: BTreeMap<Digest, Replica>,
    subjects: BTreeMap<Digest, Digest>,
    /// One for each lane, and then [`DISCOVERIES`].
    shelves: [Shelf; 4],
}

#[derive(Debug, Default)]
struct Shelf {
    /// Subjects, by when they are forgotten.
    expiry: BTreeSet<(Instant, Digest)>,
    bytes: usize,
}

impl Held {
    pub(crate) fn get(&self, digest: &Digest) -> Option<&Replica> {
        self.on(self.subjects.get(digest)?)
    }

    pub(crate) fn on(&self, subject: &Digest) -> Option<&Replica> {
        self.replicas.get(subject)
    }

    /// Those of a lane that are still worth catching up on, oldest first. Discoveries lead, since a
    /// bridge can do nothing with a device's chat until it knows the device.
    pub(crate) fn current(&self, now: Instant, lane: Lane) -> Vec<&Replica> {
        let shelves =
            (lane == Lane::Chat).then_some(DISCOVERIES).into_iter().chain([lane as usize]);
        let all = shelves
            .flat_map(|shelf| &self.shelves[shelf].expiry)
            .filter_map(|(_, subject)| self.on(subject));
        let mut current: Vec<_> =
            all.filter(|replica| replica.age(now) < replica.item.lifetime).collect();
        current.sort_by_key(|replica| (!replica.item.is_discovery, Reverse(replica.age(now))));
        current
    }

    pub(crate) fn insert(&mut self, replica: Replica) {
        let (subject, shelf) = (replica.item.subject, shelf_of(&replica));
        self.remove(&subject);
        if replica.item.lifetime.is_zero() {
            return;
        }
        self.shelves[shelf].expiry.insert((expiry(&replica), subject));
        self.shelves[shelf].bytes += replica.item.weight();
        self.subjects.insert(replica.item.digest, subject);
        self.replicas.insert(subject, replica);
        while self.shelves[shelf].bytes > LANE_BYTES
            && let Some(&(_, first)) = self.shelves[shelf].expiry.first()
        {
            self.remove(&first);
        }
    }

    pub(crate) fn expire(&mut self, now: Instant) {
        for shelf in 0..self.shelves.len() {
            while let Some(&(_, subject)) =
                self.shelves[shelf].expiry.first().filter(|(at, _)| *at <= now)
            {
                self.remove(&subject);
            }
        }
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(&Replica) -> bool) {
        let unwanted: Vec<_> = self
            .replicas
            .iter()
            .filter(|(_, replica)| !keep(replica))
            .map(|(subject, _)| *subject)
            .collect();
        unwanted.iter().for_each(|subject| self.remove(subject));
    }

    pub(crate) fn bytes(&self) -> usize {
        self.shelves.iter().map(|shelf| shelf.bytes).sum()
    }

    fn remove(&mut self, subject: &Digest) {
        if let Some(replica) = self.replicas.remove(subject) {
            let shelf = &mut self.shelves[shelf_of(&replica)];
            shelf.expiry.remove(&(expiry(&replica), *subject));
            shelf.bytes -= replica.item.weight();
            self.subjects.remove(&replica.item.digest);
        }
    }
}

fn shelf_of(Replica { item, .. }: &Replica) -> usize {
    if item.is_discovery { DISCOVERIES } else { item.lane as usize }
}

fn expiry(Replica { item, arrived: (at, age), .. }: &Replica) -> Instant {
    *at + item.lifetime.saturating_sub(*age) + AFTERLIFE
}
