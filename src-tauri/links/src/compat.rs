//! The names and handles of release 0.1.0, kept so that programs written for it still work.

#![expect(deprecated, reason = "this module defines them")]

use std::time::Duration;

use picket_core::{LinkId, Mode, Trust, Uid};
use tokio::{sync::watch, time::sleep};

use crate::{
    LinkEvent, LinkEventReceiver, LinkEventSender, LinkTask, Queue, UpstreamIdentity, UpstreamLink,
    UpstreamTask,
    gateway_client::{self, Remote},
    lan::{self, LanConfig, LanStatus},
    mesh::{self, MeshConfig, MeshLinkStatus},
    supervisor::catch_panic,
    tak_listener::{self, ListenerConfig, ListenerLink},
    tak_server::{self, ServerOptions, Target},
};
// An enum is exported again, since `use Alias::Variant` does not work.
#[deprecated = "renamed"]
pub use {crate::event::LinkEvent as Report, picket_net::ConnectError as Problem};

/// The old name of [`UpstreamIdentity`].
#[deprecated = "renamed"]
pub type Party = UpstreamIdentity;

/// The old name of [`LinkEventSender`].
#[deprecated = "renamed"]
pub type Reporter = LinkEventSender;

/// The old name of [`LinkEventReceiver`].
#[deprecated = "renamed"]
pub type Reports = LinkEventReceiver;

impl LinkEventSender {
    /// Runs `work`. If it panics, this tells the node, waits a second, and gives true.
    #[deprecated = "use `LinkTask::spawn`"]
    pub async fn fails(
        &self,
        name: &str,
        down: Option<LinkId>,
        work: impl Future<Output = ()>,
    ) -> bool {
        if catch_panic(work).await.is_some() {
            return false;
        }
        for event in [LinkEvent::Failed(name.into())].into_iter().chain(down.map(LinkEvent::Down)) {
            self.send(event).await;
        }
        sleep(Duration::from_secs(1)).await;
        true
    }
}

impl LinkEventReceiver {
    /// The same as [`Self::receive_tagged`], without the links.
    #[deprecated = "use `receive_tagged`"]
    pub async fn receive(&mut self, events: &mut Vec<LinkEvent>, limit: usize) {
        let mut tagged = Vec::new();
        self.receive_tagged(&mut tagged, limit).await;
        events.extend(tagged.into_iter().map(|(_, event)| event));
    }
}

/// Defines a handle that wraps a [`LinkTask`]. `$listening` says what a config means for its queue.
macro_rules! handle {
    ($name:ident, $config:ty, $status:ty, $listening:expr) => {
        /// A handle on a link. Dropping it stops the link.
        #[deprecated = "use the `LinkTask` that the link's `spawn` gives"]
        #[derive(Debug)]
        pub struct $name {
            /// What the link is to send.
            pub queue: Queue,
            /// How the link is doing.
            pub status: watch::Receiver<$status>,
            task: LinkTask<$config, $status>,
        }

        impl $name {
            /// Applies new settings.
            pub fn configure(&self, config: $config) {
                self.queue.set_listening($listening(&config));
                self.task.configure(config);
            }

            fn wrap(listening: Option<Trust>, task: LinkTask<$config, $status>) -> Self {
                task.queue.set_listening(listening);
                Self { queue: task.queue.clone(), status: task.status.clone(), task }
            }
        }
    };
}

handle!(Lan, LanConfig, LanStatus, |_| None);
handle!(Listener, ListenerConfig, ListenerLink, |_| None);
handle!(Mesh, Option<MeshConfig>, MeshLinkStatus, mesh_listening);
handle!(Upstream, UpstreamIdentity, UpstreamLink, upstream_listening);

fn mesh_listening(config: &Option<MeshConfig>) -> Option<Trust> {
    config.as_ref()?.relay.profile.listening.then_some(Trust::Team)
}

fn upstream_listening(identity: &UpstreamIdentity) -> Option<Trust> {
    (identity.mode == Mode::Listen).then_some(Trust::Upstream)
}

impl Lan {
    /// See [`lan::spawn`].
    pub fn start(uid: Uid, config: LanConfig, events: LinkEventSender) -> Self {
        Self::wrap(None, lan::spawn(uid, config, &events))
    }
}

impl Listener {
    /// See [`tak_listener::spawn`].
    pub fn start(config: ListenerConfig, events: LinkEventSender) -> Self {
        Self::wrap(None, tak_listener::spawn(config, &events))
    }
}

impl Mesh {
    /// See [`mesh::spawn`].
    pub fn start(config: Option<MeshConfig>, events: LinkEventSender) -> Self {
        Self::wrap(mesh_listening(&config), mesh::spawn(config, None, &events))
    }

    /// Stops the link, once it has told its neighbours.
    pub async fn stop(self) {
        self.task.stop().await;
    }
}

/// See [`tak_server::spawn`].
#[deprecated = "use `spawn`"]
pub fn start_server(
    link: LinkId,
    target: Target,
    identity: UpstreamIdentity,
    events: LinkEventSender,
) -> Upstream {
    Upstream::wrap(
        upstream_listening(&identity),
        tak_server::spawn(link, target, ServerOptions::default(), identity, &events).0,
    )
}

/// See [`gateway_client::spawn`].
#[deprecated = "use `spawn`"]
pub fn start_gateway(
    link: LinkId,
    remote: Remote,
    cursor: Option<i64>,
    identity: UpstreamIdentity,
    events: LinkEventSender,
) -> Upstream {
    let listening = upstream_listening(&identity);
    let task: UpstreamTask = gateway_client::spawn(link, remote, cursor, identity, &events);
    Upstream::wrap(listening, task)
}
