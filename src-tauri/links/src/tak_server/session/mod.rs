//! Keeps the operator's connection up, with the connections that depend on it.

mod incoming;
mod outgoing;

use std::{
    collections::VecDeque,
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{OutboundEvent, Uid};
use picket_cot::Version;
use tokio::{sync::Notify, task::JoinSet, time::sleep_until};

use super::{
    Server,
    alerts::SentAlerts,
    audience::{Audience, ConnectionId},
    connection::{Connection, Software},
    proxies::{Conditions, Proxies},
    secondary::{Retry, Secondaries},
    uid_limit::UidLimit,
};
use crate::{ConnectError, LinkEvent, RunResult, upstream::Wiring};

/// How often the status is published and the connections are reviewed.
const TICK: Duration = Duration::from_secs(1);

/// Until the operator is introduced, nothing private comes and nothing is sent. So that waits for the
/// witness and for the list of channels, but no longer than this.
const PREPARATION_LIMIT: Duration = Duration::from_secs(1);

/// Events that may await the server's confirmation.
const MAX_UNCONFIRMED: usize = 256;

/// What outlasts a connection.
struct Link {
    wiring: Wiring,
    server: Server,
    alerts: SentAlerts,
    uid_limit: UidLimit,
}

/// The state of one connection of the operator's.
struct Session<'a> {
    link: &'a mut Link,
    connection: Connection,
    /// The operator's callsign, once the server has been told it.
    callsign: Option<String>,
    /// Sent events, each with its number from `ask_receipt`.
    unconfirmed: VecDeque<(u64, OutboundEvent)>,
    presence_due: Instant,
    secondaries: Secondaries,
    proxies: Proxies,
    witness: (Option<ConnectionId>, Retry),
    audience: Audience,
    channels_changed: Arc<Notify>,
    channels_task: JoinSet<()>,
}

pub(super) async fn run(wiring: Wiring, server: Server) -> RunResult {
    let mut link =
        Link { wiring, server, alerts: SentAlerts::default(), uid_limit: UidLimit::default() };
    loop {
        let outcome = async { Session::open(&mut link).await?.run().await }.await;
        let was_closed =
            outcome == Err(ConnectError::Closed) && link.server.0.target.identity.is_some();
        link.uid_limit.handle_end(link.wiring.clock.now().instant, was_closed);
        match outcome {
            Ok(()) => link.wiring.reconnect().await,
            Err(error) => link.wiring.back_off(error).await,
        }
    }
}

impl<'a> Session<'a> {
    async fn open(link: &'a mut Link) -> Result<Self, ConnectError> {
        let connection = Connection::open(&link.server.0.target, &link.wiring.uid).await?;
        let (now, channels_changed) = (link.wiring.clock.now().instant, Arc::<Notify>::default());
        let mut channels_task = JoinSet::new();
        channels_task.spawn(link.server.clone().follow_channels(channels_changed.clone()));
        link.alerts.handle_new_connection(now);
        Ok(Self {
            connection,
            callsign: None,
            unconfirmed: VecDeque::new(),
            presence_due: now + PREPARATION_LIMIT,
            secondaries: Secondaries::new(now, link.server.clone()),
            proxies: Proxies::default(),
            witness: (None, Retry::at(now)),
            audience: Audience::new(now, link.wiring.uid.clone()),
            channels_changed,
            channels_task,
            link,
        })
    }

    /// Ends without an error when the operator has a new callsign, which needs a new connection.
    async fn run(mut self) -> Result<(), ConnectError> {
        let outcome = self.serve().await;
        self.audience.flush();
        self.pass_on_decided().await;
        outcome
    }

    async fn serve(&mut self) -> Result<(), ConnectError> {
        let (mut ticks, mut status) = (crate::ticks(TICK), self.link.server.0.status.subscribe());
        loop {
            let now = self.link.wiring.clock.now().instant;
            self.follow_software(now);
            if self.callsign.is_none() && self.is_prepared() {
                self.presence_due = now;
            }
            if self.connection.is_ready() && self.presence_due <= now {
                self.introduce().await;
            }
            while let Some((_, outbound)) =
                self.unconfirmed.pop_front_if(|(receipt, _)| self.connection.has_arrived(*receipt))
            {
                self.link.wiring.ack(outbound, Ok(())).await;
            }
            self.exchange_barriers(now);
            self.pass_on_decided().await;

            let wiring = &mut self.link.wiring;
            let has_room = wiring.is_sending()
                && self.connection.is_ready()
                && self.unconfirmed.len() < MAX_UNCONFIRMED;
            let deadline =
                self.audience.poll_timeout().into_iter().chain(self.proxies.poll_timeout()).min();
            let wake = wiring.clock.to_system(deadline.unwrap_or(now));
            tokio::select! {
                Ok(()) = wiring.identity.changed() => {
                    if self.is_renamed() {
                        return Ok(());
                    }
                    self.tick().await
                }
                _ = ticks.tick() => self.tick().await,
                Ok(()) = status.changed() => self.tick().await,
                // The timer is made only when it is needed, since that costs more than an event.
                () = async { sleep_until(wake.into()).await }, if deadline.is_some() => self.review_proxies(),
                outbound = wiring.queue.pop(), if has_room => self.send(outbound).await,
                happened = self.connection.next() => self.handle_own(happened?).await,
                Some((id, news)) = self.secondaries.next() => self.handle_secondary(id, news).await,
            }
        }
    }

    fn is_prepared(&self) -> bool {
        let server = &self.link.server;
        !server.awaits_channels()
            && (self.audience.has_witness() || !server.is(Software::TakServer))
    }

    fn is_renamed(&self) -> bool {
        let identity = self.link.wiring.identity.borrow();
        self.callsign.as_ref().is_some_and(|told| *told != identity.operator.callsign)
    }

    /// Only TAK Server is known to remove addressees, and to deliver to a connection with no device.
    fn follow_software(&mut self, now: Instant) {
        let server = &self.link.server;
        if let Some(software) = self.connection.software {
            server.0.software.get_or_init(|| software);
        }
        if let (witness @ None, retry) = &mut self.witness
            && server.is(Software::TakServer)
            && retry.due <= now
        {
            *witness = Some(self.secondaries.open(None));
        }
    }

    async fn tick(&mut self) {
        crate::supervisor::reap(&mut self.channels_task);
        self.review_proxies();
        let Link { wiring, server, uid_limit, .. } = &mut *self.link;
        // With no channel to send on, the server would take a call for help and pass it to nobody.
        let can_send = server.0.status.borrow().can_send();
        wiring.set_sending(can_send.then_some(&*self.connection.tag)).await;
        if wiring.is_sending() && uid_limit.review(wiring.clock.now().instant) {
            wiring.events.send(LinkEvent::Empty(wiring.link)).await;
        }
        let is_proven = uid_limit.is_proven();
        server.0.status.send_if_modified(|it| {
            std::mem::replace(&mut it.allows_one_uid, is_proven) != is_proven
        });
        let protocol = if self.connection.version == Version::Xml { "XML" } else { "protobuf" };
        wiring.status.protocol = wiring.is_up().then_some(protocol);
        wiring.status.devices = self.proxies.connected();
        wiring.publish();
    }

    fn review_proxies(&mut self) {
        let (now, identity) =
            (self.link.wiring.clock.now().instant, self.link.wiring.identity.borrow());
        let conditions = Conditions {
            admits: &|origin: &Uid| identity.origins.contains(origin),
            operator_callsign: &identity.operator.callsign,
            shares_routes: self.link.server.is(Software::OpenTakServer),
        };
        self.proxies.review(now, &conditions, &mut self.secondaries);
    }
}
