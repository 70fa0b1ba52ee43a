//! The peripheral on macOS. It has not been run.
//!
//! CoreBluetooth's objects may not move between threads, so they live on one queue, on which the
//! delegate is called and every job runs.

#![expect(unsafe_code, reason = "CoreBluetooth's bindings are all unsafe")]

use std::{cell::RefCell, collections::HashMap, sync::Arc, time::Duration};

use dispatch2::{DispatchQueue, DispatchRetained};
use objc2::{
    AnyThread, DefinedClass, define_class, msg_send,
    rc::Retained,
    runtime::{AnyObject, ProtocolObject},
};
use objc2_core_bluetooth::{
    CBATTRequest, CBAdvertisementDataServiceUUIDsKey, CBAttributePermissions, CBCentral,
    CBCharacteristic, CBCharacteristicProperties, CBManagerState, CBMutableCharacteristic,
    CBMutableService, CBPeripheralManager, CBPeripheralManagerDelegate, CBUUID,
};
use objc2_foundation::{
    NSArray, NSData, NSDictionary, NSError, NSObject, NSObjectProtocol, NSString,
};
use tokio::sync::{mpsc, watch};

use super::Write;
use crate::{BleError, INWARD, OUTWARD, SERVICE};

/// The system may be asking the operator for permission.
const START_LIMIT: Duration = Duration::from_secs(10);

/// ATT's overhead in the MTU.
const ATT_BYTES: usize = 3;

/// `None` until the system has said whether it advertises.
type Advertising = Option<Result<(), BleError>>;

struct State {
    inbox: mpsc::Sender<Write>,
    advertising: watch::Sender<Advertising>,
    outward: Retained<CBMutableCharacteristic>,
    subscribers: RefCell<HashMap<String, Retained<CBCentral>>>,
}

define_class!(
    // SAFETY: NSObject asks nothing of a subclass, and this one has no `Drop`.
    #[unsafe(super(NSObject))]
    #[ivars = State]
    struct Delegate;

    unsafe impl NSObjectProtocol for Delegate {}

    // SAFETY: each method has its selector's signature, and runs on the manager's queue.
    unsafe impl CBPeripheralManagerDelegate for Delegate {
        #[unsafe(method(peripheralManagerDidUpdateState:))]
        fn state_changed(&self, manager: &CBPeripheralManager) {
            let error = match unsafe { manager.state() } {
                CBManagerState::PoweredOn => return self.publish(manager),
                CBManagerState::Unauthorized => BleError::NoPermission,
                CBManagerState::Unsupported => BleError::NoAdapter,
                _ => BleError::Off,
            };
            self.ivars().advertising.send_replace(Some(Err(error)));
        }

        #[unsafe(method(peripheralManagerDidStartAdvertising:error:))]
        fn advertised(&self, _manager: &CBPeripheralManager, error: Option<&NSError>) {
            let outcome = error.map_or(Ok(()), |error| {
                Err(BleError::Other(error.localizedDescription().to_string()))
            });
            self.ivars().advertising.send_replace(Some(outcome));
        }

        #[unsafe(method(peripheralManager:central:didSubscribeToCharacteristic:))]
        fn subscribed(
            &self,
            _manager: &CBPeripheralManager,
            central: &CBCentral,
            _to: &CBCharacteristic,
        ) {
            self.ivars().subscribers.borrow_mut().insert(id(central), central.into());
        }

        #[unsafe(method(peripheralManager:central:didUnsubscribeFromCharacteristic:))]
        fn unsubscribed(
            &self,
            _manager: &CBPeripheralManager,
            central: &CBCentral,
            _from: &CBCharacteristic,
        ) {
            self.ivars().subscribers.borrow_mut().remove(&id(central));
        }

        #[unsafe(method(peripheralManager:didReceiveWriteRequests:))]
        fn written(&self, _manager: &CBPeripheralManager, requests: &NSArray<CBATTRequest>) {
            for request in requests.to_vec() {
                let (central, value) = unsafe { (request.central(), request.value()) };
                let mtu = (unsafe { central.maximumUpdateValueLength() } + ATT_BYTES)
                    .try_into()
                    .unwrap_or(u16::MAX);
                let chunk = value.map(|value| value.to_vec()).unwrap_or_default();
                let _ = self.ivars().inbox.try_send(Write { central: id(&central), mtu, chunk });
            }
        }
    }
);

