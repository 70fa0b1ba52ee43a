//! `picketd run`.

use std::io::{self, Write};

use anyhow::{Result, bail};
use picket_node::{Node, PathOptions};
use tracing::{info, warn};

#[tokio::main]
pub(crate) async fn run(options: PathOptions) -> Result<()> {
    picket_node::logging::start();
    // The window would make the file. Here a name that matches none is a slip.
    if let Some(path) = options.config.as_ref().filter(|path| !path.exists()) {
        bail!("there is no settings file at {}", path.display());
    }
    let stop_signal = stop_signal()?;
    let node = Node::start(options.resolve()?).await?;

    let status = node.status().await?;
    info!(callsign = status.identity.callsign, uid = status.uid, mode = ?status.mode, "started");
    if !status.lan.enabled {
        warn!("no link is on; add a [lan] section to {}", status.settings_file);
    } else if status.lan.interfaces.iter().all(|interface| interface.endpoint.is_none()) {
        warn!("LAN: no chosen interface is usable yet; waiting for one");
    }
    // Nobody need be reading.
    let _ = writeln!(io::stdout(), "ready");

    tokio::select! {
        () = stop_signal => info!("stopping"),
        failure = node.failed() => bail!(failure),
    }
    node.stop().await;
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
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}
