//! The TLS handshake, which tells which device is calling.

use std::{io, sync::Arc, time::Duration};

use picket_trust::{Certificate, tls};
use tokio::{net::TcpStream, time::timeout};
use tokio_rustls::TlsAcceptor;

use super::ListenerConfig;
use crate::{Clock, wire::Wire};

const HANDSHAKE_LIMIT: Duration = Duration::from_secs(10);

/// Why the TLS handshake with a client failed.
#[derive(Debug, thiserror::Error)]
pub(super) enum AcceptError {
    #[error("no package has been issued yet")]
    NoAuthority,
    #[error(transparent)]
    Identity(#[from] picket_trust::Error),
    #[error(transparent)]
    Config(#[from] rustls::Error),
    #[error("it did not finish the TLS handshake")]
    TimedOut,
    #[error("TLS failed ({0}); it needs a package that this Picket issued")]
    Tls(io::Error),
    #[error("it has no certificate")]
    NoCertificate,
    #[error("{0}")]
    BadCertificate(String),
    #[error("it was cut off")]
    CutOff,
}

/// Gives the stream, and the fingerprint of a certificate that the listener's authority issued.
pub(super) async fn admit(
    stream: TcpStream,
    config: ListenerConfig,
) -> Result<(Wire, String), AcceptError> {
    let authority = config.authority.ok_or(AcceptError::NoAuthority)?;
    // A laptop's address changes, so the certificate is made for the one that was dialled.
    let dialled = stream.local_addr().map(|address| address.ip().to_canonical().to_string());
    let hosts = config.hosts.into_iter().chain(dialled).collect();
    let identity = authority.server(hosts, Clock::utc())?;
    let tls = tls::server(&identity, Some(authority.0.certificate()))?;

    let stream = timeout(HANDSHAKE_LIMIT, TlsAcceptor::from(Arc::new(tls)).accept(stream)).await;
    let stream = stream.map_err(|_| AcceptError::TimedOut)?.map_err(AcceptError::Tls)?;
    let shown = stream
        .get_ref()
        .1
        .peer_certificates()
        .and_then(<[_]>::first)
        .ok_or(AcceptError::NoCertificate)?;
    let fingerprint =
        Certificate::from_der(shown).map_err(AcceptError::BadCertificate)?.fingerprint();
    Ok((Wire::new(Box::new(stream)), fingerprint))
}
