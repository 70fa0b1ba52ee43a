//! Enrolment messages: the certificate request, and the server's answer.

use base64::{Engine, engine::general_purpose::STANDARD};
use picket_cot::Document;
use rcgen::{KeyPair, PublicKeyData, SigningKey};
use serde_json::Value;
use yasna::{DERWriter, models::ObjectIdentifier};

use crate::{Certificate, Error, Identity, identity::new_key};

const ANSWER: &str = "the server's answer";
const COMMON_NAME: &[u64] = &[2, 5, 4, 3];
const COUNTRY: &[u64] = &[2, 5, 4, 6];
const DOMAIN_COMPONENT: &[u64] = &[0, 9, 2342, 19_200_300, 100, 1, 25];
const EMAIL: &[u64] = &[1, 2, 840, 113_549, 1, 9, 1];
const ECDSA_WITH_SHA256: &[u64] = &[1, 2, 840, 10_045, 4, 3, 2];

const ATTRIBUTES: &[(&str, &[u64])] = &[
    ("CN", COMMON_NAME),
    ("C", COUNTRY),
    ("DC", DOMAIN_COMPONENT),
    ("E", EMAIL),
    ("EMAILADDRESS", EMAIL),
    ("L", &[2, 5, 4, 7]),
    ("O", &[2, 5, 4, 10]),
    ("OU", &[2, 5, 4, 11]),
    ("S", &[2, 5, 4, 8]),
    ("SERIALNUMBER", &[2, 5, 4, 5]),
    ("ST", &[2, 5, 4, 8]),
    ("STREET", &[2, 5, 4, 9]),
    ("T", &[2, 5, 4, 12]),
    ("UID", &[0, 9, 2342, 19_200_300, 100, 1, 1]),
];

/// A new key, and the request for its certificate.
pub struct Request {
    key: KeyPair,
    der: Vec<u8>,
}

impl Request {
    /// The subject is the user's name and exactly the entries in `config`, which is the body of
    /// `/Marti/api/tls/config`. TAK Server counts them.
    pub fn new(username: &str, config: &[u8]) -> Result<Self, Error> {
        let mut subject = vec![(COMMON_NAME, username.to_owned())];
        for (name, value) in name_entries(config)? {
            let known = ATTRIBUTES.iter().find(|(known, _)| known.eq_ignore_ascii_case(&name));
            subject.push((known.ok_or(Error::UnknownNameEntry(name))?.1, value));
        }
        // rcgen's own requests cannot repeat an attribute, as `DC` and `OU` often do.
        let key = new_key()?;
        let info = yasna::construct_der(|writer| {
            writer.write_sequence(|info| {
                info.next().write_u8(0);
                info.next().write_sequence(|name| {
                    subject.iter().for_each(|(kind, value)| attribute(name.next(), kind, value));
                });
                info.next().write_der(&key.subject_public_key_info());
                info.next()
                    .write_tagged_implicit(yasna::Tag::context(0), |none| none.write_set(|_| ()));
            });
        });
        let signature = key.sign(&info).map_err(Error::making)?;
        let der = yasna::construct_der(|writer| {
            writer.write_sequence(|request| {
                request.next().write_der(&info);
                request.next().write_sequence(|algorithm| {
                    algorithm.next().write_oid(&ObjectIdentifier::from_slice(ECDSA_WITH_SHA256));
                });
                request.next().write_bitvec_bytes(&signature, 8 * signature.len());
            });
        });
        Ok(Self { key, der })
    }

    /// The body for `/Marti/api/tls/signClient/v2`, as ATAK sends it: base64 in lines.
    pub fn body(&self) -> String {
        self.der.chunks(48).map(|line| STANDARD.encode(line) + "\n").collect()
    }

    /// Reads the answer, in JSON or XML. Gives the new identity, and the server's authorities.
    pub fn complete(self, answer: &[u8]) -> Result<(Identity, Vec<Certificate>), Error> {
        let fields: Vec<(String, String)> = match json(answer) {
            Some(Value::Object(fields)) => (fields.into_iter())
                .filter_map(|(name, value)| Some((name, value.as_str()?.into())))
                .collect(),
            _ => (xml(answer)?.root().children())
                .map(|field| (field.name().into(), field.text().into()))
                .collect(),
        };
        let mut certificates = Vec::new();
        for (name, value) in fields {
            if name.ends_with("signedCert") || name.starts_with("ca") {
                let found =
                    Certificate::try_from(value).map_err(|why| Error::damaged(ANSWER, why))?;
                certificates.extend((!certificates.contains(&found)).then_some(found));
            }
        }
        let identity = Identity::new(self.key.serialized_der(), &certificates).map_err(|_| {
            Error::damaged(ANSWER, "it has no certificate for the key that was sent")
        })?;
        certificates.retain(|found| found != identity.certificate());
        Ok((identity, certificates))
    }
}

fn name_entries(config: &[u8]) -> Result<Vec<(String, String)>, Error> {
    if let Some(json) = json(config) {
        let list = json["nameEntries"]["nameEntry"].as_array().or(json["nameEntries"].as_array());
        let entry =
            |entry: &Value| Some((entry["name"].as_str()?.into(), entry["value"].as_str()?.into()));
        return Ok(list.into_iter().flatten().filter_map(entry).collect());
    }
    let document = xml(config)?;
    if !document.root().is("certificateConfig") {
        return Err(Error::damaged(ANSWER, "it is not a TAK server's certificate configuration"));
    }
    let entries = (document.all("nameEntry"))
        .filter_map(|entry| Some((entry.value("name")?.into(), entry.attribute("value")?.into())));
    Ok(entries.collect())
}

/// Servers mislabel their answers, so the content decides.
fn json(bytes: &[u8]) -> Option<Value> {
    serde_json::from_str(&picket_cot::text::decode(bytes).ok()?).ok()
}

fn xml(bytes: &[u8]) -> Result<Document, Error> {
    Document::parse(bytes).map_err(|cause| Error::damaged(ANSWER, cause))
}

fn attribute(writer: DERWriter<'_>, kind: &[u64], value: &str) {
    writer.write_set(|set| {
        set.next().write_sequence(|pair| {
            pair.next().write_oid(&ObjectIdentifier::from_slice(kind));
            match kind {
                COUNTRY if value.bytes().all(|byte| byte.is_ascii_alphabetic()) => {
                    pair.next().write_printable_string(value);
                }
                DOMAIN_COMPONENT | EMAIL if value.is_ascii() => pair.next().write_ia5_string(value),
                _ => pair.next().write_utf8_string(value),
            }
        });
    });
}
