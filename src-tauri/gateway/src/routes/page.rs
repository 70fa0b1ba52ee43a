//! The status and reference page. It needs no token, so it shows only counts.

use std::sync::Arc;

use axum::{
    Json,
    extract::State,
    http::header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE},
    response::{Html, IntoResponse},
};
use serde::Serialize;
use utoipa::ToSchema;

use crate::service::Service;

const POLICY: &str = "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'";

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Counters {
    events_accepted: u64,
    active_entities: usize,
    ws_clients: usize,
    uptime_ms: u64,
    udp_listening: bool,
}

/// Gives the counts that the page at `/` shows.
#[utoipa::path(
    get,
    path = "/counters",
    responses((status = 200, description = "The counts", body = Counters)),
)]
pub(super) async fn counters(State(service): State<Arc<Service>>) -> Json<Counters> {
    let link = service.status();
    Json(Counters {
        events_accepted: link.counters.accepted,
        active_entities: link.counters.entities,
        ws_clients: link.clients.len(),
        uptime_ms: service.uptime_ms(),
        udp_listening: link.udp.is_some(),
    })
}

pub(super) async fn page(service: State<Arc<Service>>) -> impl IntoResponse {
    let limits = service.config.borrow().limits;
    let Json(counts) = counters(service).await;
    let blanks = [
        ("{version}", env!("CARGO_PKG_VERSION").to_owned()),
        ("{events}", counts.events_accepted.to_string()),
        ("{entities}", counts.active_entities.to_string()),
        ("{clients}", counts.ws_clients.to_string()),
        ("{kilobytes}", (limits.body_bytes / 1024).to_string()),
        ("{rate}", limits.requests_per_minute.to_string()),
    ];
    let page = blanks.iter().fold(include_str!("page.html").to_owned(), |page, (blank, value)| {
        page.replace(blank, value)
    });
    ([(CONTENT_SECURITY_POLICY, POLICY)], Html(page))
}

pub(super) async fn script() -> impl IntoResponse {
    ([(CONTENT_TYPE, "text/javascript; charset=utf-8")], include_str!("page.js"))
}
