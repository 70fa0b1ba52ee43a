//! UDP sockets for TAK's multicast groups.

use std::{
    io,
    net::{Ipv4Addr, SocketAddrV4, UdpSocket},
};

use socket2::{Socket, Type};

/// Holds a burst of some thousand reports. The system may grant less.
pub(super) const RECEIVE_BUFFER_BYTES: usize = 8 * 1024 * 1024;

pub(super) fn sender(address: Ipv4Addr) -> io::Result<UdpSocket> {
    let socket = crate::socket::new((address, 0), Type::DGRAM)?;
    socket.set_multicast_if_v4(&address)?;
    // Unencrypted positions stay on this network; other programs on this computer hear them.
    socket.set_multicast_ttl_v4(1)?;
    socket.set_multicast_loop_v4(true)?;
    socket.bind(&SocketAddrV4::new(address, 0).into())?;
    Ok(socket.into())
}

/// A socket that hears `group` on one interface only.
pub(super) fn member(group: SocketAddrV4, address: Ipv4Addr) -> io::Result<tokio::net::UdpSocket> {
    let socket =
        receiver(if cfg!(windows) { SocketAddrV4::new(address, group.port()) } else { group })?;
    // Otherwise Linux delivers the group from every interface that any program has joined.
    #[cfg(target_os = "linux")]
    socket.set_multicast_all_v4(false)?;
    socket.join_multicast_v4(group.ip(), &address)?;
    register(socket)
}

/// Shares its port with other TAK programs on this computer.
pub(super) fn receiver(address: SocketAddrV4) -> io::Result<Socket> {
    let socket = crate::socket::new(address, Type::DGRAM)?;
    socket.set_reuse_address(true)?;
    #[cfg(target_os = "macos")]
    socket.set_reuse_port(true)?;
    // A smaller buffer only makes loss likelier in a burst.
    let _ = socket.set_recv_buffer_size(RECEIVE_BUFFER_BYTES);
    socket.bind(&address.into())?;
    Ok(socket)
}

pub(super) fn register(socket: Socket) -> io::Result<tokio::net::UdpSocket> {
    tokio::net::UdpSocket::from_std(socket.into())
}
