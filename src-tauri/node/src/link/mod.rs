//! What a link is to the node: the [`Link`] contract, and the [`Registry`] of links.
//!
//! `docs/contributing/add-a-link.md` goes through an example.

mod contract;
mod endpoint;
mod registry;
mod running;

pub use contract::{Context, Link, PortCheck};
pub use endpoint::Endpoint;
pub(crate) use endpoint::{Member, Sink, UpstreamInfo};
pub use picket_core::{Ack, Addressing, Budget, CatchUp, LinkId, LinkProfile, Trust};
pub use picket_links::{LinkEvent, LinkIo, LinkTask, RunResult};
pub use registry::Registry;
pub(crate) use running::Links;
