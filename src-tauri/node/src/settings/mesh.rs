//! The `[mesh]` section.

use std::{
    net::{Ipv4Addr, SocketAddr},
    path::PathBuf,
};

use picket_mesh::MAX_HOPS;

use super::{
    reader::{ParseError, Section},
    values::{address, peer},
};
use crate::api::MeshChoices;

const DEFAULT_HOPS: u8 = 3;

/// Peers that may be listed, which leaves room for links that others make.
const MAX_PEERS: usize = 32;

/// The `[mesh]` section.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MeshSettings {
    /// What the window can change.
    pub choices: MeshChoices,
    /// Where it listens for QUIC.
    pub listen: SocketAddr,
    /// It advertises and browses.
    pub mdns: bool,
    /// The Bluetooth adapter, if not the first.
    pub ble_adapter: Option<String>,
    /// A file that holds the mission key, in place of the keychain.
    pub psk_file: Option<PathBuf>,
}

impl MeshSettings {
    pub(super) fn read(section: &Section<'_>) -> Result<Self, ParseError> {
        let choices = MeshChoices {
            enabled: section.flag("enabled")?.unwrap_or(section.is_present()),
            relay: section.flag("relay")?.unwrap_or(true),
            max_hops: section.integer("max_hops", 1..=MAX_HOPS)?.unwrap_or(DEFAULT_HOPS),
            team_filter: section.flag("team_filter")?.unwrap_or(true),
            peers: section.texts("peers", peer)?,
            ble: section.flag("ble")?.unwrap_or(true),
            power: section.choice("power")?.unwrap_or_default(),
        };
        Ok(Self {
            choices: choices.checked().map_err(|why| section.error(why))?,
            listen: section.text("listen", address)?.unwrap_or((Ipv4Addr::UNSPECIFIED, 0).into()),
            mdns: section.flag("mdns")?.unwrap_or(true),
            ble_adapter: section.text("ble_adapter", |name| Ok(name.to_owned()))?,
            psk_file: section.text("psk_file", key_file)?.map(|file| section.folder.join(file)),
        })
    }
}

fn key_file(path: &str) -> Result<PathBuf, String> {
    if path.to_ascii_lowercase().contains("takcan-mesh-psk:") {
        return Err(
            "this is the key itself, and settings hold no secret; name a file that holds it".into(),
        );
    }
    Ok(path.into())
}

impl MeshChoices {
    pub(crate) fn checked(self) -> Result<Self, String> {
        if !(1..=MAX_HOPS).contains(&self.max_hops) {
            return Err(format!("the hop limit is from 1 to {MAX_HOPS}"));
        } else if self.peers.len() > MAX_PEERS {
            return Err(format!("at most {MAX_PEERS} peers can be listed"));
        }
        Ok(Self {
            peers: self.peers.iter().map(|text| peer(text)).collect::<Result<_, _>>()?,
            ..self
        })
    }
}
