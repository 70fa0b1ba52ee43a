//! Keeps the operator's connection up, and carries events over it.

use std::{
    collections::VecDeque,
    convert::Infallible,
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{Class, Log, Mode, Operator, OutboundEvent};
use picket_cot::{Draft, Event, Version};

use super::{
    Target,
    connection::{Connection, ConnectionEvent},
    proxies::{Proxies, ProxyContext},
};
use crate::{
    ConnectError, RunResult, UpstreamIdentity,
    upstream::{SendError, Wiring},
};

/// How often the status is published and the proxy connections reviewed.
const TICK: Duration = Duration::from_secs(1);

/// Maximum time between the operator's reports to the server.
const PRESENCE_INTERVAL: Duration = Duration::from_secs(60);
const PRESENCE_LIFETIME: Duration = Duration::from_secs(135);

/// Events that may await the server's confirmation.
const MAX_UNCONFIRMED: usize = 256;

pub(super) async fn run(mut wiring: Wiring, target: Arc<Target>) -> RunResult {
    loop {
        let Err(error) =
            async { Session::open(&mut wiring, &target).await?.run(&target).await }.await;
        wiring.back_off(error).await;
    }
}

/// The state of one connection.
struct Session<'a> {
    wiring: &'a mut Wiring,
    connection: Connection,
    proxies: Proxies,
    /// Sent events, each with its number from `ask_receipt`.
    unconfirmed: VecDeque<(u64, OutboundEvent)>,
    presence_due: Instant,
}

impl<'a> Session<'a> {
    async fn open(wiring: &'a mut Wiring, target: &Arc<Target>) -> Result<Self, ConnectError> {
        let context = ProxyContext {
            target: target.clone(),
            own_uid: wiring.uid.clone(),
            source: wiring.source.clone(),
            events: wiring.events.clone(),
        };
        Ok(Self {
            connection: Connection::open(target, &wiring.uid).await?,
            proxies: Proxies::new(context),
            unconfirmed: VecDeque::new(),
            presence_due: wiring.clock.now().instant,
            wiring,
        })
    }

    async fn run(mut self, target: &Target) -> Result<Infallible, ConnectError> {
        let mut ticks = crate::ticks(TICK);
        loop {
            if self.connection.is_ready() && self.presence_due <= self.wiring.clock.now().instant {
                self.introduce(target).await;
            }
            while let Some((_, outbound)) =
                self.unconfirmed.pop_front_if(|(receipt, _)| self.connection.has_arrived(*receipt))
            {
                self.wiring.ack(outbound, Ok(())).await;
            }
            let has_room = self.wiring.is_up()
                && self.connection.is_ready()
                && self.unconfirmed.len() < MAX_UNCONFIRMED;
            tokio::select! {
                Ok(()) = self.wiring.identity.changed() => self.tick(),
                _ = ticks.tick() => self.tick(),
                outbound = self.wiring.queue.pop(), if has_room => self.send(outbound).await,
                event = self.connection.next() => match event? {
                    ConnectionEvent::Received(event) => self.wiring.receive(event, Duration::ZERO).await,
                    ConnectionEvent::Refused(cause) => {
                        self.wiring.refuse(&format!("a message from it was refused: {cause}"))
                    }
                    ConnectionEvent::Progress => {}
                },
            }
        }
    }

    /// Servers take a connection's first report for its identity, so this goes before all else.
    async fn introduce(&mut self, target: &Target) {
        let UpstreamIdentity { operator, mode, .. } = self.wiring.identity.borrow().clone();
        let operator = if mode == Mode::Active {
            operator
        } else {
            Operator { position: None, fix: None, ..operator }
        };
        if let Ok(presence) =
            operator.report(self.wiring.clock.now().utc, PRESENCE_LIFETIME).finish()
        {
            self.send_own(&presence);
        }
        if !self.wiring.is_up() {
            self.wiring.report_up(target.address.to_string(), self.connection.tag.clone()).await;
            self.tick();
        }
    }

    fn tick(&mut self) {
        let (now, identity) =
            (self.wiring.clock.now().instant, self.wiring.identity.borrow().clone());
        self.proxies.review(now, |origin| identity.origins.contains(origin));
        let protocol = if self.connection.version == Version::Xml { "XML" } else { "protobuf" };
        self.wiring.status.protocol = self.wiring.is_up().then_some(protocol);
        self.wiring.status.devices = self.proxies.connected();
        self.wiring.publish();
    }

    async fn send(&mut self, outbound: OutboundEvent) {
        let (own, event) = (outbound.class == Class::Operator, &outbound.event);
        if own && event.is_device() {
            return self.send_own(event);
        }
        match self.prepare(&outbound) {
            Ok(prepared) => prepared.iter().for_each(|event| self.connection.send(event)),
            Err(error) => {
                self.wiring.refuse(&error.to_string());
                return self.wiring.ack(outbound, Err(error)).await;
            }
        }
        self.wiring.status.sent += 1;
        if own || Log::keeps(event) {
            self.unconfirmed.push_back((self.connection.ask_receipt(), outbound));
        }
    }

    /// What goes by the operator's connection. A device's report goes by its proxy connection, once it has one.
    fn prepare(&mut self, outbound: &OutboundEvent) -> Result<Option<Arc<Event>>, SendError> {
        let now = self.wiring.clock.now();
        let event = Arc::new(outbound.event.for_upstream(&self.wiring.uid, now.utc)?);
        if !event.is_device() {
            return Ok(Some(event));
        }
        let origin = outbound.origin.clone().unwrap_or_else(|| self.wiring.uid.clone());
        // Another upstream's devices are many, and are only shown.
        let has_proxy = outbound.class != Class::Upstream && event.has_endpoint();
        if has_proxy && self.proxies.send(now.instant, &event, origin) {
            return Ok(None);
        }
        // With `takv`, taky would take the report for this connection's own.
        Ok(Some(Draft::without(&event, |child| child.name() == "takv").finish()?.into()))
    }

    fn send_own(&mut self, report: &Event) {
        let now = self.wiring.clock.now();
        self.presence_due = now.instant + PRESENCE_INTERVAL;
        if let Ok(tagged) = report.for_upstream(&self.wiring.uid, now.utc) {
            self.connection.send(&tagged);
            self.wiring.status.sent += 1;
        }
    }
}
