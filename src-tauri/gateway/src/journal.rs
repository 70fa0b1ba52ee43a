//! The sliding window of events, which backfill and every stream read from.

use std::{
    collections::{HashMap, VecDeque},
    sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError},
    time::Duration,
};

use axum::extract::ws::Utf8Bytes;
use picket_core::{Class, Parcel, Uid};
use picket_cot::{Event, Timestamp, view::GatewayEvent};
use tokio::sync::watch;

const WINDOW: Duration = Duration::from_secs(60 * 60);
const MAX_EVENTS: usize = 100_000;

/// Of the events themselves. Their JSON, once asked for, takes about as much again.
const MAX_BYTES: usize = 64 * 1024 * 1024;

/// One event, as it is served.
#[derive(Debug)]
pub(crate) struct Entry {
    pub(crate) event: Arc<Event>,
    /// No two in the journal are the same, so paging by it neither skips nor stalls.
    pub(crate) received: Timestamp,
    own: bool,
    json: OnceLock<Utf8Bytes>,
    wrapped: OnceLock<Utf8Bytes>,
}

impl Entry {
    fn new(event: Arc<Event>, received: Timestamp, own: bool) -> Arc<Self> {
        Arc::new(Self { event, received, own, json: OnceLock::new(), wrapped: OnceLock::new() })
    }

    /// Encoded at most once, whoever asks.
    pub(crate) fn json(&self) -> &Utf8Bytes {
        let encode = || serde_json::to_string(&GatewayEvent::new(&self.event, self.received));
        // Text and finite numbers always serialise.
        self.json.get_or_init(|| encode().unwrap_or_default().into())
    }

