//! The mesh link: Picket's own mesh over QUIC, found by mDNS or by address, and over Bluetooth.

mod ble;
mod connection;
mod directory;
mod link;
mod mdns;
mod quic;
pub mod reports;
mod session;
mod status;

use std::{net::SocketAddr, sync::Arc, time::Duration};

use picket_core::{LinkId, Log};
use picket_mesh::{DeviceKey, MissionKey};
use tokio::{sync::watch, task::JoinHandle, time::timeout};
use tracing::warn;

pub use ble::{BleConfig, BleStatus, find_adapter};
use session::Session;
pub use status::{MeshLinkStatus, MeshPeer, MeshRoute, Nearby};

use crate::{Queue, Report, Reporter};

/// How often a link that could not start tries again.
const RETRY: Duration = Duration::from_secs(1);

/// All that the link needs to run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MeshConfig {
    /// A change to this drops every link, and starts afresh under a new instance.
    pub network: Network,
    /// A change to this takes effect on the links that there are.
    pub relay: picket_mesh::Config,
    /// A change to this leaves the links over QUIC alone.
    pub ble: BleConfig,
}

/// Whom the link joins, and how it finds them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network {
    /// Where it listens for QUIC.
    pub listen: SocketAddr,
    /// Peers to dial whether or not they advertise, each `host:port`.
    pub peers: Vec<String>,
    /// It advertises and browses.
    pub mdns: bool,
    /// This device.
    pub device: Arc<DeviceKey>,
    /// Without one the mesh is open.
    pub mission: Option<MissionKey>,
    /// The operator's team.
    pub team: String,
    /// It links only within that team.
    pub team_filter: bool,
}

/// The node's handle on the link.
#[derive(Debug)]
pub struct Mesh {
    /// What the link is to send.
    pub queue: Queue,
    /// How the link is doing.
    pub status: watch::Receiver<MeshLinkStatus>,
    config: watch::Sender<Option<MeshConfig>>,
    task: JoinHandle<()>,
}

/// The task's ends of the channels to and from the node.
struct Wiring {
    config: watch::Receiver<Option<MeshConfig>>,
    log: Option<Log>,
    queue: Queue,
    reports: Reporter,
    status: watch::Sender<MeshLinkStatus>,
}

impl Mesh {
    /// Starts the link, which is off without a `config`. Its socket is bound when this returns.
    /// What it carries for others is kept in memory.
    pub fn start(config: Option<MeshConfig>, reports: Reporter) -> Self {
        Self::spawn(config, None, reports)
    }

    /// The same, on the log of the node's hub.
    pub fn start_with_log(config: Option<MeshConfig>, log: Log, reports: Reporter) -> Self {
        Self::spawn(config, Some(log), reports)
    }

    fn spawn(config: Option<MeshConfig>, log: Option<Log>, reports: Reporter) -> Self {
        let (queue, config, status) =
            (Queue::default(), watch::channel(config), watch::channel(MeshLinkStatus::default()));
        let mut wiring =
            Wiring { config: config.1, log, queue: queue.clone(), reports, status: status.0 };
        let first = wiring.open();
        Self { queue, status: status.1, config: config.0, task: tokio::spawn(wiring.run(first)) }
    }

    /// Applies new settings.
    pub fn configure(&self, config: Option<MeshConfig>) {
        crate::publish(&self.config, config);
    }

    /// Stops the link, once it has told its neighbours.
    pub async fn stop(self) {
        drop(self.config);
        let _ = self.task.await;
    }
}

impl Wiring {
    fn open(&mut self) -> Option<Session> {
        let config = self.config.borrow_and_update().clone();
        let opened = config.map(|config| Session::open(config, self.log.clone())).transpose();
        let status = match &opened {
            Ok(session) => session.as_ref().map(Session::first_status).unwrap_or_default(),
            Err(problem) => {
                MeshLinkStatus { problem: Some(problem.clone()), ..MeshLinkStatus::default() }
            }
        };
        if self.publish(status)
            && let Err(problem) = &opened
        {
            warn!("mesh: {problem}");
        }
        opened.ok().flatten()
    }

    async fn run(mut self, mut session: Option<Session>) {
        loop {
            match session {
                Some(session) => {
                    let (reports, down) = (self.reports.clone(), LinkId::Mesh);
                    if !reports.fails("The mesh", Some(down), session.run(&mut self)).await {
                        reports.send(Report::Down(down)).await;
                    }
                }
                None => drop(timeout(RETRY, self.config.changed()).await),
            }
            if self.config.has_changed().is_err() {
                return;
            }
            // What was meant for one mesh must not go to the next.
            self.queue.clear();
            session = self.open();
        }
    }

    /// Says whether that changed anything.
    fn publish(&self, status: MeshLinkStatus) -> bool {
        crate::publish(&self.status, status)
    }
}
