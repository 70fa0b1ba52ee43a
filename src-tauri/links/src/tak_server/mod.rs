//! The link to a TAK server, over TCP, TLS or QUIC.
//!
//! Servers deliver a direct message only to the connection whose own report named its addressee.
//! So beside the operator's connection, each bridged device gets one of its own: its *seat*.

mod connection;
mod enrol;
mod seats;
mod task;

use std::sync::Arc;

use picket_core::LinkId;
use picket_trust::{Address, Certificate, Identity, Login};

pub use enrol::{ENROLMENT_PORT, enrol};

use crate::{Party, Problem, Reporter, Upstream, upstream::dial};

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

/// Starts the link. It keeps trying for as long as it runs.
pub fn start(link: LinkId, target: Target, party: Party, reports: Reporter) -> Upstream {
    let (label, target) = (format!("Server {}", target.name), Arc::new(target));
    Upstream::start(link, label, party, reports, move |wiring| task::run(wiring, target.clone()))
}

/// Checks that `target` can be reached and trusted, and sends it nothing of ours.
pub async fn probe(target: &Target) -> Result<(), Problem> {
    match dial(&target.address, &target.trust, None).await {
        Err(Problem::WantsCertificate | Problem::CertificateRefused) => Ok(()),
        outcome => outcome.map(drop),
    }
}
