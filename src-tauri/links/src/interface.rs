//! The computer's network interfaces.

use std::{
    io,
    net::{IpAddr, Ipv4Addr},
};

use if_addrs::{IfAddr, IfOperStatus};

/// One IPv4 address of one interface. An interface that is created again gets a new index.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Interface {
    /// Such as `wlan0`.
    pub name: String,
    /// This computer's address there.
    pub address: Ipv4Addr,
    netmask: Ipv4Addr,
    index: Option<u32>,
}

impl Interface {
    /// Lists the interfaces that are up.
    pub fn scan() -> io::Result<Vec<Self>> {
        let all = if_addrs::get_if_addrs()?.into_iter();
        // Except on Windows, every interface that is not running has the status "unknown".
        let up = all.filter(|found| {
            found.oper_status == IfOperStatus::Up
                || (cfg!(windows) && found.oper_status == IfOperStatus::Unknown)
        });
        let with_ipv4 = up.filter_map(|if_addrs::Interface { name, addr, index, .. }| match addr {
            IfAddr::V4(v4) => Some(Self { name, address: v4.ip, netmask: v4.netmask, index }),
            IfAddr::V6(_) => None,
        });
        Ok(with_ipv4.collect())
    }

    /// Whether `host` is on this interface's own network.
    pub(crate) fn neighbours(&self, host: IpAddr) -> bool {
        matches!(host, IpAddr::V4(host) if host & self.netmask == self.address & self.netmask)
    }
}

/// The addresses at which others can reach a port that is bound to `listening`.
pub fn addresses_of(listening: std::net::SocketAddr) -> Vec<String> {
    if !listening.ip().is_unspecified() {
        return vec![listening.ip().to_string()];
    }
    let addresses = Interface::scan().into_iter().flatten().map(|interface| interface.address);
    addresses.filter(|address| !address.is_loopback()).map(|address| address.to_string()).collect()
}
