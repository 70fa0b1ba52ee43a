//! Finds the links that lead to an event's addressees, and hands position reports to links.

use std::{sync::Arc, time::Instant};

use picket_cot::Event;

use super::{Declined, Hub, Output, bridging::crosses, owing::is_picket};
use crate::{
    Class, LinkId, Mode, Parcel, Source, Uid,
    route::{Audience, Refusal, route},
};

/// The operator's messages and markers that may wait for a link, counted once for each recipient.
const MAX_WAITING: usize = 10_000;

impl Hub {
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
            let verdict = route(&self.policy, source, self.way(link, audience, source));
            let parcel = parcel(event, source, to);
            if verdict.is_ok() && crosses(source.class, link) {
                self.cross(now, parcel, source, link);
            } else {
                self.hand_over(link, parcel, verdict);
            }
        }
    }

    /// Gives `link` a parcel, or says why not.
    pub(super) fn hand_over(&mut self, link: LinkId, parcel: Parcel, verdict: Result<(), Refusal>) {
        if crosses(parcel.class, link) {
            self.bridge.count(link, parcel.class, verdict);
        }
        self.outputs.push_back(match verdict {
            Ok(()) => Output::Transmit(link, parcel),
            Err(refusal) => Output::Refused(link, parcel.event, refusal),
        });
    }

    /// The links that are up, and upstreams that will be again. The mesh has already relayed what
    /// it brought, in its origin's own envelope.
    pub(super) fn onward(&self, source: &Source) -> impl Iterator<Item = LinkId> {
        let links = self.links.iter().filter(|(link, egress)| match link {
            LinkId::Upstream(_) => true,
            LinkId::Mesh => egress.connected && source.link != Some(LinkId::Mesh),
            LinkId::Lan | LinkId::Local(_) => egress.connected,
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
            to.iter().filter(|uid| self.leads(now, source, uid, link)).cloned().collect();
        (if reached.is_empty() { Audience::Elsewhere } else { Audience::ThisWay }, reached)
    }

    /// Whether `link` is a way for an event from `source` to the device `uid`.
    fn leads(&self, now: Instant, source: &Source, uid: &str, link: LinkId) -> bool {
        let own = source.class == Class::Operator;
        let last = || self.contacts.last_reached(now, uid, link);
        match link {
            _ if uid == &*self.operator.uid => false,
            // What two teammates say to each other is none of a server's business. If it could
            // have been sealed, its origin has lost the addressee, and it waits for this node to as well.
            LinkId::Upstream(_)
                if !own && self.contacts.is_member(now, uid) && !self.prefers_mesh(now, uid) =>
            {
                false
            }
            // Anybody there could report as a member, to be sent its messages unsealed.
            LinkId::Lan if self.is_sealed_member(now, uid) => false,
            _ if self.contacts.reaches(now, uid, link) => true,
            LinkId::Upstream(_) | LinkId::Local(_) => last(),
            LinkId::Mesh => last() || self.has_sealing_key(uid) || self.may_meet(now, source, uid),
            LinkId::Lan => false,
        }
    }

    /// Whether `uid` belongs to the keyed mesh that is running, and can be sent sealed events there.
    fn is_sealed_member(&self, now: Instant, uid: &str) -> bool {
        let is_running = self.policy.mesh_keyed && self.expects_mesh;
        is_running && self.contacts.is_on_roster(now, uid) && self.has_sealing_key(uid)
    }

    /// Whether a device that nothing reaches may be met by somebody who carries an event for it.
    fn may_meet(&self, now: Instant, source: &Source, uid: &str) -> bool {
        let is_from_here = matches!(source.class, Class::Operator | Class::Vouched);
        // Also true of a device that is not known at all.
        let is_cut_off = || {
            let is_down = |link| self.links.get(&link).is_none_or(|egress| !egress.connected);
            self.contacts.links_to(now, uid).all(is_down)
        };
        self.policy.mesh_keyed
            && ((is_picket(uid) && !self.contacts.is_reached(now, uid))
                || (is_from_here && is_cut_off()))
    }

    pub(super) fn require_active(&self) -> Result<(), Declined> {
        (self.policy.mode == Mode::Active).then_some(()).ok_or(Declined::Listening)
    }

    pub(super) fn require_room(&self, deliveries: usize) -> Result<(), Declined> {
        let waiting = self.log.read(|tx| tx.count_uncarried());
        (waiting + deliveries <= MAX_WAITING).then_some(()).ok_or(Declined::PostFull)
    }
}

pub(super) fn parcel(event: &Arc<Event>, source: &Source, to: Vec<Uid>) -> Parcel {
    Parcel { event: event.clone(), class: source.class, origin: source.origin.clone(), to }
}
