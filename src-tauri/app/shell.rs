//! The window's node.

use picket_node::{
    Node, Paths,
    api::{Failure, FailureCode, Finding, OfferSource, Status},
};
use tauri::{AppHandle, async_runtime};
use tokio::sync::Mutex;
use tracing::error;

/// The node, started on first use. One that fails to start is tried again on the next call, so
/// the page can show why and offer another go.
pub(crate) struct Shell {
    app: AppHandle,
    pub(crate) paths: Paths,
    demo: bool,
    stage: Mutex<Stage>,
}

enum Stage {
    Unstarted,
    Started(Node),
    /// A new node would make a new identity, among the remains of the old.
    Wiping,
}

impl Shell {
    pub(crate) fn new(app: AppHandle, paths: Paths, demo: bool) -> Self {
        Self { app, paths, demo, stage: Stage::Unstarted.into() }
    }

    pub(crate) async fn node(&self) -> Result<Node, Failure> {
        let mut stage = self.stage.lock().await;
        match &*stage {
            Stage::Started(node) => Ok(node.clone()),
            Stage::Wiping => Err(stopped("Picket has stopped, so that this laptop can be wiped.")),
            Stage::Unstarted => {
                let node = self.start().await.inspect_err(|failure| error!("{failure}"))?;
                *stage = Stage::Started(node.clone());
                Ok(node)
            }
        }
    }

    /// The same, but one that has failed is started again.
    pub(crate) async fn revived_node(&self) -> Result<Node, Failure> {
        let mut stage = self.stage.lock().await;
        if matches!(&*stage, Stage::Started(node) if !node.is_running()) {
            *stage = Stage::Unstarted;
        }
        drop(stage);
        self.node().await
    }

    /// `None` unless the node is running.
    pub(crate) async fn status(&self) -> Option<Status> {
        self.started().await?.status().await.ok()
    }

    /// Lets the node close its links, some of which the system would otherwise keep open.
    pub(crate) async fn stop(&self) {
        if let Some(node) = self.started().await {
            node.stop().await;
        }
    }

    pub(crate) async fn examine(&self) -> Vec<Finding> {
        picket_node::doctor::examine(self.paths.clone(), self.started().await.as_ref()).await
    }

    /// Stops the node for good, and erases all that it has stored.
    pub(crate) async fn wipe(&self) -> Result<(), Failure> {
        let mut stage = self.stage.lock().await;
        if let Stage::Started(node) = std::mem::replace(&mut *stage, Stage::Wiping) {
            node.stop().await;
        }
        let paths = self.paths.clone();
        async_runtime::spawn_blocking(move || picket_node::wipe(&paths).map(drop))
            .await
            .map_err(stopped)?
    }

    /// Offers the key or the server in a link that the system opened. The page asks before it is used.
    pub(crate) async fn open_link(&self, link: String) {
        let Ok(node) = self.node().await else { return };
        let offered = match link.trim_start().to_ascii_lowercase().starts_with("tak:") {
            true => node.offer_server(link).await,
            false => node.secrets().offer(link.into(), OfferSource::Link).await.map(drop),
        };
        if let Err(failure) = offered {
            let _ = node
                .raise_notice(format!("The link that opened Picket cannot be used: {failure}."))
                .await;
        }
    }

    async fn started(&self) -> Option<Node> {
        if let Stage::Started(node) = &*self.stage.lock().await { Some(node.clone()) } else { None }
    }

    async fn start(&self) -> Result<Node, Failure> {
        let node = Node::start(self.paths.clone()).await?;
        if self.demo {
            node.mark_as_demo().await?;
        }
        async_runtime::spawn(crate::notifications::forward(self.app.clone(), node.clone()));
        Ok(node)
    }
}

fn stopped(message: impl ToString) -> Failure {
    Failure { code: FailureCode::Stopped, message: message.to_string() }
}