    pub(crate) fn wrapped(&self) -> &Utf8Bytes {
        self.wrapped.get_or_init(|| format!(r#"{{"type":"event","event":{}}}"#, self.json()).into())
    }
}

#[derive(Debug)]
struct Window {
    entries: VecDeque<Arc<Entry>>,
    newest: HashMap<Uid, Arc<Entry>>,
    bytes: usize,
    /// The times of the last entry that came, and of the last that left.
    last: Timestamp,
    horizon: Timestamp,
    total: u64,
}

#[derive(Debug)]
pub(crate) struct Journal {
    window: Mutex<Window>,
    grown: watch::Sender<()>,
}

impl Journal {
    pub(crate) fn new() -> Self {
        let (last, horizon) = (Timestamp::MIN, Timestamp::MIN);
        let window = Window {
            entries: VecDeque::new(),
            newest: HashMap::new(),
            bytes: 0,
            last,
            horizon,
            total: 0,
        };
        Self { window: window.into(), grown: watch::Sender::new(()) }
    }

    pub(crate) fn append(&self, now: Timestamp, Parcel { event, class, .. }: Parcel) {
        let mut window = self.window();
        window.last = now.max(window.last + Duration::from_millis(1));
        let entry = Entry::new(event, window.last, class == Class::Operator);
        (window.total, window.bytes) = (window.total + 1, window.bytes + entry.event.weight());
        window.newest.insert(entry.event.uid().into(), entry.clone());
        window.entries.push_back(entry);
        window
            .drop_while(|window, _| window.entries.len() > MAX_EVENTS || window.bytes > MAX_BYTES);
        drop(window);
        self.grown.send_replace(());
    }

    pub(crate) fn expire(&self, now: Timestamp) {
        self.window().drop_while(|_, oldest| now.since(oldest.received) > WINDOW);
    }

    pub(crate) fn clear(&self) {
        self.window().drop_while(|_, _| true);
    }

    pub(crate) fn recall_own(&self) {
        let mut window = self.window();
        window.entries.retain(|entry| !entry.own);
        window.newest.retain(|_, entry| !entry.own);
        window.bytes = window.entries.iter().map(|entry| entry.event.weight()).sum();
    }

    /// Up to `limit` that were received after `since`, oldest first.
    pub(crate) fn after(&self, since: Timestamp, limit: usize) -> Vec<Arc<Entry>> {
        self.window().after(since, limit)
    }

    /// The same for a stream, unless it has fallen so far behind that it would miss some.
    pub(crate) fn follow(&self, since: Timestamp, limit: usize) -> Option<Vec<Arc<Entry>>> {
        let window = self.window();
        (since >= window.horizon).then(|| window.after(since, limit))
    }

    /// Where a new stream begins, and what tells it of more.
    pub(crate) fn subscribe(&self) -> (Timestamp, watch::Receiver<()>) {
        (self.window().last, self.grown.subscribe())
    }

    /// The entry for `event`, which the node took at `heard`.
    pub(crate) fn entry(&self, event: Arc<Event>, heard: Timestamp) -> Arc<Entry> {
        let held = self
            .window()
            .newest
            .get(event.uid())
            .filter(|held| Arc::ptr_eq(&held.event, &event))
            .cloned();
        held.unwrap_or_else(|| Entry::new(event, heard, false))
    }

    /// How many events it has ever taken.
    pub(crate) fn total(&self) -> u64 {
        self.window().total
    }

    fn window(&self) -> MutexGuard<'_, Window> {
        self.window.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Window {
    fn after(&self, since: Timestamp, limit: usize) -> Vec<Arc<Entry>> {
        let start = self.entries.partition_point(|entry| entry.received <= since);
        self.entries.range(start..).take(limit).cloned().collect()
    }

    fn drop_while(&mut self, is_surplus: impl Fn(&Self, &Entry) -> bool) {
        while self.entries.front().is_some_and(|oldest| is_surplus(self, oldest))
            && let Some(oldest) = self.entries.pop_front()
        {
            (self.bytes, self.horizon) = (self.bytes - oldest.event.weight(), oldest.received);
            if self
                .newest
                .get(oldest.event.uid())
                .is_some_and(|newest| Arc::ptr_eq(newest, &oldest))
            {
                self.newest.remove(oldest.event.uid());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use picket_cot::Draft;

    use super::*;

    fn journal(classes: impl IntoIterator<Item = Class>, now: Timestamp) -> Journal {
        let journal = Journal::new();
        for (index, class) in classes.into_iter().enumerate() {
            let event = Draft::new(&index.to_string(), "a-f-G", now, WINDOW).finish().unwrap();
            journal.append(now, Parcel::new(event.into(), class));
        }
        journal
    }

    #[test]
    fn paging_through_one_millisecond_neither_skips_nor_stalls() {
        let journal = journal([Class::Open; 25], Timestamp::MIN + WINDOW);
        let (mut since, mut uids) = (Timestamp::MIN, Vec::new());
        while let [first @ .., last] = &journal.after(since, 10)[..] {
            uids.extend(
                first.iter().chain([last]).map(|entry| entry.event.uid().parse::<usize>().unwrap()),
            );
            since = last.received;
        }
        assert_eq!(uids, Vec::from_iter(0..25));
    }

    #[test]
    fn a_stream_that_the_window_has_left_behind_is_told_so() {
        let now = Timestamp::MIN + WINDOW;
        let journal = journal([Class::Open; 3], now);
        journal.expire(now + WINDOW + Duration::from_millis(2));
        assert!(journal.follow(now, 10).is_none());
        assert_eq!(journal.follow(now + Duration::from_millis(1), 10).unwrap().len(), 1);
    }

    #[test]
    fn going_silent_takes_the_operator_out_of_the_backfill() {
        let journal = journal([Class::Operator, Class::Peer], Timestamp::MIN + WINDOW);
        journal.recall_own();
        assert_eq!(
            journal
                .after(Timestamp::MIN, 10)
                .iter()
                .map(|entry| entry.event.uid())
                .collect::<Vec<_>>(),
            ["1"]
        );
    }
}
