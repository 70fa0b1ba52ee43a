//! The peripheral on Windows, which always uses the default adapter. It has not been run.

use tokio::sync::mpsc;
use windows::{
    Devices::Bluetooth::{
        BluetoothError,
        GenericAttributeProfile::{
            GattCharacteristicProperties, GattLocalCharacteristic,
            GattLocalCharacteristicParameters, GattServiceProvider,
            GattServiceProviderAdvertisementStatus, GattServiceProviderAdvertisingParameters,
            GattSession, GattWriteRequestedEventArgs,
        },
    },
    Foundation::TypedEventHandler,
    Storage::Streams::{DataReader, DataWriter},
    core::{GUID, Ref, Result as WindowsResult},
};

use super::Write;
use crate::{BleError, INWARD, OUTWARD, SERVICE};

pub(super) struct Server {
    provider: GattServiceProvider,
    outward: GattLocalCharacteristic,
    _inward: GattLocalCharacteristic,
}

impl Server {
    pub(super) async fn start(_: &str, inbox: mpsc::Sender<Write>) -> Result<Self, BleError> {
        let created = GattServiceProvider::CreateAsync(GUID::from_u128(SERVICE.as_u128()))?.await?;
        check(created.Error()?)?;
        let provider = created.ServiceProvider()?;
        let inward =
            characteristic(&provider, INWARD, GattCharacteristicProperties::WriteWithoutResponse)
                .await?;
        let outward =
            characteristic(&provider, OUTWARD, GattCharacteristicProperties::Notify).await?;
        inward.WriteRequested(&TypedEventHandler::new(
            move |_, request: Ref<'_, GattWriteRequestedEventArgs>| {
                let deferral = request.ok()?.GetDeferral()?;
                let taken = read(request.ok()?).map(|write| drop(inbox.try_send(write)));
                deferral.Complete().and(taken)
            },
        ))?;

        let advertising = GattServiceProviderAdvertisingParameters::new()?;
        advertising.SetIsConnectable(true)?;
        advertising.SetIsDiscoverable(true)?;
        provider.StartAdvertisingWithParameters(&advertising)?;
        Ok(Self { provider, outward, _inward: inward })
    }

    pub(super) async fn is_advertising(&self) -> bool {
        use GattServiceProviderAdvertisementStatus as Status;
        self.provider
            .AdvertisementStatus()
            .is_ok_and(|status| ![Status::Stopped, Status::Aborted].contains(&status))
    }

    pub(super) async fn notify(&self, central: &str, chunk: Vec<u8>) {
        let begin = || {
            let mut clients = self.outward.SubscribedClients().ok()?.into_iter();
            let client = clients.find(|client| {
                client
                    .Session()
                    .and_then(|session| address(&session))
                    .is_ok_and(|found| found == central)
            })?;
            let writer = DataWriter::new().ok()?;
            writer.WriteBytes(&chunk).ok()?;
            self.outward
                .NotifyValueForSubscribedClientAsync(&writer.DetachBuffer().ok()?, &client)
                .ok()
        };
        if let Some(sending) = begin() {
            // What is lost is sent again.
            let _ = sending.await;
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // It fails if it has stopped already.
        let _ = self.provider.StopAdvertising();
    }
}

async fn characteristic(
    provider: &GattServiceProvider,
    uuid: uuid::Uuid,
    properties: GattCharacteristicProperties,
) -> Result<GattLocalCharacteristic, BleError> {
    let parameters = GattLocalCharacteristicParameters::new()?;
    parameters.SetCharacteristicProperties(properties)?;
    let created = provider
        .Service()?
        .CreateCharacteristicAsync(GUID::from_u128(uuid.as_u128()), &parameters)?
        .await?;
    check(created.Error()?)?;
    Ok(created.Characteristic()?)
}

/// It runs on one of the system's threads, which may wait.
fn read(request: &GattWriteRequestedEventArgs) -> WindowsResult<Write> {
    let (session, value) = (request.Session()?, request.GetRequestAsync()?.join()?.Value()?);
    let mut chunk = vec![0; value.Length()? as usize];
    DataReader::FromBuffer(&value)?.ReadBytes(&mut chunk)?;
    Ok(Write { central: address(&session)?, mtu: session.MaxPduSize()?, chunk })
}

/// A device's id ends in its address.
fn address(session: &GattSession) -> WindowsResult<String> {
    Ok(session.DeviceId()?.Id()?.to_string().rsplit('-').next().unwrap_or_default().to_uppercase())
}

fn check(error: BluetoothError) -> Result<(), BleError> {
    match error {
        BluetoothError::Success => Ok(()),
        BluetoothError::RadioNotAvailable => Err(BleError::Off),
        BluetoothError::DisabledByPolicy
        | BluetoothError::DisabledByUser
        | BluetoothError::ConsentRequired => Err(BleError::NoPermission),
        BluetoothError(code) => {
            Err(BleError::Other(format!("the adapter cannot be a peripheral (error {code})")))
        }
    }
}

impl From<windows::core::Error> for BleError {
    fn from(cause: windows::core::Error) -> Self {
        Self::Other(cause.message())
    }
}
