//! How a radio is doing, for the operator.

use serde::Serialize;
use ts_rs::TS;

/// A radio that has given its settings. Its names are text from the network.
#[derive(Clone, Debug, Default, PartialEq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RadioState {
    /// What it calls itself.
    pub name: String,
    /// The version of its firmware.
    pub firmware: String,
    /// Such as `LongFast`.
    pub preset: &'static str,
    /// The name of the channel that Picket uses, if the radio has that.
    pub channel: Option<String>,
    /// The id of that channel's chat room.
    pub room: Option<String>,
    /// The names of all its channels.
    pub channels: Vec<String>,
    /// Only holders of the channel's key can read it.
    pub is_private: bool,
    /// The channel is the one that the mission key gives.
    pub is_mission_channel: bool,
    /// Its transmitter is on.
    pub transmits: bool,
    /// It tells others where it is, whatever Picket does.
    pub shares_position: bool,
    /// Why Picket sends no TAK events by it.
    pub obstacle: Option<String>,
    /// Another Picket of this mesh puts other people's events on the channel.
    pub stands_by: bool,
    /// What the operator should change. Each is whole sentences.
    pub warnings: Vec<String>,
    /// The budget.
    pub airtime: Airtime,
    /// What waits for that.
    pub waiting: Waiting,
    /// Other radios that it knows of.
    pub nodes: usize,
    /// What has come and cannot be read, latest sender first.
    pub unreadable: Vec<Unreadable>,
    /// Events that could not be sent.
    pub refused: u64,
    /// Why the last of those could not.
    pub last_refusal: Option<String>,
}

/// A radio's use of the channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Airtime {
    /// How long it has transmitted in the last hour, relaying included.
    pub used_seconds: u64,
    /// How long its region allows, if that sets a limit.
    pub limit_seconds: Option<u64>,
    /// How much of that is kept for alerts.
    pub reserve_seconds: u64,
    /// The most that positions and markers take of the time.
    pub routine_percent: f64,
    /// How busy the channel is.
    pub channel_percent: f64,
    /// The present time between one person's positions.
    pub position_seconds: u64,
}

/// How many events wait for airtime.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct Waiting {
    /// Alerts and cancellations, also those that wait to be repeated.
    pub alerts: usize,
    /// Messages and receipts.
    pub chat: usize,
    /// Markers and deletes.
    pub markers: usize,
    /// People's positions.
    pub positions: usize,
}

/// The packets of one radio that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[non_exhaustive]
pub struct Unreadable {
    /// That radio's name.
    pub sender: String,
    /// How many.
    pub count: u64,
    /// Why the latest cannot be read, and what to do.
    pub reason: String,
}
