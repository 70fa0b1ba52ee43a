//! A seeded network of the shipped relay and handshake, in virtual time.
//!
//! Links are reliable and ordered, as QUIC's are. Loss shows as a frame that takes longer, and as
//! a link that dies with frames in flight.

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{Class, OutboundEvent, Uid};
use picket_cot::{Draft, Event, Now, Point, Tag, Timestamp};
use picket_mesh::{
    Config, Credentials, Delivery, DeviceKey, FrameError, Handshake, Instance, Lane, LinkKey,
    MissionKey, Neighbour, Output, Profile, Rejection, Relay, Role, Transport,
};

pub(crate) const fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

pub(crate) fn credentials(index: usize) -> Credentials {
    Credentials {
        device: Arc::new(DeviceKey::from_seed(&[index as u8; 32])),
        mission: Some(MissionKey::from_bytes([7; 32])),
        instance: Instance([index as u8; 8]),
        team: "Cyan".into(),
        team_filter: true,
    }
}

/// Runs a whole handshake. Gives what each end learnt, or the first rejection, and all that was sent.
pub(crate) fn shake(
    dialler: &Credentials,
    listener: &Credentials,
    binding: [u8; 32],
) -> (Result<[Neighbour; 2], Rejection>, Vec<Vec<u8>>) {
    let mut ends = [
        Handshake::new(dialler.clone(), Role::Dialler, binding),
        Handshake::new(listener.clone(), Role::Listener, binding),
    ];
    let (mut sent, mut learnt) = (Vec::new(), Vec::new());
    while let Some(message) = ends[sent.len() % 2].poll_transmit() {
        sent.push(message);
        match ends[sent.len() % 2].handle_message(sent.last().unwrap()) {
            Ok(neighbour) => learnt.extend(neighbour),
            Err(rejection) => return (Err(rejection), sent),
        }
    }
    learnt.reverse();
    (Ok(learnt.try_into().unwrap()), sent)
}

pub(crate) struct Node {
    pub(crate) credentials: Credentials,
    pub(crate) config: Config,
    pub(crate) relay: Relay,
    /// How far its wall clock is ahead, in seconds.
    pub(crate) skew: i64,
    /// Since it last started.
    pub(crate) delivered: Vec<Delivery>,
    pub(crate) confirmed: Vec<Arc<Event>>,
    pub(crate) errors: Vec<FrameError>,
    /// Its links, each with the node at the other end.
    pub(crate) links: BTreeMap<LinkKey, usize>,
    wake: Option<Duration>,
}

impl Node {
    pub(crate) fn uid(&self) -> &Uid {
        self.credentials.device.uid()
    }

    /// How often it was handed the event `uid`.
    pub(crate) fn count(&self, uid: &str) -> usize {
        self.delivered.iter().filter(|delivery| delivery.event.uid() == uid).count()
    }
}

enum SimEvent {
    Wake(usize),
    Frame(usize, LinkKey, Lane, Vec<u8>),
    Connect { from: usize, to: usize },
    Down(usize, LinkKey),
}

pub(crate) struct Simulator {
    pub(crate) nodes: Vec<Node>,
    pub(crate) random: fastrand::Rng,
    /// The share of frames that are lost once and sent again.
    pub(crate) loss: f64,
    /// How many times each envelope, by id, has crossed a link.
    pub(crate) crossings: BTreeMap<String, usize>,
    pub(crate) elapsed: Duration,
    start: Instant,
    /// Pairs that can hear each other, both ways round.
    range: BTreeSet<(usize, usize)>,
    /// Links that carry frames, and when each lane toward each end is next free.
    wires: BTreeMap<LinkKey, BTreeMap<(usize, Lane), Duration>>,
    agenda: BTreeMap<(Duration, u64), SimEvent>,
    serial: u64,
}

impl Simulator {
    pub(crate) fn new(count: usize, seed: u64) -> Self {
        let start = Instant::now();
        let mut simulator = Self {
            nodes: Vec::new(),
            random: fastrand::Rng::with_seed(seed),
            loss: 0.0,
            crossings: BTreeMap::new(),
            elapsed: Duration::ZERO,
            start,
            range: BTreeSet::new(),
            wires: BTreeMap::new(),
            agenda: BTreeMap::new(),
            serial: 0,
        };
        for index in 0..count {
            let profile = Profile {
                callsign: format!("N{index}"),
                team: "Cyan".into(),
                role: "HQ".into(),
                relay: true,
                ..Profile::default()
            };
            let node = simulator.boot(index, Config { profile, max_hops: 3, keyed: true }, 0);
            simulator.nodes.push(node);
            simulator.service(index);
        }
        simulator
    }

    /// Nodes in a row, each in range of the next, once they have linked.
    pub(crate) fn chain(count: usize) -> Self {
        let mut simulator = Self::new(count, 1);
        (1..count).for_each(|index| simulator.join(index - 1, index));
        simulator.run(seconds(10));
        simulator
    }

    pub(crate) fn instant(&self) -> Instant {
        self.start + self.elapsed
    }

