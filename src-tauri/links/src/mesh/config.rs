//! The mesh link's settings.

use std::{net::SocketAddr, sync::Arc};

use picket_mesh::{DeviceKey, MissionKey};

use super::BleConfig;

/// The mesh link's settings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MeshConfig {
    /// A change to this drops every link, and restarts under a new instance.
    pub network: Network,
    /// A change to this applies to the existing links.
    pub relay: picket_mesh::Config,
    /// A change to this leaves the links over QUIC alone.
    pub ble: BleConfig,
}

/// Whom the link joins, and how it finds them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network {
    /// Where it listens for QUIC.
    pub listen: SocketAddr,
    /// Peers to dial whether or not they advertise, each `host:port`.
    pub peers: Vec<String>,
    /// The link advertises and browses by mDNS.
    pub mdns: bool,
    /// This device.
    pub device: Arc<DeviceKey>,
    /// Without one the mesh is open.
    pub mission: Option<MissionKey>,
    /// The operator's team.
    pub team: String,
    /// The node links only within that team.
    pub team_filter: bool,
}
