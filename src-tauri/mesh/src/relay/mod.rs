//! One node of the mesh: its links, what it has seen, and what it passes on.

mod links;
mod peers;
mod publish;
mod receive;
mod retry;

use std::{
    collections::{BTreeMap, VecDeque},
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{Class, Recent, Throttle, Uid};
use picket_cot::{Event, Now};
use serde::Serialize;
use ts_rs::TS;

pub use links::{LinkKey, Transport};
pub use peers::{Peer, Route};

use crate::{
    Credentials, DeviceKey, Instance, Lane, Profile,
    discovery::Discovery,
    envelope::Digest,
    held::Held,
    item::{DISCOVERY_LIFETIME, Item, Replica},
    rates::Allowances,
    topology::Topology,
};

/// The specification's seen-set.
const SEEN_LIFETIME: Duration = Duration::from_secs(8 * 60);
const SEEN_CAPACITY: usize = 200_000;

/// Devices that a node keeps track of.
const MAX_PEERS: usize = 2048;

/// How long, and for how many devices beyond the mesh, a node remembers the way.
const CARRIER_LIFETIME: Duration = Duration::from_secs(10 * 60);
const MAX_CARRIED: usize = 16_384;

/// The operator's choices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Config {
    /// What this node says about itself, and whether it relays.
    pub profile: Profile,
    /// How many links its own envelopes may cross, from 1 to [`MAX_HOPS`](crate::MAX_HOPS).
    pub max_hops: u8,
    /// Its links are under a mission key. Without one, all that they bring is an open source.
    pub keyed: bool,
}

/// What a relay asks of its owner.
#[derive(Debug)]
pub enum Output {
    /// An event has arrived. The hub decides whether it is for this node.
    Deliver(Delivery),
    /// A neighbour has confirmed one of our events.
    Carried {
        /// The event.
        event: Arc<Event>,
        /// Its addressees, if it has any.
        to: Vec<Uid>,
    },
    /// A device has said who it is.
    Present {
        /// The device.
        uid: Uid,
        /// What it said.
        profile: Profile,
        /// How long that holds.
        lifetime: Duration,
        /// It was not known before.
        new: bool,
    },
    /// Connect to this device, and run the handshake.
    Dial(Instance),
    /// Close this link, because there is another way to its device.
    Close(LinkKey),
}

/// An event that came over the mesh.
#[derive(Clone, Debug)]
pub struct Delivery {
    /// The event.
    pub event: Arc<Event>,
    /// The device that signed it.
    pub origin: Uid,
    /// How it entered Picket.
    pub class: Class,
    /// How many links it crossed.
    pub hops: u8,
    /// How long ago its origin sent it.
    pub age: Duration,
}

/// What a relay has done since it started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, TS)]
pub struct Counters {
    /// Envelopes sent, counted once for each link.
    pub sent: u64,
    /// Envelopes received for the first time.
    pub received: u64,
    /// Further copies of those.
    pub duplicates: u64,
    /// Frames dropped as malformed, forged or too fast.
    pub refused: u64,
}

/// One node of the mesh. It is told what happened and when, and says what to do.
#[derive(Debug)]
pub struct Relay {
    device: Arc<DeviceKey>,
    config: Config,
    random: fastrand::Rng,
    links: BTreeMap<LinkKey, links::Link>,
    topology: Topology,
    /// Each envelope that has been verified, with the most `ttl` that it had left.
    seen: Recent<Digest, u8>,
    held: Held,
    /// Each device's latest discovery.
    peers: Recent<Uid, (Discovery, Replica)>,
    /// When each origin sent its latest envelope.
    heard: Recent<Uid, Instant>,
    allowances: Allowances,
    retry_due: Option<Instant>,
    /// For each device that is not on the mesh itself, the origin that last brought its report.
    carriers: Recent<Uid, Uid>,
    discovery: publish::Schedule,
    /// How fast this node may send on the bulk lane, and when it next may.
    pace: (Throttle, Instant),
    counters: Counters,
    outputs: VecDeque<Output>,
}

