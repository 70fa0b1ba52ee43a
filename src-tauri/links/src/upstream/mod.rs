//! What the links to TAK servers and to remote gateways have in common.

mod dial;
mod status;
mod wiring;

use std::{collections::BTreeSet, time::Duration};

use picket_core::{Backoff, Mode, Operator, Uid};

pub(crate) use dial::dial;
pub use status::{PastError, UpstreamLink, UpstreamState};
pub(crate) use wiring::{SendError, Wiring};

use crate::LinkTask;

/// The identity that a link presents to its upstream.
#[derive(Clone, Debug, PartialEq)]
pub struct UpstreamIdentity {
    /// Who is at this node.
    pub operator: Operator,
    /// In Listen, a server is told only who the operator is. A gateway is told nothing.
    pub mode: Mode,
    /// The origins whose devices may keep their proxy connections. It includes this node, for the
    /// devices that it vouches for.
    pub origins: BTreeSet<Uid>,
}

/// The node's handle on the link to an upstream.
pub type UpstreamTask = LinkTask<UpstreamIdentity, UpstreamLink>;

/// The waits between tries to connect. They are short, because an alert may be waiting.
pub(crate) fn reconnect_backoff() -> Backoff {
    Backoff::jittered(Duration::from_secs(1), Duration::from_secs(30))
}
