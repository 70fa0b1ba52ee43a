//! The bridge: what crosses between upstreams and everything else, and how fast.

use std::time::Instant;

use picket_cot::{
    Event, Now,
    view::{Chat, Kind},
};

use super::Hub;
use crate::{
    Class, LinkId, Parcel, Source,
    bridge::{Admission, Flow, Terms, UpstreamTerms},
    egress::Egress,
    picture::Picture,
    route::{Audience, Refusal, Way, route},
};

#[derive(Debug, Default)]
pub(super) struct Bridge {
    terms: Terms,
    up: Flow,
    down: Flow,
}

impl Bridge {
    /// The upstreams that are turned on, connected or not.
    pub(super) fn upstreams(&self) -> impl Iterator<Item = LinkId> {
        self.terms.upstreams.keys().map(|id| LinkId::Upstream(*id))
    }

    /// `None` unless `link` is an upstream, and `origin` a mesh device that has been judged.
    pub(super) fn admission(&self, link: LinkId, origin: Option<&str>) -> Option<Admission> {
        self.upstream(Some(link))?.origins.get(origin?).copied()
    }

    /// Whether another bridge carries the mesh to the upstream `link`.
    pub(super) fn stands_by(&self, link: LinkId) -> bool {
        self.upstream(Some(link)).is_some_and(|terms| terms.standby_up)
    }

    /// Whether a device that is heard on `link` can also be sent something of its own that way.
    pub(super) fn is_two_way(&self, link: LinkId) -> bool {
        link != LinkId::INGEST
            && self.upstream(Some(link)).is_none_or(|terms| !terms.broadcast_only)
    }

    /// Whether an event that `route` allows across is also wanted there. One that
    /// `always_crosses` is not left to another bridge.
    pub(super) fn narrow(
        &self,
        event: &Event,
        source: &Source,
        always_crosses: bool,
        to: LinkId,
    ) -> Result<(), Refusal> {
        let origin = source.origin.as_deref();
        let admission = self.admission(to, origin);
        let (filter, standby) = match to {
            LinkId::Mesh => {
                (&self.terms.down, self.upstream(source.link).is_some_and(|from| from.standby_down))
            }
            _ => {
                let standby = self.upstream(Some(to)).is_some_and(|upstream| upstream.standby_up);
                (
                    &self.terms.up,
                    standby && source.class == Class::Peer && admission != Some(Admission::Allowed),
                )
            }
        };
        // With its own bridge off, a connected device does not send up what its phones say.
        let is_its_own = || match event.kind() {
            Kind::Chat => Chat::sender(event) == origin,
            kind => kind != Kind::Alert,
        };
        if source.class == Class::Operator {
            Ok(())
        } else if admission == Some(Admission::Connected) && is_its_own() {
            Err(Refusal::OriginConnected)
        } else if standby && !event.is_urgent() && !always_crosses {
            // Every bridge carries chat and alerts, so that none is lost while one takes over.
            Err(Refusal::StandingBy)
        } else {
            filter.passes(event).then_some(()).ok_or(Refusal::Filtered)
        }
    }

    pub(super) fn count(&mut self, to: LinkId, class: Class, outcome: Result<(), Refusal>) {
        let flow = if to == LinkId::Mesh { &mut self.down } else { &mut self.up };
        match outcome {
            _ if class == Class::Operator => {}
            Ok(()) => flow.passed += 1,
            // These never were on their way across.
            Err(Refusal::WouldLoop | Refusal::NotAddressed | Refusal::NotFromTheTeam) => {}
            Err(refusal) => *flow.refused.entry(refusal).or_default() += 1,
        }
    }

    fn upstream(&self, link: Option<LinkId>) -> Option<&UpstreamTerms> {
        if let Some(LinkId::Upstream(id)) = link { self.terms.upstreams.get(&id) } else { None }
    }
}

