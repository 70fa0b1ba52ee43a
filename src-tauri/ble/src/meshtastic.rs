//! A Meshtastic radio's service. Each read or write is one message.

use std::time::Duration;

use btleplug::{
    api::{Central, Characteristic, Peripheral as _, ScanFilter, ValueNotification, WriteType},
    platform::Peripheral,
};
use futures_util::{StreamExt, stream::BoxStream};
use tokio::time::{sleep, timeout};
use uuid::{Uuid, uuid};

use crate::{BleError, Radio};

const SERVICE: Uuid = uuid!("6ba1b218-15a8-461f-9fa8-5dcae273eafd");
const TO_RADIO: Uuid = uuid!("f75c76d2-129e-4dad-a1dd-7866124401e7");
const FROM_RADIO: Uuid = uuid!("2c55e69e-4993-11ed-b878-0242ac120002");

/// It is notified when there is something to read.
const FROM_NUMBER: Uuid = uuid!("ed9da18c-a800-4f66-a670-aa7547e34453");

const SCAN_LIMIT: Duration = Duration::from_secs(15);
const SCAN_INTERVAL: Duration = Duration::from_millis(250);

/// A connection to a radio. Dropping it disconnects, so that a phone can connect.
pub struct Meshtastic {
    device: Connected,
    to_radio: Characteristic,
    from_radio: Characteristic,
    notifications: BoxStream<'static, ValueNotification>,
}

struct Connected(Peripheral);

impl Meshtastic {
    /// Finds the radio that has this name or address. The system must have been paired with it.
    pub async fn connect(adapter: &Radio, name: &str) -> Result<Self, BleError> {
        let device = Connected(find(adapter, name).await?);
        device.0.connect().await?;
        device.0.discover_services().await?;
        let characteristic = |uuid| {
            let found = device.0.characteristics().into_iter().find(|found| found.uuid == uuid);
            found.ok_or_else(|| BleError::Other("it is not a Meshtastic radio".into()))
        };
        let (to_radio, from_radio) = (characteristic(TO_RADIO)?, characteristic(FROM_RADIO)?);
        let notifications = device.0.notifications().await?;
        device.0.subscribe(&characteristic(FROM_NUMBER)?).await.map_err(unpaired)?;
        Ok(Self { device, to_radio, from_radio, notifications })
    }

    /// Read after each write, until there is nothing more.
    pub async fn write(&mut self, message: &[u8]) -> Result<(), BleError> {
        self.device
            .0
            .write(&self.to_radio, message, WriteType::WithResponse)
            .await
            .map_err(unpaired)
    }

    /// The next message, if the radio has one.
    pub async fn read(&mut self) -> Result<Option<Vec<u8>>, BleError> {
        Ok(Some(self.device.0.read(&self.from_radio).await?).filter(|message| !message.is_empty()))
    }

    /// Waits until there is something to read. Cancelling the wait loses nothing.
    pub async fn notified(&mut self) -> Result<(), BleError> {
        self.notifications
            .next()
            .await
            .map(drop)
            .ok_or_else(|| BleError::Other("it has gone".into()))
    }
}

impl Drop for Connected {
    fn drop(&mut self) {
        if let Ok(runtime) = tokio::runtime::Handle::try_current() {
            let device = self.0.clone();
            runtime.spawn(async move { device.disconnect().await });
        }
    }
}

async fn find(Radio { adapter, .. }: &Radio, name: &str) -> Result<Peripheral, BleError> {
    adapter.start_scan(ScanFilter { services: vec![SERVICE] }).await?;
    let search = async {
        loop {
            for device in adapter.peripherals().await? {
                let Ok(Some(facts)) = device.properties().await else { continue };
                let mut names = facts.local_name.into_iter().chain([facts.address.to_string()]);
                if names.any(|found| found.eq_ignore_ascii_case(name)) {
                    return Ok::<_, BleError>(device);
                }
            }
            sleep(SCAN_INTERVAL).await;
        }
    };
    let found = timeout(SCAN_LIMIT, search).await;
    // It may have stopped by itself.
    let _ = adapter.stop_scan().await;
    let absent =
        "no radio with that name is in range; turn it on, and disconnect any phone from it";
    found.unwrap_or_else(|_| Err(BleError::Other(absent.into())))
}

fn unpaired(cause: btleplug::Error) -> BleError {
    BleError::Other(format!(
        "{}; pair the radio in the system's Bluetooth settings first",
        BleError::from(cause)
    ))
}
