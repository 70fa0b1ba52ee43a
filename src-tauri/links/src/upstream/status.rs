//! How the link to an upstream is doing, for the operator.

use picket_cot::Timestamp;
use serde::Serialize;
use ts_rs::TS;

/// How the link to an upstream is doing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct UpstreamLink {
    /// Where it stands.
    pub state: UpstreamState,
    /// What it speaks while it is connected: `XML`, `protobuf` or `JSON`.
    pub protocol: Option<&'static str>,
    /// Events sent since Picket started.
    pub sent: u64,
    /// Events received.
    pub received: u64,
    /// Messages that could not be read, or sent.
    pub refused: u64,
    /// Bridged devices that have a connection of their own, and so can be sent direct messages.
    pub devices: usize,
    /// What last went wrong, even if it is connected now. It may quote the server.
    pub last_error: Option<PastError>,
    /// While it is connected, what names the upstream to other bridges.
    #[serde(skip)]
    pub tag: Option<String>,
    /// For a gateway, the `receivedUtcMs` up to which nothing has been missed.
    #[serde(skip)]
    pub cursor: Option<i64>,
}

/// Where the link to an upstream stands. Times are Unix milliseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum UpstreamState {
    /// It is turned off, or cannot start.
    Off,
    /// A try is under way.
    #[default]
    Connecting,
    /// It has been connected since then.
    Connected { since: i64 },
    /// The last try failed, and the next is due then.
    Waiting { until: i64 },
}

/// Something that went wrong.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct PastError {
    /// What, and how to fix it.
    pub message: String,
    /// When, in Unix milliseconds.
    pub time: i64,
}

impl UpstreamLink {
    /// Notes an error, and says whether it differs from the last, and so is worth a line in the log.
    pub(crate) fn note(&mut self, now: Timestamp, message: impl ToString) -> bool {
        let error = PastError { message: message.to_string(), time: now.millis() };
        self.last_error.replace(error.clone()).is_none_or(|last| last.message != error.message)
    }
}
