//! The operator's position from a receiver: through gpsd, or as NMEA from a serial port or UDP.

mod gpsd;
mod nmea;
mod readers;
mod several;

use std::time::Duration;

use picket_core::Fix;
use serde::{Deserialize, Serialize};
use tokio::{
    sync::{mpsc, watch},
    task::JoinSet,
    time::{Instant, sleep, sleep_until},
};
use tracing::{info, warn};
use ts_rs::TS;

use crate::{Clock, supervisor::catch_panic};

/// A receiver reports about once a second. A fix that is not renewed for this long is lost.
const FIX_LIFETIME: Duration = Duration::from_secs(8);

/// How often a receiver that cannot be opened is tried again.
const RETRY: Duration = Duration::from_secs(2);

/// Where fixes come from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Receiver {
    /// gpsd at `host:port`, usually `127.0.0.1:2947`.
    Gpsd { address: String },
    /// NMEA from a serial port, usually at 4,800 or 9,600 baud.
    Serial { device: String, baud: u32 },
    /// NMEA in datagrams to `address:port`, usually port 10110. Whoever can reach it can move the operator.
    Udp { address: String },
}

/// How the receiver is doing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, TS)]
pub struct GpsLink {
    /// The latest fix, which says whether it has since been lost.
    pub fix: Option<Fix>,
    /// Why no fix can come. Without one, the receiver is answering.
    pub problem: Option<String>,
}

/// One result from a reader.
enum Reading {
    Fix(Fix),
    /// The receiver answers, but does not know where it is.
    NoFix,
}

/// The node's handle on a receiver. Dropping it closes that.
#[derive(Debug)]
pub struct Gps {
    /// How it is doing.
    pub status: watch::Receiver<GpsLink>,
    _task: JoinSet<()>,
}

impl Gps {
    /// Keeps trying `receiver`, for as long as it runs. Without one it does nothing.
    pub fn start(receiver: Option<Receiver>) -> Self {
        let ((status, watched), mut task) = (watch::channel(GpsLink::default()), JoinSet::new());
        if let Some(receiver) = receiver {
            task.spawn(run(receiver, status));
        }
        Self { status: watched, _task: task }
    }
}

/// The names of this computer's serial ports.
pub fn serial_ports() -> Vec<String> {
    serialport::available_ports().into_iter().flatten().map(|port| port.port_name).collect()
}

async fn run(receiver: Receiver, status: watch::Sender<GpsLink>) {
    let mut clock = Clock::default();
    loop {
        let (sender, mut readings) = mpsc::channel(16);
        let mut reading = std::pin::pin!(catch_panic(readers::read(&receiver, sender)));
        let mut deadline = Instant::now() + FIX_LIFETIME;
        let why = loop {
            let (fix, problem) = tokio::select! {
                ended = &mut reading => break match ended {
                    Some(Err(error)) => error.to_string(),
                    None => "reading it had an internal error".into(),
                },
                Some(reading) = readings.recv() => match reading {
                    Reading::Fix(fix) => {
                        (Some(Fix { time: clock.now().utc.millis(), ..fix }), None)
                    }
                    Reading::NoFix => (None, None),
                },
                () = sleep_until(deadline) => (None, Some(readers::silence(&receiver))),
            };
            deadline = Instant::now() + FIX_LIFETIME;
            publish(&status, fix, problem);
        };
        publish(&status, None, Some(why));
        sleep(RETRY).await;
    }
}

fn publish(status: &watch::Sender<GpsLink>, fix: Option<Fix>, problem: Option<String>) {
    status.send_if_modified(|held| {
        match (held.fix.is_some_and(|fix| !fix.lost), fix.is_some()) {
            (false, true) => info!("GPS: has a fix"),
            (true, false) => warn!("GPS: the fix is lost"),
            _ => {}
        }
        if let Some(problem) = problem.as_ref().filter(|_| problem != held.problem) {
            warn!("GPS: {problem}");
        }
        let fresh = GpsLink { fix: fix.or(held.fix.map(|fix| Fix { lost: true, ..fix })), problem };
        std::mem::replace(held, fresh) != *held
    });
}
