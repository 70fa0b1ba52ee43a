//! What the node keeps for one front end.

use std::path::PathBuf;

use futures_util::{FutureExt, future::BoxFuture};
use serde::Serialize;
use tokio::sync::Mutex;
use ts_rs::TS;

use super::{
    host::Host,
    uploads::{self, Uploads},
};
use crate::{
    Node,
    api::{Failure, Upload},
    presenter::FeedKey,
    record::failed,
};

/// Is given the kind of a file and a name for it. Gives `None` if the operator cancels.
type SaveDialog = Box<dyn Fn(String, String) -> BoxFuture<'static, Option<PathBuf>> + Send + Sync>;

/// One front end's use of a node. Any number can be open at once.
pub struct Session {
    pub(super) host: Host,
    pub(super) feed: FeedKey,
    pub(super) uploads: Mutex<Uploads>,
    save_dialog: Option<SaveDialog>,
}

/// A file that a call has made.
#[derive(Serialize, TS)]
pub(super) struct Saved {
    /// Its path, or for a download its name.
    place: String,
    /// The file itself, for a front end that has no dialog for saving.
    download: Option<Upload>,
}

impl Session {
    /// Files that its calls make come back as downloads.
    pub fn new(host: Host) -> Self {
        Self { host, feed: FeedKey::default(), uploads: Mutex::default(), save_dialog: None }
    }

    /// They are saved where the operator says instead. `dialog` is given the kind of file and a
    /// name for it. A page can never name a path itself.
    pub fn with_save_dialog<Asking: Future<Output = Option<PathBuf>> + Send + 'static>(
        self,
        dialog: impl Fn(String, String) -> Asking + Send + Sync + 'static,
    ) -> Self {
        Self { save_dialog: Some(Box::new(move |kind, name| dialog(kind, name).boxed())), ..self }
    }

    pub(super) async fn node(&self) -> Result<Node, Failure> {
        self.host.node().await
    }

    /// Has `write` make a file for the operator. `None` if they cancel.
    pub(super) async fn save<T, Writing: Future<Output = Result<T, Failure>>>(
        &self,
        (kind, name): (&str, &str),
        write: impl FnOnce(PathBuf) -> Writing,
    ) -> Result<Option<(T, Saved)>, Failure> {
        if let Some(dialog) = &self.save_dialog {
            let Some(path) = dialog(kind.into(), name.into()).await else { return Ok(None) };
            let saved = Saved { place: path.display().to_string(), download: None };
            return Ok(Some((write(path).await?, saved)));
        }
        let (_folder, path) = uploads::scratch_file(self.host.paths(), name)?;
        let made = write(path.clone()).await?;
        let content = std::fs::read(&path).map_err(|cause| failed("read", &path, cause))?;
        Ok(Some((
            made,
            Saved { place: name.into(), download: Some(Upload { name: name.into(), content }) },
        )))
    }
}
