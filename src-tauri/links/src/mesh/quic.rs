//! The QUIC endpoint.
//!
//! TLS here only encrypts. Each run makes a nameless certificate that nobody checks; who is at the
//! other end is proven by the mesh handshake, which is bound to the TLS session.

use std::{error::Error, net::SocketAddr, sync::Arc, time::Duration};

use picket_mesh::Lane;
use quinn::{
    ClientConfig, Endpoint, EndpointConfig, ServerConfig, TokioRuntime, TransportConfig,
    crypto::rustls::{QuicClientConfig, QuicServerConfig},
};
use rustls::{
    DigitallySignedStruct, SignatureScheme,
    client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier},
    crypto::{self, WebPkiSupportedAlgorithms},
    pki_types::{CertificateDer, PrivatePkcs8KeyDer, ServerName, UnixTime},
};

/// The same for every version: versions are settled in the handshake, where a mismatch can be named.
const ALPN: &[u8] = b"picket-mesh";

/// A link that is silent for this long is dead. Keep-alives go well within it.
const IDLE_LIMIT: Duration = Duration::from_secs(8);
const KEEP_ALIVE: Duration = Duration::from_secs(2);

/// Bytes in flight on one lane. It is small, so that a backlog waits where newer positions can
/// replace it, and so that one lane cannot use up the connection's allowance.
const LANE_WINDOW: u32 = 128 * 1024;

/// Connection attempts that may wait to be looked at.
const MAX_INCOMING: usize = 128;

pub(super) fn bind(address: SocketAddr) -> Result<Endpoint, Box<dyn Error + Send + Sync>> {
    let mut transport = TransportConfig::default();
    transport
        .max_idle_timeout(Some(IDLE_LIMIT.try_into()?))
        .keep_alive_interval(Some(KEEP_ALIVE))
        .max_concurrent_bidi_streams(1u8.into())
        .max_concurrent_uni_streams((Lane::ALL.len() as u8).into())
        .stream_receive_window(LANE_WINDOW.into())
        .datagram_receive_buffer_size(None);
    let transport = Arc::new(transport);

    let provider = picket_trust::tls::provider();
    let certified = rcgen::generate_simple_self_signed([])?;
    let key = PrivatePkcs8KeyDer::from(certified.signing_key.serialize_der());
    let mut server = rustls::ServerConfig::builder_with_provider(provider.clone())
        .with_protocol_versions(&[&rustls::version::TLS13])?
        .with_no_client_auth()
        .with_single_cert(vec![certified.cert.der().clone()], key.into())?;
    server.alpn_protocols = vec![ALPN.into()];
    let mut server = ServerConfig::with_crypto(Arc::new(QuicServerConfig::try_from(server)?));
    server
        .transport_config(transport.clone())
        .max_incoming(MAX_INCOMING)
        .incoming_buffer_size(16 * 1024);

    let verifier = Arc::new(AnyCertificate(provider.signature_verification_algorithms));
    let mut client = rustls::ClientConfig::builder_with_provider(provider)
        .with_protocol_versions(&[&rustls::version::TLS13])?
        .dangerous()
        .with_custom_certificate_verifier(verifier)
        .with_no_client_auth();
    client.alpn_protocols = vec![ALPN.into()];
    // A ticket would let an onlooker tie one connection to another.
    client.resumption = rustls::client::Resumption::disabled();
    let mut client = ClientConfig::new(Arc::new(QuicClientConfig::try_from(client)?));
    client.transport_config(transport);

    let socket = crate::socket::bind_udp(address)?;
    let mut endpoint =
        Endpoint::new(EndpointConfig::default(), Some(server), socket, Arc::new(TokioRuntime))?;
    endpoint.set_default_client_config(client);
    Ok(endpoint)
}

#[derive(Debug)]
struct AnyCertificate(WebPkiSupportedAlgorithms);

impl ServerCertVerifier for AnyCertificate {
    fn verify_server_cert(
        &self,
        _: &CertificateDer<'_>,
        _: &[CertificateDer<'_>],
        _: &ServerName<'_>,
        _: &[u8],
        _: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        _: &[u8],
        _: &CertificateDer<'_>,
        _: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        Err(rustls::PeerIncompatible::Tls12NotOffered.into())
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        crypto::verify_tls13_signature(message, certificate, signature, &self.0)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.0.supported_schemes()
    }
}
