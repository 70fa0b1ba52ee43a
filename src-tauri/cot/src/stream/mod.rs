//! Streaming connections, as to a TAK server: framing, and both sides of the negotiation.
//!
//! Feed a [`Client`] or a [`Server`] the bytes that arrive, call `poll` until it gives `None`,
//! and write out what `poll_transmit` gives.

mod client;
mod control;
mod framing;
mod keepalive;
mod server;

pub use client::{Client, ClientEvent};
pub use control::Credentials;
pub use framing::{Decoder, Frame, encode};
pub use keepalive::{Keepalive, pong};
pub use server::{Server, ServerEvent};

/// The negotiation forbids sending just now. Keep the event and try again later.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the connection is not ready to carry events")]
pub struct Paused;
