//! Answers callers, and keeps the list of clients.

use std::{collections::BTreeMap, net::SocketAddr, sync::Arc, time::Duration};

use picket_core::{Class, LinkId, Source};
use picket_cot::{Event, view::Delete};
use tokio::{
    net::TcpStream,
    sync::watch,
    task::{AbortHandle, Id, JoinError, JoinSet},
};
use tracing::{info, warn};
use uuid::Uuid;

use super::{
    ListenerClient, ListenerConfig, ListenerLink,
    client::Client,
    tls_accept::{self, AcceptError},
};
use crate::{
    Clock, LinkEvent, LinkEventSender, LinkIo, Port, Queue, RunResult, addresses_of, wire::Wire,
};

/// How often the status is published and a port that failed is tried again.
const TICK: Duration = Duration::from_secs(1);

/// Maximum clients on each port, so that strangers on the plain port cannot crowd out devices.
const MAX_CLIENTS: usize = 128;

/// Maximum TLS handshakes in progress: in total, and from one address.
const MAX_HANDSHAKES: usize = 64;
const MAX_HANDSHAKES_PER_ADDRESS: usize = 8;

/// How long the notice that a client has left is valid.
const NOTICE_LIFETIME: Duration = Duration::from_secs(20);

/// The stream and the fingerprint of its certificate, or why the caller is refused.
type Handshake = Result<(Wire, String), AcceptError>;

pub(super) struct Task {
    config: watch::Receiver<ListenerConfig>,
    events: LinkEventSender,
    status: watch::Sender<ListenerLink>,
    tcp: Port,
    tls: Port,
    handshakes: JoinSet<Handshake>,
    callers: BTreeMap<Id, SocketAddr>,
    tasks: JoinSet<String>,
    clients: BTreeMap<Id, Joined>,
    next_link: u32,
    last_refusal: Option<String>,
}

struct Joined {
    link: LinkId,
    source: Source,
    report: watch::Receiver<Option<Arc<Event>>>,
    /// The fingerprint of its certificate, if it came by TLS.
    fingerprint: Option<String>,
    /// The setting of the port that it came by.
    port: Option<SocketAddr>,
    status: watch::Receiver<ListenerClient>,
    task: AbortHandle,
}

impl Task {
    pub(super) fn new(
        LinkIo { config, events, status, .. }: LinkIo<ListenerConfig, ListenerLink>,
    ) -> Self {
        let mut task = Self {
            config,
            events,
            status,
            tcp: Port::default(),
            tls: Port::default(),
            handshakes: JoinSet::new(),
            callers: BTreeMap::new(),
            tasks: JoinSet::new(),
            clients: BTreeMap::new(),
            next_link: 1,
            last_refusal: None,
        };
        task.tick();
        task
    }

    pub(super) async fn run(mut self) -> RunResult {
        // An earlier run may have had clients.
        self.events.send(LinkEvent::Deserted).await;
        let mut ticks = crate::ticks(TICK);
        loop {
            tokio::select! {
                Ok(()) = self.config.changed() => self.tick(),
                _ = ticks.tick() => self.tick(),
                (stream, from) = self.tcp.accept() => {
                    self.join(Wire::new(Box::new(stream)), from, None).await
                }
                (stream, from) = self.tls.accept() => self.answer(stream, from),
                Some(ended) = self.handshakes.join_next_with_id() => self.handshake_ended(ended).await,
                Some(ended) = self.tasks.join_next_with_id() => self.left(ended).await,
            }
        }
    }

    async fn handshake_ended(&mut self, ended: Result<(Id, Handshake), JoinError>) {
        let (id, outcome) = ended.unwrap_or_else(|cut| (cut.id(), Err(AcceptError::CutOff)));
        let Some(from) = self.callers.remove(&id) else { return };
        match outcome {
            Ok((wire, fingerprint)) => self.join(wire, from, Some(fingerprint)).await,
            Err(error) => self.refuse(from, &error.to_string()),
        }
    }

    async fn left(&mut self, ended: Result<(Id, String), JoinError>) {
        // A task that was cancelled, or that panicked, does not affect the other clients.
        let (id, why) = ended.unwrap_or_else(|cut| (cut.id(), "it was cut off".into()));
        if let Some(Joined { link, source, report, status, .. }) = self.clients.remove(&id) {
            info!("listener: {} left: {why}", status.borrow().address);
            let notice = report.borrow().as_ref().and_then(|report| self.departure(report));
            if let Some(notice) = notice {
                self.events.for_link(link).send(LinkEvent::Received(notice.into(), source)).await;
            }
            self.events.send(LinkEvent::Down(link)).await;
        }
    }

