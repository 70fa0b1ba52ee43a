//! Checks a chain in which an issuer's name is spelled differently from that issuer's own subject.
//!
//! webpki compares names byte for byte, but TAK Server writes an issuer with another string type.
//! So webpki is given copies of the certificates with the issuer respelled. Each signature is still
//! checked over the original bytes, and all of webpki's other checks stay as they are.

use rustls::pki_types::{
    AlgorithmIdentifier, CertificateDer, InvalidSignature, SignatureVerificationAlgorithm,
    TrustAnchor,
};

use crate::{
    Certificate,
    identity::MAX_CHAIN,
    name::{Name, sequence},
    provider::provider,
};

/// Other spellings of its issuer that are tried for one certificate.
const MAX_SPELLINGS: usize = 3;

/// What webpki needs to check one chain.
pub(crate) struct Attempt<'a> {
    pub(crate) own: &'a CertificateDer<'a>,
    pub(crate) issuers: &'a [CertificateDer<'a>],
    pub(crate) algorithms: &'a [&'a dyn SignatureVerificationAlgorithm],
}

/// A certificate with its issuer respelled.
#[derive(Debug)]
struct Respelled {
    der: CertificateDer<'static>,
    /// The signed part, as it is in `der` and as it was signed.
    body: Vec<u8>,
    signed: Vec<u8>,
}

/// Checks the signature of a respelled certificate over what was really signed.
#[derive(Debug)]
struct OverOriginal<'a> {
    algorithm: &'static dyn SignatureVerificationAlgorithm,
    copies: &'a [&'a Respelled],
}

/// Runs `check` on the chain as it is, and if that fails, with names matched as RFC 5280 says.
pub(crate) fn verify<E>(
    own: &CertificateDer<'_>,
    issuers: &[CertificateDer<'_>],
    anchors: &[TrustAnchor<'_>],
    check: impl Fn(Attempt<'_>) -> Result<(), E>,
) -> Result<(), E> {
    let usual = provider().signature_verification_algorithms.all;
    let Err(refusal) = check(Attempt { own, issuers, algorithms: usual }) else { return Ok(()) };

    let parsed =
        issuers.iter().take(2 * MAX_CHAIN).filter_map(|der| Certificate::from_der(der).ok());
    let parsed: Vec<_> = parsed.collect();
    let subjects = anchors.iter().map(|anchor| Name::from_content(&anchor.subject));
    let subjects: Vec<_> =
        subjects.chain(parsed.iter().map(|found| found.subject().clone())).collect();
    let of_issuers: Vec<_> = parsed.iter().flat_map(|found| respell(found, &subjects)).collect();
    let of_own = Certificate::from_der(own).map(|own| respell(&own, &subjects)).unwrap_or_default();
    let copies: Vec<_> = of_own.iter().chain(&of_issuers).collect();
    if copies.is_empty() {
        return Err(refusal);
    }

    let wrapped: Vec<_> =
        usual.iter().map(|&algorithm| OverOriginal { algorithm, copies: &copies }).collect();
    let algorithms: Vec<_> = wrapped.iter().map(|algorithm| algorithm as _).collect();
    let issuers: Vec<_> =
        issuers.iter().chain(of_issuers.iter().map(|copy| &copy.der)).cloned().collect();
    let attempt = |own| check(Attempt { own, issuers: &issuers, algorithms: &algorithms });
    of_own.iter().fold(attempt(own), |verdict, copy| verdict.or_else(|_| attempt(&copy.der)))
}

/// A copy of `certificate` for each other spelling of its issuer among `subjects`.
fn respell(certificate: &Certificate, subjects: &[Name]) -> Vec<Respelled> {
    let issuer = certificate.issuer();
    let spellings = subjects.iter().filter(|subject| *subject != issuer && subject.matches(issuer));
    let copy = |spelling: &Name| {
        let mut outer = elements(certificate.der())?;
        let mut fields = elements(outer.first()?)?;
        // The issuer comes before the subject, which may be the same.
        *fields.iter_mut().find(|field| **field == issuer.0)? = spelling.0.clone();
        let body = sequence(&fields.concat());
        let signed = std::mem::replace(outer.first_mut()?, body.clone());
        Some(Respelled { der: sequence(&outer.concat()).into(), body, signed })
    };
    spellings.take(MAX_SPELLINGS).filter_map(copy).collect()
}

/// The DER of each element of a sequence.
fn elements(der: &[u8]) -> Option<Vec<Vec<u8>>> {
    yasna::parse_der(der, |reader| reader.collect_sequence_of(|element| element.read_der())).ok()
}

impl SignatureVerificationAlgorithm for OverOriginal<'_> {
    fn verify_signature(
        &self,
        public_key: &[u8],
        message: &[u8],
        signature: &[u8],
    ) -> Result<(), InvalidSignature> {
        let copy = self.copies.iter().find(|copy| copy.body == message);
        let signed = copy.map_or(message, |copy| &copy.signed);
        self.algorithm.verify_signature(public_key, signed, signature)
    }

    fn public_key_alg_id(&self) -> AlgorithmIdentifier {
        self.algorithm.public_key_alg_id()
    }

    fn signature_alg_id(&self) -> AlgorithmIdentifier {
        self.algorithm.signature_alg_id()
    }
}
