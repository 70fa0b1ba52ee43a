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

/// A lane that has drained keeps room for this many, and gives back what catching up took.
const RESTING_ROOM: usize = 64;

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
        if self.order.is_empty() {
            self.order.shrink_to(RESTING_ROOM);
            self.replicas.shrink_to(RESTING_ROOM);
        }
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

#[cfg(test)]
mod tests {
    use std::{sync::Arc, time::Duration};

    use picket_cot::Timestamp;

    use super::*;
    use crate::{
        DeviceKey, Signed,
        item::{Content, Item},
    };

    #[test]
    fn a_lane_that_has_drained_gives_back_its_memory() {
        let (now, device) = (Instant::now(), DeviceKey::from_seed(&[1; 32]));
        let (mut lane, signed) = (LaneQueue::default(), Signed::new(&device, Vec::new()));
        for number in 0..5000 {
            let (digest, origin) = (Digest::of([&*number.to_string()]), device.uid().clone());
            let item = Item::new(digest, origin, Timestamp::MIN, &Content::Unknown, signed.clone());
            let arrived = (now, Duration::ZERO);
            lane.push(Replica { item: Arc::new(item), ttl: 1, hop_count: 0, arrived });
        }
        assert_eq!(std::iter::from_fn(|| lane.pop(now)).count(), 5000);
        assert!(lane.order.capacity().max(lane.replicas.capacity()) < 2 * RESTING_ROOM);
    }
}
