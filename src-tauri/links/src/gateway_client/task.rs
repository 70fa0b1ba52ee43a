//! Keeps the stream open, catches up on what it missed, and publishes within the rate limit.

use std::{convert::Infallible, time::Duration};

use futures_util::{SinkExt, StreamExt};
use picket_core::{Budget, OutboundEvent, RateLimiter};
use picket_cot::{Timestamp, view::JsonEvent};
use serde::Deserialize;
use serde_json::Value;
use tokio::{
    task::JoinSet,
    time::{Instant, sleep, sleep_until},
};
use tokio_tungstenite::tungstenite::Message;

use super::{
    Remote,
    api::Api,
    backfill::{Backfill, Wanted},
    token::Tokens,
};
use crate::{
    ConnectError, RunResult,
    supervisor::joined,
    upstream::{SendError, Wiring},
};

const TICK: Duration = Duration::from_secs(1);
const PING_AFTER: Duration = Duration::from_secs(15);
const SILENCE_LIMIT: Duration = Duration::from_secs(40);

/// The share of the gateway's rate limit that is used, which leaves some for catching up.
const RATE_SHARE: f64 = 0.9;

/// What was injected, and whether the gateway took it, refused it, or could not be asked.
type Answer = (OutboundEvent, Result<Result<(), SendError>, ConnectError>);

struct Task {
    wiring: Wiring,
    remote: Remote,
    tokens: Tokens,
    backfill: Backfill,
    started: Instant,
    /// How far the gateway's clock is ahead of ours, in milliseconds.
    skew: i64,
}

pub(super) async fn run(wiring: Wiring, remote: Remote, cursor: Option<i64>) -> RunResult {
    let mut task = Task {
        backfill: Backfill::resume(wiring.status.cursor.or(cursor)),
        wiring,
        tokens: Tokens::new(remote.pass.clone()),
        remote,
        started: Instant::now(),
        skew: 0,
    };
    loop {
        let Err(error) = task.serve().await;
        if error == ConnectError::WrongToken {
            task.tokens.invalidate();
        }
        task.wiring.back_off(error).await;
    }
}

impl Task {
    async fn serve(&mut self) -> Result<Infallible, ConnectError> {
        let (api, token) = (Api::new(&self.remote)?, self.tokens.get().await?);
        // Open the stream before the backfill, so that no event falls between them.
        let mut socket = api.stream(&token).await?;
        self.skew = api
            .time()
            .await
            .map_or(self.skew, |theirs| theirs.millis() - self.wiring.clock.now().utc.millis());
        let now = self.their_time();
        self.backfill.reopen((now - self.started.elapsed()).millis(), now.millis());
        let url = &self.remote.url;
        // Each computer's loopback leads to a different gateway.
        let salt = if crate::is_loopback(url) { fastrand::u64(..) } else { 0 };
        self.wiring.status.protocol = Some("JSON");
        self.wiring.report_up(url.to_string(), format!("{url}#{salt:x}")).await;

        let rate = (RATE_SHARE * f64::from(self.remote.requests_per_minute)) as u32;
        let mut limiter = RateLimiter::new(Instant::now().into(), Budget::per_minute(rate, 1));
        let (mut heard, mut pinged, mut next_request) =
            (Instant::now(), Instant::now(), Instant::now());
        // At most one, so that events arrive in order.
        let mut requests = JoinSet::new();
        // Pages are fetched in their own task, so that an alert does not wait for a backlog.
        let mut pages = JoinSet::new();
        let mut ticks = crate::ticks(TICK);
        let queue = self.wiring.queue.clone();
        loop {
            if let Some(wanted) = self.backfill.wanted().filter(|_| pages.is_empty()) {
                pages.spawn(page(api.clone(), self.tokens.get().await?, wanted));
            }
            let due = async {
                sleep_until(next_request).await;
                queue.pop().await
            };
            tokio::select! {
                outbound = due, if requests.is_empty() => {
                    next_request = Instant::now() + limiter.take(Instant::now().into(), 0);
                    requests.spawn(self.inject(api.clone(), outbound).await?);
                },
                Some(ended) = requests.join_next() => if let Some(answer) = joined(ended) {
                    let wait = self.published(answer).await?;
                    next_request = next_request.max(Instant::now() + wait);
                },
                Some(ended) = pages.join_next() => if let Some(page) = joined(ended) {
                    let (count, latest) = self.take_all(&page?["events"]).await;
                    self.backfill.fetched(count, latest);
                },
                message = socket.next() => {
                    heard = Instant::now();
                    self.take_message(message.and_then(Result::ok)).await?;
                }
                _ = ticks.tick() => {
                    self.wiring.status.cursor = self.backfill.cursor();
                    self.wiring.publish();
                    if heard.elapsed() > SILENCE_LIMIT {
                        return Err(ConnectError::Silent);
                    } else if heard.max(pinged).elapsed() > PING_AFTER {
                        pinged = Instant::now();
                        let ping = Message::Ping(Default::default());
                        socket.send(ping).await.map_err(|_| ConnectError::Closed)?;
                    }
                }
            }
        }
    }

