//! A private key with its certificate.

use std::{fmt, sync::Arc};

use rcgen::{KeyPair, PKCS_ECDSA_P256_SHA256};
use rustls::{
    pki_types::PrivateKeyDer,
    sign::{CertifiedKey, SigningKey},
};
use zeroize::Zeroizing;

use crate::{Certificate, Error, provider::provider};

/// Certificates in a chain. Real ones have one to three.
pub(crate) const MAX_CHAIN: usize = 5;

/// A private key with its certificate. The key is never printed.
#[derive(Clone)]
pub struct Identity {
    certificate: Certificate,
    issuers: Vec<Certificate>,
    key: Zeroizing<Vec<u8>>,
    signer: Arc<dyn SigningKey>,
}

impl Identity {
    /// Finds the certificate of `key` among `certificates`, and then its issuers in order.
    /// The key is DER, in PKCS#8, PKCS#1 or SEC 1.
    pub fn new(key: &[u8], certificates: &[Certificate]) -> Result<Self, Error> {
        let der = PrivateKeyDer::try_from(key).map_err(|_| Error::UnsupportedKey)?.clone_key();
        let signer = provider().key_provider.load_private_key(der);
        let signer = signer.map_err(|_| Error::UnsupportedKey)?;
        let public = signer.public_key().ok_or(Error::UnsupportedKey)?;
        let own = certificates.iter().filter(|found| found.public_key() == &*public);
        let certificate = own.max_by_key(|found| found.expires()).ok_or(Error::NoCertificate)?;
        let chain = std::iter::successors(Some(certificate), |last| {
            certificates.iter().find(|next| !last.is_self_issued() && last.names_as_issuer(next))
        });
        let issuers = chain.take(MAX_CHAIN).skip(1).cloned().collect();
        Ok(Self { certificate: certificate.clone(), issuers, key: key.to_vec().into(), signer })
    }

    /// Its own certificate.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// Its own certificate, then each issuer that is known.
    pub fn chain(&self) -> impl Iterator<Item = &Certificate> {
        [&self.certificate].into_iter().chain(&self.issuers)
    }

    /// The private key, to be stored.
    pub fn key(&self) -> &[u8] {
        &self.key
    }

    pub(crate) fn signer(&self) -> &dyn SigningKey {
        &*self.signer
    }

    pub(crate) fn certified(&self) -> CertifiedKey {
        CertifiedKey::new(
            self.chain().map(|link| link.der().clone()).collect(),
            self.signer.clone(),
        )
    }
}

impl PartialEq for Identity {
    fn eq(&self, other: &Self) -> bool {
        self.chain().eq(other.chain())
    }
}

impl Eq for Identity {}

impl fmt::Debug for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Identity({:?})", self.certificate.name())
    }
}

/// A new P-256 key. Every TAK server and client that supports elliptic curves accepts it.
pub(crate) fn new_key() -> Result<KeyPair, Error> {
    KeyPair::generate_for(&PKCS_ECDSA_P256_SHA256).map_err(Error::making)
}
