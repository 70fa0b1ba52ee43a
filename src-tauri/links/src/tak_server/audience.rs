//! Tells from the connections that an event came on whom it is for.
//!
//! TAK Server removes the addressees before it delivers. What comes on every connection is a
//! broadcast, and what comes on some is for their devices. A witness connection has no device, so
//! whatever it gets is a broadcast.

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    time::{Duration, Instant},
};

use hashlink::LinkedHashMap;
use picket_core::{EventId, TtlCache, Uid};
use picket_cot::Event;

/// The time that a server may take to give one event to all of its connections.
const HOLD: Duration = Duration::from_millis(500);

/// Events that wait for a decision. Beyond this, the oldest is decided by what is known.
const MAX_HELD: usize = 16_384;
const MAX_HELD_BYTES: usize = 32 * 1024 * 1024;

/// For this long, further copies of a broadcast are dropped. No live connection is further behind.
const COPIES_WITHIN: Duration = Duration::from_secs(30);

/// A witness that has ended is expected back within this time. Until then nothing is passed on that
/// came on one connection alone.
const WITNESS_RETURN: Duration = Duration::from_secs(30);

/// One of a link's connections.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ConnectionId(pub(super) u64);

/// Give it each event that [may be private](Event::may_be_private). When [`Self::poll_barrier`] gives
/// a time, ping on every connection, and report each answer with [`Self::handle_caught_up`]. Take the
/// results from [`Self::poll_event`].
pub(super) struct Audience {
    connections: BTreeMap<ConnectionId, Member>,
    held: LinkedHashMap<EventId, Held>,
    held_bytes: usize,
    broadcasts: TtlCache<EventId, ()>,
    /// The latest barrier, and when a new connection asked for one.
    barrier: Option<Instant>,
    joined: Option<Instant>,
    witness_due: Option<Instant>,
    decided: VecDeque<Result<Event, picket_cot::Error>>,
}

struct Member {
    /// The witness has none.
    device: Option<Uid>,
    joined: Instant,
    /// It has delivered all that the server had for it by then.
    caught_up: Option<Instant>,
}

struct Held {
    event: Event,
    /// A connection that has caught up to this time without the event will not get it.
    due: Instant,
    /// The devices of the connections that it came on.
    devices: BTreeSet<Uid>,
    /// The connections that would also get a broadcast, and have not got it.
    missing: BTreeSet<ConnectionId>,
    /// A witness would have got a broadcast, but has ended.
    lost_witness: bool,
}

impl ConnectionId {
    pub(super) const OPERATOR: Self = Self(0);
}

impl Audience {
    pub(super) fn new(now: Instant, operator: Uid) -> Self {
        let member = Member { device: Some(operator), joined: now, caught_up: Some(now) };
        Self {
            connections: [(ConnectionId::OPERATOR, member)].into(),
            held: LinkedHashMap::new(),
            held_bytes: 0,
            broadcasts: TtlCache::new(COPIES_WITHIN, MAX_HELD),
            barrier: None,
            joined: None,
            witness_due: None,
            decided: VecDeque::new(),
        }
    }

    /// A connection has shown that the server delivers to it.
    pub(super) fn add(&mut self, now: Instant, id: ConnectionId, device: Option<Uid>) {
        self.connections.insert(id, Member { device, joined: now, caught_up: None });
        self.joined = Some(now);
    }

    pub(super) fn remove(&mut self, now: Instant, id: ConnectionId) {
        let is_witness = self.connections.remove(&id).is_some_and(|it| it.device.is_none());
        self.witness_due = is_witness.then(|| now + WITNESS_RETURN).or(self.witness_due);
        for held in self.held.values_mut() {
            held.lost_witness |= held.missing.remove(&id) && is_witness;
        }
        self.decide_oldest();
    }

