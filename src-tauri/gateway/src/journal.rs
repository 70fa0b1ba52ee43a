//! The sliding window of events, which backfill and every stream read from.

use std::{
    collections::{HashMap, VecDeque},
    sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError},
    time::Duration,
};

use axum::{body::Bytes, extract::ws::Utf8Bytes};
use picket_core::{Class, OutboundEvent, Uid};
use picket_cot::{Event, Timestamp, view::GatewayEvent};
use tokio::sync::watch;

const WINDOW: Duration = Duration::from_secs(60 * 60);
const MAX_EVENTS: usize = 100_000;

/// Memory limit for the events. Their JSON takes about as much again, once it is requested.
const MAX_BYTES: usize = 64 * 1024 * 1024;

/// The prefix of an event in a wrapped frame.
const WRAPPER: &str = r#"{"type":"event","event":"#;

/// One event, as it is served.
#[derive(Debug)]
pub(crate) struct Entry {
    pub(crate) event: Arc<Event>,
    /// Unique within the journal, so paging by it never skips an entry or stalls.
    pub(crate) received: Timestamp,
    own: bool,
    frames: OnceLock<Frames>,
}

/// An event's two forms on a stream. The bare one is a slice of the other, and takes no memory.
#[derive(Debug)]
struct Frames {
    bare: Utf8Bytes,
    wrapped: Utf8Bytes,
}

impl Entry {
    fn new(event: Arc<Event>, received: Timestamp, own: bool) -> Arc<Self> {
        Arc::new(Self { event, received, own, frames: OnceLock::new() })
    }

    pub(crate) fn json(&self) -> &Utf8Bytes {
        &self.frames().bare
    }

    pub(crate) fn wrapped(&self) -> &Utf8Bytes {
        &self.frames().wrapped
    }

    /// Encodes the event at most once, for all clients.
    fn frames(&self) -> &Frames {
        self.frames.get_or_init(|| {
            // Text and finite numbers always serialise.
            let json = serde_json::to_string(&GatewayEvent::new(&self.event, self.received))
                .unwrap_or_default();
            // `concat` allocates no spare capacity. That matters, because the frame is stored.
            let wrapped = Utf8Bytes::from([WRAPPER, &json, "}"].concat());
            let inside = Bytes::from(wrapped.clone()).slice(WRAPPER.len()..wrapped.len() - 1);
            Frames { bare: inside.try_into().unwrap_or_else(|_| json.into()), wrapped }
        })
    }
}

/// A stream's position in the journal.
#[derive(Debug)]
pub(crate) struct Cursor {
    /// Every event received up to this time has been sent.
    all: Timestamp,
    /// The same for alerts and chat, which may be ahead.
    urgent: Timestamp,
    pub(crate) is_behind: bool,
}

impl Cursor {
    fn at(time: Timestamp) -> Self {
        Self { all: time, urgent: time, is_behind: false }
    }
}

#[derive(Debug)]
struct Window {
    entries: VecDeque<Arc<Entry>>,
    /// The alerts and chat among them.
    urgent: VecDeque<Arc<Entry>>,
    newest: HashMap<Uid, Arc<Entry>>,
    bytes: usize,
    /// Receive times of the newest entry, and of the last entry that was removed.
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
            urgent: VecDeque::new(),
            newest: HashMap::new(),
            bytes: 0,
            last,
            horizon,
            total: 0,
        };
        Self { window: window.into(), grown: watch::Sender::new(()) }
    }

    pub(crate) fn append(&self, now: Timestamp, events: Vec<OutboundEvent>) {
        let mut window = self.window();
        for OutboundEvent { event, class, .. } in events {
            window.last = now.max(window.last + Duration::from_millis(1));
            let entry = Entry::new(event, window.last, class == Class::Operator);
            (window.total, window.bytes) = (window.total + 1, window.bytes + entry.event.weight());
            window.newest.insert(entry.event.uid().into(), entry.clone());
            window.urgent.extend(entry.event.is_urgent().then(|| entry.clone()));
            window.entries.push_back(entry);
        }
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
        window.urgent.retain(|entry| !entry.own);
        window.newest.retain(|_, entry| !entry.own);
        window.bytes = window.entries.iter().map(|entry| entry.event.weight()).sum();
    }

    /// Up to `limit` that were received after `since`, oldest first.
    pub(crate) fn after(&self, since: Timestamp, limit: usize) -> Vec<Arc<Entry>> {
        after(&self.window().entries, since, limit).collect()
    }

    /// The next events for a stream. `None` if events that it has not sent were already removed.
    /// While more than `limit` events wait, alerts and chat go first.
    pub(crate) fn follow(&self, cursor: &mut Cursor, limit: usize) -> Option<Vec<Arc<Entry>>> {
        let window = self.window();
        (cursor.all >= window.horizon).then_some(())?;
        let turn: Vec<_> = after(&window.entries, cursor.all, limit).collect();
        cursor.all = turn.last().map_or(cursor.all, |entry| entry.received);
        cursor.is_behind = turn.len() == limit;
        let early = after(&window.urgent, cursor.urgent, if cursor.is_behind { limit } else { 0 });
        let batch = early.chain(turn).filter(|entry| {
            let is_urgent = entry.event.is_urgent();
            let is_sent = is_urgent && entry.received <= cursor.urgent;
            if is_urgent && !is_sent {
                cursor.urgent = entry.received;
            }
            !is_sent
        });
        Some(batch.collect())
    }

    /// The cursor for a new stream, and a receiver that signals new events.
    pub(crate) fn subscribe(&self) -> (Cursor, watch::Receiver<()>) {
        (Cursor::at(self.window().last), self.grown.subscribe())
    }

    /// The journal entry for `event`, which the node took at `heard`.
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

fn after(
    entries: &VecDeque<Arc<Entry>>,
    since: Timestamp,
    limit: usize,
) -> impl Iterator<Item = Arc<Entry>> {
    entries.range(entries.partition_point(|entry| entry.received <= since)..).take(limit).cloned()
}

impl Window {
    fn drop_while(&mut self, is_surplus: impl Fn(&Self, &Entry) -> bool) {
        while self.entries.front().is_some_and(|oldest| is_surplus(self, oldest))
            && let Some(oldest) = self.entries.pop_front()
        {
            (self.bytes, self.horizon) = (self.bytes - oldest.event.weight(), oldest.received);
            self.urgent.pop_front_if(|urgent| Arc::ptr_eq(urgent, &oldest));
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
            journal.append(now, vec![OutboundEvent::new(event.into(), class)]);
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
        assert!(journal.follow(&mut Cursor::at(now), 10).is_none());
        let mut later = Cursor::at(now + Duration::from_millis(1));
        assert_eq!(journal.follow(&mut later, 10).unwrap().len(), 1);
    }

    #[test]
    fn on_a_stream_that_is_behind_an_alert_goes_first_and_only_once() {
        let now = Timestamp::MIN + WINDOW;
        let journal = journal([Class::Open; 5], now);
        let alert = Draft::new("help", "b-a-o-tbl", now, WINDOW).finish().unwrap();
        journal.append(now, vec![OutboundEvent::new(alert.into(), Class::Open)]);
        let read = |limit| {
            let mut cursor = Cursor::at(Timestamp::MIN);
            let entries = (0..4).flat_map(|_| journal.follow(&mut cursor, limit).unwrap());
            entries.map(|entry| entry.event.uid().to_owned()).collect::<Vec<_>>().join(" ")
        };
        assert_eq!([read(2), read(10)], ["help 0 1 2 3 4", "0 1 2 3 4 help"]);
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
