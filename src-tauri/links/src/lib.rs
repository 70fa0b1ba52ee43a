//! The links: the I/O that carries events to and from a node, one module for each.
//!
//! Links know nothing of each other. Each takes parcels from its own [`Queue`] and tells the
//! node what happened in [`Report`]s.

mod clock;
mod interface;
pub mod lan;
pub mod mesh;
mod queue;
mod report;

pub use clock::Clock;
pub use queue::Queue;
pub use report::{Report, Reporter, Reports, channel};
