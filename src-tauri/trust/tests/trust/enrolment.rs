//! Certificate requests.

use base64::{Engine, engine::general_purpose::STANDARD};
use picket_trust::{Authority, Error, enrolment::Request};
use x509_parser::prelude::{FromDer, X509CertificationRequest};

fn config(entries: &[(&str, &str)]) -> String {
    let entries: String = entries
        .iter()
        .map(|(name, value)| format!(r#"<nameEntry name="{name}" value="{value}"/>"#))
        .collect();
    format!(
        r#"<ns2:certificateConfig xmlns:ns2="c"><nameEntries>{entries}</nameEntries></ns2:certificateConfig>"#
    )
}

#[test]
fn the_subject_has_exactly_the_entries_asked_for_even_when_they_repeat() {
    let config = config(&[
        ("dc", "north"),
        ("DC", "example"),
        ("O", "Å &amp; B"),
        ("OU", "1"),
        ("OU", "2"),
        ("C", "CA"),
    ]);
    let der = STANDARD
        .decode(Request::new("heron", config.as_bytes()).unwrap().body().replace('\n', ""))
        .unwrap();
    let (_, request) = X509CertificationRequest::from_der(&der).unwrap();
    request.verify_signature().unwrap();
    let subject = request.certification_request_info.subject.to_string();
    assert_eq!(subject, "CN=heron, DC=north, DC=example, O=Å & B, OU=1, OU=2, C=CA");
}

#[test]
fn an_unknown_entry_a_login_page_and_another_keys_certificate_are_each_refused() {
    let unknown = Request::new("u", config(&[("ZZ", "x")]).as_bytes());
    assert_eq!(unknown.err(), Some(Error::UnknownNameEntry("ZZ".into())));
    assert!(
        Request::new("u", b"<html/>").err().unwrap().to_string().contains("not a TAK server's")
    );

    let other =
        String::from(Authority::generate("CA", crate::now()).unwrap().0.certificate().clone());
    let answer = format!(r#"{{"signedCert":"{other}"}}"#);
    let refusal =
        Request::new("u", config(&[]).as_bytes()).unwrap().complete(answer.as_bytes()).unwrap_err();
    assert!(refusal.to_string().contains("no certificate for the key"));
}
