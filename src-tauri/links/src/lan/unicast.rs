//! Direct messages: each device's address, and delivery in order.

use std::{
    collections::{HashMap, VecDeque},
    io,
    net::{Ipv4Addr, SocketAddr},
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{TtlCache, Uid};
use picket_cot::{
    Event,
    view::{Endpoint, Transport},
};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpSocket, UdpSocket},
    task::JoinSet,
    time::timeout,
};

use super::{error::SendError, listen::Heard};

/// How long a device's address is tried after its last report.
const ADDRESS_LIFETIME: Duration = Duration::from_secs(15 * 60);
const ADDRESS_CAPACITY: usize = 16_384;

/// Messages that may wait for one device, and devices that may be written to at once.
const QUEUE_CAPACITY: usize = 256;
const MAX_DEVICES: usize = 256;

/// For connecting and writing. A neighbour answers in milliseconds or not at all.
const SEND_LIMIT: Duration = Duration::from_secs(5);

/// How long to wait for the device to close, which shows that it has read everything.
const CLOSE_WAIT: Duration = Duration::from_secs(1);

/// Where one device receives direct messages.
#[derive(Clone, Debug)]
struct Address {
    remote: SocketAddr,
    transport: Transport,
    /// Our own address on the interface where the device was heard.
    local: Ipv4Addr,
    label: Arc<str>,
}

/// One message for one device.
pub(super) struct DirectMessage {
    pub(super) event: Arc<Event>,
    pub(super) to: Uid,
    pub(super) bytes: Vec<u8>,
}

/// A message, and the label of the interface that sent it or the error.
pub(super) type Outcome = (DirectMessage, Result<Arc<str>, SendError>);

/// Delivers to each device in order, and to different devices at the same time.
pub(super) struct UnicastSender {
    addresses: TtlCache<Uid, Address>,
    /// A device has an entry while a message to it is under way.
    waiting: HashMap<Uid, VecDeque<DirectMessage>>,
    under_way: JoinSet<Outcome>,
}

impl UnicastSender {
    pub(super) fn new() -> Self {
        let addresses = TtlCache::new(ADDRESS_LIFETIME, ADDRESS_CAPACITY);
        Self { addresses, waiting: HashMap::new(), under_way: JoinSet::new() }
    }

    /// Notes where the sender of `report` takes direct messages.
    pub(super) fn learn(&mut self, now: Instant, report: &Event, heard: &Heard) {
        let (remote, transport) = match report.endpoint() {
            Some(Endpoint::Direct(remote, transport))
                if heard.interface.neighbours(remote.ip()) =>
            {
                (remote, transport)
            }
            // An address outside our network may be forged, so use the sender's address instead.
            Some(Endpoint::Direct(remote, transport)) => {
                ((heard.from.ip(), remote.port()).into(), transport)
            }
            Some(Endpoint::Source(port, transport)) => ((heard.from.ip(), port).into(), transport),
            Some(Endpoint::Server) | None => return,
        };
        let (local, label) = (heard.interface.address, heard.label.clone());
        self.addresses.insert(
            now,
            report.uid().into(),
            Address { remote, transport, local, label },
        );
    }

    /// Queues a message, unless too many are waiting.
    pub(super) fn send(&mut self, message: DirectMessage) -> Result<(), SendError> {
        let busy = self.waiting.len() == MAX_DEVICES;
        match self.waiting.get_mut(&message.to) {
            Some(queue) if queue.len() < QUEUE_CAPACITY => queue.push_back(message),
            None if !busy => {
                self.waiting.insert(message.to.clone(), VecDeque::new());
                self.dispatch(message);
            }
            Some(_) | None => return Err(SendError::QueueFull),
        }
        Ok(())
    }

    /// Waits for a message to arrive or fail. `None` if there are none.
    pub(super) async fn next_outcome(&mut self) -> Option<Outcome> {
        let outcome = crate::supervisor::joined(self.under_way.join_next().await?)?;
        match self.waiting.get_mut(&outcome.0.to).and_then(VecDeque::pop_front) {
            Some(next) => self.dispatch(next),
            None => drop(self.waiting.remove(&outcome.0.to)),
        }
        Some(outcome)
    }

    /// Drops every message, including those being sent.
    pub(super) fn abandon(&mut self) {
        self.waiting.clear();
        self.under_way = JoinSet::new();
    }

    fn dispatch(&mut self, message: DirectMessage) {
        let address = self.addresses.get(Instant::now(), &message.to).cloned();
        self.under_way.spawn(async move {
            let Some(address) = address else {
                return (message, Err(SendError::NoAddress));
            };
            let sent = timeout(SEND_LIMIT, deliver(&address, &message.bytes)).await;
            let sent = sent.unwrap_or_else(|_| Err(io::ErrorKind::TimedOut.into()));
            let failed = |cause| SendError::NoAnswer(address.remote, cause);
            (message, sent.map(|()| address.label.clone()).map_err(failed))
        });
    }
}

async fn deliver(address: &Address, bytes: &[u8]) -> io::Result<()> {
    let local = SocketAddr::from((address.local, 0));
    if address.transport == Transport::Udp {
        let socket = UdpSocket::from_std(crate::socket::bind_udp(local)?)?;
        return socket.send_to(bytes, address.remote).await.map(drop);
    }
    let socket = TcpSocket::new_v4()?;
    socket.bind(local)?;
    let mut stream = socket.connect(address.remote).await?;
    stream.write_all(bytes).await?;
    stream.shutdown().await?;
    timeout(CLOSE_WAIT, stream.read(&mut [0])).await.unwrap_or(Ok(0)).map(drop)
}
