//! How the mesh link is doing, for the operator.

use picket_cot::Now;
use picket_mesh::{Counters, Peer, Profile, Stranger, Transport};
use serde::Serialize;
use ts_rs::TS;

use super::BleStatus;

/// How the mesh link is doing. While it is off, all of this is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct MeshLinkStatus {
    /// Where it listens, such as `0.0.0.0:40123`, while it runs.
    pub address: Option<String>,
    /// Why it cannot run.
    pub problem: Option<String>,
    /// Why it cannot find peers by mDNS, though that is on.
    pub discovery_problem: Option<String>,
    /// The interfaces that lead off this computer, such as `wlan0 (192.0.2.7)`.
    pub interfaces: Vec<String>,
    /// Every device that has lately said who it is.
    pub peers: Vec<MeshPeer>,
    /// Devices that can be seen but not linked with.
    pub nearby: Vec<Nearby>,
    /// Bluetooth.
    pub ble: BleStatus,
    /// Its traffic.
    pub counters: Counters,
    /// The sender and the cause of the latest refused frame.
    pub last_refusal: Option<String>,
}

/// A device on the mesh. Its names are text from the network.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct MeshPeer {
    /// The device.
    pub uid: String,
    /// Its operator.
    pub callsign: String,
    /// Their team.
    pub team: String,
    /// Their role.
    pub role: String,
    /// It claims to hold a TAK server's certificate.
    pub onboarded: bool,
    /// It is in Listen, and so is not on the map.
    pub listening: bool,
    /// It passes on what it hears.
    pub relay: bool,
    /// The uids of the devices that it links with.
    pub links: Vec<String>,
    /// When its latest envelope was sent, in Unix milliseconds, to the second.
    pub heard: i64,
    /// The route to it. Without one, it has just gone out of reach.
    pub route: Option<MeshRoute>,
    /// It bridges, and reaches every device that this one does.
    #[serde(skip)]
    pub covers: bool,
}

/// The route to a peer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct MeshRoute {
    /// The number of links on the route; 1 is a neighbour.
    pub hops: u8,
    /// The uid of the neighbour that it begins with.
    pub via: String,
    /// What carries the link to that neighbour.
    pub transport: Transport,
    /// The round-trip times of the links, added up. 0 is under a millisecond.
    pub rtt_ms: u32,
}

/// A device that can be seen but not linked with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Nearby {
    /// Its address, which is all that it gives away before linking.
    pub address: String,
    /// The team that it advertises. Text from the network.
    pub team: Option<String>,
    /// Why there is no link.
    pub why: Stranger,
}

impl MeshPeer {
    pub(super) fn new(
        now: Now,
        Peer { uid, profile, links, silence, route, covers }: Peer,
    ) -> Self {
        let Profile { callsign, team, role, onboarded, listening, relay, .. } = profile;
        let route = route.map(|route| MeshRoute {
            hops: route.hops,
            via: route.via.to_string(),
            transport: route.transport,
            rtt_ms: route.rtt.as_millis().try_into().unwrap_or(u32::MAX),
        });
        let heard = (now.utc - silence).millis() / 1000 * 1000;
        Self {
            uid: uid.to_string(),
            callsign,
            team,
            role,
            onboarded,
            listening,
            relay,
            links,
            heard,
            route,
            covers,
        }
    }
}
