//! The WebSocket stream.

use std::{sync::Arc, time::Duration};

use axum::{
    Extension,
    extract::{
        State, WebSocketUpgrade,
        ws::{CloseFrame, Message, WebSocket, close_code, rejection::WebSocketUpgradeRejection},
    },
    http::{HeaderMap, Uri, header::AUTHORIZATION},
    response::Response,
};
use futures_util::SinkExt;
use tokio::{
    sync::watch,
    time::{Instant, interval, sleep, timeout},
};
use tracing::info;

use super::query::parameter;
use crate::{
    GatewayClient,
    auth::{User, bearer},
    error::{Error, ErrorBody, Refusals},
    journal::{Cursor, Entry},
    limit::Caller,
    service::{Service, now},
    status::count,
};

/// Events written between flushes.
const BATCH: usize = 64;

/// A busy stream waits this long between flushes, which cost far more than the frames in them.
const FLUSH_DELAY: Duration = Duration::from_millis(2);

/// A client that takes no batch for this long has stopped reading.
const STALL_LIMIT: Duration = Duration::from_secs(10);

const PING_INTERVAL: Duration = Duration::from_secs(30);

/// A snapshot goes in frames of about this size, which clients merge.
const SNAPSHOT_BYTES: usize = 512 * 1024;

/// Small, because clients are not expected to send messages.
const MAX_INCOMING_BYTES: usize = 4096;

const MAX_SCOPES: usize = 64;

/// Streams each event as it comes, as one text frame of JSON.
///
/// With an `Authorization` header or `format=wrapped`, it begins with `{"type":"snapshot","events":[…]}`
/// and wraps each event as `{"type":"event","event":{…}}`.
#[utoipa::path(
    get,
    path = "/v1/tak/stream",
    security(("token" = []), ("bearer" = [])),
    params(
        ("scope" = Option<String>, Query,
            description = "Starts of CoT types, separated by commas, such as `a-f,b-a`"),
        ("format" = Option<String>, Query, pattern = "^(bare|wrapped)$",
            description = "`bare` or `wrapped`"),
    ),
    responses(
        (status = 101, description = "The WebSocket is open"),
        (status = 400,
            description = "A parameter is invalid, or this is no WebSocket request", body = ErrorBody),
        Refusals,
    ),
)]
pub(super) async fn stream(
    State(service): State<Arc<Service>>,
    Extension(caller): Extension<Caller>,
    uri: Uri,
    headers: HeaderMap,
    upgrade: Result<WebSocketUpgrade, WebSocketUpgradeRejection>,
) -> Result<Response, Error> {
    let token: Option<String> = parameter(&uri, "token", "text")?;
    let user = User::with_token(&service, token.as_deref().or(bearer(&headers))).await?;
    let wrapped = match parameter::<String>(&uri, "format", "text")?.as_deref() {
        None => headers.contains_key(AUTHORIZATION),
        Some("wrapped") => true,
        Some("bare") => false,
        Some(_) => return Err(Error::Invalid("format must be bare or wrapped".into())),
    };
    let scope: String = parameter(&uri, "scope", "text")?.unwrap_or_default();
    let scopes: Vec<_> = scope
        .split(',')
        .map(str::trim)
        .filter(|prefix| !prefix.is_empty())
        .map(str::to_owned)
        .collect();
    if scopes.len() > MAX_SCOPES {
        return Err(Error::Invalid(format!("scope has more than {MAX_SCOPES} types")));
    }
    let upgrade = upgrade.map_err(|_| Error::Invalid("This route needs a WebSocket".into()))?;

    let address = caller.address(&headers, &service.config.borrow().proxies).to_string();
    // Subscribe before the upgrade, so that the client misses no event after it.
    let (cursor, grown) = service.journal.subscribe();
    let upgrade = upgrade
        .read_buffer_size(MAX_INCOMING_BYTES)
        .max_message_size(MAX_INCOMING_BYTES)
        .max_frame_size(MAX_INCOMING_BYTES);
    Ok(upgrade.on_upgrade(async move |socket| {
        let client = GatewayClient {
            address: address.clone(),
            name: user.name.clone(),
            since: now().millis(),
        };
        service.clients().insert(caller.peer, client);
        let mut stream =
            Stream { service: service.clone(), socket, user, scopes, wrapped, cursor, grown };
        let Err(end) = stream.run().await;
        service.clients().remove(&caller.peer);
        stream.close(end, &address).await;
        drop(caller);
    }))
}

