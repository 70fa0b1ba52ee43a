//! One end of a link over Bluetooth.
//!
//! ```text
//! central                                   peripheral
//!    version                  ───────────►
//!                             ◄───────────  nonce P
//!    HMAC(P), nonce C         ───────────►
//!                             ◄───────────  HMAC(label, P, C)
//!    the mesh's handshake, sealed ◄───────► and then its frames
//! ```

use std::time::{Duration, Instant};

use sha2::{Digest, Sha256};

use super::{
    chunk::{Body, Chunk, LinkName, Track},
    seal::{MAX_SEALED_BYTES, Seal},
    stream::Stream,
};
use crate::{Credentials, Handshake, Lane, MissionKey, Neighbour, Rejection, Role, Stranger};

const VERSION: u8 = 1;

/// The central's answer has no label, as specified. This label makes the peripheral's answer
/// differ.
const PERIPHERAL_LABEL: &str = "picket-mesh/1 ble peripheral";

/// How long a link may take to prove itself.
const HANDSHAKE_LIMIT: Duration = Duration::from_secs(30);

/// Fills its argument with random bytes that are fit for keys, unless it cannot.
pub type Random = Box<dyn FnMut(&mut [u8]) -> Option<()> + Send>;

/// What a channel has to tell its owner.
#[derive(Debug)]
pub enum ChannelEvent {
    /// The other end has proven itself.
    Linked(Neighbour),
    /// It has sent a frame.
    Frame(Lane, Vec<u8>),
}

/// Why a channel has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum Ending {
    #[error(transparent)]
    Rejected(#[from] Rejection),
    #[error("it was closed")]
    Closed,
    #[error("it fell silent")]
    Silent,
}

const VIOLATION: Ending = Ending::Rejected(Rejection::Violation);
const OTHER_KEY: Ending = Ending::Rejected(Rejection::Stranger(Stranger::OtherKey));

enum Stage {
    /// A peripheral, awaiting the version; or a central, awaiting the nonce.
    Opening,
    /// A peripheral that has sent this nonce.
    Challenged([u8; 32]),
    /// A central that has answered, with both nonces.
    Answered([u8; 64]),
    Greeting(Box<Seal>, Box<Handshake>),
    Linked(Box<Seal>),
}

/// One end of a link. The central is the dialler. After an [`Ending`] it is of no more use.
pub struct Channel {
    credentials: Credentials,
    key: MissionKey,
    role: Role,
    random: Random,
    stream: Stream,
    stage: Stage,
    began: Instant,
    /// What the other end closed with.
    closed: Option<Ending>,
}

impl Channel {
    /// `None` without a mission key, which Bluetooth needs.
    pub fn new(
        now: Instant,
        credentials: Credentials,
        role: Role,
        link: LinkName,
        mtu: u16,
        random: Random,
    ) -> Option<Self> {
        let mut stream = Stream::new(now, link, mtu);
        if role == Role::Dialler {
            stream.send(Track::HANDSHAKE, vec![VERSION]);
        }
        Some(Self {
            key: credentials.mission.clone()?,
            credentials,
            role,
            random,
            stream,
            stage: Stage::Opening,
            began: now,
            closed: None,
        })
    }

    /// Takes a chunk. One of another link is ignored. Call [`Self::poll`] after each.
    pub fn handle_chunk(&mut self, now: Instant, chunk: &[u8]) {
        match Chunk::decode(chunk).filter(|chunk| chunk.link == self.stream.link()) {
            Some(Chunk { body: Body::Close, number, .. }) => {
                self.closed = Some(
                    Rejection::from_code(number.into()).map_or(Ending::Closed, Ending::Rejected),
                );
            }
            Some(chunk) => self.stream.handle(now, chunk),
            None => {}
        }
    }

    /// What has happened by `now`. Call it until it gives `None`.
    pub fn poll(&mut self, now: Instant) -> Result<Option<ChannelEvent>, Ending> {
        loop {
            let limit =
                if self.is_linked() { MAX_SEALED_BYTES } else { Handshake::MAX_MESSAGE_BYTES };
            let Some((track, message)) =
                self.stream.poll_message(now, limit).map_err(|_| VIOLATION)?
            else {
                break;
            };
            match (track.lane(), &mut self.stage) {
                (Some(lane), Stage::Linked(seal)) => {
                    return Ok(Some(ChannelEvent::Frame(
                        lane,
                        seal.open(track, &message).ok_or(VIOLATION)?,
                    )));
                }
                (Some(_), _) => return Err(VIOLATION),
                (None, _) => {
                    if let Some(neighbour) = self.handle_handshake(&message)? {
                        return Ok(Some(ChannelEvent::Linked(neighbour)));
                    }
                }
            }
        }
        self.closed.or((now >= self.deadline()).then_some(Ending::Silent)).map_or(Ok(None), Err)
    }

    /// Whether `lane` is ready for a frame. The rest should wait where newer ones can replace them.
    pub fn wants(&self, lane: Lane) -> bool {
        self.is_linked() && self.stream.is_idle(lane.into())
    }

