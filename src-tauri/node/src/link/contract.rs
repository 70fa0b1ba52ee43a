//! The one trait that a link implements, and what the node gives it.

use std::{
    collections::BTreeSet,
    net::{SocketAddr, UdpSocket},
};

use foldhash::HashMap;
use picket_core::{Log, Mode, Operator, bridge::BridgePolicy};
use picket_cot::Now;
use picket_links::{LinkEventSender, Port};
use serde::Serialize;
use ts_rs::TS;

use super::Endpoint;
use crate::{
    access::Granted,
    api::{BridgeChoices, Finding, NodeStatus},
    secrets::Keys,
    settings::{ParseError, Section},
    store::ChannelsOff,
};

/// Milliseconds by which an upstream's cursor moves before it is stored.
const CURSOR_STEP: i64 = 5000;

/// One kind of link. It owns its settings, its status and its checks.
///
/// The node calls [`Self::start`] once, even if the link is turned off. It then calls
/// [`Self::configure`] and [`Self::endpoints`] after each change, and about once a second. None of
/// these may wait: I/O belongs in a [`LinkTask`](super::LinkTask).
///
/// The node does the rest. It routes by each endpoint's profile, applies Listen and the budget,
/// counts the traffic, and gives the link its row in the window and in `picketd status`.
pub trait Link: Sized + 'static {
    /// Names it in the status and in the log of events, so it must never change.
    const KEY: &'static str;

    /// What the settings file says about it.
    type Settings: Send + 'static;

    /// What front ends are told about it, beyond its rows.
    type Status: Serialize + TS + Send + Sync + 'static;

    /// Reads its section, from the top of the file.
    fn read_settings(root: &Section<'_>) -> Result<Self::Settings, ParseError>;

    /// Starts its tasks.
    fn start(settings: &Self::Settings, node: &Context) -> Self;

    /// Follows the settings and the node.
    fn configure(&mut self, settings: &Self::Settings, node: &Context);

    /// What the router can send to, or receive from. Most links have one.
    fn endpoints(&self, settings: &Self::Settings, node: &Context) -> Vec<Endpoint>;

    /// How it is doing.
    fn status(&self, settings: &Self::Settings, node: &Context) -> Self::Status;

    /// The ports that it needs, for the doctor to try while no node runs.
    fn ports(_: &Self::Settings) -> Vec<PortCheck> {
        Vec::new()
    }

    /// Its other checks for the doctor. They change nothing, and transmit nothing.
    fn check(_: Self::Settings) -> impl Future<Output = Vec<Finding>> + Send {
        async { Vec::new() }
    }

    /// Ends it, when the node stops. Dropping it is enough for most links.
    fn stop(self) -> impl Future<Output = ()> {
        async {}
    }
}

/// What a link may know of its node.
#[non_exhaustive]
pub struct Context {
    /// The time of this call.
    pub now: Now,
    /// Who and where the operator is.
    pub operator: Operator,
    /// A link needs this only for messages that it makes itself, such as an announcement.
    pub mode: Mode,
    /// Where its tasks report.
    pub events: LinkEventSender,
    pub(crate) keys: Keys,
    pub(crate) granted: Granted,
    pub(crate) bridge: BridgeChoices,
    pub(crate) bridge_policy: BridgePolicy,
    pub(crate) log: Log,
    /// How far each upstream has been read, by its address, as stored.
    pub(crate) cursors: HashMap<String, i64>,
    pub(crate) channels_off: ChannelsOff,
    /// Those of every link that has started.
    pub(crate) endpoints: Vec<Endpoint>,
}

impl NodeStatus {
    /// The status of one link, if the node has it.
    pub fn link<L: Link>(&self) -> Option<&L::Status> {
        self.details.get(L::KEY)
    }
}

impl Context {
    /// Where to go on reading the upstream at `address`. That is a little before its stored cursor,
    /// since what it had read may not all have been stored.
    pub(crate) fn resume_at(&self, address: &str) -> Option<i64> {
        self.cursors.get(address).map(|cursor| cursor.saturating_sub(CURSOR_STEP).max(0))
    }

    /// The cursors that have moved far enough to be stored again.
    pub(crate) fn take_moved_cursors(&mut self) -> HashMap<String, i64> {
        let upstreams = self.endpoints.iter().filter_map(|endpoint| endpoint.upstream.as_ref());
        let current =
            upstreams.filter_map(|upstream| Some((upstream.address.clone(), upstream.cursor?)));
        let has_moved = |(address, cursor): &(String, i64)| {
            self.cursors
                .get(address)
                .is_none_or(|stored| stored.abs_diff(*cursor) >= CURSOR_STEP.unsigned_abs())
        };
        let moved: HashMap<_, _> = current.filter(has_moved).collect();
        self.cursors.extend(moved.clone());
        moved
    }

    /// The servers whose channels must be stored again.
    pub(crate) fn take_changed_channels(&mut self) -> ChannelsOff {
        let upstreams = self.endpoints.iter().filter_map(|endpoint| endpoint.upstream.as_ref());
        let current = upstreams
            .filter_map(|it| Some((it.key.clone(), it.server.as_ref()?.status().unlisted_off)));
        let has_changed = |(key, names): &(String, BTreeSet<String>)| {
            self.channels_off.get(key).map_or(!names.is_empty(), |stored| stored != names)
        };
        let changed: ChannelsOff = current.filter(has_changed).collect();
        self.channels_off.extend(changed.clone());
        changed
    }
}

/// Tries a port, and gives why it cannot be had.
pub struct PortCheck(Box<dyn FnOnce() -> Option<String> + Send>);

impl PortCheck {
    /// Any check.
    pub fn new(check: impl FnOnce() -> Option<String> + Send + 'static) -> Self {
        Self(Box::new(check))
    }

    /// A TCP port. `setting` names what to change, such as `http under [gateway]`.
    pub fn tcp(address: SocketAddr, setting: &'static str) -> Self {
        Self::new(move || {
            let mut port = Port::default();
            port.follow(Some(address));
            port.problem(setting)
        })
    }

    /// The same for UDP.
    pub fn udp(address: SocketAddr, setting: &'static str) -> Self {
        Self::new(move || {
            let cause = UdpSocket::bind(address).err()?;
            Some(format!("cannot listen on UDP {address}: {cause}; change {setting}"))
        })
    }

    pub(crate) fn run(self) -> Option<String> {
        self.0()
    }
}
