//! The peripheral role: one service, advertised, with a characteristic for each direction.

#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use tokio::sync::mpsc;

use crate::{BleError, Radio};

/// Writes that may wait. Beyond them they are dropped, and their senders send them again.
const CAPACITY: usize = 512;

/// A chunk from a central.
#[derive(Debug)]
pub struct Write {
    /// Its address, or what the system has instead.
    pub central: String,
    /// The MTU negotiated with it.
    pub mtu: u16,
    /// What it wrote.
    pub chunk: Vec<u8>,
}

/// Advertises, and serves centrals, until it is dropped.
pub struct Peripheral(system::Server);

impl Peripheral {
    /// Starts on `radio`, where the system lets one be chosen.
    pub async fn start(radio: &Radio) -> Result<(Self, mpsc::Receiver<Write>), BleError> {
        let (inbox, writes) = mpsc::channel(CAPACITY);
        Ok((Self(system::Server::start(radio.name(), inbox).await?), writes))
    }

    /// Whether the system is still advertising it.
    pub async fn is_advertising(&self) -> bool {
        self.0.is_advertising().await
    }

    /// Sends one chunk to `central`. On Linux every other central gets it too. It may be lost.
    pub async fn notify(&self, central: &str, chunk: Vec<u8>) {
        self.0.notify(central, chunk).await;
    }
}