impl Delegate {
    fn publish(&self, manager: &CBPeripheralManager) {
        let inward = characteristic(
            INWARD,
            CBCharacteristicProperties::WriteWithoutResponse,
            CBAttributePermissions::Writeable,
        );
        let both = NSArray::<CBCharacteristic>::from_slice(&[&inward, &self.ivars().outward]);
        let services = NSArray::from_retained_slice(&[core_uuid(SERVICE)]);
        // SAFETY: the key is the system's own, and takes an array of CBUUID.
        unsafe {
            let service = CBMutableService::initWithType_primary(
                CBMutableService::alloc(),
                &core_uuid(SERVICE),
                true,
            );
            service.setCharacteristics(Some(&both));
            manager.removeAllServices();
            manager.addService(&service);
            let data = NSDictionary::<NSString, AnyObject>::from_slices(
                &[CBAdvertisementDataServiceUUIDsKey],
                &[&services],
            );
            manager.startAdvertising(Some(&data));
        }
    }
}

/// The manager keeps only a weak reference to its delegate.
struct Objects(Retained<CBPeripheralManager>, Retained<Delegate>);

// SAFETY: after they are made, they are used only by jobs on their own serial queue.
unsafe impl Send for Objects {}
unsafe impl Sync for Objects {}

pub(super) struct Server {
    queue: DispatchRetained<DispatchQueue>,
    objects: Arc<Objects>,
    advertising: watch::Receiver<Advertising>,
}

impl Server {
    pub(super) async fn start(_: &str, inbox: mpsc::Sender<Write>) -> Result<Self, BleError> {
        let mut server = Self::new(inbox);
        let answer =
            tokio::time::timeout(START_LIMIT, server.advertising.wait_for(Option::is_some)).await;
        let outcome = answer.ok().and_then(|answer| answer.ok()?.clone());
        outcome.unwrap_or(Err(BleError::NoPermission)).map(|()| server)
    }

    pub(super) async fn is_advertising(&self) -> bool {
        *self.advertising.borrow() == Some(Ok(()))
    }

    pub(super) async fn notify(&self, central: &str, chunk: Vec<u8>) {
        let central = central.to_owned();
        self.run(move |Objects(manager, delegate)| {
            let State { outward, subscribers, .. } = delegate.ivars();
            let Some(central) = subscribers.borrow().get(&central).cloned() else { return };
            // SAFETY: the characteristic is the manager's own. A full queue loses the chunk, which is sent again.
            unsafe {
                manager.updateValue_forCharacteristic_onSubscribedCentrals(
                    &NSData::with_bytes(&chunk),
                    outward,
                    Some(&NSArray::from_retained_slice(&[central])),
                );
            }
        });
    }

    fn new(inbox: mpsc::Sender<Write>) -> Self {
        let (queue, advertising) =
            (DispatchQueue::new("app.picket.peripheral", None), watch::channel(None));
        let outward = characteristic(
            OUTWARD,
            CBCharacteristicProperties::Notify,
            CBAttributePermissions::Readable,
        );
        let state =
            State { inbox, advertising: advertising.0, outward, subscribers: RefCell::default() };
        // SAFETY: `init` is NSObject's, and the queue is serial, as the delegate needs.
        let objects = unsafe {
            let delegate: Retained<Delegate> =
                msg_send![super(Delegate::alloc().set_ivars(state)), init];
            let manager = CBPeripheralManager::initWithDelegate_queue(
                CBPeripheralManager::alloc(),
                Some(ProtocolObject::from_ref(&*delegate)),
                Some(&queue),
            );
            Objects(manager, delegate)
        };
        Self { queue, objects: objects.into(), advertising: advertising.1 }
    }

    fn run(&self, job: impl FnOnce(&Objects) + Send + 'static) {
        let objects = self.objects.clone();
        self.queue.exec_async(move || job(&objects));
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // SAFETY: both may be called in any state.
        self.run(|Objects(manager, _)| unsafe {
            manager.stopAdvertising();
            manager.removeAllServices();
        });
    }
}

fn characteristic(
    uuid: uuid::Uuid,
    properties: CBCharacteristicProperties,
    permissions: CBAttributePermissions,
) -> Retained<CBMutableCharacteristic> {
    // SAFETY: one that is written or notified must have no fixed value, and has none.
    unsafe {
        CBMutableCharacteristic::initWithType_properties_value_permissions(
            CBMutableCharacteristic::alloc(),
            &core_uuid(uuid),
            properties,
            None,
            permissions,
        )
    }
}

fn core_uuid(uuid: uuid::Uuid) -> Retained<CBUUID> {
    // SAFETY: the data is 16 bytes long.
    unsafe { CBUUID::UUIDWithData(&NSData::with_bytes(uuid.as_bytes())) }
}

/// The central's id, in the format that btleplug uses.
fn id(central: &CBCentral) -> String {
    // SAFETY: it only reads a property.
    unsafe { central.identifier() }.UUIDString().to_string().to_lowercase()
}