    pub(super) fn handle_event(&mut self, now: Instant, on: ConnectionId, event: Event) {
        let (id, Some(member)) = (EventId::of(&event), self.connections.get(&on)) else { return };
        if self.broadcasts.get(now, &id).is_some() {
            return;
        }
        let (device, is_offer) = (member.device.clone(), is_about_file(&event));
        if !self.held.contains_key(&id) {
            self.held_bytes += event.weight();
            let lost_witness = self.witness_due > Some(now) && !self.has_witness();
            let (missing, devices) = (self.receiving().collect(), BTreeSet::new());
            self.held.insert(id, Held { event, due: now + HOLD, devices, missing, lost_witness });
        }
        let Some(held) = self.held.get_mut(&id) else { return };
        held.missing.remove(&on);
        held.devices.extend(device.clone());
        if (held.missing.is_empty() && !held.lost_witness) || (device.is_none() && !is_offer) {
            self.decide(id, true);
        }
        self.decide_oldest();
        while (self.held.len() > MAX_HELD || self.held_bytes > MAX_HELD_BYTES)
            && let Some((&oldest, _)) = self.held.front()
        {
            self.decide(oldest, false);
        }
    }

    /// The connection `id` has answered the ping for `barrier`.
    pub(super) fn handle_caught_up(&mut self, id: ConnectionId, barrier: Instant) {
        self.connections.entry(id).and_modify(|member| member.caught_up = Some(barrier));
        self.decide_oldest();
    }

    pub(super) fn has_witness(&self) -> bool {
        self.receiving().any(|id| self.connections[&id].device.is_none())
    }

    /// The link has ended. Events that wait go to the devices that are known to have got them.
    pub(super) fn flush(&mut self) {
        while let Some((&oldest, _)) = self.held.front() {
            self.decide(oldest, false);
        }
    }

    /// When [`Self::poll_barrier`] next has one.
    pub(super) fn poll_timeout(&self) -> Option<Instant> {
        let is_covered = |held: &Held| Some(held.due) <= self.barrier;
        let uncovered = match self.held.front().zip(self.held.back()) {
            Some(((_, oldest), _)) if !is_covered(oldest) => Some(oldest.due),
            Some((_, (_, newest))) if !is_covered(newest) => self.barrier.map(|last| last + HOLD),
            _ => None,
        };
        uncovered.into_iter().chain(self.joined).min()
    }

    pub(super) fn poll_barrier(&mut self, now: Instant) -> Option<Instant> {
        self.poll_timeout().filter(|due| *due <= now)?;
        (self.barrier, self.joined) = (Some(now), None);
        self.barrier
    }

    /// The next event whose audience is known. One that is private now names its addressees.
    pub(super) fn poll_event(&mut self) -> Option<Result<Event, picket_cot::Error>> {
        self.decided.pop_front()
    }

    /// The connections that get whatever broadcast comes now. The operator's connection may still be
    /// delivering what was sent before another opened.
    fn receiving(&self) -> impl Iterator<Item = ConnectionId> {
        let since = self.connections.get(&ConnectionId::OPERATOR).and_then(|it| it.caught_up);
        self.connections.iter().filter(move |(_, it)| Some(it.joined) <= since).map(|(id, _)| *id)
    }

    fn decide_oldest(&mut self) {
        while let Some((&id, held)) = self.held.front() {
            let has_passed =
                |id| self.connections.get(id).and_then(|it| it.caught_up) >= Some(held.due);
            if !held.missing.iter().all(has_passed) {
                break;
            }
            // One connection alone says nothing, and a leak cannot be undone.
            self.decide(
                id,
                held.missing.is_empty() && (held.devices.len() > 1 || !held.lost_witness),
            );
        }
    }

    fn decide(&mut self, id: EventId, came_on_all: bool) {
        let Some(Held { event, due, devices, .. }) = self.held.remove(&id) else { return };
        self.held_bytes -= event.weight();
        if came_on_all && !is_about_file(&event) {
            self.broadcasts.insert(due, id, ());
            self.decided.push_back(Ok(event));
        } else if !devices.is_empty() {
            self.decided.push_back(event.addressed_to(devices.iter().map(|uid| &**uid)));
        }
    }
}

