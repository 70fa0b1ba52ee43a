//! The three lanes of a link, and what waits on each.

use std::{
    collections::{BTreeMap, VecDeque},
    time::Instant,
};

use foldhash::HashMap;

use crate::{
    envelope::Digest,
    frame::{self, Note},
    item::Replica,
    store::Seq,
};

/// Memory limit for one lane's position reports. It applies to the send queue and to the cache.
pub(crate) const LANE_BYTES: usize = 16 * 1024 * 1024;

/// Bytes of notes that one lane may have waiting: twice an offer of all that a node can hold.
const NOTE_BYTES: usize = 4 * 1024 * 1024;

/// Maximum logged envelopes queued on one lane: more than a full log holds. Only their numbers are
/// queued.
const MAX_LOGGED: usize = 1_000_000;

/// A drained lane shrinks to this capacity, which frees the memory used for catch-up.
const IDLE_CAPACITY: usize = 64;

/// A transport sends each lane independently, and the earlier ones first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lane {
    /// Alerts and their cancellations.
    Alert,
    /// Chat, receipts and discovery.
    Chat,
    /// Positions, markers and all else.
    Bulk,
}

impl Lane {
    /// Most urgent first.
    pub const ALL: [Self; 3] = [Self::Alert, Self::Chat, Self::Bulk];
}

/// Whether a logged envelope is new or backlog. New envelopes go first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Turn {
    Live,
    Backlog,
}

/// What a lane sends next.
#[derive(Debug)]
pub(crate) enum Next {
    Note(Vec<u8>),
    Envelope(Vec<u8>),
    /// An envelope to read from the log, and to send with this `ttl`.
    Logged(Seq, u8),
}

/// What waits on one lane of one link. Only the newest envelope on each subject is kept.
#[derive(Debug, Default)]
pub(crate) struct LaneQueue {
    notes: VecDeque<Vec<u8>>,
    note_bytes: usize,
    order: VecDeque<Digest>,
    replicas: HashMap<Digest, Replica>,
    bytes: usize,
    logged: BTreeMap<(Turn, Seq), u8>,
    /// Reports and logged envelopes take turns, so that a flood of one does not hold up the other.
    is_logs_turn: bool,
    /// Something did not fit. Once the lane is empty, the neighbour is offered what it missed.
    pub(crate) behind: bool,
}

impl LaneQueue {
    pub(crate) fn behind() -> Self {
        Self { behind: true, ..Self::default() }
    }

    pub(crate) fn push_note(&mut self, note: &Note) {
        self.push_frame(frame::encode_note(note));
    }

    pub(crate) fn push_frame(&mut self, frame: Vec<u8>) {
        if self.note_bytes > NOTE_BYTES {
            self.behind = true;
            return;
        }
        self.note_bytes += frame.len();
        self.notes.push_back(frame);
    }

    pub(crate) fn push_logged(&mut self, turn: Turn, seq: Seq, ttl: u8) {
        if self.logged.len() < MAX_LOGGED
            && !(turn == Turn::Backlog && self.logged.contains_key(&(Turn::Live, seq)))
        {
            self.logged.insert((turn, seq), ttl);
        }
    }

    pub(crate) fn push(&mut self, replica: Replica) {
        let subject = replica.item.subject;
        let replaced = self.replicas.get(&subject).map(|waiting| waiting.item.signed.len());
        let bytes = self.bytes - replaced.unwrap_or(0) + replica.item.signed.len();
        if bytes > LANE_BYTES {
            self.behind = true;
            return;
        }
        self.bytes = bytes;
        self.order.extend(replaced.is_none().then_some(subject));
        self.replicas.insert(subject, replica);
    }

    pub(crate) fn pop(&mut self, now: Instant) -> Option<Next> {
        if let Some(note) = self.notes.pop_front() {
            self.note_bytes -= note.len();
            return Some(Next::Note(note));
        } else if (std::mem::take(&mut self.is_logs_turn) || self.order.is_empty())
            && let Some(((_, seq), ttl)) = self.logged.pop_first()
        {
            return Some(Next::Logged(seq, ttl));
        }
        let replica = self.replicas.remove(&self.order.pop_front()?)?;
        self.bytes -= replica.item.signed.len();
        // Discoveries are few, and all go first.
        self.is_logs_turn = replica.item.lane == Lane::Bulk;
        if self.order.is_empty() {
            self.order.shrink_to(IDLE_CAPACITY);
            self.replicas.shrink_to(IDLE_CAPACITY);
        }
        let json = replica.item.signed.to_json(replica.ttl, replica.hop_count);
        Some(Next::Envelope(frame::encode_envelope(&json, replica.age(now))))
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(&Replica) -> bool) {
        self.replicas.retain(|_, replica| keep(replica));
        self.order.retain(|subject| self.replicas.contains_key(subject));
        self.bytes = self.replicas.values().map(|replica| replica.item.signed.len()).sum();
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes + self.note_bytes + self.logged.len() * size_of::<((Turn, Seq), u8)>()
    }
}

#[cfg(test)]
mod tests {
    use std::{sync::Arc, time::Duration};

    use picket_cot::Timestamp;

    use super::*;
    use crate::{
        DeviceKey, Signed,
        item::{Content, Heading, Item},
    };

    #[test]
    fn a_lane_that_has_drained_gives_back_its_memory() {
        let (now, device) = (Instant::now(), DeviceKey::from_seed(&[1; 32]));
        let (mut lane, signed) = (LaneQueue::default(), Signed::new(&device, Vec::new()));
        for number in 0..5000 {
            let (digest, origin) = (Digest::of([&*number.to_string()]), device.uid().clone());
            let heading = Heading { digest, origin, timestamp: Timestamp::MIN, stamp: None };
            let item = Item::new(heading, &Content::Unknown, signed.clone(), true);
            let arrived = (now, Duration::ZERO);
            lane.push(Replica { item: Arc::new(item), ttl: 1, hop_count: 0, arrived });
        }
        assert_eq!(std::iter::from_fn(|| lane.pop(now)).count(), 5000);
        assert!(lane.order.capacity().max(lane.replicas.capacity()) < 2 * IDLE_CAPACITY);
    }
}
