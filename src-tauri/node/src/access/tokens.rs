//! The gateway's own tokens, of which only hashes are kept.

use std::{path::PathBuf, time::Duration};

use picket_gateway::LocalToken;
use picket_links::Clock;
use serde::{Deserialize, Serialize};

use super::{Access, record};
use crate::{
    api::{Failure, TokenFacts},
    secrets::random,
    settings,
};

const MAX_TOKENS: usize = 1000;

/// `tokens.json`.
#[derive(Default, Serialize, Deserialize)]
struct Tokens {
    tokens: Vec<LocalToken>,
}

impl From<&LocalToken> for TokenFacts {
    fn from(token: &LocalToken) -> Self {
        Self { name: token.name.clone(), created: token.created, expires: token.expires }
    }
}

impl Access {
    /// The gateway's own tokens.
    pub fn tokens(&self) -> Result<Vec<LocalToken>, Failure> {
        Ok(record::load::<Tokens>(&self.tokens_path())?.unwrap_or_default().tokens)
    }

    /// Makes a token for `name`. It cannot be had again.
    pub fn new_token(&self, name: &str, lifetime: Option<Duration>) -> Result<String, Failure> {
        let (_lock, name, mut tokens) = (
            self.lock()?,
            settings::name(name, "token's name").map_err(Failure::invalid)?,
            self.tokens()?,
        );
        if tokens.iter().any(|token| token.name.eq_ignore_ascii_case(&name)) {
            return Err(Failure::invalid(format!(
                "there is a token named {name:?} already; revoke it first, or use another name"
            )));
        } else if tokens.len() >= MAX_TOKENS {
            return Err(Failure::invalid(format!(
                "there can be at most {MAX_TOKENS} tokens; revoke one first"
            )));
        }
        let token = format!("pkt_{}", hex::encode(random()?));
        let expires = lifetime.map(|lifetime| (Clock::utc() + lifetime).millis());
        tokens.push(LocalToken {
            name,
            hash: LocalToken::hash(&token),
            created: Clock::utc().millis(),
            expires,
        });
        record::save(&self.tokens_path(), &Tokens { tokens }).map(|()| token)
    }

    /// Revokes the token `name`, which ends its streams.
    pub fn revoke_token(&self, name: &str) -> Result<(), Failure> {
        let (_lock, mut tokens) = (self.lock()?, self.tokens()?);
        let index = tokens.iter().position(|token| token.name.eq_ignore_ascii_case(name.trim()));
        tokens.remove(
            index.ok_or_else(|| Failure::invalid(format!("there is no token named {name:?}")))?,
        );
        record::save(&self.tokens_path(), &Tokens { tokens })
            .map_err(|cause| Failure::new(cause.code, format!("the token is still valid: {cause}")))
    }

    pub(super) fn tokens_path(&self) -> PathBuf {
        self.paths.data_dir.join(crate::names::TOKENS)
    }
}
