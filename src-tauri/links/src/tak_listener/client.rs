//! One client of the listener.

use std::{convert::Infallible, io, sync::Arc, time::Duration};

use picket_core::{OutboundEvent, Source};
use picket_cot::{
    Event,
    stream::{self, Server, ServerEvent},
    view::{Endpoint, Kind},
};
use tokio::{
    sync::watch,
    time::{Instant, timeout_at},
};
use tracing::debug;
use uuid::Uuid;

use super::ListenerClient;
use crate::{
    Clock, LinkEvent, LinkEventSender, Queue,
    event::is_tracked,
    wire::{Wire, opens_as_http},
};

/// Events are gathered into writes of about this size. An alert waits for at most one.
const BATCH_BYTES: usize = 32 * 1024;

/// A client that takes no write for this long, or lets this many answers pile up, is dropped.
const STALL_LIMIT: Duration = Duration::from_secs(30);
const MAX_BACKLOG: usize = 1024;

const CALLSIGN_CHARACTERS: usize = 64;

pub(super) struct Client {
    wire: Wire,
    server: Server,
    source: Source,
    queue: Queue,
    events: LinkEventSender,
    status: watch::Sender<ListenerClient>,
    /// The latest report of the client's own device, which is the first that gave an endpoint.
    report: watch::Sender<Option<Arc<Event>>>,
    clock: Clock,
    /// Events in the current write whose send result the node tracks.
    tracked: Vec<OutboundEvent>,
}

impl Client {
    pub(super) fn new(
        wire: Wire,
        source: Source,
        queue: Queue,
        events: LinkEventSender,
        status: watch::Sender<ListenerClient>,
    ) -> Self {
        let mut clock = Clock::default();
        let server = Server::open(clock.now(), Uuid::new_v4().to_string());
        let report = watch::Sender::default();
        Self { wire, server, source, queue, events, status, report, clock, tracked: Vec::new() }
    }

    pub(super) fn report(&self) -> watch::Receiver<Option<Arc<Event>>> {
        self.report.subscribe()
    }

    /// Runs until the connection ends, and says why it did.
    pub(super) async fn run(mut self) -> String {
        let Err(cause) = self.serve().await;
        if cause.kind() == io::ErrorKind::UnexpectedEof {
            "it closed the connection".into()
        } else {
            cause.to_string()
        }
    }

    async fn serve(&mut self) -> io::Result<Infallible> {
        let (mut idle, mut is_new) = (Instant::now(), true);
        loop {
            if self.wire.backlog() == 0 {
                idle = Instant::now();
                for outbound in std::mem::take(&mut self.tracked) {
                    self.events.sent(outbound, Ok(self.source.label.clone())).await;
                }
            }
            self.take_events().await;
            let is_idle = self.wire.backlog() == 0;
            let stalled = || io::Error::other("it has stopped reading");
            if self.wire.backlog() > MAX_BACKLOG {
                return Err(stalled());
            }
            tokio::select! {
                outbound = self.queue.pop(), if is_idle => {
                    idle = Instant::now();
                    self.send(outbound);
                }
                read = timeout_at(idle + STALL_LIMIT, self.wire.next()) => match read {
                    Ok(bytes) => {
                        let bytes = bytes?;
                        if is_new && opens_as_http(bytes) {
                            return Err(io::Error::other("it speaks HTTP, not CoT"));
                        }
                        is_new &= bytes.is_empty();
                        self.server.handle_bytes(bytes);
                    }
                    Err(_) if is_idle => {}
                    Err(_) => return Err(stalled()),
                },
            }
        }
    }