impl Hub {
    /// Takes new terms. Whatever they let across that the old ones did not is sent now.
    pub fn configure_bridge(&mut self, now: Now, terms: Terms) {
        if terms == self.bridge.terms {
            return;
        }
        let before = std::mem::replace(&mut self.bridge.terms, terms.clone());
        for gone in before.upstreams.keys().filter(|id| !terms.upstreams.contains_key(id)) {
            self.links.remove(&LinkId::Upstream(*gone));
            self.contacts.forget_link(LinkId::Upstream(*gone));
            self.forget_unnamed(LinkId::Upstream(*gone));
            self.upstream_names.remove(gone);
        }
        for (id, upstream) in &terms.upstreams {
            let link = LinkId::Upstream(*id);
            self.links.entry(link).or_insert_with(|| Egress::new(now.instant));
            let Some(was) = before.upstreams.get(id) else {
                self.release_held(Some(link), None);
                continue;
            };
            let is_changed = |origin: &str| was.origins.get(origin) != upstream.origins.get(origin);
            let changed: Vec<_> =
                upstream.origins.keys().filter(|origin| is_changed(origin)).collect();
            changed.iter().for_each(|origin| self.release_held(Some(link), Some(origin)));
            let reopened = before.up != terms.up || (was.standby_up && !upstream.standby_up);
            let has_origin = |source: &Source, picked: &dyn Fn(&str) -> bool| {
                reopened || source.origin.as_deref().is_some_and(picked)
            };
            if reopened || !changed.is_empty() {
                self.owe_missed(now.instant, link, |source| has_origin(source, &is_changed));
                let is_new = |origin: &str| upstream.carries(origin) && !was.carries(origin);
                self.replay(now, link, |source| has_origin(source, &is_new));
            }
            if before.down != terms.down || (was.standby_down && !upstream.standby_down) {
                self.reopen(now, LinkId::Mesh, |source| source.link == Some(link));
            }
        }
        self.assign_restored();
    }

    /// The terms in force.
    pub fn terms(&self) -> &Terms {
        &self.bridge.terms
    }

    /// What has gone to upstreams, and what has gone from them to the mesh.
    pub fn flows(&self) -> (Flow, Flow) {
        let waiting = |link: LinkId| {
            let (name, egress) = (self.name_of(link), self.links.get(&link)?);
            let owed = self.log.read(|tx| tx.count_owed(&name));
            Some(owed.saturating_sub(egress.in_flight.len()) + egress.reports.len())
        };
        (
            Flow {
                waiting: self.bridge.upstreams().filter_map(waiting).sum(),
                ..self.bridge.up.clone()
            },
            Flow { waiting: waiting(LinkId::Mesh).unwrap_or(0), ..self.bridge.down.clone() },
        )
    }

    /// Queues a report that `route` allows across, to go when the budget does.
    pub(super) fn cross(&mut self, now: Instant, parcel: Parcel, source: &Source, link: LinkId) {
        let wanted = self.bridge.narrow(&parcel.event, source, !parcel.to.is_empty(), link);
        match (wanted, self.links.get_mut(&link).filter(|egress| egress.connected)) {
            (Err(why), _) => self.hand_over(link, parcel, Err(why)),
            (Ok(()), None) => self.hand_over(link, parcel, Err(Refusal::Disconnected)),
            (Ok(()), Some(_)) if parcel.class == Class::Operator => {
                self.hand_over(link, parcel, Ok(()))
            }
            (Ok(()), Some(egress)) => match egress.reports.push(parcel) {
                Ok(()) => self.release(now, link),
                Err(parcel) => self.hand_over(link, parcel, Err(Refusal::Overflow)),
            },
        }
    }

    /// Hands `link` the next report that waits, and says whether there was one that the budget allowed.
    pub(super) fn release_report(&mut self, now: Instant, link: LinkId) -> bool {
        let Some(egress) = self.links.get_mut(&link).filter(|egress| egress.can_pay(now)) else {
            return false;
        };
        let mut waiting = std::iter::from_fn(|| egress.reports.pop());
        let Some(parcel) = waiting.find(|parcel| !has_run_out(&self.picture, parcel)) else {
            return false;
        };
        self.pay(now, link);
        // The rules may have changed while it waited.
        let source = parcel.source();
        let verdict = route(&self.policy, &source, self.way(link, Audience::Everyone, &source));
        self.hand_over(link, parcel, verdict);
        true
    }

    pub(super) fn pay(&mut self, now: Instant, link: LinkId) {
        let Terms { up, down, .. } = &self.bridge.terms;
        let rate = if link == LinkId::Mesh { down.rate } else { up.rate };
        self.links.entry(link).and_modify(|egress| egress.pay(now, rate));
    }

    pub(super) fn way(&self, link: LinkId, audience: Audience, source: &Source) -> Way {
        let admission = self.bridge.admission(link, source.origin.as_deref());
        Way { link, audience, onboarded: admission.is_some_and(|found| found != Admission::Barred) }
    }
}

/// Whether an event of `class` crosses the bridge on its way to `link`.
pub(super) fn crosses(class: Class, link: LinkId) -> bool {
    matches!((class, link), (_, LinkId::Upstream(_)) | (Class::Upstream, LinkId::Mesh))
}

/// Whether a report has left the picture while it waited. The next node would take it as fresh.
fn has_run_out(picture: &Picture, Parcel { event, to, .. }: &Parcel) -> bool {
    event.kind() == Kind::Entity && to.is_empty() && picture.find(event.uid()).is_none()
}
