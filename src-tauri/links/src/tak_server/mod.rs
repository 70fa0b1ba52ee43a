//! The link to a TAK server, over TCP, TLS or QUIC.
//!
//! Servers deliver a direct message only to the connection whose own report named its addressee.
//! So beside the operator's connection, each bridged device gets a proxy connection.

mod alerts;
mod audience;
mod channels;
mod connection;
mod enrol;
mod handle;
mod proxies;
mod secondary;
mod session;
mod uid_limit;
mod users;

use picket_core::LinkId;
use picket_trust::{Address, Certificate, Identity, Login};

pub use channels::{Channel, ChannelError};
pub use enrol::{ENROLMENT_PORT, enrol};
pub use handle::{Server, ServerOptions, ServerStatus};

#[expect(deprecated, reason = "released programs use them")]
pub use crate::compat::start_server as start;
use crate::{
    ConnectError, LinkEventSender, LinkTask, UpstreamIdentity, UpstreamTask,
    upstream::{Wiring, dial},
};

/// A server and its credentials.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    /// What the operator calls it.
    pub name: String,
    /// The address of its stream.
    pub address: Address,
    /// The private authorities that vouch for it.
    pub trust: Vec<Certificate>,
    /// This device's certificate.
    pub identity: Option<Identity>,
    /// For the auth message.
    pub login: Option<Login>,
}

/// Starts the link. It keeps trying for as long as it runs.
pub fn spawn(
    link: LinkId,
    target: Target,
    options: ServerOptions,
    identity: UpstreamIdentity,
    events: &LinkEventSender,
) -> (UpstreamTask, Server) {
    let label = format!("Server {}", target.name);
    let server = Server::new(target, options, identity.operator.uid.clone());
    let (name, handle) = (label.clone(), server.clone());
    let task = LinkTask::spawn((&name, link), identity, events, move |io| {
        session::run(Wiring::new(&label, io), server.clone())
    });
    (task, handle)
}

/// Checks that `target` can be reached and trusted, and sends it nothing of ours.
pub async fn probe(target: &Target) -> Result<(), ConnectError> {
    match dial(&target.address, &target.trust, None).await {
        Err(ConnectError::WantsCertificate | ConnectError::CertificateRefused) => Ok(()),
        outcome => outcome.map(drop),
    }
}
