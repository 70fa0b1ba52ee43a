//! What a node tells the mesh about itself: its discovery, its profile, and what upstreams have.

use std::time::{Duration, Instant};

use picket_core::Uid;
use picket_cot::Now;
use serde_json::json;

use super::{Output, Relay, publish::Origination};
use crate::{
    Envelope, Profile, Signed,
    discovery::{Discovery, Edge},
    item::{Acknowledgement, Content},
};

/// Discovery goes out this often, so that a peer is not forgotten over two lost ones.
const DISCOVERY_INTERVAL: Duration = Duration::from_secs(30);

/// However fast links come and go, discoveries are this far apart.
const DISCOVERY_GAP: Duration = Duration::from_secs(3);

/// A profile is signed again this often, so that it is carried for about as long as its device's chat.
const PROFILE_INTERVAL: Duration = Duration::from_hours(12);

/// While a node is connected to an upstream, it says this often what that has acknowledged.
const ACKNOWLEDGEMENT_INTERVAL: Duration = Duration::from_secs(3);

/// When the next announcements go.
#[derive(Debug)]
pub(super) struct Schedule {
    discovery: Instant,
    earliest: Instant,
    acknowledgement: Option<Instant>,
}

impl Schedule {
    pub(super) fn new(now: Instant) -> Self {
        Self { discovery: now, earliest: now, acknowledgement: None }
    }

    pub(super) fn hurry(&mut self, now: Instant) {
        self.discovery = self.discovery.min(now.max(self.earliest));
    }

    pub(super) fn due(&self) -> Instant {
        self.acknowledgement.map_or(self.discovery, |due| due.min(self.discovery))
    }
}

impl Relay {
    pub(super) fn announce(&mut self, now: Now) {
        if now.instant < self.announcements.due() {
            return;
        }
        self.announce_acknowledgements(now);
        let is_connected = !self.config.profile.upstreams.is_empty();
        self.announcements.acknowledgement =
            is_connected.then(|| now.instant + ACKNOWLEDGEMENT_INTERVAL);
        if self.announcements.discovery <= now.instant {
            self.announcements.discovery = now.instant + DISCOVERY_INTERVAL;
            self.announcements.earliest = now.instant + DISCOVERY_GAP;
            self.announce_profile(now);
            self.discover(now);
        }
    }

    /// Tells the owner who the devices are whose profiles are in the log.
    pub(super) fn recall_profiles(&mut self, now: Instant) {
        for (signed, _) in self.store.profiles(now, None) {
            if let Some(found) =
                read_profile(&signed).filter(|found| found.device_uid != **self.device.uid())
            {
                self.present_member(now, found.device_uid.as_str().into(), found.profile);
            }
        }
    }

    /// Reports a device from its logged profile, unless it has a valid discovery, which says more.
    pub(super) fn present_member(&mut self, now: Instant, uid: Uid, profile: Profile) {
        if self.shares_log && self.profile(now, &uid).is_none() {
            self.outputs.push_back(Output::Present {
                uid,
                profile,
                lifetime: Duration::ZERO,
                new: false,
            });
        }
    }

    fn discover(&mut self, now: Now) {
        let links = self.working().map(|link| Edge {
            uid: link.neighbour.uid.to_string(),
            rtt_ms: link.rtt.as_millis().try_into().unwrap_or(u16::MAX),
        });
        let discovery = self.describe(self.config.profile.clone(), links.collect());
        let fields = vec![("type", json!("discovery")), ("payload", json!(discovery))];
        self.announce_one(now, Origination::new(fields, Content::Discovery(discovery)));
    }

    fn announce_profile(&mut self, now: Now) {
        let lasting = Profile {
            listening: false,
            relay: false,
            upstreams: Vec::new(),
            ..self.config.profile.clone()
        };
        let held =
            self.store.profiles(now.instant, Some(Content::profile_subject(self.device.uid())));
        let is_current = |(signed, age): &(Signed, Duration)| {
            *age < PROFILE_INTERVAL
                && read_profile(signed).is_some_and(|held| held.profile == lasting)
        };
        if self.shares_log && !held.iter().any(is_current) {
            let profile = self.describe(lasting, Vec::new());
            let fields = vec![("type", json!("profile")), ("payload", json!(profile))];
            let stamp = Some(now.utc);
            self.announce_one(
                now,
                Origination { stamp, ..Origination::new(fields, Content::Profile(profile)) },
            );
        }
    }

    fn announce_acknowledgements(&mut self, now: Now) {
        // Anybody can join a mesh with no key, so its nodes do not rely on each other's
        // acknowledgements.
        if self.config.keyed
            && let Some((upstream, ids)) = self.store.unannounced(Acknowledgement::MAX_EVENTS)
        {
            let events = ids.iter().map(|id| id.bytes().into()).collect();
            let payload = Acknowledgement { upstream: upstream.clone(), events };
            let fields = vec![("type", json!("acknowledgement")), ("payload", json!(payload))];
            self.announce_one(now, Origination::new(fields, Content::Acknowledgement(payload)));
            self.store.mark_announced(&upstream, &ids);
        }
    }

    fn describe(&self, profile: Profile, links: Vec<Edge>) -> Discovery {
        Discovery {
            profile,
            device_uid: self.device.uid().to_string(),
            links,
            seal: Some(self.sealing_key),
        }
    }

    fn announce_one(&mut self, now: Now, origination: Origination<'_>) {
        // It must reach whoever our events do. It is far too small to be refused.
        let _ = self.originate(now, origination, self.config.max_hops.max(2));
    }
}

fn read_profile(signed: &Signed) -> Option<Discovery> {
    Envelope::parse(signed.to_json(0, 0).as_bytes()).ok()?.get("payload").ok()
}
