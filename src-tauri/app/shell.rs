//! The window's node.

use picket_node::{
    Node, Paths,
    api::{Failure, OfferSource, Status},
};
use tauri::AppHandle;
use tokio::sync::OnceCell;
use tracing::error;

/// The node, started on first use. One that fails to start is tried again on the next call, so
/// the page can show why and offer another go.
pub(crate) struct Shell {
    app: AppHandle,
    paths: Paths,
    demo: bool,
    node: OnceCell<Node>,
}

impl Shell {
    pub(crate) fn new(app: AppHandle, paths: Paths, demo: bool) -> Self {
        Self { app, paths, demo, node: OnceCell::new() }
    }

    pub(crate) async fn node(&self) -> Result<&Node, Failure> {
        self.node.get_or_try_init(|| self.start()).await.inspect_err(|failure| error!("{failure}"))
    }

    /// `None` unless the node is running.
    pub(crate) async fn status(&self) -> Option<Status> {
        self.node.get()?.status().await.ok()
    }

    /// Lets the node close its links, some of which the system would otherwise keep open.
    pub(crate) async fn stop(&self) {
        if let Some(node) = self.node.get() {
            node.clone().stop().await;
        }
    }

    /// Offers the key or the server in a link that the system opened. The page asks before it is used.
    pub(crate) async fn open_link(&self, link: String) {
        let Ok(node) = self.node().await else { return };
        let offered = match link.trim_start().to_ascii_lowercase().starts_with("tak:") {
            true => node.offer_server(link).await,
            false => node.keeper().offer(link.into(), OfferSource::Link).await.map(drop),
        };
        if let Err(failure) = offered {
            let _ = node
                .raise_notice(format!("The link that opened Picket cannot be used: {failure}."))
                .await;
        }
    }

    async fn start(&self) -> Result<Node, Failure> {
        let node = Node::start(self.paths.clone()).await?;
        if self.demo {
            node.mark_as_demo().await?;
        }
        tauri::async_runtime::spawn(crate::notifications::forward(self.app.clone(), node.clone()));
        Ok(node)
    }
}