    /// The notice that the device of `report` has left, unless it is here by another connection.
    fn departure(&self, report: &Event) -> Option<Event> {
        let is_it = |other: &Joined| {
            other.report.borrow().as_ref().is_some_and(|other| other.uid() == report.uid())
        };
        (!self.clients.values().any(is_it)).then_some(())?;
        // Dated by the device's own clock, it cannot outlast that device's next report.
        let time = report.time() + Duration::from_millis(1);
        let delete = Delete { target: report.uid(), forced: false };
        let stale = time.max(Clock::utc()) + NOTICE_LIFETIME;
        delete.draft(&Uuid::new_v4().to_string(), time).times(time, time, stale).finish().ok()
    }

    fn tick(&mut self) {
        let config = self.config.borrow().clone();
        self.tcp.follow(config.tcp);
        self.tls.follow(config.tls);
        for client in self.clients.values() {
            let stays = match &client.fingerprint {
                Some(fingerprint) => {
                    client.port == config.tls && config.devices.contains_key(fingerprint)
                }
                None => client.port == config.tcp,
            };
            if !stays {
                client.task.abort();
            }
        }
        let status = ListenerLink {
            tcp: self.tcp.address().map(|address| address.to_string()),
            tls: self.tls.address().map(|address| address.to_string()),
            problem: self
                .tcp
                .problem("tcp under [tak_listener]")
                .or(self.tls.problem("tls under [tak_listener]")),
            hosts: config.tls.map(addresses_of).unwrap_or_default(),
            clients: self.clients.values().map(|client| client.status.borrow().clone()).collect(),
            last_refusal: self.last_refusal.clone(),
        };
        self.status.send_if_modified(|held| {
            log_changes(held, &status);
            std::mem::replace(held, status) != *held
        });
    }

    fn answer(&mut self, stream: TcpStream, from: SocketAddr) {
        let from_there = self.callers.values().filter(|caller| caller.ip() == from.ip()).count();
        if self.callers.len() >= MAX_HANDSHAKES || from_there >= MAX_HANDSHAKES_PER_ADDRESS {
            return self.refuse(from, "too many are connecting at once");
        }
        let handshake =
            self.handshakes.spawn(tls_accept::admit(stream, self.config.borrow().clone()));
        self.callers.insert(handshake.id(), from);
    }

    async fn join(&mut self, wire: Wire, from: SocketAddr, fingerprint: Option<String>) {
        let config = self.config.borrow().clone();
        let device =
            fingerprint.as_ref().and_then(|fingerprint| config.devices.get(fingerprint)).cloned();
        let alike = self
            .clients
            .values()
            .filter(|other| other.fingerprint.is_some() == fingerprint.is_some());
        if fingerprint.is_some() && device.is_none() {
            return self.refuse(from, "its package has been revoked");
        } else if alike.count() >= MAX_CLIENTS {
            return self.refuse(from, "there are too many clients");
        }
        let vouched = device.is_some() || from.ip().is_loopback();
        let (link, queue) = (LinkId::Local(self.next_link), Queue::default());
        self.next_link = self.next_link % LinkId::LAST_CLIENT + 1;
        let label =
            format!("Listener ({})", device.clone().unwrap_or_else(|| from.ip().to_string()));
        let source = Source::new(
            if vouched { Class::Vouched } else { Class::Open },
            Some(link),
            label.into(),
        );
        info!(device, "listener: {from} joined");
        self.events.send(LinkEvent::Joined(link, queue.clone())).await;

        let (publisher, status) = watch::channel(ListenerClient {
            address: from.to_string(),
            device,
            vouched,
            ..ListenerClient::default()
        });
        let client =
            Client::new(wire, source.clone(), queue, self.events.for_link(link), publisher);
        let (report, task) = (client.report(), self.tasks.spawn(client.run()));
        let port = if fingerprint.is_some() { config.tls } else { config.tcp };
        self.clients
            .insert(task.id(), Joined { link, source, report, fingerprint, port, status, task });
    }

    fn refuse(&mut self, from: SocketAddr, why: &str) {
        let refusal = Some(format!("{}: {why}", from.ip()));
        if std::mem::replace(&mut self.last_refusal, refusal) != self.last_refusal {
            info!("listener: refused {}: {why}", from.ip());
        }
    }
}

fn log_changes(before: &ListenerLink, after: &ListenerLink) {
    let new =
        |before: &Option<String>, after: &Option<String>| after.clone().filter(|_| before != after);
    new(&before.tcp, &after.tcp).inspect(|address| info!("listener: plain TCP on {address}"));
    new(&before.tls, &after.tls).inspect(|address| info!("listener: TLS on {address}"));
    new(&before.problem, &after.problem).inspect(|problem| warn!("listener: {problem}"));
}
