//! The server's side of the streaming negotiation, steps 1 to 7.
//!
//! Step 5 has a server watch for a request for at least a minute after its offer or a denial.
//! This one watches for as long as the stream is XML, so that a slow client is never left to
//! time out.

use std::time::{Duration, Instant};

use super::{Credentials, Decoder, Frame, Paused, control::Step, framing::append};
use crate::{Error, Event, Now, Version};

/// How long a stranger may hold a connection without logging in.
const AUTH_WAIT: Duration = Duration::from_secs(30);

/// What a [`Server`] has to tell its owner.
#[derive(Debug)]
pub enum ServerEvent {
    /// The client sent an event.
    Received(Event),
    /// The client sent something bad. The connection goes on.
    Refused(Error),
    /// The client logs in. Call [`Server::admit`], or close the connection (step 1b).
    Login(Credentials),
    /// The client did not log in first, or not in time. Close the connection.
    NoLogin,
    /// Both directions now carry protobuf.
    Upgraded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    AwaitingLogin { until: Instant },
    Deciding,
    Admitted,
    Closed,
}

/// One connection from a client.
#[derive(Debug)]
pub struct Server {
    state: State,
    decoder: Decoder,
    uid: String,
    /// Nothing more is read until this is taken, so a client cannot pile up responses.
    transmit: Option<Vec<u8>>,
}

impl Server {
    /// A connection that needs no password. `uid` names its negotiation and must be unique.
    pub fn open(now: Now, uid: String) -> Self {
        let mut server = Self { state: State::Deciding, ..Self::with_login(now, uid) };
        server.admit(now);
        server
    }

    /// A connection whose first message must be the auth message.
    pub fn with_login(now: Now, uid: String) -> Self {
        let state = State::AwaitingLogin { until: now.instant + AUTH_WAIT };
        Self { state, decoder: Decoder::new(Version::Xml), uid, transmit: None }
    }

    /// Steps 1a and 3: accepts the login, and makes the connection's one offer.
    pub fn admit(&mut self, now: Now) {
        if self.state == State::Deciding {
            self.state = State::Admitted;
            let offer = Step::Offer(vec![Version::Protobuf as u32]);
            self.transmit = Some(offer.write(&self.uid, now.utc));
        }
    }

    /// Takes the bytes of one read.
    pub fn handle_bytes(&mut self, bytes: &[u8]) {
        if self.state != State::Closed {
            self.decoder.push(bytes);
        }
    }

    /// What has happened by `now`. Poll again whenever [`Self::poll_transmit`] gave something.
    pub fn poll(&mut self, now: Now) -> Option<ServerEvent> {
        match self.state {
            State::AwaitingLogin { until } => match self.decoder.poll() {
                Some(Ok(Frame::Auth(credentials))) => {
                    self.state = State::Deciding;
                    Some(ServerEvent::Login(credentials))
                }
                None if now.instant < until => None,
                _ => {
                    self.state = State::Closed;
                    Some(ServerEvent::NoLogin)
                }
            },
            State::Admitted if self.transmit.is_none() => self.poll_admitted(now),
            State::Admitted | State::Deciding | State::Closed => None,
        }
    }

    /// The next negotiation message to write.
    pub fn poll_transmit(&mut self) -> Option<Vec<u8>> {
        self.transmit.take()
    }

    /// When to call [`Self::poll`] even if nothing arrives.
    pub fn poll_timeout(&self) -> Option<Instant> {
        match self.state {
            State::AwaitingLogin { until } => Some(until),
            State::Deciding | State::Admitted | State::Closed => None,
        }
    }

    /// The bytes that carry `event`, once the client is admitted and no negotiation message is
    /// pending.
    pub fn encode(&self, event: &Event) -> Result<Vec<u8>, Paused> {
        let mut bytes = Vec::new();
        self.append(event, &mut bytes).map(|()| bytes)
    }

    /// Like [`Self::encode`], but appends to `bytes`.
    pub fn append(&self, event: &Event, bytes: &mut Vec<u8>) -> Result<(), Paused> {
        let ready = self.state == State::Admitted && self.transmit.is_none();
        ready.then(|| append(event, self.decoder.version(), bytes)).ok_or(Paused)
    }

    fn poll_admitted(&mut self, now: Now) -> Option<ServerEvent> {
        loop {
            let event = match self.decoder.poll()? {
                Ok(Frame::Event(event)) => event,
                Ok(Frame::Auth(_)) => continue,
                Err(error) => return Some(ServerEvent::Refused(error)),
            };
            match Step::read(&event) {
                None => return Some(ServerEvent::Received(event)),
                // Steps 6 and 7.
                Some(Step::Request(version)) if self.decoder.version() == Version::Xml => {
                    let accepted = version == Some(Version::Protobuf as u32);
                    self.transmit = Some(Step::Response { accepted }.write(&self.uid, now.utc));
                    return accepted.then(|| {
                        self.decoder.set_version(Version::Protobuf);
                        ServerEvent::Upgraded
                    });
                }
                Some(_) => {}
            }
        }
    }
}
