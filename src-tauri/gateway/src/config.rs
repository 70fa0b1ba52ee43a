//! All that the gateway needs to run.

use std::{
    net::{IpAddr, SocketAddr},
    num::NonZeroU32,
};

use picket_trust::Identity;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use url::Url;

/// All that the gateway needs to run. The default opens no port.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Config {
    /// Where it serves HTTP.
    pub http: Option<SocketAddr>,
    /// With this, it serves HTTPS instead.
    pub identity: Option<Identity>,
    /// Where it takes datagrams.
    pub udp: Option<SocketAddr>,
    /// It also takes them from TAK's multicast group.
    pub multicast: bool,
    /// The LAN link has joined that group, and so the gateway need not.
    pub lan: bool,
    /// Its own tokens.
    pub tokens: Vec<LocalToken>,
    /// It also takes this project's ID tokens.
    pub firebase: Option<Firebase>,
    /// How much each caller may send.
    pub limits: Limits,
    /// Web origins beyond the specified ones.
    pub origins: Vec<String>,
    /// Those whose `X-Forwarded-For` is believed.
    pub proxies: Vec<IpAddr>,
}

/// A Firebase project whose users are let in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Firebase {
    /// Its id.
    pub project: String,
    /// The only users who are let in. None means all, anonymous ones too.
    pub uids: Vec<String>,
    /// Where its signing keys are, if not at Google.
    pub keys_url: Option<Url>,
}

/// How much each caller may send.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// In one request's body.
    pub body_bytes: usize,
    /// From one address.
    pub requests_per_minute: NonZeroU32,
}

/// The specified ones.
impl Default for Limits {
    fn default() -> Self {
        Self { body_bytes: 64 * 1024, requests_per_minute: NonZeroU32::MIN.saturating_add(299) }
    }
}

/// One of the gateway's own tokens, as it is stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LocalToken {
    /// Whose it is.
    pub name: String,
    /// See [`Self::hash`].
    pub hash: String,
    /// When it was made, in Unix milliseconds.
    pub created: i64,
    /// When it stops working.
    pub expires: Option<i64>,
}

impl LocalToken {
    /// What is kept of a token. Tokens are 256 random bits, so a plain hash gives nothing away.
    pub fn hash(token: &str) -> String {
        hex::encode(Sha256::digest(token))
    }
}
