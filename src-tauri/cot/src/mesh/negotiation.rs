//! Mesh version negotiation, rules 1 to 5: broadcast in the highest version that everyone reads.

use std::{
    collections::HashMap,
    time::{Duration, Instant},
};

use super::Message;
use crate::{Version, limits};

/// Rule 1 asks for a control every 60 s; this leaves room for a late timer.
const CONTROL_INTERVAL: Duration = Duration::from_secs(55);

/// Rule 3c: how long a peer's claim is valid.
const CLAIM_LIFETIME: Duration = Duration::from_secs(120);

/// A peer that names a far-off stale time must not hold everyone on XML long after it left.
const LONGEST_SILENCE: Duration = Duration::from_secs(600);

/// Deadlines this close together share one pass over the peers.
const REVIEW_SPACING: Duration = Duration::from_secs(1);

/// Further peers are ignored.
const MAX_PEERS: usize = 16_384;

/// Tracks what each device on a network can decode, and when to say what we can.
#[derive(Debug)]
pub struct Negotiation {
    peers: HashMap<Box<str>, Peer>,
    /// How many of them cannot be sent protobuf.
    xml_peers: usize,
    next_review: Option<Instant>,
    next_control: Instant,
}

#[derive(Clone, Copy, Debug)]
struct Peer {
    /// The best version that we share with it.
    version: Version,
    /// Until then `version` applies, whichever version the peer sends.
    claimed_until: Option<Instant>,
    /// The version of its latest report about itself.
    last_used: Version,
    stale_at: Instant,
}

impl Negotiation {
    /// Starts with no peers, and with a control due at once.
    pub fn new(now: Instant) -> Self {
        Self { peers: HashMap::new(), xml_peers: 0, next_review: None, next_control: now }
    }

    /// Rule 4: the version for broadcasts.
    pub fn broadcast_version(&self) -> Version {
        if self.xml_peers == 0 { Version::Protobuf } else { Version::Xml }
    }

    /// The version for a message to one device. A stranger gets XML, which everyone reads.
    pub fn version_for(&self, uid: &str) -> Version {
        self.peers.get(uid).map_or(Version::Xml, |peer| peer.version)
    }

    /// How many devices are known.
    pub fn peer_count(&self) -> usize {
        self.peers.len()
    }

    /// Rules 2 and 3. A message that did not decode is not passed here, which is rule 3d.
    pub fn handle_message(&mut self, now: Instant, message: &Message) {
        let before = self.broadcast_version();
        let report = message.event.as_ref().filter(|event| event.is_device());
        if let Some(report) = report {
            let stale_at = now + report.lifetime().clamp(CLAIM_LIFETIME, LONGEST_SILENCE);
            self.update(now, report.uid(), message.version, |peer| {
                (peer.last_used, peer.stale_at) = (message.version, stale_at);
                if peer.claimed_until.is_none() {
                    peer.version = message.version;
                }
            });
        }
        if let Some(control) = &message.control
            && let Some(uid) = control.uid.as_deref().or(report.map(|report| report.uid()))
        {
            let reads_protobuf = control.versions.contains(&(Version::Protobuf as u32));
            self.update(now, uid, message.version, |peer| {
                peer.version = if reads_protobuf { Version::Protobuf } else { Version::Xml };
                peer.claimed_until = Some(now + CLAIM_LIFETIME);
                peer.stale_at = peer.stale_at.max(now + CLAIM_LIFETIME);
            });
        }
        self.announce_change(now, before);
    }

    /// Lets old claims lapse and forgets peers that have gone.
    pub fn handle_timeout(&mut self, now: Instant) {
        if self.next_review.is_none_or(|review| now < review) {
            return;
        }
        let before = self.broadcast_version();
        self.peers.retain(|_, peer| {
            if peer.claimed_until.take_if(|until| *until <= now).is_some() {
                peer.version = peer.last_used;
            }
            now < peer.stale_at
        });
        self.xml_peers = self.peers.values().filter(|peer| peer.version == Version::Xml).count();
        let earliest = self.peers.values().map(Peer::deadline).min();
        self.next_review = earliest.map(|deadline| deadline.max(now + REVIEW_SPACING));
        self.announce_change(now, before);
    }

    /// Makes a control due, as when the device joins another network.
    pub fn announce(&mut self, now: Instant) {
        self.next_control = now;
    }

    /// Rules 1 and 5: whether to broadcast a control now. It always goes as version 1.
    pub fn poll_control(&mut self, now: Instant) -> bool {
        let due = self.next_control <= now;
        if due {
            self.next_control = now + CONTROL_INTERVAL;
        }
        due
    }

    /// When to call [`Self::handle_timeout`] and [`Self::poll_control`] next.
    pub fn poll_timeout(&self) -> Instant {
        self.next_review.map_or(self.next_control, |review| review.min(self.next_control))
    }

    fn update(&mut self, now: Instant, uid: &str, used: Version, change: impl FnOnce(&mut Peer)) {
        if !self.peers.contains_key(uid)
            && self.peers.len() < MAX_PEERS
            && uid.len() <= limits::KEY_BYTES
        {
            // Rule 3a.
            let claimed_until = Some(now + CLAIM_LIFETIME);
            let peer = Peer { version: used, claimed_until, last_used: used, stale_at: now };
            self.peers.insert(uid.into(), peer);
            self.xml_peers += usize::from(used == Version::Xml);
        }
        let Some(peer) = self.peers.get_mut(uid) else { return };
        self.xml_peers -= usize::from(peer.version == Version::Xml);
        change(peer);
        self.xml_peers += usize::from(peer.version == Version::Xml);
        let deadline = peer.deadline();
        self.next_review = Some(self.next_review.map_or(deadline, |review| review.min(deadline)));
    }

    /// Rule 5.
    fn announce_change(&mut self, now: Instant, before: Version) {
        if self.broadcast_version() != before {
            self.announce(now);
        }
    }
}

impl Peer {
    fn deadline(&self) -> Instant {
        self.claimed_until.map_or(self.stale_at, |until| until.min(self.stale_at))
    }
}
