//! How a request fails.

use picket_core::CommandError;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Why a call failed. Front ends branch on the code and show the message.
#[derive(Clone, Debug, Serialize, Deserialize, TS, thiserror::Error)]
#[error("{message}")]
pub struct Failure {
    /// The kind of failure.
    pub code: FailureCode,
    /// What happened and how to fix it.
    pub message: String,
}

/// The kinds of [`Failure`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum FailureCode {
    /// The command held a bad value.
    Invalid,
    /// It cannot be sent in Listen. Offer to go Active and send it.
    Listening,
    /// The image holds no QR code that can be read. With a camera, try the next frame.
    NoQrCode,
    /// A server cannot be reached, or would not go along.
    Upstream,
    /// A server refused the user name or the password.
    WrongLogin,
    /// The keychain, or the file that is used in its place, cannot be used.
    Secrets,
    /// The settings file cannot be read or written.
    Settings,
    /// The data folder or its database cannot be used.
    Storage,
    /// The node is not running.
    Stopped,
}

impl From<CommandError> for Failure {
    fn from(error: CommandError) -> Self {
        let listening = error == CommandError::Listening;
        Self::new(if listening { FailureCode::Listening } else { FailureCode::Invalid }, error)
    }
}

impl From<picket_trust::Error> for Failure {
    fn from(cause: picket_trust::Error) -> Self {
        Self::new(FailureCode::Invalid, cause)
    }
}

impl From<rusqlite::Error> for Failure {
    fn from(cause: rusqlite::Error) -> Self {
        Self::new(FailureCode::Storage, format!("the database failed: {cause}. Check the disk"))
    }
}

impl From<picket_maps::Error> for Failure {
    fn from(cause: picket_maps::Error) -> Self {
        Self::invalid(cause)
    }
}

impl Failure {
    pub(crate) fn invalid(message: impl ToString) -> Self {
        Self::new(FailureCode::Invalid, message)
    }

    pub(crate) fn secrets(message: impl ToString) -> Self {
        Self::new(FailureCode::Secrets, message)
    }

    /// For when the node does not answer.
    pub(crate) fn stopped<E>(_: E) -> Self {
        Self::new(
            FailureCode::Stopped,
            "Picket's node has stopped. The log on standard error says why.",
        )
    }

    pub(crate) fn new(code: FailureCode, message: impl ToString) -> Self {
        Self { code, message: message.to_string() }
    }
}
