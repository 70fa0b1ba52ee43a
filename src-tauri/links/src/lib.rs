//! The links: the I/O that carries events to and from a node, one module for each.
//!
//! Links know nothing of each other. Each takes parcels from its own [`Queue`] and tells the
//! node what happened in [`Report`]s.

pub mod lan;
mod queue;

use std::sync::Arc;

use picket_core::{LinkId, Source, Uid};
use picket_cot::Event;
pub use queue::Queue;

/// What a link tells its node.
#[derive(Debug)]
pub enum Report {
    /// The link has come up, or reaches somewhere new.
    Up(LinkId),
    /// The link reaches nobody.
    Down(LinkId),
    /// An event arrived.
    Received(Arc<Event>, Source),
    /// An event left, or could not.
    Sent {
        /// What was to be sent.
        event: Arc<Event>,
        /// The device that it was for, unless it was for everyone.
        to: Option<Uid>,
        /// The way that it went, such as `LAN (wlan0)`, or why it did not go.
        outcome: Result<Arc<str>, String>,
    },
}
