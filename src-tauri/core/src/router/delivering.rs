//! Gives each link its pending deliveries from the log, at the link's own pace.

use std::{
    collections::BTreeMap,
    sync::Arc,
    time::{Duration, Instant},
};

use picket_cot::{
    Event,
    view::{Alert, Receipt},
};

use super::{Router, sending::outbound};
use crate::{
    Ack, Addressing, Backoff, Class, LinkId, Source, Trust, Uid,
    link_state::{DeliveryKey, InFlight, Recovery},
    log::{Header, MAX_AGE, Owed, Priority, Rank, State},
    order::stamp_tag,
    route::{Audience, Refusal},
};

/// Deliveries that are read from the log at a time.
const BATCH: usize = 256;

/// Timeout for a link that does not report its failures.
const ANSWER_TIMEOUT: Backoff = Backoff::new(Duration::from_secs(8), Duration::from_secs(64));

/// Timeout for a link that confirms every event or is reported down. It is only a last resort.
const CONFIRMATION_TIMEOUT: Duration = Duration::from_hours(2);

/// On a lossy link, the waits in seconds before each repeat of a direct message that has no
/// receipt.
const RECEIPT_WAITS: [u64; 2] = [10, 60];

/// On a lossy link, the waits in seconds before each repeat of a cancellation. They total about
/// half an hour.
const CANCEL_REPEATS: [u64; 12] = [1, 4, 10, 15, 30, 60, 120, 240, 300, 300, 300, 300];

/// How often a message that the mesh has sealed is looked at, in case the mesh loses its recipient.
const FALLBACK_REVIEW: Duration = Duration::from_secs(30);

/// What becomes of a delivery that is due.
#[derive(Clone, Copy)]
enum Verdict {
    Send,
    Hold,
    Postpone(Duration),
    /// The upstream has had it from another node.
    Acknowledged,
    Refuse(Refusal),
}

impl Router {
    /// Says whether a link's own queue is long. While it is, the link's backlog stays in the log.
    pub fn handle_link_busy(&mut self, link: LinkId, busy: bool) {
        if let Some(state) = self.links.get_mut(&link).filter(|state| state.busy != busy) {
            state.busy = busy;
            state.wake();
        }
    }

    /// The log can be written again, or has its key. What waited for that goes now.
    pub fn handle_log_ready(&mut self) {
        self.release_held(None, None);
    }

    /// Hands `link` all that it can take now.
    pub(super) fn release(&mut self, now: Instant, link: LinkId) {
        let state = self.links.get(&link).filter(|state| state.connected);
        if state.and_then(|state| state.log_due).is_some_and(|due| due <= now) {
            self.read_log(now, link);
        }
        while self.release_report(now, link) {}
    }

    /// Whether `link` reports a result for such an event. If not, the delivery is done once it is
    /// queued.
    pub(super) fn answers(&self, link: LinkId, class: Class, to: &[Uid]) -> bool {
        self.confirms(link)
            || (self.profile(link).ack != Ack::None && (class == Class::Operator || !to.is_empty()))
    }

    /// Whether `link` answers by [`Self::handle_confirmed`], and not only by [`Self::handle_outcome`].
    pub(super) fn confirms(&self, link: LinkId) -> bool {
        let ack = self.profile(link).ack;
        ack == Ack::Acknowledged || (ack == Ack::Stored && !self.is_standalone)
    }

    fn read_log(&mut self, now: Instant, link: LinkId) {
        // After a clock jump, every event could look too old to send. The next timeout checks the
        // jump.
        if self.clock.has_jumped(now) {
            return;
        }
        self.end_recovery(now, link);
        let (name, reading) = (self.name_of(link), self.clock.read(now));
        let Some(state) = self.links.get_mut(&link) else { return };
        let overdue = state.in_flight.extract_if(.., |_, flight| flight.deadline <= now).collect();
        let (limit, with_chat) = (state.in_flight.len() + BATCH, state.recovery.is_none());
        let last = state.last_rank(now);
        let read = |last| self.log.read(|tx| tx.owed(&name, reading, (last, with_chat), limit));
        let mut owed = last.map(read).unwrap_or_default();
        let mut has_more = owed.len() == limit;
        owed.retain(|owed| !state.in_flight.contains_key(&(owed.id, owed.recipient.clone())));

        // Group the deliveries of one event, because a link may be able to send it once for all.
        for deliveries in owed.chunk_by(|one, other| one.id == other.id) {
            let rank = deliveries[0].rank;
            if self.links[&link].last_rank(now) < Some(rank) {
                has_more = false;
                break;
            }
            self.deliver(now, link, deliveries, &overdue);
            // Interleave position reports, so that a flood of markers does not delay them.
            if rank == Rank::PacedMarker {
                self.release_report(now, link);
            }
        }
        self.schedule(now, link, has_more);
    }

