//! The node as a whole: its status, commands, settings and checks.

use std::{path::PathBuf, time::Instant};

use picket_system::files::replace;
use serde::Deserialize;
use ts_rs::TS;

use super::table::{Bytes, calls};
use crate::{
    Paths,
    api::{self, Command, Finding, NodeStatus},
    frontend::session::Saved,
    logging,
    record::failed,
};

const SHOWN_LINES: usize = 500;

/// Settings in the layout of the file, such as `{ lan: { enabled: true } }`. `null` removes a key.
#[derive(Deserialize, TS)]
struct SettingsChanges(#[ts(type = "Record<string, unknown>")] serde_json::Value);

calls! {
    /// Starts the node unless it runs. The next batch then begins with the whole picture.
    async fn connect(session) -> () {
        let node = session.host.restarted_node().await;
        node.inspect_err(|failure| tracing::error!("{failure}"))?.open_feed(session.feed.clone()).await
    }

    /// Waits for something to change. A busy front end asks less often, and gets larger batches.
    async fn next_batch(session) -> Bytes {
        session.node().await?.read_feed(session.feed.clone()).await.map(Bytes)
    }

    /// The node's own state.
    async fn status(session) -> NodeStatus {
        session.node().await?.node_status().await
    }

    /// Carries out a command. Gives the key of the group or mark that it made.
    async fn execute(session, command: Command) -> Option<String> {
        session.node().await?.execute(command).await
    }

    /// Changes settings of any link. If one is not valid, none is changed.
    async fn change_settings(session, changes: SettingsChanges) -> () {
        session.node().await?.change_settings(changes.0).await
    }

    /// Renames a settings file that cannot be used, and gives its new path.
    async fn set_settings_aside(session) -> String {
        let (schema, paths) = (session.host.registry().schema(), session.host.paths());
        Ok(schema.set_aside(&paths.config)?.display().to_string())
    }

    /// The names of this computer's serial ports.
    async fn serial_ports(_) -> Vec<String> {
        tokio::task::spawn_blocking(api::serial_ports).await.map_err(Failure::stopped)
    }

    /// Checks this computer, which can take some seconds. It needs no node.
    async fn doctor(session) -> Vec<Finding> {
        Ok(session.host.examine().await)
    }

    /// The latest 500 lines of the log, oldest first. It needs no node.
    async fn read_log(session) -> Vec<String> {
        let text = log_of(session.host.paths())?;
        let lines: Vec<_> = text.lines().collect();
        Ok(lines[lines.len().saturating_sub(SHOWN_LINES)..].iter().map(|line| (*line).into()).collect())
    }

    /// Saves the whole log, for a bug report. Gives null if the operator cancels.
    async fn save_log(session) -> Option<Saved> {
        let text = log_of(session.host.paths())?;
        let write = async |path: PathBuf| replace(&path, text.as_bytes()).map_err(|cause| failed("write", &path, cause));
        Ok(session.save(("Text", "picket-log.txt"), write).await?.map(|((), saved)| saved))
    }

    /// A link that opens the console's page, once.
    async fn console_link(session) -> String {
        session.host.tickets().new_link(Instant::now())
    }

    /// Stops the node, erases all that Picket keeps, and quits. After a failure it can be tried again.
    async fn wipe(session) -> () {
        session.host.wipe().await
    }
}

fn log_of(Paths { data_dir, .. }: &Paths) -> Result<String, api::Failure> {
    logging::read(data_dir).map_err(|cause| failed("read the log in", data_dir, cause))
}
