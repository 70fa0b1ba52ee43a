//! What the bridge lets across, how fast, and what it has done.
//!
//! The [routing table](crate::route) says what may cross at all. This narrows that, and paces it.

mod filter;

use std::collections::BTreeMap;

pub use filter::{Area, Filter};

#[expect(deprecated, reason = "released programs use them")]
pub use crate::compat::{Terms, UpstreamTerms};
use crate::{Uid, route::Refusal};

/// The bridge's settings, and what is known of the mesh around it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct BridgePolicy {
    /// For what goes to upstreams.
    pub up: Filter,
    /// For what goes from upstreams to the mesh.
    pub down: Filter,
    /// Every upstream that is turned on, connected or not, by its number.
    pub upstreams: BTreeMap<u32, UpstreamPolicy>,
}

/// The policy for one upstream.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct UpstreamPolicy {
    /// The mesh devices that have been judged.
    pub origins: BTreeMap<Uid, Admission>,
    /// Another bridge carries the mesh's positions and markers to it.
    pub standby_up: bool,
    /// Another bridge carries its positions and markers to the mesh.
    pub standby_down: bool,
    /// It shows every event to everyone, as a gateway does, and so is given none that is addressed.
    pub broadcast_only: bool,
}

/// Whether a mesh device's events go to an upstream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Admission {
    /// Its events are bridged.
    Admitted,
    /// Its events are bridged, because this operator allowed it. Other bridges do not know that.
    Allowed,
    /// Only its alerts and its clients' chat are bridged, because it has its own connection.
    Connected,
    /// Its events are not bridged.
    Barred,
}

impl UpstreamPolicy {
    /// Whether this bridge carries the reports of the mesh device `origin`.
    pub fn carries(&self, origin: &str) -> bool {
        match self.origins.get(origin) {
            Some(Admission::Admitted) => !self.standby_up,
            other => other == Some(&Admission::Allowed),
        }
    }
}

/// What has come to the bridge in one direction, counted once for each upstream.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flow {
    /// Events that crossed.
    pub passed: u64,
    /// Events that wait for the budget, or for an upstream to come back.
    pub waiting: usize,
    /// Events that did not cross.
    pub refused: BTreeMap<Refusal, u64>,
}
