//! The three lanes of a link, and what waits on each.

use std::{collections::VecDeque, time::Instant};

use foldhash::HashMap;

use crate::{
    envelope::Digest,
    frame::{self, Note},
    item::Replica,
};

/// Bytes of envelopes that one lane may have waiting, and of memory that holding a lane may take.
pub(crate) const LANE_BYTES: usize = 16 * 1024 * 1024;

/// Bytes of notes that one lane may have waiting: twice an offer of all that a node can hold.
const NOTE_BYTES: usize = 4 * 1024 * 1024;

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

/// What waits on one lane of one link. Only the newest envelope on each subject does.
#[derive(Debug, Default)]
pub(crate) struct LaneQueue {
    notes: VecDeque<Vec<u8>>,
    note_bytes: usize,
    order: VecDeque<Digest>,
    replicas: HashMap<Digest, Replica>,
    bytes: usize,
    /// Something did not fit. Once the lane is empty, the neighbour is offered what it missed.
    pub(crate) behind: bool,
}

impl LaneQueue {
    pub(crate) fn behind() -> Self {
        Self { behind: true, ..Self::default() }
    }

    pub(crate) fn push_note(&mut self, note: &Note) {
        if self.note_bytes > NOTE_BYTES {
            self.behind = true;
            return;
        }
        let frame = frame::encode_note(note);
        self.note_bytes += frame.len();
        self.notes.push_back(frame);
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

    /// The next frame, and whether it is an envelope.
    pub(crate) fn pop(&mut self, now: Instant) -> Option<(Vec<u8>, bool)> {
        if let Some(note) = self.notes.pop_front() {
            self.note_bytes -= note.len();
            return Some((note, false));
        }
        let replica = self.replicas.remove(&self.order.pop_front()?)?;
        self.bytes -= replica.item.signed.len();
        let json = replica.item.signed.to_json(replica.ttl, replica.hop_count);
        Some((frame::encode_envelope(&json, replica.age(now)), true))
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(&Replica) -> bool) {
        self.replicas.retain(|_, replica| keep(replica));
        self.order.retain(|subject| self.replicas.contains_key(subject));
        self.bytes = self.replicas.values().map(|replica| replica.item.signed.len()).sum();
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes + self.note_bytes
    }
}
