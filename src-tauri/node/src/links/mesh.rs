//! The mesh link, and `[mesh]`.

use std::{
    net::{Ipv4Addr, SocketAddr},
    path::PathBuf,
};

use picket_core::{Mode, Operator};
use picket_links::mesh::{self, BleConfig, MeshConfig, MeshLinkStatus, MeshPeer, Network};
use picket_mesh::{Connection, MAX_HOPS, Profile, ble::Power};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::{
    api::{Finding, Health, ProblemKind, Topic},
    link::{Context, Endpoint, Link, LinkId, LinkProfile, LinkTask, Member, PortCheck, Trust},
    secrets::Mission,
    settings::{ParseError, Section, address, any, key_file, peer},
};

const DEFAULT_HOPS: u8 = 3;

/// Peers that may be listed, which leaves room for links that others make.
const MAX_PEERS: usize = 32;

/// The `[mesh]` section.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MeshSettings {
    /// What the window can change.
    pub choices: MeshChoices,
    /// Where it listens for QUIC.
    pub listen: SocketAddr,
    /// It advertises and browses.
    pub mdns: bool,
    /// The Bluetooth adapter, if not the first.
    pub ble_adapter: Option<String>,
    /// A file that holds the mission key, in place of the keychain.
    pub psk_file: Option<PathBuf>,
}

/// The mesh.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct MeshStatus {
    /// Its switches.
    pub choices: MeshChoices,
    /// It finds peers by mDNS. Only the settings file turns this off.
    pub mdns: bool,
    /// How it is doing.
    pub link: MeshLinkStatus,
}

/// The mesh's switches.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct MeshChoices {
    /// The mesh is on.
    pub enabled: bool,
    /// This node passes on what it hears.
    pub relay: bool,
    /// How many links the operator's events may cross, from 1 to 5.
    pub max_hops: u8,
    /// This node links only within its team.
    pub team_filter: bool,
    /// Up to 32 peers to dial, each `host:port`, for networks that block multicast.
    pub peers: Vec<String>,
    /// It also links over Bluetooth, once there is a mission key.
    pub ble: bool,
    /// How much of the time Bluetooth scans.
    pub power: Power,
}

/// Picket's own mesh, over QUIC and Bluetooth.
#[derive(Debug)]
pub struct Mesh(LinkTask<Option<MeshConfig>, MeshLinkStatus>);

impl Link for Mesh {
    const KEY: &'static str = "mesh";
    type Settings = MeshSettings;
    type Status = MeshStatus;

    fn read_settings(root: &Section<'_>) -> Result<MeshSettings, ParseError> {
        let section = root.section("mesh")?;
        let choices = MeshChoices {
            enabled: section.is_enabled()?,
            relay: section.flag("relay")?.unwrap_or(true),
            max_hops: section.integer("max_hops", 1..=MAX_HOPS)?.unwrap_or(DEFAULT_HOPS),
            team_filter: section.flag("team_filter")?.unwrap_or(true),
            peers: section.texts("peers", peer)?,
            ble: section.flag("ble")?.unwrap_or(true),
            power: section.choice("power")?.unwrap_or_default(),
        };
        if choices.peers.len() > MAX_PEERS {
            return Err(section.error(format!("at most {MAX_PEERS} peers can be listed")));
        }
        Ok(MeshSettings {
            choices,
            listen: section.text("listen", address)?.unwrap_or((Ipv4Addr::UNSPECIFIED, 0).into()),
            mdns: section.flag("mdns")?.unwrap_or(true),
            ble_adapter: section.text("ble_adapter", any)?,
            psk_file: key_file(root)?,
        })
    }

    fn start(settings: &MeshSettings, node: &Context) -> Self {
        Self(mesh::spawn(config(settings, node), Some(node.log.clone()), &node.events))
    }

    fn configure(&mut self, settings: &MeshSettings, node: &Context) {
        self.0.configure(config(settings, node));
    }

