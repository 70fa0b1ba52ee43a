//! A node's advertisement. It does not identify the device, and is valid for one run only.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Credentials, handshake::VERSION};

/// A random name for one run of one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Instance(#[serde(with = "hex")] pub [u8; 8]);

/// A node's advertisement. It is only a hint: the handshake checks all of it again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Advert {
    /// The node's random name for this run.
    pub instance: Instance,
    /// The newest link protocol that it speaks.
    pub version: u32,
    /// Its team.
    pub team: String,
    /// It links only within its team.
    pub team_filter: bool,
    /// It relays, and so can be a backbone node.
    pub relay: bool,
    /// Shows holders of the same mission key that it has that key. Absent if it has none.
    pub key_hint: Option<String>,
}

/// Why this node does not link with a device nearby.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS, thiserror::Error)]
#[serde(rename_all = "camelCase")]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum Stranger {
    #[error("it has another mission key")]
    OtherKey,
    #[error("it has no mission key")]
    NoKey,
    #[error("it has a mission key and this device has none")]
    HasKey,
    #[error("it is in another team, and a team filter is on")]
    OtherTeam,
    #[error("it speaks no version of the mesh protocol that this Picket does")]
    OtherVersion,
    #[error("it does not answer")]
    NoAnswer,
}

impl Credentials {
    /// This node's advertisement.
    pub fn advert(&self, relay: bool) -> Advert {
        let Self { instance, team_filter, .. } = *self;
        Advert {
            instance,
            version: VERSION,
            team: self.team.clone(),
            team_filter,
            relay,
            key_hint: self.key_hint(instance),
        }
    }

    /// Whether the node behind `advert` is worth dialling.
    pub fn judge(&self, advert: &Advert) -> Result<(), Stranger> {
        match (self.key_hint(advert.instance), &advert.key_hint) {
            (Some(ours), Some(theirs)) if ours != *theirs => Err(Stranger::OtherKey),
            (Some(_), None) => Err(Stranger::NoKey),
            (None, Some(_)) => Err(Stranger::HasKey),
            _ => self.judge_team(&advert.team, advert.team_filter),
        }
    }

    /// Either side's filter is enough to keep two teams apart.
    pub(crate) fn judge_team(&self, team: &str, team_filter: bool) -> Result<(), Stranger> {
        let apart = (self.team_filter || team_filter) && !self.team.eq_ignore_ascii_case(team);
        if apart { Err(Stranger::OtherTeam) } else { Ok(()) }
    }

    fn key_hint(&self, instance: Instance) -> Option<String> {
        Some(hex::encode(&self.mission.as_ref()?.tag("picket-mesh/1 advert", &instance.0)[..8]))
    }
}

impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&hex::encode(self.0))
    }
}

impl FromStr for Instance {
    type Err = hex::FromHexError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        hex::FromHex::from_hex(text).map(Self)
    }
}
