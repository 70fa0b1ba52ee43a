//! The link to a TAK server, over TCP, TLS or QUIC.
//!
//! Servers deliver a direct message only to the connection whose own report named its addressee.
//! So beside the operator's connection, each bridged device gets one of its own: its *seat*.

mod connection;
mod dial;
mod enrol;
mod seats;
mod task;

use std::{collections::BTreeSet, sync::Arc};

use picket_core::{LinkId, Mode, Operator, Uid};
use picket_trust::{Address, Certificate, Identity, Login};
use tokio::{sync::watch, task::JoinHandle};

pub use dial::probe;
pub use enrol::{ENROLMENT_PORT, enrol};

use crate::{Queue, Reporter, UpstreamLink};

/// A server, and how to get in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    /// What the operator calls it.
    pub name: String,
    /// Its stream.
    pub address: Address,
    /// The private authorities that vouch for it.
    pub trust: Vec<Certificate>,
    /// This device's certificate.
    pub identity: Option<Identity>,
    /// For the auth message.
    pub login: Option<Login>,
}

/// For whom the link speaks.
#[derive(Clone, Debug, PartialEq)]
pub struct Party {
    /// Who is at this node.
    pub operator: Operator,
    /// In Listen the server is told only who that is, and not where.
    pub mode: Mode,
    /// The origins whose devices may keep their seats. This node is one, for those that it vouches for.
    pub origins: BTreeSet<Uid>,
}

/// The node's handle on the link. Dropping it stops the link.
#[derive(Debug)]
pub struct Server {
    /// What the link is to send.
    pub queue: Queue,
    /// How the link is doing.
    pub status: watch::Receiver<UpstreamLink>,
    party: watch::Sender<Party>,
    task: JoinHandle<()>,
}

impl Server {
    /// Starts the link. It keeps trying for as long as it runs.
    pub fn start(link: LinkId, target: Target, party: Party, reports: Reporter) -> Self {
        let (queue, party, status) =
            (Queue::default(), watch::channel(party), watch::channel(UpstreamLink::default()));
        let task =
            task::Task::new(link, Arc::new(target), party.1, queue.clone(), reports, status.0);
        Self { queue, status: status.1, party: party.0, task: tokio::spawn(task.run()) }
    }

    /// Applies a change, without a new connection.
    pub fn configure(&self, party: Party) {
        self.party.send_if_modified(|held| std::mem::replace(held, party) != *held);
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.task.abort();
    }
}
