//! The payload of a discovery envelope: who a device is, and whom it links with.

use picket_core::Uid;
use picket_trust::Proof;
use serde::{Deserialize, Serialize};

use crate::{FrameError, sealing::SealingKey, topology::MAX_LINKS};

/// Bytes in a callsign, team or role.
const MAX_NAME_BYTES: usize = 256;

/// What a device says about itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Profile {
    /// The operator's name.
    pub callsign: String,
    /// The operator's team.
    pub team: String,
    /// The operator's role.
    pub role: String,
    /// It claims to hold a TAK server's certificate.
    pub onboarded: bool,
    /// It is in Listen, and sends no position.
    #[serde(default)]
    pub listening: bool,
    /// It passes on what it hears.
    #[serde(default)]
    pub relay: bool,
    /// Proofs that it is onboarded.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub proofs: Vec<Proof>,
    /// The upstreams that it is connected to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub upstreams: Vec<Connection>,
}

/// A device's own connection to an upstream.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Connection {
    /// The same for everyone who is connected there.
    pub tag: String,
    /// The hop limit within which it bridges there, or 0 if it does not.
    pub bridges: u8,
}

impl Profile {
    /// Maximum number of proofs, and of connections, in a profile.
    pub const MAX_UPSTREAMS: usize = 16;
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Discovery {
    #[serde(flatten)]
    pub(crate) profile: Profile,
    pub(crate) device_uid: String,
    #[serde(default)]
    pub(crate) links: Vec<Edge>,
    /// Version 1 has none.
    #[serde(default)]
    pub(crate) seal: Option<SealingKey>,
}

/// One of a device's links.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Edge {
    pub(crate) uid: String,
    pub(crate) rtt_ms: u16,
}

impl Discovery {
    pub(crate) fn checked(self, origin: &Uid) -> Result<Self, FrameError> {
        let Profile { callsign, team, role, proofs, upstreams, .. } = &self.profile;
        let names =
            [callsign, team, role].into_iter().chain(self.links.iter().map(|edge| &edge.uid));
        if self.device_uid != **origin {
            Err(FrameError::Impersonation)
        } else if names.map(String::len).max() > Some(MAX_NAME_BYTES)
            || self.links.len() > 2 * MAX_LINKS
            || proofs.len().max(upstreams.len()) > Profile::MAX_UPSTREAMS
        {
            Err(FrameError::Malformed("payload"))
        } else {
            Ok(self)
        }
    }
}