    /// The request for one event, to be run beside the stream.
    async fn inject(
        &mut self,
        api: Api,
        outbound: OutboundEvent,
    ) -> Result<impl Future<Output = Answer> + use<>, ConnectError> {
        let token = self.tokens.get().await?;
        let tagged = outbound.event.for_upstream(&self.wiring.uid, self.wiring.clock.now().utc);
        Ok(async move {
            let outcome = match tagged {
                Ok(event) => api.inject(&token, &event).await,
                Err(cause) => Ok(Err(cause.into())),
            };
            (outbound, outcome)
        })
    }

    /// Acts on the answer to one event, and says how long the gateway asks us to wait.
    async fn published(&mut self, (outbound, outcome): Answer) -> Result<Duration, ConnectError> {
        if let Err(error @ ConnectError::TooFast(wait)) = &outcome {
            self.wiring.status.note(self.wiring.clock.now().utc, error);
            self.wiring.queue.put_back(outbound);
            return Ok(*wait);
        }
        let outcome = outcome?;
        match &outcome {
            Ok(()) => self.wiring.status.sent += 1,
            Err(error) => self.wiring.refuse(&error.to_string()),
        }
        self.wiring.ack(outbound, outcome).await;
        Ok(Duration::ZERO)
    }

    async fn take_message(&mut self, message: Option<Message>) -> Result<(), ConnectError> {
        match message.ok_or(ConnectError::Closed)? {
            Message::Text(text) => self.take_frame(&text).await,
            Message::Close(_) => return Err(ConnectError::Closed),
            Message::Binary(_) | Message::Ping(_) | Message::Pong(_) | Message::Frame(_) => {}
        }
        Ok(())
    }

    /// Reads a bare event, a wrapped one or a snapshot. Other frames are for other clients.
    async fn take_frame(&mut self, text: &str) {
        let Ok(frame) = serde_json::from_str::<Value>(text) else {
            return self.wiring.refuse("a frame from it is not JSON");
        };
        let event = match frame["type"].as_str() {
            _ if frame.get("uid").is_some() => &frame,
            Some("event") => &frame["event"],
            // A snapshot can be ahead of the stream, so it does not move the cursor.
            Some("snapshot") => {
                self.take_all(&frame["events"]).await;
                return;
            }
            _ => return,
        };
        // Alerts and chat may have overtaken what came before them.
        let is_in_turn = !event["type"]
            .as_str()
            .is_some_and(|kind| kind.starts_with("b-a") || kind.starts_with("b-t-f"));
        let received = self.take(event).await;
        self.backfill.stream(received.filter(|_| is_in_turn));
    }

    /// Passes on each event. Returns their count, and the gateway's latest receive time.
    async fn take_all(&mut self, events: &Value) -> (usize, Option<i64>) {
        let (events, mut latest) = (events.as_array().map_or(&[][..], Vec::as_slice), None);
        for event in events {
            latest = latest.max(self.take(event).await);
        }
        (events.len(), latest)
    }

    /// Passes on one event. Returns the time when the gateway received it.
    async fn take(&mut self, json: &Value) -> Option<i64> {
        let (received, now) = (json["receivedUtcMs"].as_i64(), self.their_time());
        let delay =
            received.map_or(Duration::ZERO, |received| now.since(Timestamp::from_millis(received)));
        let event =
            JsonEvent::deserialize(json).map_err(|_| "it lacks a uid, a type or a position".into());
        match event.and_then(|event| event.into_event(now).map_err(|cause| cause.to_string())) {
            Ok(event) => self.wiring.receive(event, delay).await,
            Err(why) => self.wiring.refuse(&format!("an event from it was refused: {why}")),
        }
        received
    }

    fn their_time(&mut self) -> Timestamp {
        Timestamp::from_millis(self.wiring.clock.now().utc.millis() + self.skew)
    }
}

async fn page(
    api: Api,
    token: zeroize::Zeroizing<String>,
    wanted: Wanted,
) -> Result<Value, ConnectError> {
    let since = if let Wanted::Since(since) = wanted { Some(since) } else { None };
    match api.events(&token, since).await {
        Err(ConnectError::TooFast(wait)) => sleep(wait).await,
        other => return other,
    }
    api.events(&token, since).await
}
