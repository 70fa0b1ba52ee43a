//! One X.509 certificate, and the few facts about it that people ask for.

use std::fmt;

use base64::{Engine, engine::general_purpose::STANDARD};
use picket_cot::Timestamp;
use rustls::pki_types::CertificateDer;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use x509_parser::prelude::{FromDer, SubjectPublicKeyInfo};

use crate::{Error, name::Name};

/// Several times any real certificate.
const MAX_BYTES: usize = 16 * 1024;

/// A certificate that parses. That says nothing of whether to trust it. In JSON it is base64.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Certificate {
    der: CertificateDer<'static>,
    name: String,
    subject: Name,
    issuer: Name,
    public_key: Vec<u8>,
    begins: Timestamp,
    expires: Timestamp,
    is_ca: bool,
}

impl Certificate {
    /// Reads the DER form.
    pub fn from_der(der: &[u8]) -> Result<Self, String> {
        if der.len() > MAX_BYTES {
            return Err("a certificate is over 16 KB".into());
        }
        let (_, parsed) = x509_parser::parse_x509_certificate(der)
            .map_err(|_| "a certificate is damaged".to_owned())?;
        let common_name = parsed.subject().iter_common_name().find_map(|name| name.as_str().ok());
        let time = |time: x509_parser::time::ASN1Time| {
            Timestamp::from_millis(time.timestamp().saturating_mul(1000))
        };
        Ok(Self {
            der: der.to_vec().into(),
            name: common_name.map_or_else(|| parsed.subject().to_string(), str::to_owned),
            subject: Name(parsed.subject().as_raw().into()),
            issuer: Name(parsed.issuer().as_raw().into()),
            public_key: parsed.public_key().raw.into(),
            begins: time(parsed.validity().not_before),
            expires: time(parsed.validity().not_after),
            is_ca: parsed.is_ca(),
        })
    }

    /// The DER form.
    pub fn der(&self) -> &CertificateDer<'static> {
        &self.der
    }

    /// Its common name. It is text from whoever made it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// When it stops being valid.
    pub fn expires(&self) -> Timestamp {
        self.expires
    }

    /// Its SHA-256 hash, as `openssl x509 -fingerprint -sha256` writes it.
    pub fn fingerprint(&self) -> String {
        let bytes: Vec<_> = Sha256::digest(&self.der).iter().map(|b| format!("{b:02X}")).collect();
        bytes.join(":")
    }

    /// Whether `text` is its whole fingerprint, in any letter case and with any separators.
    pub fn has_fingerprint(&self, text: &str) -> bool {
        let digits = |text: &str| text.replace([':', ' ', '-'], "").trim().to_ascii_uppercase();
        digits(text) == digits(&self.fingerprint())
    }

    /// Its public key without the name of the algorithm. For RSA that is PKCS#1.
    pub fn bare_key(&self) -> Vec<u8> {
        let parsed = SubjectPublicKeyInfo::from_der(&self.public_key);
        parsed.map(|(_, info)| info.subject_public_key.data.into()).unwrap_or_default()
    }

    /// Fails if the certificate has expired or is not valid yet.
    pub fn check_dates(&self, now: Timestamp) -> Result<(), Error> {
        let name = self.name.clone();
        if now > self.expires {
            Err(Error::Expired { name, date: self.expires.date() })
        } else if now < self.begins {
            Err(Error::Premature { name, date: self.begins.date() })
        } else {
            Ok(())
        }
    }

    /// Whether it may sign others. Old roots do not say so, but sign themselves.
    pub(crate) fn is_authority(&self) -> bool {
        self.is_ca || self.is_self_issued()
    }

    pub(crate) fn is_self_issued(&self) -> bool {
        self.subject.matches(&self.issuer)
    }

    /// Compares names only. Use it to order a chain, never to decide trust.
    pub(crate) fn names_as_issuer(&self, other: &Self) -> bool {
        self.issuer.matches(&other.subject)
    }

    pub(crate) fn subject(&self) -> &Name {
        &self.subject
    }

    pub(crate) fn issuer(&self) -> &Name {
        &self.issuer
    }

    pub(crate) fn public_key(&self) -> &[u8] {
        &self.public_key
    }
}

impl TryFrom<String> for Certificate {
    type Error = String;

    /// Takes base64 with or without line breaks and PEM's first and last lines.
    fn try_from(text: String) -> Result<Self, String> {
        let body = text.split("-----").max_by_key(|part| part.len()).unwrap_or_default();
        let der = STANDARD.decode(body.split_whitespace().collect::<String>());
        Self::from_der(&der.map_err(|_| "a certificate is not in base64")?)
    }
}

impl From<Certificate> for String {
    fn from(certificate: Certificate) -> Self {
        STANDARD.encode(certificate.der)
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Certificate({:?})", self.name)
    }
}
