//! How the LAN link is doing, for the operator.

use serde::Serialize;
use ts_rs::TS;

/// How the LAN link is doing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct LanStatus {
    /// The link is on.
    pub enabled: bool,
    /// The interface names that the operator chose; none means all.
    pub chosen: Vec<String>,
    /// Every IPv4 interface that is up, in use or not, also while the link is off.
    pub interfaces: Vec<InterfaceStatus>,
    /// TAK devices heard lately.
    pub peers: usize,
    /// Broadcasts go as protobuf; otherwise as XML, because a peer reads nothing else.
    pub protobuf: bool,
    /// Events received.
    pub received: u64,
    /// Events sent, counted once for each interface or addressee.
    pub sent: u64,
    /// Messages that could not be read.
    pub refused: u64,
    /// The sender and the cause of the latest refused message.
    pub last_refusal: Option<String>,
}

/// One address of one network interface.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct InterfaceStatus {
    /// Such as `wlan0`.
    pub name: String,
    /// Its IPv4 address.
    pub address: String,
    /// It reaches only this computer.
    pub loopback: bool,
    /// Where others reach us directly, such as `192.0.2.7:4242:tcp`, while the link uses it.
    pub endpoint: Option<String>,
    /// Why the link cannot use it, or not fully.
    pub problem: Option<String>,
}
