//! The one function that decides whether an event goes out on a link.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

#[expect(deprecated, reason = "released programs use them")]
pub use crate::compat::{Way, route};
use crate::{Class, Mode, Trust};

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
    /// Others' traffic is repeated, unencrypted, on open links such as the LAN.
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

/// One link, as a candidate for one event.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Egress {
    pub(crate) trust: Trust,
    /// The event came by this link.
    pub(crate) is_ingress: bool,
    pub(crate) audience: Audience,
    /// The link is an upstream, and the event's origin on the mesh may reach it.
    pub(crate) onboarded: bool,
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
    #[error("no addressee is on that link")]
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

/// Whether an event of `class`, which came by a link with the trust `from`, may go to `egress`.
pub(crate) fn decide(
    policy: &Policy,
    class: Class,
    from: Option<Trust>,
    egress: Egress,
) -> Result<(), Refusal> {
    let Egress { trust: to, is_ingress, audience, onboarded } = egress;
    let Policy { mode, relay, bridge, mesh_keyed, opt_in } = *policy;
    let by_mesh = from == Some(Trust::Team);
    // The mesh is many peers, and its relay leaves out the one that an envelope came from.
    require(by_mesh || !is_ingress, Refusal::WouldLoop)?;
    require(audience != Audience::Elsewhere, Refusal::NotAddressed)?;

    let active = require(mode == Mode::Active, Refusal::Listening);
    let bridging = require(bridge, Refusal::BridgeOff);
    let opted = |open| require(open, Refusal::NotOptedIn);
    match (class, to) {
        (Class::Imported(_), _) => Err(Refusal::NotAddressed),
        (Class::Operator, _) => active,
        (_, Trust::Client) => Ok(()),

        (Class::Open, Trust::Open) if !(by_mesh && mesh_keyed) => Err(Refusal::WouldLoop),
        (_, Trust::Open) => opted(opt_in.to_lan),

        (_, Trust::Team) if by_mesh => require(relay, Refusal::RelayOff),
        (Class::Upstream, Trust::Team) => {
            bridging.and(opted(mesh_keyed || opt_in.upstream_to_open_mesh))
        }
        (Class::Vouched | Class::Peer, Trust::Team) => active,
        (Class::Open, Trust::Team) => opted(opt_in.open_to_mesh),

        (Class::Upstream | Class::Open, Trust::Upstream) if by_mesh && mesh_keyed => {
            Err(Refusal::NotFromTheTeam)
        }
        (Class::Peer, Trust::Upstream) => {
            bridging.and(active).and(require(onboarded, Refusal::OriginNotOnboarded))
        }
        (Class::Vouched, Trust::Upstream) => bridging.and(active),
        (Class::Upstream, Trust::Upstream) => opted(opt_in.between_upstreams),
        (Class::Open, Trust::Upstream) => opted(opt_in.open_to_upstream),
    }
}

impl Trust {
    /// Whether Listen keeps events of `class` from a link with this trust.
    pub fn is_silenced_for(self, class: Class) -> bool {
        let policy = Policy { mode: Mode::Listen, bridge: true, ..Policy::default() };
        let egress = Egress {
            trust: self,
            is_ingress: false,
            audience: Audience::Everyone,
            onboarded: true,
        };
        decide(&policy, class, None, egress) == Err(Refusal::Listening)
    }
}

fn require(holds: bool, otherwise: Refusal) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(otherwise) }
}
