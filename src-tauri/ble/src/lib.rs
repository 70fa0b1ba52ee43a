//! Bluetooth LE on each system, behind one small interface. It moves chunks and knows no protocol.
//!
//! The central role is btleplug's everywhere. The peripheral role has a back end for each system,
//! of which only Linux's has been run.

mod central;
mod compat;
mod peripheral;
#[cfg(target_os = "linux")]
mod stale;

use uuid::{Uuid, uuid};

pub use central::{Connection, Device, Radio, Stack};
pub use compat::Trouble;
pub use peripheral::{Peripheral, Write};

/// Picket's service. It is all that a node advertises.
const SERVICE: Uuid = uuid!("7d3c0a10-5f6b-4c8e-9a41-b2e6d09f7c55");

/// Centrals write their chunks here, without response.
const INWARD: Uuid = uuid!("7d3c0a11-5f6b-4c8e-9a41-b2e6d09f7c55");

/// The peripheral notifies its chunks here.
const OUTWARD: Uuid = uuid!("7d3c0a12-5f6b-4c8e-9a41-b2e6d09f7c55");

/// Why Bluetooth, or one of its roles, cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum BleError {
    #[error("this computer has no Bluetooth adapter; plug one in")]
    NoAdapter,
    #[error(
        "there is no Bluetooth adapter named {0:?}; plug it in, or change ble_adapter under [mesh]"
    )]
    NoSuchAdapter(String),
    #[error("Bluetooth is switched off; switch it on in the system's settings")]
    Off,
    #[error(
        "Picket is not allowed to use Bluetooth; allow it in the system's settings, or on Linux join the group bluetooth"
    )]
    NoPermission,
    #[error("the system's Bluetooth service is not running; on Linux, install BlueZ and start it")]
    NoService,
    #[error("{0}")]
    Other(String),
}

impl BleError {
    /// D-Bus's errors reach us only as text.
    fn of(cause: &dyn std::error::Error) -> Self {
        let text = format!("{cause:?}");
        let names = |names: &[&str]| names.iter().any(|name| text.contains(name));
        if names(&["AccessDenied", "PermissionDenied", "NotAuthorized"]) {
            Self::NoPermission
        } else if names(&["NotReady"]) {
            Self::Off
        } else if names(&["NoAdapterAvailable", "NoBluetoothAdapters"]) {
            Self::NoAdapter
        } else if names(&[
            "ServiceUnknown",
            "NameHasNoOwner",
            "FileNotFound",
            "NoServer",
            "BadAddress",
            "Disconnected",
            "Spawn.",
            "systemd1",
        ]) {
            Self::NoService
        } else {
            Self::Other(cause.to_string())
        }
    }
}

impl From<btleplug::Error> for BleError {
    fn from(cause: btleplug::Error) -> Self {
        Self::of(&cause)
    }
}
