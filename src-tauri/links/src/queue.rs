//! The handover of parcels from the node to one link.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use picket_core::{Outbox, Parcel};
use tokio::sync::Notify;

/// An [`Outbox`] that the node fills without ever waiting, and one link empties.
#[derive(Clone, Debug, Default)]
pub struct Queue(Arc<(Mutex<Outbox>, Notify)>);

impl Queue {
    /// See [`Outbox::push`].
    pub fn push(&self, parcel: Parcel) -> Result<(), Parcel> {
        self.outbox().push(parcel)?;
        self.0.1.notify_one();
        Ok(())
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

    pub(crate) fn clear(&self) {
        *self.outbox() = Outbox::default();
    }

    /// Waits for the most urgent parcel. Cancelling the wait loses nothing.
    pub(crate) async fn pop(&self) -> Parcel {
        loop {
            if let Some(parcel) = self.try_pop() {
                return parcel;
            }
            self.0.1.notified().await;
        }
    }

    fn outbox(&self) -> MutexGuard<'_, Outbox> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
