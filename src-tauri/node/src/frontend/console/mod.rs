//! The console: the window's page and the API, for a browser on this computer or through a tunnel.

mod page;
mod socket;

use std::{net::IpAddr, sync::Arc};

use axum::{
    Router,
    extract::{Request, State, WebSocketUpgrade},
    http::{HeaderMap, StatusCode, Uri, header, uri::Authority},
    middleware::{self, Next},
    response::{IntoResponse, Response},
    routing::get,
};
pub use page::PageSource;
use tokio::{net::TcpListener, sync::Semaphore};
use tracing::info;

use super::{host::Host, message::MAX_REQUEST_BYTES, session::Session};
use crate::{
    api::{Failure, FailureCode},
    settings::ConsoleSettings,
};

/// Pages that may be open at once.
const MAX_PAGES: usize = 16;

#[derive(Clone)]
struct Console {
    host: Host,
    page: PageSource,
    places: Arc<Semaphore>,
}

/// Opens the port, and gives the future that serves it.
pub(super) async fn bind(
    host: Host,
    ConsoleSettings { listen, page }: ConsoleSettings,
    installed: PageSource,
) -> Result<impl Future<Output = ()>, Failure> {
    let page = page.map_or(installed, PageSource::folder);
    page.check()?;
    let bound = TcpListener::bind(listen).await.and_then(|port| Ok((port.local_addr()?, port)));
    let (address, port) = bound.map_err(|cause| {
        let message = format!(
            "the console cannot listen on {listen}: {cause}; change listen under [console]"
        );
        Failure::new(FailureCode::Settings, message)
    })?;
    info!("console: listening on {address}; `picketd console` prints a link to it");
    host.tickets().set_console(Ok(address));
    let routes = Router::new()
        .route("/api", get(open_socket))
        .fallback(get(file))
        .layer(middleware::from_fn(refuse_other_sites))
        .with_state(Console { host, page, places: Arc::new(Semaphore::new(MAX_PAGES)) });
    // It goes on after a failure to accept, and so never ends.
    Ok(async move { drop(axum::serve(port, routes).await) })
}

/// Another site's name may have been pointed at this computer, or its page may be calling. The port
/// is not checked, since a tunnel can have any.
async fn refuse_other_sites(request: Request, next: Next) -> Response {
    if !is_own_page(request.headers()) {
        let why = "The console answers only its own page, at localhost or 127.0.0.1.";
        return (StatusCode::FORBIDDEN, why).into_response();
    }
    next.run(request).await
}

fn is_own_page(headers: &HeaderMap) -> bool {
    let text = |name| headers.get(name).map(|value| value.to_str().unwrap_or_default());
    let is_own = |host| {
        text(header::ORIGIN).is_none_or(|origin| origin.strip_prefix("http://") == Some(host))
    };
    text(header::HOST).filter(|host| is_loopback(host)).is_some_and(is_own)
}

fn is_loopback(host: &str) -> bool {
    let Ok(authority) = host.parse::<Authority>() else { return false };
    let name = authority.host().trim_matches(['[', ']']);
    let is_local = name.eq_ignore_ascii_case("localhost")
        || name.parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
    is_local && !host.contains('@')
}

async fn open_socket(
    State(console): State<Console>,
    headers: HeaderMap,
    upgrade: WebSocketUpgrade,
) -> Response {
    if !headers.contains_key(header::ORIGIN) {
        return (StatusCode::FORBIDDEN, "The request has no Origin.").into_response();
    }
    let Ok(place) = console.places.try_acquire_owned() else {
        return (StatusCode::SERVICE_UNAVAILABLE, "Too many pages are open.").into_response();
    };
    let upgrade = upgrade.max_message_size(MAX_REQUEST_BYTES).max_frame_size(MAX_REQUEST_BYTES);
    upgrade.on_upgrade(async move |socket| {
        socket::serve(socket, Session::new(console.host)).await;
        drop(place);
    })
}

async fn file(State(Console { page, .. }): State<Console>, uri: Uri) -> Response {
    let read = tokio::task::spawn_blocking(move || page.respond(uri.path()));
    read.await.unwrap_or_else(|_| StatusCode::INTERNAL_SERVER_ERROR.into_response())
}
