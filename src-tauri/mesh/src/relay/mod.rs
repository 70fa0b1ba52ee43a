//! One node of the mesh: its links, what it has seen, and what it passes on.

mod announce;
mod catch_up;
mod links;
mod peers;
mod publish;
mod receive;
mod reconcile;
mod retry;

use std::{
    collections::{BTreeMap, VecDeque},
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{Class, Log, RateLimiter, TtlCache, Uid};
use picket_cot::{Event, Now, Timestamp};
use serde::Serialize;
use ts_rs::TS;

pub use links::{LinkKey, Transport};
pub use peers::{Peer, Route};

use crate::{
    Credentials, DeviceKey, Instance, Lane, MissionKey, Profile,
    discovery::Discovery,
    envelope::Digest,
    frame,
    item::{DISCOVERY_LIFETIME, Item, Replica},
    lanes::{Next, Turn},
    latest::Latest,
    rates::Allowances,
    sealing::SealingKey,
    store::{Sender, Seq, Store},
    topology::Topology,
};

/// The specification's seen-set.
const SEEN_LIFETIME: Duration = Duration::from_secs(8 * 60);
const SEEN_CAPACITY: usize = 200_000;

/// Devices that a node keeps track of.
const MAX_PEERS: usize = 2048;

/// How long a node remembers the gateway for a device outside the mesh, and for how many devices.
const GATEWAY_LIFETIME: Duration = Duration::from_secs(10 * 60);
const MAX_BEYOND: usize = 16_384;

/// A logged envelope that is older than this is part of a backlog.
const LIVE_AGE: Duration = Duration::from_secs(30);

/// The hop limit only bounds immediate forwarding. After this delay, the next nodes catch up on a
/// logged envelope that reached the limit.
const BEYOND_HOP_LIMIT: Duration = Duration::from_secs(60);

/// How often a relay expires old entries in its own log, or reads the profiles in a shared log.
const UPKEEP_INTERVAL: Duration = Duration::from_hours(1);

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
    /// An event has arrived. The router decides whether it is for this node.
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
        /// Its profile.
        profile: Profile,
        /// How long the profile is valid. Zero if the device is known only from the log.
        lifetime: Duration,
        /// The device was not known before.
        new: bool,
    },
    /// Connect to this device, and run the handshake.
    Dial(Instance),
    /// Close this link, because there is another route to its device.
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
    sealing_key: SealingKey,
    config: Config,
    random: fastrand::Rng,
    links: BTreeMap<LinkKey, links::Link>,
    topology: Topology,
    /// Each envelope that has been verified, with the most `ttl` that it had left.
    seen: TtlCache<Digest, u8>,
    latest: Latest,
    store: Store,
    /// A router reads the same log, and keeps it within its limits.
    shares_log: bool,
    upkeep_due: Instant,
    sets: [Option<reconcile::Set>; 3],
    reconcile_due: Option<Instant>,
    /// Each device's latest discovery.
    peers: TtlCache<Uid, (Discovery, Replica)>,
    /// When each origin sent its latest envelope.
    heard: TtlCache<Uid, Instant>,
    allowances: Allowances,
    retry_due: Option<Instant>,
    /// For each device that is not on the mesh itself, the origin that last brought its report.
    gateways: TtlCache<Uid, Uid>,
    announcements: announce::Schedule,
    /// How fast this node may send on the bulk lane, and when it next may.
    pace: RateLimiter,
    counters: Counters,
    outputs: VecDeque<Output>,
}

impl Relay {
    /// A relay with no links, and a log of its own in memory. `seed` must differ in each run, since
    /// envelope ids come from it.
    pub fn new(now: Instant, credentials: &Credentials, config: Config, seed: u64) -> Self {
        Self::on_log(
            Now { instant: now, utc: Timestamp::MIN },
            credentials,
            config,
            seed,
            Log::in_memory(),
        )
    }