    fn endpoints(&self, settings: &MeshSettings, node: &Context) -> Vec<Endpoint> {
        let status = self.0.status.borrow();
        let (kind, key_problem) = key_problem(settings, node).unzip();
        let mut endpoint = Endpoint::new(LinkId::Mesh, "The mesh", LinkProfile::new(Trust::Team))
            .with_enabled(settings.choices.enabled)
            .with_problem(ProblemKind::Port, status.problem.clone())
            .with_problem(kind.unwrap_or(ProblemKind::Other), key_problem)
            .with_task(&self.0);
        let member = |MeshPeer { uid, callsign, covers, route, listening, .. }: &MeshPeer| Member {
            uid: uid.clone(),
            callsign: callsign.clone(),
            has_route: route.is_some(),
            is_listening: *listening,
            covers: *covers,
        };
        endpoint.members = status.peers.iter().map(member).collect();
        vec![endpoint]
    }

    fn status(&self, settings: &MeshSettings, node: &Context) -> MeshStatus {
        let mut link = self.0.status.borrow().clone();
        link.problem = link.problem.or(key_problem(settings, node).map(|(_, message)| message));
        MeshStatus { choices: settings.choices.clone(), mdns: settings.mdns, link }
    }

    fn ports(MeshSettings { choices, listen, .. }: &MeshSettings) -> Vec<PortCheck> {
        Vec::from_iter(choices.enabled.then(|| PortCheck::udp(*listen, "listen under [mesh]")))
    }

    async fn check(settings: MeshSettings) -> Vec<Finding> {
        let topic = Topic::Bluetooth;
        if !settings.choices.ble {
            return vec![topic.off("It is turned off in Picket's settings.")];
        }
        vec![match mesh::find_adapter(settings.ble_adapter.as_deref()).await {
            Ok(name) => topic.good(format!("The adapter {name} is on.")),
            Err(why) => topic.failure(Health::Warning, why, "Switch Bluetooth off and on again."),
        }]
    }

    async fn stop(self) {
        self.0.stop().await;
    }
}

fn key_problem(settings: &MeshSettings, node: &Context) -> Option<(ProblemKind, String)> {
    match &node.keys.secrets {
        _ if !settings.choices.enabled => None,
        Err(why) => Some((ProblemKind::Secrets, why.to_string())),
        // That is somebody's choice, and a new key can be imported while the node runs.
        Ok((_, Mission::Wiped)) => {
            Some((ProblemKind::Other, "the mission key was wiped; import a new one".into()))
        }
        Ok(_) => None,
    }
}

/// A key that cannot be read, or was wiped, stops the mesh. It never makes it an open one.
fn config(settings: &MeshSettings, node: &Context) -> Option<MeshConfig> {
    let MeshSettings { choices, listen, mdns, ble_adapter, .. } = settings.clone();
    let (device, mission) = match node.keys.secrets.clone().ok().filter(|_| choices.enabled)? {
        (device, Mission::Held(key)) => (device, Some(key)),
        (device, Mission::Open) => (device, None),
        (_, Mission::Wiped) => return None,
    };
    let Operator { callsign, team, role, .. } = node.operator.clone();
    let profile = Profile {
        callsign,
        team: team.clone(),
        role,
        listening: node.mode == Mode::Listen,
        relay: choices.relay,
        // A certificate names its holder, and anybody can join an open mesh.
        ..mission.as_ref().map(|_| upstream_profile(choices.max_hops, node)).unwrap_or_default()
    };
    let MeshChoices { peers, team_filter, max_hops, ble, power, .. } = choices;
    Some(MeshConfig {
        relay: picket_mesh::Config { profile, max_hops, keyed: mission.is_some() },
        ble: BleConfig { enabled: ble, adapter: ble_adapter, power },
        network: Network { listen, peers, mdns, device, mission, team, team_filter },
    })
}

/// What this device tells the holders of the mission key about its upstreams.
fn upstream_profile(max_hops: u8, node: &Context) -> Profile {
    let bridges = if node.bridge.enabled { max_hops } else { 0 };
    let upstreams = || node.endpoints.iter().filter_map(|endpoint| endpoint.upstream.as_ref());
    let proofs = || upstreams().filter_map(|upstream| upstream.proof.as_ref());
    let tags = upstreams().filter_map(|upstream| upstream.admission.tag.clone());
    Profile {
        onboarded: proofs().any(|(_, is_current)| *is_current),
        proofs: proofs().map(|(proof, _)| proof.clone()).collect(),
        upstreams: tags.map(|tag| Connection { tag, bridges }).collect(),
        ..Profile::default()
    }
}
