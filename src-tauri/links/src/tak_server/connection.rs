//! One connection to a server: its opening, its negotiation, its pings and its pace.

use std::time::{Duration, Instant};

use picket_cot::{
    Event, Now, Version,
    stream::{Client, ClientEvent, Credentials, Keepalive, pong},
    view::Kind,
};
use picket_trust::Protocol;
use tokio::time::{sleep_until, timeout};

use super::Target;
use crate::{Clock, ConnectError, upstream::dial, wire::Wire};

/// How long the first ping's answer is waited for. Some servers give none.
const FIRST_ANSWER_LIMIT: Duration = Duration::from_secs(5);

/// Wait after OpenTAKServer's first answer. It never delivers to a client that identifies itself
/// before the server's setup is done, which can take over a second.
const SERVER_SETUP_DELAY: Duration = Duration::from_secs(3);

/// Bytes sent before waiting for the server to catch up, and the longest wait. The backlog then
/// stays in our queue, where an alert can overtake it. It also stays under 64 KB, above which
/// OpenTAKServer loses events.
const WINDOW_BYTES: usize = 32 * 1024;
const WINDOW_WAIT: Duration = Duration::from_secs(3);

/// taky reads no more than 4 KB of a TLS record until the next arrives.
const WRITE_BYTES: usize = 4000;

/// The names of TAK Server's flow tags begin with this.
const TAK_SERVER_TAG: &str = "TAK-Server";

const CHANNELS_CHANGED: &str = "t-x-g-c";

/// Servers whose habits matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Software {
    TakServer,
    OpenTakServer,
}

pub(super) enum ConnectionEvent {
    Received(Event),
    ChannelsChanged,
    Refused(picket_cot::Error),
    /// Something has changed, which may allow sending or confirm what was sent.
    Progress,
}

pub(super) struct Connection {
    pub(super) tag: String,
    pub(super) version: Version,
    /// What the server has shown itself to be.
    pub(super) software: Option<Software>,
    wire: Wire,
    client: Client,
    keepalive: Keepalive,
    clock: Clock,
    /// Bytes sent since the server last answered a ping.
    unanswered: usize,
    /// Nothing is sent until then.
    hold: Option<Instant>,
    /// The barrier that a ping has been sent for, with its number, and a later one that waits.
    barrier: Option<(u64, Instant)>,
    next_barrier: Option<Instant>,
    /// Nothing has come yet.
    new: bool,
    protocol: Protocol,
}

impl Connection {
    /// Connects as the device `uid`, and waits for a sign that the server has let us in.
    pub(super) async fn open(target: &Target, uid: &str) -> Result<Self, ConnectError> {
        let (stream, tag) = dial(&target.address, &target.trust, target.identity.as_ref()).await?;
        let mut clock = Clock::default();
        let now = clock.now();
        let credentials = target.login.as_ref().map(|login| Credentials {
            username: login.username.clone(),
            password: login.password.to_string(),
            uid: uid.into(),
        });
        let mut connection = Self {
            tag,
            version: Version::Xml,
            wire: Wire::new(stream),
            client: Client::new(now, credentials.as_ref()),
            keepalive: Keepalive::new(now.instant, uid),
            clock,
            unanswered: 0,
            hold: None,
            software: None,
            barrier: None,
            next_barrier: None,
            new: true,
            protocol: target.address.protocol,
        };
        let greeting = async {
            while connection.new {
                connection.exchange().await?;
            }
            Ok::<_, ConnectError>(())
        };
        timeout(FIRST_ANSWER_LIMIT, greeting).await.unwrap_or(Ok(()))?;
        // Send nothing until the received data has been handled.
        connection.hold = Some(connection.clock.now().instant);
        Ok(connection)
    }

    pub(super) fn is_ready(&self) -> bool {
        self.hold.is_none() && self.wire.backlog() == 0 && self.client.is_ready()
    }

    /// Sends `event`. Call it only when [`Self::is_ready`].
    pub(super) fn send(&mut self, event: &Event) {
        self.unanswered += self.write(event);
        if self.unanswered > WINDOW_BYTES && self.keepalive.answers() > 0 {
            let now = self.clock.now().instant;
            self.keepalive.probe(now);
            (self.unanswered, self.hold) = (0, Some(now + WINDOW_WAIT));
        }
    }

    /// Returns a number for `has_arrived`, which tells when everything sent so far has arrived.
    pub(super) fn ask_receipt(&mut self) -> u64 {
        // A server that answers no pings cannot confirm anything.
        if self.keepalive.answers() == 0 {
            0
        } else {
            self.keepalive.probe(self.clock.now().instant)
        }
    }

    pub(super) fn has_arrived(&self, receipt: u64) -> bool {
        // A server that has never sent anything may have hung.
        !self.new && self.wire.backlog() == 0 && self.keepalive.answers() >= receipt
    }

