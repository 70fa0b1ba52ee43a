//! The bridge: what crosses between upstreams and everything else, and when.

use std::{
    collections::{BTreeMap, VecDeque},
    sync::Arc,
    time::Instant,
};

use picket_cot::{
    Event, Now,
    view::{Chat, Kind},
};

use super::{Hub, Output, Record};
use crate::{
    Class, LinkId, Parcel, Source,
    bridge::{Admission, Flow, Spool, Terms, UpstreamTerms},
    outbox::URGENT_CAPACITY,
    picture::Picture,
    route::{Audience, Refusal, Way, route},
};

#[derive(Debug)]
pub(super) struct Bridge {
    terms: Terms,
    /// One for each upstream, and one for what goes from them to the mesh.
    spools: BTreeMap<LinkId, Spool>,
    /// Chat and alerts that outran their origin's discovery, as they do when a peer catches up.
    unjudged: VecDeque<(u32, Parcel)>,
    up: Flow,
    down: Flow,
}

impl Bridge {
    pub(super) fn new(now: Instant) -> Self {
        Self {
            terms: Terms::default(),
            spools: BTreeMap::from([(LinkId::Mesh, Spool::new(now))]),
            unjudged: VecDeque::new(),
            up: Flow::default(),
            down: Flow::default(),
        }
    }

    /// The upstreams that are turned on, connected or not.
    pub(super) fn upstreams(&self) -> impl Iterator<Item = LinkId> {
        self.terms.upstreams.keys().map(|id| LinkId::Upstream(*id))
    }

    pub(super) fn due(&self) -> Option<Instant> {
        self.spools.values().filter_map(Spool::due).min()
    }

    /// `None` unless `link` is an upstream, and `origin` a mesh device that has been judged.
    pub(super) fn admission(&self, link: LinkId, origin: Option<&str>) -> Option<Admission> {
        self.upstream(Some(link))?.origins.get(origin?).copied()
    }

    /// Whether a device that is heard on `link` can also be sent something of its own that way.
    pub(super) fn is_two_way(&self, link: LinkId) -> bool {
        link != LinkId::INGEST
            && self.upstream(Some(link)).is_none_or(|terms| !terms.broadcast_only)
    }

    /// Whether chat or an alert has yet to reach an upstream.
    pub(super) fn owes(&self, event: &Arc<Event>) -> bool {
        let spools = self.spools.iter().filter(|(link, _)| **link != LinkId::Mesh);
        let spooled = spools.flat_map(|(_, spool)| spool.urgent());
        let mut owed = spooled.chain(self.unjudged.iter().map(|(_, parcel)| parcel));
        owed.any(|parcel| Arc::ptr_eq(&parcel.event, event))
    }

    /// Forgets what the links have given up, as they do when the operator goes silent.
    pub(super) fn recall(&mut self) {
        self.spools.values_mut().for_each(Spool::recall);
    }

    fn upstream(&self, link: Option<LinkId>) -> Option<&UpstreamTerms> {
        if let Some(LinkId::Upstream(id)) = link { self.terms.upstreams.get(&id) } else { None }
    }

    /// Whether a parcel that `route` allows is also wanted.
    fn narrow(&self, parcel: &Parcel, from: Option<LinkId>, to: LinkId) -> Result<(), Refusal> {
        let (event, origin) = (&parcel.event, parcel.origin.as_deref());
        let admission = self.admission(to, origin);
        let (filter, standby) = match to {
            LinkId::Mesh => (&self.terms.down, self.upstream(from).is_some_and(|u| u.standby_down)),
            _ => {
                let standby = self.upstream(Some(to)).is_some_and(|upstream| upstream.standby_up);
                (
                    &self.terms.up,
                    standby && parcel.class == Class::Peer && admission != Some(Admission::Allowed),
                )
            }
        };
        // With its own bridge off, a connected device does not send up what its phones say.
        let is_its_own = || match event.kind() {
            Kind::Chat => Chat::sender(event) == origin,
            kind => kind != Kind::Alert,
        };
        if parcel.class == Class::Operator {
            Ok(())
        } else if admission == Some(Admission::Connected) && is_its_own() {
            Err(Refusal::OriginConnected)
        } else if standby && !event.is_urgent() && parcel.to.is_empty() {
            // Every bridge carries chat and alerts, so that none is lost while one takes over.
            Err(Refusal::StandingBy)
        } else {
            filter.passes(event).then_some(()).ok_or(Refusal::Filtered)
        }
    }

