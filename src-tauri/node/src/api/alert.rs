//! Alerts, as the window shows them.

use picket_core::{LatLon, RangeBearing, alerts::UnverifiedCancellation, emergency::EmergencyKind};
use serde::Serialize;
use ts_rs::TS;

/// Somebody else's alert. It is listed until its sender cancels it or the operator dismisses it.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct AlertStatus {
    /// The alert's own uid.
    pub uid: String,
    /// What kind, such as `911 Alert`. Text from the network.
    pub name: String,
    /// Who raised it. Text from the network.
    pub callsign: String,
    /// The uid of their device.
    pub sender: Option<String>,
    /// Where they were last reported, by the alert or by their device.
    pub position: Option<LatLon>,
    /// From the operator to them.
    pub from_operator: Option<RangeBearing>,
    /// The link that it last came by.
    pub link: String,
    /// When it was first heard, in Unix milliseconds.
    pub raised: i64,
    /// When the alert or its sender was last heard.
    pub heard: i64,
    /// It is shown but silent.
    pub acknowledged: bool,
}

/// How far somebody else's alert can be relied on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct AlertEvidence {
    /// The alert's.
    pub uid: String,
    /// Anybody could have raised it.
    pub unverified: bool,
    /// A cancellation that was not carried out. The operator judges it.
    pub cancellation: Option<UnverifiedCancellation>,
}

/// The operator's own alert.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct EmergencyStatus {
    /// Which alert.
    pub kind: EmergencyKind,
    /// When it was raised, in Unix milliseconds.
    pub raised: i64,
    /// The operator has cancelled it, but no link has carried that yet.
    pub cancelling: bool,
    /// The ways that it has gone in the last seconds, such as `LAN (wlan0)`.
    pub carriers: Vec<String>,
    /// Why no link is carrying it, such as `no link is up`. With no carrier and no problem, the
    /// first copy is on its way.
    pub problem: Option<String>,
}

/// The alarm that the node itself sounds for other people's alerts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum SirenState {
    /// This node sounds none.
    Off,
    /// No alert waits to be acknowledged.
    Quiet,
    /// It is playing.
    Sounding,
    /// It should be playing, and cannot. A page then plays its own.
    Failed,
}

/// Something to tell the operator even when the window is not in front.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notification {
    /// One line. Text from the network.
    pub title: String,
    /// A little more. Text from the network.
    pub body: String,
    /// What it asks of the operator.
    pub tone: Tone,
}

/// What a notification asks of the operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    /// It is a call for help.
    Alarm,
    /// It is for reading.
    News,
    /// It offers one click to go Active.
    Invitation,
}
