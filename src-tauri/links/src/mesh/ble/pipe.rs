//! One link over Bluetooth, from its handshake to its end.

use std::{
    convert::Infallible,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::{Duration, Instant},
};

use futures_util::{StreamExt, stream::BoxStream};
use picket_ble::{Connection, Peripheral};
use picket_core::Uid;
use picket_mesh::{
    Lane, LinkKey, Neighbour, Role,
    ble::{Channel, ChannelEvent, Ending, LinkName},
};
use tokio::{
    sync::{mpsc, oneshot, watch},
    time::{sleep_until, timeout},
};
use tracing::{debug, trace};

use super::{BleEvent, Shared, system::call};
use crate::mesh::link::{Carrier, Link};

/// Time limit for sending the close chunk.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(1);

/// The next link key. QUIC's keys count up from zero and never reach this range.
static NEXT_KEY: AtomicU64 = AtomicU64::new(1 << 63);

/// The role through which chunks are sent.
pub(super) enum Outlet {
    Central(Connection),
    Peripheral(Arc<Peripheral>),
}

/// A connection, before its handshake.
pub(super) struct Ends {
    /// The other device.
    pub(super) id: String,
    pub(super) name: LinkName,
    pub(super) mtu: u16,
    pub(super) outlet: Outlet,
    pub(super) chunks: BoxStream<'static, Vec<u8>>,
}

/// The result of a connection.
pub(super) struct Outcome {
    /// The other device's uid, if it was proven.
    pub(super) uid: Option<Uid>,
    pub(super) ending: Ending,
}

struct Pipe {
    ends: Ends,
    channel: Channel,
    shared: Shared,
    key: LinkKey,
    uid: Option<Uid>,
    frames: [mpsc::Receiver<Vec<u8>>; 3],
    /// The mesh's side of the link, until it is handed over.
    link: Option<Link>,
    closing: mpsc::Receiver<Ending>,
    rtt: watch::Sender<Duration>,
}

/// Runs until the link ends, or `stop` changes.
pub(super) async fn run(ends: Ends, shared: Shared, mut stop: watch::Receiver<()>) -> Outcome {
    let role =
        if matches!(ends.outlet, Outlet::Central(_)) { Role::Dialler } else { Role::Listener };
    let random = Box::new(|bytes: &mut [u8]| getrandom::fill(bytes).ok());
    let Some(channel) =
        Channel::new(Instant::now(), shared.credentials.clone(), role, ends.name, ends.mtu, random)
    else {
        return Outcome { uid: None, ending: Ending::Closed };
    };
    debug!(mtu = ends.mtu, ?role, "mesh: Bluetooth connection with {}", ends.id);
    // One frame at a time, so that the rest wait in the relay, where they can be replaced.
    let [alert, chat, bulk] = Lane::ALL.map(|_| mpsc::channel(1));
    let ((close, closing), rtt) = (mpsc::channel(1), watch::channel(Duration::ZERO));
    let link = Link {
        carrier: Carrier::Ble { id: ends.id.clone(), close, rtt: rtt.1 },
        writers: [alert.0, chat.0, bulk.0],
    };
    let key = LinkKey(NEXT_KEY.fetch_add(1, Ordering::Relaxed));
    let mut pipe = Pipe {
        ends,
        channel,
        shared,
        key,
        uid: None,
        frames: [alert.1, chat.1, bulk.1],
        link: Some(link),
        closing,
        rtt: rtt.0,
    };

    let ending = tokio::select! {
        Err(ending) = pipe.carry() => ending,
        _ = stop.changed() => Ending::Closed,
    };
    // If the close chunk is lost, the other end times out.
    let _ = timeout(SHUTDOWN_GRACE, pipe.transmit(pipe.channel.farewell(ending))).await;
    let Pipe { ends: Ends { id, .. }, shared, uid, .. } = pipe;
    debug!("mesh: Bluetooth connection with {id} ended: {ending}");
    let event = match ending {
        Ending::Rejected(why) if uid.is_none() => BleEvent::Refused(id, why),
        _ => BleEvent::Ended(key),
    };
    // It fails only if the mesh is stopping.
    let _ = shared.ble_events.send(event).await;
    Outcome { uid, ending }
}

impl Pipe {
    async fn carry(&mut self) -> Result<Infallible, Ending> {
        loop {
            while let Some(event) = self.channel.poll(Instant::now())? {
                match event {
                    ChannelEvent::Linked(neighbour) => self.offer(neighbour).await?,
                    ChannelEvent::Frame(lane, frame) => {
                        self.shared.inboxes[lane as usize]
                            .send((self.key, frame))
                            .await
                            .map_err(|_| Ending::Closed)?;
                    }
                }
            }
            self.rtt.send_replace(self.channel.rtt());
            let wants = Lane::ALL.map(|lane| self.channel.wants(lane));
            let [alerts, chat, bulk] = &mut self.frames;
            // One chunk a turn, so that an alert that comes meanwhile is next.
            let (lane, frame) = tokio::select! {
                biased;
                Some(ending) = self.closing.recv() => return Err(ending),
                Some(frame) = alerts.recv(), if wants[0] => (Lane::Alert, frame),
                chunk = self.ends.chunks.next() => {
                    self.channel.handle_chunk(Instant::now(), &chunk.ok_or(Ending::Closed)?);
                    continue;
                }
                Some(frame) = chat.recv(), if wants[1] => (Lane::Chat, frame),
                Some(frame) = bulk.recv(), if wants[2] => (Lane::Bulk, frame),
                chunk = next_chunk(&mut self.channel) => {
                    if let Some(chunk) = chunk {
                        self.transmit(chunk).await?;
                    }
                    continue;
                }
            };
            self.shared.drained.notify_one();
            self.channel.send(lane, &frame)?;
        }
    }

    async fn offer(&mut self, neighbour: Neighbour) -> Result<(), Ending> {
        self.uid = Some(neighbour.uid().clone());
        // The other end learns who we are even if the link is not kept, and so does not dial again.
        while let Some(chunk) = self.channel.poll_transmit(Instant::now()) {
            self.transmit(chunk).await?;
        }
        let (link, (taken, answer)) = (self.link.take().ok_or(Ending::Closed)?, oneshot::channel());
        self.shared
            .ble_events
            .send(BleEvent::Linked { key: self.key, neighbour, link, taken })
            .await
            .map_err(|_| Ending::Closed)?;
        answer.await.map_err(|_| self.closing.try_recv().unwrap_or(Ending::Closed))
    }

    fn transmit(&self, chunk: Vec<u8>) -> impl Future<Output = Result<(), Ending>> + Send {
        let (id, outlet) = (&self.ends.id, &self.ends.outlet);
        async move {
            trace!(bytes = chunk.len(), "mesh: chunk to {id}");
            match outlet {
                Outlet::Central(connection) => {
                    call(connection.write(&chunk)).await.map_err(|_| Ending::Silent)?
                }
                Outlet::Peripheral(peripheral) => peripheral.notify(id, chunk).await,
            }
            Ok(())
        }
    }
}

/// The next chunk, if one is ready. Otherwise waits for the channel's timeout and returns `None`.
async fn next_chunk(channel: &mut Channel) -> Option<Vec<u8>> {
    let chunk = channel.poll_transmit(Instant::now());
    if chunk.is_none() {
        sleep_until(channel.poll_timeout().into()).await;
    }
    chunk
}
