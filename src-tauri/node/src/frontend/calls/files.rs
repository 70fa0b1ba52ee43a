//! Importing and exporting. The window reads dropped files by their paths, and uploads nothing.

use super::table::{Bytes, calls};
use crate::{
    api::{ExportScope, Format, ImportReport},
    frontend::{session::Saved, uploads::Uploads},
};

calls! {
    /// Adds a part of a file to the next import. An `offset` of 0 begins a file. After a failure,
    /// all the files are to be sent again.
    async fn upload(session, name: String, offset: u64, bytes: Bytes) -> () {
        let mut uploads = session.uploads.lock().await;
        let appended = uploads.append(session.host.paths(), &name, offset, &bytes.0);
        appended.inspect_err(|_| *uploads = Uploads::default())
    }

    /// Deletes the files that have been uploaded.
    async fn discard_uploads(session) -> () {
        *session.uploads.lock().await = Uploads::default();
        Ok(())
    }

    /// Imports the files that have been uploaded.
    async fn import_uploads(session) -> Vec<ImportReport> {
        let uploads = std::mem::take(&mut *session.uploads.lock().await);
        Ok(session.node().await?.import(uploads.paths()).await)
    }

    /// Writes things on the map to a file. Gives their count and the file, or null if the operator cancels.
    async fn export_file(session, scope: ExportScope, format: Format) -> Option<(usize, Saved)> {
        let (node, name) = (session.node().await?, format!("picket.{}", format.extension()));
        session.save((format.extension(), &name), |path| node.export(scope, format, path)).await
    }
}
