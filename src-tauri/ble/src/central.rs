//! The adapter, and the central role.

use std::time::{Duration, Instant};

use btleplug::{
    api::{
        BDAddr, Central, CentralEvent, CentralState, Characteristic, Manager as _, Peripheral as _,
        ScanFilter, WriteType,
    },
    platform::{self, Adapter, Manager},
};
use futures_util::{StreamExt, stream::BoxStream};

use crate::{BleError, INWARD, OUTWARD, SERVICE};

/// BlueZ reports few of a device's advertisements, but drops its signal strength when a scan ends,
/// and then the device. Windows and macOS report each advertisement, and keep both for ever.
const REPORTS_ADVERTISEMENTS: bool = !cfg!(target_os = "linux");

/// Where they are reported: how long after its last advertisement a device counts as heard, and as
/// remembered.
const HEARD_FOR: Duration = Duration::from_secs(15);
const REMEMBERED_FOR: Duration = Duration::from_secs(180);

/// Access to the system's adapters. Create only one, because its connection to the system never
/// closes.
#[derive(Debug, Default)]
pub struct Stack(Option<Manager>);

/// An adapter that is switched on.
#[derive(Clone, Debug)]
pub struct Radio {
    pub(crate) adapter: Adapter,
    name: String,
    address: Option<BDAddr>,
}

/// One sighting of a device that offers Picket's service. Keep the latest: on macOS a handle cannot
/// connect again after a disconnection.
#[derive(Clone, Debug)]
pub struct Device {
    handle: platform::Peripheral,
    sighted: Instant,
}

/// A connection to a peripheral.
#[derive(Clone, Debug)]
pub struct Connection {
    device: platform::Peripheral,
    inward: Characteristic,
}

impl Stack {
    /// The adapter `wanted`, or else the first that is on.
    pub async fn open(&mut self, wanted: Option<&str>) -> Result<Radio, BleError> {
        let manager = match &self.0 {
            Some(manager) => manager,
            None => self.0.insert(Manager::new().await?),
        };
        let adapters = manager.adapters().await;
        // The system's bus itself has restarted.
        self.0.take_if(|_| format!("{adapters:?}").contains("Disconnected"));
        let mut radios = Vec::new();
        for adapter in adapters? {
            let name =
                adapter.adapter_info().await?.split(" (").next().unwrap_or_default().to_owned();
            radios.push(Radio {
                name,
                address: adapter.adapter_address().await.ok().flatten(),
                adapter,
            });
        }
        radios.retain(|radio| wanted.is_none_or(|wanted| radio.name.eq_ignore_ascii_case(wanted)));
        radios.sort_by(|a, b| a.name.cmp(&b.name));
        let mut error =
            wanted.map_or(BleError::NoAdapter, |wanted| BleError::NoSuchAdapter(wanted.into()));
        for radio in radios {
            match radio.check().await {
                Ok(()) => return Ok(radio),
                Err(found) => error = found,
            }
        }
        Err(error)
    }
}

impl Radio {
    /// Such as `hci0`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is still there, and on.
    pub async fn check(&self) -> Result<(), BleError> {
        match self.adapter.adapter_state().await? {
            CentralState::PoweredOn => Ok(()),
            CentralState::PoweredOff => Err(BleError::Off),
            // macOS reports only this state to a program that lacks permission.
            CentralState::Unknown => Err(BleError::NoPermission),
        }
    }

    /// Starts or stops looking for other nodes.
    pub async fn scan(&self, on: bool) -> Result<(), BleError> {
        let filter = ScanFilter { services: vec![SERVICE] };
        Ok(if on { self.adapter.start_scan(filter).await } else { self.adapter.stop_scan().await }?)
    }

    /// Clears what the system remembers that would hide a node. Call it now and then while scanning.
    pub async fn forget_stale(&self) -> Result<(), BleError> {
        #[cfg(target_os = "linux")]
        crate::stale::forget(&self.name).await.map_err(|cause| BleError::of(&cause))?;
        Ok(())
    }

    /// The nodes that the system remembers, and then those that scans find. One may come again.
    pub async fn sightings(&self) -> Result<BoxStream<'static, Device>, BleError> {
        let adapter = self.adapter.clone();
        let sighted = move |event| {
            let adapter = adapter.clone();
            async move {
                let id = match event {
                    CentralEvent::DeviceDiscovered(id)
                    | CentralEvent::ServicesAdvertisement { id, .. } => id,
                    CentralEvent::DeviceUpdated(id) | CentralEvent::RssiUpdate { id, .. }
                        if REPORTS_ADVERTISEMENTS =>
                    {
                        id
                    }
                    _ => return None,
                };
                let handle = adapter.peripheral(&id).await.ok()?;
                let is_ours = handle.properties().await.ok()??.services.contains(&SERVICE);
                is_ours.then(|| Device { handle, sighted: Instant::now() })
            }
        };
        Ok(self.adapter.events().await?.filter_map(sighted).boxed())
    }

    /// Whether this end dials first. `None` if the two addresses cannot decide that.
    pub fn goes_first(&self, device: &Device) -> Option<bool> {
        Some(self.address? < device.address()?)
    }
}

impl Device {
    /// Its address, or what the system has instead. Its writes to our peripheral may carry the same
    /// id.
    pub fn id(&self) -> String {
        self.address().map_or_else(|| self.handle.id().to_string(), |address| address.to_string())
    }

    /// Whether the scan that is running has heard it, or `None` if the system has forgotten it.
    pub async fn is_heard(&self) -> Option<bool> {
        if REPORTS_ADVERTISEMENTS {
            let silence = self.sighted.elapsed();
            return (silence < REMEMBERED_FOR).then_some(silence < HEARD_FOR);
        }
        Some(self.handle.properties().await.ok()??.rssi.is_some())
    }

    /// When this sighting was.
    pub fn sighted(&self) -> Instant {
        self.sighted
    }

    /// Connects.
    pub async fn connect(&self) -> Result<(), BleError> {
        Ok(self.handle.connect().await?)
    }

    /// Subscribes after connecting. Returns the connection to write to, and the notified chunks.
    pub async fn subscribe(&self) -> Result<(Connection, BoxStream<'static, Vec<u8>>), BleError> {
        self.handle.discover_services().await?;

        let find = |uuid| {
            let found = self
                .handle
                .characteristics()
                .into_iter()
                .find(|found| (found.service_uuid, found.uuid) == (SERVICE, uuid));
            found.ok_or_else(|| BleError::Other("it no longer offers Picket's service".into()))
        };
        let (inward, notifications) = (find(INWARD)?, self.handle.notifications().await?);
        self.handle.subscribe(&find(OUTWARD)?).await?;
        let chunks = notifications.filter_map(|notified| {
            std::future::ready((notified.uuid == OUTWARD).then_some(notified.value))
        });
        Ok((Connection { device: self.handle.clone(), inward }, chunks.boxed()))
    }

    /// Ends any connection, or any attempt at one. The system would otherwise keep it.
    pub async fn disconnect(&self) {
        // It fails if there is none.
        let _ = self.handle.disconnect().await;
    }

    fn address(&self) -> Option<BDAddr> {
        Some(self.handle.address()).filter(|address| *address != BDAddr::default())
    }
}

impl Connection {
    /// The negotiated MTU.
    pub fn mtu(&self) -> u16 {
        self.device.mtu()
    }

    /// Sends one chunk.
    pub async fn write(&self, chunk: &[u8]) -> Result<(), BleError> {
        Ok(self.device.write(&self.inward, chunk, WriteType::WithoutResponse).await?)
    }
}
