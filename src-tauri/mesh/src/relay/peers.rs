//! Who is on the mesh, and how each is reached.

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    time::{Duration, Instant},
};

use picket_core::Uid;

use super::{Relay, Transport};
use crate::{MAX_HOPS, Profile, discovery::Discovery};

/// A device that has lately said who it is.
#[derive(Clone, Debug)]
pub struct Peer {
    /// The device.
    pub uid: Uid,
    /// Its profile.
    pub profile: Profile,
    /// The devices that it links with.
    pub links: Vec<String>,
    /// The time since its latest envelope.
    pub silence: Duration,
    /// The shortest route to it, if the known links hold one.
    pub route: Option<Route>,
    /// It bridges, and its envelopes reach every device that ours do.
    pub covers: bool,
}

/// The route to a peer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Route {
    /// The number of links on the route.
    pub hops: u8,
    /// The neighbour that it begins with.
    pub via: Uid,
    /// What carries the link to that neighbour.
    pub transport: Transport,
    /// The round-trip times of the links, added up.
    pub rtt: Duration,
}

impl Relay {
    /// Every known device but this one, in the order of their uids.
    pub fn peers(&self, now: Instant) -> Vec<Peer> {
        let routes = self.routes(now);
        let known = self.peers.iter(now).filter_map(|(uid, (_, replica))| {
            let discovery = self.discovery_of(now, uid)?;
            let heard = self.heard.get(now, uid).map(|heard| now.saturating_duration_since(*heard));
            Some(Peer {
                uid: uid.clone(),
                profile: discovery.profile.clone(),
                links: discovery.links.iter().map(|edge| edge.uid.clone()).collect(),
                silence: heard.unwrap_or(replica.age(now)),
                route: routes.get(&**uid).cloned(),
                covers: self.covers(now, uid, &routes),
            })
        });
        let mut peers: Vec<_> = known.collect();
        peers.sort_by(|a, b| a.uid.cmp(&b.uid));
        peers
    }

    /// What the device `uid` last said about itself.
    pub fn profile(&self, now: Instant, uid: &str) -> Option<&Profile> {
        Some(&self.discovery_of(now, uid)?.profile)
    }

    /// Whether the device `uid` is known to be on the mesh now.
    pub fn is_in_reach(&self, now: Instant, uid: &str) -> bool {
        let is_neighbour = || self.neighbours().any(|neighbour| &**neighbour == uid);
        is_neighbour() || (self.peers.get(now, uid).is_some() && self.routes(now).contains_key(uid))
    }

    fn covers(&self, now: Instant, bridge: &str, routes: &BTreeMap<&str, Route>) -> bool {
        let upstreams =
            self.profile(now, bridge).into_iter().flat_map(|profile| &profile.upstreams);
        let Some(hops) =
            upstreams.map(|connection| connection.bridges).max().filter(|hops| *hops > 0)
        else {
            return false;
        };
        let mut reached = BTreeSet::from([bridge]);
        for _ in 0..hops.min(MAX_HOPS) {
            for uid in reached.clone() {
                if uid == &**self.device.uid() && self.config.profile.relay {
                    reached.extend(self.neighbours().map(|neighbour| &**neighbour));
                }
                let sending = self
                    .discovery_of(now, uid)
                    .filter(|found| uid == bridge || found.profile.relay);
                reached.extend(
                    sending.into_iter().flat_map(|found| &found.links).map(|edge| &*edge.uid),
                );
            }
        }
        let mut ours = routes.iter().filter(|(_, route)| route.hops <= self.config.max_hops);
        routes.contains_key(bridge) && ours.all(|(uid, _)| reached.contains(uid))
    }

    fn discovery_of(&self, now: Instant, uid: &str) -> Option<&Discovery> {
        let (discovery, replica) = self.peers.get(now, uid)?;
        (replica.age(now) < replica.item.lifetime).then_some(discovery)
    }

    /// Breadth first from our own links, through the devices that relay.
    pub(super) fn routes(&self, now: Instant) -> BTreeMap<&str, Route> {
        let direct = self.working().map(|link| {
            let via = link.neighbour.uid.clone();
            (&*link.neighbour.uid, Route { hops: 1, via, transport: link.transport, rtt: link.rtt })
        });
        let mut routes: BTreeMap<_, _> = direct.collect();
        let mut frontier: VecDeque<_> = routes.keys().copied().collect();
        while let Some(uid) = frontier.pop_front() {
            let relaying = self.discovery_of(now, uid).filter(|discovery| discovery.profile.relay);
            let Some((discovery, route)) = relaying.zip(routes.get(uid).cloned()) else { continue };
            for edge in discovery.links.iter().filter(|edge| edge.uid != **self.device.uid()) {
                routes.entry(&edge.uid).or_insert_with(|| {
                    frontier.push_back(&edge.uid);
                    let rtt = route.rtt + Duration::from_millis(edge.rtt_ms.into());
                    Route { hops: route.hops.saturating_add(1), rtt, ..route.clone() }
                });
            }
        }
        routes
    }
}
