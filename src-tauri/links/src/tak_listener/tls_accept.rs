//! The TLS handshake, which tells which device is calling.

use std::{sync::Arc, time::Duration};

use picket_trust::{Certificate, tls};
use tokio::{net::TcpStream, time::timeout};
use tokio_rustls::TlsAcceptor;

use super::ListenerConfig;
use crate::{Clock, wire::Wire};

const HANDSHAKE_LIMIT: Duration = Duration::from_secs(10);

/// Gives the stream, and the fingerprint of a certificate that the listener's authority issued.
pub(super) async fn admit(
    stream: TcpStream,
    config: ListenerConfig,
) -> Result<(Wire, String), String> {
    let authority = config.authority.ok_or("no package has been issued yet")?;
    // A laptop's address changes, so the certificate is made for the one that was dialled.
    let dialled = stream.local_addr().map(|address| address.ip().to_canonical().to_string());
    let hosts = config.hosts.into_iter().chain(dialled).collect();
    let identity = authority.server(hosts, Clock::utc()).map_err(|cause| cause.to_string())?;
    let tls = tls::server(&identity, Some(authority.0.certificate()))
        .map_err(|cause| cause.to_string())?;

    let stream = timeout(HANDSHAKE_LIMIT, TlsAcceptor::from(Arc::new(tls)).accept(stream)).await;
    let stream = stream.map_err(|_| "it did not finish the TLS handshake")?.map_err(|cause| {
        format!("TLS failed ({cause}); it needs a package that this Picket issued")
    })?;
    let shown = stream
        .get_ref()
        .1
        .peer_certificates()
        .and_then(<[_]>::first)
        .ok_or("it has no certificate")?;
    let fingerprint = Certificate::from_der(shown)?.fingerprint();
    Ok((Wire::new(Box::new(stream)), fingerprint))
}
