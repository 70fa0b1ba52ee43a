//! The names and calls of release 0.1.0, kept so that programs written for it still work.

#![expect(deprecated, reason = "this module defines them")]

use std::path::{Path, PathBuf};

use picket_core::{LatLon, Mode};
use picket_cot::view::Team;
use picket_links::{gps::Receiver, lan::LanStatus};
use serde::Serialize;
use serde_json::{Value, json};
use ts_rs::TS;

pub(crate) use crate::links::{GatewayChoices, ListenerChoices, MeshChoices};
use crate::{
    Node,
    api::*,
    library::LayerService,
    link::{Link, Registry},
    links::{self, GatewaySettings, LanSettings, ListenerSettings, MeshSettings},
    secrets::SecretsHandle,
    settings::{NodeSettings, SettingsError, UpstreamSettings},
};

/// The old name of [`SecretsHandle`].
#[deprecated = "renamed"]
pub type Keeper = SecretsHandle;

/// The old name of [`LayerService`].
#[deprecated = "renamed"]
pub type Atlas = LayerService;

/// Everything about the node apart from the picture.
#[deprecated = "use `NodeStatus`"]
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Status {
    /// Picket's version.
    pub version: &'static str,
    /// This device's CoT uid.
    pub uid: String,
    /// The operator has not chosen a callsign yet, and `identity` holds defaults.
    pub first_run: bool,
    /// This node is part of the demo, and nothing that it shows is real.
    pub demo: bool,
    /// Who the operator is.
    pub identity: Identity,
    /// Where the operator is, if known; or after a lost fix, last was.
    pub position: Option<LatLon>,
    /// The receiver.
    pub gps: GpsStatus,
    /// What the operator has put on the map, lowest first.
    pub layers: Vec<LayerStatus>,
    /// Listen or Active.
    pub mode: Mode,
    /// How the window looks.
    pub display: Display,
    /// The LAN link.
    pub lan: LanStatus,
    /// The mesh.
    pub mesh: MeshStatus,
    /// The mission key.
    pub key: KeyStatus,
    /// TAK servers and remote gateways, as the settings list them.
    pub upstreams: Vec<UpstreamStatus>,
    /// A `tak://` link that opened Picket. The operator may not have meant that, so always ask.
    pub server_link: Option<String>,
    /// The bridge.
    pub bridge: BridgeStatus,
    /// The TAK listener.
    pub listener: ListenerStatus,
    /// The gateway.
    pub gateway: GatewayStatus,
    /// Other people's alerts, newest first.
    pub alerts: Vec<AlertStatus>,
    /// The operator's own alert.
    pub emergency: Option<EmergencyStatus>,
    /// Unread messages, and a sign of any change to chat.
    pub chat: ChatStatus,
    /// Problems that the operator should know of, oldest first.
    pub notices: Vec<Notice>,
    /// The teams and roles to offer.
    pub choices: Choices,
    /// Where the settings are kept.
    pub settings_file: String,
}

/// The JSON part of a batch: whatever changed since the last one, apart from movement.
#[deprecated = "a batch now holds a `NodeStatus`, which has all these fields"]
#[derive(Debug, Default, PartialEq, Serialize, TS)]
pub struct Changes {
    /// The node's status, if it changed. The first batch always has it.
    pub status: Option<Status>,
    /// Entities that are new, or look different. Each also has a fix in the same batch.
    pub described: Vec<Summary>,
    /// Entities that are gone.
    pub removed: Vec<u32>,
}

/// What the file says, with defaults for what it leaves out.
#[deprecated = "each `Link` reads its own settings"]
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// Listen or Active.
    pub mode: Mode,
    /// None until the operator has chosen one.
    pub callsign: Option<String>,
    /// The operator's team.
    pub team: Team,
    /// The operator's role.
    pub role: String,
    /// Where the operator is.
    pub position: Option<LatLon>,
    /// Where fixes come from.
    pub gps: Option<Receiver>,
    /// How the window looks.
    pub display: Display,
    /// The LAN link.
    pub lan: LanSettings,
    /// The mesh.
    pub mesh: MeshSettings,
    /// The bridge.
    pub bridge: BridgeChoices,
    /// TAK servers, then remote gateways.
    pub upstreams: Vec<UpstreamSettings>,
    /// The gateway.
    pub gateway: GatewaySettings,
    /// The TAK listener.
    pub listener: ListenerSettings,
}

