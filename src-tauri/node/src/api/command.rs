//! The operator's commands, and how they fail.

use picket_core::{LatLon, Mode};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Display, Identity};

/// Something the operator asks of the node.
///
/// A changed setting takes effect even if it cannot be saved, so that a full disk never keeps the
/// operator from going silent. The failure then says so.
#[derive(Clone, Debug, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Command {
    /// Names the operator. The callsign has 1 to 64 characters.
    SetIdentity { identity: Identity },
    /// Places the operator, or with `None` forgets the position.
    SetPosition { position: Option<LatLon> },
    /// Switches between Listen and Active.
    SetMode { mode: Mode },
    /// Turns the LAN link on or off. No interface names means all of them.
    SetLan { enabled: bool, interfaces: Vec<String> },
    /// Changes how the window looks.
    SetDisplay { display: Display },
    /// Takes an entity off this node's map only. A newer report brings it back.
    Forget { uid: String },
    /// Clears a notice that the operator has read.
    DismissNotice { id: u32 },
}

/// Why a call failed. Front ends branch on the code and show the message.
#[derive(Clone, Debug, Serialize, TS, thiserror::Error)]
#[error("{message}")]
pub struct Failure {
    /// The kind of failure.
    pub code: FailureCode,
    /// What happened and how to mend it.
    pub message: String,
}

/// The kinds of [`Failure`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum FailureCode {
    /// The command held a bad value.
    Invalid,
    /// The settings file cannot be read or written.
    Settings,
    /// The data folder or its database cannot be used.
    Storage,
    /// The node is not running.
    Stopped,
}

impl Failure {
    pub(crate) fn new(code: FailureCode, message: impl ToString) -> Self {
        Self { code, message: message.to_string() }
    }
}
