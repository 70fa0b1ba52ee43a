//! The link to a Meshtastic radio. `picket_radio` has the protocol, and this has the I/O.

mod address;
mod connection;
mod serial;
mod task;

use std::sync::Arc;

use picket_core::LinkId;
use picket_radio::{Change, ChangeError, Options, RadioState};
use serde::Serialize;
use tokio::sync::{Mutex, mpsc, oneshot};
use ts_rs::TS;

pub use self::{
    address::{Address, AddressError},
    serial::{RadioPort, ports},
};
use crate::{LinkEventSender, LinkTask};

/// How the link to a radio is doing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct RadioLink {
    /// The radio, while it is connected.
    pub radio: Option<RadioState>,
    /// Why it is not.
    pub problem: Option<String>,
}

/// The node's handle on the link.
pub type RadioTask = LinkTask<Options, RadioLink>;

/// Changes the radio's own settings.
#[derive(Clone, Debug)]
pub struct Controls(mpsc::Sender<Request>);

type Request = (Change, oneshot::Sender<Result<(), ChangeError>>);

impl Controls {
    /// Returns once the radio's settings, read back, show the change.
    pub async fn change(&self, change: Change) -> Result<(), ChangeError> {
        let (reply, outcome) = oneshot::channel();
        self.0.try_send((change, reply)).map_err(|_| ChangeError::Busy)?;
        outcome.await.unwrap_or(Err(ChangeError::NotConnected))
    }
}

/// Starts the link. It keeps trying for as long as it runs.
pub fn spawn(
    link: LinkId,
    address: Address,
    options: Options,
    events: &LinkEventSender,
) -> (RadioTask, Controls) {
    let (controls, requests) = mpsc::channel(1);
    let (name, requests) = (format!("Radio {}", address.name()), Arc::new(Mutex::new(requests)));
    let task = LinkTask::spawn((&name, link), options, events, move |io| {
        let (address, requests) = (address.clone(), requests.clone());
        async move { task::run(address, io, &mut *requests.lock().await).await }
    });
    (task, Controls(controls))
}
