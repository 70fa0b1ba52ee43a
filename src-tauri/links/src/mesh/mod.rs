//! The mesh link: Picket's own mesh over QUIC, found by mDNS or by address, and over Bluetooth.

mod ble;
mod connection;
mod directory;
pub mod events;
mod link;
mod mdns;
mod quic;
mod session;
mod status;

use std::{net::SocketAddr, sync::Arc};

use picket_core::{LinkId, Log};
use picket_mesh::{DeviceKey, MissionKey};

pub use ble::{BleConfig, BleStatus, find_adapter};
use session::Session;
pub use status::{MeshLinkStatus, MeshPeer, MeshRoute, Nearby};

#[expect(deprecated, reason = "released programs use them")]
pub use crate::compat::Mesh;
use crate::{LinkEventSender, LinkIo, LinkTask, RunResult};

/// All that the link needs to run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MeshConfig {
    /// A change to this drops every link, and starts afresh under a new instance.
    pub network: Network,
    /// A change to this takes effect on the links that there are.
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
    /// It advertises and browses.
    pub mdns: bool,
    /// This device.
    pub device: Arc<DeviceKey>,
    /// Without one the mesh is open.
    pub mission: Option<MissionKey>,
    /// The operator's team.
    pub team: String,
    /// It links only within that team.
    pub team_filter: bool,
}

type MeshIo = LinkIo<Option<MeshConfig>, MeshLinkStatus>;

/// Starts the link, which is off without a `config`. Its socket is bound when this returns. It
/// keeps what it carries in the router's `log`, or else in memory.
pub fn spawn(
    config: Option<MeshConfig>,
    log: Option<Log>,
    events: &LinkEventSender,
) -> LinkTask<Option<MeshConfig>, MeshLinkStatus> {
    let open = move |io| open(io, log.clone());
    LinkTask::spawn(("The mesh", LinkId::Mesh), config, events, open).stopping_itself()
}

fn open(mut io: MeshIo, log: Option<Log>) -> impl Future<Output = RunResult> {
    let config = io.config.borrow_and_update().clone();
    let opened = config.map(|config| Session::open(config, log)).transpose();
    let status = match &opened {
        Ok(session) => session.as_ref().map(Session::first_status).unwrap_or_default(),
        Err(error) => {
            MeshLinkStatus { problem: Some(error.to_string()), ..MeshLinkStatus::default() }
        }
    };
    crate::publish(&io.status, status);
    async move {
        match opened? {
            Some(session) => session.run(&mut io).await,
            None => drop(io.config.changed().await),
        }
        Ok(())
    }
}