    /// Sends a frame, once the channel is linked.
    pub fn send(&mut self, lane: Lane, frame: &[u8]) -> Result<(), Ending> {
        self.send_sealed(lane.into(), frame)
    }

    /// The next chunk to write or notify.
    pub fn poll_transmit(&mut self, now: Instant) -> Option<Vec<u8>> {
        self.stream.poll_transmit(now)
    }

    /// When to poll, even if nothing arrives.
    pub fn poll_timeout(&self) -> Instant {
        self.stream.poll_timeout().min(self.deadline())
    }

    /// The last chunk to send, which tells the other end why.
    pub fn farewell(&self, why: Ending) -> Vec<u8> {
        let code = if let Ending::Rejected(why) = why { why.code() } else { 0 };
        Chunk { link: self.stream.link(), number: code.into(), body: Body::Close }.encode()
    }

    /// The time for a chunk to be acknowledged.
    pub fn rtt(&self) -> Duration {
        self.stream.rtt()
    }

    fn is_linked(&self) -> bool {
        matches!(self.stage, Stage::Linked(_))
    }

    fn deadline(&self) -> Instant {
        let unproven = (!self.is_linked()).then(|| self.began + HANDSHAKE_LIMIT);
        unproven.into_iter().fold(self.stream.deadline(), Instant::min)
    }

    fn handle_handshake(&mut self, message: &[u8]) -> Result<Option<Neighbour>, Ending> {
        match (&mut self.stage, self.role) {
            (Stage::Opening, Role::Listener) if message.contains(&VERSION) => {
                let challenge = self.random_bytes()?;
                self.stream.send(Track::HANDSHAKE, challenge.into());
                self.stage = Stage::Challenged(challenge);
            }
            (Stage::Opening, Role::Listener) => {
                return Err(Rejection::from(Stranger::OtherVersion).into());
            }
            (Stage::Opening, Role::Dialler) => {
                // Require 32 bytes. With another length, the answer could pass for a labelled tag.
                let (theirs, ours) =
                    (message.try_into().map_err(|_| VIOLATION)?, self.random_bytes()?);
                self.stream.send(Track::HANDSHAKE, [self.key.tag("", message), ours].concat());
                self.stage = Stage::Answered(both(theirs, ours));
            }
            (Stage::Challenged(ours), _) => {
                let (answer, theirs) = message.split_last_chunk().ok_or(VIOLATION)?;
                self.key.vouches("", ours, answer).then_some(()).ok_or(OTHER_KEY)?;
                let challenges = both(*ours, *theirs);
                self.stream
                    .send(Track::HANDSHAKE, self.key.tag(PERIPHERAL_LABEL, &challenges).into());
                self.greet(challenges)?;
            }
            (&mut Stage::Answered(challenges), _) => {
                self.key
                    .vouches(PERIPHERAL_LABEL, &challenges, message)
                    .then_some(())
                    .ok_or(OTHER_KEY)?;
                self.greet(challenges)?;
            }
            (Stage::Greeting(seal, handshake), _) => {
                let neighbour = handshake
                    .handle_message(&seal.open(Track::HANDSHAKE, message).ok_or(VIOLATION)?)?;
                self.send_greeting()?;
                self.stage = match std::mem::replace(&mut self.stage, Stage::Opening) {
                    Stage::Greeting(seal, _) if neighbour.is_some() => Stage::Linked(seal),
                    unfinished => unfinished,
                };
                return Ok(neighbour);
            }
            (Stage::Linked(_), _) => return Err(VIOLATION),
        }
        Ok(None)
    }

    fn greet(&mut self, challenges: [u8; 64]) -> Result<(), Ending> {
        let handshake =
            Handshake::new(self.credentials.clone(), self.role, Sha256::digest(challenges).into());
        self.stage =
            Stage::Greeting(Seal::new(&self.key, challenges, self.role).into(), handshake.into());
        self.send_greeting()
    }

    fn send_greeting(&mut self) -> Result<(), Ending> {
        let Stage::Greeting(_, handshake) = &mut self.stage else { return Ok(()) };
        handshake
            .poll_transmit()
            .map_or(Ok(()), |message| self.send_sealed(Track::HANDSHAKE, &message))
    }

    fn send_sealed(&mut self, track: Track, message: &[u8]) -> Result<(), Ending> {
        let nonce = self.random_bytes()?;
        let (Stage::Greeting(seal, _) | Stage::Linked(seal)) = &mut self.stage else {
            return Err(Ending::Closed);
        };
        self.stream.send(track, seal.seal(track, nonce, message).ok_or(Ending::Closed)?);
        Ok(())
    }

    fn random_bytes<const BYTES: usize>(&mut self) -> Result<[u8; BYTES], Ending> {
        let mut bytes = [0; BYTES];
        (self.random)(&mut bytes).map(|()| bytes).ok_or(Ending::Closed)
    }
}

fn both(peripherals: [u8; 32], centrals: [u8; 32]) -> [u8; 64] {
    std::array::from_fn(|index| [peripherals, centrals][index / 32][index % 32])
}
