//! Files that are dropped on the window, or given when Picket is opened.
//!
//! They are taken here and not in the page, because a map of gigabytes is read by its path.

use std::path::PathBuf;

use picket_node::{
    api::{Dropping, ImportOutcome, ImportReport},
    frontend::Host,
};
use tauri::{AppHandle, DragDropEvent, Manager, async_runtime};
use tokio::sync::{Mutex, mpsc, oneshot};

/// News that may wait for the page.
const CAPACITY: usize = 32;

pub(crate) struct Drops {
    news: mpsc::Sender<Dropping>,
    inbox: Mutex<mpsc::Receiver<Dropping>>,
    /// Dropping it ends the wait of a page that has since been loaded again.
    asker: Mutex<Option<oneshot::Sender<()>>>,
}

impl Drops {
    pub(crate) fn new() -> Self {
        let (news, inbox) = mpsc::channel(CAPACITY);
        Self { news, inbox: inbox.into(), asker: Mutex::default() }
    }

    pub(crate) async fn next(&self) -> Option<Dropping> {
        let (asker, replaced) = oneshot::channel();
        self.asker.lock().await.replace(asker);
        tokio::select! {
            news = async { self.inbox.lock().await.recv().await } => news,
            _ = replaced => None,
        }
    }
}

pub(crate) fn handle(app: &AppHandle, event: &DragDropEvent) {
    match event {
        DragDropEvent::Enter { paths, .. } if !paths.is_empty() => tell(app, Dropping::Over),
        DragDropEvent::Drop { paths, .. } if !paths.is_empty() => import(app, paths.clone()),
        DragDropEvent::Leave | DragDropEvent::Drop { .. } => tell(app, Dropping::Left),
        _ => {}
    }
}

pub(crate) fn import(app: &AppHandle, paths: Vec<PathBuf>) {
    tell(app, Dropping::Reading);
    let app = app.clone();
    async_runtime::spawn(async move {
        let reports = match app.state::<Host>().node().await {
            Ok(node) => node.import(paths).await,
            Err(failure) => {
                let report = |path: &PathBuf| ImportReport {
                    file: path.file_name().unwrap_or_default().to_string_lossy().into(),
                    outcome: ImportOutcome::Failed { why: failure.to_string() },
                };
                paths.iter().map(report).collect()
            }
        };
        tell(&app, Dropping::Done { reports });
    });
}

fn tell(app: &AppHandle, news: Dropping) {
    // It is full only while there is no page to read it.
    let _ = app.state::<Drops>().news.try_send(news);
}
