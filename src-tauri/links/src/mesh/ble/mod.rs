//! The mesh's links over Bluetooth LE. An adapter failure does not stop the rest of the mesh.

mod calling;
mod dialling;
mod pipe;
mod running;
mod system;
mod types;

use std::time::Duration;

use picket_ble::{BleError, Radio, Stack};
use tokio::{
    sync::{Mutex, watch},
    task::JoinHandle,
    time::timeout,
};
use tracing::info;

use system::call;
pub use types::{BleConfig, BleStatus};
pub(super) use types::{BleEvent, DesiredState, Shared};

use crate::supervisor::catch_panic;

/// How often an adapter that cannot be used is tried again.
const RETRY: Duration = Duration::from_secs(3);

/// Time allowed to disconnect at shutdown. Otherwise the system keeps the connections open.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(4);

/// With this many links, no more are made to devices that can be reached already.
pub(super) const ENOUGH_LINKS: usize = 3;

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

    pub(super) fn set_desired(&self, desired: DesiredState) {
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
                    .unwrap_or_else(|| Err(BleError::Other("it had an internal error".into()))),
                Err(error) => Err(error),
            };
            outcome.err().map(|error| error.to_string())
        };
        if let Some(problem) = problem.as_ref().filter(|_| status.borrow().problem != problem) {
            info!("mesh: no Bluetooth: {problem}");
        }
        status.send_replace(BleStatus { problem, power: config.power, ..BleStatus::default() });
        // Try again after the wait, or as soon as the settings change.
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
