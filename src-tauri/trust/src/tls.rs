//! TLS as TAK uses it. There is no way to ask for a connection that checks nothing.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use picket_cot::Timestamp;
use rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, Error, RootCertStore, ServerConfig,
    SignatureScheme,
    client::{
        Resumption,
        danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier},
        verify_server_cert_signed_by_trust_anchor, verify_server_name,
    },
    crypto,
    pki_types::{CertificateDer, ServerName, UnixTime},
    server::{ParsedCertificate, WebPkiClientVerifier},
    sign::SingleCertAndKey,
};

pub use crate::provider::provider;
use crate::{Certificate, Identity, chain, identity::MAX_CHAIN};

/// Decides whether a server is the one meant, and remembers what it showed.
///
/// A private authority vouches for its servers under any name, since TAK servers are seldom
/// dialled by the name on their certificate. A public one vouches only for the name dialled.
#[derive(Debug)]
pub struct Verifier {
    private: Vec<Certificate>,
    private_roots: RootCertStore,
    public_roots: Arc<RootCertStore>,
    /// The latest chain that a server showed, and the verdict on it.
    shown: Mutex<(Vec<Certificate>, Option<Error>)>,
}

impl Verifier {
    /// Trusts each of `private`, as an authority or as the server's own certificate.
    pub fn new(private: &[Certificate], public_roots: Arc<RootCertStore>) -> Arc<Self> {
        let mut private_roots = RootCertStore::empty();
        private_roots.add_parsable_certificates(private.iter().map(|root| root.der().clone()));
        // A public root in a truststore must not come to vouch for every site under any name.
        private_roots.roots.retain(|root| {
            let key = &root.subject_public_key_info;
            public_roots.roots.iter().all(|public| public.subject_public_key_info != *key)
        });
        Arc::new(Self {
            private: private.into(),
            private_roots,
            public_roots,
            shown: Mutex::default(),
        })
    }

    /// The fingerprint of the certificate that a server last showed.
    pub fn fingerprint(&self) -> String {
        self.shown().0.first().map(Certificate::fingerprint).unwrap_or_default()
    }

    /// If the last server was refused: why, and its chain, with its own certificate first.
    pub fn refusal(&self) -> Option<(Error, Vec<Certificate>)> {
        let (chain, refusal) = self.shown().clone();
        Some((refusal?, chain))
    }

    /// A client config that uses this verifier, and presents `identity`.
    pub fn client(self: &Arc<Self>, identity: Option<&Identity>) -> Result<ClientConfig, Error> {
        let builder = ClientConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()?
            .dangerous()
            .with_custom_certificate_verifier(self.clone());
        let mut config = match identity.map(Identity::certified) {
            Some(own) => builder.with_client_cert_resolver(Arc::new(SingleCertAndKey::from(own))),
            None => builder.with_no_client_auth(),
        };
        // A resumed session would skip the checks.
        config.resumption = Resumption::disabled();
        Ok(config)
    }

    fn shown(&self) -> MutexGuard<'_, (Vec<Certificate>, Option<Error>)> {
        self.shown.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn judge(
        &self,
        own: &CertificateDer<'_>,
        issuers: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        now: UnixTime,
    ) -> Result<(), Error> {
        if let Some(pinned) = self.private.iter().find(|pinned| pinned.der() == own) {
            let now = Timestamp::MIN + Duration::from_secs(now.as_secs());
            let why = if now > pinned.expires() {
                CertificateError::Expired
            } else {
                CertificateError::NotValidYet
            };
            return pinned.check_dates(now).map_err(|_| why.into());
        }
        let chains_to = |roots: &RootCertStore, by: &[_]| {
            chain::verify(own, by, &roots.roots, |attempt| {
                let chain::Attempt { own, issuers, algorithms } = attempt;
                let own = ParsedCertificate::try_from(own)?;
                verify_server_cert_signed_by_trust_anchor(&own, roots, issuers, now, algorithms)
            })
        };
        // A public intermediate among the private ones must not vouch for any name either.
        let private: Vec<_> = self.private.iter().map(|found| found.der().clone()).collect();
        let intermediates = [issuers, &private, &[issuers, &private].concat()];
        if intermediates.iter().any(|by| chains_to(&self.public_roots, by).is_ok()) {
            return verify_server_name(&ParsedCertificate::try_from(own)?, name);
        }
        chains_to(&self.private_roots, issuers)
    }
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        own: &CertificateDer<'_>,
        issuers: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        let verdict = self.judge(own, issuers, name, now);
        let chain = [own].into_iter().chain(issuers).take(MAX_CHAIN);
        *self.shown() = (
            chain.map_while(|der| Certificate::from_der(der).ok()).collect(),
            verdict.clone().err(),
        );
        verdict.map(|()| ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let algorithms = provider().signature_verification_algorithms;
        crypto::verify_tls12_signature(message, certificate, signature, &algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let algorithms = provider().signature_verification_algorithms;
        crypto::verify_tls13_signature(message, certificate, signature, &algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        provider().signature_verification_algorithms.supported_schemes()
    }
}

/// A server that shows `identity`. With `clients`, each client needs a certificate from that authority.
pub fn server(identity: &Identity, clients: Option<&Certificate>) -> Result<ServerConfig, Error> {
    let verifier = match clients {
        Some(authority) => {
            let mut roots = RootCertStore::empty();
            roots.add(authority.der().clone())?;
            let verifier = WebPkiClientVerifier::builder_with_provider(roots.into(), provider());
            verifier.build().map_err(|cause| Error::General(cause.to_string()))?
        }
        None => WebPkiClientVerifier::no_client_auth(),
    };
    Ok(ServerConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()?
        .with_client_cert_verifier(verifier)
        .with_cert_resolver(Arc::new(SingleCertAndKey::from(identity.certified()))))
}

pub(crate) fn unix_time(time: Timestamp) -> UnixTime {
    UnixTime::since_unix_epoch(time.since(Timestamp::MIN))
}
