//! What a check of this computer finds.

use serde::Serialize;
use ts_rs::TS;

use crate::words::sentence;

/// One thing that was checked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Finding {
    /// What it is about.
    pub topic: Topic,
    /// The result.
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

/// The result of a check.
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

impl Topic {
    /// It works.
    pub fn good(self, detail: impl Into<String>) -> Finding {
        Finding { topic: self, verdict: Health::Good, detail: detail.into(), remedy: None }
    }

    /// It is not in use.
    pub fn off(self, detail: impl Into<String>) -> Finding {
        Finding { verdict: Health::Off, ..self.good(detail) }
    }

    /// It does not work well, and this is what to do.
    pub fn problem(
        self,
        verdict: Health,
        detail: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Finding {
        Finding { verdict, remedy: Some(remedy.into()), ..self.good(detail) }
    }

    /// The same from an error. Most of Picket's errors end in their own remedy, after a semicolon.
    pub fn failure(self, verdict: Health, error: impl ToString, otherwise: &str) -> Finding {
        let message = error.to_string();
        let (detail, remedy) = message.rsplit_once("; ").unwrap_or((&message, otherwise));
        self.problem(verdict, sentence(detail), sentence(remedy))
    }
}
