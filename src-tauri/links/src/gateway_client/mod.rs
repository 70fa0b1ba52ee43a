//! The link to a remote gateway: a WebSocket inward, and HTTP outward.

mod api;
mod backfill;
mod task;
mod token;

use picket_core::LinkId;
use picket_trust::{Certificate, Login};
use url::Url;
use zeroize::Zeroizing;

#[expect(deprecated, reason = "released programs use them")]
pub use crate::compat::start_gateway as start;
use crate::{LinkEventSender, LinkTask, UpstreamIdentity, UpstreamTask, upstream::Wiring};

/// A remote gateway and its credentials.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remote {
    /// What the operator calls it.
    pub name: String,
    /// Its base URL, `http` or `https`.
    pub url: Url,
    /// Private authorities that vouch for it.
    pub trust: Vec<Certificate>,
    /// Where its token comes from.
    pub pass: Pass,
    /// Its rate limit.
    pub requests_per_minute: u32,
}

/// The source of a gateway token.
#[derive(Clone, PartialEq, Eq)]
pub enum Pass {
    /// A fixed token.
    Fixed(Zeroizing<String>),
    /// From signing in to Firebase, by an email address and a password.
    Firebase(Box<Firebase>, Login),
}

/// A Firebase project's sign-in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Firebase {
    /// The project's web API key, which is no secret.
    pub api_key: String,
    /// Where to sign in, if not at Google.
    pub sign_in_url: Option<Url>,
    /// Where to refresh, if not at Google.
    pub refresh_url: Option<Url>,
}

impl std::fmt::Debug for Pass {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Pass")
    }
}

/// Starts the link, which reconnects until it is stopped. It first fetches the events since
/// `cursor`, which comes from the status of an earlier run.
pub fn spawn(
    link: LinkId,
    remote: Remote,
    cursor: Option<i64>,
    identity: UpstreamIdentity,
    events: &LinkEventSender,
) -> UpstreamTask {
    let label = format!("Gateway {}", remote.name);
    let name = label.clone();
    LinkTask::spawn((&name, link), identity, events, move |io| {
        task::run(Wiring::new(&label, io), remote.clone(), cursor)
    })
}
