//! The peripheral on BlueZ.

use std::sync::Arc;

use bluer::{
    Adapter, Session,
    adv::{Advertisement, AdvertisementHandle, Type},
    gatt::local::{
        Application, ApplicationHandle, Characteristic, CharacteristicNotifier,
        CharacteristicNotify, CharacteristicNotifyMethod, CharacteristicWrite,
        CharacteristicWriteMethod, Service,
    },
};
use futures_util::FutureExt;
use tokio::sync::{Mutex, mpsc};

use super::Write;
use crate::{BleError, INWARD, OUTWARD, SERVICE};

/// BlueZ gives one notifier for all subscribers.
type Notifier = Arc<Mutex<Option<CharacteristicNotifier>>>;

pub(super) struct Server {
    notifier: Notifier,
    adapter: Adapter,
    _registered: (AdvertisementHandle, ApplicationHandle, Session),
}

impl Server {
    pub(super) async fn start(adapter: &str, inbox: mpsc::Sender<Write>) -> Result<Self, BleError> {
        Self::register(adapter, inbox).await.map_err(|cause| BleError::of(&cause))
    }

    pub(super) async fn is_advertising(&self) -> bool {
        self.adapter.active_advertising_instances().await.is_ok_and(|count| count > 0)
    }

    pub(super) async fn notify(&self, _: &str, chunk: Vec<u8>) {
        if let Some(notifier) = &mut *self.notifier.lock().await {
            // It fails once nobody is subscribed.
            let _ = notifier.notify(chunk).await;
        }
    }

    async fn register(adapter: &str, inbox: mpsc::Sender<Write>) -> bluer::Result<Self> {
        let (session, notifier) = (Session::new().await?, Notifier::default());
        let adapter = session.adapter(adapter)?;
        let characteristics = vec![inward(inbox), outward(notifier.clone())];
        let services =
            vec![Service { uuid: SERVICE, primary: true, characteristics, ..Service::default() }];
        let application = adapter
            .serve_gatt_application(Application { services, ..Application::default() })
            .await?;
        let advertisement = Advertisement {
            advertisement_type: Type::Peripheral,
            service_uuids: [SERVICE].into(),
            discoverable: Some(true),
            ..Advertisement::default()
        };
        let advertisement = adapter.advertise(advertisement).await?;
        Ok(Self { notifier, adapter, _registered: (advertisement, application, session) })
    }
}

fn inward(inbox: mpsc::Sender<Write>) -> Characteristic {
    // The other method, a socket, credits writes to the wrong central.
    let method = CharacteristicWriteMethod::Fun(Box::new(move |chunk, request| {
        let _ = inbox.try_send(Write {
            central: request.device_address.to_string(),
            mtu: request.mtu,
            chunk,
        });
        std::future::ready(Ok(())).boxed()
    }));
    let write = CharacteristicWrite {
        write_without_response: true,
        method,
        ..CharacteristicWrite::default()
    };
    Characteristic { uuid: INWARD, write: Some(write), ..Characteristic::default() }
}

fn outward(held: Notifier) -> Characteristic {
    let method = CharacteristicNotifyMethod::Fun(Box::new(move |notifier| {
        let held = held.clone();
        async move { *held.lock().await = Some(notifier) }.boxed()
    }));
    let notify = CharacteristicNotify { notify: true, method, ..CharacteristicNotify::default() };
    Characteristic { uuid: OUTWARD, notify: Some(notify), ..Characteristic::default() }
}
