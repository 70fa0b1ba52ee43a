//! The bridge: what crosses between upstreams and everything else, and how fast.

use std::time::Instant;

use picket_cot::{
    Event, Now,
    view::{Chat, Kind},
};

use super::Router;
use crate::{
    Addressing, Budget, Class, LinkId, OutboundEvent, Source, Trust,
    bridge::{Admission, BridgePolicy, Flow, UpstreamPolicy},
    chat::PUBLIC_ROOM_PREFIX,
    link_state::LinkState,
    picture::{Entity, Picture},
    route::{Audience, Refusal},
};

#[derive(Debug, Default)]
pub(super) struct Bridge {
    policy: BridgePolicy,
    up: Flow,
    down: Flow,
}

impl Bridge {
    /// The upstreams that are turned on, connected or not.
    pub(super) fn upstreams(&self) -> impl Iterator<Item = LinkId> {
        self.policy.upstreams.keys().map(|id| LinkId::Upstream(*id))
    }

    /// `None` unless `link` is an upstream, and `origin` a mesh device that has been judged.
    pub(super) fn admission(&self, link: LinkId, origin: Option<&str>) -> Option<Admission> {
        self.upstream(Some(link))?.origins.get(origin?).copied()
    }

    /// Whether another bridge carries the mesh to the upstream `link`.
    pub(super) fn stands_by(&self, link: LinkId) -> bool {
        self.upstream(Some(link)).is_some_and(|policy| policy.standby_up)
    }

