//! The mesh over Bluetooth LE: a [`Channel`] turns small, unordered chunks into a proven link with
//! three lanes.
//!
//! ```text
//! frame ─► deflate ─► AES-256-GCM ─► numbered chunks ─► a write, or a notification
//! ```

mod channel;
mod chunk;
mod power;
mod seal;
mod stream;

pub use channel::{Channel, ChannelEvent, Ending, Random};
pub use chunk::{LinkName, MAX_CHUNK_BYTES};
pub use power::{Power, Schedule};

pub use crate::compat::Happening;
