//! Requests to web servers, all with the same TLS and the same bounds.

use std::{
    sync::{Arc, LazyLock},
    time::Duration,
};

use picket_trust::{Certificate, Identity, tls::Verifier};
use reqwest::{Client, RequestBuilder, Response, redirect};
use rustls::RootCertStore;
use url::{Host, Url};

use crate::ConnectError;

const CONNECT_LIMIT: Duration = Duration::from_secs(10);
const ANSWER_LIMIT: Duration = Duration::from_secs(30);

/// Checks servers against the `private` authorities, and those that the system trusts.
pub fn verifier(private: &[Certificate]) -> Arc<Verifier> {
    static PUBLIC: LazyLock<Arc<RootCertStore>> = LazyLock::new(|| {
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
        roots.into()
    });
    Verifier::new(private, PUBLIC.clone())
}

/// An HTTP client.
#[derive(Clone, Debug)]
pub struct Web {
    /// Makes requests for [`Self::send`].
    pub client: Client,
    verifier: Arc<Verifier>,
}

impl Web {
    /// A client that also trusts the `private` authorities. It follows no redirect, which could
    /// carry a secret elsewhere.
    pub fn new(private: &[Certificate]) -> Result<Self, ConnectError> {
        Self::build(private, None, redirect::Policy::none())
    }

    /// Like [`Self::new`], for a server that wants this device's certificate.
    pub fn with_identity(
        private: &[Certificate],
        identity: &Identity,
    ) -> Result<Self, ConnectError> {
        Self::build(private, Some(identity), redirect::Policy::none())
    }

    /// A client for what needs no secret, which follows a few redirects.
    pub fn for_public_files() -> Result<Self, ConnectError> {
        Self::build(&[], None, redirect::Policy::limited(4))
    }

    fn build(
        private: &[Certificate],
        identity: Option<&Identity>,
        redirects: redirect::Policy,
    ) -> Result<Self, ConnectError> {
        let verifier = verifier(private);
        let client = Client::builder()
            .tls_backend_preconfigured(
                verifier.client(identity).map_err(|cause| ConnectError::of(&cause, None))?,
            )
            .redirect(redirects)
            .no_proxy()
            .user_agent(concat!("Picket/", env!("CARGO_PKG_VERSION")))
            .connect_timeout(CONNECT_LIMIT)
            .read_timeout(ANSWER_LIMIT)
            .timeout(ANSWER_LIMIT)
            .build();
        Ok(Self { client: client.map_err(|cause| ConnectError::of(&cause, None))?, verifier })
    }

    /// Sends a request, and gives the answer whatever its status.
    pub async fn send(&self, request: RequestBuilder) -> Result<Response, ConnectError> {
        request.send().await.map_err(|cause| self.explain(cause))
    }

    /// The body of `answer`, unless it is over `limit` bytes.
    pub async fn body(&self, mut answer: Response, limit: usize) -> Result<Vec<u8>, ConnectError> {
        let mut body = Vec::new();
        while let Some(chunk) = answer.chunk().await.map_err(|cause| self.explain(cause))? {
            if body.len() + chunk.len() > limit {
                return Err(ConnectError::Other(format!(
                    "its answer is over the limit of {} KB",
                    limit / 1024
                )));
            }
            body.extend(chunk);
        }
        Ok(body)
    }

    fn explain(&self, cause: reqwest::Error) -> ConnectError {
        // A URL may hold a secret.
        let cause = cause.without_url();
        if cause.is_timeout() {
            ConnectError::NoAnswer
        } else {
            ConnectError::of(&cause, Some(&self.verifier))
        }
    }
}

/// Whether `url` names this computer.
pub fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    }
}