    pub(crate) fn now(&self, node: usize) -> Now {
        let millis = (1_777_629_600 + self.nodes[node].skew) * 1000;
        Now { instant: self.instant(), utc: Timestamp::from_millis(millis) + self.elapsed }
    }

    /// Brings two nodes into range.
    pub(crate) fn join(&mut self, a: usize, b: usize) {
        for (node, other) in [(a, b), (b, a)] {
            self.range.insert((node, other));
            let (now, Node { credentials, config, .. }) = (self.instant(), &self.nodes[other]);
            let advert = credentials.advert(config.profile.relay);
            self.nodes[node].relay.handle_found(now, &advert);
            self.service(node);
        }
    }

    /// Takes two nodes out of range. Each finds out only when its link times out.
    pub(crate) fn part(&mut self, a: usize, b: usize) {
        self.range.retain(|pair| ![(a, b), (b, a)].contains(pair));
        self.break_link(a, b);
    }

    pub(crate) fn break_link(&mut self, a: usize, b: usize) {
        for key in self.nodes[a]
            .links
            .clone()
            .into_iter()
            .filter(|(_, other)| *other == b)
            .map(|(key, _)| key)
        {
            self.wires.remove(&key);
            for node in [a, b] {
                let timeout = Duration::from_millis(self.random.u64(5000..8000));
                self.schedule(timeout, SimEvent::Down(node, key));
            }
        }
    }

    /// Kills a node and starts it again with the same key, remembering nothing.
    pub(crate) fn restart(&mut self, node: usize) {
        let old = self.nodes[node].credentials.instance;
        self.nodes[node].links.clone().into_values().for_each(|other| self.break_link(node, other));
        self.nodes[node] = self.boot(node, self.nodes[node].config.clone(), self.nodes[node].skew);
        self.nodes.iter_mut().for_each(|other| other.relay.handle_lost(old));
        let near: Vec<_> =
            self.range.iter().filter(|pair| pair.0 == node).map(|pair| pair.1).collect();
        near.into_iter().for_each(|other| self.join(node, other));
        self.service(node);
    }

    pub(crate) fn configure(&mut self, node: usize, change: impl FnOnce(&mut Config)) {
        let (now, Node { config, relay, .. }) = (self.instant(), &mut self.nodes[node]);
        change(config);
        relay.configure(now, config.clone());
        self.service(node);
    }

    /// An event as `node` would make it.
    pub(crate) fn draft(&self, node: usize, uid: &str, cot_type: &str) -> Draft {
        Draft::new(uid, cot_type, self.now(node).utc, seconds(75)).at(Point::at(47.0, 8.0))
    }

    pub(crate) fn say(
        &mut self,
        node: usize,
        uid: &str,
        cot_type: &str,
        to: &[usize],
    ) -> Arc<Event> {
        let event = Arc::new(
            self.draft(node, uid, cot_type).with(Tag::new("remarks").text("hi")).finish().unwrap(),
        );
        let to = to.iter().map(|other| self.nodes[*other].uid().clone()).collect();
        self.publish(
            node,
            OutboundEvent { event: event.clone(), class: Class::Operator, origin: None, to },
        );
        event
    }

    pub(crate) fn publish(&mut self, node: usize, outbound: OutboundEvent) {
        let now = self.now(node);
        self.nodes[node].relay.publish(now, outbound).unwrap();
        self.service(node);
    }

    /// Has `from` put a frame of our own making on its link to `to`.
    pub(crate) fn inject(&mut self, from: usize, to: usize, frame: Vec<u8>) {
        let key = *self.nodes[from].links.iter().find(|(_, other)| **other == to).unwrap().0;
        self.schedule(Duration::ZERO, SimEvent::Frame(to, key, Lane::Bulk, frame));
    }

    /// How often each node was handed the event `uid`.
    pub(crate) fn counts(&self, uid: &str) -> Vec<usize> {
        self.nodes.iter().map(|node| node.count(uid)).collect()
    }

    /// The fewest links from `origin` to each node, through nodes that relay.
    pub(crate) fn distances(&self, origin: usize) -> BTreeMap<usize, u8> {
        let (mut distances, mut frontier) =
            (BTreeMap::from([(origin, 0)]), VecDeque::from([origin]));
        while let Some(node) = frontier.pop_front() {
            let next = distances[&node] + 1;
            for &other in self.nodes[node]
                .links
                .values()
                .filter(|_| node == origin || self.nodes[node].config.profile.relay)
            {
                distances.entry(other).or_insert_with(|| {
                    frontier.push_back(other);
                    next
                });
            }
        }
        distances
    }

    pub(crate) fn run(&mut self, span: Duration) -> &mut Self {
        let end = self.elapsed + span;
        while let Some(next) = self.agenda.first_entry().filter(|next| next.key().0 <= end) {
            let ((at, _), event) = next.remove_entry();
            self.elapsed = at;
            self.handle(event);
        }
        self.elapsed = end;
        self
    }

