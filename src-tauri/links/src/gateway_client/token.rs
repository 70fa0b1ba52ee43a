//! The token for a remote gateway: a fixed one, or Firebase's, which is kept fresh.

use std::time::Duration;

use picket_cot::Timestamp;
use reqwest::{RequestBuilder, StatusCode};
use serde::Deserialize;
use serde_json::json;
use url::Url;
use zeroize::Zeroizing;

use super::Pass;
use crate::{Clock, ConnectError, Web};

const SIGN_IN_URL: &str = "https://identitytoolkit.googleapis.com/v1/accounts:signInWithPassword";
const REFRESH_URL: &str = "https://securetoken.googleapis.com/v1/token";
const MAX_ANSWER_BYTES: usize = 64 * 1024;

/// A token is renewed when this much of its life has gone.
const RENEW_AFTER: f64 = 0.8;

/// Signing in answers in camel case, and refreshing in snake case.
#[derive(Deserialize)]
struct Grant {
    #[serde(alias = "idToken")]
    access_token: String,
    #[serde(alias = "refreshToken")]
    refresh_token: String,
    #[serde(alias = "expiresIn")]
    expires_in: String,
}

pub(super) struct Tokens {
    pass: Pass,
    /// The token, and when to renew it.
    current: Option<(Zeroizing<String>, Timestamp)>,
    refresh: Option<Zeroizing<String>>,
}

impl Tokens {
    pub(super) fn new(pass: Pass) -> Self {
        Self { pass, current: None, refresh: None }
    }

    /// Discards the token after the gateway has refused it.
    pub(super) fn invalidate(&mut self) {
        self.current = None;
    }

    pub(super) async fn get(&mut self) -> Result<Zeroizing<String>, ConnectError> {
        let now = Clock::utc();
        let (firebase, login) = match (&self.pass, &self.current) {
            (Pass::Fixed(token), _) => return Ok(token.clone()),
            (_, Some((token, until))) if now < *until => return Ok(token.clone()),
            (Pass::Firebase(firebase, login), _) => (firebase, login),
        };
        // Only public authorities are trusted with the password, not the gateway's private one.
        let web = Web::new(&[])?;
        let post = |url: &Option<Url>, usual| {
            web.client
                .post(url.as_ref().map_or(usual, Url::as_str))
                .query(&[("key", &firebase.api_key)])
        };
        let mut outcome = Err(ConnectError::WrongLogin);
        if let Some(refresh) = &self.refresh {
            let form = [("grant_type", "refresh_token"), ("refresh_token", refresh)];
            outcome = ask(&web, post(&firebase.refresh_url, REFRESH_URL).form(&form)).await;
        }
        if matches!(outcome, Err(ConnectError::WrongLogin)) {
            let account = json!({
                "email": login.username,
                "password": *login.password,
                "returnSecureToken": true,
            });
            outcome = ask(&web, post(&firebase.sign_in_url, SIGN_IN_URL).json(&account)).await;
        }
        let grant = outcome.map_err(|error| ConnectError::SignIn(error.into()))?;
        let life = Duration::from_secs(grant.expires_in.parse::<u32>().unwrap_or(3600).into());
        self.refresh = Some(grant.refresh_token.into());
        Ok(self
            .current
            .insert((grant.access_token.into(), now + life.mul_f64(RENEW_AFTER)))
            .0
            .clone())
    }
}

async fn ask(web: &Web, request: RequestBuilder) -> Result<Grant, ConnectError> {
    let answer = web.send(request).await?;
    match answer.status() {
        StatusCode::OK => serde_json::from_slice(&web.body(answer, MAX_ANSWER_BYTES).await?)
            .map_err(|_| ConnectError::Other("its answer holds no token".into())),
        StatusCode::BAD_REQUEST | StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN => {
            Err(ConnectError::WrongLogin)
        }
        status => Err(ConnectError::Other(format!("it answered {status}"))),
    }
}