impl Relay {
    /// A relay with no links. `seed` must differ in each run, since envelope ids come from it.
    pub fn new(now: Instant, credentials: &Credentials, config: Config, seed: u64) -> Self {
        Self {
            device: credentials.device.clone(),
            config,
            random: fastrand::Rng::with_seed(seed),
            links: BTreeMap::new(),
            topology: Topology::new(now, credentials.instance),
            seen: Recent::new(SEEN_LIFETIME, SEEN_CAPACITY),
            held: Held::default(),
            peers: Recent::new(DISCOVERY_LIFETIME, MAX_PEERS),
            heard: Recent::new(DISCOVERY_LIFETIME, MAX_PEERS),
            allowances: Allowances::new(),
            retry_due: None,
            carriers: Recent::new(CARRIER_LIFETIME, MAX_CARRIED),
            discovery: publish::Schedule::new(now),
            pace: (Lane::own_bulk_throttle(now), now),
            counters: Counters::default(),
            outputs: VecDeque::new(),
        }
    }

    /// Takes new choices. On a change to Listen, nothing more of the operator's leaves.
    pub fn configure(&mut self, now: Instant, config: Config) {
        let before = std::mem::replace(&mut self.config, config);
        if before != self.config {
            self.discovery.hurry(now);
        }
        let (profile, own) = (&self.config.profile, self.device.uid());
        let withheld = |item: &Item| profile.listening && item.is_operators();
        self.held.retain(|replica| !withheld(&replica.item));
        for lane in self.links.values_mut().flat_map(|link| &mut link.lanes) {
            lane.retain(|replica| {
                !withheld(&replica.item) && (profile.relay || replica.item.origin == *own)
            });
            // Neighbours have missed all that was not relayed.
            lane.behind |= profile.relay && !before.profile.relay;
        }
        if before.profile.relay != self.config.profile.relay {
            self.announce_reach();
        }
    }

    /// Sends discovery, tends the links, asks again and forgets, as each falls due.
    pub fn handle_timeout(&mut self, now: Now) {
        self.held.expire(now.instant);
        self.discover(now);
        self.tend_links(now.instant);
        self.retry(now.instant);
    }

    /// When to call [`Self::handle_timeout`] next.
    pub fn poll_timeout(&self) -> Instant {
        [self.topology.due(), self.retry_due]
            .into_iter()
            .flatten()
            .fold(self.discovery.due, Instant::min)
    }

    /// The next thing to do.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// The next frame for one lane of a link. Ask only when the transport can take it.
    pub fn poll_transmit(&mut self, now: Instant, link: LinkKey, lane: Lane) -> Option<Vec<u8>> {
        let queue = &mut self.links.get_mut(&link)?.lanes[lane as usize];
        if let Some((frame, is_envelope)) = queue.pop(now) {
            self.counters.sent += u64::from(is_envelope);
            return Some(frame);
        }
        std::mem::take(&mut queue.behind).then(|| self.offer(now, link, lane))?;
        self.poll_transmit(now, link, lane)
    }

    /// What it has done so far.
    pub fn counters(&self) -> Counters {
        self.counters
    }

    /// Roughly the memory of the envelopes that it holds or has waiting.
    pub fn bytes(&self) -> usize {
        let lanes = self.links.values().flat_map(|link| &link.lanes);
        self.held.bytes() + lanes.map(|lane| lane.bytes()).sum::<usize>()
    }

    /// Whether this node may send `replica` at all.
    fn passes(&self, replica: &Replica) -> bool {
        replica.ttl > 0 && (self.config.profile.relay || replica.item.origin == *self.device.uid())
    }

    /// Queues `replica` on every link but the one that it came by and that to its origin. If all of
    /// its addressees are neighbours, it goes to them alone.
    fn flood(&mut self, replica: &Replica, from: Option<LinkKey>) {
        if !self.passes(replica) {
            return;
        }
        let (item, to) = (&replica.item, &replica.item.to);
        let is_near =
            |uid: &Uid| uid == self.device.uid() || self.neighbours().any(|near| near == uid);
        let direct = !to.is_empty() && to.iter().all(is_near);
        for (key, link) in &mut self.links {
            let uid = &link.neighbour.uid;
            if Some(*key) != from
                && !link.reserve
                && *uid != item.origin
                && (!direct || to.contains(uid))
            {
                link.lanes[item.lane as usize].push(replica.clone());
            }
        }
    }
}
