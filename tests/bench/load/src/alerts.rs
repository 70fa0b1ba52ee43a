//! How long an alert takes along a path, when that is idle and when it is flooded with positions.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde_json::{Value, json};
use tokio::{sync::oneshot, time::timeout};

use crate::{
    ends::{Path, Receiver, Sender, label},
    quantile,
    samples::Sample,
};

const ALERTS: usize = 30;
const ALERT_GAP: Duration = Duration::from_millis(60);

/// The flood is about this many tracks in turn, and has this long to fill the queues.
const TRACKS: usize = 10_000;
const HEAD_START: Duration = Duration::from_secs(1);

const TRACKS_PER_WRITE: usize = 100;

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    path: Path,
}

#[tokio::main(flavor = "current_thread")]
pub(crate) async fn run(Options { path }: &Options) -> Result<Value> {
    let mut receiver = path.receivers(1).await?.remove(0);
    let mut caller = path.sender().await?;
    let mut idle = time_alerts(&mut caller, &mut receiver, 0).await?;

    // On a thread of its own, so that making tracks never holds up the reading of an alert.
    let ((stop, stopped), flooded_path) = (oneshot::channel(), path.clone());
    let flooding = std::thread::spawn(move || flood(&flooded_path, stopped));
    let (start, bytes_before) = (Instant::now(), receiver.total_bytes);
    listen(&mut caller, &mut receiver, HEAD_START).await;
    let mut flooded = time_alerts(&mut caller, &mut receiver, ALERTS).await?;
    drop::<oneshot::Sender<()>>(stop);
    let offered = flooding.join().ok().context("the flood has failed")??;

    Ok(json!({
        "idle_ms": quantile(&mut idle, 0.5),
        "flooded_ms": quantile(&mut flooded, 0.5),
        "worst_ms": quantile(&mut flooded, 1.0),
        "offered_per_second": offered as f64 / start.elapsed().as_secs_f64(),
        "carried_bytes": receiver.total_bytes - bytes_before,
    }))
}

/// In milliseconds.
async fn time_alerts(
    caller: &mut Sender,
    receiver: &mut Receiver,
    first: usize,
) -> Result<Vec<f64>> {
    let mut latencies = Vec::new();
    for number in first..first + ALERTS {
        listen(caller, receiver, ALERT_GAP).await;
        let (alert, sent) = (Sample::Alert.write(number, &label(number)), Instant::now());
        caller.send(&alert).await?;
        let arrived = timeout(Duration::from_secs(20), receiver.wait_for(number)).await;
        latencies.push((arrived.context("an alert was lost")?? - sent).as_secs_f64() * 1e3);
    }
    Ok(latencies)
}

async fn listen(caller: &mut Sender, receiver: &mut Receiver, span: Duration) {
    let reading = async { while receiver.read(|_, _| ()).await.is_ok() {} };
    let _ = tokio::join!(timeout(span, reading), caller.rest(span));
}

/// Sends tracks as fast as they are taken, and gives how many.
#[tokio::main(flavor = "current_thread")]
async fn flood(path: &Path, mut stopped: oneshot::Receiver<()>) -> Result<usize> {
    let (mut sender, mut count) = (path.sender().await?, 0);
    loop {
        let tracks = (count..count + TRACKS_PER_WRITE).map(|number| number % TRACKS);
        let tracks: String = tracks.map(|subject| Sample::Track.write(subject, "FLOOD")).collect();
        tokio::select! {
            biased;
            _ = &mut stopped => return Ok(count),
            sent = sender.send(&tracks) => count += sent.map(|()| TRACKS_PER_WRITE)?,
        }
    }
}
