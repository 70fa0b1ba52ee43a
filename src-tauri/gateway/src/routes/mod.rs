//! The routes, and the OpenAPI document that is made from them.

mod events;
mod inject;
mod metrics;
mod page;
mod probes;
mod query;
mod stream;

use std::{sync::Arc, time::Duration};

use axum::{
    Extension, Json, Router,
    extract::{Request, State},
    http::{
        HeaderValue, Method,
        header::{AUTHORIZATION, CACHE_CONTROL, CONTENT_TYPE, RETRY_AFTER, X_CONTENT_TYPE_OPTIONS},
    },
    middleware::{self, Next},
    response::Response,
    routing::{get, post},
};
use tower_http::cors::{AllowOrigin, CorsLayer};
use url::Url;
use utoipa::{
    OpenApi,
    openapi::security::{ApiKey, ApiKeyValue, Http, HttpAuthScheme, SecurityScheme},
};

use crate::{
    error::{Error, ErrorBody},
    limit::Caller,
    service::Service,
    status::count,
};

const SITES: [&str; 3] =
    ["https://socialmesh.app", "https://api.socialmesh.app", "https://tak.socialmesh.app"];

pub(crate) fn router(service: Arc<Service>) -> Router {
    let config = service.config.clone();
    let cors = CorsLayer::new()
        .allow_origin(AllowOrigin::predicate(move |origin, _| {
            is_allowed(origin, &config.borrow().origins)
        }))
        .allow_methods([Method::GET, Method::POST, Method::OPTIONS])
        .allow_headers([AUTHORIZATION, CONTENT_TYPE])
        .expose_headers([RETRY_AFTER])
        .max_age(Duration::from_secs(600));
    Router::new()
        .route("/v1/tak/status", get(probes::status))
        .route("/v1/tak/events", get(events::events))
        .route("/v1/tak/inject", post(inject::inject))
        .route("/v1/tak/publish", post(inject::publish))
        .route("/v1/tak/stream", get(stream::stream))
        .route("/metrics", get(metrics::metrics))
        .route("/openapi.json", get(async || Json(document())))
        .route("/", get(page::page))
        .fallback(async || Error::NotFound)
        .layer(middleware::from_fn_with_state(service.clone(), limit_rate))
        // Probes, and the page's own polling, must not use up an address's allowance.
        .route("/health", get(probes::health))
        .route("/ready", get(probes::ready))
        .route("/counters", get(page::counters))
        .route("/page.js", get(page::script))
        .method_not_allowed_fallback(async || Error::WrongMethod)
        .layer(cors)
        .layer(middleware::map_response(async |mut response: Response| {
            let headers = [(CACHE_CONTROL, "no-store"), (X_CONTENT_TYPE_OPTIONS, "nosniff")];
            response
                .headers_mut()
                .extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
            response
        }))
        .with_state(service)
}

/// Runs before authentication, so that tokens cannot be guessed quickly.
async fn limit_rate(
    State(service): State<Arc<Service>>,
    Extension(caller): Extension<Caller>,
    request: Request,
    next: Next,
) -> Result<Response, Error> {
    let (address, limit) = {
        let config = service.config.borrow();
        (caller.address(request.headers(), &config.proxies), config.limits.requests_per_minute)
    };
    service.limiter.check(address, limit).inspect_err(|_| count(&service.counts.limited))?;
    Ok(next.run(request).await)
}

fn is_allowed(origin: &HeaderValue, more: &[String]) -> bool {
    let origin = origin.to_str().unwrap_or_default();
    let is_local =
        |url: Url| picket_links::is_loopback(&url) && url.origin().ascii_serialization() == origin;
    SITES.contains(&origin)
        || more.iter().any(|site| site == origin)
        || origin.parse().is_ok_and(is_local)
}

#[derive(OpenApi)]
#[openapi(
    info(
        title = "TAK Gateway",
        description = "Cursor on Target events, in by UDP or HTTP and out as JSON."
    ),
    paths(
        probes::health,
        probes::ready,
        probes::status,
        events::events,
        inject::inject,
        inject::publish,
        stream::stream,
        metrics::metrics,
        page::counters,
    ),
    components(schemas(ErrorBody))
)]
struct Document;

fn document() -> utoipa::openapi::OpenApi {
    let mut document = Document::openapi();
    let components = document.components.get_or_insert_default();
    components
        .add_security_scheme("bearer", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    components.add_security_scheme(
        "token",
        SecurityScheme::ApiKey(ApiKey::Query(ApiKeyValue::new("token"))),
    );
    document
}