    /// Asks to be told when all has been received that the server had for us at `barrier`.
    pub(super) fn ask_barrier(&mut self, barrier: Instant) {
        if self.barrier.is_some() {
            self.next_barrier = Some(barrier);
        } else {
            self.barrier = Some((self.ask_receipt(), barrier));
        }
    }

    /// The barrier that has been passed since the last call.
    pub(super) fn poll_barrier(&mut self) -> Option<Instant> {
        let answers = self.keepalive.answers();
        let (_, passed) = self.barrier.take_if(|(receipt, _)| answers >= *receipt)?;
        self.next_barrier.take().into_iter().for_each(|next| self.ask_barrier(next));
        Some(passed)
    }

    /// Cancelling the wait loses nothing.
    pub(super) async fn next(&mut self) -> Result<ConnectionEvent, ConnectError> {
        let now = self.clock.now();
        match self.client.poll(now) {
            Some(ClientEvent::Received(event)) if event.kind() != Kind::LinkControl => {
                if self.software.is_none()
                    && event.flow_tag_names().any(|name| name.starts_with(TAK_SERVER_TAG))
                {
                    self.software = Some(Software::TakServer);
                }
                return Ok(ConnectionEvent::Received(event));
            }
            Some(ClientEvent::Received(control)) if control.cot_type() == CHANNELS_CHANGED => {
                return Ok(ConnectionEvent::ChannelsChanged);
            }
            Some(ClientEvent::Received(control)) => {
                if self.keepalive.handle_event(&control) {
                    // Only OpenTAKServer answers a ping with a ping.
                    let needs_setup =
                        self.keepalive.answers() == 1 && pong(&control, now.utc).is_some();
                    let wait = if needs_setup { SERVER_SETUP_DELAY } else { Duration::ZERO };
                    (self.unanswered, self.hold) = (0, Some(now.instant + wait));
                    self.software =
                        needs_setup.then_some(Software::OpenTakServer).or(self.software);
                }
            }
            Some(ClientEvent::Refused(cause)) => return Ok(ConnectionEvent::Refused(cause)),
            Some(ClientEvent::Settled(version)) => self.version = version,
            Some(ClientEvent::TimedOut) => {
                return Err(ConnectError::Other(
                    "it offered protobuf, but never answered the request".into(),
                ));
            }
            None if self.hold.take_if(|until| *until <= now.instant).is_some() => {}
            None => self.exchange().await?,
        }
        Ok(ConnectionEvent::Progress)
    }

    /// Writes what is due, and waits for a read, the end of the writing, or a deadline.
    async fn exchange(&mut self) -> Result<(), ConnectError> {
        let now = self.clock.now();
        self.write_due(now)?;
        // The negotiation forbids pings, and has its own time limit.
        let ping = self.client.is_ready().then(|| self.keepalive.poll_timeout());
        let deadlines = [ping, self.hold, self.client.poll_timeout()].into_iter().flatten();
        let wake = deadlines.fold(now.instant + Keepalive::SILENCE_LIMIT, Instant::min);
        tokio::select! {
            read = self.wire.next() => match read.map_err(|cause| ConnectError::of(&cause, None)) {
                Ok([]) => {}
                Ok(bytes) => {
                    self.new = false;
                    self.client.handle_bytes(bytes);
                    self.keepalive.handle_traffic(self.clock.now().instant);
                }
                Err(ConnectError::Closed) if self.new && self.protocol == Protocol::Tcp => {
                    return Err(ConnectError::ClosedPlain);
                }
                Err(ConnectError::Closed) if self.new => return Err(ConnectError::ClosedSecure),
                Err(error) => return Err(error),
            },
            () = sleep_until(self.clock.to_system(wake).into()) => {}
        }
        Ok(())
    }

    fn write_due(&mut self, now: Now) -> Result<(), ConnectError> {
        while let Some(message) = self.client.poll_transmit() {
            self.wire.write(message);
        }
        if !self.client.is_ready() {
            return Ok(());
        } else if self.keepalive.is_silent(now.instant) {
            return Err(ConnectError::Silent);
        }
        // A server that talks but does not read would let pings pile up.
        match self.keepalive.poll_ping(now) {
            Some(_) if self.wire.backlog() > picket_cot::limits::EVENT_BYTES / WRITE_BYTES * 2 => {
                Err(ConnectError::Silent)
            }
            ping => Ok(ping.iter().for_each(|ping| _ = self.write(ping))),
        }
    }

    fn write(&mut self, event: &Event) -> usize {
        let bytes = self.client.encode(event).unwrap_or_default();
        let mut rest = &bytes[..];
        while !rest.is_empty() {
            // OpenTAKServer decodes each read by itself, so no character is cut in two.
            let is_boundary = |at: &usize| rest.get(*at).is_none_or(|byte| byte & 0xC0 != 0x80);
            let end = (WRITE_BYTES..WRITE_BYTES + 3).find(is_boundary).unwrap_or(WRITE_BYTES + 3);
            self.wire.write(rest.split_off(..end.min(rest.len())).unwrap_or_default().into());
        }
        bytes.len()
    }
}
