//! Backfill.

use std::{convert::Infallible, sync::Arc};

use axum::{
    body::{Body, Bytes},
    extract::State,
    http::{Uri, header::CONTENT_TYPE},
    response::IntoResponse,
};
use picket_cot::{Timestamp, view::GatewayEvent};
use utoipa::ToSchema;

use super::query::parameter;
use crate::{
    auth::User,
    error::{Error, ErrorBody, Refusals},
    service::Service,
};

const DEFAULT_LIMIT: usize = 500;
const MAX_LIMIT: i64 = 1000;

#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes what is sent piece by piece")]
struct Events<'a> {
    events: Vec<GatewayEvent<'a>>,
    count: usize,
}

/// Gives the newest event of each live entity, or all that came after a time, oldest first.
///
/// To page, pass the last `receivedUtcMs` as `sinceUtcMs`. Events are kept for an hour.
#[utoipa::path(
    get,
    path = "/v1/tak/events",
    security(("bearer" = [])),
    params(
        ("sinceUtcMs" = Option<i64>, Query,
            description = "Only what was received after this, in Unix milliseconds"),
        ("limit" = Option<i64>, Query, minimum = 1,
            description = "500 by default; above 1000 counts as 1000"),
    ),
    responses(
        (status = 200, description = "The events", body = Events),
        (status = 400, description = "A parameter is invalid", body = ErrorBody),
        Refusals,
    ),
)]
pub(super) async fn events(
    State(service): State<Arc<Service>>,
    _: User,
    uri: Uri,
) -> Result<impl IntoResponse, Error> {
    let expected = "a whole number from 1";
    let limit = match parameter::<i64>(&uri, "limit", expected)? {
        None => DEFAULT_LIMIT,
        Some(limit @ 1..) => limit.min(MAX_LIMIT) as usize,
        Some(_) => return Err(Error::Invalid(format!("limit must be {expected}"))),
    };
    let entries = match parameter(&uri, "sinceUtcMs", "a whole number of milliseconds")? {
        Some(since) => service.journal.after(Timestamp::from_millis(since), limit),
        None => {
            let mut picture = service.picture().await?;
            picture.split_off(picture.len().saturating_sub(limit))
        }
    };
    // The pieces are shared with the journal, so a slow reader holds no copy of them.
    let end = Bytes::from(format!(r#"],"count":{}}}"#, entries.len()));
    let events = entries
        .into_iter()
        .flat_map(|entry| [Bytes::from(","), entry.json().clone().into()])
        .skip(1);
    let pieces = [Bytes::from(r#"{"events":["#)].into_iter().chain(events).chain([end]);
    Ok((
        [(CONTENT_TYPE, "application/json")],
        Body::from_stream(futures_util::stream::iter(pieces.map(Ok::<_, Infallible>))),
    ))
}