/// Whether it is the offer of a file, or the answer to one. Those are never broadcasts.
pub(super) fn is_about_file(event: &Event) -> bool {
    event.is_a("b-f-t")
}

#[cfg(test)]
mod tests {
    use picket_cot::{Draft, Timestamp, view::Addressees};

    use super::*;

    const OPERATOR: ConnectionId = ConnectionId::OPERATOR;
    const PHONE: ConnectionId = ConnectionId(1);
    const WITNESS: ConnectionId = ConnectionId(2);

    struct Link(Audience, Instant);

    impl Link {
        fn with(others: &[ConnectionId]) -> Self {
            let now = Instant::now();
            let mut link = Self(Audience::new(now, "me".into()), now + HOLD);
            others
                .iter()
                .for_each(|id| link.0.add(link.1, *id, (*id == PHONE).then(|| "phone".into())));
            link
        }

        fn deliver(&mut self, uid: &str, cot_type: &str, on: &[ConnectionId]) {
            let draft = || Draft::new(uid, cot_type, Timestamp::from_millis(0), HOLD);
            on.iter().for_each(|id| self.0.handle_event(self.1, *id, draft().finish().unwrap()));
        }

        /// Waits for the next barrier, which these connections answer.
        fn answer(&mut self, ids: &[ConnectionId]) {
            self.1 = self.0.poll_timeout().unwrap();
            let barrier = self.0.poll_barrier(self.1).unwrap();
            ids.iter().for_each(|id| self.0.handle_caught_up(*id, barrier));
        }

        fn decided(&mut self) -> Vec<String> {
            let events = std::iter::from_fn(|| self.0.poll_event()).map(Result::unwrap);
            let to = |event: &Event| {
                Addressees::read(event).map_or("all".into(), |it| it.uids.join("+"))
            };
            events.map(|event| format!("{} to {}", event.uid(), to(&event))).collect()
        }
    }

    #[test]
    fn a_broadcast_does_not_wait_and_a_private_event_waits_for_the_slowest_connection() {
        let mut link = Link::with(&[PHONE, WITNESS]);
        link.answer(&[OPERATOR]);
        link.deliver("mine", "a-h-G", &[OPERATOR]);
        link.deliver("both", "a-h-G", &[PHONE, OPERATOR]);
        link.deliver("public", "a-h-G", &[WITNESS, OPERATOR, PHONE]);
        link.deliver("offer", "b-f-t-r", &[WITNESS, OPERATOR, PHONE]);
        link.deliver("late", "a-h-G", &[OPERATOR]);
        assert_eq!(link.decided(), ["public to all", "offer to me+phone"]);
        link.answer(&[OPERATOR, PHONE]);
        link.deliver("late", "a-h-G", &[WITNESS]);
        assert_eq!(link.decided(), ["late to all"]);
        link.0.handle_caught_up(WITNESS, link.1);
        assert_eq!(link.decided(), ["mine to me", "both to me+phone"]);
        assert_eq!(link.0.poll_timeout(), None);
    }

    #[test]
    fn a_backlog_from_before_a_connection_opened_is_not_private() {
        let mut link = Link::with(&[WITNESS]);
        link.deliver("backlog", "a-h-G", &[OPERATOR]);
        assert_eq!(link.decided(), ["backlog to all"]);
    }

    #[test]
    fn a_connection_that_ends_neither_hides_a_broadcast_nor_reveals_what_is_private() {
        let mut link = Link::with(&[PHONE, WITNESS]);
        link.answer(&[OPERATOR]);
        link.deliver("mine", "a-h-G", &[OPERATOR]);
        link.deliver("public", "a-h-G", &[OPERATOR, PHONE]);
        link.0.remove(link.1, WITNESS);
        link.0.remove(link.1, PHONE);
        link.deliver("soon", "a-h-G", &[OPERATOR]);
        link.1 += WITNESS_RETURN;
        link.deliver("later", "a-h-G", &[OPERATOR]);
        assert_eq!(link.decided(), ["mine to me", "public to all", "soon to me", "later to all"]);
    }
}