/// Why a stream ends.
enum End {
    Left,
    Stalled,
    Refused(Error),
}

struct Stream {
    service: Arc<Service>,
    socket: WebSocket,
    user: User,
    scopes: Vec<String>,
    wrapped: bool,
    cursor: Cursor,
    grown: watch::Receiver<()>,
}

impl Stream {
    async fn run(&mut self) -> Result<std::convert::Infallible, End> {
        let (mut config, port) = (self.service.config.clone(), self.service.ports.borrow().http);
        if self.wrapped {
            self.send_snapshot().await?;
        }
        let (mut ticks, mut pinged) = (interval(Duration::from_secs(1)), Instant::now());
        loop {
            self.user.check(&config.borrow_and_update()).map_err(End::Refused)?;
            let batch = self.service.journal.follow(&mut self.cursor, BATCH).ok_or(End::Stalled)?;
            let is_busy = batch.len() > 1;
            written(self.send_batch(batch)).await?;
            if self.cursor.is_behind {
                self.grown.mark_changed();
            } else if is_busy {
                sleep(FLUSH_DELAY).await;
            }
            tokio::select! {
                _ = self.grown.changed() => {}
                changed = config.changed() => changed.map_err(|_| End::Refused(Error::Internal))?,
                message = self.socket.recv() => {
                    message.and_then(Result::ok).ok_or(End::Left)?;
                }
                _ = ticks.tick() => if self.service.ports.borrow().http != port {
                    return Err(End::Refused(Error::Unavailable("The gateway is closing".into())));
                } else if pinged.elapsed() >= PING_INTERVAL {
                    pinged = Instant::now();
                    self.feed(Message::Ping(Default::default())).await?;
                },
            }
        }
    }

    async fn send_batch(&mut self, mut batch: Vec<Arc<Entry>>) -> Result<(), axum::Error> {
        batch.retain(|entry| self.wants(entry));
        for entry in batch {
            let frame = if self.wrapped { entry.wrapped() } else { entry.json() };
            self.socket.feed(Message::Text(frame.clone())).await?;
        }
        self.socket.flush().await
    }

    async fn send_snapshot(&mut self) -> Result<(), End> {
        let mut picture = self.service.picture().await.map_err(End::Refused)?;
        picture.retain(|entry| self.wants(entry));
        let mut entries = picture.iter().peekable();
        loop {
            let mut events = String::new();
            while let Some(entry) = entries.next_if(|_| events.len() < SNAPSHOT_BYTES) {
                events.extend([if events.is_empty() { "" } else { "," }, entry.json()]);
            }
            self.feed(Message::text(format!(r#"{{"type":"snapshot","events":[{events}]}}"#)))
                .await?;
            if entries.peek().is_none() {
                return Ok(());
            }
        }
    }

    fn wants(&self, entry: &Entry) -> bool {
        self.scopes.is_empty()
            || self.scopes.iter().any(|prefix| entry.event.cot_type().starts_with(prefix))
    }

    async fn feed(&mut self, message: Message) -> Result<(), End> {
        written(self.socket.feed(message)).await
    }

    async fn close(mut self, end: End, address: &str) {
        let (code, reason) = match end {
            End::Left => return,
            End::Stalled => {
                count(&self.service.counts.dropped);
                return info!("gateway: dropped {address}, which had stopped reading");
            }
            End::Refused(why @ Error::Unauthorized(_)) => (close_code::POLICY, why),
            End::Refused(why) => (close_code::AWAY, why),
        };
        // The connection closes even if this write fails.
        let _ =
            written(self.socket.send(Message::Close(Some(CloseFrame {
                code,
                reason: reason.to_string().into(),
            }))))
            .await;
    }
}

async fn written(write: impl Future<Output = Result<(), axum::Error>>) -> Result<(), End> {
    timeout(STALL_LIMIT, write).await.map_err(|_| End::Stalled)?.map_err(|_| End::Left)
}
