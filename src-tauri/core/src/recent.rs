//! A memory that fades: bounded in both time and size.

use std::{
    borrow::Borrow,
    collections::VecDeque,
    hash::Hash,
    time::{Duration, Instant},
};

use foldhash::HashMap;

/// A map whose entries last a fixed time from their latest insertion. When it is full, the
/// oldest go early.
#[derive(Debug)]
pub struct Recent<K, V> {
    lifetime: Duration,
    capacity: usize,
    entries: HashMap<K, (Instant, V)>,
    /// One for each entry, with the deadline that it had when it was queued.
    queue: VecDeque<(Instant, K)>,
}

impl<K: Clone + Eq + Hash, V> Recent<K, V> {
    /// An empty memory. It allocates only as it fills.
    pub fn new(lifetime: Duration, capacity: usize) -> Self {
        Self { lifetime, capacity, entries: HashMap::default(), queue: VecDeque::new() }
    }

    /// The value, if it is still remembered.
    pub fn get<Q: Eq + Hash + ?Sized>(&self, now: Instant, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.entries.get(key).filter(|(until, _)| now < *until).map(|(_, value)| value)
    }

    /// All that is still remembered, in no order.
    pub fn iter(&self, now: Instant) -> impl Iterator<Item = (&K, &V)> {
        self.entries
            .iter()
            .filter(move |(_, (until, _))| now < *until)
            .map(|(key, (_, value))| (key, value))
    }

    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.entries.values_mut().map(|(_, value)| value)
    }

    /// Remembers `value` from `now` on.
    pub fn insert(&mut self, now: Instant, key: K, value: V) {
        let until = now + self.lifetime;
        if self.entries.insert(key.clone(), (until, value)).is_none() {
            self.queue.push_back((until, key));
        }
        let capacity = self.capacity;
        while let Some((queued, key)) =
            self.queue.pop_front_if(|(until, _)| *until <= now || self.entries.len() > capacity)
        {
            match self.entries.get(&key) {
                Some(&(renewed, _)) if renewed > queued => self.queue.push_back((renewed, key)),
                _ => drop(self.entries.remove(&key)),
            }
        }
    }
}
