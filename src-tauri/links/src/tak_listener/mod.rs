//! The TAK listener: phones and other streaming clients join through this node, with no server.

mod client;
mod task;
mod tls_accept;

use std::{collections::BTreeMap, net::SocketAddr};

use picket_core::LinkId;
use picket_trust::Authority;
use serde::Serialize;
use ts_rs::TS;

use self::task::Task;
#[expect(deprecated, reason = "released programs use them")]
pub use crate::compat::Listener;
use crate::{LinkEventSender, LinkTask};

/// The listener's settings. Without an address it opens no port.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ListenerConfig {
    /// Where it takes plain streams.
    pub tcp: Option<SocketAddr>,
    /// Where it takes TLS streams, once there is an authority.
    pub tls: Option<SocketAddr>,
    /// The authority that issues the certificates of the devices and the listener.
    pub authority: Option<Authority>,
    /// The name of each device that may join, by its certificate's fingerprint.
    pub devices: BTreeMap<String, String>,
    /// The listener's host names and addresses, as given in packages.
    pub hosts: Vec<String>,
}

/// How the listener is doing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ListenerLink {
    /// Where it takes plain streams, while it does.
    pub tcp: Option<String>,
    /// Where it takes TLS streams, while it does.
    pub tls: Option<String>,
    /// Why it cannot listen.
    pub problem: Option<String>,
    /// This computer's addresses, at which phones may reach it.
    pub hosts: Vec<String>,
    /// Who is connected.
    pub clients: Vec<ListenerClient>,
    /// Who was last turned away, and why.
    pub last_refusal: Option<String>,
}

/// A client of the listener.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
pub struct ListenerClient {
    /// Its address and port.
    pub address: String,
    /// The name on its package, if it came by TLS.
    pub device: Option<String>,
    /// The callsign that it first reported. Text from the network.
    pub callsign: Option<String>,
    /// It has a certificate, or is on this computer. Otherwise it is an open source.
    pub vouched: bool,
    /// It has changed to protobuf.
    pub protobuf: bool,
    /// Events sent to it.
    pub sent: u64,
    /// Events received from it.
    pub received: u64,
    /// Its messages that could not be read.
    pub refused: u64,
}

/// Starts the listener. Its ports are bound when this returns. Each client is a link of its own,
/// and a device that a new config does not list is cut off.
pub fn spawn(
    config: ListenerConfig,
    events: &LinkEventSender,
) -> LinkTask<ListenerConfig, ListenerLink> {
    let name = ("The TAK listener", LinkId::named("listener"));
    LinkTask::spawn(name, config, events, |io| Task::new(io).run())
}
