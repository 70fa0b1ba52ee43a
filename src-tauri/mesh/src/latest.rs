//! The newest position report and discovery on each subject, in memory, for those who join late.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    time::{Duration, Instant},
};

use crate::{Lane, envelope::Digest, item::Replica, lanes::LANE_BYTES};

/// An envelope is remembered this long after it stops being offered. Otherwise a neighbour that
/// counts it as slightly younger could send it back as new.
const GRACE: Duration = Duration::from_secs(8 * 60);

/// When a lane's share is full, what would expire first goes.
#[derive(Debug, Default)]
pub(crate) struct Latest {
    /// B-trees, because a full hash table doubles in size after enough inserts and removals.
    replicas: BTreeMap<Digest, Replica>,
    subjects: BTreeMap<Digest, Digest>,
    lanes: [ExpiryIndex; 3],
}

#[derive(Debug, Default)]
struct ExpiryIndex {
    /// Subjects, by when they are forgotten.
    expiry: BTreeSet<(Instant, Digest)>,
    bytes: usize,
}

impl Latest {
    pub(crate) fn get(&self, digest: &Digest) -> Option<&Replica> {
        self.on(self.subjects.get(digest)?)
    }

    pub(crate) fn on(&self, subject: &Digest) -> Option<&Replica> {
        self.replicas.get(subject)
    }

    /// The unexpired envelopes of a lane, oldest first.
    pub(crate) fn current(&self, now: Instant, lane: Lane) -> Vec<&Replica> {
        let all =
            self.lanes[lane as usize].expiry.iter().filter_map(|(_, subject)| self.on(subject));
        let mut current: Vec<_> =
            all.filter(|replica| replica.age(now) < replica.item.lifetime).collect();
        current.sort_by_key(|replica| Reverse(replica.age(now)));
        current
    }

    pub(crate) fn insert(&mut self, replica: Replica) {
        let (subject, lane) = (replica.item.subject, replica.item.lane as usize);
        self.remove(&subject);
        if replica.item.lifetime.is_zero() {
            return;
        }
        self.lanes[lane].expiry.insert((expiry(&replica), subject));
        self.lanes[lane].bytes += replica.item.weight();
        self.subjects.insert(replica.item.digest, subject);
        self.replicas.insert(subject, replica);
        while self.lanes[lane].bytes > LANE_BYTES
            && let Some(&(_, first)) = self.lanes[lane].expiry.first()
        {
            self.remove(&first);
        }
    }

    pub(crate) fn expire(&mut self, now: Instant) {
        for lane in 0..self.lanes.len() {
            while let Some(&(_, subject)) =
                self.lanes[lane].expiry.first().filter(|(at, _)| *at <= now)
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
        self.lanes.iter().map(|index| index.bytes).sum()
    }

    pub(crate) fn remove(&mut self, subject: &Digest) {
        if let Some(replica) = self.replicas.remove(subject) {
            let index = &mut self.lanes[replica.item.lane as usize];
            index.expiry.remove(&(expiry(&replica), *subject));
            index.bytes -= replica.item.weight();
            self.subjects.remove(&replica.item.digest);
        }
    }
}

fn expiry(Replica { item, arrived: (at, age), .. }: &Replica) -> Instant {
    *at + item.lifetime.saturating_sub(*age) + GRACE
}
