//! The counters, for Prometheus.

use std::sync::Arc;

use axum::{extract::State, http::header::CONTENT_TYPE, response::IntoResponse};

use crate::{GatewayCounters, GatewayLink, auth::User, error::Refusals, service::Service};

/// Gives the counters in Prometheus's text format.
#[utoipa::path(get, path = "/metrics", security(("bearer" = [])), responses(
    (status = 200, description = "The counters", body = String, content_type = "text/plain"),
    Refusals,
))]
pub(super) async fn metrics(State(service): State<Arc<Service>>, _: User) -> impl IntoResponse {
    let GatewayLink { counters, clients, udp, .. } = service.status();
    let GatewayCounters {
        accepted,
        duplicates,
        ignored,
        invalid,
        unauthorized,
        limited,
        dropped,
        entities,
    } = counters;
    let metrics = [
        ("events_accepted_total", "Events served, from any source", accepted),
        ("events_deduplicated_total", "Events sent to the gateway that it had already", duplicates),
        (
            "events_ignored_total",
            "Events sent to the gateway that were outdated or of no use",
            ignored,
        ),
        ("events_invalid_total", "Bodies and datagrams that held no valid event", invalid),
        ("requests_unauthorized_total", "Requests without a good token", unauthorized),
        ("requests_limited_total", "Requests and connections over a limit", limited),
        ("streams_dropped_total", "Streams ended because their client stopped reading", dropped),
        ("entities", "Live entities in the picture", entities as u64),
        ("streams", "Open streams", clients.len() as u64),
        ("udp_listening", "1 if the UDP port is open", udp.is_some().into()),
        ("uptime_seconds", "Time since the gateway was turned on", service.uptime_ms() / 1000),
    ];
    let lines = metrics.map(|(name, help, value)| {
        let (kind, name) = (
            if name.ends_with("_total") { "counter" } else { "gauge" },
            format!("picket_gateway_{name}"),
        );
        format!("# HELP {name} {help}.\n# TYPE {name} {kind}\n{name} {value}\n")
    });
    ([(CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], lines.concat())
}
