//! The links: the I/O that carries events to and from a node, one module for each.
//!
//! Links know nothing of each other. Each runs as a [`LinkTask`]: it takes events from its own
//! [`Queue`], and tells the node what happened in [`LinkEvent`]s.

mod compat;
mod event;
pub mod gateway_client;
pub mod gps;
mod interface;
pub mod lan;
pub mod mesh;
mod port;
mod queue;
pub mod radio;
mod socket;
mod supervisor;
pub mod tak_listener;
pub mod tak_server;
#[cfg(test)]
mod testing;
mod upstream;
mod watching;
mod wire;

#[expect(deprecated, reason = "released programs use them")]
pub use compat::{Party, Problem, Report, Reporter, Reports, Upstream};
pub use event::{LinkEvent, LinkEventReceiver, LinkEventSender, Tagged, channel};
pub use interface::{Interface, addresses_of};
pub use picket_net::{Clock, ConnectError, Web, is_loopback};
pub use port::Port;
pub use queue::Queue;
pub use supervisor::{LinkIo, LinkTask, RunResult};
pub use upstream::{PastError, UpstreamIdentity, UpstreamLink, UpstreamState, UpstreamTask};
pub use watching::{publish, ticks};
