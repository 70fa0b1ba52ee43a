//! The LAN link: plain TAK multicast and direct TCP, as ATAK speaks it without a server.

mod attachment;
mod courier;
mod ingest;
mod listen;
mod sockets;
mod status;
mod task;
mod trial;

use std::net::{Ipv4Addr, SocketAddrV4};

use picket_core::{LinkId, Mode, Uid};
use tokio::sync::watch;

pub use ingest::Ingest;
pub use status::{InterfaceStatus, LanStatus};
use task::Task;
pub use trial::{try_multicast, try_ports};

use crate::{Queue, Reporter};

/// Position reports, and every other broadcast but chat.
const SA_GROUP: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(239, 2, 3, 1), 6969);

/// Chat for everyone.
const CHAT_GROUP: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(224, 10, 10, 1), 17012);

/// Direct messages. Peers honour any port, so another is used when this one is taken.
const DIRECT_PORT: u16 = 4242;

/// What the operator has chosen for the link.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LanConfig {
    /// While it is off the link has no socket, and only lists the interfaces.
    pub enabled: bool,
    /// The interfaces to use, by name. None means all.
    pub interfaces: Vec<String>,
    /// In Listen the link does not even announce its protocol version.
    pub mode: Mode,
}

/// The node's handle on the link. Dropping it stops the link.
#[derive(Debug)]
pub struct Lan {
    /// What the link is to send.
    pub queue: Queue,
    /// How the link is doing.
    pub status: watch::Receiver<LanStatus>,
    config: watch::Sender<LanConfig>,
}

impl Lan {
    /// Starts the link for the device `uid`. Its sockets are bound when this returns.
    pub fn start(uid: Uid, config: LanConfig, reports: Reporter) -> Self {
        let queue = Queue::default();
        let (config, configured) = watch::channel(config);
        let (published, status) = watch::channel(LanStatus::default());
        let (shared, reporter) = (queue.clone(), reports.clone());
        let open = move || {
            Task::new(&uid, configured.clone(), shared.clone(), reporter.clone(), published.clone())
        };
        let mut task = open();
        tokio::spawn(async move {
            while reports.fails("The LAN link", Some(LinkId::Lan), task.run()).await {
                task = open();
            }
        });
        Self { queue, status, config }
    }

    /// Applies new settings.
    pub fn configure(&self, config: LanConfig) {
        crate::publish(&self.config, config);
    }
}
