//! Which links there are, and what each is called in the log.

use std::time::Duration;

use picket_cot::Now;

use super::{Hub, Output};
use crate::{
    LinkId,
    egress::{Egress, Recovery},
    log::{NewDelivery, Rank},
};

/// After a server's restart its users may come back later than we do: ATAK tries every 15 s.
const RECOVERY_TIME: Duration = Duration::from_secs(20);

const LAN: &str = "lan";

/// Begins the name of a local client, which means nothing in a later run.
const LOCAL: &str = "local:";

/// What an upstream is called.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct UpstreamName {
    /// In the log.
    name: String,
    /// On the mesh, while it is connected.
    tag: Option<String>,
}

impl Hub {
    /// A link has come up, or reaches somewhere new.
    pub fn handle_link_up(&mut self, now: Now, link: LinkId) {
        let (name, reading) = (self.name_of(link), self.clock.read(now.instant));
        let egress = self.links.entry(link).or_insert_with(|| Egress::new(now.instant));
        if !std::mem::replace(&mut egress.connected, true) && std::mem::take(&mut egress.restarted)
        {
            let owed = self
                .log
                .read(|tx| tx.owed(&name, reading, (Rank::Alert, false), usize::from(u16::MAX)));
            let until = now.instant + RECOVERY_TIME;
            let is_waiting = self.log.read(|tx| tx.has_waiting(&name));
            let alerts = owed.into_iter().map(|owed| owed.id).collect();
            egress.recovery = is_waiting.then_some(Recovery { until, is_extended: false, alerts });
        }
        if link == LinkId::Lan {
            // What failed may get through now.
            egress.in_flight.clear();
        }
        egress.wake();
        if link != LinkId::STREAM {
            self.owe_uncarried(now.instant, link);
        }
        self.hurry(now.instant);
    }

    /// A link reaches nobody.
    pub fn handle_link_down(&mut self, now: Now, link: LinkId) {
        match link {
            // Chat for a server's users waits for it to come back.
            LinkId::Upstream(_) if self.is_standalone => {}
            // It is still owed, and must not reach the next connection twice.
            LinkId::Upstream(_) => self
                .outputs
                .retain(|output| !matches!(output, Output::Transmit(to, _) if *to == link)),
            LinkId::Mesh | LinkId::Lan | LinkId::Local(_) => self.contacts.forget_link(link),
        }
        if link == LinkId::Mesh {
            self.resume_mesh(now);
        }
        if matches!(link, LinkId::Upstream(_)) || (link == LinkId::Mesh && self.expects_mesh) {
            self.links.entry(link).and_modify(Egress::disconnect);
            if link != LinkId::Mesh {
                self.divert_to_mesh(now.instant, link);
            }
        } else if self.links.remove(&link).is_some() && matches!(link, LinkId::Local(_)) {
            let name = self.name_of(link);
            self.log.write(|tx| tx.cancel_links(&name, &name));
        }
        // If that was the alert's only way out, the operator must learn of it now.
        self.emergency.iter_mut().for_each(|emergency| emergency.hurry(now.instant));
    }

    /// The upstream `link` has itself been down, and is about to be reported up. Chat that waits for
    /// it is then held for a moment, so that its users are back to get it.
    pub fn handle_upstream_restart(&mut self, link: LinkId) {
        // A gateway's clients fetch what they have missed.
        let is_server = self.bridge.is_two_way(link);
        self.links.entry(link).and_modify(|egress| egress.restarted = is_server);
    }

    /// Says whether the mesh is turned on. If so it is owed events even while it is not up.
    pub fn expect_mesh(&mut self, now: Now, expected: bool) {
        self.expects_mesh = expected;
        if expected {
            self.links.entry(LinkId::Mesh).or_insert_with(|| Egress::new(now.instant));
        } else {
            self.links.retain(|link, egress| *link != LinkId::Mesh || egress.connected);
        }
    }

    /// Gives an upstream the `key` under which the log remembers what it is owed and has had, and
    /// while it is connected the `tag` by which other bridges know it.
    pub fn name_upstream(&mut self, id: u32, key: &str, tag: Option<&str>) {
        let (name, tag) = (format!("upstream:{key}"), tag.map(str::to_owned));
        self.upstream_names.insert(id, UpstreamName { name, tag });
    }

    /// The mission key has changed. What was meant for one mesh must not go to the next.
    pub fn leave_mesh(&mut self) {
        self.contacts.clear_roster();
        self.log.leave_mesh();
    }

    pub(super) fn name_of(&self, link: LinkId) -> String {
        match link {
            LinkId::Mesh => NewDelivery::MESH.into(),
            LinkId::Lan => LAN.into(),
            LinkId::Local(id) => format!("{LOCAL}{id}"),
            LinkId::Upstream(id) => match self.upstream_names.get(&id) {
                Some(named) => named.name.clone(),
                None => format!("upstream#{id}"),
            },
        }
    }

    pub(super) fn tag_of(&self, link: LinkId) -> Option<&str> {
        let LinkId::Upstream(id) = link else { return None };
        self.upstream_names.get(&id)?.tag.as_deref()
    }

    /// The link of this name, unless it is a client or an upstream that is gone.
    pub(super) fn link_named(&self, name: &str) -> Option<LinkId> {
        let mut lasting = [LinkId::Mesh, LinkId::Lan].into_iter().chain(self.bridge.upstreams());
        lasting.find(|link| self.name_of(*link) == name)
    }

    /// The clients of the last run are gone.
    pub(super) fn cancel_transient(&mut self) {
        self.log.write(|tx| tx.cancel_links(LOCAL, &format!("{LOCAL}~")));
    }
}
