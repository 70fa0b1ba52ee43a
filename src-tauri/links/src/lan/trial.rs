//! Checks what the LAN link needs, without starting it.

use std::{
    io,
    net::{Ipv4Addr, SocketAddrV4},
    time::Duration,
};

use tokio::time::timeout;

use super::{
    CHAT_GROUP, SA_GROUP,
    error::OpenError,
    sockets::{member, receiver, sender},
};

/// Every host is in this group already, so joining it sends no report to the network.
const ALL_HOSTS: Ipv4Addr = Ipv4Addr::new(224, 0, 0, 1);

const ECHO_TIMEOUT: Duration = Duration::from_secs(1);

/// Multicasts to ourselves on the interface that has `address`, through this computer's firewall.
/// With a TTL of 0, the datagram never reaches the network.
pub async fn try_multicast(address: Ipv4Addr) -> io::Result<()> {
    let (member, sender) = (member(SocketAddrV4::new(ALL_HOSTS, 0), address)?, sender(address)?);
    sender.set_multicast_ttl_v4(0)?;
    sender.send_to(&[0], (ALL_HOSTS, member.local_addr()?.port()))?;
    let heard = timeout(ECHO_TIMEOUT, member.recv(&mut [0])).await;
    heard.map_err(|_| io::Error::other("it does not hear itself"))?.map(drop)
}

/// Checks that the multicast ports can be bound.
pub fn try_ports() -> Result<(), String> {
    [SA_GROUP, CHAT_GROUP].into_iter().try_for_each(|group| {
        let anywhere = SocketAddrV4::new(Ipv4Addr::UNSPECIFIED, group.port());
        receiver(anywhere).map(drop).map_err(|cause| OpenError::joining(group, cause).to_string())
    })
}
