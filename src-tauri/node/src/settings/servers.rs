//! Each `[[server]]`, and the `[tak_listener]` section.

use std::{net::SocketAddr, path::PathBuf};

use picket_trust::Address;

use super::{
    reader::{Mistake, Section},
    values::{address, name},
};

/// Servers, and apart from them remote gateways, that may be listed.
pub(crate) const MAX_UPSTREAMS: usize = 8;

/// One `[[server]]`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ServerSettings {
    /// What the operator calls it.
    pub name: Option<String>,
    /// It is to be connected.
    pub enabled: bool,
    /// Its stream. With a package, this takes the place of the package's.
    pub connect: Option<Address>,
    /// The id of what an import or an enrolment stored.
    pub credentials: Option<String>,
    /// A connection package, or loose certificates and keys, read at each start.
    pub files: Vec<PathBuf>,
    /// For the auth message.
    pub username: Option<String>,
    /// A file with that account's password, or with the password of the key files.
    pub password_file: Option<PathBuf>,
}

impl ServerSettings {
    pub(super) fn read_all(root: &Section<'_>) -> Result<Vec<Self>, Mistake> {
        root.list("server", MAX_UPSTREAMS, Self::read, Self::key)
    }

    /// Tells it from every other upstream.
    pub fn key(&self) -> String {
        let written = || self.connect.as_ref().map(Address::to_string);
        let package = || self.files.first().map(|file| file.display().to_string());
        self.credentials.clone().or_else(written).or_else(package).unwrap_or_default()
    }

    fn read(section: &Section<'_>) -> Result<Self, Mistake> {
        let files = ["package", "cert_file", "key_file", "ca_file"].map(|key| section.path(key));
        let server = Self {
            name: section.text("name", |text| name(text, "name"))?,
            enabled: section.flag("enabled")?.unwrap_or(true),
            connect: section.text("connect", str::parse)?,
            credentials: section.text("credentials", credentials)?,
            files: files.into_iter().filter_map(Result::transpose).collect::<Result<_, _>>()?,
            username: section.text("username", |text| Ok(text.to_owned()))?,
            password_file: section.path("password_file")?,
        };
        if server.connect.is_none() && section.path("package")?.is_none() {
            Err(section
                .mistake(r#"a server needs connect = "host:port:tcp", or package = "file.zip""#))
        } else if server.username.is_some() && server.password_file.is_none() {
            Err(section.mistake("a username needs a password_file"))
        } else {
            Ok(server)
        }
    }
}

/// It becomes part of a file's name.
pub(super) fn credentials(id: &str) -> Result<String, String> {
    let is_id = (1..=64).contains(&id.len()) && id.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_id
        .then(|| id.to_ascii_lowercase())
        .ok_or_else(|| "only Picket writes this; remove the entry, and add it again".into())
}

/// The `[tak_listener]` section.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ListenerSettings {
    /// Where it takes plain streams.
    pub tcp: Option<SocketAddr>,
    /// Where it takes TLS streams.
    pub tls: Option<SocketAddr>,
}

impl ListenerSettings {
    pub(super) fn read(section: &Section<'_>) -> Result<Self, Mistake> {
        Ok(Self { tcp: section.text("tcp", address)?, tls: section.text("tls", address)? })
    }
}