    /// Works out when the log may next have something for `link`. An answer from it may come first.
    fn schedule(&mut self, now: Instant, link: LinkId, has_more: bool) {
        let (name, reading) = (self.name_of(link), self.clock.read(now));
        let Some(state) = self.links.get_mut(&link) else { return };
        let is_blocked = state.last_rank(now) < Some(Rank::PacedMarker) || state.recovery.is_some();
        let find_later = || self.log.read(|tx| tx.next_due(&name, reading));
        // This query reads every pending delivery. Skip it while the link is blocked, because
        // unblocking wakes the link.
        let later = (!has_more && (!is_blocked || state.busy)).then(find_later).flatten();
        let times = [
            has_more.then_some(now),
            later.map(|due| self.clock.instant(now, due)),
            (!state.can_pay(now)).then(|| state.budget_due()),
            state.recovery.as_ref().map(|recovery| recovery.until),
            state.in_flight.values().map(|flight| flight.deadline).min(),
        ];
        state.log_due = times.into_iter().flatten().min();
    }

    /// Ends the recovery time after a server's restart, and sends the active alerts again.
    fn end_recovery(&mut self, now: Instant, link: LinkId) {
        let (name, wait) = (self.name_of(link), self.standby_wait(link));
        let Some(state) = self.links.get_mut(&link) else { return };
        let Some(ended) = state.recovery.take_if(|it| it.until <= now) else { return };
        if !ended.is_extended && !wait.is_zero() {
            // The other bridge may have reconnected later than this one.
            state.recovery =
                Some(Recovery { until: now + 3 * wait, is_extended: true, alerts: Vec::new() });
        }
        self.log.write(|tx| {
            let again = |id| tx.update((id, &name, &None), (State::Owed, 0), false);
            ended.alerts.iter().copied().try_for_each(again)
        });
    }

