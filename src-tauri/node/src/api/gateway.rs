//! The gateway, as the window shows and changes it.

use picket_gateway::GatewayLink;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// The gateway.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct GatewayStatus {
    /// Its switches.
    pub choices: GatewayChoices,
    /// How it is doing.
    pub link: GatewayLink,
    /// Its own tokens, oldest first.
    pub tokens: Vec<TokenFacts>,
    /// The Firebase project whose users are let in too. Only the settings file sets it.
    pub firebase_project: Option<String>,
    /// Why its certificate or its tokens cannot be read. It serves nobody until they can.
    pub problem: Option<String>,
}

/// The gateway's switches.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct GatewayChoices {
    /// It is on.
    pub enabled: bool,
    /// Where it serves, as `address:port`. Usually `127.0.0.1:8480`, or `0.0.0.0:8480` for others.
    pub http: String,
    /// Where it takes datagrams, usually `127.0.0.1:4242`. They need no token.
    pub udp: Option<String>,
    /// It also takes them from TAK's multicast group.
    pub multicast: bool,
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