    async fn take_events(&mut self) {
        let now = self.clock.now();
        loop {
            let happened = self.server.poll(now);
            let message = self.server.poll_transmit();
            let is_done = happened.is_none() && message.is_none();
            message.into_iter().for_each(|message| self.wire.write(message));
            match happened {
                Some(ServerEvent::Received(event)) if event.kind() == Kind::LinkControl => {
                    let pong = stream::pong(&event, now.utc)
                        .and_then(|pong| self.server.encode(&pong).ok());
                    pong.into_iter().for_each(|pong| self.wire.write(pong));
                }
                Some(ServerEvent::Received(event)) => self.receive(event).await,
                Some(ServerEvent::Refused(cause)) => {
                    debug!("{}: refused a message: {cause}", self.source.label);
                    self.status.send_modify(|status| status.refused += 1);
                }
                Some(ServerEvent::Upgraded) => {
                    self.status.send_modify(|status| status.protobuf = true)
                }
                None if is_done => return,
                // No password is asked for.
                Some(ServerEvent::Login(_) | ServerEvent::NoLogin) | None => {}
            }
        }
    }

    async fn receive(&mut self, event: Event) {
        self.status.send_modify(|status| {
            status.received += 1;
            if status.callsign.is_none() && event.is_device() {
                status.callsign =
                    event.callsign().map(|name| name.chars().take(CALLSIGN_CHARACTERS).collect());
            }
        });
        let event = Arc::new(event);
        if event.is_device()
            && self
                .report
                .borrow()
                .as_ref()
                .map_or(event.has_endpoint(), |it| it.uid() == event.uid())
        {
            self.report.send_replace(Some(event.clone()));
        }
        self.events.send(LinkEvent::Received(event, self.source.clone())).await;
    }

    fn send(&mut self, first: OutboundEvent) {
        let (mut batch, mut count, mut next) = (Vec::new(), 0, Some(first));
        while let Some(outbound) = next {
            let event = &*outbound.event;
            // To this client, everyone is reached through the listener.
            let is_elsewhere = event.is_reached_directly();
            let rewritten =
                is_elsewhere.then(|| event.with_endpoint(Some(Endpoint::Server)).ok()).flatten();
            // This cannot fail, because no negotiation message is pending.
            let _ = self.server.append(rewritten.as_ref().unwrap_or(event), &mut batch);
            count += 1;
            self.tracked.extend(is_tracked(&outbound).then_some(outbound));
            next = (batch.len() < BATCH_BYTES).then(|| self.queue.try_pop()).flatten();
        }
        self.wire.write(batch);
        self.status.send_modify(|status| status.sent += count);
    }
}

#[cfg(test)]
mod tests {
    use picket_core::{Class, LinkId};
    use tokio::{io::AsyncReadExt, task::JoinHandle, time::sleep};

    use super::*;
    use crate::{LinkEventReceiver, testing};

    fn connect() -> (tokio::io::DuplexStream, Queue, LinkEventReceiver, JoinHandle<String>) {
        let ((near, far), queue, (events, receiver)) =
            (tokio::io::duplex(4096), Queue::default(), crate::channel());
        let source = Source::new(Class::Vouched, Some(LinkId::Local(1)), "Phone".into());
        let client = Client::new(
            Wire::new(Box::new(near)),
            source,
            queue.clone(),
            events,
            watch::Sender::default(),
        );
        (far, queue, receiver, tokio::spawn(async { client.run().await.to_string() }))
    }

    #[tokio::test(start_paused = true)]
    async fn a_quiet_client_stays_and_one_that_stops_reading_is_dropped_after_half_a_minute() {
        let (_far, queue, _receiver, task) = connect();
        sleep(Duration::from_secs(3600)).await;
        assert!(!task.is_finished());

        queue.push(
            (0..100).map(|uid| testing::outbound(&uid.to_string(), "a-h-G", Class::Peer)).collect(),
        );
        let began = Instant::now();
        assert_eq!(task.await.unwrap(), "it has stopped reading");
        assert_eq!(began.elapsed().as_secs(), 30);
    }

    #[tokio::test(start_paused = true)]
    async fn the_operators_event_counts_as_sent_only_once_it_is_written() {
        let (mut far, queue, mut receiver, _task) = connect();
        queue.push(
            (0..40)
                .map(|uid| testing::outbound(&uid.to_string(), "a-h-G", Class::Operator))
                .collect(),
        );
        assert!(testing::kinds(&mut receiver).await.is_empty());
        tokio::spawn(async move { far.read_to_end(&mut Vec::new()).await });
        assert_eq!(testing::kinds(&mut receiver).await, ["Sent"; 40]);
    }
}
