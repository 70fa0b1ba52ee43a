//! What a link declares about itself. The router acts on this, and never on which link it is.

use serde::Serialize;
use ts_rs::TS;

use crate::{Budget, route::OptIn};

/// What a link is, as data. Start from [`Self::new`], and change what differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinkProfile {
    /// Who is at its far end.
    pub trust: Trust,
    /// How it reaches one device.
    pub addressing: Addressing,
    /// What it proves when it reports an event as sent.
    pub ack: Ack,
    /// What it is given of the events that it has missed.
    pub catch_up: CatchUp,
    /// How fast it is given events. Alerts never wait for this, and chat goes before the rest.
    pub budget: Option<Budget>,
    /// The crossings to and from it that are open, in place of those that are open for all links.
    pub opt_in: Option<OptIn>,
    /// It is an open link that only holders of a key can hear. So it may carry a message to a
    /// teammate whom the mesh does not reach.
    pub is_private: bool,
    /// It says when it cannot deliver a direct message.
    pub bounces: bool,
}

/// Who is at the far end of a link. This picks its row and column in the routing table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trust {
    /// Other Pickets, which share the event log and relay for each other. A node has one such link.
    Team,
    /// A server or a remote gateway. The bridge decides what crosses.
    Upstream,
    /// Anybody in range.
    Open,
    /// One program that this node serves. When it connects again, it is a new link.
    Client,
}

/// How a link reaches one device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Addressing {
    /// It cannot. Everybody on it gets every event, so it is given no addressed event.
    Broadcast,
    /// Directly, while the device is heard there.
    InRange,
    /// Through the connection on which the device was last heard.
    Connection,
    /// Any node carries the event until it meets the device. The event is sealed if it can be.
    Carried,
}

/// What a link proves when it reports an event as sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Ack {
    /// It reports nothing.
    None,
    /// The event has left this computer, and may be lost. So the operator's cancellations and
    /// direct messages are repeated.
    Transmitted,
    /// The event was written to an open connection.
    Written,
    /// The far end has acknowledged the event. Until then the log keeps it for this link.
    Acknowledged,
    /// A neighbour has stored the event. The link also confirms each event when it has logged it.
    Stored,
}

/// What a link is given of the events that it has missed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CatchUp {
    /// Only the operator's events that no other link has carried.
    Nothing,
    /// Also the present alerts, markers and positions.
    Picture,
    /// Also the chat that came while it was down.
    Backlog,
}

impl LinkProfile {
    /// The usual profile of a link with this `trust`. It has no budget.
    pub const fn new(trust: Trust) -> Self {
        let (addressing, ack, catch_up) = match trust {
            Trust::Team => (Addressing::Carried, Ack::Stored, CatchUp::Backlog),
            Trust::Upstream => (Addressing::Connection, Ack::Acknowledged, CatchUp::Backlog),
            Trust::Open => (Addressing::InRange, Ack::Transmitted, CatchUp::Nothing),
            Trust::Client => (Addressing::Connection, Ack::Written, CatchUp::Picture),
        };
        let bounces = matches!(trust, Trust::Upstream);
        Self {
            trust,
            addressing,
            ack,
            catch_up,
            budget: None,
            opt_in: None,
            is_private: false,
            bounces,
        }
    }
}
