//! The sockets that the link keeps on each interface.

use std::{
    io,
    net::{Ipv4Addr, SocketAddr, SocketAddrV4, TcpListener, UdpSocket},
    sync::Arc,
    time::Instant,
};

use picket_cot::view::{Endpoint, Transport};
use tokio::{sync::mpsc, task::JoinSet};

use super::{
    CHAT_GROUP, DIRECT_PORT, SA_GROUP,
    error::{OpenError, SendError},
    listen::{Heard, Receiver},
    sockets::{member, receiver, register, sender},
};
use crate::interface::Interface;

/// The link's sockets on one interface. Dropping it closes them.
pub(super) struct Attachment {
    pub(super) label: Arc<str>,
    pub(super) endpoint: Endpoint,
    /// When another program was last heard here.
    pub(super) last_heard: Option<Instant>,
    /// Why the latest broadcast did not leave.
    pub(super) send_error: Option<String>,
    /// Never blocks, so that one stuck interface cannot hold up the others.
    sender: UdpSocket,
    pub(super) listeners: JoinSet<()>,
}

impl Attachment {
    pub(super) fn open(
        interface: &Interface,
        heard: &mpsc::Sender<Heard>,
    ) -> Result<Self, OpenError> {
        let address = interface.address;
        let sender = sender(address).map_err(OpenError::Sender)?;
        let (direct, direct_address) =
            direct_listener(address).map_err(OpenError::DirectListener)?;
        let label = Arc::<str>::from(format!("LAN ({})", interface.name));
        let reader = Receiver {
            interface: Arc::new(interface.clone()),
            label: label.clone(),
            heard: heard.clone(),
        };

        let mut listeners = JoinSet::new();
        listeners.spawn(reader.clone().accept(direct));
        let own = sender.local_addr().ok();
        for group in [SA_GROUP, CHAT_GROUP] {
            let member =
                member(group, address).map_err(|cause| OpenError::joining(group, cause))?;
            listeners.spawn(reader.clone().receive(member, own));
            // Some radios and tools send to our address instead of the group. On Windows the
            // member's socket already hears those.
            if cfg!(unix)
                && let Ok(unicast) =
                    receiver(SocketAddrV4::new(address, group.port())).and_then(register)
            {
                listeners.spawn(reader.clone().receive(unicast, own));
            }
        }
        let endpoint = Endpoint::Direct(direct_address, Transport::Tcp);
        Ok(Self { label, endpoint, last_heard: None, send_error: None, sender, listeners })
    }

    pub(super) fn broadcast(
        &mut self,
        group: SocketAddrV4,
        datagram: &[u8],
    ) -> Result<(), SendError> {
        let sent = self.sender.send_to(datagram, group).map(drop);
        let sent = sent.map_err(|cause| SendError::Multicast(group, cause));
        self.send_error = sent.as_ref().err().map(SendError::to_string);
        sent
    }
}

fn direct_listener(address: Ipv4Addr) -> io::Result<(tokio::net::TcpListener, SocketAddr)> {
    let listener =
        TcpListener::bind((address, DIRECT_PORT)).or_else(|_| TcpListener::bind((address, 0)))?;
    listener.set_nonblocking(true)?;
    let bound = listener.local_addr()?;
    Ok((tokio::net::TcpListener::from_std(listener)?, bound))
}
