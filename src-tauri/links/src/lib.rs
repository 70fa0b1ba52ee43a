//! The links: the I/O that carries events to and from a node, one module for each.
//!
//! Links know nothing of each other. Each takes parcels from its own [`Queue`] and tells the
//! node what happened in [`Report`]s.

pub mod gateway_client;
pub mod gps;
mod interface;
pub mod lan;
pub mod mesh;
mod port;
mod queue;
mod report;
mod restart;
pub mod tak_listener;
pub mod tak_server;
mod upstream;
mod watching;
mod wire;

pub use interface::{Interface, addresses_of};
pub use picket_net::{Clock, Problem, Web, is_loopback};
pub use port::Port;
pub use queue::Queue;
pub use report::{Report, Reporter, Reports, channel};
pub use upstream::{Party, PastError, Upstream, UpstreamLink, UpstreamState};
pub use watching::{publish, ticks};