impl Settings {
    /// Reads the file at `path`. If there is none, everything is off. The environment wins over it.
    pub fn load(path: &Path) -> Result<Self, SettingsError> {
        Registry::builtin().schema().load(path)?.read(|root| {
            let NodeSettings { mode, callsign, team, role, position, gps, display, bridge, .. } =
                NodeSettings::read(root)?;
            Ok(Self {
                mode,
                callsign,
                team,
                role,
                position,
                gps,
                display,
                bridge,
                lan: links::Lan::read_settings(root)?,
                mesh: links::Mesh::read_settings(root)?,
                upstreams: UpstreamSettings::read_all(root)?,
                gateway: links::Gateway::read_settings(root)?,
                listener: links::Listener::read_settings(root)?,
            })
        })
    }
}

/// Renames a settings file that cannot be used, and gives its new name.
#[deprecated = "use the call `set_settings_aside`"]
pub fn set_aside(path: &Path) -> Result<PathBuf, SettingsError> {
    Registry::builtin().schema().set_aside(path)
}

impl Node {
    /// The node's own state. It fails unless the node has all the builtin links.
    #[deprecated = "use `node_status`"]
    pub async fn status(&self) -> Result<Status, Failure> {
        released_status(self.node_status().await?)
            .ok_or_else(|| Failure::invalid("this node lacks a builtin link"))
    }

    /// The old name of [`Self::secrets`].
    #[deprecated = "renamed"]
    pub fn keeper(&self) -> &SecretsHandle {
        self.secrets()
    }

    /// The old name of [`Self::layers`].
    #[deprecated = "renamed"]
    pub fn atlas(&self) -> &LayerService {
        self.layers()
    }

    /// Starts the feed of batches again, in place of any earlier window's.
    #[deprecated = "use a `Session`, of which there can be several"]
    pub async fn attach_window(&self) -> Result<(), Failure> {
        self.open_feed(self.feed.clone()).await
    }

    /// Waits for the next batch of changes.
    #[deprecated = "use a `Session`, of which there can be several"]
    pub async fn next_batch(&self) -> Result<Vec<u8>, Failure> {
        self.read_feed(self.feed.clone()).await
    }
}

/// The changes to the settings that a command for one link stands for.
pub(crate) fn link_changes(command: Command) -> Option<Value> {
    Some(match command {
        Command::SetLan { enabled, interfaces } => {
            json!({ "lan": { "enabled": enabled, "interfaces": interfaces } })
        }
        Command::SetMesh { choices } => json!({ "mesh": choices }),
        Command::SetListener { choices } => json!({ "tak_listener": choices }),
        Command::SetGateway { choices } => json!({ "gateway": choices }),
        _ => return None,
    })
}

fn released_status(status: NodeStatus) -> Option<Status> {
    Some(Status {
        lan: status.link::<links::Lan>()?.clone(),
        mesh: status.link::<links::Mesh>()?.clone(),
        upstreams: status.link::<links::Upstreams>()?.iter().map(|it| it.status.clone()).collect(),
        listener: status.link::<links::Listener>()?.clone(),
        gateway: status.link::<links::Gateway>()?.clone(),
        version: status.version,
        uid: status.uid,
        first_run: status.first_run,
        demo: status.demo,
        identity: status.identity,
        position: status.position,
        gps: status.gps,
        layers: status.layers,
        mode: status.mode,
        display: status.display,
        key: status.key,
        server_link: status.server_link,
        bridge: status.bridge,
        alerts: status.alerts,
        emergency: status.emergency,
        chat: status.chat,
        notices: status.notices,
        choices: status.choices,
        settings_file: status.settings_file,
    })
}
