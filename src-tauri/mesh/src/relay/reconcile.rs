//! Two neighbours find out which logged envelopes each lacks, at a cost proportional to the
//! difference.
//!
//! Each lane is one set, reconciled with Negentropy. One side asks and the other answers, until the
//! asker knows the difference. It then sends what the other lacks, and wants the rest.

use std::time::{Duration, Instant};

use negentropy::{Id, Negentropy, NegentropyStorageVector};
use picket_core::{Budget, RateLimiter};
use picket_cot::Timestamp;

use super::{LinkKey, Relay};
use crate::{
    FrameError, Lane,
    envelope::Digest,
    frame::{Note, Step},
};

/// Bytes in one message, so that on Bluetooth it holds up its lane for only a few seconds.
const MESSAGE_BYTES: u64 = 16 * 1024;

/// The asker starts again if no answer comes in this time.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(120);

/// A set that no neighbour has asked about for this long is freed.
const SET_LIFETIME: Duration = Duration::from_secs(30);

/// Each message costs a pass over a set. The burst is enough for a neighbour that lacks a full log.
const MESSAGES_PER_SECOND: u32 = 20;
const MESSAGE_BURST: u32 = 2000;

/// One link's reconciliations.
#[derive(Debug)]
pub(super) struct Schedule {
    /// For each lane, when to begin one.
    begin: [Option<Instant>; 3],
    /// For each lane on which this node is asking, when it gives up and begins again.
    timeout: [Option<Instant>; 3],
    limiter: RateLimiter,
}

/// The names of one lane's envelopes, which all links share while they reconcile.
#[derive(Debug)]
pub(super) struct Set {
    names: NegentropyStorageVector,
    revision: u64,
    used: Instant,
}

impl Schedule {
    pub(super) fn new(now: Instant) -> Self {
        let limiter = RateLimiter::new(now, Budget::per_second(MESSAGES_PER_SECOND, MESSAGE_BURST));
        Self { begin: [None; 3], timeout: [None; 3], limiter }
    }

    fn due(&self) -> Option<Instant> {
        self.begin.iter().chain(&self.timeout).flatten().copied().min()
    }
}

impl Relay {
    /// Has one link, or all, catch up on some lanes no later than `at`.
    pub(super) fn catch_up_at(&mut self, at: Instant, only: Option<LinkKey>, lanes: &[Lane]) {
        let links = self
            .links
            .iter_mut()
            .filter(|(key, link)| only.is_none_or(|only| only == **key) && !link.reserve);
        for (_, link) in links {
            for begin in lanes.iter().map(|lane| *lane as usize) {
                let begin = &mut link.reconciling.begin[begin];
                *begin = Some(begin.map_or(at, |earlier| earlier.min(at)));
            }
            self.reconcile_due = Some(self.reconcile_due.map_or(at, |earlier| earlier.min(at)));
        }
    }

    /// Begins the reconciliations that are due.
    pub(super) fn reconcile(&mut self, now: Instant) {
        if self.reconcile_due.is_none_or(|due| now < due) {
            return;
        }
        let mut due = Vec::new();
        for (key, link) in &mut self.links {
            let Schedule { begin, timeout, .. } = &mut link.reconciling;
            for lane in Lane::ALL {
                let times = [&mut begin[lane as usize], &mut timeout[lane as usize]];
                let is_due =
                    times.map(|time| time.take_if(|time| *time <= now).is_some()).contains(&true);
                due.extend((is_due && !link.reserve).then_some((*key, lane)));
            }
        }
        due.into_iter().for_each(|(key, lane)| self.begin(now, key, lane));
        for set in &mut self.sets {
            set.take_if(|set| set.used + SET_LIFETIME <= now);
        }
        let idle = self.sets.iter().flatten().map(|set| set.used + SET_LIFETIME);
        self.reconcile_due =
            self.links.values().filter_map(|link| link.reconciling.due()).chain(idle).min();
    }

