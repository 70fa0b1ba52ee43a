//! The handshake on a new link: each side proves the mission key, and only then says who it is.
//!
//! ```text
//! dialler                listener
//!    Proof  ───────────►
//!           ◄───────────  Proof
//!    Hello  ───────────►
//!           ◄───────────  Hello
//! ```

use std::sync::Arc;

use picket_core::Uid;
use serde::{Deserialize, Serialize};

use crate::{DeviceKey, Instance, MissionKey, Stranger, device};

/// The newest version of the link protocol. Every earlier one is spoken too.
pub(crate) const VERSION: u32 = 2;

/// Who this node is, and whom it links with.
#[derive(Clone, Debug)]
pub struct Credentials {
    /// Its own key.
    pub device: Arc<DeviceKey>,
    /// Without one the mesh is open.
    pub mission: Option<MissionKey>,
    /// This run.
    pub instance: Instance,
    /// Its team.
    pub team: String,
    /// It links only within its team.
    pub team_filter: bool,
}

/// Which end of a link this is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The end that connected.
    Dialler,
    /// The end that accepted.
    Listener,
}

/// The device at the other end of a link, proven. Only a [`Handshake`] makes one.
#[derive(Clone, Debug)]
pub struct Neighbour {
    pub(crate) uid: Uid,
    pub(crate) instance: Instance,
    pub(crate) binding: [u8; 32],
    pub(crate) dialled: bool,
    /// The newest that both ends speak.
    pub(crate) version: u32,
}

impl Neighbour {
    /// Whether this end made the connection.
    pub fn was_dialled(&self) -> bool {
        self.dialled
    }

    /// Its uid.
    pub fn uid(&self) -> &Uid {
        &self.uid
    }
}

/// Why a link was not made, or not kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum Rejection {
    #[error(transparent)]
    Stranger(#[from] Stranger),
    #[error("it broke the mesh protocol")]
    Violation,
    #[error("it is this device")]
    Ourselves,
    #[error("there is another route to it")]
    Needless,
    #[error("there are too many links")]
    Full,
}

impl Rejection {
    /// By their codes on the wire, from 1. Code 0 gives no reason.
    const ALL: [Self; 9] = [
        Self::Violation,
        Self::Stranger(Stranger::OtherVersion),
        Self::Stranger(Stranger::OtherKey),
        Self::Stranger(Stranger::NoKey),
        Self::Stranger(Stranger::HasKey),
        Self::Stranger(Stranger::OtherTeam),
        Self::Ourselves,
        Self::Needless,
        Self::Full,
    ];

    /// The code with which to close a link for this reason.
    pub fn code(self) -> u8 {
        (1..).zip(Self::ALL).find(|(_, reason)| *reason == self).map_or(0, |(code, _)| code)
    }

    /// Why the other end closed with `code`, as seen from this one.
    pub fn from_code(code: u64) -> Option<Self> {
        Some(match *Self::ALL.get(usize::try_from(code).ok()?.checked_sub(1)?)? {
            Self::Stranger(Stranger::NoKey) => Stranger::HasKey.into(),
            Self::Stranger(Stranger::HasKey) => Stranger::NoKey.into(),
            same => same,
        })
    }
}

#[derive(Serialize, Deserialize)]
struct Proof {
    /// The dialler lists all its versions. The listener gives the chosen one.
    versions: Vec<u32>,
    proof: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Hello {
    key: String,
    signature: String,
    instance: Instance,
    team: String,
    team_filter: bool,
}

/// One end of a handshake.
#[derive(Debug)]
pub struct Handshake {
    credentials: Credentials,
    role: Role,
    binding: [u8; 32],
    /// Set once the other end has proven the key.
    version: Option<u32>,
    transmit: Option<Vec<u8>>,
}

impl Handshake {
    /// The longest handshake message that a transport need read.
    pub const MAX_MESSAGE_BYTES: usize = 2048;

