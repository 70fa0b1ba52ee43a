//! Runs the node for its front ends.

use std::sync::Arc;

use tokio::sync::{Mutex, watch};

use super::tickets::Tickets;
use crate::{
    Node, Paths,
    api::{Failure, FailureCode, Finding, OfferSource},
    doctor,
    link::Registry,
    wipe::wipe_with,
};

/// The node of one data folder, started on first use. One that fails to start is tried again on
/// the next call, so a page can show why and offer another try. Clones share it.
#[derive(Clone, Debug)]
pub struct Host(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    paths: Paths,
    registry: Registry,
    /// Held while the node starts, or is wiped.
    turn: Mutex<()>,
    stage: watch::Sender<Stage>,
    tickets: Tickets,
}

#[derive(Clone, Debug)]
enum Stage {
    Unstarted,
    Started(Box<Node>),
    /// The program is about to quit.
    Stopped,
    /// No node starts again, since it would make a new identity.
    Wiping,
    Wiped,
}

impl Host {
    /// It starts nothing yet.
    pub fn new(paths: Paths, registry: Registry) -> Self {
        let (turn, stage) = (Mutex::default(), watch::Sender::new(Stage::Unstarted));
        Self(Arc::new(Shared { paths, registry, turn, stage, tickets: Tickets::default() }))
    }

    /// Where its node keeps things.
    pub fn paths(&self) -> &Paths {
        &self.0.paths
    }

    /// The node. It is started if it never has been.
    pub async fn node(&self) -> Result<Node, Failure> {
        self.start_unless(|_| true).await
    }

    /// The node, if it has been started.
    pub fn started(&self) -> Option<Node> {
        if let Stage::Started(node) = &*self.0.stage.borrow() {
            Some(Node::clone(node))
        } else {
            None
        }
    }

    /// Waits until a node is running.
    pub async fn running(&self) -> Node {
        self.wait(|stage| match stage {
            Stage::Started(node) if node.is_running() => Some(Node::clone(node)),
            _ => None,
        })
        .await
    }

    /// Stops the node for good, and waits until it has closed its links and its database.
    pub async fn stop(&self) {
        let _turn = self.0.turn.lock().await;
        if let Stage::Started(node) = self.0.stage.send_replace(Stage::Stopped) {
            node.stop().await;
        }
    }

    /// Whether a front end has stopped the node in order to erase its data.
    pub fn is_wiping(&self) -> bool {
        matches!(*self.0.stage.borrow(), Stage::Wiping | Stage::Wiped)
    }

    /// Waits until that has been done. The program must then quit, since its memory still holds
    /// what was erased.
    pub async fn wiped(&self) {
        self.wait(|stage| matches!(stage, Stage::Wiped).then_some(())).await;
    }

    /// Offers the key or the server in a link that the system opened. The page asks before it is used.
    pub async fn open_link(&self, link: String) {
        let Ok(node) = self.node().await else { return };
        let offered = match link.trim_start().to_ascii_lowercase().starts_with("tak:") {
            true => node.offer_server(link).await,
            false => node.secrets().offer(link.into(), OfferSource::Link).await.map(drop),
        };
        if let Err(failure) = offered {
            // If the node has stopped, the page says that.
            let _ = node
                .raise_notice(format!("The link that opened Picket cannot be used: {failure}."))
                .await;
        }
    }

    /// The node. One that has failed is started again.
    pub(super) async fn restarted_node(&self) -> Result<Node, Failure> {
        self.start_unless(Node::is_running).await
    }

    pub(super) fn registry(&self) -> &Registry {
        &self.0.registry
    }

    pub(super) fn tickets(&self) -> &Tickets {
        &self.0.tickets
    }

    pub(super) async fn examine(&self) -> Vec<Finding> {
        doctor::examine_with(self.paths().clone(), self.registry(), self.started().as_ref()).await
    }

    /// Stops the node for good, and erases all that it has stored. It goes on if the caller leaves.
    pub(super) async fn wipe(&self) -> Result<(), Failure> {
        let Self(shared) = self.clone();
        let wiping = tokio::spawn(async move {
            let _turn = shared.turn.lock().await;
            if let Stage::Started(node) = shared.stage.send_replace(Stage::Wiping) {
                node.stop().await;
            }
            let (paths, schema) = (shared.paths.clone(), shared.registry.schema());
            tokio::task::spawn_blocking(move || wipe_with(&paths, &schema))
                .await
                .map_err(Failure::stopped)??;
            shared.stage.send_replace(Stage::Wiped);
            Ok(())
        });
        wiping.await.map_err(Failure::stopped)?
    }

    async fn start_unless(&self, will_do: impl Fn(&Node) -> bool) -> Result<Node, Failure> {
        let _turn = self.0.turn.lock().await;
        if self.is_wiping() {
            let message = "Picket has stopped, so that this computer can be wiped.";
            return Err(Failure::new(FailureCode::Stopped, message));
        } else if matches!(*self.0.stage.borrow(), Stage::Stopped) {
            return Err(Failure::new(FailureCode::Stopped, "Picket is stopping."));
        } else if let Some(node) = self.started().filter(will_do) {
            return Ok(node);
        }
        self.0.stage.send_replace(Stage::Unstarted);
        let node = Node::start_with(self.paths().clone(), self.registry().clone()).await?;
        self.0.stage.send_replace(Stage::Started(node.clone().into()));
        Ok(node)
    }

    async fn wait<T>(&self, find: impl Fn(&Stage) -> Option<T>) -> T {
        let mut stage = self.0.stage.subscribe();
        loop {
            if let Some(found) = find(&stage.borrow_and_update()) {
                return found;
            }
            // This host holds the sender.
            let _ = stage.changed().await;
        }
    }
}
