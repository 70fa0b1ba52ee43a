//! Tells the router, the upstreams and the mesh what the bridge's state now is.

use picket_core::{
    CatchUp, LinkId, LinkProfile, Trust, Uid,
    bridge::{BridgePolicy, Flow, UpstreamPolicy},
};
use picket_cot::Now;
use tracing::info;

use super::{Actor, configs::party};
use crate::api::{Blocked, BridgePeer, BridgeStatus, FlowStatus, PeerVerdict};

impl Actor {
    /// Judges the mesh afresh. It is cheap, and changes only what differs.
    pub(super) fn review_bridge(&mut self, now: Now) {
        let choices = &self.settings.bridge;
        let judged = (self.upstreams.running()).map(|upstream| (upstream.id, upstream.for_gate()));
        let rulings = [(&choices.allow, true), (&choices.block, false)].into_iter();
        let rulings =
            rulings.flat_map(|(uids, allowed)| uids.iter().map(move |uid| (uid.clone(), allowed)));
        self.engine.admission.configure(now, judged.collect(), rulings.collect());

        let covering = (self.mesh.status.borrow().peers.iter())
            .filter(|peer| peer.covers && choices.standby)
            .map(|peer| Uid::from(&*peer.uid))
            .collect();
        let upstreams = self.engine.admission.policies(now, &covering);
        let terms = BridgePolicy {
            up: choices.to_upstream.clone(),
            down: choices.to_mesh.clone(),
            upstreams,
        };
        self.log_verdicts(now, &terms);
        self.upstreams.configure(|id| {
            party(self.engine.router.operator(), &self.settings, terms.upstreams.get(&id))
        });
        for upstream in self.upstreams.running() {
            let (link, tag) = (LinkId::Upstream(upstream.id), upstream.tag());
            self.engine.router.declare_link(
                now,
                link,
                LinkProfile::new(Trust::Upstream),
                (&upstream.address(), tag.as_deref()),
            );
        }
        self.engine.router.configure_bridge(now, terms);
        let mut mesh = LinkProfile::new(Trust::Team);
        if !self.settings.mesh.choices.enabled {
            mesh.catch_up = CatchUp::Picture;
        }
        self.engine.router.declare_link(now, LinkId::Mesh, mesh, ("", None));
        self.mesh.configure(self.mesh_config(now));
    }

    pub(super) fn bridge_status(&self, now: Now) -> BridgeStatus {
        let (up, down) = self.engine.router.flows();
        let flow = |Flow { passed, waiting, refused }, stands_by: fn(&UpstreamPolicy) -> bool| {
            FlowStatus {
                passed,
                waiting,
                blocked: refused
                    .into_iter()
                    .map(|(why, count)| Blocked { reason: why.to_string(), count })
                    .collect(),
                standing_by: (self
                    .engine
                    .router
                    .bridge_policy()
                    .upstreams
                    .iter()
                    .filter(|(_, terms)| stands_by(terms)))
                .filter_map(|(id, _)| Some(self.upstreams.get(*id)?.key()))
                .collect(),
            }
        };
        let verdicts = |uid: &str| {
            let verdicts = self.upstreams.running().filter_map(|upstream| {
                Some(PeerVerdict {
                    upstream: upstream.key(),
                    verdict: self.engine.admission.verdict(now, uid, upstream.id)?,
                })
            });
            verdicts.collect()
        };
        BridgeStatus {
            choices: self.settings.bridge.clone(),
            to_upstream: flow(up, |terms| terms.standby_up),
            to_mesh: flow(down, |terms| terms.standby_down),
            peers: (self.mesh.status.borrow().peers.iter())
                .map(|peer| BridgePeer {
                    uid: peer.uid.clone(),
                    callsign: peer.callsign.clone(),
                    verdicts: verdicts(&peer.uid),
                })
                .collect(),
        }
    }

    /// Without a window, the log is the bridge panel.
    fn log_verdicts(&self, now: Now, terms: &BridgePolicy) {
        let none = UpstreamPolicy::default();
        for upstream in self.upstreams.running().filter(|_| self.settings.bridge.enabled) {
            let [before, after] = [self.engine.router.bridge_policy(), terms]
                .map(|terms| terms.upstreams.get(&upstream.id).unwrap_or(&none));
            let changed = after
                .origins
                .iter()
                .filter(|(uid, admission)| before.origins.get(*uid) != Some(admission));
            for (uid, verdict) in changed.filter_map(|(uid, _)| {
                Some((uid, self.engine.admission.verdict(now, uid, upstream.id)?))
            }) {
                info!(upstream = upstream.name(), "bridge: {uid} {verdict}");
            }
            if before.standby_down != after.standby_down {
                let role = if after.standby_down {
                    "standing by for another bridge"
                } else {
                    "carrying again"
                };
                info!(upstream = upstream.name(), "bridge: {role}");
            }
        }
    }
}
