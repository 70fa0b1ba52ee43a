//! The one function that decides whether an event goes out on a link.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{Class, LinkId, Mode, Source};

/// The operator's choices about what may cross this node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Policy {
    /// Listen or Active.
    pub mode: Mode,
    /// Mesh traffic is passed on to other mesh peers.
    pub relay: bool,
    /// Traffic crosses between the mesh and upstreams.
    pub bridge: bool,
    /// The mesh has a mission key. Without one, anybody can join it.
    pub mesh_keyed: bool,
    /// Crossings that are closed unless the operator opens them.
    pub opt_in: OptIn,
}

/// Crossings that are closed unless the operator opens them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct OptIn {
    /// Others' traffic is repeated, unencrypted, on the LAN.
    pub to_lan: bool,
    /// Unauthenticated traffic enters the mesh.
    pub open_to_mesh: bool,
    /// Unauthenticated traffic that this node heard itself goes upstream.
    pub open_to_upstream: bool,
    /// One upstream's traffic goes to the others.
    pub between_upstreams: bool,
    /// Upstream traffic enters a mesh that has no key.
    pub upstream_to_open_mesh: bool,
}

/// Whom an event is for, seen from one link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// It is not addressed.
    Everyone,
    /// The link leads to an addressee.
    ThisWay,
    /// The link leads to none of its addressees.
    Elsewhere,
}

/// A link, as a way for one event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Way {
    /// The link.
    pub link: LinkId,
    /// Whether the event is for anybody there.
    pub audience: Audience,
    /// The link is an upstream, and the event's origin on the mesh may reach it.
    pub onboarded: bool,
}

/// Why an event did not go to a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, thiserror::Error)]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum Refusal {
    #[error("this node is in Listen")]
    Listening,
    #[error("relaying is off")]
    RelayOff,
    #[error("the bridge is off")]
    BridgeOff,
    #[error("its origin is not onboarded")]
    OriginNotOnboarded,
    #[error("it entered the mesh from an upstream or an open source")]
    NotFromTheTeam,
    #[error("this crossing is closed unless the operator opens it")]
    NotOptedIn,
    #[error("no addressee is that way")]
    NotAddressed,
    #[error("it would go back where it came from")]
    WouldLoop,
    #[error("its origin has a connection of its own")]
    OriginConnected,
    #[error("another bridge carries it")]
    StandingBy,
    #[error("its type or position is outside the filter")]
    Filtered,
    #[error("the upstream is not connected, and a newer report will come")]
    Disconnected,
    #[error("too much is waiting")]
    Overflow,
}

/// Whether an event from `source` may go this way.
pub fn route(policy: &Policy, source: &Source, way: Way) -> Result<(), Refusal> {
    let Way { link: to, audience, onboarded } = way;
    let Policy { mode, relay, bridge, mesh_keyed, opt_in } = *policy;
    let by_mesh = source.link == Some(LinkId::Mesh);
    // The mesh is many peers, and its relay leaves out the one that an envelope came from.
    require(by_mesh || source.link != Some(to), Refusal::WouldLoop)?;
    require(audience != Audience::Elsewhere, Refusal::NotAddressed)?;

    let active = require(mode == Mode::Active, Refusal::Listening);
    let bridging = require(bridge, Refusal::BridgeOff);
    let opted = |open| require(open, Refusal::NotOptedIn);
    match (source.class, to) {
        (Class::Imported(_), _) => Err(Refusal::NotAddressed),
        (Class::Operator, _) => active,
        (_, LinkId::Local(_)) => Ok(()),

        (Class::Open, LinkId::Lan) if !(by_mesh && mesh_keyed) => Err(Refusal::WouldLoop),
        (_, LinkId::Lan) => opted(opt_in.to_lan),

        (_, LinkId::Mesh) if by_mesh => require(relay, Refusal::RelayOff),
        (Class::Upstream, LinkId::Mesh) => {
            bridging.and(opted(mesh_keyed || opt_in.upstream_to_open_mesh))
        }
        (Class::Vouched | Class::Peer, LinkId::Mesh) => active,
        (Class::Open, LinkId::Mesh) => opted(opt_in.open_to_mesh),

        (Class::Upstream | Class::Open, LinkId::Upstream(_)) if by_mesh && mesh_keyed => {
            Err(Refusal::NotFromTheTeam)
        }
        (Class::Peer, LinkId::Upstream(_)) => {
            bridging.and(active).and(require(onboarded, Refusal::OriginNotOnboarded))
        }
        (Class::Vouched, LinkId::Upstream(_)) => bridging.and(active),
        (Class::Upstream, LinkId::Upstream(_)) => opted(opt_in.between_upstreams),
        (Class::Open, LinkId::Upstream(_)) => opted(opt_in.open_to_upstream),
    }
}

fn require(holds: bool, otherwise: Refusal) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(otherwise) }
}