    /// Takes one message of a reconciliation.
    pub(super) fn handle_step(
        &mut self,
        now: Instant,
        key: LinkKey,
        lane: Lane,
        (step, message): (Step, &[u8]),
    ) -> Result<(), FrameError> {
        let Some(link) = self.links.get_mut(&key) else { return Ok(()) };
        if !link.reconciling.limiter.allows(now, 0) {
            return Err(FrameError::Throttled);
        } else if step == Step::Answer && link.reconciling.timeout[lane as usize].is_none() {
            return Ok(());
        }
        let malformed = |_| FrameError::Malformed("reconciliation");
        let mut negentropy =
            self.negentropy(now, lane, step == Step::Opening).map_err(malformed)?;
        if step != Step::Answer {
            let answer = negentropy.reconcile(message).map_err(malformed)?;
            self.send_step(key, lane, Step::Answer, &answer);
            return Ok(());
        }
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        negentropy.set_initiator();
        let next =
            negentropy.reconcile_with_ids(message, &mut ours, &mut theirs).map_err(malformed)?;
        self.supply(now, (key, lane), &ours.iter().map(|id| name(id).1).collect::<Vec<_>>());
        let mut theirs: Vec<_> = theirs.iter().map(name).collect();
        theirs.sort_unstable();
        if !theirs.is_empty() {
            self.tell(
                key,
                lane,
                &Note::Want { envelopes: theirs.into_iter().map(|(_, digest)| digest).collect() },
            );
        }
        self.ask(now, key, lane, next.map(|query| (Step::Query, query)));
        Ok(())
    }

    fn begin(&mut self, now: Instant, key: LinkKey, lane: Lane) {
        let Some(link) = self.links.get_mut(&key) else { return };
        let is_old = link.neighbour.version < 2;
        // Discoveries go first.
        if std::mem::take(&mut link.lanes[lane as usize].behind) || is_old {
            self.offer(now, key, lane);
        }
        if !is_old {
            let opening =
                self.negentropy(now, lane, true).and_then(|mut negentropy| negentropy.initiate());
            self.ask(now, key, lane, opening.ok().map(|query| (Step::Opening, query)));
        }
    }

    /// Sends the next question, or ends the reconciliation.
    fn ask(&mut self, now: Instant, key: LinkKey, lane: Lane, question: Option<(Step, Vec<u8>)>) {
        let timeout = question.as_ref().map(|_| now + ANSWER_TIMEOUT);
        self.links.entry(key).and_modify(|link| link.reconciling.timeout[lane as usize] = timeout);
        question.into_iter().for_each(|(step, message)| self.send_step(key, lane, step, &message));
    }

    fn send_step(&mut self, key: LinkKey, lane: Lane, step: Step, message: &[u8]) {
        let frame = crate::frame::encode_step(step, message);
        self.links.entry(key).and_modify(|link| link.lanes[lane as usize].push_frame(frame));
    }

    /// An `opening` step needs the current set. Later additions are flooded, so other steps can use
    /// an older set.
    fn negentropy(
        &mut self,
        now: Instant,
        lane: Lane,
        opening: bool,
    ) -> Result<Negentropy<'_, NegentropyStorageVector>, negentropy::Error> {
        let revision = self.store.revisions[lane as usize];
        let set = match self.sets[lane as usize]
            .take()
            .filter(|set| !opening || set.revision == revision)
        {
            Some(set) => Set { used: now, ..set },
            None => {
                let all = self.store.names(now, lane);
                let mut names = NegentropyStorageVector::with_capacity(all.len());
                for (timestamp, digest) in all {
                    names.insert(timestamp.millis().unsigned_abs(), id(timestamp, digest))?;
                }
                names.seal()?;
                Set { names, revision, used: now }
            }
        };
        let idle = now + SET_LIFETIME;
        self.reconcile_due = Some(self.reconcile_due.map_or(idle, |earlier| earlier.min(idle)));
        Negentropy::borrowed(&self.sets[lane as usize].insert(set).names, MESSAGE_BYTES)
    }
}

/// Negentropy's ids have 32 bytes. With the timestamp in them, what is lacking can be asked for in order.
fn id(timestamp: Timestamp, digest: Digest) -> Id {
    let mut bytes = [0; 32];
    bytes[..16].copy_from_slice(&digest.bytes());
    bytes[16..24].copy_from_slice(&timestamp.millis().to_be_bytes());
    Id::from_byte_array(bytes)
}

fn name(id: &Id) -> (i64, Digest) {
    let bytes = id.as_bytes();
    let timestamp = i64::from_be_bytes(std::array::from_fn(|index| bytes[16 + index]));
    (timestamp, std::array::from_fn(|index| bytes[index]).into())
}
