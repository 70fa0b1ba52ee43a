//! The text of a server's QR code.

use std::{fmt, str::FromStr};

use serde_json::Value;
use url::Url;
use zeroize::Zeroizing;

use crate::Address;

/// An account on a server.
#[derive(Clone, PartialEq, Eq)]
pub struct Login {
    /// Its name.
    pub username: String,
    /// Its password, or a token that stands for it.
    pub password: Zeroizing<String>,
}

impl fmt::Debug for Login {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Login").field("username", &self.username).finish_non_exhaustive()
    }
}

/// A server to join, as a `tak://` link, an iTAK code or a typed address gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invitation {
    /// What to call the server.
    pub name: Option<String>,
    /// Its stream.
    pub address: Address,
    /// The account to enrol with.
    pub login: Option<Login>,
}

/// Why a `tak://` link or an iTAK code cannot be used.
#[derive(Debug, thiserror::Error)]
enum InvitationError {
    #[error("the tak:// link is damaged: {0}")]
    DamagedLink(#[from] url::ParseError),
    #[error(
        "this tak:// link is not for enrolment; if it names a package, download that and import it"
    )]
    NotEnrolment,
    #[error("the tak:// link names no host")]
    NoHost,
    #[error("the iTAK code is damaged")]
    DamagedCode,
    #[error("the iTAK code names no server")]
    NoServer,
    #[error("{0}")]
    Address(String),
}

impl FromStr for Invitation {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let fields: Vec<_> = text.rsplitn(4, ',').map(str::trim).collect();
        if text.get(..4).is_some_and(|scheme| scheme.eq_ignore_ascii_case("tak:")) {
            link(text).map_err(|error| error.to_string())
        } else if text.starts_with('{') {
            registration(text).map_err(|error| error.to_string())
        } else if let [protocol, port, host, name] = fields[..] {
            let address = format!("{host}:{port}:{protocol}").parse()?;
            Ok(Self { name: Some(name.into()), address, login: None })
        } else {
            Ok(Self { name: None, address: text.parse()?, login: None })
        }
    }
}

fn link(text: &str) -> Result<Invitation, InvitationError> {
    let url = Url::parse(text)?;
    if !url.path().trim_matches('/').eq_ignore_ascii_case("enroll") {
        return Err(InvitationError::NotEnrolment);
    }
    // In a token a plus is a plus, not a space.
    let query = url.query().unwrap_or_default().replace('+', "%2B");
    let field = |name: &str| {
        let mut pairs = url::form_urlencoded::parse(query.as_bytes());
        pairs.find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.into_owned())
    };
    let address = field("host").ok_or(InvitationError::NoHost)?;
    let address = address.parse().map_err(InvitationError::Address)?;
    Ok(Invitation { name: None, address, login: login(field("username"), field("token")) })
}

fn registration(text: &str) -> Result<Invitation, InvitationError> {
    let json: Value = serde_json::from_str(text).map_err(|_| InvitationError::DamagedCode)?;
    let field = |group: &str, name: &str| json[group][name].as_str().map(str::to_owned);
    let connect = field("serverCredentials", "connectionString");
    Ok(Invitation {
        name: None,
        address: connect
            .ok_or(InvitationError::NoServer)?
            .parse()
            .map_err(InvitationError::Address)?,
        login: login(field("userCredentials", "username"), field("userCredentials", "password")),
    })
}

fn login(username: Option<String>, password: Option<String>) -> Option<Login> {
    Some(Login {
        username: username.filter(|name| !name.trim().is_empty())?,
        password: password?.into(),
    })
}
