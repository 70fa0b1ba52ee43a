//! Where an event came from, which decides where it may go.

use std::{sync::Arc, time::Duration};

use crate::Uid;

/// One of a node's links. It is only a name: a [`LinkProfile`](crate::LinkProfile) says what the link is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum LinkId {
    /// Picket's own mesh, over any transport.
    Mesh,
    /// A TAK server or a remote gateway.
    Upstream(u32),
    /// Plain TAK multicast and direct TCP.
    Lan,
    /// This node's gateway stream, one of its local clients, or a link from [`Self::named`].
    Local(u32),
}

impl LinkId {
    /// The gateway's output. All its clients read the same stream, so it cannot reach one
    /// addressee.
    pub const STREAM: Self = Self::Local(0);
    /// The gateway's input. It is a separate link, so that its events are also streamed.
    pub const INGEST: Self = Self::Local(u32::MAX);

    /// The clients of a listener are numbered from 1 to this.
    pub const LAST_CLIENT: u32 = u32::MAX / 2;

    /// The id of a link that has no variant of its own. The same `name` always gives the same id.
    pub fn named(name: &str) -> Self {
        let hash =
            name.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(131).wrapping_add(byte.into()));
        Self::Local(Self::LAST_CLIENT + 1 + hash % Self::LAST_CLIENT)
    }

    /// Its key in [`BridgePolicy::upstreams`](crate::bridge::BridgePolicy::upstreams).
    pub fn upstream_number(self) -> Option<u32> {
        if let Self::Upstream(number) = self { Some(number) } else { None }
    }
}

/// How an event entered Picket. It keeps its class across the mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// This node's operator made it.
    Operator,
    /// Another holder of the mission key made it, or vouched for it.
    Peer,
    /// From a TAK server or a remote gateway.
    Upstream,
    /// From a sender that this node authenticated.
    Vouched,
    /// From a sender that nobody authenticated.
    Open,
    /// From the file behind this layer. It is only for this node's map.
    Imported(u32),
}

impl Class {
    /// Whether this node, or another holder of the mission key, knows who sent it.
    pub(crate) fn is_first_hand(self) -> bool {
        matches!(self, Self::Peer | Self::Vouched)
    }
}

/// Where an event came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// How it entered Picket.
    pub class: Class,
    /// The link that brought it to this node, if one did.
    pub link: Option<LinkId>,
    /// The mesh device that signed it, if it came by the mesh.
    pub origin: Option<Uid>,
    /// The label of its link, such as `LAN (wlan0)`.
    pub label: Arc<str>,
    /// How long it is known to have waited on its way, as when a peer catches up.
    pub delay: Duration,
}

impl Source {
    /// The source of what the operator makes.
    pub fn operator() -> Self {
        Self::new(Class::Operator, None, "This device".into())
    }

    /// The source of an event that came without delay.
    pub fn new(class: Class, link: Option<LinkId>, label: Arc<str>) -> Self {
        Self { class, link, origin: None, label, delay: Duration::ZERO }
    }
}
