//! `picketd run`.

use std::{io, time::Duration};

use anyhow::{Result, bail};
use picket_node::{
    PathOptions,
    api::{KeyPlace, LinkProblem, LinkState, NodeStatus, ProblemKind},
    frontend::{Host, PageSource, Servers},
    link::Registry,
};
use tracing::{info, warn};

/// After a wipe from the console, the page is given this long to get its answer.
const LAST_ANSWER: Duration = Duration::from_millis(500);

#[tokio::main]
pub(crate) async fn run(options: PathOptions) -> Result<()> {
    picket_node::logging::start();
    let stop_signal = stop_signal()?;
    let host = Host::new(crate::resolve(options)?, Registry::builtin());
    picket_node::logging::keep_in(&host.paths().data_dir);
    let node = host.node().await?;
    check_start(&node.node_status().await?)?;
    let servers = Servers::open(&host, PageSource::installed()).await?;
    if let Some(failure) = servers.console_error() {
        bail!(failure.clone());
    }
    // Nobody need be reading.
    let _ = crate::print("ready");

    let ended = async {
        let failure = node.failed().await;
        if !host.is_wiping() {
            bail!(failure);
        }
        host.wiped().await;
        info!("wiped");
        tokio::time::sleep(LAST_ANSWER).await;
        Ok(())
    };
    tokio::select! {
        () = stop_signal => info!("stopping"),
        outcome = ended => outcome?,
    }
    servers.close().await;
    host.stop().await;
    Ok(())
}

/// Fails if a link that is turned on cannot work until somebody changes something.
fn check_start(status: &NodeStatus) -> Result<()> {
    info!(callsign = status.identity.callsign, uid = status.uid, mode = ?status.mode, "started");
    if status.key.place == KeyPlace::DataFolder {
        info!("no keychain could be used, so secrets are in owner-only files in the data folder");
    }
    let mut links = status.links.iter().filter(|link| link.state != LinkState::Off).peekable();
    if links.peek().is_none() {
        warn!("no link is on; add a [mesh] or [lan] section to {}", status.settings_file);
    }
    for link in links {
        for LinkProblem { kind, message, .. } in &link.problems {
            match kind {
                ProblemKind::Port | ProblemKind::Secrets => bail!("{}: {message}", link.key),
                _ => warn!("{}: {message}", link.name),
            }
        }
    }
    Ok(())
}

/// Catches the signals from now on, so that one sent just after "ready" still stops us cleanly.
#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(windows)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close, ctrl_shutdown};
    // A service also hears each user log off, and must not stop for that.
    let (mut interrupt, mut pause) = (ctrl_c()?, ctrl_break()?);
    let (mut close, mut shutdown) = (ctrl_close()?, ctrl_shutdown()?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = pause.recv() => {}
            _ = close.recv() => {}
            _ = shutdown.recv() => {}
        }
    })
}
