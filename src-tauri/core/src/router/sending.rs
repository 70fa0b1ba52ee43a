//! Finds the links that lead to an event's addressees, and hands position reports to links.

use std::{sync::Arc, time::Instant};

use picket_cot::Event;

use super::{CommandError, Output, Router};
use crate::{
    Addressing, Class, LinkId, LinkProfile, Mode, OutboundEvent, Source, Trust, Uid,
    bridge::Admission,
    route::{Audience, Egress, Policy, Refusal, decide},
    signature::is_picket,
};

/// The operator's messages and markers that may wait for a link, counted once for each recipient.
const MAX_WAITING: usize = 10_000;

impl Router {
    /// Whether an event from `source` may go to `link`.
    pub(super) fn route(
        &self,
        source: &Source,
        link: LinkId,
        audience: Audience,
    ) -> Result<(), Refusal> {
        let admission = self.bridge.admission(link, source.origin.as_deref());
        let onboarded = admission.is_some_and(|found| found != Admission::Barred);
        let egress = Egress { audience, onboarded, ..self.egress(source, link) };
        decide(
            &self.policy_between(&self.policy, source, link),
            source.class,
            self.trust_of(source),
            egress,
        )
    }

    /// Whether `policy` lets any event from `source` go to `link`.
    pub(super) fn could_route(&self, policy: &Policy, source: &Source, link: LinkId) -> bool {
        let policy = self.policy_between(policy, source, link);
        decide(&policy, source.class, self.trust_of(source), self.egress(source, link)).is_ok()
    }

    /// `policy`, with the crossings of the link that has its own.
    fn policy_between(&self, policy: &Policy, source: &Source, link: LinkId) -> Policy {
        let own = |link| self.profile(link).opt_in;
        let opt_in = own(link).or_else(|| own(source.link?)).unwrap_or(policy.opt_in);
        Policy { opt_in, ..*policy }
    }

    fn egress(&self, source: &Source, link: LinkId) -> Egress {
        let (trust, is_ingress) = (self.trust(link), source.link == Some(link));
        Egress { trust, is_ingress, audience: Audience::Everyone, onboarded: true }
    }

    /// Offers an event that the log does not keep to `links`. `to` is its addressees, if it has any.
    pub(super) fn dispatch(
        &mut self,
        now: Instant,
        event: &Arc<Event>,
        source: &Source,
        to: Option<&[Uid]>,
        links: Vec<LinkId>,
    ) {
        for link in links {
            let (audience, to) = self.audience(now, source, to, link);
            let verdict = self.route(source, link, audience);
            let outbound = outbound(event, source, to);
            if verdict.is_ok()
                && (self.crosses(source.class, link) || self.is_paced(source.class, link))
            {
                self.queue_report(now, outbound, source, link);
            } else {
                self.hand_over(link, outbound, verdict);
            }
        }
    }

    /// Queues an event on `link`, or reports why it was refused.
    pub(super) fn hand_over(
        &mut self,
        link: LinkId,
        outbound: OutboundEvent,
        verdict: Result<(), Refusal>,
    ) {
        if self.crosses(outbound.class, link) {
            self.bridge.count(self.trust(link), outbound.class, verdict);
        }
        self.outputs.push_back(match verdict {
            Ok(()) => Output::Transmit(link, outbound),
            Err(refusal) => Output::Refused(link, outbound.event, refusal),
        });
    }

    /// The links that are up, and upstreams that will be again. The mesh has already relayed what
    /// it brought, in its origin's own envelope.
    pub(super) fn onward(&self, source: &Source) -> impl Iterator<Item = LinkId> {
        let links = self.links.iter().filter(|(link, state)| match self.trust(**link) {
            Trust::Upstream => true,
            Trust::Team => state.connected && !self.is_from_team(source),
            Trust::Open | Trust::Client => state.connected,
        });
        links.map(|(link, _)| *link)
    }

    /// Whether an event for the devices `to` goes by `link`, and those of them that it leads to.
    pub(super) fn audience(
        &self,
        now: Instant,
        source: &Source,
        to: Option<&[Uid]>,
        link: LinkId,
    ) -> (Audience, Vec<Uid>) {
        let Some(to) = to else { return (Audience::Everyone, Vec::new()) };
        let reached: Vec<_> =
            to.iter().filter(|uid| self.has_route(now, source, uid, link)).cloned().collect();
        (if reached.is_empty() { Audience::Elsewhere } else { Audience::ThisWay }, reached)
    }

    /// Whether `link` has a route for an event from `source` to the device `uid`.
    fn has_route(&self, now: Instant, source: &Source, uid: &str, link: LinkId) -> bool {
        let own = source.class == Class::Operator;
        let last = || self.contacts.last_reached(now, uid, link);
        let LinkProfile { trust, addressing, is_private, .. } = self.profile(link);
        let is_barred = match trust {
            _ if uid == &*self.operator.uid => true,
            // A server does not get messages between two teammates. If the event could have been
            // sealed, its origin has lost the addressee. The event then waits until this node has
            // also lost the addressee.
            Trust::Upstream => {
                !own && self.contacts.is_member(now, uid) && !self.prefers_mesh(now, uid)
            }
            Trust::Open if is_private => self.prefers_mesh(now, uid),
            // Anybody there could report as a member, to be sent its messages unsealed.
            Trust::Open => self.is_sealed_member(now, uid),
            Trust::Team | Trust::Client => false,
        };
        match addressing {
            _ if is_barred => false,
            Addressing::Broadcast => false,
            _ if self.contacts.reaches(now, uid, link) => true,
            Addressing::InRange => false,
            Addressing::Connection => last(),
            Addressing::Carried => {
                last() || self.has_sealing_key(uid) || self.may_meet(now, source, uid)
            }
        }
    }

    /// Whether `uid` belongs to the keyed mesh that is running, and can be sent sealed events there.
    fn is_sealed_member(&self, now: Instant, uid: &str) -> bool {
        let is_running = self.policy.mesh_keyed && self.expects_mesh();
        is_running && self.contacts.is_on_roster(now, uid) && self.has_sealing_key(uid)
    }

    /// Whether a device that nothing reaches may be met by somebody who carries an event for it.
    fn may_meet(&self, now: Instant, source: &Source, uid: &str) -> bool {
        let is_from_here = matches!(source.class, Class::Operator | Class::Vouched);
        // Also true of a device that is not known at all.
        let is_cut_off = || self.contacts.links_to(now, uid).all(|link| !self.is_up(link));
        self.policy.mesh_keyed
            && ((is_picket(uid) && !self.contacts.is_reached(now, uid))
                || (is_from_here && is_cut_off()))
    }

    pub(super) fn require_active(&self) -> Result<(), CommandError> {
        (self.policy.mode == Mode::Active).then_some(()).ok_or(CommandError::Listening)
    }

    pub(super) fn require_room(&self, deliveries: usize) -> Result<(), CommandError> {
        let waiting = self.log.read(|tx| tx.count_uncarried());
        (waiting + deliveries <= MAX_WAITING).then_some(()).ok_or(CommandError::PostFull)
    }
}

pub(super) fn outbound(event: &Arc<Event>, source: &Source, to: Vec<Uid>) -> OutboundEvent {
    OutboundEvent { event: event.clone(), class: source.class, origin: source.origin.clone(), to }
}
