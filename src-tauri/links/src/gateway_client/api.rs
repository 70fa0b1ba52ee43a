//! A remote gateway's routes.

use std::time::Duration;

use picket_cot::{Event, Timestamp, limits};
use picket_trust::{Address, Protocol};
use reqwest::{
    RequestBuilder, StatusCode,
    header::{AUTHORIZATION, CONTENT_TYPE, HeaderMap, RETRY_AFTER},
};
use serde_json::Value;
use tokio::time::timeout;
use tokio_tungstenite::{
    WebSocketStream, client_async_with_config,
    tungstenite::{self, client::IntoClientRequest, protocol::WebSocketConfig},
};
use url::Url;

use super::Remote;
use crate::{
    ConnectError, Web,
    upstream::{SendError, dial},
    wire::Duplex,
};

/// Maximum number of events in one answer from a gateway.
pub(super) const PAGE_LENGTH: usize = 1000;

/// Maximum size of an answer or frame. It allows a page of very large events.
const MAX_BYTES: usize = 32 * limits::EVENT_BYTES;

const UPGRADE_LIMIT: Duration = Duration::from_secs(15);

/// Time limit for one page. It is long, for slow links.
const PAGE_LIMIT: Duration = Duration::from_secs(20 * 60);

/// Default and maximum wait after a 429 response, in seconds.
const DEFAULT_RETRY_SECONDS: u64 = 10;
const MAX_RETRY_SECONDS: u64 = 600;

pub(super) type Socket = WebSocketStream<Box<dyn Duplex>>;

#[derive(Clone)]
pub(super) struct Api {
    remote: Remote,
    web: Web,
}

impl Api {
    pub(super) fn new(remote: &Remote) -> Result<Self, ConnectError> {
        Ok(Self { remote: remote.clone(), web: Web::new(&remote.trust)? })
    }

    /// Opens the stream. The token goes in both the query and the header, as the real app does.
    pub(super) async fn stream(&self, token: &str) -> Result<Socket, ConnectError> {
        let mut url = self.url("v1/tak/stream");
        let secure = url.scheme() == "https";
        let address = Address {
            host: url.host_str().unwrap_or_default().trim_matches(['[', ']']).into(),
            port: url.port_or_known_default().unwrap_or_default(),
            protocol: if secure { Protocol::Tls } else { Protocol::Tcp },
        };
        url.query_pairs_mut().append_pair("token", token);
        let invalid_token =
            || ConnectError::Other("its token holds characters that no token has".into());
        let mut request = url
            .as_str()
            .replacen("http", "ws", 1)
            .into_client_request()
            .map_err(|_| invalid_token())?;
        request
            .headers_mut()
            .insert(AUTHORIZATION, format!("Bearer {token}").parse().map_err(|_| invalid_token())?);

        let (stream, _) = dial(&address, &self.remote.trust, None).await?;
        let config = WebSocketConfig::default()
            .max_message_size(Some(MAX_BYTES))
            .max_frame_size(Some(MAX_BYTES));
        match timeout(UPGRADE_LIMIT, client_async_with_config(request, stream, Some(config))).await
        {
            Ok(Ok((socket, _))) => Ok(socket),
            Ok(Err(tungstenite::Error::Http(answer))) => {
                Err(refusal(answer.status(), answer.headers()))
            }
            Ok(Err(cause)) => Err(ConnectError::of(&cause, None)),
            Err(_) => Err(ConnectError::NoAnswer),
        }
    }

    /// The time by the gateway's clock, if it says.
    pub(super) async fn time(&self) -> Option<Timestamp> {
        let health = self.json(self.web.client.get(self.url("health"))).await.ok()?;
        Timestamp::parse(health["timestamp"].as_str()?)
    }

    /// One page of the events that the gateway received after `since`. Without `since`, its
    /// picture.
    pub(super) async fn events(
        &self,
        token: &str,
        since: Option<i64>,
    ) -> Result<Value, ConnectError> {
        let query: Vec<_> = since
            .map(|since| ("sinceUtcMs", since))
            .into_iter()
            .chain([("limit", PAGE_LENGTH as i64)])
            .collect();
        let request = self.web.client.get(self.url("v1/tak/events")).query(&query);
        self.json(request.bearer_auth(token).timeout(PAGE_LIMIT)).await
    }

    /// The inner error is the gateway's refusal of this one event.
    pub(super) async fn inject(
        &self,
        token: &str,
        event: &Event,
    ) -> Result<Result<(), SendError>, ConnectError> {
        let request = self.web.client.post(self.url("v1/tak/inject")).bearer_auth(token);
        let answer = self
            .web
            .send(request.header(CONTENT_TYPE, "application/xml").body(event.xml()))
            .await?;
        match answer.status() {
            status if status.is_success() => {
                let body = self.web.body(answer, MAX_BYTES).await?;
                let body: Value = serde_json::from_slice(&body).unwrap_or_default();
                let ignored = body["accepted"] == false && event.is_urgent();
                Ok(if ignored { Err(SendError::NotAccepted) } else { Ok(()) })
            }
            status @ (StatusCode::BAD_REQUEST
            | StatusCode::PAYLOAD_TOO_LARGE
            | StatusCode::UNPROCESSABLE_ENTITY) => Ok(Err(SendError::Refused(status))),
            status => Err(refusal(status, answer.headers())),
        }
    }

    async fn json(&self, request: RequestBuilder) -> Result<Value, ConnectError> {
        let answer = self.web.send(request).await?;
        if !answer.status().is_success() {
            return Err(refusal(answer.status(), answer.headers()));
        }
        let body = self.web.body(answer, MAX_BYTES).await?;
        serde_json::from_slice(&body)
            .map_err(|_| ConnectError::Other("its answer is not JSON; check the URL".into()))
    }

    fn url(&self, route: &str) -> Url {
        let mut url = self.remote.url.clone();
        url.set_path(&format!("{}/{route}", url.path().trim_end_matches('/')));
        url
    }
}

fn refusal(status: StatusCode, headers: &HeaderMap) -> ConnectError {
    match status {
        StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN => ConnectError::WrongToken,
        StatusCode::TOO_MANY_REQUESTS => {
            let asked =
                headers.get(RETRY_AFTER).and_then(|value| value.to_str().ok()?.trim().parse().ok());
            ConnectError::TooFast(Duration::from_secs(
                asked.unwrap_or(DEFAULT_RETRY_SECONDS).clamp(1, MAX_RETRY_SECONDS),
            ))
        }
        StatusCode::NOT_FOUND => ConnectError::Other("there is no gateway at this URL".into()),
        status => ConnectError::Other(format!("it answered {status}")),
    }
}
