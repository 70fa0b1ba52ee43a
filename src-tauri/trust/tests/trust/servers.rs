//! Which servers are taken for the one meant.

use picket_trust::{Certificate, tls::Verifier};
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::{RootCertStore, client::danger::ServerCertVerifier, pki_types::UnixTime};

fn authority(name: &str) -> CertificateParams {
    let mut params = CertificateParams::default();
    params.distinguished_name.push(DnType::CommonName, name);
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    params
}

#[test]
fn an_intermediate_in_a_truststore_vouches_for_any_name_only_if_it_is_private() {
    let key = || KeyPair::generate().unwrap();
    let root = CertifiedIssuer::self_signed(authority("Root"), key()).unwrap();
    let middle = CertifiedIssuer::signed_by(authority("Middle"), key(), &root).unwrap();
    let params = CertificateParams::new(["other.example".to_owned()]).unwrap();
    let server = params.signed_by(&key(), &middle).unwrap();

    let passes = |is_public: bool, dialled: &str| {
        let mut public = RootCertStore::empty();
        public.add_parsable_certificates(is_public.then(|| root.der().clone()));
        let verifier =
            Verifier::new(&[Certificate::from_der(middle.der()).unwrap()], public.into());
        let name = dialled.try_into().unwrap();
        verifier.verify_server_cert(server.der(), &[], &name, &[], UnixTime::now()).is_ok()
    };
    assert!(passes(false, "tak.example") && passes(true, "other.example"));
    assert!(!passes(true, "tak.example"));
}
