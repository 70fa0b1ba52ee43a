//! Credentials: for servers and remote gateways, for devices, and for the gateway.

use base64::{Engine, engine::general_purpose::STANDARD};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// A device that has been issued a package.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct IssuedDevice {
    /// Its certificate, whose name is the device's.
    pub certificate: CertificateFacts,
    /// The address that its package dials.
    pub host: String,
}

/// A token, without the token itself. Times are Unix milliseconds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct TokenFacts {
    /// Whose it is.
    pub name: String,
    /// When it was made.
    pub created: i64,
    /// When it stops working.
    pub expires: Option<i64>,
}

/// How to get into a remote gateway.
#[derive(Clone, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum GatewayLogin {
    /// With a token that its operator made.
    Token { token: String },
    /// By signing in to the Firebase project that has this web API key.
    Firebase { api_key: String, email: String, password: String },
}

/// What people ask about a certificate.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct CertificateFacts {
    /// Its common name. Text from whoever made it.
    pub name: String,
    /// When it expires, in Unix milliseconds.
    pub expires: i64,
    /// Its SHA-256 hash, in pairs of hex digits.
    pub fingerprint: String,
}

impl From<&picket_trust::Certificate> for CertificateFacts {
    fn from(certificate: &picket_trust::Certificate) -> Self {
        Self {
            name: crate::words::cut(certificate.name()),
            expires: certificate.expires().millis(),
            fingerprint: certificate.fingerprint(),
        }
    }
}

/// A request to add servers. If the answer is a question, send it all again with that answered.
#[derive(Clone, Default, Deserialize, TS)]
#[serde(default, rename_all = "camelCase")]
#[ts(optional_fields)]
pub struct ServerRequest {
    /// Packages; or loose `.p12` and PEM files; or one image of a QR code. Up to 32 MB in all.
    pub files: Vec<Upload>,
    /// An address, a `tak://` link, or the text of an iTAK code. With files, it is their server's.
    pub text: Option<String>,
    /// The password of the key files, if it is not TAK's usual one.
    pub key_password: Option<String>,
    /// The account.
    pub username: Option<String>,
    /// Its password.
    pub password: Option<String>,
    /// How to get in where there is no client certificate. The default is to enrol.
    pub entry: Option<Entry>,
    /// Where it enrols, if not at 8446.
    pub enrolment_port: Option<u16>,
    /// The fingerprint that the operator has checked and accepts.
    pub fingerprint: Option<String>,
}

/// A file's name and content.
#[derive(Clone, Serialize, Deserialize, TS)]
pub struct Upload {
    /// Its name, without folders.
    pub name: String,
    /// Its content, in base64.
    #[serde(serialize_with = "to_base64", deserialize_with = "from_base64")]
    #[ts(type = "string")]
    pub content: Vec<u8>,
}

fn to_base64<S: serde::Serializer>(bytes: &[u8], json: S) -> Result<S::Ok, S::Error> {
    json.serialize_str(&STANDARD.encode(bytes))
}

fn from_base64<'de, D: serde::Deserializer<'de>>(json: D) -> Result<Vec<u8>, D::Error> {
    STANDARD.decode(String::deserialize(json)?).map_err(serde::de::Error::custom)
}

/// How to get into an encrypted server without a client certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Entry {
    /// Trade the password for a certificate, once.
    Enrol,
    /// Keep the password, and send it on every connection.
    Password,
    /// The server asks for nothing.
    Anonymous,
}

/// What came of a [`ServerRequest`]. Unless it is `added`, nothing was stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Onboarding {
    /// The servers of these names are stored, and will be connected.
    Added { names: Vec<String> },
    /// This file needs `keyPassword`.
    NeedsKeyPassword { file: String },
    /// The files name no server, so they need `text`.
    NeedsAddress,
    /// This host needs `username` and `password`.
    NeedsLogin { host: String },
    /// Nobody vouches for this host. No password has been sent. To go on, give its `fingerprint`.
    NeedsTrust { host: String, certificate: CertificateFacts },
}

/// A change to whom this node connects to, or lets in.
#[derive(Clone, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum AccessCommand {
    /// Connects or disconnects an upstream.
    SetUpstream { key: String, enabled: bool },
    /// Forgets an upstream, and erases its keys.
    RemoveUpstream { key: String },
    /// Cuts off the device whose package has this fingerprint, for good.
    RevokeDevice { fingerprint: String },
    /// Adds a remote gateway, in place of any at the same URL.
    AddGateway { url: String, login: GatewayLogin },
    /// Makes a token for the gateway, which works for so many hours or until it is revoked, and
    /// returns it. It cannot be had again.
    NewToken { name: String, hours: Option<u32> },
    /// Revokes a token, which ends its streams.
    RevokeToken { name: String },
    /// Reads keys and files again, as after the keychain is unlocked.
    Retry,
}