    /// Applies the filters and the standby rule to an event that `route` allows. An event that
    /// `always_crosses` is not left to another bridge.
    pub(super) fn narrow(
        &self,
        event: &Event,
        source: &Source,
        always_crosses: bool,
        (to, trust): (LinkId, Trust),
    ) -> Result<(), Refusal> {
        let origin = source.origin.as_deref();
        let admission = self.admission(to, origin);
        let (filter, standby) = match trust {
            Trust::Team => (
                &self.policy.down,
                self.upstream(source.link).is_some_and(|from| from.standby_down),
            ),
            _ => {
                let standby = self.upstream(Some(to)).is_some_and(|upstream| upstream.standby_up);
                (
                    &self.policy.up,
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

    pub(super) fn count(&mut self, to: Trust, class: Class, outcome: Result<(), Refusal>) {
        let flow = if to == Trust::Team { &mut self.down } else { &mut self.up };
        match outcome {
            _ if class == Class::Operator => {}
            Ok(()) => flow.passed += 1,
            // These events were never meant to cross.
            Err(Refusal::WouldLoop | Refusal::NotAddressed | Refusal::NotFromTheTeam) => {}
            Err(refusal) => *flow.refused.entry(refusal).or_default() += 1,
        }
    }

    fn upstream(&self, link: Option<LinkId>) -> Option<&UpstreamPolicy> {
        self.policy.upstreams.get(&link?.upstream_number()?)
    }
}

impl Router {
    /// Takes a new policy. Whatever it lets across that the old one did not is sent now.
    pub fn configure_bridge(&mut self, now: Now, policy: BridgePolicy) {
        if policy == self.bridge.policy {
            return;
        }
        let before = std::mem::replace(&mut self.bridge.policy, policy.clone());
        for gone in before.upstreams.keys().filter(|id| !policy.upstreams.contains_key(id)) {
            self.links.remove(&LinkId::Upstream(*gone));
            self.contacts.forget_link(LinkId::Upstream(*gone));
            self.forget_unnamed(LinkId::Upstream(*gone));
        }
        for (id, upstream) in &policy.upstreams {
            let link = LinkId::Upstream(*id);
            self.links.entry(link).or_insert_with(|| LinkState::new(now.instant));
            let Some(was) = before.upstreams.get(id) else {
                self.release_held(Some(link), None);
                continue;
            };
            let is_changed = |origin: &str| was.origins.get(origin) != upstream.origins.get(origin);
            let changed: Vec<_> =
                upstream.origins.keys().filter(|origin| is_changed(origin)).collect();
            changed.iter().for_each(|origin| self.release_held(Some(link), Some(origin)));
            let reopened = before.up != policy.up || (was.standby_up && !upstream.standby_up);
            let has_origin = |source: &Source, picked: &dyn Fn(&str) -> bool| {
                reopened || source.origin.as_deref().is_some_and(picked)
            };
            if reopened || !changed.is_empty() {
                self.owe_missed(now.instant, link, |_, source| has_origin(source, &is_changed));
                let is_new = |origin: &str| upstream.carries(origin) && !was.carries(origin);
                self.replay(now, link, |_, source| has_origin(source, &is_new));
            }
            if before.down != policy.down || (was.standby_down && !upstream.standby_down) {
                self.reopen(now, self.team, |_, source| source.link == Some(link));
            }
        }
        self.assign_restored();
    }

    /// The policy in force.
    pub fn bridge_policy(&self) -> &BridgePolicy {
        &self.bridge.policy
    }

    /// What has gone to upstreams, and what has gone from them to the mesh.
    pub fn flows(&self) -> (Flow, Flow) {
        let up = self.bridge.upstreams().map(|link| self.waiting_for(link)).sum();
        (
            Flow { waiting: up, ..self.bridge.up.clone() },
            Flow { waiting: self.waiting_for(self.team), ..self.bridge.down.clone() },
        )
    }

    /// Whether a device that is heard on `link` can also be sent addressed events on it.
    pub(super) fn is_two_way(&self, link: LinkId) -> bool {
        self.profile(link).addressing != Addressing::Broadcast
            && self.bridge.upstream(Some(link)).is_none_or(|policy| !policy.broadcast_only)
    }

    /// Whether an event of `class` crosses the bridge on its way to `link`.
    pub(super) fn crosses(&self, class: Class, link: LinkId) -> bool {
        matches!((class, self.trust(link)), (_, Trust::Upstream) | (Class::Upstream, Trust::Team))
    }

    /// Whether the bridge's filters and standby let an event through, if it crosses at all.
    pub(super) fn narrow(
        &self,
        event: &Event,
        source: &Source,
        always_crosses: bool,
        link: LinkId,
    ) -> Result<(), Refusal> {
        if source.class != Class::Open && self.would_leave_channel(event, link) {
            return Err(Refusal::NotAddressed);
        } else if !self.crosses(source.class, link) {
            return Ok(());
        }
        self.bridge.narrow(event, source, always_crosses, (link, self.trust(link)))
    }

    /// Whether `event` was written for a radio's channel, and `link` leads outside the team but not
    /// to a radio. Only a radio has crossings of its own.
    fn would_leave_channel(&self, event: &Event, link: LinkId) -> bool {
        let profile = self.profile(link);
        matches!(profile.trust, Trust::Open | Trust::Upstream)
            && profile.opt_in.is_none()
            && Chat::read(event).is_some_and(|chat| chat.room.id.starts_with(PUBLIC_ROOM_PREFIX))
    }

    /// Whether events of `class` wait for a budget on their way to `link`. Alerts never do.
    pub(super) fn is_paced(&self, class: Class, link: LinkId) -> bool {
        self.budgets(class, link) != [None, None]
    }

    /// The bridge's budget and the link's own, if they apply.
    fn budgets(&self, class: Class, link: LinkId) -> [Option<Budget>; 2] {
        let BridgePolicy { up, down, .. } = &self.bridge.policy;
        let rate = u32::from(if link == self.team { down.rate } else { up.rate });
        let is_bridged = class != Class::Operator && self.crosses(class, link);
        [is_bridged.then(|| Budget::per_second(rate, rate)), self.profile(link).budget]
    }

    /// Queues a report that routing allows, to go when the budget does.
    pub(super) fn queue_report(
        &mut self,
        now: Instant,
        outbound: OutboundEvent,
        source: &Source,
        link: LinkId,
    ) {
        let wanted = self.narrow(&outbound.event, source, !outbound.to.is_empty(), link);
        let is_paced = self.is_paced(outbound.class, link);
        match (wanted, self.links.get_mut(&link).filter(|state| state.connected)) {
            (Err(why), _) => self.hand_over(link, outbound, Err(why)),
            (Ok(()), None) => self.hand_over(link, outbound, Err(Refusal::Disconnected)),
            (Ok(()), Some(_)) if !is_paced => self.hand_over(link, outbound, Ok(())),
            (Ok(()), Some(state)) => match state.reports.push(outbound) {
                Ok(()) => self.release(now, link),
                Err(outbound) => self.hand_over(link, outbound, Err(Refusal::Overflow)),
            },
        }
    }

    /// Hands `link` the next report that waits, and says whether there was one that the budget allowed.
    pub(super) fn release_report(&mut self, now: Instant, link: LinkId) -> bool {
        let Some(state) = self.links.get_mut(&link).filter(|state| state.can_pay(now)) else {
            return false;
        };
        let mut waiting = std::iter::from_fn(|| state.reports.pop());
        let Some(outbound) = waiting.find(|outbound| !has_expired(&self.picture, outbound)) else {
            return false;
        };
        self.pay(now, link, outbound.class, &outbound.event);
        // The rules may have changed while it waited.
        let mut source = outbound.source();
        // The link that brought it may have crossings of its own.
        let is_heard_here =
            |source: &Source| source.class == Class::Open && source.origin.is_none();
        let shown = self.picture.find(outbound.event.uid()).map(|entity| &entity.source);
        source.link =
            shown.filter(|it| is_heard_here(&source) && is_heard_here(it)).and_then(|it| it.link);
        let verdict = self.route(&source, link, Audience::Everyone);
        self.hand_over(link, outbound, verdict);
        true
    }

    pub(super) fn pay(&mut self, now: Instant, link: LinkId, class: Class, event: &Event) {
        let budgets = self.budgets(class, link);
        self.links.entry(link).and_modify(|state| state.pay(now, budgets, event.size()));
    }
}

/// Whether a report has left the picture while it waited. The next node would take it as fresh.
fn has_expired(picture: &Picture, OutboundEvent { event, class, to, .. }: &OutboundEvent) -> bool {
    let is_shown = *class != Class::Operator && event.kind() == Kind::Entity && to.is_empty();
    is_shown && picture.find(event.uid()).is_none_or(Entity::is_last_known)
}
