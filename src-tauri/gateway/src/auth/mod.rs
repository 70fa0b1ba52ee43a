//! Who may use the gateway: holders of its own tokens, and a Firebase project's users.

mod firebase;

use std::sync::Arc;

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, header::AUTHORIZATION, request::Parts},
};
use picket_cot::Timestamp;

use crate::{
    Config, LocalToken,
    error::{Error, INVALID_TOKEN},
    service::{Service, now},
    status::count,
};

/// An authenticated user. As an extractor, it reads the `Authorization` header.
#[derive(Clone, Debug)]
pub(crate) struct User {
    /// A token's name, or a Firebase uid.
    pub(crate) name: String,
    pub(crate) expires: Option<Timestamp>,
    /// The token's hash, if it is a local token.
    hash: Option<String>,
}

impl User {
    pub(crate) async fn with_token(service: &Service, token: Option<&str>) -> Result<Self, Error> {
        let user = Self::identify(service, token).await;
        let admitted = user.and_then(|user| user.check(&service.config.borrow()).map(|()| user));
        admitted.inspect_err(|why| {
            if let Error::Unauthorized(_) = why {
                count(&service.counts.unauthorized)
            }
        })
    }

    /// Checks that the user is still allowed in.
    pub(crate) fn check(&self, config: &Config) -> Result<(), Error> {
        let allowed = |uids: &[String]| uids.is_empty() || uids.contains(&self.name);
        let why = match &self.hash {
            _ if self.expires.is_some_and(|expires| expires <= now()) => "The token has expired",
            Some(hash) if config.tokens.iter().all(|token| token.hash != *hash) => {
                "The token has been revoked"
            }
            None if !config.firebase.as_ref().is_some_and(|firebase| allowed(&firebase.uids)) => {
                "This user is not allowed"
            }
            Some(_) | None => return Ok(()),
        };
        Err(Error::Unauthorized(why))
    }

    async fn identify(service: &Service, token: Option<&str>) -> Result<Self, Error> {
        let token = token.map(str::trim).filter(|token| !token.is_empty());
        let token = token.ok_or(Error::Unauthorized("Missing authentication token"))?;
        let hash = LocalToken::hash(token);
        let (local, project) = {
            let config = service.config.borrow();
            (
                config.tokens.iter().find(|local| local.hash == hash).cloned(),
                config.firebase.clone(),
            )
        };
        match (local, project) {
            (Some(LocalToken { name, expires, .. }), _) => {
                Ok(Self { name, expires: expires.map(Timestamp::from_millis), hash: Some(hash) })
            }
            (None, Some(project)) => {
                let (name, expires) = firebase::verify(token, &project, &service.keys).await?;
                Ok(Self { name, expires: Some(expires), hash: None })
            }
            (None, None) => Err(INVALID_TOKEN),
        }
    }
}

impl FromRequestParts<Arc<Service>> for User {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, service: &Arc<Service>) -> Result<Self, Error> {
        Self::with_token(service, bearer(&parts.headers)).await
    }
}

pub(crate) fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then_some(token)
}
