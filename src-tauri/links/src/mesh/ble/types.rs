//! The settings, status and events that Bluetooth exchanges with the rest of the mesh.

use std::{collections::BTreeSet, sync::Arc};

use picket_core::Uid;
use picket_mesh::{Credentials, LinkKey, Neighbour, Rejection, ble::Power};
use serde::Serialize;
use tokio::sync::{Notify, mpsc, oneshot};
use ts_rs::TS;

use crate::mesh::link::{Inboxes, Link};

/// The operator's choices for Bluetooth.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BleConfig {
    /// Bluetooth is on.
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

/// The state that the mesh asks of Bluetooth.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct DesiredState {
    pub(crate) config: BleConfig,
    /// This node is a bridge with peers.
    pub(crate) bridging: bool,
    /// Devices to which no further link is needed.
    pub(crate) needless: BTreeSet<Uid>,
    /// Devices that have a link over Bluetooth.
    pub(crate) linked: BTreeSet<Uid>,
}

/// An event from Bluetooth to the mesh.
pub(crate) enum BleEvent {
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
pub(crate) struct Shared {
    pub(crate) credentials: Credentials,
    pub(crate) inboxes: Inboxes,
    pub(crate) drained: Arc<Notify>,
    pub(crate) ble_events: mpsc::Sender<BleEvent>,
}
