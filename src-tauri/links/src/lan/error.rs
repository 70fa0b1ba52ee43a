//! Why the LAN link cannot use an interface, or cannot send an event.

use std::{
    io,
    net::{SocketAddr, SocketAddrV4},
};

/// Why the sockets on an interface cannot be opened.
#[derive(Debug, thiserror::Error)]
pub(super) enum OpenError {
    #[error("cannot send multicast: {0}")]
    Sender(io::Error),
    #[error("cannot listen for direct messages: {0}")]
    DirectListener(io::Error),
    #[error("another program keeps UDP port {0} to itself; close it")]
    PortInUse(u16),
    #[error("cannot join {0}: {1}")]
    Join(SocketAddrV4, io::Error),
}

impl OpenError {
    pub(super) fn joining(group: SocketAddrV4, cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::AddrInUse => Self::PortInUse(group.port()),
            _ => Self::Join(group, cause),
        }
    }
}

/// Why an event was not sent on one interface, or to one device.
#[derive(Debug, thiserror::Error)]
pub(super) enum SendError {
    #[error(transparent)]
    Encode(#[from] picket_cot::Error),
    #[error("cannot send to {0}: {1}")]
    Multicast(SocketAddrV4, io::Error),
    #[error("the LAN link reaches only this computer")]
    LoopbackOnly,
    #[error("too many messages wait")]
    QueueFull,
    #[error("it has given no address on this network")]
    NoAddress,
    #[error("{0} does not answer: {1}")]
    NoAnswer(SocketAddr, io::Error),
}
