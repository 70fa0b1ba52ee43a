//! The keys that sign Firebase tokens. They are cached for as long as Google allows, and fetched
//! again when they rotate.

use std::{collections::HashMap, time::Duration};

use axum::http::header::CACHE_CONTROL;
use jsonwebtoken::DecodingKey;
use picket_links::{ConnectError, Web};
use picket_trust::Certificate;
use tokio::{
    sync::{Mutex, watch},
    time::{Instant, sleep_until},
};
use tracing::warn;
use url::Url;

use crate::{Firebase, error::Error};

const GOOGLE: &str =
    "https://www.googleapis.com/robot/v1/metadata/x509/securetoken@system.gserviceaccount.com";

const MAX_ANSWER_BYTES: usize = 256 * 1024;

/// Minimum time between fetches, even if many tokens name an unknown key.
const MIN_FETCH_INTERVAL: Duration = Duration::from_secs(2);

/// Default and maximum cache time for keys, in seconds.
const DEFAULT_CACHE_SECONDS: u64 = 300;
const MAX_CACHE_SECONDS: u64 = 24 * 60 * 60;

#[derive(Default)]
pub(crate) struct Keys {
    /// The keys, and when they expire.
    held: watch::Sender<Option<(HashMap<String, DecodingKey>, Instant)>>,
    /// Start time and result of the last fetch.
    fetch: Mutex<Option<(Instant, Result<(), Error>)>>,
}

impl Keys {
    /// The key `id`, if Firebase has one.
    pub(crate) async fn get(
        &self,
        firebase: &Firebase,
        id: &str,
    ) -> Result<Option<DecodingKey>, Error> {
        let find = || self.held.borrow().as_ref()?.0.get(id).cloned();
        if !self.is_fresh() || find().is_none() {
            self.refresh(firebase).await?;
        }
        Ok(find())
    }

    /// Fetches the keys, unless the cached ones are still valid.
    pub(crate) async fn prepare(&self, firebase: &Firebase) -> Result<(), Error> {
        if self.is_fresh() { Ok(()) } else { self.refresh(firebase).await }
    }

    fn is_fresh(&self) -> bool {
        self.held.borrow().as_ref().is_some_and(|(_, until)| Instant::now() < *until)
    }

    async fn refresh(&self, firebase: &Firebase) -> Result<(), Error> {
        let asked = Instant::now();
        let mut last = self.fetch.lock().await;
        match &*last {
            // Concurrent callers share one fetch.
            Some((began, outcome)) if *began >= asked => return outcome.clone(),
            Some((began, _)) => sleep_until(*began + MIN_FETCH_INTERVAL).await,
            None => {}
        }
        let began = Instant::now();
        let earlier = last
            .replace((began, Err(Error::Unavailable("Firebase's keys are being fetched".into()))));
        let fetched = fetch(firebase.keys_url.as_ref().map_or(GOOGLE, Url::as_str)).await;
        let outcome =
            fetched.map(|(keys, age)| drop(self.held.send_replace(Some((keys, began + age)))));
        let outcome = outcome.map_err(|problem| {
            Error::Unavailable(format!("Firebase's keys cannot be fetched: {problem}"))
        });
        if let Err(error) = &outcome
            && earlier.is_none_or(|(_, earlier)| earlier != outcome)
        {
            warn!("gateway: {error}");
        }
        last.insert((began, outcome)).1.clone()
    }
}

async fn fetch(url: &str) -> Result<(HashMap<String, DecodingKey>, Duration), ConnectError> {
    let web = Web::new(&[])?;
    let answer = web.send(web.client.get(url)).await?;
    if !answer.status().is_success() {
        return Err(ConnectError::Other(format!("it answered {}", answer.status())));
    }
    let control = answer
        .headers()
        .get(CACHE_CONTROL)
        .and_then(|value| value.to_str().ok())
        .unwrap_or_default();
    let age =
        control.split(',').find_map(|part| part.trim().strip_prefix("max-age=")?.parse().ok());
    let certificates: HashMap<String, Certificate> =
        serde_json::from_slice(&web.body(answer, MAX_ANSWER_BYTES).await?)
            .map_err(|_| ConnectError::Other("its answer is not a list of certificates".into()))?;
    let keys = certificates
        .into_iter()
        .map(|(id, certificate)| (id, DecodingKey::from_rsa_der(&certificate.bare_key())));
    Ok((
        keys.collect(),
        Duration::from_secs(age.unwrap_or(DEFAULT_CACHE_SECONDS).min(MAX_CACHE_SECONDS)),
    ))
}
