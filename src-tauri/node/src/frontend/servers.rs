//! Serves the API beyond this process.

use tokio::task::JoinSet;

use super::{
    console::{self, PageSource},
    host::Host,
    local, uploads,
};
use crate::api::Failure;

/// The local socket, and the console if it is on. Dropping it closes them.
#[derive(Debug)]
pub struct Servers {
    tasks: JoinSet<()>,
    console_error: Option<Failure>,
}

impl Servers {
    /// Opens them for the node of `host`. A node must run even if they cannot be opened, so the
    /// operator then gets a notice. The console serves `page`, unless the settings name a folder.
    pub async fn open(host: &Host, page: PageSource) -> Result<Self, Failure> {
        let (node, mut tasks, mut console_error) = (host.node().await?, JoinSet::new(), None);
        uploads::clear(host.paths());
        match local::bind(host.clone()) {
            Ok(serving) => drop(tasks.spawn(serving)),
            Err(cause) => {
                node.raise_notice(format!(
                    "Commands such as `picketd status` cannot reach this node: {cause}."
                ))
                .await?
            }
        }
        if let Some(settings) = node.call(|actor, _| actor.settings.console.clone()).await? {
            match console::bind(host.clone(), settings, page).await {
                Ok(serving) => drop(tasks.spawn(serving)),
                Err(failure) => {
                    node.raise_notice(crate::words::sentence(&failure)).await?;
                    host.tickets().set_console(Err(console_error.insert(failure).clone()));
                }
            }
        }
        Ok(Self { tasks, console_error })
    }

    /// Why the console is on in the settings, but is not served.
    pub fn console_error(&self) -> Option<&Failure> {
        self.console_error.as_ref()
    }

    /// Closes them, and waits until they are closed.
    pub async fn close(mut self) {
        self.tasks.shutdown().await;
    }
}
