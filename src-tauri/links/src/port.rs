//! A TCP port that follows the settings, and is tried again for as long as it cannot be bound.

use std::{io, net::SocketAddr, time::Duration};

use socket2::{SockRef, TcpKeepalive, Type};
use tokio::net::{TcpListener, TcpStream};

use crate::wire::set_low_latency;

const BACKLOG: i32 = 256;

/// A client that has vanished is noticed about a minute after it last sent data.
const KEEPALIVE: TcpKeepalive =
    TcpKeepalive::new().with_time(Duration::from_secs(20)).with_interval(Duration::from_secs(5));

/// A listening port, or none.
#[derive(Debug, Default)]
pub struct Port(Option<(SocketAddr, io::Result<TcpListener>)>);

impl Port {
    /// Listens at `address` from now on. Call it again to retry a failure.
    pub fn follow(&mut self, address: Option<SocketAddr>) {
        if !matches!(&self.0, Some((held, Ok(_))) if Some(*held) == address) {
            self.0 = None;
            self.0 = address.map(|address| (address, bind(address)));
        }
    }

    /// The bound address.
    pub fn address(&self) -> Option<SocketAddr> {
        self.0.as_ref()?.1.as_ref().ok()?.local_addr().ok()
    }

    /// Why it does not listen. `setting` names what to change.
    pub fn problem(&self, setting: &str) -> Option<String> {
        let (address, Err(cause)) = self.0.as_ref()? else { return None };
        Some(format!("cannot listen on {address}: {cause}; change {setting}"))
    }

    /// Accepts the next connection. Cancelling the wait loses none.
    pub async fn accept(&self) -> (TcpStream, SocketAddr) {
        let Some((_, Ok(listener))) = &self.0 else { return std::future::pending().await };
        loop {
            match listener.accept().await {
                Ok((stream, from)) => {
                    // The connection works without it.
                    let _ = SockRef::from(&stream).set_tcp_keepalive(&KEEPALIVE);
                    set_low_latency(&stream);
                    return (stream, SocketAddr::new(from.ip().to_canonical(), from.port()));
                }
                // For example, too many files are open.
                Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
            }
        }
    }
}

fn bind(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = crate::socket::new(address, Type::STREAM)?;
    // On Windows this would let another program take the port.
    socket.set_reuse_address(cfg!(unix))?;
    socket.bind(&address.into())?;
    socket.listen(BACKLOG)?;
    TcpListener::from_std(socket.into())
}
