//! The payload of a discovery envelope: who a device is, and whom it links with.

use picket_core::Uid;
use serde::{Deserialize, Serialize};

use crate::{Fault, topology::MAX_LINKS};

/// Bytes in a callsign, team or role.
const MAX_NAME_BYTES: usize = 256;

/// What a device says about itself.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Profile {
    /// The operator's name.
    pub callsign: String,
    /// The operator's team.
    pub team: String,
    /// The operator's role.
    pub role: String,
    /// By its own word, it holds a TAK server's certificate.
    pub onboarded: bool,
    /// It is in Listen, and sends no position.
    #[serde(default)]
    pub listening: bool,
    /// It passes on what it hears.
    #[serde(default)]
    pub relay: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Discovery {
    #[serde(flatten)]
    pub(crate) profile: Profile,
    pub(crate) device_uid: String,
    #[serde(default)]
    pub(crate) links: Vec<Edge>,
}

/// One of a device's links.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Edge {
    pub(crate) uid: String,
    pub(crate) rtt_ms: u16,
}

impl Discovery {
    pub(crate) fn checked(self, origin: &Uid) -> Result<Self, Fault> {
        let Profile { callsign, team, role, .. } = &self.profile;
        let names =
            [callsign, team, role].into_iter().chain(self.links.iter().map(|edge| &edge.uid));
        if self.device_uid != **origin {
            Err(Fault::Impersonation)
        } else if names.map(String::len).max() > Some(MAX_NAME_BYTES)
            || self.links.len() > 2 * MAX_LINKS
        {
            Err(Fault::Malformed("payload"))
        } else {
            Ok(self)
        }
    }
}