    /// The same, on the log of its node's router. Envelopes that another mesh left there are
    /// dropped.
    pub fn with_log(
        now: Now,
        credentials: &Credentials,
        config: Config,
        seed: u64,
        log: Log,
    ) -> Self {
        log.enter_mesh(
            &credentials.mission.as_ref().map_or("open".into(), MissionKey::fingerprint),
        );
        let mut relay =
            Self { shares_log: true, ..Self::on_log(now, credentials, config, seed, log) };
        relay.recall_profiles(now.instant);
        relay
    }

    fn on_log(now: Now, credentials: &Credentials, config: Config, seed: u64, log: Log) -> Self {
        let (clock, now) = (log.clock(now), now.instant);
        Self {
            device: credentials.device.clone(),
            sealing_key: credentials.device.sealing_key(),
            config,
            random: fastrand::Rng::with_seed(seed),
            links: BTreeMap::new(),
            topology: Topology::new(now, credentials.instance),
            seen: TtlCache::new(SEEN_LIFETIME, SEEN_CAPACITY),
            latest: Latest::default(),
            store: Store::new(log, clock),
            shares_log: false,
            upkeep_due: now + UPKEEP_INTERVAL,
            sets: Default::default(),
            reconcile_due: None,
            peers: TtlCache::new(DISCOVERY_LIFETIME, MAX_PEERS),
            heard: TtlCache::new(DISCOVERY_LIFETIME, MAX_PEERS),
            allowances: Allowances::new(),
            retry_due: None,
            gateways: TtlCache::new(GATEWAY_LIFETIME, MAX_BEYOND),
            announcements: announce::Schedule::new(now),
            pace: RateLimiter::new(now, Lane::own_bulk_budget()),
            counters: Counters::default(),
            outputs: VecDeque::new(),
        }
    }

    /// Takes new choices. On a change to Listen, nothing more of the operator's leaves.
    pub fn configure(&mut self, now: Instant, config: Config) {
        let before = std::mem::replace(&mut self.config, config);
        if before != self.config {
            self.announcements.hurry(now);
        }
        let (profile, own) = (&self.config.profile, self.device.uid());
        let withheld = |item: &Item| profile.listening && item.is_operators && item.origin == *own;
        self.latest.retain(|replica| !withheld(&replica.item));
        for lane in self.links.values_mut().flat_map(|link| &mut link.lanes) {
            lane.retain(|replica| {
                !withheld(&replica.item) && (profile.relay || replica.item.origin == *own)
            });
            // Neighbours have missed all that was not relayed.
            lane.behind |= profile.relay && !before.profile.relay;
        }
        let (before, after) = (before.profile, &self.config.profile);
        if (before.listening && !after.listening) || (after.relay && !before.relay) {
            self.catch_up_at(now, None, &Lane::ALL);
        }
        if before.relay != self.config.profile.relay {
            self.announce_reach();
        }
    }

    /// Runs the timers for discovery, link maintenance, retries and expiry.
    pub fn handle_timeout(&mut self, now: Now) {
        self.keep_time(now);
        let reading = self.store.clock.read(now.instant);
        if self.upkeep_due <= now.instant {
            self.upkeep_due = now.instant + UPKEEP_INTERVAL;
            if self.shares_log {
                // A clock that is set far forward makes the owner forget who is who.
                self.recall_profiles(now.instant);
            } else {
                self.store.log.write(|tx| tx.expire(reading));
            }
        }
        self.latest.expire(now.instant);
        self.announce(now);
        self.maintain_links(now.instant);
        self.reconcile(now.instant);
        self.retry(now.instant);
    }

    /// When to call [`Self::handle_timeout`] next.
    pub fn poll_timeout(&self) -> Instant {
        [self.topology.due(), self.retry_due, self.reconcile_due]
            .into_iter()
            .flatten()
            .fold(self.announcements.due(), Instant::min)
    }

