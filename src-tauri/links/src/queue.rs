//! The handover of events from the node to one link.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Instant,
};

use picket_core::{OutboundEvent, SendQueue, Trust};
use tokio::{sync::Notify, time::timeout_at};

/// A [`SendQueue`] that the node fills without ever waiting, and one link empties.
#[derive(Clone, Debug, Default)]
pub struct Queue(Arc<(Mutex<State>, Notify)>);

#[derive(Debug, Default)]
struct State {
    events: SendQueue,
    /// The link's trust, while the node is in Listen.
    listening: Option<Trust>,
}

impl State {
    fn admits(&self, outbound: &OutboundEvent) -> bool {
        self.listening.is_none_or(|trust| !trust.is_silenced_for(outbound.class))
    }
}

impl Queue {
    /// Queues events and wakes the link once. Hands back those for which there is no room.
    pub fn push(&self, mut batch: Vec<OutboundEvent>) -> Vec<OutboundEvent> {
        let mut state = self.lock();
        batch.retain(|outbound| state.admits(outbound));
        let refused =
            batch.into_iter().filter_map(|outbound| state.events.push(outbound).err()).collect();
        drop(state);
        self.0.1.notify_one();
        refused
    }

    /// In Listen, pass the link's trust. The queue then drops the events that Listen forbids on
    /// that link, including queued ones. Links therefore do not need to check the mode.
    pub fn set_listening(&self, listening: Option<Trust>) {
        let mut state = self.lock();
        if std::mem::replace(&mut state.listening, listening) != listening
            && let Some(trust) = listening
        {
            state.events.retain(|outbound| !trust.is_silenced_for(outbound.class));
        }
    }

    /// Whether `other` is a clone of this one.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// See [`SendQueue::backlog`].
    pub fn backlog(&self) -> usize {
        self.lock().events.backlog()
    }

    /// See [`SendQueue::retain`].
    pub fn retain(&self, keep: impl Fn(&OutboundEvent) -> bool) {
        self.lock().events.retain(keep);
    }

    /// Queues again what could not be sent, unless something newer has taken its place.
    pub fn put_back(&self, outbound: OutboundEvent) {
        let mut state = self.lock();
        if state.admits(&outbound) {
            state.events.put_back(outbound);
        }
    }

    pub(crate) fn try_pop(&self) -> Option<OutboundEvent> {
        self.lock().events.pop()
    }

    /// Like `try_pop`, but returns only an alert or chat before `ready_at`.
    pub(crate) fn try_pop_paced(&self, ready_at: Instant) -> Option<OutboundEvent> {
        if Instant::now() < ready_at { self.lock().events.pop_urgent() } else { self.try_pop() }
    }

    pub(crate) fn clear(&self) {
        self.lock().events = SendQueue::default();
    }

    /// Waits for the most urgent event. Cancelling the wait loses nothing.
    pub async fn pop(&self) -> OutboundEvent {
        self.wait(SendQueue::pop).await
    }

    /// Like `pop`, but returns only an alert or chat before `ready_at`.
    pub(crate) async fn pop_paced(&self, ready_at: Instant) -> OutboundEvent {
        if Instant::now() < ready_at
            && let Ok(outbound) =
                timeout_at(ready_at.into(), self.wait(SendQueue::pop_urgent)).await
        {
            return outbound;
        }
        self.pop().await
    }

    async fn wait(&self, take: fn(&mut SendQueue) -> Option<OutboundEvent>) -> OutboundEvent {
        loop {
            if let Some(outbound) = take(&mut self.lock().events) {
                return outbound;
            }
            self.0.1.notified().await;
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use picket_core::Class::{self, *};

    use super::*;
    use crate::testing::outbound;

    const CLASSES: [Class; 5] = [Operator, Peer, Vouched, Upstream, Open];

    /// The table is *Who may reach whom*: the cells that say "Active".
    #[test]
    fn listen_takes_back_and_keeps_out_what_needs_active() {
        let table: [(Trust, &[Class]); 4] = [
            (Trust::Team, &[Upstream, Open]),
            (Trust::Upstream, &[Upstream, Open]),
            (Trust::Open, &[Peer, Vouched, Upstream, Open]),
            (Trust::Client, &[Peer, Vouched, Upstream, Open]),
        ];
        let all = || CLASSES.map(|class| outbound(&format!("{class:?}"), "b-t-f", class));
        let drain =
            |queue: &Queue| Vec::from_iter(std::iter::from_fn(|| Some(queue.try_pop()?.class)));
        for (trust, allowed) in table {
            let queue = Queue::default();
            queue.push(all().into());
            queue.set_listening(Some(trust));
            assert_eq!(drain(&queue), allowed);
            queue.clear();
            queue.push(all().into());
            assert_eq!(drain(&queue), allowed);
            all().into_iter().rev().for_each(|outbound| queue.put_back(outbound));
            assert_eq!(drain(&queue), allowed);
            queue.set_listening(None);
            queue.push(all().into());
            assert_eq!(drain(&queue), CLASSES);
        }
    }

    #[tokio::test(start_paused = true)]
    async fn an_alert_does_not_wait_for_the_pace() {
        let (queue, began) = (Queue::default(), tokio::time::Instant::now());
        queue.push(vec![outbound("track", "a-h-G", Peer), outbound("alert", "b-a-o-tbl", Peer)]);
        let ready = began.into_std() + Duration::from_secs(100);
        for (uid, second) in [("alert", 0), ("track", 100)] {
            assert_eq!(queue.pop_paced(ready).await.event.uid(), uid);
            assert_eq!(began.elapsed().as_secs(), second);
        }
    }
}