    /// Acts on the deliveries of one event.
    fn deliver(
        &mut self,
        now: Instant,
        link: LinkId,
        deliveries: &[Owed],
        overdue: &BTreeMap<DeliveryKey, InFlight>,
    ) {
        let (id, name) = (deliveries[0].id, self.name_of(link));
        let found = self.log.read(|tx| Ok(tx.header(id)?.zip(tx.event(id)?)));
        let Some((header, event)) = found else {
            // The event's key is in a locked keychain.
            let hold = |tx: &mut crate::log::Transaction<'_>| {
                let each =
                    |owed: &Owed| tx.update((id, &name, &owed.recipient), (State::Held, 0), false);
                deliveries.iter().try_for_each(each)
            };
            return self.log.write(hold);
        };
        let source = self.source_of(now, &header);
        let verdict = self.judge_event(link, &header, &event, &source);
        let (mut going, mut refusal) = (Vec::new(), None);
        for owed in deliveries {
            let key = (id, &*name, &owed.recipient);
            match self.judge_delivery(now, link, &header, owed, verdict) {
                Verdict::Send => going.push(owed),
                Verdict::Hold => self.log.write(|tx| tx.update(key, (State::Held, 0), false)),
                Verdict::Postpone(wait) => {
                    let due = self.clock.read(now + wait);
                    self.log.write(|tx| tx.update(key, (State::Owed, due), false));
                }
                Verdict::Acknowledged => {
                    self.finish(now, link, (id, owed.recipient.clone()), None);
                    self.note_carried(now, &header, &owed.recipient);
                }
                Verdict::Refuse(why) => {
                    self.log.write(|tx| tx.cancel(key));
                    refusal = Some(why);
                }
            }
        }
        let to: Vec<_> = going.iter().filter_map(|owed| owed.recipient.clone()).collect();
        if going.is_empty() {
            refusal.into_iter().for_each(|why| {
                self.hand_over(link, outbound(&event, &source, Vec::new()), Err(why))
            });
            return self.report_crossed(id);
        }
        if !self.carries(link) {
            self.note_privacy(&header, false);
        }
        if deliveries[0].rank.is_paced() {
            self.pay(now, link, header.class, &event);
        }
        let is_answered = self.answers(link, header.class, &to);
        let stamp =
            header.stamp.filter(|_| self.trust(link) == Trust::Upstream && !self.is_standalone);
        let stamped = stamp.and_then(|stamp| event.with_flow_tag(&stamp_tag(id), stamp).ok());
        self.hand_over(
            link,
            outbound(&stamped.map_or(event.clone(), Arc::new), &source, to),
            Ok(()),
        );
        for owed in going {
            let key = (id, owed.recipient.clone());
            if !is_answered {
                self.finish(now, link, key, None);
                continue;
            }
            let mut backoff = overdue.get(&key).map_or(ANSWER_TIMEOUT, |earlier| earlier.backoff);
            let timeout =
                if self.confirms(link) { CONFIRMATION_TIMEOUT } else { backoff.next_wait() };
            let repeat = repeat_after(self.profile(link).ack, &header, &event, owed.sends);
            let flight = InFlight { deadline: now + timeout, backoff, repeat };
            self.links.entry(link).and_modify(|state| _ = state.in_flight.insert(key, flight));
        }
    }

    /// The rules may have changed while an event waited.
    fn judge_event(
        &self,
        link: LinkId,
        header: &Header,
        event: &Event,
        source: &Source,
    ) -> Verdict {
        let allowed = self.route(source, link, Audience::Everyone);
        // Two bridges whose clocks differ can order a change differently. The mesh gets both
        // versions.
        let always_crosses = !header.to.is_empty() || link == self.team;
        match allowed.and_then(|()| self.narrow(event, source, always_crosses, link)) {
            _ if source.delay > MAX_AGE => Verdict::Refuse(Refusal::Overflow),
            Err(why) if why == Refusal::Listening || self.is_temporary(why, source, link) => {
                Verdict::Hold
            }
            // Its origin will say that the server has it, or else lose its connection.
            Err(Refusal::OriginConnected)
                if header.priority == Priority::Chat && self.tells_of_acknowledgements(source) =>
            {
                Verdict::Hold
            }
            Err(why) => Verdict::Refuse(why),
            // A receipt would tell the sender to stop trying, though the message is not stored.
            Ok(())
                if header.class == Class::Operator
                    && Receipt::read(event).is_some()
                    && !self.log.is_durable() =>
            {
                Verdict::Hold
            }
            Ok(()) => Verdict::Send,
        }
    }

    fn tells_of_acknowledgements(&self, source: &Source) -> bool {
        self.policy.mesh_keyed
            && source.origin.as_deref().is_some_and(|origin| self.has_sealing_key(origin))
    }

    fn judge_delivery(
        &self,
        now: Instant,
        link: LinkId,
        header: &Header,
        owed: &Owed,
        event: Verdict,
    ) -> Verdict {
        let is_acknowledged = || {
            let tag =
                self.tag_of(link).filter(|_| header.priority != Priority::Alert && owed.sends == 0);
            tag.is_some_and(|tag| self.log.read(|tx| tx.is_acknowledged(header.id, tag)))
        };
        match (event, &owed.recipient) {
            (Verdict::Send, _) if is_acknowledged() => Verdict::Acknowledged,
            // Any other link would carry it unsealed.
            (Verdict::Send, Some(uid)) if !self.carries(link) && self.prefers_mesh(now, uid) => {
                if self.wants_receipt(header, uid) || header.direct {
                    Verdict::Postpone(FALLBACK_REVIEW)
                } else {
                    Verdict::Refuse(Refusal::NotAddressed)
                }
            }
            (Verdict::Send, Some(uid))
                if self.profile(link).addressing == Addressing::InRange
                    && !self.contacts.reaches(now, uid, link) =>
            {
                Verdict::Hold
            }
            (verdict, _) => verdict,
        }
    }
}

/// The wait before the next repeat of an event with `sends` earlier sends. `None` if it is not
/// repeated.
fn repeat_after(ack: Ack, header: &Header, event: &Event, sends: usize) -> Option<Duration> {
    let waits: &[u64] = match Alert::read(event) {
        _ if ack != Ack::Transmitted || header.class != Class::Operator => &[],
        Some(Alert::Cancelled { .. }) => &CANCEL_REPEATS,
        _ if header.direct => &RECEIPT_WAITS,
        _ => &[],
    };
    waits.get(sends).copied().map(Duration::from_secs)
}
