//! Each `[[server]]` and `[[remote_gateway]]`.

use std::{collections::BTreeMap, fmt::Display, path::PathBuf};

use picket_gateway::Limits;
use picket_links::gateway_client::Firebase;
use picket_trust::{Address, Protocol};
use url::Url;

use super::{
    reader::{ParseError, Section},
    values::{any, name, secure_url, url},
};

/// Servers, and apart from them remote gateways, that may be listed.
pub(crate) const MAX_UPSTREAMS: usize = 8;

pub(crate) const PLAIN_PASSWORD: &str =
    "over plain TCP anybody on the way could read the password; use ssl or quic";

/// The keys by which the two kinds of upstream differ.
struct KeyNames {
    account: &'static str,
    files: &'static [&'static str],
    secret_files: &'static [&'static str],
}

const SERVER_KEYS: KeyNames = KeyNames {
    account: "username",
    files: &["package", "cert_file", "key_file", "ca_file"],
    secret_files: &["password_file"],
};
const GATEWAY_KEYS: KeyNames = KeyNames {
    account: "email",
    files: &["ca_file"],
    secret_files: &["token_file", "password_file"],
};

/// One `[[server]]` or `[[remote_gateway]]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UpstreamSettings {
    /// Its place among those of its kind in the file.
    pub index: usize,
    /// What the operator calls it.
    pub name: Option<String>,
    /// It is to be connected.
    pub enabled: bool,
    /// Where it is.
    pub place: Place,
    /// The id of what Picket stored when it was added.
    pub credentials: Option<String>,
    /// A connection package, or loose certificates and keys.
    pub files: Vec<PathBuf>,
    /// The account.
    pub username: Option<String>,
    /// A file with that account's password, a token, or the password of the key files.
    pub secret_file: Option<PathBuf>,
}

/// Where an upstream is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Place {
    /// A TAK server: at this address, or else where its package says.
    Server(Option<Address>),
    /// A gateway with this rate limit, whose token may come from Firebase.
    Gateway { url: Url, firebase: Option<Box<Firebase>>, requests_per_minute: u32 },
}

impl UpstreamSettings {
    pub(crate) fn read_all(root: &Section<'_>) -> Result<Vec<Self>, ParseError> {
        let servers = root.list("server", MAX_UPSTREAMS, Self::read_server, Self::key)?;
        let gateways = root.list("remote_gateway", MAX_UPSTREAMS, Self::read_gateway, Self::key)?;
        let numbered =
            [servers, gateways].into_iter().flat_map(|list| list.into_iter().enumerate());
        Ok(numbered.map(|(index, upstream)| Self { index, ..upstream }).collect())
    }

    /// The port of each server's HTTPS API, by its key, where the settings give one.
    pub(crate) fn read_api_ports(root: &Section<'_>) -> Result<BTreeMap<String, u16>, ParseError> {
        let read =
            |section: &Section<'_>| Ok((Self::read_server(section)?.key(), api_port(section)?));
        let servers = root.list("server", MAX_UPSTREAMS, read, |(key, _)| key.clone())?;
        Ok(servers.into_iter().filter_map(|(key, port)| Some((key, port?))).collect())
    }

    /// Tells it from every other upstream.
    pub fn key(&self) -> String {
        self.credentials.clone().unwrap_or_else(|| self.address())
    }

    /// Its connect string or URL, or failing that its package.
    pub fn address(&self) -> String {
        match &self.place {
            Place::Server(Some(address)) => address.to_string(),
            Place::Server(None) => {
                self.files.first().map(|file| file.display().to_string()).unwrap_or_default()
            }
            Place::Gateway { url, .. } => url.to_string(),
        }
    }

    /// Whether it differs from `other` by no more than its place in the file and its switch.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        *self == Self { index: self.index, enabled: self.enabled, ..other.clone() }
    }

    /// The name of its list in the file.
    pub(crate) fn list(&self) -> &'static str {
        if matches!(self.place, Place::Server(_)) { "server" } else { "remote_gateway" }
    }

    fn read_server(section: &Section<'_>) -> Result<Self, ParseError> {
        let connect: Option<Address> = section.text("connect", str::parse)?;
        let server = Self::read(section, Place::Server(connect.clone()), &SERVER_KEYS)?;
        api_port(section)?;
        if connect.is_none() && section.path("package")?.is_none() {
            Err(section
                .error(r#"a server needs connect = "host:port:tcp", or package = "file.zip""#))
        } else if server.username.is_some()
            && connect.is_some_and(|address| address.protocol == Protocol::Tcp)
        {
            Err(section.error(PLAIN_PASSWORD))
        } else {
            Ok(server)
        }
    }

    fn read_gateway(section: &Section<'_>) -> Result<Self, ParseError> {
        let (sign_in_url, refresh_url) =
            (section.text("sign_in_url", secure_url)?, section.text("refresh_url", secure_url)?);
        let firebase = section
            .text("firebase_api_key", any)?
            .map(|api_key| Firebase { api_key, sign_in_url, refresh_url }.into());
        let requests_per_minute = section
            .integer("requests_per_minute", 1..=u32::MAX)?
            .unwrap_or(Limits::default().requests_per_minute.get());
        let (url, common) =
            (section.text("url", url)?, Self::read(section, Place::Server(None), &GATEWAY_KEYS)?);
        let url =
            url.ok_or_else(|| section.error(r#"a remote gateway needs url = "https://…""#))?;
        Ok(Self { place: Place::Gateway { url, firebase, requests_per_minute }, ..common })
    }

    fn read(section: &Section<'_>, place: Place, keys: &KeyNames) -> Result<Self, ParseError> {
        let KeyNames { account, files, secret_files } = keys;
        let upstream = Self {
            index: 0,
            name: section.text("name", |text| name(text, "name"))?,
            enabled: section.flag("enabled")?.unwrap_or(true),
            place,
            credentials: section.text("credentials", credentials)?,
            files: section.paths(files)?,
            username: section.text(account, any)?,
            secret_file: section.paths(secret_files)?.into_iter().next(),
        };
        if upstream.username.is_some() && upstream.secret_file.is_none() {
            return Err(section.error(format!("{account} needs a password_file")));
        }
        Ok(upstream)
    }
}

fn api_port(section: &Section<'_>) -> Result<Option<u16>, ParseError> {
    section.integer("api_port", 1..=u16::MAX)
}

/// It becomes part of a file's name.
fn credentials(id: &str) -> Result<String, impl Display + use<>> {
    let is_id = (1..=64).contains(&id.len()) && id.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_id
        .then(|| id.to_ascii_lowercase())
        .ok_or("only Picket writes this; remove the entry, and add it again")
}
