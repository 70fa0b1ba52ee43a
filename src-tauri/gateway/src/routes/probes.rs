//! Health, readiness and status.

use std::{env::consts, sync::Arc};

use axum::{Json, extract::State, http::StatusCode};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    auth::User,
    error::Refusals,
    service::{Service, now},
};

const SERVICE: &str = "tak-gateway";
const DECODER: &str = "built-in";

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Health {
    /// Always `ok`.
    status: &'static str,
    service: &'static str,
    #[schema(format = DateTime)]
    timestamp: String,
    uptime_ms: u64,
}

/// Says that the gateway is alive, and what its clock says.
#[utoipa::path(
    get,
    path = "/health",
    responses((status = 200, description = "It is alive", body = Health)),
)]
pub(super) async fn health(State(service): State<Arc<Service>>) -> Json<Health> {
    Json(Health {
        status: "ok",
        service: SERVICE,
        timestamp: now().to_string(),
        uptime_ms: service.uptime_ms(),
    })
}

#[derive(Serialize, ToSchema)]
pub(super) struct Readiness {
    ready: bool,
    service: &'static str,
    /// What decodes protobuf.
    decoder: &'static str,
    /// Why it is not ready.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    reasons: Vec<String>,
    /// The same, in the form of every error.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

/// Says whether its UDP port is open and Firebase's keys are at hand, where those are turned on.
#[utoipa::path(get, path = "/ready", responses(
    (status = 200, description = "It is ready", body = Readiness),
    (status = 503, description = "It is not, for the reasons given", body = Readiness),
))]
pub(super) async fn ready(State(service): State<Arc<Service>>) -> (StatusCode, Json<Readiness>) {
    let mut reasons = Vec::from_iter(service.status().problem);
    let firebase = service.config.borrow().firebase.clone();
    if let Some(firebase) = firebase {
        reasons.extend(service.keys.prepare(&firebase).await.err().map(|error| error.to_string()));
    }
    let ready = reasons.is_empty();
    let error = (!ready).then(|| format!("Service not ready: {}", reasons.join("; ")));
    let status = if ready { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE };
    (status, Json(Readiness { ready, service: SERVICE, decoder: DECODER, reasons, error }))
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Status {
    udp_listening: bool,
    /// 0 while it is not listening.
    udp_port: u16,
    multicast: bool,
    /// Valid events from every source, duplicates included.
    total_events_received: u64,
    total_events_deduplicated: u64,
    /// Live entities in the picture.
    active_keys: usize,
    connected_clients: usize,
    uptime_ms: u64,
    /// What decodes protobuf.
    decoder: &'static str,
    build: Build,
}

#[derive(Serialize, ToSchema)]
struct Build {
    name: &'static str,
    version: &'static str,
    os: &'static str,
}

/// Gives the UDP listener's state, the counters, and what the gateway is.
#[utoipa::path(
    get,
    path = "/v1/tak/status",
    security(("bearer" = [])),
    responses((status = 200, description = "The status", body = Status), Refusals),
)]
pub(super) async fn status(State(service): State<Arc<Service>>, _: User) -> Json<Status> {
    let (link, udp) = (service.status(), service.ports.borrow().udp);
    Json(Status {
        udp_listening: udp.is_some(),
        udp_port: udp.map_or(0, |udp| udp.port()),
        multicast: link.multicast,
        total_events_received: link.counters.accepted
            + link.counters.duplicates
            + link.counters.ignored,
        total_events_deduplicated: link.counters.duplicates,
        active_keys: link.counters.entities,
        connected_clients: link.clients.len(),
        uptime_ms: service.uptime_ms(),
        decoder: DECODER,
        build: Build { name: "Picket", version: env!("CARGO_PKG_VERSION"), os: consts::OS },
    })
}
