//! The client's side of the streaming negotiation, steps 1 to 7.

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

use super::{Credentials, Decoder, Frame, Paused, control::Step, encode};
use crate::{Error, Event, Now, Version};

/// How long ATAK waits for an offer before it settles for XML.
const OFFER_WAIT: Duration = Duration::from_secs(60);

/// Step 6: the client waits at least a minute for the response.
const RESPONSE_WAIT: Duration = Duration::from_secs(60);

/// What a [`Client`] has to tell its owner.
#[derive(Debug)]
pub enum ClientEvent {
    /// The server sent an event.
    Received(Event),
    /// The server sent something bad. The connection goes on.
    Refused(Error),
    /// The negotiation is over, and events can be sent.
    Settled(Version),
    /// The server never answered, so nobody knows what it speaks. Disconnect and start again.
    TimedOut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    AwaitingOffer { until: Instant },
    AwaitingResponse { until: Instant },
    Settled,
    TimedOut,
}

/// One connection to a server. A new connection needs a new client.
#[derive(Debug)]
pub struct Client {
    state: State,
    decoder: Decoder,
    /// Holds at most the auth message and one request, because a client asks only once.
    transmits: VecDeque<Vec<u8>>,
    asked: bool,
}

impl Client {
    /// Step 1: starts in XML, with the auth message first if the server wants one.
    pub fn new(now: Now, credentials: Option<&Credentials>) -> Self {
        Self {
            state: State::AwaitingOffer { until: now.instant + OFFER_WAIT },
            decoder: Decoder::new(Version::Xml),
            transmits: credentials.map(Credentials::write).into_iter().collect(),
            asked: false,
        }
    }

    /// Takes the bytes of one read.
    pub fn handle_bytes(&mut self, bytes: &[u8]) {
        if self.state != State::TimedOut {
            self.decoder.push(bytes);
        }
    }

    /// What has happened by `now`: first what was read, then any timeout.
    pub fn poll(&mut self, now: Now) -> Option<ClientEvent> {
        while let Some(frame) = self.decoder.poll() {
            let event = match frame {
                Ok(Frame::Event(event)) => event,
                Ok(Frame::Auth(_)) => continue,
                Err(error) => return Some(ClientEvent::Refused(error)),
            };
            let Some(step) = Step::read(&event) else { return Some(ClientEvent::Received(event)) };
            if let Some(version) = self.handle_step(now, step, event.uid()) {
                self.decoder.set_version(version);
                self.state = State::Settled;
                return Some(ClientEvent::Settled(version));
            }
        }
        match self.state {
            State::AwaitingOffer { until } if until <= now.instant => {
                self.state = State::Settled;
                Some(ClientEvent::Settled(Version::Xml))
            }
            State::AwaitingResponse { until } if until <= now.instant => {
                self.state = State::TimedOut;
                Some(ClientEvent::TimedOut)
            }
            _ => None,
        }
    }

    /// The next negotiation message to write.
    pub fn poll_transmit(&mut self) -> Option<Vec<u8>> {
        self.transmits.pop_front()
    }

    /// When to call [`Self::poll`] even if nothing arrives.
    pub fn poll_timeout(&self) -> Option<Instant> {
        match self.state {
            State::AwaitingOffer { until } | State::AwaitingResponse { until } => Some(until),
            State::Settled | State::TimedOut => None,
        }
    }

    /// Whether events can be sent. Step 6 forbids any between the request and its response.
    pub fn is_ready(&self) -> bool {
        matches!(self.state, State::AwaitingOffer { .. } | State::Settled)
            && self.transmits.is_empty()
    }

    /// The bytes that carry `event`.
    pub fn encode(&self, event: &Event) -> Result<Vec<u8>, Paused> {
        self.is_ready().then(|| encode(event, self.decoder.version())).ok_or(Paused)
    }

    /// Returns the version, if this step settles it.
    fn handle_step(&mut self, now: Now, step: Step, uid: &str) -> Option<Version> {
        const WANTED: u32 = Version::Protobuf as u32;
        match (step, self.state) {
            // Step 5. An offer that comes late, as after a slow login, is as good as any.
            (Step::Offer(versions), _) if !self.asked && versions.contains(&WANTED) => {
                self.asked = true;
                self.transmits.push_back(Step::Request(Some(WANTED)).write(uid, now.utc));
                self.state = State::AwaitingResponse { until: now.instant + RESPONSE_WAIT };
                None
            }
            (Step::Offer(_), State::AwaitingOffer { .. }) => Some(Version::Xml),
            // Step 7.
            (Step::Response { accepted }, State::AwaitingResponse { .. }) => {
                Some(if accepted { Version::Protobuf } else { Version::Xml })
            }
            _ => None,
        }
    }
}
