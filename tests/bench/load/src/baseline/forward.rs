//! Bare forwarding over quinn, with one signature check at each hop.

use std::{fs, net::SocketAddr, path::Path, sync::Arc};

use anyhow::{Context, Result};
use ed25519_dalek::{SIGNATURE_LENGTH, Signature, Signer, SigningKey};
use memchr::memmem;
use quinn::{ClientConfig, Endpoint, SendStream, ServerConfig, TransportConfig};
use rustls::{RootCertStore, pki_types::PrivatePkcs8KeyDer};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt, BufReader},
    net::TcpListener,
};

const SEED: [u8; 32] = [7; 32];
const NAME: &str = "hop.test";
const EVENT_END: &[u8] = b"</event>";
const READ_BYTES: usize = 32 * 1024;

pub(super) struct Hop {
    endpoint: Endpoint,
    next: Option<SendStream>,
}

impl Hop {
    pub(super) async fn open(
        own: SocketAddr,
        folder: &Path,
        next: Option<SocketAddr>,
    ) -> Result<Self> {
        let certificate_of = |address: SocketAddr| folder.join(format!("{}.der", address.port()));
        let certified = rcgen::generate_simple_self_signed([NAME.into()])?;
        fs::write(certificate_of(own), certified.cert.der())?;
        let key = PrivatePkcs8KeyDer::from(certified.signing_key.serialize_der());
        let config =
            ServerConfig::with_single_cert(vec![certified.cert.der().clone()], key.into())?;
        let endpoint = Endpoint::server(config, own)?;
        let Some(next) = next else { return Ok(Self { endpoint, next: None }) };

        let (mut roots, mut transport) = (RootCertStore::empty(), TransportConfig::default());
        roots.add(fs::read(certificate_of(next))?.into())?;
        transport.keep_alive_interval(Some(std::time::Duration::from_secs(2)));
        let mut config = ClientConfig::with_root_certificates(Arc::new(roots))?;
        config.transport_config(transport.into());
        let stream = endpoint.connect_with(config, next, NAME)?.await?.open_uni().await?;
        Ok(Self { endpoint, next: Some(stream) })
    }

    pub(super) async fn serve(self, listener: TcpListener, first: bool) -> Result<()> {
        // On a worker, as the connection's driver is, so that no frame crosses threads for nothing.
        tokio::spawn(async move {
            if first { self.sign(listener).await } else { self.check(listener).await }
        })
        .await?
    }

    /// Reads one client after another.
    async fn sign(self, listener: TcpListener) -> Result<()> {
        let (key, mut next) = (SigningKey::from_bytes(&SEED), self.next.context("it is alone")?);
        loop {
            let (mut socket, mut bytes) =
                (listener.accept().await?.0, Vec::with_capacity(READ_BYTES));
            while socket.read_buf(&mut bytes).await? > 0 {
                let mut rest = &bytes[..];
                while let Some(end) = memmem::find(rest, EVENT_END) {
                    let event;
                    (event, rest) = rest.split_at(end + EVENT_END.len());
                    next.write_all(&frame(&key.sign(event).to_bytes(), event)).await?;
                }
                bytes.drain(..bytes.len() - rest.len());
            }
        }
    }

    /// The last of the chain writes to the client that came latest.
    async fn check(mut self, listener: TcpListener) -> Result<()> {
        let key = SigningKey::from_bytes(&SEED).verifying_key();
        let connection = self.endpoint.accept().await.context("it has closed")?.await?;
        let mut stream = BufReader::with_capacity(READ_BYTES, connection.accept_uni().await?);
        let (mut signature, mut client) = ([0; SIGNATURE_LENGTH], None);
        loop {
            let mut event = vec![0; stream.read_u32().await? as usize];
            stream.read_exact(&mut signature).await?;
            stream.read_exact(&mut event).await?;
            key.verify_strict(&event, &Signature::from_bytes(&signature))?;
            if let Some(next) = &mut self.next {
                next.write_all(&frame(&signature, &event)).await?;
                continue;
            }
            if let Some(accepted) = futures_util::FutureExt::now_or_never(listener.accept()) {
                client.insert(accepted?.0).set_nodelay(true)?;
            }
            if let Some(socket) = &mut client {
                // It may have left.
                let _ = socket.write_all(&event).await;
            }
        }
    }
}

fn frame(signature: &[u8], event: &[u8]) -> Vec<u8> {
    [&(event.len() as u32).to_be_bytes(), signature, event].concat()
}
