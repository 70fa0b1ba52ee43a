//! The task that owns the LAN link's state.

use std::{
    collections::BTreeMap,
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{Budget, Class, LinkId, Mode, OutboundEvent, RateLimiter, Source, Uid};
use picket_cot::{
    Event, Version, limits,
    mesh::{self, Control, Negotiation},
    view::{Endpoint, Kind, Transport},
};
use tokio::{
    sync::{mpsc, watch},
    time::sleep_until,
};
use tracing::{debug, info, warn};

use super::{
    CHAT_GROUP, InterfaceStatus, LanConfig, LanStatus, SA_GROUP,
    attachment::Attachment,
    error::{OpenError, SendError},
    listen::Heard,
    unicast::{DirectMessage, UnicastSender},
};
use crate::{
    LinkEvent, LinkEventSender, LinkIo, Queue, RunResult, interface::Interface, supervisor::reap,
};

/// How often interfaces are looked for, failed ones tried again, and the status published.
const TICK: Duration = Duration::from_secs(1);

/// Decoded messages that may wait for this task. Beyond them, the sockets' buffers fill.
const HEARD_CAPACITY: usize = 256;

/// Loopback counts as a working link for this long after another program was heard on it.
const LOOPBACK_PEER_TTL: Duration = Duration::from_secs(120);

/// Send rate in events a second, after a burst. Multicast has no flow control, so a higher rate
/// would fill the receivers' buffers and delay alerts. Alerts and chat are not paced.
const RATE: u32 = 1000;
const BURST: u32 = 200;

/// A large event counts as one event for each this many bytes.
const UNIT_BYTES: usize = 2048;

/// Refusals logged in one tick, so that a flood of rubbish cannot fill the disk.
const LOGGED_REFUSALS: u32 = 10;

pub(super) struct Task {
    control: Control,
    config: LanConfig,
    configured: watch::Receiver<LanConfig>,
    queue: Queue,
    pace: RateLimiter,
    events: LinkEventSender,
    heard: (mpsc::Sender<Heard>, mpsc::Receiver<Heard>),
    /// Every interface that is up. `None` for one that the link is not to use.
    interfaces: BTreeMap<Interface, Option<Result<Attachment, OpenError>>>,
    /// `Up` or `Down`, until the node has been told.
    state_change: Option<LinkEvent>,
    negotiation: Negotiation,
    unicast: UnicastSender,
    status: LanStatus,
    published: watch::Sender<LanStatus>,
    refusals_this_tick: u32,
}

impl Task {
    pub(super) fn new(uid: &Uid, io: LinkIo<LanConfig, LanStatus>) -> Self {
        let LinkIo { config: mut configured, queue, events, status: published, .. } = io;
        let config = configured.borrow_and_update().clone();
        let mut task = Self {
            control: Control::ours(uid),
            config,
            configured,
            queue,
            pace: RateLimiter::new(
                Instant::now(),
                Budget::per_second(RATE, BURST).with_unit_bytes(UNIT_BYTES),
            ),
            events,
            heard: mpsc::channel(HEARD_CAPACITY),
            interfaces: BTreeMap::new(),
            state_change: None,
            negotiation: Negotiation::new(Instant::now()),
            unicast: UnicastSender::new(),
            status: LanStatus::default(),
            published,
            refusals_this_tick: 0,
        };
        task.tick();
        task
    }

    pub(super) async fn run(mut self) -> RunResult {
        let mut ticks = crate::ticks(TICK);
        loop {
            if let Some(state_change) = self.state_change.take() {
                self.events.send(state_change).await;
            }
            tokio::select! {
                // Settings come first, so that nothing more leaves after a change to Listen.
                biased;
                changed = self.configured.changed() => match changed {
                    Ok(()) => self.configure(),
                    Err(_) => return Ok(()),
                },
                _ = ticks.tick() => self.tick(),
                outbound = self.queue.pop_paced(self.pace.ready_at()) => self.send(outbound).await,
                () = sleep_until(self.negotiation.poll_timeout().into()) => self.negotiate(),
                Some((message, outcome)) = self.unicast.next_outcome() => {
                    self.report_sent(message.event, Some(message.to), outcome).await;
                }
                Some(heard) = self.heard.1.recv() => self.hear(heard).await,
            }
        }
    }

    fn configure(&mut self) {
        let config = self.configured.borrow_and_update().clone();
        if !config.enabled {
            self.negotiation = Negotiation::new(Instant::now());
            self.unicast = UnicastSender::new();
        } else if config.mode == Mode::Listen {
            self.unicast.abandon();
        } else if self.config.mode == Mode::Listen {
            self.negotiation.announce(Instant::now());
        }
        self.config = config;
        self.tick();
    }

    fn tick(&mut self) {
        self.refusals_this_tick = 0;
        self.attachments().for_each(|(_, attachment)| reap(&mut attachment.listeners));
        match Interface::scan() {
            Ok(found) => self.attach(found),
            Err(cause) => debug!("cannot list the network interfaces: {cause}"),
        }
        self.publish();
    }

    /// Opens and closes sockets to match the interfaces and the settings.
    fn attach(&mut self, found: Vec<Interface>) {
        let was_up = self.attachments().next().is_some();
        let mut before = std::mem::take(&mut self.interfaces);
        for interface in found {
            let Interface { name, address, .. } = &interface;
            let chosen = &self.config.interfaces;
            let wanted =
                chosen.is_empty() || chosen.iter().any(|wanted| wanted.eq_ignore_ascii_case(name));
            let state = (self.config.enabled && wanted).then(|| {
                match before.remove(&interface).flatten() {
                    Some(Ok(attachment)) => Ok(attachment),
                    earlier => Attachment::open(&interface, &self.heard.0)
                        .inspect(|attachment| {
                            info!("LAN: using {name}, reachable at {}", attachment.endpoint);
                            self.negotiation.announce(Instant::now());
                            self.state_change = Some(LinkEvent::Up(LinkId::Lan));
                        })
                        .inspect_err(|problem| {
                            if earlier.is_none() {
                                warn!("LAN: on {name} ({address}), {problem}");
                            }
                        }),
                }
            });
            self.interfaces.insert(interface, state);
        }
        for (interface, _) in before.iter().filter(|(_, state)| matches!(state, Some(Ok(_)))) {
            info!("LAN: no longer using {} ({})", interface.name, interface.address);
        }
        if was_up && self.attachments().next().is_none() {
            self.state_change = Some(LinkEvent::Down(LinkId::Lan));
        }
    }

    fn attachments(&mut self) -> impl Iterator<Item = (&Interface, &mut Attachment)> {
        self.interfaces
            .iter_mut()
            .filter_map(|(interface, state)| Some((interface, state.as_mut()?.as_mut().ok()?)))
    }

    fn publish(&mut self) {
        let interfaces = self.interfaces.iter().map(|(interface, state)| InterfaceStatus {
            name: interface.name.clone(),
            address: interface.address.to_string(),
            loopback: interface.address.is_loopback(),
            endpoint: state
                .iter()
                .flatten()
                .map(|attachment| attachment.endpoint.to_string())
                .next(),
            problem: state.as_ref().and_then(|state| match state {
                Ok(attachment) => attachment.send_error.clone(),
                Err(problem) => Some(problem.to_string()),
            }),
        });
        let status = LanStatus {
            enabled: self.config.enabled,
            chosen: self.config.interfaces.clone(),
            interfaces: interfaces.collect(),
            peers: self.negotiation.peer_count(),
            protobuf: self.negotiation.broadcast_version() == Version::Protobuf,
            ..self.status.clone()
        };
        crate::publish(&self.published, status);
    }

    fn negotiate(&mut self) {
        let now = Instant::now();
        self.negotiation.handle_timeout(now);
        if self.negotiation.poll_control(now) && self.config.mode == Mode::Active {
            let datagram = mesh::encode_control(&self.control);
            // A failure shows in the interface's status.
            self.attachments()
                .for_each(|(_, attachment)| drop(attachment.broadcast(SA_GROUP, &datagram)));
        }
    }

    async fn hear(&mut self, heard: Heard) {
        let message = match &heard.message {
            Ok(message) => message,
            Err(cause) => return self.refuse(format!("from {}: {cause}", heard.from.ip())),
        };
        // Our own report can come back on another interface to the same network.
        let sender = message.control.as_ref().and_then(|control| control.uid.as_deref());
        if sender.or(message.event.as_ref().map(Event::uid)) == self.control.uid.as_deref() {
            return;
        }
        // Like ATAK, find devices only by their datagrams.
        if heard.transport == Transport::Udp {
            let now = Instant::now();
            if let Some(Some(Ok(attachment))) = self.interfaces.get_mut(&heard.interface) {
                attachment.last_heard = Some(now);
            }
            self.negotiation.handle_message(now, message);
            message.event.iter().for_each(|event| self.unicast.learn(now, event, &heard));
        }
        let Some(mut event) = heard.message.ok().and_then(|message| message.event) else { return };
        if let Some(own_uid) = &self.control.uid
            && heard.transport != Transport::Udp
            && event.may_be_private()
        {
            event = match event.addressed_to([&**own_uid]) {
                Ok(addressed) => addressed,
                Err(cause) => return self.refuse(format!("from {}: {cause}", heard.from.ip())),
            };
        }
        self.status.received += 1;
        let source = Source::new(Class::Open, Some(LinkId::Lan), heard.label);
        self.events.send(LinkEvent::Received(Arc::new(event), source)).await;
    }

    fn refuse(&mut self, refusal: String) {
        self.refusals_this_tick += 1;
        if self.refusals_this_tick <= LOGGED_REFUSALS {
            warn!("LAN: refused a message {refusal}");
        }
        self.status.refused += 1;
        self.status.last_refusal = Some(refusal);
    }

    async fn send(&mut self, OutboundEvent { event, to, .. }: OutboundEvent) {
        self.pace.take(Instant::now(), event.size());
        if to.is_empty() {
            for outcome in self.broadcast(&event) {
                self.report_sent(event.clone(), None, outcome).await;
            }
        }
        for to in to {
            // Like ATAK, leave the endpoint out of a direct message.
            let sent = encode(&event, None, self.negotiation.version_for(&to), &self.control)
                .map(|bytes| DirectMessage { event: event.clone(), to: to.clone(), bytes })
                .and_then(|message| self.unicast.send(message));
            if let Err(cause) = sent {
                self.report_sent(event.clone(), Some(to), Err(cause)).await;
            }
        }
    }

    /// One outcome for each interface.
    fn broadcast(&mut self, event: &Event) -> Vec<Result<Arc<str>, SendError>> {
        let group = if event.kind() == Kind::Chat { CHAT_GROUP } else { SA_GROUP };
        let (version, control) = (self.negotiation.broadcast_version(), self.control.clone());
        let outcomes = self.attachments().map(|(interface, attachment)| {
            let datagram = encode(event, Some(attachment.endpoint), version, &control)?;
            if datagram.len() > limits::DATAGRAM_BYTES {
                return Err(picket_cot::Error::DatagramTooLarge.into());
            }
            attachment.broadcast(group, &datagram)?;
            // An event that no other program can hear does not count as sent.
            let alone =
                attachment.last_heard.is_none_or(|heard| heard.elapsed() > LOOPBACK_PEER_TTL);
            if interface.address.is_loopback() && alone {
                return Err(SendError::LoopbackOnly);
            }
            Ok(attachment.label.clone())
        });
        outcomes.collect()
    }

    async fn report_sent(
        &mut self,
        event: Arc<Event>,
        to: Option<Uid>,
        outcome: Result<Arc<str>, SendError>,
    ) {
        self.status.sent += u64::from(outcome.is_ok());
        let outcome = outcome.map_err(|error| error.to_string());
        self.events.send(LinkEvent::Sent { event, to, outcome }).await;
    }
}

/// `event` as it goes on one network, where its sender is reached at `endpoint`.
fn encode(
    event: &Event,
    endpoint: Option<Endpoint>,
    version: Version,
    control: &Control,
) -> Result<Vec<u8>, SendError> {
    let rewritten = event.has_endpoint().then(|| event.with_endpoint(endpoint)).transpose()?;
    Ok(mesh::encode(rewritten.as_ref().unwrap_or(event), version, Some(control)))
}
