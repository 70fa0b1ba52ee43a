//! Works out what may cross the bridge, from the links' endpoints and the operator's choices.

use picket_core::{
    Uid,
    bridge::{BridgePolicy, Flow, UpstreamPolicy},
};
use picket_cot::Now;
use tracing::info;

use super::Engine;
use crate::{
    api::{Blocked, BridgeChoices, BridgePeer, BridgeStatus, FlowStatus, PeerVerdict},
    link::{Endpoint, Member, UpstreamInfo},
};

impl Engine {
    /// Judges the mesh's devices again. It is cheap, and changes only what differs.
    pub(crate) fn review_bridge(
        &mut self,
        now: Now,
        choices: &BridgeChoices,
        endpoints: &[Endpoint],
    ) {
        for member in members(endpoints).filter(|member| !member.has_route) {
            self.router.handle_no_route(now.instant, &member.uid);
        }
        let judged =
            upstreams(endpoints).map(|(number, upstream)| (number, upstream.admission.clone()));
        let lists = [(&choices.allow, true), (&choices.block, false)].into_iter();
        let listed =
            lists.flat_map(|(uids, allowed)| uids.iter().map(move |uid| (uid.clone(), allowed)));
        self.admission.configure(now, judged.collect(), listed.collect());

        let covering = members(endpoints).filter(|member| member.covers && choices.standby);
        let upstreams =
            self.admission.policies(now, &covering.map(|it| Uid::from(&*it.uid)).collect());
        let policy = BridgePolicy {
            up: choices.to_upstream.clone(),
            down: choices.to_mesh.clone(),
            upstreams,
        };
        if choices.enabled {
            self.log_verdicts(now, &policy, endpoints);
        }
        self.router.configure_bridge(now, policy);
    }

    pub(crate) fn bridge_status(
        &self,
        now: Now,
        choices: &BridgeChoices,
        endpoints: &[Endpoint],
    ) -> BridgeStatus {
        let ((up, down), policies) = (self.router.flows(), &self.router.bridge_policy().upstreams);
        let flow = |Flow { passed, waiting, refused }, stands_by: fn(&UpstreamPolicy) -> bool| {
            let blocked =
                refused.into_iter().map(|(why, count)| Blocked { reason: why.to_string(), count });
            let standing_by = upstreams(endpoints)
                .filter(|(number, _)| policies.get(number).is_some_and(stands_by))
                .map(|(_, upstream)| upstream.key.clone());
            FlowStatus {
                passed,
                waiting,
                blocked: blocked.collect(),
                standing_by: standing_by.collect(),
            }
        };
        let peer = |Member { uid, callsign, .. }: &Member| {
            let verdicts = upstreams(endpoints).filter_map(|(number, upstream)| {
                let verdict = self.admission.verdict(now, uid, number)?;
                Some(PeerVerdict { upstream: upstream.key.clone(), verdict })
            });
            BridgePeer {
                uid: uid.clone(),
                callsign: callsign.clone(),
                verdicts: verdicts.collect(),
            }
        };
        BridgeStatus {
            choices: choices.clone(),
            to_upstream: flow(up, |policy| policy.standby_up),
            to_mesh: flow(down, |policy| policy.standby_down),
            peers: members(endpoints).map(peer).collect(),
        }
    }

    fn log_verdicts(&self, now: Now, policy: &BridgePolicy, endpoints: &[Endpoint]) {
        let none = UpstreamPolicy::default();
        for (number, UpstreamInfo { name, .. }) in upstreams(endpoints) {
            let [before, after] = [self.router.bridge_policy(), policy]
                .map(|policy| policy.upstreams.get(&number).unwrap_or(&none));
            let changed =
                after.origins.iter().filter(|(uid, new)| before.origins.get(*uid) != Some(new));
            for (uid, _) in changed {
                if let Some(verdict) = self.admission.verdict(now, uid, number) {
                    info!(upstream = name, "bridge: {uid} {verdict}");
                }
            }
            match (before.standby_down, after.standby_down) {
                (false, true) => info!(upstream = name, "bridge: standing by for another bridge"),
                (true, false) => info!(upstream = name, "bridge: carrying again"),
                _ => {}
            }
        }
    }
}

/// The upstreams that are running, each with its number.
fn upstreams(endpoints: &[Endpoint]) -> impl Iterator<Item = (u32, &UpstreamInfo)> {
    let running = endpoints.iter().filter(|endpoint| endpoint.is_running());
    running.filter_map(|endpoint| endpoint.link.upstream_number().zip(endpoint.upstream.as_ref()))
}

fn members(endpoints: &[Endpoint]) -> impl Iterator<Item = &Member> {
    endpoints.iter().flat_map(|endpoint| &endpoint.members)
}
