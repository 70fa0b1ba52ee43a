//! The links: the I/O that carries events to and from a node, one module for each.
//!
//! Links know nothing of each other. Each takes parcels from its own [`Queue`] and tells the
//! node what happened in [`Report`]s.

mod clock;
pub mod gateway_client;
pub mod gps;
mod interface;
pub mod lan;
pub mod mesh;
mod port;
mod problem;
mod queue;
mod report;
pub mod tak_listener;
pub mod tak_server;
mod upstream;
mod web;
mod wire;

pub use clock::Clock;
pub use interface::addresses_of;
pub use port::Port;
pub use problem::Problem;
pub use queue::Queue;
pub use report::{Report, Reporter, Reports, channel};
pub use upstream::{Party, PastError, Upstream, UpstreamLink, UpstreamState};
pub use web::{Web, is_loopback};
