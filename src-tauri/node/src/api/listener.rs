//! The TAK listener, as the window shows and changes it.

use picket_links::tak_listener::ListenerLink;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::CertificateFacts;

/// The TAK listener, through which phones join.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct ListenerStatus {
    /// Where it is to listen.
    pub choices: ListenerChoices,
    /// How it is doing.
    pub link: ListenerLink,
    /// The devices that have been issued a package, oldest first.
    pub devices: Vec<IssuedDevice>,
    /// Why its authority or its list of devices cannot be read. No TLS client gets in until they can.
    pub problem: Option<String>,
}

/// Where the listener is to listen, each as `address:port`. Without either it is off.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct ListenerChoices {
    /// For plain streams, usually `127.0.0.1:8088`. Whoever can reach it gets the whole picture.
    pub tcp: Option<String>,
    /// For devices with a package, usually `0.0.0.0:8089`.
    pub tls: Option<String>,
}

/// A device that has been issued a package.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct IssuedDevice {
    /// Its certificate, whose name is the device's.
    pub certificate: CertificateFacts,
    /// The address that its package dials.
    pub host: String,
}
