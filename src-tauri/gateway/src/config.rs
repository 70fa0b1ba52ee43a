//! The gateway's settings.

use std::{
    net::{IpAddr, SocketAddr},
    num::NonZeroU32,
};

use picket_trust::Identity;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use url::Url;

/// The gateway's settings. The default opens no port.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Config {
    /// The address that serves HTTP.
    pub http: Option<SocketAddr>,
    /// If set, the gateway serves HTTPS instead of HTTP.
    pub identity: Option<Identity>,
    /// The address that receives datagrams.
    pub udp: Option<SocketAddr>,
    /// Also receive datagrams from TAK's multicast group.
    pub multicast: bool,
    /// The LAN link has joined that group, and so the gateway need not.
    pub lan: bool,
    /// The gateway's own tokens.
    pub tokens: Vec<LocalToken>,
    /// Also accept the ID tokens of this Firebase project.
    pub firebase: Option<Firebase>,
    /// How much each caller may send.
    pub limits: Limits,
    /// Web origins to allow, in addition to those in the specification.
    pub origins: Vec<String>,
    /// Proxies whose `X-Forwarded-For` header is trusted.
    pub proxies: Vec<IpAddr>,
}

/// A Firebase project whose users are let in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Firebase {
    /// Its id.
    pub project: String,
    /// The users who are let in. An empty list allows all users, including anonymous ones.
    pub uids: Vec<String>,
    /// The URL of its signing keys, if not Google's.
    pub keys_url: Option<Url>,
}

/// How much each caller may send.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Maximum size of a request body.
    pub body_bytes: usize,
    /// Maximum request rate from one address.
    pub requests_per_minute: NonZeroU32,
}

/// The limits in the specification.
impl Default for Limits {
    fn default() -> Self {
        Self { body_bytes: 64 * 1024, requests_per_minute: NonZeroU32::MIN.saturating_add(299) }
    }
}

/// One of the gateway's own tokens, as it is stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LocalToken {
    /// The name of its holder.
    pub name: String,
    /// See [`Self::hash`].
    pub hash: String,
    /// When it was made, in Unix milliseconds.
    pub created: i64,
    /// When it stops working.
    pub expires: Option<i64>,
}

impl LocalToken {
    /// The hash that is stored for a token. Tokens are 256 random bits, so a plain hash gives
    /// nothing away.
    pub fn hash(token: &str) -> String {
        hex::encode(Sha256::digest(token))
    }
}
