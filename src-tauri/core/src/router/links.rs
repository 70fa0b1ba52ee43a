//! Which links there are, what each has declared, and what it is called in the log.

use std::time::Duration;

use picket_cot::Now;

use super::{Output, Router};
use crate::{
    Ack, CatchUp, LinkId, LinkProfile, Source, Trust, compat,
    link_state::{LinkState, Recovery},
    log::{NewDelivery, Rank},
};

/// After a server's restart its users may come back later than we do: ATAK tries every 15 s.
const RECOVERY_TIME: Duration = Duration::from_secs(20);

/// Prefix of a client's name in the log. Such a name is valid for one run only.
const CLIENT: &str = "local:";

/// What a link has declared.
#[derive(Debug)]
pub(super) struct Declaration {
    profile: LinkProfile,
    name: String,
    tag: Option<String>,
}

impl Router {
    /// Says what a link is. Do this before it comes up, and again when any of it changes.
    ///
    /// The log remembers under `name` what the link is owed and has had, so that must be the same
    /// in every run. `tag` names a connected upstream to other bridges.
    pub fn declare_link(
        &mut self,
        now: Now,
        link: LinkId,
        profile: LinkProfile,
        (name, tag): (&str, Option<&str>),
    ) {
        let name = match profile.trust {
            Trust::Team => NewDelivery::MESH.into(),
            Trust::Upstream => format!("upstream:{name}"),
            Trust::Open => name.into(),
            Trust::Client => client_name(link),
        };
        if profile.trust == Trust::Team {
            self.team = link;
        }
        self.declared.insert(link, Declaration { profile, name, tag: tag.map(str::to_owned) });
        if profile.catch_up == CatchUp::Backlog {
            self.links.entry(link).or_insert_with(|| LinkState::new(now.instant));
        } else if !self.is_up(link) {
            self.links.remove(&link);
        }
    }

    /// A link no longer exists. If it is declared again by the same name, it gets what it was owed.
    pub fn retract_link(&mut self, now: Now, link: LinkId) {
        self.handle_link_down(now, link);
        self.links.remove(&link);
        self.contacts.forget_link(link);
        self.declared.remove(&link);
    }

    /// What `link` has declared.
    pub fn profile(&self, link: LinkId) -> LinkProfile {
        self.declared.get(&link).map_or_else(|| compat::assumed_profile(link), |it| it.profile)
    }

    /// Whether `link` has come up, and has not gone down since.
    pub fn is_up(&self, link: LinkId) -> bool {
        self.links.get(&link).is_some_and(|state| state.connected)
    }

    /// How many events `link` is owed and has not yet been given.
    pub fn waiting_for(&self, link: LinkId) -> usize {
        self.links.get(&link).map_or(0, |state| {
            let name = self.name_of(link);
            let owed = self.log.read(|tx| tx.count_owed(&name));
            owed.saturating_sub(state.in_flight.len()) + state.reports.len()
        })
    }

    /// A link has come up, or reaches somewhere new.
    pub fn handle_link_up(&mut self, now: Now, link: LinkId) {
        let (name, reading) = (self.name_of(link), self.clock.read(now.instant));
        let ack = self.profile(link).ack;
        let state = self.links.entry(link).or_insert_with(|| LinkState::new(now.instant));
        if !std::mem::replace(&mut state.connected, true) && std::mem::take(&mut state.restarted) {
            let owed = self
                .log
                .read(|tx| tx.owed(&name, reading, (Rank::Alert, false), usize::from(u16::MAX)));
            let until = now.instant + RECOVERY_TIME;
            let is_waiting = self.log.read(|tx| tx.has_waiting(&name));
            let alerts = owed.into_iter().map(|owed| owed.id).collect();
            state.recovery = is_waiting.then_some(Recovery { until, is_extended: false, alerts });
        }
        if ack == Ack::Transmitted {
            // What failed may get through now.
            state.in_flight.clear();
        }
        state.wake();
        if ack != Ack::None {
            self.owe_uncarried(now.instant, link);
        }
        self.hurry(now.instant);
    }

    /// A link reaches nobody.
    pub fn handle_link_down(&mut self, now: Now, link: LinkId) {
        let LinkProfile { trust, ack, catch_up, .. } = self.profile(link);
        if ack != Ack::Acknowledged {
            self.contacts.forget_link(link);
        } else if !self.is_standalone {
            // These deliveries stay pending, and the next connection must not get them twice. The
            // link's users stay known, so that chat for them waits for the link.
            self.outputs.retain(|output| !matches!(output, Output::Transmit(to, _) if *to == link));
        }
        if trust == Trust::Team {
            self.resume_mesh(now);
        }
        if catch_up == CatchUp::Backlog {
            self.links.entry(link).and_modify(LinkState::disconnect);
        } else if self.links.remove(&link).is_some() && trust == Trust::Client {
            let name = self.name_of(link);
            self.log.write(|tx| tx.cancel_links(&name, &name));
        }
        if trust == Trust::Upstream {
            self.divert_to_mesh(now.instant, link);
        }
        // If that was the alert's only link, the operator must learn of it now.
        self.emergency.iter_mut().for_each(|emergency| emergency.hurry(now.instant));
    }

    /// The upstream `link` has itself been down, and is about to be reported up. Chat that waits for
    /// it is then held for a moment, so that its users are back to get it.
    pub fn handle_upstream_restart(&mut self, link: LinkId) {
        // A gateway's clients fetch what they have missed.
        let is_server = self.is_two_way(link);
        self.links.entry(link).and_modify(|state| state.restarted = is_server);
    }

    /// The mission key has changed. What was meant for one mesh must not go to the next.
    pub fn leave_mesh(&mut self) {
        self.contacts.clear_roster();
        self.log.leave_mesh();
    }

    pub(super) fn trust(&self, link: LinkId) -> Trust {
        self.profile(link).trust
    }

    /// The trust of the link that an event came by, if it came by one.
    pub(super) fn trust_of(&self, source: &Source) -> Option<Trust> {
        source.link.map(|link| self.trust(link))
    }

    /// Whether an event came by the mesh.
    pub(super) fn is_from_team(&self, source: &Source) -> bool {
        source.link == Some(self.team)
    }

    /// Whether the mesh is turned on. If so, it is owed events even while it is down.
    pub(super) fn expects_mesh(&self) -> bool {
        self.profile(self.team).catch_up == CatchUp::Backlog
    }

    pub(super) fn name_of(&self, link: LinkId) -> String {
        let declared = self.declared.get(&link).map(|it| it.name.clone());
        declared.or_else(|| compat::assumed_name(link)).unwrap_or_else(|| client_name(link))
    }

    pub(super) fn tag_of(&self, link: LinkId) -> Option<&str> {
        self.declared.get(&link)?.tag.as_deref()
    }

    /// The link of this name, unless it is a client or is gone.
    pub(super) fn link_named(&self, name: &str) -> Option<LinkId> {
        let declared = self.declared.iter().filter(|(_, it)| it.profile.trust != Trust::Client);
        let assumed = compat::ASSUMED_LINKS.into_iter().chain(self.bridge.upstreams());
        declared.map(|(link, _)| *link).chain(assumed).find(|link| self.name_of(*link) == name)
    }

    /// The clients of the last run are gone.
    pub(super) fn cancel_transient(&mut self) {
        self.log.write(|tx| tx.cancel_links(CLIENT, &format!("{CLIENT}~")));
    }
}

fn client_name(link: LinkId) -> String {
    format!("{CLIENT}{link:?}")
}
