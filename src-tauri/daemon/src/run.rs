//! `picketd run`.

use std::io;

use anyhow::{Result, bail};
use picket_node::{Node, PathOptions, api::KeyPlace};
use tracing::{info, warn};

#[tokio::main]
pub(crate) async fn run(options: PathOptions) -> Result<()> {
    picket_node::logging::start();
    let stop_signal = stop_signal()?;
    let node = Node::start(crate::resolve(options)?).await?;

    let status = node.status().await?;
    info!(callsign = status.identity.callsign, uid = status.uid, mode = ?status.mode, "started");
    if status.key.place == KeyPlace::DataFolder {
        info!("no keychain could be used, so secrets are in owner-only files in the data folder");
    }
    match status.mesh.link.problem {
        // A wiped key is somebody's choice, and a new one can be imported while the node runs.
        Some(problem) if status.key.wiped => warn!("mesh: {problem}"),
        Some(problem) => bail!("mesh: {problem}"),
        None => {}
    }
    if let Some(problem) = status.listener.link.problem {
        bail!("listener: {problem}");
    }
    if let Some(problem) = status
        .gateway
        .problem
        .or(status.gateway.link.problem)
        .filter(|_| status.gateway.choices.enabled)
    {
        bail!("gateway: {problem}");
    }
    let listens = status.gateway.choices.enabled
        || status.listener.link.tcp.or(status.listener.link.tls).is_some();
    if !(status.lan.enabled
        || status.mesh.choices.enabled
        || listens
        || !status.upstreams.is_empty())
    {
        warn!("no link is on; add a [mesh] or [lan] section to {}", status.settings_file);
    } else if status.lan.enabled
        && status.lan.interfaces.iter().all(|interface| interface.endpoint.is_none())
    {
        warn!("LAN: no chosen interface is usable yet; waiting for one");
    }
    // Nobody need be reading.
    let _ = crate::print("ready");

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