    fn boot(&mut self, index: usize, config: Config, skew: i64) -> Node {
        let credentials = Credentials {
            instance: Instance(self.random.u64(..).to_be_bytes()),
            ..credentials(index)
        };
        let relay = Relay::new(self.instant(), &credentials, config.clone(), self.random.u64(..));
        let (delivered, confirmed, errors, links) = Default::default();
        Node { credentials, config, relay, skew, delivered, confirmed, errors, links, wake: None }
    }

    fn schedule(&mut self, delay: Duration, event: SimEvent) {
        self.serial += 1;
        self.agenda.insert((self.elapsed + delay, self.serial), event);
    }

    fn handle(&mut self, event: SimEvent) {
        let now = self.instant();
        let node = match event {
            SimEvent::Wake(node) if self.nodes[node].wake == Some(self.elapsed) => {
                let now = self.now(node);
                self.nodes[node].wake = None;
                self.nodes[node].relay.handle_timeout(now);
                node
            }
            SimEvent::Frame(node, key, lane, frame) if self.wires.contains_key(&key) => {
                let Node { relay, errors, .. } = &mut self.nodes[node];
                errors.extend(relay.handle_frame(now, key, lane, &frame).err());
                node
            }
            SimEvent::Down(node, key) => {
                self.nodes[node].links.remove(&key);
                self.nodes[node].relay.handle_link_down(now, key);
                node
            }
            SimEvent::Connect { from, to } if self.range.contains(&(from, to)) => {
                return self.connect(from, to);
            }
            SimEvent::Wake(_) | SimEvent::Frame(..) | SimEvent::Connect { .. } => {
                return;
            }
        };
        self.service(node);
    }

    fn connect(&mut self, from: usize, to: usize) {
        let binding = std::array::from_fn(|_| self.random.u8(..));
        let Ok(learnt) =
            shake(&self.nodes[from].credentials, &self.nodes[to].credentials, binding).0
        else {
            return;
        };
        self.serial += 1;
        let (key, now) = (LinkKey(self.serial), self.instant());
        self.wires.insert(key, BTreeMap::new());
        for ((node, other), neighbour) in [(from, to), (to, from)].into_iter().zip(learnt) {
            self.nodes[node].links.insert(key, other);
            if self.nodes[node].relay.handle_link_up(now, key, neighbour, Transport::Quic).is_err()
            {
                self.close(node, key);
            }
        }
        [from, to].into_iter().for_each(|node| self.service(node));
    }

    fn close(&mut self, node: usize, key: LinkKey) {
        self.wires.remove(&key);
        if let Some(other) = self.nodes[node].links.remove(&key) {
            self.schedule(Duration::from_millis(10), SimEvent::Down(other, key));
        }
    }

    /// Does all that a node's relay asks.
    fn service(&mut self, node: usize) {
        while let Some(output) = self.nodes[node].relay.poll_output() {
            match output {
                Output::Deliver(delivery) => self.nodes[node].delivered.push(delivery),
                Output::Carried { event, .. } => self.nodes[node].confirmed.push(event),
                Output::Present { .. } => {}
                Output::Close(key) => self.close(node, key),
                Output::Dial(instance) => {
                    let delay = Duration::from_millis(self.random.u64(10..100));
                    let to =
                        self.nodes.iter().position(|other| other.credentials.instance == instance);
                    to.into_iter()
                        .for_each(|to| self.schedule(delay, SimEvent::Connect { from: node, to }));
                }
            }
        }
        let now = self.instant();
        for (key, other) in self.nodes[node].links.clone() {
            for lane in Lane::ALL {
                while let Some(frame) = self.nodes[node].relay.poll_transmit(now, key, lane) {
                    self.carry(other, key, lane, frame);
                }
            }
        }
        let due = self.nodes[node]
            .relay
            .poll_timeout()
            .saturating_duration_since(self.start)
            .max(self.elapsed);
        if self.nodes[node].wake.is_none_or(|wake| due < wake) {
            self.nodes[node].wake = Some(due);
            self.schedule(due - self.elapsed, SimEvent::Wake(node));
        }
    }

    fn carry(&mut self, to: usize, key: LinkKey, lane: Lane, frame: Vec<u8>) {
        // Fields go in the order of their names, so the id comes near the start.
        let head =
            frame.get(5..80).filter(|_| frame[0] == 1).and_then(|head| str::from_utf8(head).ok());
        if let Some((_, id)) = head.and_then(|head| head.split_once(r#""id":""#)) {
            *self.crossings.entry(id[..36].into()).or_default() += 1;
        }
        let resent = if self.random.f64() < self.loss { self.random.u64(100..1500) } else { 0 };
        let delay = Duration::from_millis(self.random.u64(2..40) + resent);
        if let Some(wire) = self.wires.get_mut(&key) {
            let free = wire.entry((to, lane)).or_default();
            *free = (self.elapsed + delay).max(*free);
            let delay = *free - self.elapsed;
            self.schedule(delay, SimEvent::Frame(to, key, lane, frame));
        }
    }
}
