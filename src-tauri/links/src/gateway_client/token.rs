//! The token for a remote gateway: a fixed one, or Firebase's, which is kept fresh.

use std::time::Duration;

use picket_cot::Timestamp;
use reqwest::{RequestBuilder, StatusCode};
use serde::Deserialize;
use serde_json::{Value, json};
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
    id_token: Option<String>,
    /// A refresh may give the ID token under this name too, or only under this one.
    access_token: Option<String>,
    #[serde(alias = "refreshToken")]
    refresh_token: Option<String>,
    /// Seconds, as a string or a number.
    #[serde(alias = "expiresIn", default)]
    expires_in: Value,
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
        let signing_in = |error: ConnectError| ConnectError::SignIn(error.into());
        let Grant { id_token, access_token, refresh_token, expires_in } =
            outcome.map_err(signing_in)?;
        let token = id_token.or(access_token).ok_or_else(|| signing_in(no_token()))?;
        let seconds = expires_in.to_string().trim_matches('"').parse::<u32>().unwrap_or(3600);
        let renewal = now + Duration::from_secs(seconds.into()).mul_f64(RENEW_AFTER);
        self.refresh = refresh_token.map(Into::into).or(self.refresh.take());
        Ok(self.current.insert((token.into(), renewal)).0.clone())
    }
}

fn no_token() -> ConnectError {
    ConnectError::Other("its answer holds no token".into())
}

async fn ask(web: &Web, request: RequestBuilder) -> Result<Grant, ConnectError> {
    let answer = web.send(request).await?;
    match answer.status() {
        StatusCode::OK => serde_json::from_slice(&web.body(answer, MAX_ANSWER_BYTES).await?)
            .map_err(|_| no_token()),
        StatusCode::BAD_REQUEST | StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN => {
            Err(ConnectError::WrongLogin)
        }
        status => Err(ConnectError::Other(format!("it answered {status}"))),
    }
}
