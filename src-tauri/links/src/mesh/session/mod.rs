//! The mesh link while it runs under one key and team: the relay, and the I/O around it.

mod linking;

use std::{
    collections::BTreeMap,
    error::Error,
    net::SocketAddr,
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{LinkId, Log, OutboundEvent};
use picket_mesh::{Credentials, Instance, Lane, LinkKey, Output, Relay, Transport};
use quinn::Endpoint;
use tokio::{
    sync::{Notify, mpsc},
    task::JoinSet,
    time::{sleep_until, timeout},
};
use tracing::info;

use super::{
    MeshConfig, MeshLinkStatus, MeshPeer,
    ble::{self, Ble, BleEvent},
    connection::Proven,
    directory::{Directory, Target},
    events,
    link::{BATCH, Inboxes, Link},
    mdns::Mdns,
    quic,
};
use crate::{Clock, LinkEvent, LinkIo, Queue, interface::Interface, supervisor::joined};

/// How often interfaces are looked at, static peers dialled and the status published.
const TICK: Duration = Duration::from_secs(1);

/// Frames that may wait for this task on each lane. Beyond them, QUIC holds the senders back.
const INBOX_CAPACITY: usize = 64;

/// How long neighbours are given to hear that we are leaving.
const SHUTDOWN_GRACE: Duration = Duration::from_millis(300);

pub(super) type MeshIo = LinkIo<Option<MeshConfig>, MeshLinkStatus>;

/// Why a session cannot start.
#[derive(Debug, thiserror::Error)]
pub(super) enum OpenError {
    #[error("cannot listen on {0}: {1}; change listen under [mesh]")]
    Listen(SocketAddr, Box<dyn Error + Send + Sync>),
}

pub(super) struct Session {
    config: MeshConfig,
    credentials: Credentials,
    clock: Clock,
    relay: Relay,
    endpoint: Endpoint,
    address: SocketAddr,
    /// `None` if it is off.
    mdns: Option<mdns_sd::Result<Mdns>>,
    next_browse: Instant,
    interfaces: Vec<Interface>,
    directory: Directory,
    handshakes: JoinSet<(Target, Proven)>,
    /// The addresses of callers that have yet to prove themselves.
    unproven: Vec<std::net::IpAddr>,
    links: BTreeMap<LinkKey, Link>,
    carriers: JoinSet<LinkKey>,
    next_key: u64,
    inboxes: Inboxes,
    frames: [mpsc::Receiver<(LinkKey, Vec<u8>)>; 3],
    drained: Arc<Notify>,
    ble: Ble,
    ble_events: mpsc::Receiver<BleEvent>,
    events: Vec<LinkEvent>,
    last_refusal: Option<String>,
}

impl Session {
    pub(super) fn open(config: MeshConfig, log: Option<Log>) -> Result<Self, OpenError> {
        let network = &config.network;
        let cannot_listen = |cause| OpenError::Listen(network.listen, cause);
        let endpoint = quic::bind(network.listen).map_err(cannot_listen)?;
        let address = endpoint.local_addr().map_err(|cause| cannot_listen(cause.into()))?;
        let credentials = Credentials {
            device: network.device.clone(),
            mission: network.mission.clone(),
            instance: Instance(fastrand::u64(..).to_be_bytes()),
            team: network.team.clone(),
            team_filter: network.team_filter,
        };
        let advert = credentials.advert(config.relay.profile.relay);
        let mdns = network.mdns.then(|| Mdns::start(address, &advert));
        match &network.mission {
            Some(key) => info!("mesh: listening on {address}, with key {}", key.fingerprint()),
            None => info!("mesh: listening on {address}, with no key: anybody can join"),
        }

        let mut clock = Clock::default();
        let (start, seed) = (clock.now(), fastrand::u64(..));
        let now = start.instant;
        let relay = match log {
            Some(log) => Relay::with_log(start, &credentials, config.relay.clone(), seed, log),
            None => Relay::new(now, &credentials, config.relay.clone(), seed),
        };
        let [alert, chat, bulk] = Lane::ALL.map(|_| mpsc::channel(INBOX_CAPACITY));
        let (inboxes, drained, ble_events) =
            ([alert.0, chat.0, bulk.0], Arc::<Notify>::default(), mpsc::channel(INBOX_CAPACITY));
        let shared = ble::Shared {
            credentials: credentials.clone(),
            inboxes: inboxes.clone(),
            drained: drained.clone(),
            ble_events: ble_events.0,
        };
        Ok(Self {
            ble: Ble::start(config.ble.clone(), shared),
            ble_events: ble_events.1,
            relay,
            directory: Directory::new(now, &network.peers),
            config,
            credentials,
            clock,
            endpoint,
            address,
            mdns,
            next_browse: now + linking::BROWSE_INTERVAL,
            interfaces: Interface::scan().unwrap_or_default(),
            handshakes: JoinSet::new(),
            unproven: Vec::new(),
            links: BTreeMap::new(),
            carriers: JoinSet::new(),
            next_key: 0,
            inboxes,
            frames: [alert.1, chat.1, bulk.1],
            drained,
            // The link counts as up with no neighbour, since it holds events for those who come.
            events: vec![LinkEvent::Up(LinkId::Mesh), LinkEvent::Empty(LinkId::Mesh)],
            last_refusal: None,
        })
    }

    /// Runs until the settings call for another session, or none.
    pub(super) async fn run(mut self, io: &mut MeshIo) {
        let mut ticks = crate::ticks(TICK);
        loop {
            // Yield, so that the writers send frames before the node gets its events. This also
            // stops a long queue from starving the writers.
            if self.flush() || !self.events.is_empty() {
                tokio::task::yield_now().await;
            }
            for event in self.events.drain(..) {
                io.events.send(event).await;
            }
            let wake = self.clock.to_system(self.relay.poll_timeout());
            let ready_at = self.clock.to_system(self.relay.rests_until());
            let [alerts, chat, bulk] = &mut self.frames;
            let sighting = async { self.mdns.as_ref()?.as_ref().ok()?.next().await };
            // In order of urgency. Settings come first, so that nothing leaves after a change to Listen.
            tokio::select! {
                biased;
                changed = io.config.changed() => {
                    let config = changed.ok().and(io.config.borrow_and_update().clone());
                    match config.filter(|config| config.network == self.config.network) {
                        Some(config) => self.configure(config),
                        None => break,
                    }
                }
                Some((key, frame)) = alerts.recv() => self.receive(key, Lane::Alert, &frame),
                _ = ticks.tick() => drop(crate::publish(&io.status, self.tick())),
                Some(ended) = self.carriers.join_next() => if let Some(key) = joined(ended) {
                    self.link_ended(key)
                },
                Some(ended) = self.handshakes.join_next() => {
                    if let Some((target, proven)) = joined(ended) {
                        self.handshake_ended(target, proven)
                    }
                }
                Some(event) = self.ble_events.recv() => self.handle_ble_event(event),
                outbound = io.queue.pop_paced(ready_at) => {
                    self.publish_batch(outbound, &io.queue)
                }
                Some((key, frame)) = chat.recv() => self.receive(key, Lane::Chat, &frame),
                () = self.drained.notified() => {}
                Some(sighting) = sighting => self.handle_sighting(sighting),
                Some((key, frame)) = bulk.recv() => self.receive_batch(key, &frame),
                Some(incoming) = self.endpoint.accept() => self.answer(incoming),
                () = sleep_until(wake.into()) => {}
            }
        }
        self.endpoint.close(0u8.into(), b"");
        drop((self.ble_events, self.frames));
        let _ = tokio::join!(timeout(SHUTDOWN_GRACE, self.endpoint.wait_idle()), self.ble.stop());
        info!("mesh: stopped");
    }

    /// The status before anything has happened.
    pub(super) fn first_status(&self) -> MeshLinkStatus {
        let listening = self.address.ip();
        let covered = |interface: &&Interface| {
            !interface.address.is_loopback()
                && (listening.is_unspecified() || listening == interface.address)
        };
        let interfaces = self.interfaces.iter().filter(covered);
        MeshLinkStatus {
            address: Some(self.address.to_string()),
            discovery_problem: self
                .mdns
                .as_ref()
                .and_then(|mdns| mdns.as_ref().err().map(ToString::to_string)),
            interfaces: interfaces
                .map(|Interface { name, address, .. }| format!("{name} ({address})"))
                .collect(),
            ..MeshLinkStatus::default()
        }
    }

    fn tick(&mut self) -> MeshLinkStatus {
        let now = self.clock.now();
        self.discover(now.instant);
        self.links.iter().for_each(|(key, link)| self.relay.handle_rtt(*key, link.carrier.rtt()));
        self.update_bluetooth();
        MeshLinkStatus {
            peers: self
                .relay
                .peers(now.instant)
                .into_iter()
                .map(|peer| MeshPeer::new(now, peer))
                .collect(),
            nearby: self
                .directory
                .nearby(now.instant, &self.relay.linked_by(Transport::Quic).collect::<Vec<_>>()),
            ble: self.ble.status.borrow().clone(),
            counters: self.relay.counters(),
            last_refusal: self.last_refusal.clone(),
            ..self.first_status()
        }
    }

    fn configure(&mut self, config: MeshConfig) {
        let (before, after) = (&self.config.relay.profile, &config.relay.profile);
        self.events.extend(
            (before.listening && !after.listening).then_some(LinkEvent::Empty(LinkId::Mesh)),
        );
        if let Some(Ok(mdns)) = self.mdns.as_ref().filter(|_| before.relay != after.relay) {
            // Until others get this update, they only choose backbone nodes less well.
            let _ = mdns.advertise(&self.credentials.advert(after.relay));
        }
        self.relay.configure(self.clock.now().instant, config.relay.clone());
        self.config = config;
        self.update_bluetooth();
    }

    fn receive_batch(&mut self, key: LinkKey, first: &[u8]) {
        self.receive(key, Lane::Bulk, first);
        for _ in 1..BATCH {
            let Ok((key, frame)) = self.frames[Lane::Bulk as usize].try_recv() else { return };
            self.receive(key, Lane::Bulk, &frame);
        }
    }

    fn publish_batch(&mut self, first: OutboundEvent, queue: &Queue) {
        self.publish(first);
        for _ in 1..BATCH {
            let ready_at = self.clock.to_system(self.relay.rests_until());
            let Some(outbound) = queue.try_pop_paced(ready_at) else { return };
            self.publish(outbound);
        }
    }

    fn receive(&mut self, key: LinkKey, lane: Lane, frame: &[u8]) {
        if let Err(error) = self.relay.handle_frame(self.clock.now().instant, key, lane, frame)
            && let Some(link) = self.links.get(&key)
        {
            let refusal = format!("from {}: {error}", link.carrier);
            // A flood gives one line, not one for each frame.
            if self.last_refusal.as_ref() != Some(&refusal) {
                info!("mesh: refused a frame {refusal}");
                self.last_refusal = Some(refusal);
            }
        }
    }

    fn publish(&mut self, outbound: OutboundEvent) {
        self.events.extend(events::publish(&mut self.relay, self.clock.now(), outbound));
    }

    /// Does all that the relay asks, and hands the writers as much as they will take. Says whether
    /// they took any.
    fn flush(&mut self) -> bool {
        let now = self.clock.now();
        if self.relay.poll_timeout() <= now.instant {
            self.relay.handle_timeout(now);
        }
        while let Some(output) = self.relay.poll_output() {
            match events::report(&self.relay, now, output, &mut self.events) {
                Some(Output::Dial(instance)) => self.dial_advertised(instance),
                Some(Output::Close(key)) => self.drop_link(key),
                _ => {}
            }
        }
        let mut has_sent = false;
        for (key, link) in &self.links {
            for (lane, writer) in Lane::ALL.into_iter().zip(&link.writers) {
                while let Ok(room) = writer.try_reserve()
                    && let Some(frame) = self.relay.poll_transmit(now.instant, *key, lane)
                {
                    room.send(frame);
                    has_sent = true;
                }
            }
        }
        has_sent
    }
}
