//! An axum service that broadcasts ready-made frames.

use anyhow::Result;
use axum::{
    Router,
    extract::{
        WebSocketUpgrade,
        ws::{Message, Utf8Bytes, WebSocket},
    },
    routing::{get, post},
    serve::ListenerExt,
};
use futures_util::SinkExt;
use tokio::{net::TcpListener, sync::broadcast};

/// Frames that may wait for the slowest client: all of any burst.
const BACKLOG: usize = 64 * 1024;

pub(super) async fn serve(listener: TcpListener) -> Result<()> {
    let frames = broadcast::Sender::new(BACKLOG);
    let posted = frames.clone();
    let inject = async move |body: String| drop(posted.send(body.into()));
    let stream = async move |upgrade: WebSocketUpgrade| {
        let frames = frames.subscribe();
        upgrade.on_upgrade(async |socket| drop(pass_on(frames, socket).await))
    };
    let router =
        Router::new().route("/v1/tak/inject", post(inject)).route("/v1/tak/stream", get(stream));
    Ok(axum::serve(listener.tap_io(|socket| drop(socket.set_nodelay(true))), router).await?)
}

/// All that waits goes in one flush, which is many times faster than a flush for each.
async fn pass_on(mut frames: broadcast::Receiver<Utf8Bytes>, mut socket: WebSocket) -> Result<()> {
    loop {
        socket.feed(Message::Text(frames.recv().await?)).await?;
        while let Ok(frame) = frames.try_recv() {
            socket.feed(Message::Text(frame)).await?;
        }
        socket.flush().await?;
    }
}
