//! Which mesh devices a bridge carries to each upstream, and when it leaves that to another bridge.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
    time::{Duration, Instant},
};

use picket_core::{
    TtlCache, Uid,
    bridge::{Admission, UpstreamPolicy},
};
use picket_cot::Now;
use picket_trust::{Certificate, ProofError};
use serde::Serialize;
use ts_rs::TS;

use crate::{Profile, item::DISCOVERY_LIFETIME};

/// As long as the mesh carries a device's chat, which may arrive after the device has gone.
const VERDICT_TTL: Duration = picket_core::log::MAX_AGE;
const CAPACITY: usize = 2048;

/// An upstream, as admission control sees it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Upstream {
    /// Its authorities. Without any, a device's claim to be onboarded is enough.
    pub trust: Vec<Certificate>,
    /// While it is connected, the tag by which other devices name it.
    pub tag: Option<String>,
    /// See [`UpstreamPolicy::broadcast_only`].
    pub broadcast_only: bool,
}

/// Whether a device is bridged to an upstream, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, serde::Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Verdict {
    /// Bridged: it holds a certificate of the upstream's authority.
    Proven,
    /// Bridged: it says that it is onboarded, and the upstream has no authority to check that by.
    Claimed,
    /// Bridged: the operator allowed it.
    Allowed,
    /// It has a connection of its own, so only its alerts are bridged.
    Connected,
    /// The operator blocked it.
    Blocked,
    /// It is not onboarded.
    Guest,
    /// It says that it is onboarded, but has no proof, or one that is not its own.
    Unproven,
    /// Its certificate is from another authority.
    OtherAuthority,
    /// Its certificate has expired, or is not valid yet.
    OutOfDate,
}

/// The text follows the device's name in a sentence.
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Proven => "is bridged: its certificate is from the server's authority",
            Self::Claimed => "is bridged: it says that it is onboarded",
            Self::Allowed => "is bridged: the operator allows it",
            Self::Connected => "has a connection of its own",
            Self::Blocked => "is not bridged: the operator blocks it",
            Self::Guest => "is not bridged: it is not onboarded",
            Self::Unproven => "is not bridged: it says that it is onboarded, but has no proof",
            Self::OtherAuthority => "is not bridged: its certificate is from another authority",
            Self::OutOfDate => "is not bridged: its certificate is out of date",
        })
    }
}

impl Verdict {
    /// The admission that this verdict gives.
    pub fn admission(self) -> Admission {
        match self {
            Self::Proven | Self::Claimed => Admission::Admitted,
            Self::Allowed => Admission::Allowed,
            Self::Connected => Admission::Connected,
            Self::Blocked
            | Self::Guest
            | Self::Unproven
            | Self::OtherAuthority
            | Self::OutOfDate => Admission::Barred,
        }
    }
}

#[derive(Debug)]
struct Judged {
    profile: Profile,
    heard: Instant,
    /// The verdict for each upstream, from the device's credentials only.
    verdicts: BTreeMap<u32, Verdict>,
}

/// Judges the origin of an event, never the neighbour that brought it.
#[derive(Debug)]
pub struct AdmissionControl {
    own: Uid,
    upstreams: BTreeMap<u32, Upstream>,
    /// The operator's decision on a device. It overrides the device's credentials.
    rulings: BTreeMap<String, bool>,
    peers: TtlCache<Uid, Judged>,
}

impl AdmissionControl {
    /// Admission control for the device `own`, with no upstreams.
    pub fn new(own: Uid) -> Self {
        let peers = TtlCache::new(VERDICT_TTL, CAPACITY);
        Self { own, upstreams: BTreeMap::new(), rulings: BTreeMap::new(), peers }
    }