    /// `binding` is a secret that the two ends of this one encrypted connection share, so that
    /// no proof is good on any other.
    pub fn new(credentials: Credentials, role: Role, binding: [u8; 32]) -> Self {
        let mut handshake = Self { credentials, role, binding, version: None, transmit: None };
        if role == Role::Dialler {
            handshake.send_proof();
        }
        handshake
    }

    /// The next message to send.
    pub fn poll_transmit(&mut self) -> Option<Vec<u8>> {
        self.transmit.take()
    }

    /// Takes a message. Once this gives the neighbour, send any last message and use the link.
    pub fn handle_message(&mut self, message: &[u8]) -> Result<Option<Neighbour>, Rejection> {
        let listening = self.role == Role::Listener;
        let Some(version) = self.version else {
            let proof = serde_json::from_slice(message).map_err(|_| Rejection::Violation)?;
            self.version = Some(self.check_proof(&proof)?);
            if listening {
                self.send_proof()
            } else {
                self.send_hello()
            }
            return Ok(None);
        };
        let hello = serde_json::from_slice(message).map_err(|_| Rejection::Violation)?;
        let neighbour = self.check_hello(&hello, version)?;
        if listening {
            self.send_hello();
        }
        Ok(Some(neighbour))
    }

    /// Our label and theirs. They differ, so that a side's own proof cannot be sent back to it.
    fn labels(&self) -> (&'static str, &'static str) {
        let (dialler, listener) = ("picket-mesh/1 dialler", "picket-mesh/1 listener");
        if self.role == Role::Listener { (listener, dialler) } else { (dialler, listener) }
    }

    fn send_proof(&mut self) {
        let proof = self
            .credentials
            .mission
            .as_ref()
            .map(|key| hex::encode(key.tag(self.labels().0, &self.binding)));
        let versions = self.version.map_or_else(|| (1..=VERSION).collect(), |chosen| vec![chosen]);
        self.transmit = serde_json::to_vec(&Proof { versions, proof }).ok();
    }

    /// Gives the version to speak.
    fn check_proof(&self, Proof { versions, proof }: &Proof) -> Result<u32, Stranger> {
        let shared = versions.iter().copied().filter(|version| (1..=VERSION).contains(version));
        let version = shared.max().ok_or(Stranger::OtherVersion)?;
        let vouches = |key: &MissionKey, proof| {
            hex::decode(proof).is_ok_and(|tag| key.vouches(self.labels().1, &self.binding, &tag))
        };
        match (&self.credentials.mission, proof) {
            (Some(key), Some(proof)) if !vouches(key, proof) => Err(Stranger::OtherKey),
            (Some(_), None) => Err(Stranger::NoKey),
            (None, Some(_)) => Err(Stranger::HasKey),
            (Some(_), Some(_)) | (None, None) => Ok(version),
        }
    }

    fn send_hello(&mut self) {
        let Credentials { device, instance, team, team_filter, .. } = &self.credentials;
        let hello = Hello {
            key: device.signing_key().public(),
            signature: device
                .signing_key()
                .sign(&[self.labels().0.as_bytes(), &self.binding].concat()),
            instance: *instance,
            team: team.clone(),
            team_filter: *team_filter,
        };
        self.transmit = serde_json::to_vec(&hello).ok();
    }

    fn check_hello(&self, hello: &Hello, version: u32) -> Result<Neighbour, Rejection> {
        let signed = [self.labels().1.as_bytes(), &self.binding].concat();
        let uid =
            device::signer(&hello.key, &signed, &hello.signature).ok_or(Rejection::Violation)?;
        if uid == *self.credentials.device.uid() {
            return Err(Rejection::Ourselves);
        }
        self.credentials.judge_team(&hello.team, hello.team_filter)?;
        let dialled = self.role == Role::Dialler;
        Ok(Neighbour { uid, instance: hello.instance, binding: self.binding, dialled, version })
    }
}
