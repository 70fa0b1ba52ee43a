//! The calls that the page can make. `ui/src/node/client.ts` is their other end.

use picket_core::{LatLon, RangeBearing, chat::RoomId};
use picket_node::{
    Node, Paths,
    api::{ChatMessage, Command, Details, Failure, Page, RoomSummary},
};
use tauri::{
    AppHandle, State,
    ipc::{Invoke, Response},
};
use tokio::sync::OnceCell;

/// The node, started on first use. One that fails to start is tried again on the next call, so
/// the page can show why and offer another go.
pub(crate) struct Shell {
    app: AppHandle,
    paths: Paths,
    node: OnceCell<Node>,
}

impl Shell {
    pub(crate) fn new(app: AppHandle, paths: Paths) -> Self {
        Self { app, paths, node: OnceCell::new() }
    }

    async fn node(&self) -> Result<&Node, Failure> {
        let start = || async {
            let node = Node::start(self.paths.clone()).await?;
            tauri::async_runtime::spawn(crate::notifications::forward(
                self.app.clone(),
                node.notifications(),
            ));
            Ok::<_, Failure>(node)
        };
        let started = self.node.get_or_try_init(start).await;
        started.inspect_err(|failure| tracing::error!("{failure}"))
    }
}

pub(crate) fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![
        connect,
        next_batch,
        execute,
        details,
        rooms,
        messages,
        search_chat,
        measure
    ]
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
async fn execute(shell: State<'_, Shell>, command: Command) -> Result<Option<String>, Failure> {
    shell.node().await?.execute(command).await
}

#[tauri::command]
async fn details(shell: State<'_, Shell>, uid: String) -> Result<Option<Details>, Failure> {
    shell.node().await?.details(uid).await
}

#[tauri::command]
async fn rooms(shell: State<'_, Shell>) -> Result<Vec<RoomSummary>, Failure> {
    shell.node().await?.rooms().await
}

#[tauri::command]
async fn messages(
    shell: State<'_, Shell>,
    room: RoomId,
    page: Page,
) -> Result<Vec<ChatMessage>, Failure> {
    shell.node().await?.messages(room, page).await
}

#[tauri::command]
async fn search_chat(shell: State<'_, Shell>, words: String) -> Result<Vec<ChatMessage>, Failure> {
    shell.node().await?.search_chat(words).await
}

#[tauri::command]
fn measure(points: Vec<LatLon>) -> Vec<RangeBearing> {
    points.array_windows().map(|[from, to]| from.way_to(*to)).collect()
}
