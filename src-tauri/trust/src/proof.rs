//! Onboarding proofs: a device shows that it holds a TAK client certificate.

use base64::{Engine, engine::general_purpose::STANDARD};
use picket_cot::Timestamp;
use rustls::SignatureScheme;
use serde::{Deserialize, Serialize};
use webpki::{EndEntityCert, KeyUsage};

use crate::{
    Certificate, Identity,
    chain::{self, Attempt},
    identity::MAX_CHAIN,
    tls,
};

/// Prefix of the signed message. Nothing that a TLS handshake signs starts with it.
const LABEL: &[u8] = b"picket-mesh/1 onboarding\0";

/// One for each kind of key. The RSA scheme is deterministic, so an unchanged proof looks
/// unchanged.
const SCHEMES: [SignatureScheme; 4] = [
    SignatureScheme::RSA_PKCS1_SHA256,
    SignatureScheme::ECDSA_NISTP256_SHA256,
    SignatureScheme::ECDSA_NISTP384_SHA384,
    SignatureScheme::ED25519,
];

/// A client certificate, and its key's signature over a device's uid, which is the hash of the
/// device's key.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proof {
    /// The certificate and any intermediates, each in base64.
    chain: Vec<String>,
    /// As TLS numbers it.
    scheme: u16,
    signature: String,
}

/// Why a proof fails. A later variant is closer to a valid proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ProofError {
    /// It is damaged, or was made for another device.
    Forged,
    /// Another authority issued the certificate.
    OtherAuthority,
    /// The certificate has expired, or is not valid yet.
    OutOfDate,
}

impl Proof {
    /// Shows that `device` holds `identity`.
    pub fn new(identity: &Identity, device: &str) -> Option<Self> {
        let signer = identity.signer().choose_scheme(&SCHEMES)?;
        let signature = STANDARD.encode(signer.sign(&[LABEL, device.as_bytes()].concat()).ok()?);
        // The verifier already has the root certificate.
        let chain = (identity.chain())
            .filter(|link| *link == identity.certificate() || !link.is_self_issued())
            .map(|link| link.clone().into());
        Some(Self { chain: chain.collect(), scheme: signer.scheme().into(), signature })
    }

    /// Whether it shows that `device` holds a certificate that one of `trust` vouches for now.
    pub fn verify(
        &self,
        device: &str,
        trust: &[Certificate],
        now: Timestamp,
    ) -> Result<(), ProofError> {
        let chain = self.chain.iter().take(MAX_CHAIN).cloned().map(Certificate::try_from);
        let chain: Vec<_> = chain.collect::<Result<_, _>>().map_err(|_| ProofError::Forged)?;
        let (own, issuers) = chain.split_first().ok_or(ProofError::Forged)?;
        let certificate = EndEntityCert::try_from(own.der()).map_err(|_| ProofError::Forged)?;

        let algorithms = tls::provider().signature_verification_algorithms;
        let signature = STANDARD.decode(&self.signature).map_err(|_| ProofError::Forged)?;
        let message = [LABEL, device.as_bytes()].concat();
        let named =
            algorithms.mapping.iter().filter(|(scheme, _)| u16::from(*scheme) == self.scheme);
        (named.flat_map(|(_, algorithms)| *algorithms))
            .find(|algorithm| {
                certificate.verify_signature(**algorithm, &message, &signature).is_ok()
            })
            .ok_or(ProofError::Forged)?;

        let anchors: Vec<_> = trust
            .iter()
            .filter_map(|root| webpki::anchor_from_trusted_cert(root.der()).ok())
            .collect();
        let issuers: Vec<_> = issuers.iter().map(|issuer| issuer.der().clone()).collect();
        let (time, usage) = (tls::unix_time(now), KeyUsage::client_auth());
        let check = |Attempt { own, issuers, algorithms }: Attempt<'_>| {
            let own = EndEntityCert::try_from(own)?;
            own.verify_for_usage(algorithms, &anchors, issuers, time, usage, None, None).map(drop)
        };
        match chain::verify(own.der(), &issuers, &anchors, check) {
            Ok(()) => Ok(()),
            Err(webpki::Error::CertExpired { .. } | webpki::Error::CertNotValidYet { .. }) => {
                Err(ProofError::OutOfDate)
            }
            Err(_) => Err(ProofError::OtherAuthority),
        }
    }
}
