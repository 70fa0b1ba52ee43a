//! The mesh link: Picket's own mesh over QUIC, found by mDNS or by address, and over Bluetooth.

mod ble;
mod config;
mod connection;
mod directory;
pub mod events;
mod link;
mod mdns;
mod quic;
mod session;
mod status;

use picket_core::{LinkId, Log};

pub use ble::{BleConfig, BleStatus, find_adapter};
pub use config::{MeshConfig, Network};
use session::{MeshIo, Session};
pub use status::{MeshLinkStatus, MeshPeer, MeshRoute, Nearby};

#[expect(deprecated, reason = "released programs use them")]
pub use crate::compat::Mesh;
use crate::{LinkEventSender, LinkTask, RunResult};

/// Starts the link, which is off without a `config`. Its socket is bound when this returns. It
/// keeps what it carries in the router's `log`, or else in memory.
pub fn spawn(
    config: Option<MeshConfig>,
    log: Option<Log>,
    events: &LinkEventSender,
) -> LinkTask<Option<MeshConfig>, MeshLinkStatus> {
    let open = move |io| open(io, log.clone());
    LinkTask::spawn(("The mesh", LinkId::Mesh), config, events, open).stopping_itself()
}

fn open(mut io: MeshIo, log: Option<Log>) -> impl Future<Output = RunResult> {
    let config = io.config.borrow_and_update().clone();
    let opened = config.map(|config| Session::open(config, log)).transpose();
    let status = match &opened {
        Ok(session) => session.as_ref().map(Session::first_status).unwrap_or_default(),
        Err(error) => {
            MeshLinkStatus { problem: Some(error.to_string()), ..MeshLinkStatus::default() }
        }
    };
    crate::publish(&io.status, status);
    async move {
        match opened? {
            Some(session) => session.run(&mut io).await,
            None => drop(io.config.changed().await),
        }
        Ok(())
    }
}
