//! The LAN link: plain TAK multicast and direct TCP, as ATAK speaks it without a server.

mod attachment;
mod error;
mod ingest;
mod listen;
mod sockets;
mod status;
mod task;
mod trial;
mod unicast;

use std::net::{Ipv4Addr, SocketAddrV4};

use picket_core::{LinkId, Mode, Uid};

pub use ingest::Ingest;
pub use status::{InterfaceStatus, LanStatus};
use task::Task;
pub use trial::{try_multicast, try_ports};

#[expect(deprecated, reason = "released programs use them")]
pub use crate::compat::Lan;
use crate::{LinkEventSender, LinkTask};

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

/// Starts the link for the device `uid`. Its sockets are bound when this returns.
pub fn spawn(
    uid: Uid,
    config: LanConfig,
    events: &LinkEventSender,
) -> LinkTask<LanConfig, LanStatus> {
    LinkTask::spawn(("The LAN link", LinkId::Lan), config, events, move |io| {
        Task::new(&uid, io).run()
    })
}