    fn count(&mut self, to: LinkId, class: Class, outcome: Result<(), Refusal>) {
        let flow = if to == LinkId::Mesh { &mut self.down } else { &mut self.up };
        match outcome {
            _ if class == Class::Operator => {}
            Ok(()) => flow.passed += 1,
            // These never were on their way across.
            Err(Refusal::WouldLoop | Refusal::NotAddressed | Refusal::NotFromTheTeam) => {}
            Err(refusal) => *flow.refused.entry(refusal).or_default() += 1,
        }
    }
}

impl Hub {
    /// Takes new terms. Whatever they let across that the old ones did not is sent now.
    pub fn configure_bridge(&mut self, now: Now, terms: Terms) {
        if terms == self.bridge.terms {
            return;
        }
        let before = std::mem::replace(&mut self.bridge.terms, terms.clone());
        let kept: Vec<_> = self.bridge.upstreams().chain([LinkId::Mesh]).collect();
        let dropped: Vec<_> =
            self.bridge.spools.extract_if(.., |link, _| !kept.contains(link)).collect();
        // Or a restart would send it to whichever upstream comes next.
        for parcel in dropped.iter().flat_map(|(_, spool)| spool.urgent()) {
            self.note_crossed(&parcel.event);
        }
        for gone in before.upstreams.keys().filter(|id| !terms.upstreams.contains_key(id)) {
            self.links.remove(&LinkId::Upstream(*gone));
            self.contacts.forget_link(LinkId::Upstream(*gone));
        }
        for (id, upstream) in &terms.upstreams {
            let (link, was) = (LinkId::Upstream(*id), before.upstreams.get(id));
            self.bridge.spools.entry(link).or_insert_with(|| Spool::new(now.instant));
            let Some(was) = was else { continue };
            let reopened = before.up != terms.up || (was.standby_up && !upstream.standby_up);
            let newly_admitted = |origin: &str| upstream.carries(origin) && !was.carries(origin);
            // Alerts cross whatever the filter, and whoever else carries their origin.
            let is_heard = |terms: &UpstreamTerms, origin: &str| {
                terms.origins.get(origin).is_some_and(|admission| *admission != Admission::Barred)
            };
            let newly_heard = |origin: &str| is_heard(upstream, origin) && !is_heard(was, origin);
            self.repeat_alerts(now, link, |source| {
                source.origin.as_deref().is_some_and(newly_heard)
            });
            if reopened || upstream.origins.keys().any(|origin| newly_admitted(origin)) {
                self.replay(now, link, |source| {
                    reopened || source.origin.as_deref().is_some_and(newly_admitted)
                });
            }
            if before.down != terms.down || (was.standby_down && !upstream.standby_down) {
                self.replay(now, LinkId::Mesh, |source| source.link == Some(link));
            }
        }
        if !terms.upstreams.is_empty() {
            for parcel in self.take_owed_upstream(now) {
                self.bridge.unjudged.extend(terms.upstreams.keys().map(|id| (*id, parcel.clone())));
            }
        }
        self.judge_again(now);
    }

    fn judge_again(&mut self, now: Now) {
        let unjudged = std::mem::take(&mut self.bridge.unjudged);
        for (id, parcel) in &unjudged {
            let link = LinkId::Upstream(*id);
            let verdict = self.reroute(parcel, link);
            self.cross(now.instant, parcel.clone(), Some(LinkId::Mesh), link, verdict);
        }
        unjudged.iter().for_each(|(_, parcel)| self.note_crossed(&parcel.event));
    }

    fn note_crossed(&mut self, event: &Arc<Event>) {
        if event.is_urgent() && !self.bridge.owes(event) {
            self.store(Record::Crossed(event.clone()));
        }
    }

    /// The terms in force.
    pub fn terms(&self) -> &Terms {
        &self.bridge.terms
    }

    /// What has gone to upstreams, and what has gone from them to the mesh.
    pub fn flows(&self) -> (Flow, Flow) {
        let Bridge { spools, up, down, .. } = &self.bridge;
        let waiting = |down: bool| {
            let spools = spools.iter().filter(|(link, _)| (**link == LinkId::Mesh) == down);
            spools.map(|(_, spool)| spool.len()).sum()
        };
        (
            Flow { waiting: waiting(false), ..up.clone() },
            Flow { waiting: waiting(true), ..down.clone() },
        )
    }

    /// The upstream `link` has really had `event`, which need not go again after an outage.
    pub fn handle_confirmed(&mut self, link: LinkId, event: &Arc<Event>) {
        self.bridge.spools.entry(link).and_modify(|spool| spool.confirm(event));
        if link != LinkId::Mesh {
            self.note_crossed(event);
        }
    }

    /// The upstream `link` has itself been down, and is about to be reported up.
    pub fn handle_upstream_restart(&mut self, link: LinkId) {
        // A gateway's clients fetch what they have missed.
        if self.bridge.is_two_way(link) {
            self.bridge.spools.entry(link).and_modify(Spool::plan_encore);
        }
    }

