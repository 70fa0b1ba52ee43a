//! The calls that the page can make. `ui/src/node/client.ts` is their other end.

use picket_node::{
    Node, Paths,
    api::{Command, Details, Failure},
};
use tauri::{
    State,
    ipc::{Invoke, Response},
};
use tokio::sync::OnceCell;

/// The node, started on first use. One that fails to start is tried again on the next call, so
/// the page can show why and offer another go.
pub(crate) struct Shell {
    paths: Paths,
    node: OnceCell<Node>,
}

impl Shell {
    pub(crate) fn new(paths: Paths) -> Self {
        Self { paths, node: OnceCell::new() }
    }

    async fn node(&self) -> Result<&Node, Failure> {
        let started = self.node.get_or_try_init(|| Node::start(self.paths.clone())).await;
        started.inspect_err(|failure| tracing::error!("{failure}"))
    }
}

pub(crate) fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![connect, next_batch, execute, details]
}

#[tauri::command]
async fn connect(shell: State<'_, Shell>) -> Result<(), Failure> {
    shell.node().await?.attach_window().await
}

#[tauri::command]
async fn next_batch(shell: State<'_, Shell>) -> Result<Response, Failure> {
    shell.node().await?.next_batch().await.map(Response::new)
}

#[tauri::command]
async fn execute(shell: State<'_, Shell>, command: Command) -> Result<(), Failure> {
    shell.node().await?.execute(command).await
}

#[tauri::command]
async fn details(shell: State<'_, Shell>, uid: String) -> Result<Option<Details>, Failure> {
    shell.node().await?.details(uid).await
}