    /// The next thing to do.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// The next frame for one lane of a link. Ask only when the transport can take it.
    pub fn poll_transmit(&mut self, now: Instant, link: LinkKey, lane: Lane) -> Option<Vec<u8>> {
        loop {
            let queue = &mut self.links.get_mut(&link)?.lanes[lane as usize];
            let frame = match queue.pop(now) {
                Some(Next::Note(frame)) => return Some(frame),
                Some(Next::Envelope(frame)) => frame,
                // It may have been replaced since, or be one that may no longer go.
                Some(Next::Logged(seq, ttl)) => match self.store.load(now, seq, self.sender()) {
                    Some((signed, hops, age)) => {
                        frame::encode_envelope(&signed.to_json(ttl, hops), age)
                    }
                    None => continue,
                },
                None => {
                    std::mem::take(&mut queue.behind).then(|| self.offer(now, link, lane))?;
                    continue;
                }
            };
            self.counters.sent += 1;
            return Some(frame);
        }
    }

    /// The choices in force.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The relay's counters.
    pub fn counters(&self) -> Counters {
        self.counters
    }

    /// Roughly the memory of the envelopes that it has in memory or has waiting.
    pub fn bytes(&self) -> usize {
        let lanes = self.links.values().flat_map(|link| &link.lanes);
        self.latest.bytes() + lanes.map(|lane| lane.bytes()).sum::<usize>()
    }

    fn keep_time(&mut self, now: Now) {
        // Before the clock jump was corrected, stored envelopes may have looked too old to offer.
        if self.store.log.advance(&mut self.store.clock, now) {
            self.sets = Default::default();
            self.catch_up_at(now.instant, None, &Lane::ALL);
        }
    }

    /// Whether this node may send `replica` at all.
    fn passes(&self, replica: &Replica) -> bool {
        replica.ttl > 0 && (self.config.profile.relay || replica.item.origin == *self.device.uid())
    }

    fn sender(&self) -> Sender<'_> {
        let Profile { listening, relay, .. } = self.config.profile;
        Sender { uid: self.device.uid(), listening, relays: relay }
    }

    /// Queues an envelope that stays in memory.
    fn flood(&mut self, replica: &Replica, from: Option<LinkKey>) {
        let Item { origin, to, lane, .. } = &*replica.item;
        if self.passes(replica) {
            self.onward(from, origin, to)
                .for_each(|link| link.lanes[*lane as usize].push(replica.clone()));
        }
    }

    /// Passes on an envelope that has been logged as `seq`.
    fn pass_logged(&mut self, now: Instant, replica: &Replica, seq: Seq, from: Option<LinkKey>) {
        let Item { origin, to, lane, subject, .. } = &*replica.item;
        // Remove any in-memory report on this subject. A marker or a delete has replaced it.
        self.latest.remove(subject);
        if self.passes(replica) {
            let turn = if replica.age(now) > LIVE_AGE { Turn::Backlog } else { Turn::Live };
            self.flood_logged(from, origin, to, (*lane, turn, seq, replica.ttl));
        } else if self.config.profile.relay && **to != [self.device.uid().clone()] {
            let others: Vec<_> =
                self.links.keys().copied().filter(|key| Some(*key) != from).collect();
            others
                .into_iter()
                .for_each(|key| self.catch_up_at(now + BEYOND_HOP_LIMIT, Some(key), &[*lane]));
        }
    }

    fn flood_logged(
        &mut self,
        from: Option<LinkKey>,
        origin: &Uid,
        to: &[Uid],
        (lane, turn, seq, ttl): (Lane, Turn, Seq, u8),
    ) {
        self.onward(from, origin, to)
            .for_each(|link| link.lanes[lane as usize].push_logged(turn, seq, ttl));
    }

    /// The links to forward on: all except the incoming link and the link to the origin. If every
    /// addressee is a neighbour, only the links to them.
    fn onward(
        &mut self,
        from: Option<LinkKey>,
        origin: &Uid,
        to: &[Uid],
    ) -> impl Iterator<Item = &mut links::Link> {
        let is_near =
            |uid: &Uid| uid == self.device.uid() || self.neighbours().any(|near| near == uid);
        let direct = !to.is_empty() && to.iter().all(is_near);
        let picked = self.links.iter_mut().filter(move |(key, link)| {
            let uid = &link.neighbour.uid;
            Some(**key) != from && !link.reserve && uid != origin && (!direct || to.contains(uid))
        });
        picked.map(move |(_, link)| {
            link.was_only_link |= direct;
            link
        })
    }
}
