//! Removes stale devices from BlueZ's cache.
//!
//! It keeps the services that a device last had while connected, and from then on ignores those that
//! it advertises. A node that has started again would never be found.

use bluer::{Device, Session, Uuid, UuidExt};

use crate::SERVICE;

/// The Generic Attribute service. It is never advertised, so only a remembered list has it.
const REMEMBERED: u16 = 0x1801;

/// Removes stale devices that are in range. Paired devices and devices in use are kept.
pub(crate) async fn forget(adapter: &str) -> bluer::Result<()> {
    let session = Session::new().await?;
    let adapter = session.adapter(adapter)?;
    for address in adapter.device_addresses().await? {
        // A device can disappear during the check.
        if is_stale(adapter.device(address)?).await.unwrap_or(false) {
            adapter.remove_device(address).await?;
        }
    }
    Ok(())
}

async fn is_stale(device: Device) -> bluer::Result<bool> {
    let services = device.uuids().await?.unwrap_or_default();
    Ok(services.contains(&Uuid::from_u16(REMEMBERED))
        && !services.contains(&SERVICE)
        && device.rssi().await?.is_some()
        && !device.is_connected().await?
        && !device.is_paired().await?
        && !device.is_trusted().await?
        && !device.is_blocked().await?)
}