    /// Queues what `route` gave `verdict` on, and says whether it will go without an outage's wait.
    pub(super) fn cross(
        &mut self,
        now: Instant,
        parcel: Parcel,
        from: Option<LinkId>,
        link: LinkId,
        verdict: Result<(), Refusal>,
    ) -> bool {
        let bridge = &mut self.bridge;
        if let LinkId::Upstream(id) = link
            && verdict == Err(Refusal::OriginNotOnboarded)
            && parcel.event.is_urgent()
            && bridge.terms.upstreams.contains_key(&id)
            && bridge.admission(link, parcel.origin.as_deref()).is_none()
        {
            self.await_verdict(id, parcel);
            return false;
        }
        let (event, class) = (parcel.event.clone(), parcel.class);
        let queued = verdict
            .and_then(|()| bridge.narrow(&parcel, from, link))
            .and_then(|()| bridge.spools.get_mut(&link).ok_or(Refusal::Disconnected)?.push(parcel));
        if let Err(refusal) = queued {
            bridge.count(link, class, queued);
            self.outputs.push_back(Output::Refused(link, event, refusal));
        }
        self.release(now);
        queued.is_ok() && self.links.contains(&link)
    }

    /// When too much waits, the oldest chat makes room, and only then the oldest alert.
    fn await_verdict(&mut self, upstream: u32, parcel: Parcel) {
        let waiting = &mut self.bridge.unjudged;
        waiting.push_back((upstream, parcel));
        if waiting.len() <= URGENT_CAPACITY {
            return;
        }
        let chat = waiting.iter().position(|(_, parcel)| parcel.event.kind() == Kind::Chat);
        if let Some((id, Parcel { event, class, .. })) = waiting.remove(chat.unwrap_or(0)) {
            self.bridge.count(LinkId::Upstream(id), class, Err(Refusal::Overflow));
            self.outputs.push_back(Output::Refused(LinkId::Upstream(id), event, Refusal::Overflow));
        }
    }

    /// Hands the links all that their budgets allow.
    pub(super) fn release(&mut self, now: Instant) {
        let due = self
            .bridge
            .spools
            .iter()
            .filter(|(_, spool)| spool.due().is_some_and(|due| due <= now));
        for link in due.map(|(link, _)| *link).collect::<Vec<_>>() {
            let Terms { up, down, .. } = &self.bridge.terms;
            let (rate, confirms) =
                if link == LinkId::Mesh { (down.rate, false) } else { (up.rate, true) };
            while let Some(parcel) = self.bridge.spools.get_mut(&link).and_then(|spool| {
                spool.poll(now, rate, confirms, |parcel| has_run_out(&self.picture, parcel))
            }) {
                // The rules may have changed while it waited.
                let verdict = self.reroute(&parcel, link);
                self.bridge.count(link, parcel.class, verdict);
                match verdict {
                    Ok(()) => self.outputs.push_back(Output::Transmit(link, parcel)),
                    Err(refusal) => {
                        self.handle_confirmed(link, &parcel.event);
                        self.outputs.push_back(Output::Refused(link, parcel.event, refusal));
                    }
                }
            }
        }
    }

    pub(super) fn connect_spool(&mut self, now: Instant, link: LinkId) {
        self.bridge.spools.entry(link).and_modify(|spool| spool.connect(now));
        self.release(now);
    }

    pub(super) fn disconnect_spool(&mut self, now: Instant, link: LinkId) {
        let Some(spool) = self.bridge.spools.get_mut(&link) else { return };
        if link == LinkId::Mesh {
            // What was meant for one mesh must not go to the next.
            *spool = Spool::new(now);
        } else {
            let lost = spool.disconnect().into_iter();
            self.outputs.extend(lost.map(|event| Output::Refused(link, event, Refusal::Overflow)));
        }
    }

    pub(super) fn way(&self, link: LinkId, audience: Audience, source: &Source) -> Way {
        let admission = self.bridge.admission(link, source.origin.as_deref());
        Way { link, audience, onboarded: admission.is_some_and(|found| found != Admission::Barred) }
    }

    fn reroute(&self, parcel: &Parcel, link: LinkId) -> Result<(), Refusal> {
        let source = parcel.source();
        route(&self.policy, &source, self.way(link, Audience::Everyone, &source))
    }
}

/// Whether a report has left the picture while it waited. The next node would take it as fresh.
fn has_run_out(picture: &Picture, Parcel { event, class, to, .. }: &Parcel) -> bool {
    event.kind() == Kind::Entity
        && *class != Class::Operator
        && to.is_empty()
        && picture.find(event.uid()).is_none()
}
