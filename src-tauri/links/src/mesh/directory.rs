//! The devices that could be dialled, and why there is no link with some of them.

use std::{
    collections::BTreeMap,
    net::{IpAddr, SocketAddr},
    time::{Duration, Instant},
};

use picket_core::Uid;
use picket_mesh::{Advert, Instance, Rejection, Stranger};
use tracing::info;

use super::Nearby;

/// Advertisements that are remembered, and addresses of each that are tried.
const MAX_ADVERTS: usize = 512;
const MAX_ADDRESSES: usize = 4;

/// Maximum strangers listed, and how long each stays listed after it was last seen.
const MAX_STRANGERS: usize = 64;
const STRANGER_LIFETIME: Duration = Duration::from_secs(45);

/// The pause before a peer from the settings is dialled again.
const STATIC_RETRY: Duration = Duration::from_secs(3);

/// The other end of a connection, as far as is known before its handshake.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Target {
    Advertised(Instance),
    /// A `host:port` from the settings.
    Static(String),
    Caller(IpAddr),
    /// By its address, whoever dialled.
    Bluetooth(String),
}

struct StaticPeer {
    /// `None` while it is being dialled, and permanently if it turns out to be this device.
    due: Option<Instant>,
    /// The device that last answered at this address.
    uid: Option<Uid>,
}

pub(super) struct Directory {
    adverts: BTreeMap<Instance, (Advert, Vec<SocketAddr>)>,
    statics: BTreeMap<String, StaticPeer>,
    strangers: BTreeMap<Target, (Nearby, Instant)>,
}

impl Directory {
    pub(super) fn new(now: Instant, peers: &[String]) -> Self {
        let statics =
            peers.iter().map(|peer| (peer.clone(), StaticPeer { due: Some(now), uid: None }));
        Self { adverts: BTreeMap::new(), statics: statics.collect(), strangers: BTreeMap::new() }
    }

    /// Stores an advertisement, and says whether there was room. Strangers get only half the room,
    /// so they cannot crowd out the team.
    pub(super) fn remember(
        &mut self,
        advert: Advert,
        mut addresses: Vec<SocketAddr>,
        stranger: bool,
    ) -> bool {
        addresses.sort_by_key(|address| (address.ip().is_loopback(), *address));
        addresses.truncate(MAX_ADDRESSES);
        let room = self.adverts.len() < if stranger { MAX_ADVERTS / 2 } else { MAX_ADVERTS }
            || self.adverts.contains_key(&advert.instance);
        room.then(|| self.adverts.insert(advert.instance, (advert, addresses))).is_some()
    }

    pub(super) fn forget(&mut self, instance: Instance) {
        self.adverts.remove(&instance);
        self.strangers.remove(&Target::Advertised(instance));
    }

    pub(super) fn addresses(&self, instance: Instance) -> Vec<SocketAddr> {
        self.adverts.get(&instance).map(|(_, addresses)| addresses.clone()).unwrap_or_default()
    }

    /// The peers from the settings to dial now.
    pub(super) fn take_due(
        &mut self,
        now: Instant,
        is_linked: impl Fn(&Uid) -> bool,
    ) -> Vec<String> {
        let unlinked =
            self.statics.iter_mut().filter(|(_, peer)| !peer.uid.as_ref().is_some_and(&is_linked));
        unlinked
            .filter_map(|(address, peer)| {
                peer.due.take_if(|due| *due <= now).map(|_| address.clone())
            })
            .collect()
    }

    /// Records the result of a handshake, or of checking an advertisement.
    pub(super) fn record_dial(
        &mut self,
        now: Instant,
        target: Target,
        outcome: Result<&Uid, Rejection>,
    ) {
        if let Target::Static(address) = &target
            && let Some(peer) = self.statics.get_mut(address)
        {
            peer.due = (outcome != Err(Rejection::Ourselves)).then_some(now + STATIC_RETRY);
            peer.uid = outcome.ok().cloned().or(peer.uid.take());
        }
        let why = match (outcome, &target) {
            // A caller that says nothing is not a teammate whom the operator is looking for.
            (Err(Rejection::Stranger(Stranger::NoAnswer)), Target::Caller(_)) => return,
            (Err(Rejection::Stranger(why)), _) => why,
            _ => return drop(self.strangers.remove(&target)),
        };
        let (address, team) = match &target {
            Target::Advertised(instance) => match self.adverts.get(instance) {
                Some((advert, addresses)) => (
                    addresses.first().map(|first| first.ip().to_string()).unwrap_or_default(),
                    Some(advert.team.clone()),
                ),
                None => return,
            },
            Target::Static(address) => (address.clone(), None),
            Target::Caller(address) => (address.to_string(), None),
            Target::Bluetooth(id) => (format!("Bluetooth {id}"), None),
        };
        let earlier = self.strangers.get(&target).map(|(nearby, _)| nearby.why);
        if earlier.is_some() || self.strangers.len() < MAX_STRANGERS {
            if earlier != Some(why) {
                info!("mesh: no link with {address}: {why}");
            }
            self.strangers.insert(target, (Nearby { address, team, why }, now + STRANGER_LIFETIME));
        }
    }

    /// The nearby devices that are not among `linked`.
    pub(super) fn nearby(&mut self, now: Instant, linked: &[(&Uid, Instance)]) -> Vec<Nearby> {
        self.strangers.retain(|target, (_, until)| {
            let is_it = |(uid, instance): &(&Uid, Instance)| match target {
                Target::Advertised(advertised) => advertised == instance,
                Target::Static(address) => {
                    self.statics.get(address).is_some_and(|peer| peer.uid.as_ref() == Some(uid))
                }
                Target::Caller(_) | Target::Bluetooth(_) => false,
            };
            now < *until && !linked.iter().any(is_it)
        });
        self.strangers.values().map(|(nearby, _)| nearby.clone()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PEER: &str = "192.0.2.7:4700";

    fn dialled(start: Instant, outcome: Result<&Uid, Rejection>) -> Directory {
        let mut directory = Directory::new(start, &[PEER.into()]);
        assert_eq!(directory.take_due(start, |_| false), [PEER]);
        assert!(
            directory.take_due(start + 10 * STATIC_RETRY, |_| false).is_empty(),
            "one dial at a time"
        );
        directory.record_dial(start, Target::Static(PEER.into()), outcome);
        directory
    }

    #[test]
    fn a_listed_peer_is_dialled_again_only_while_it_has_no_link_and_is_not_this_device() {
        let (start, uid) = (Instant::now(), Uid::from("peer"));
        let later = start + Duration::from_secs(3);
        let mut directory = dialled(start, Ok(&uid));
        assert!(directory.take_due(later - Duration::from_millis(1), |_| false).is_empty());
        assert!(directory.take_due(later, |linked| *linked == uid).is_empty());
        assert_eq!(directory.take_due(later, |_| false), [PEER]);
        assert!(dialled(start, Err(Rejection::Ourselves)).take_due(later, |_| false).is_empty());
    }

    #[test]
    fn a_peer_that_does_not_answer_is_listed_for_45_seconds() {
        let start = Instant::now();
        let mut directory = dialled(start, Err(Rejection::Stranger(Stranger::NoAnswer)));
        let listed =
            [44, 45].map(|second| directory.nearby(start + Duration::from_secs(second), &[]).len());
        assert_eq!(listed, [1, 0]);
    }
}
