//! Events in by HTTP.

use std::{sync::Arc, time::Duration};

use axum::{
    Json,
    body::{Body, Bytes},
    extract::State,
    response::{IntoResponse, Response},
};
use futures_util::StreamExt;
use picket_core::{Class, Ignored, LinkId, Source};
use picket_cot::{
    Event, mesh, text,
    view::{GatewayEvent, JsonEvent},
};
use serde::Serialize;
use tokio::time::timeout;
use utoipa::{IntoResponses, ToSchema};

use crate::{
    auth::User,
    error::{Error, ErrorBody, Refusals},
    service::{Service, now},
    status::count,
};

const BODY_TIME_LIMIT: Duration = Duration::from_secs(15);

#[derive(Serialize, ToSchema)]
struct Injected<'a> {
    /// The gateway has the event, now or from before.
    accepted: bool,
    /// Why nothing came of it: it is a duplicate, or outdated.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    event: GatewayEvent<'a>,
}

#[derive(IntoResponses)]
#[expect(dead_code, reason = "it only describes")]
enum BadBodies {
    /// The body is not a valid event
    #[response(status = 400)]
    Invalid(ErrorBody),
    /// The body took too long to arrive
    #[response(status = 408)]
    TooSlow(ErrorBody),
    /// The body is over the limit, 64 KB unless set otherwise
    #[response(status = 413)]
    TooLarge(ErrorBody),
}

/// Takes one event, as CoT XML or as JSON.
#[utoipa::path(
    post,
    path = "/v1/tak/inject",
    security(("bearer" = [])),
    request_body(content((JsonEvent = "application/json"), (String = "application/xml"))),
    responses(
        (status = 200, description = "The event, as it is served", body = Injected),
        BadBodies,
        Refusals,
    ),
)]
pub(super) async fn inject(
    State(service): State<Arc<Service>>,
    user: User,
    body: Body,
) -> Result<Response, Error> {
    let limit = service.config.borrow().limits.body_bytes;
    let bytes = timeout(BODY_TIME_LIMIT, read(body, limit)).await.map_err(|_| Error::TooSlow)?;
    let event = Arc::new(
        bytes.and_then(|bytes| parse(&bytes)).inspect_err(|_| count(&service.counts.invalid))?,
    );
    let source = Source::new(
        Class::Vouched,
        Some(LinkId::INGEST),
        format!("Gateway ({})", user.name).into(),
    );
    let ignored = service.events.offer(event.clone(), source).await.ok_or(Error::Internal)?.err();
    let entry = service.journal.entry(event, now());
    let injected = Injected {
        accepted: matches!(ignored, None | Some(Ignored::Duplicate)),
        reason: ignored.map(|why| why.to_string()),
        event: GatewayEvent::new(&entry.event, entry.received),
    };
    Ok(Json(injected).into_response())
}

/// The same as `/v1/tak/inject`, by the name that the Socialmesh app uses.
#[utoipa::path(
    post,
    path = "/v1/tak/publish",
    security(("bearer" = [])),
    request_body(content((JsonEvent = "application/json"), (String = "application/xml"))),
    responses(
        (status = 200, description = "The event, as it is served", body = Injected),
        BadBodies,
        Refusals,
    ),
)]
pub(super) async fn publish(
    service: State<Arc<Service>>,
    user: User,
    body: Body,
) -> Result<Response, Error> {
    inject(service, user, body).await
}

async fn read(body: Body, limit: usize) -> Result<Bytes, Error> {
    let (mut chunks, mut bytes) = (body.into_data_stream(), Vec::new());
    while let Some(chunk) = chunks.next().await {
        bytes.extend(chunk.map_err(|_| Error::Invalid("The body was cut short".into()))?);
        if bytes.len() > limit {
            return Err(Error::TooLarge(limit));
        }
    }
    Ok(bytes.into())
}

/// Detects the format from the content, because `curl -d` labels every body as a form.
fn parse(bytes: &[u8]) -> Result<Event, Error> {
    let json = text::decode(bytes).ok().filter(|text| text.trim_start().starts_with('{'));
    let event = match json {
        Some(json) => {
            let fields: JsonEvent = serde_json::from_str(&json)
                .map_err(|cause| Error::Invalid(format!("Invalid JSON event: {cause}")))?;
            fields.into_event(now()).map(Some)
        }
        None => mesh::decode(bytes).map(|message| message.event),
    };
    let event = event.map_err(|cause| Error::Invalid(format!("Invalid CoT: {cause}")))?;
    event.ok_or_else(|| Error::Invalid("The frame holds no event".into()))
}
