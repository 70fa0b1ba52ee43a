//! Sockets that behave the same on every system.

use std::{
    io,
    net::{SocketAddr, UdpSocket},
};

use picket_cot::limits::DATAGRAM_BYTES;
use socket2::{Domain, Socket, Type};

/// A socket that does not block, for `address`. It is not yet bound.
pub(crate) fn new(address: impl Into<SocketAddr>, kind: Type) -> io::Result<Socket> {
    let address = address.into();
    let socket = Socket::new(Domain::for_address(address), kind, None)?;
    socket.set_nonblocking(true)?;
    // By default `[::]` takes IPv4 too, except on Windows and where Linux has been told otherwise.
    if address.is_ipv6() && address.ip().is_unspecified() {
        socket.set_only_v6(false)?;
    }
    // macOS refuses a datagram that is larger than this buffer, which starts at 9,216 bytes.
    if kind == Type::DGRAM && socket.send_buffer_size()? < 2 * DATAGRAM_BYTES {
        socket.set_send_buffer_size(2 * DATAGRAM_BYTES)?;
    }
    Ok(socket)
}

/// A UDP socket that does not block, bound to `address`.
pub(crate) fn bind_udp(address: SocketAddr) -> io::Result<UdpSocket> {
    let socket = new(address, Type::DGRAM)?;
    socket.bind(&address.into())?;
    Ok(socket.into())
}
