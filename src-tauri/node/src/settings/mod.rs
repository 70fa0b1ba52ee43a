//! The settings: one TOML file, which people and the window both edit.

mod bridge;
mod edit;
mod environment;
mod file;
mod gps;
mod keys;
mod mesh;
mod reader;
mod services;
mod upstreams;
mod values;

use picket_core::{LatLon, Mode};
use picket_cot::view::{ROLES, Team};
use picket_links::gps::Receiver;

pub(crate) use edit::Edit;
pub(crate) use file::save;
pub use file::{SettingsError, set_aside};
pub(crate) use gps::{checked_receiver, gps_edits};
pub use mesh::MeshSettings;
use reader::{ParseError, Section};
pub use services::{GatewaySettings, ListenerSettings};
pub(crate) use upstreams::{MAX_UPSTREAMS, PLAIN_PASSWORD};
pub use upstreams::{Place, UpstreamSettings};
pub(crate) use values::{Named, address, callsign, name, position, role, team, url};

use crate::api::{BridgeChoices, Display};

/// The newest layout of the file that this program reads. A file without `version` has the first.
const VERSION: i64 = 1;

/// What the file says, with defaults for what it leaves out.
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

/// The `[lan]` section.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LanSettings {
    /// The link is on.
    pub enabled: bool,
    /// The interfaces to use. None means all.
    pub interfaces: Vec<String>,
}

impl Settings {
    fn read(root: Section<'_>) -> Result<Self, ParseError> {
        let identity = root.section("identity")?;
        let display = root.section("display")?;
        let lan = root.section("lan")?;
        Ok(Self {
            mode: root.choice("mode")?.unwrap_or_default(),
            callsign: identity.text("callsign", callsign)?,
            team: identity.text("team", team)?.unwrap_or(Team::DEFAULT),
            role: identity.text("role", role)?.unwrap_or_else(|| ROLES[0].into()),
            position: read_position(identity.section("position")?)?,
            gps: gps::read(&root.section("gps")?)?,
            display: Display {
                units: display.choice("units")?.unwrap_or_default(),
                theme: display.choice("theme")?.unwrap_or_default(),
                coordinates: display.choice("coordinates")?.unwrap_or_default(),
            },
            lan: LanSettings {
                enabled: lan.flag("enabled")?.unwrap_or(lan.is_present()),
                interfaces: lan.texts("interfaces", |name| Ok(name.to_owned()))?,
            },
            mesh: MeshSettings::read(&root.section("mesh")?)?,
            bridge: BridgeChoices::read(&root.section("bridge")?)?,
            upstreams: UpstreamSettings::read_all(&root)?,
            gateway: GatewaySettings::read(&root.section("gateway")?)?,
            listener: ListenerSettings::read(&root.section("tak_listener")?)?,
        })
    }
}

fn read_position(section: Section<'_>) -> Result<Option<LatLon>, ParseError> {
    match (section.number("lat")?, section.number("lon")?) {
        (Some(lat), Some(lon)) => {
            position(LatLon { lat, lon }).map(Some).map_err(|why| section.error(why))
        }
        _ if !section.is_present() => Ok(None),
        _ => {
            Err(section
                .error("a position needs both lat and lon, as in { lat = 45.42, lon = -75.69 }"))
        }
    }
}
