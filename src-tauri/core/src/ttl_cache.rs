//! A cache that is bounded in both time and size.

use std::{
    borrow::Borrow,
    hash::Hash,
    time::{Duration, Instant},
};

use hashlink::LinkedHashMap;

/// A map whose entries last a fixed time from their latest insertion. When it is full, the
/// oldest go early.
#[derive(Debug)]
pub struct TtlCache<K, V> {
    lifetime: Duration,
    capacity: usize,
    /// Oldest first. Only pointers are in its table, so memory does not jump when that doubles.
    entries: LinkedHashMap<K, (Instant, V)>,
}

impl<K: Eq + Hash, V> TtlCache<K, V> {
    /// An empty cache. It allocates only as it fills.
    pub fn new(lifetime: Duration, capacity: usize) -> Self {
        Self { lifetime, capacity, entries: LinkedHashMap::new() }
    }

    /// The value, if it is still remembered.
    pub fn get<Q: Eq + Hash + ?Sized>(&self, now: Instant, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.entries.get(key).filter(|(until, _)| now < *until).map(|(_, value)| value)
    }

    /// All that is still remembered, oldest first.
    pub fn iter(&self, now: Instant) -> impl Iterator<Item = (&K, &V)> {
        self.entries
            .iter()
            .filter(move |(_, (until, _))| now < *until)
            .map(|(key, (_, value))| (key, value))
    }

    pub(crate) fn get_mut<Q: Eq + Hash + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        self.entries.get_mut(key).map(|(_, value)| value)
    }

    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.entries.values_mut().map(|(_, value)| value)
    }

    /// Forgets a value, and gives it even if its time has passed.
    pub fn remove(&mut self, key: &K) -> Option<V> {
        self.entries.remove(key).map(|(_, value)| value)
    }

    /// Remembers `value` from `now` on.
    pub fn insert(&mut self, now: Instant, key: K, value: V) {
        self.entries.insert(key, (now + self.lifetime, value));
        while self.entries.len() > self.capacity
            || self.entries.front().is_some_and(|(_, (until, _))| *until <= now)
        {
            self.entries.pop_front();
        }
    }
}