    /// Takes the upstreams by their numbers, and the devices that are allowed (true) or blocked.
    pub fn configure(
        &mut self,
        now: Now,
        upstreams: BTreeMap<u32, Upstream>,
        rulings: BTreeMap<String, bool>,
    ) {
        self.rulings = rulings;
        if upstreams != self.upstreams {
            self.upstreams = upstreams;
            let known = self
                .peers
                .iter(now.instant)
                .map(|(uid, judged)| (uid.clone(), judged.profile.clone(), judged.heard));
            for (uid, profile, heard) in known.collect::<Vec<_>>() {
                self.judge(now, uid, profile, heard);
            }
        }
    }

    /// Judges what a device has just said about itself.
    pub fn handle_profile(&mut self, now: Now, uid: Uid, profile: Profile) {
        self.judge(now, uid, profile, now.instant);
    }

    fn judge(&mut self, now: Now, uid: Uid, profile: Profile, heard: Instant) {
        let judge = |Upstream { trust, .. }: &Upstream| {
            let outcomes =
                profile.proofs.iter().map(|proof| proof.verify(&uid, trust, now.utc).err());
            match outcomes.max_by_key(|outcome| (outcome.is_none(), *outcome)) {
                _ if !profile.onboarded => Verdict::Guest,
                _ if trust.is_empty() => Verdict::Claimed,
                Some(None) => Verdict::Proven,
                Some(Some(ProofError::OutOfDate)) => Verdict::OutOfDate,
                Some(Some(ProofError::OtherAuthority)) => Verdict::OtherAuthority,
                Some(Some(ProofError::Forged)) | None => Verdict::Unproven,
            }
        };
        let verdicts = self.upstreams.iter().map(|(id, upstream)| (*id, judge(upstream))).collect();
        self.peers.insert(now.instant, uid, Judged { profile, heard, verdicts });
    }

    /// The verdict on the device `uid` for one upstream, once it has said who it is.
    pub fn verdict(&self, now: Now, uid: &str, upstream: u32) -> Option<Verdict> {
        let judged = self.peers.get(now.instant, uid)?;
        let verdict = match self.rulings.get(uid) {
            Some(false) => Verdict::Blocked,
            Some(true) => Verdict::Allowed,
            None => *judged.verdicts.get(&upstream)?,
        };
        let connected = verdict.admission() != Admission::Barred
            && now.instant < judged.heard + DISCOVERY_LIFETIME
            && self.bridges(judged, upstream).is_some();
        Some(if connected { Verdict::Connected } else { verdict })
    }

    /// The policy for each upstream. `covering` are the peers whose envelopes reach all that ours
    /// do.
    pub fn policies(&self, now: Now, covering: &BTreeSet<Uid>) -> BTreeMap<u32, UpstreamPolicy> {
        let policy = |id: u32| {
            let peers = self.peers.iter(now.instant);
            let origins: BTreeMap<_, _> = peers
                .filter_map(|(uid, _)| Some((uid.clone(), self.verdict(now, uid, id)?.admission())))
                .collect();
            // The lowest uid carries, so that two bridges never both stand by for each other.
            let lower_uids = covering
                .iter()
                .filter(|uid| **uid < self.own && origins.get(*uid) == Some(&Admission::Connected));
            let carrying: Vec<_> = (lower_uids.filter_map(|uid| self.peers.get(now.instant, uid)))
                .filter(|judged| self.bridges(judged, id) == Some(true))
                .collect();
            let standby_up = carrying.iter().any(|judged| !judged.profile.listening);
            UpstreamPolicy {
                origins,
                standby_up,
                standby_down: !carrying.is_empty(),
                broadcast_only: self.upstreams[&id].broadcast_only,
            }
        };
        self.upstreams.keys().map(|id| (*id, policy(*id))).collect()
    }

    /// If the device is connected to the upstream itself, whether it bridges there.
    fn bridges(&self, judged: &Judged, upstream: u32) -> Option<bool> {
        let tag = self.upstreams.get(&upstream)?.tag.as_ref()?;
        judged
            .profile
            .upstreams
            .iter()
            .find(|found| found.tag == *tag)
            .map(|found| found.bridges > 0)
    }
}
