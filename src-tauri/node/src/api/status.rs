//! The node's own state, as the bar and the settings panel show it.

use picket_core::{Fix, LatLon, Mode, Units, emergency::Carrier};
use picket_links::gps::Receiver;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{
    AlertEvidence, AlertStatus, BridgeStatus, ChatStatus, EmergencyStatus, KeyStatus, LayerStatus,
    LinkDetails, LinkRow, SirenState,
};

/// Everything about the node apart from the picture.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct NodeStatus {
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
    /// A row for each link.
    pub links: Vec<LinkRow>,
    /// Each link's own status, under its key.
    #[serde(flatten)]
    #[ts(skip)]
    pub(crate) details: LinkDetails,
    /// The mission key.
    pub key: KeyStatus,
    /// A `tak://` link that opened Picket. The operator may not have meant that, so always ask.
    pub server_link: Option<String>,
    /// The bridge.
    pub bridge: BridgeStatus,
    /// Other people's alerts, newest first.
    pub alerts: Vec<AlertStatus>,
    /// One for each of `alerts`.
    pub alert_evidence: Vec<AlertEvidence>,
    /// The alarm for those.
    pub siren: SirenState,
    /// The operator's own alert.
    pub emergency: Option<EmergencyStatus>,
    /// The ways that the operator's alert has gone in the last seconds, with what each proves.
    pub emergency_carriers: Vec<Carrier>,
    /// Unread messages, and a sign of any change to chat.
    pub chat: ChatStatus,
    /// Problems that the operator should know of, oldest first.
    pub notices: Vec<Notice>,
    /// The teams and roles to offer.
    pub choices: Choices,
    /// Where the settings are kept.
    pub settings_file: String,
}

/// The satellite receiver.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct GpsStatus {
    /// Where fixes come from, if anywhere.
    pub receiver: Option<Receiver>,
    /// The fix that the position is from. Without one, any position was set by hand.
    pub fix: Option<Fix>,
    /// Why no fix can come. With neither this nor a good fix, it is searching for satellites.
    pub problem: Option<String>,
}

/// How the operator appears to others.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct Identity {
    /// The name on the map.
    pub callsign: String,
    /// One of the TAK team colours, such as `Cyan`.
    pub team: String,
    /// A role such as `Team Lead`; any text is allowed.
    pub role: String,
}

/// How the window looks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct Display {
    /// The colours.
    pub theme: Theme,
    /// How positions are written.
    pub coordinates: CoordinateFormat,
    /// How distances are written.
    pub units: Units,
}

/// The window's colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Theme {
    /// For indoors.
    #[default]
    Dark,
    /// High contrast, for sunlight.
    Daylight,
    /// Red on black, to keep night vision.
    Night,
}

/// How positions are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum CoordinateFormat {
    /// Decimal degrees.
    #[default]
    Decimal,
    /// Degrees, minutes and seconds.
    Dms,
    /// The Military Grid Reference System.
    Mgrs,
}

/// A problem that stays on screen until it is dismissed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Notice {
    /// Names it in [`Command::DismissNotice`](super::Command::DismissNotice).
    pub id: u32,
    /// What happened and how to fix it.
    pub message: String,
}

/// The teams and roles that TAK clients know.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Choices {
    /// Teams, in ATAK's order.
    pub teams: Vec<TeamChoice>,
    /// Roles, in ATAK's order.
    pub roles: Vec<&'static str>,
}

/// A team and its colour.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct TeamChoice {
    /// Such as `Dark Blue`.
    pub name: &'static str,
    /// `#rrggbb`.
    pub color: String,
}
