//! Chains in which a certificate spells its issuer's name in its own way, as TAK Server's do.

use picket_trust::{Certificate, Identity, Proof, ProofError, tls::Verifier};
use rcgen::{
    BasicConstraints, CertificateParams, DistinguishedName, DnType, DnValue, IsCa, Issuer, KeyPair,
    date_time_ymd,
};
use rustls::{RootCertStore, client::danger::ServerCertVerifier, pki_types::UnixTime};

use crate::now;

fn utf8(name: &str) -> DnValue {
    DnValue::Utf8String(name.into())
}

fn printable(name: &str) -> DnValue {
    DnValue::PrintableString(name.try_into().unwrap())
}

fn params(name: DnValue, is_ca: IsCa) -> CertificateParams {
    let mut params = CertificateParams::default();
    params.distinguished_name = DistinguishedName::new();
    params.distinguished_name.push(DnType::CommonName, name);
    params.is_ca = is_ca;
    params
}

fn authority(name: DnValue) -> CertificateParams {
    params(name, IsCa::Ca(BasicConstraints::Unconstrained))
}

fn key() -> KeyPair {
    KeyPair::generate().unwrap()
}

fn sign(params: &CertificateParams, own: &KeyPair, issuer: DnValue, by: &KeyPair) -> Certificate {
    let signed = params.signed_by(own, &Issuer::new(authority(issuer), by)).unwrap();
    Certificate::from_der(signed.der()).unwrap()
}

/// What a bridge says of a device with this chain. A client says the same of such a server.
fn verdict(key: &KeyPair, chain: &[Certificate], root: &Certificate) -> Result<(), ProofError> {
    let (identity, trust) = (Identity::new(&key.serialize_der(), chain).unwrap(), [root.clone()]);
    let verdict = Proof::new(&identity, "device").unwrap().verify("device", &trust, now());
    let issuers: Vec<_> = chain[1..].iter().map(|issuer| issuer.der().clone()).collect();
    let as_server = Verifier::new(&trust, RootCertStore::empty().into()).verify_server_cert(
        chain[0].der(),
        &issuers,
        &"tak.example".try_into().unwrap(),
        &[],
        UnixTime::now(),
    );
    assert_eq!(as_server.is_ok(), verdict.is_ok());
    verdict
}

#[test]
fn an_issuer_matches_in_any_string_type_letter_case_and_spacing() {
    let (own, root_key) = (key(), key());
    let leaf = params(utf8("device"), IsCa::NoCa);
    let with = |subject: &str, issuer, by| {
        let root = sign(&authority(utf8(subject)), &root_key, utf8(subject), &root_key);
        verdict(&own, &[sign(&leaf, &own, issuer, by)], &root)
    };
    assert_eq!(with("Field CA", printable("Field CA"), &root_key), Ok(()));
    assert_eq!(with("Field CA", printable(" FIELD  ca "), &root_key), Ok(()));
    assert_eq!(
        with("Öst", DnValue::BmpString("o\u{308}st".try_into().unwrap()), &root_key),
        Ok(())
    );

    let other = Err(ProofError::OtherAuthority);
    assert_eq!(with("Field CA", printable("FieldCA"), &root_key), other);
    assert_eq!(with("Field CA", printable("Field CA"), &own), other, "another key signed it");
}

#[test]
fn a_respelled_intermediate_passes_every_other_check_too() {
    let (own, middle_key, root_key) = (key(), key(), key());
    let root = sign(&authority(utf8("Root")), &root_key, utf8("Root"), &root_key);
    let leaf = sign(&params(utf8("device"), IsCa::NoCa), &own, printable("Middle"), &middle_key);
    let with = |middle: &CertificateParams, by| {
        verdict(&own, &[leaf.clone(), sign(middle, &middle_key, printable("Root"), by)], &root)
    };
    let mut middle = authority(utf8("Middle"));
    assert_eq!(with(&middle, &root_key), Ok(()));

    let other = Err(ProofError::OtherAuthority);
    assert_eq!(with(&middle, &middle_key), other, "the root did not sign it");
    assert_eq!(with(&params(utf8("Middle"), IsCa::NoCa), &root_key), other, "it is no authority");
    middle.not_after = date_time_ymd(2020, 1, 1);
    assert_eq!(with(&middle, &root_key), Err(ProofError::OutOfDate));
}
