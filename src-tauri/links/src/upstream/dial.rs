//! Opens a byte stream to a server.

use std::{
    net::{Ipv4Addr, Ipv6Addr, SocketAddr},
    sync::Arc,
    time::Duration,
};

use picket_trust::{Address, Certificate, Identity, Protocol, tls::Verifier};
use quinn::{ConnectionError, Endpoint, TransportConfig, crypto::rustls::QuicClientConfig};
use rustls::{ClientConfig, pki_types::ServerName};
use tokio::{
    net::{TcpStream, lookup_host},
    time::timeout,
};
use tokio_rustls::TlsConnector;

use crate::{
    Clock, ConnectError,
    wire::{Duplex, set_low_latency},
};

/// For each address of a host, handshake included.
const CONNECT_LIMIT: Duration = Duration::from_secs(10);

/// Addresses of one host that are tried.
const MAX_ADDRESSES: usize = 4;

const QUIC_ALPN: &[u8] = b"takstream";

/// The stream, and a tag that is the same for everyone who reaches this server.
type Dialled = Result<(Box<dyn Duplex>, String), ConnectError>;

/// Connects to `server`, which `trust` or a public authority must vouch for unless it is plain.
pub(crate) async fn dial(
    server: &Address,
    trust: &[Certificate],
    identity: Option<&Identity>,
) -> Dialled {
    if let Some(identity) = identity {
        identity.certificate().check_dates(Clock::utc())?;
    }
    let found = timeout(CONNECT_LIMIT, lookup_host((&*server.host, server.port))).await;
    let mut outcome = Err(ConnectError::NoSuchHost);
    for address in found.into_iter().flatten().flatten().take(MAX_ADDRESSES) {
        let attempt = timeout(CONNECT_LIMIT, connect(server, trust, identity, address))
            .await
            .unwrap_or(Err(ConnectError::NoAnswer));
        match (attempt, &outcome) {
            // "No route" for one address is less useful than the error from another address.
            (Err(ConnectError::Unreachable), Err(earlier))
                if *earlier != ConnectError::NoSuchHost => {}
            (
                failed @ Err(
                    ConnectError::Unreachable | ConnectError::Refused | ConnectError::NoAnswer,
                ),
                _,
            ) => outcome = failed,
            (decisive, _) => return decisive,
        }
    }
    outcome
}

async fn connect(
    server: &Address,
    trust: &[Certificate],
    identity: Option<&Identity>,
    address: SocketAddr,
) -> Dialled {
    if server.protocol == Protocol::Tcp {
        let stream = tcp(address).await?;
        // Each computer's loopback leads to a different server.
        let salt = if address.ip().is_loopback() { fastrand::u64(..) } else { 0 };
        return Ok((Box::new(stream), format!("{address}/{salt:x}")));
    }
    let verifier = picket_net::verifier(trust);
    let explain =
        |cause: &(dyn std::error::Error + 'static)| ConnectError::of(cause, Some(&verifier));
    let config = verifier.client(identity).map_err(|cause| explain(&cause))?;
    let wire: Box<dyn Duplex> = if server.protocol == Protocol::Quic {
        quic(config, address, &server.host, &verifier).await?
    } else {
        let name =
            ServerName::try_from(server.host.clone()).map_err(|_| ConnectError::NoSuchHost)?;
        match TlsConnector::from(Arc::new(config)).connect(name, tcp(address).await?).await {
            Ok(stream) => Box::new(stream),
            Err(cause) => {
                let error = explain(&cause);
                return Err(if error == ConnectError::Closed {
                    ConnectError::NotTls
                } else {
                    error
                });
            }
        }
    };
    Ok((wire, verifier.fingerprint().replace(':', "").chars().take(16).collect()))
}

async fn tcp(address: SocketAddr) -> Result<TcpStream, ConnectError> {
    TcpStream::connect(address)
        .await
        .inspect(set_low_latency)
        .map_err(|cause| ConnectError::of(&cause, None))
}

async fn quic(
    mut tls: ClientConfig,
    address: SocketAddr,
    host: &str,
    verifier: &Verifier,
) -> Result<Box<dyn Duplex>, ConnectError> {
    let explain =
        |cause: &(dyn std::error::Error + 'static)| ConnectError::of(cause, Some(verifier));
    tls.alpn_protocols = vec![QUIC_ALPN.into()];
    let tls = QuicClientConfig::try_from(tls).map_err(|cause| explain(&cause))?;
    let mut transport = TransportConfig::default();
    transport.max_concurrent_bidi_streams(0u8.into()).max_concurrent_uni_streams(0u8.into());
    let mut config = quinn::ClientConfig::new(Arc::new(tls));
    config.transport_config(transport.into());

    let any = if address.is_ipv4() {
        (Ipv4Addr::UNSPECIFIED, 0).into()
    } else {
        (Ipv6Addr::UNSPECIFIED, 0).into()
    };
    let endpoint = Endpoint::client(any).map_err(|cause| explain(&cause))?;
    let connecting =
        endpoint.connect_with(config, address, host).map_err(|cause| explain(&cause))?;
    let opened = async { connecting.await?.open_bi().await };
    match opened.await {
        Ok((send, receive)) => Ok(Box::new(tokio::io::join(receive, send))),
        // QUIC carries a TLS alert as an error code from 256 up.
        Err(ConnectionError::ConnectionClosed(closed))
            if u64::from(closed.error_code) >> 8 == 1 =>
        {
            Err(ConnectError::of_alert((u64::from(closed.error_code) as u8).into()))
        }
        Err(cause) => Err(explain(&cause)),
    }
}
