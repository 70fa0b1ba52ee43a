//! What the link shares with its node, beyond what every upstream has.

use std::{
    collections::BTreeSet,
    sync::{Arc, OnceLock},
};

use picket_core::Uid;
use tokio::sync::{Mutex, watch};

use super::{Channel, Target, connection::Software};

const NO_CHANNEL: &str = "No channel is active, so you hear nobody there, and nobody hears you. \
    Turn one on under Servers, or run: picketd channel on NAME";
const RECEIVE_ONLY: &str = "The active channels are receive only, so nobody there hears you. \
    Turn on another under Servers, or run: picketd channel on NAME";
const ONE_UID: &str = "Other devices' positions are not sent to this server, because it closes \
    the connection when it gets one. It probably has validateClientUid turned on; ask its \
    administrator. You stay connected, and chat, alerts and markers still cross.";

/// The settings of a server beyond its [`Target`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ServerOptions {
    /// The port of its HTTPS API.
    pub api_port: u16,
    /// [`ServerStatus::unlisted_off`], as it last was.
    pub unlisted_off: BTreeSet<String>,
}

/// What only a TAK server has.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ServerStatus {
    /// The account's channels, as they were last listed.
    pub channels: Vec<Channel>,
    /// Why they cannot be listed.
    pub channels_problem: Option<String>,
    /// Channels that are off, though the server lists them as active. OpenTAKServer lists them all
    /// so. Store these for the next run.
    pub unlisted_off: BTreeSet<String>,
    /// It allows one uid for each certificate, so it is sent no other device's reports.
    pub allows_one_uid: bool,
    pub(super) was_asked: bool,
}

/// A handle on one server. Clones share it.
#[derive(Clone, Debug)]
pub struct Server(pub(super) Arc<Shared>);

#[derive(Debug)]
pub(super) struct Shared {
    pub(super) target: Target,
    pub(super) api_port: u16,
    pub(super) own_uid: Uid,
    /// Set once the server has shown it.
    pub(super) software: OnceLock<Software>,
    pub(super) status: watch::Sender<ServerStatus>,
    /// A switch reads the list and writes it back, so one exchange runs at a time.
    pub(super) api_turn: Mutex<()>,
}

impl Default for ServerOptions {
    fn default() -> Self {
        Self { api_port: 8443, unlisted_off: BTreeSet::new() }
    }
}

impl ServerStatus {
    /// Whether the server passes on what it is sent, as far as is known.
    pub(super) fn can_send(&self) -> bool {
        self.channels.is_empty() || self.channels.iter().any(|it| it.active && it.can_send)
    }

    /// Why the server does not carry all that it should, though it connects.
    pub fn warnings(&self) -> Vec<String> {
        let has_no_channel =
            !self.channels.is_empty() && self.channels.iter().all(|channel| !channel.active);
        let why_unheard = if has_no_channel { NO_CHANNEL } else { RECEIVE_ONLY };
        let all = [(!self.can_send(), why_unheard), (self.allows_one_uid, ONE_UID)];
        all.into_iter().filter(|(holds, _)| *holds).map(|(_, text)| text.into()).collect()
    }
}

impl Server {
    pub(super) fn new(target: Target, options: ServerOptions, own_uid: Uid) -> Self {
        let ServerOptions { api_port, unlisted_off } = options;
        let status = watch::Sender::new(ServerStatus { unlisted_off, ..ServerStatus::default() });
        let (software, api_turn) = (OnceLock::new(), Mutex::default());
        Self(Arc::new(Shared { target, api_port, own_uid, software, status, api_turn }))
    }

    /// How it is now.
    pub fn status(&self) -> ServerStatus {
        self.0.status.borrow().clone()
    }

    /// Whether its channels are to be listed, and the first try has not ended.
    pub(super) fn awaits_channels(&self) -> bool {
        self.0.target.identity.is_some() && !self.0.status.borrow().was_asked
    }

    pub(super) fn is(&self, software: Software) -> bool {
        self.0.software.get() == Some(&software)
    }
}
