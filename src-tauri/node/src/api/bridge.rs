//! The bridge, as the window shows and changes it.

use picket_core::{bridge::Filter, route::OptIn};
use picket_mesh::Verdict;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// The bridge between the mesh and upstreams.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct BridgeStatus {
    /// Its switches.
    pub choices: BridgeChoices,
    /// What has gone to upstreams. Only an Active node sends any.
    pub to_upstream: FlowStatus,
    /// What has gone to the mesh, where every holder of the mission key gets it.
    pub to_mesh: FlowStatus,
    /// Every device on the mesh.
    pub peers: Vec<BridgePeer>,
}

/// The bridge's switches.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct BridgeChoices {
    /// The bridge is on.
    pub enabled: bool,
    /// It leaves positions and markers to another bridge that reaches the same server and devices.
    pub standby: bool,
    /// What goes up. The rate is from 1 to 1,000.
    pub to_upstream: Filter,
    /// What comes down.
    pub to_mesh: Filter,
    /// Crossings that are closed unless opened here. Most do not need the bridge to be on.
    pub opt_in: OptIn,
    /// The uids of devices that are bridged though not onboarded.
    pub allow: Vec<String>,
    /// The uids of devices that are never bridged. This wins over `allow`.
    pub block: Vec<String>,
}

/// What has come to the bridge in one direction since Picket started, once for each upstream.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct FlowStatus {
    /// Events that crossed.
    pub passed: u64,
    /// Events that wait for the rate budget, or for an upstream to come back.
    pub waiting: usize,
    /// Events that did not cross, by reason.
    pub blocked: Vec<Blocked>,
    /// The keys of the upstreams for which another bridge carries positions and markers this way.
    pub standing_by: Vec<String>,
}

/// Events that did not cross for one reason.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Blocked {
    /// Such as `its origin is not onboarded`.
    pub reason: String,
    /// How many.
    pub count: u64,
}

/// A mesh device, as the bridge judges it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct BridgePeer {
    /// The device.
    pub uid: String,
    /// Its operator. Text from the network.
    pub callsign: String,
    /// One for each upstream that is turned on. None counts while the bridge is off, in Listen, or
    /// without a mission key.
    pub verdicts: Vec<PeerVerdict>,
}

/// Whether a device is bridged to one upstream.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct PeerVerdict {
    /// The upstream's key.
    pub upstream: String,
    /// Whether, and why.
    pub verdict: Verdict,
}
