//! One page's WebSocket, which carries its calls.

use std::time::{Duration, Instant};

use axum::extract::ws::{Message, WebSocket};
use futures_util::{StreamExt, stream::FuturesUnordered};
use serde_json::Value;
use tokio::time::{sleep, timeout};

use crate::{
    api::Failure,
    frontend::{
        calls::Reply,
        message::{Answer, Request},
        session::Session,
    },
};

/// The one call that needs no token. It trades the `code` of a link for one.
const SIGN_IN: &str = "sign_in";

/// A page that has shown no token by then is dropped, so that strangers cannot fill every place.
const SIGN_IN_TIMEOUT: Duration = Duration::from_secs(5);

/// A page that takes no answer for this long is dropped.
const SEND_TIMEOUT: Duration = Duration::from_secs(60);

/// Calls of one page that may run at once. Further ones wait.
const MAX_CALLS: usize = 256;

pub(super) async fn serve(mut socket: WebSocket, session: Session) {
    let (tickets, mut calls) = (session.host.tickets(), FuturesUnordered::new());
    let (mut deadline, mut is_signed_in) = (std::pin::pin!(sleep(SIGN_IN_TIMEOUT)), false);
    loop {
        let (id, outcome) = tokio::select! {
            Some(answer) = calls.next() => answer,
            message = socket.recv(), if calls.len() < MAX_CALLS => {
                let request = match message {
                    Some(Ok(Message::Text(text))) => Request::parse(text.as_bytes()),
                    Some(Ok(Message::Ping(_) | Message::Pong(_))) => continue,
                    Some(Ok(Message::Binary(_))) => Err(Failure::invalid("a request is text")),
                    Some(Ok(Message::Close(_)) | Err(_)) | None => return,
                };
                match request {
                    Ok(Request { id, call, arguments, .. }) if call == SIGN_IN => {
                        let code = arguments.get("code").and_then(Value::as_str).unwrap_or_default();
                        (id, tickets.redeem(Instant::now(), code).map(|token| Reply::Json(token.into())))
                    }
                    Ok(Request { id, call, arguments, token, .. }) => match tickets.check(Instant::now(), &token) {
                        Ok(()) => {
                            let session = &session;
                            calls.push(async move { (id, session.call(&call, arguments.into()).await) });
                            is_signed_in = true;
                            continue;
                        }
                        Err(failure) => (id, Err(failure)),
                    },
                    Err(failure) => (0, Err(failure)),
                }
            }
            () = &mut deadline, if !is_signed_in => return,
        };
        let message = match outcome {
            Ok(Reply::Bytes(bytes)) => Message::binary([&id.to_le_bytes()[..], &bytes].concat()),
            outcome => Message::text(Answer::json(id, outcome)),
        };
        if !matches!(timeout(SEND_TIMEOUT, socket.send(message)).await, Ok(Ok(()))) {
            return;
        }
    }
}
