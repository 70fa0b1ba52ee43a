//! What a check of this computer finds.

use serde::Serialize;
use ts_rs::TS;

/// One thing that was checked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Finding {
    /// What it is about.
    pub topic: Topic,
    /// How it stands.
    pub verdict: Health,
    /// What was found.
    pub detail: String,
    /// What to do about it.
    pub remedy: Option<String>,
}

/// What a [`Finding`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[expect(missing_docs, reason = "the names say it")]
pub enum Topic {
    Settings,
    Storage,
    Interfaces,
    Multicast,
    Ports,
    Bluetooth,
    Keychain,
    Clock,
    Certificates,
}

/// How a thing that was checked stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Health {
    /// It works.
    Good,
    /// It is not in use.
    Off,
    /// Picket works, but less well.
    Warning,
    /// Something that the settings ask for cannot work.
    Bad,
}
