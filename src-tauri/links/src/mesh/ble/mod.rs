//! The mesh's links over Bluetooth LE. Whatever becomes of the adapter, the rest of the mesh goes on.

mod calling;
mod dialling;
mod pipe;
mod running;

use std::{collections::BTreeSet, sync::Arc, time::Duration};

use picket_ble::{BleError, Radio, Stack};
use picket_core::Uid;
use picket_mesh::{Credentials, LinkKey, Neighbour, Rejection, ble::Power};
use serde::Serialize;
use tokio::{
    sync::{Mutex, Notify, mpsc, oneshot, watch},
    task::JoinHandle,
    time::{error::Elapsed, timeout},
};
use tracing::info;
use ts_rs::TS;

use super::link::{Inboxes, Link};
use crate::supervisor::catch_panic;

/// How often an adapter that cannot be used is tried again.
const RETRY: Duration = Duration::from_secs(3);

/// For any one call to the system.
const CALL_LIMIT: Duration = Duration::from_secs(15);

/// How long the adapter is given to disconnect, since the system would keep the links.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(4);

/// With this many links, no more are made to devices that can be reached already.
pub(super) const ENOUGH_LINKS: usize = 3;

/// The operator's choices for Bluetooth.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BleConfig {
    /// It is on.
    pub enabled: bool,
    /// The adapter, if not the first.
    pub adapter: Option<String>,
    /// How much of the time it scans.
    pub power: Power,
}

/// How Bluetooth is doing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct BleStatus {
    /// The adapter that is in use, if one is.
    pub adapter: Option<String>,
    /// Why none is, though Bluetooth is on. It is tried again by itself.
    pub problem: Option<String>,
    /// Why it cannot advertise. It then joins only those that it finds, and Low Power counts as Balanced.
    pub advertising_problem: Option<String>,
    /// It is looking for others just now.
    pub scanning: bool,
    /// The power mode in force.
    pub power: Power,
    /// That is Full whatever was chosen, because this node is a bridge with peers.
    pub overridden: bool,
    /// Its links, counting those kept in reserve behind a link over Wi-Fi.
    pub links: usize,
}

/// What the mesh wants of Bluetooth.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct DesiredState {
    pub(super) config: BleConfig,
    /// This node is a bridge with peers.
    pub(super) bridging: bool,
    /// Devices to which no further link is needed.
    pub(super) needless: BTreeSet<Uid>,
    /// Devices that have a link over Bluetooth.
    pub(super) linked: BTreeSet<Uid>,
}

/// What Bluetooth tells the mesh.
pub(super) enum BleEvent {
    /// A device has proven itself. Its frames wait until the mesh takes the link.
    Linked {
        key: LinkKey,
        neighbour: Neighbour,
        link: Link,
        taken: oneshot::Sender<()>,
    },
    Ended(LinkKey),
    /// There is no link with the device at this address.
    Refused(String, Rejection),
}

/// What every link over Bluetooth shares.
#[derive(Clone)]
pub(super) struct Shared {
    pub(super) credentials: Credentials,
    pub(super) inboxes: Inboxes,
    pub(super) drained: Arc<Notify>,
    pub(super) news: mpsc::Sender<BleEvent>,
}

/// The mesh's handle on Bluetooth.
pub(super) struct Ble {
    pub(super) status: watch::Receiver<BleStatus>,
    desired: watch::Sender<DesiredState>,
    task: JoinHandle<()>,
}

impl Ble {
    pub(super) fn start(config: BleConfig, shared: Shared) -> Self {
        let (desired, status) = (
            watch::channel(DesiredState { config, ..DesiredState::default() }),
            watch::channel(BleStatus::default()),
        );
        Self {
            status: status.1,
            desired: desired.0,
            task: tokio::spawn(run(desired.1, status.0, shared)),
        }
    }

    pub(super) fn desired(&self, desired: DesiredState) {
        crate::publish(&self.desired, desired);
    }

    pub(super) async fn stop(mut self) {
        drop(self.desired);
        if timeout(SHUTDOWN_GRACE, &mut self.task).await.is_err() {
            self.task.abort();
        }
    }
}

async fn run(
    mut desired: watch::Receiver<DesiredState>,
    status: watch::Sender<BleStatus>,
    shared: Shared,
) {
    while desired.has_changed().is_ok() {
        let config = desired.borrow_and_update().config.clone();
        let problem = if !config.enabled {
            None
        } else if shared.credentials.mission.is_none() {
            Some("it needs a mission key".into())
        } else {
            let outcome = match open(config.adapter.as_deref()).await {
                Ok(radio) => catch_panic(running::run(radio, &mut desired, &status, &shared))
                    .await
                    .unwrap_or_else(|| Err(BleError::Other("it has met a fault in Picket".into()))),
                Err(error) => Err(error),
            };
            outcome.err().map(|error| error.to_string())
        };
        if let Some(problem) = problem.as_ref().filter(|_| status.borrow().problem != problem) {
            info!("mesh: no Bluetooth: {problem}");
        }
        status.send_replace(BleStatus { problem, power: config.power, ..BleStatus::default() });
        // Either way it is time to look again.
        let _ = timeout(RETRY, desired.wait_for(|desired| desired.config != config)).await;
    }
}

/// The name of the adapter that the mesh would use, or why there is none. It transmits nothing.
pub async fn find_adapter(wanted: Option<&str>) -> Result<String, String> {
    open(wanted).await.map(|radio| radio.name().into()).map_err(|error| error.to_string())
}

async fn open(wanted: Option<&str>) -> Result<Radio, BleError> {
    static STACK: Mutex<Option<Stack>> = Mutex::const_new(None);
    call(async { STACK.lock().await.get_or_insert_default().open(wanted).await }).await
}

async fn call<T>(work: impl Future<Output = Result<T, BleError>>) -> Result<T, BleError> {
    call_within(CALL_LIMIT, work).await
}

async fn call_within<T>(
    limit: Duration,
    work: impl Future<Output = Result<T, BleError>>,
) -> Result<T, BleError> {
    timeout(limit, work)
        .await
        .map_err(|_: Elapsed| BleError::Other("the system does not answer".into()))?
}
