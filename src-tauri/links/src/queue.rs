//! The handover of parcels from the node to one link.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Instant,
};

use picket_core::{Outbox, Parcel};
use tokio::{sync::Notify, time::timeout_at};

/// An [`Outbox`] that the node fills without ever waiting, and one link empties.
#[derive(Clone, Debug, Default)]
pub struct Queue(Arc<(Mutex<Outbox>, Notify)>);

impl Queue {
    /// Queues `parcels` and wakes the link once. Hands back those for which there is no room.
    pub fn push(&self, parcels: Vec<Parcel>) -> Vec<Parcel> {
        let mut outbox = self.outbox();
        let refused = parcels.into_iter().filter_map(|parcel| outbox.push(parcel).err()).collect();
        drop(outbox);
        self.0.1.notify_one();
        refused
    }

    /// See [`Outbox::backlog`].
    pub fn backlog(&self) -> usize {
        self.outbox().backlog()
    }

    /// See [`Outbox::retain`].
    pub fn retain(&self, keep: impl Fn(&Parcel) -> bool) {
        self.outbox().retain(keep);
    }

    /// Queues again what could not be sent, unless something newer has taken its place.
    pub(crate) fn put_back(&self, parcel: Parcel) {
        self.outbox().put_back(parcel);
    }

    pub(crate) fn try_pop(&self) -> Option<Parcel> {
        self.outbox().pop()
    }

    /// The same, but until `rested` only an alert or chat.
    pub(crate) fn try_pop_paced(&self, rested: Instant) -> Option<Parcel> {
        if Instant::now() < rested { self.outbox().pop_urgent() } else { self.try_pop() }
    }

    pub(crate) fn clear(&self) {
        *self.outbox() = Outbox::default();
    }

    /// Waits for the most urgent parcel. Cancelling the wait loses nothing.
    pub(crate) async fn pop(&self) -> Parcel {
        self.wait(Outbox::pop).await
    }

    /// The same, but until `rested` only for an alert or chat.
    pub(crate) async fn pop_paced(&self, rested: Instant) -> Parcel {
        if Instant::now() < rested
            && let Ok(parcel) = timeout_at(rested.into(), self.wait(Outbox::pop_urgent)).await
        {
            return parcel;
        }
        self.pop().await
    }

    async fn wait(&self, take: fn(&mut Outbox) -> Option<Parcel>) -> Parcel {
        loop {
            if let Some(parcel) = take(&mut self.outbox()) {
                return parcel;
            }
            self.0.1.notified().await;
        }
    }

    fn outbox(&self) -> MutexGuard<'_, Outbox> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
