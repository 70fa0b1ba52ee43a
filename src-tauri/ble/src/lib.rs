//! Bluetooth LE on each system, behind one small interface. It moves chunks and knows no protocol.
//!
//! The central role is btleplug's everywhere. The peripheral role has a back end for each system,
//! of which only Linux's has been run.

mod central;
mod compat;
mod meshtastic;
mod peripheral;
#[cfg(target_os = "linux")]
mod stale;

use uuid::{Uuid, uuid};

pub use central::{Connection, Device, Radio, Stack};
pub use compat::Trouble;
pub use meshtastic::Meshtastic;
pub use peripheral::{Peripheral, Write};

/// Picket's service. It is all that a node advertises.
const SERVICE: Uuid = uuid!("7d3c0a10-5f6b-4c8e-9a41-b2e6d09f7c55");

/// Centrals write their chunks here, without response.
const INWARD: Uuid = uuid!("7d3c0a11-5f6b-4c8e-9a41-b2e6d09f7c55");

/// The peripheral notifies its chunks here.
const OUTWARD: Uuid = uuid!("7d3c0a12-5f6b-4c8e-9a41-b2e6d09f7c55");

const START_SERVICE: &str = match cfg!(windows) {
    true => "start Bluetooth Support Service under Services. Picket needs Windows 10 or later",
    false => "on Linux, install BlueZ and start it",
};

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
    #[error("the system's Bluetooth service is not running; {START_SERVICE}")]
    NoService,
    #[error("{0}")]
    Other(String),
}

impl BleError {
    /// The errors of D-Bus and of Windows reach us only as text.
    fn of(cause: &dyn std::error::Error) -> Self {
        let text = format!("{cause:?}");
        let names = |names: &[&str]| names.iter().any(|name| text.contains(name));
        if let Some(error) = Self::of_windows(&text) {
            error
        } else if names(&["AccessDenied", "PermissionDenied", "NotAuthorized"]) {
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

    /// `text` holds something like `Error { code: HRESULT(0x80040154), message: "…" }`.
    fn of_windows(text: &str) -> Option<Self> {
        let (code, rest) = text.split_once("HRESULT(0x")?.1.split_once(')')?;
        Some(match u32::from_str_radix(code, 16).ok()? {
            // Access is denied.
            0x8007_0005 => Self::NoPermission,
            // The device is not ready, or not available.
            0x8007_0015 | 0x8007_10DF => Self::Off,
            // The device is not connected, or not found.
            0x8007_048F | 0x8007_0490 => Self::NoAdapter,
            // The class is not registered; the service is disabled, missing or stopped.
            0x8004_0154 | 0x8007_0422 | 0x8007_0424 | 0x8007_0426 => Self::NoService,
            _ => {
                let words =
                    rest.split('"').nth(1).unwrap_or_default().trim_end_matches(['\\', '.']);
                let words = if words.is_empty() { "it failed" } else { words };
                Self::Other(format!(
                    "Windows cannot use Bluetooth ({words}); turn Bluetooth off and on"
                ))
            }
        })
    }
}

impl From<btleplug::Error> for BleError {
    fn from(cause: btleplug::Error) -> Self {
        Self::of(&cause)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_of_windows_is_put_in_words() {
        let error = |code, words| {
            let text = format!("Error {{ code: HRESULT({code}), message: {words:?} }}");
            BleError::from(btleplug::Error::Other(text.into()))
        };
        assert_eq!(error("0x80040154", "Class not registered"), BleError::NoService);
        assert_eq!(error("0x800710DF", ""), BleError::Off);
        assert_eq!(error("0x80070005", "Zugriff verweigert"), BleError::NoPermission);
        assert_eq!(
            error("0x8000FFFF", "Catastrophic failure.").to_string(),
            "Windows cannot use Bluetooth (Catastrophic failure); turn Bluetooth off and on"
        );
    }
}
