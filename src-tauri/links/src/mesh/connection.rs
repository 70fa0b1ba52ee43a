//! One QUIC connection: its handshake, and then its three lanes in each direction.

use std::{
    net::SocketAddr,
    sync::Arc,
    time::{Duration, Instant},
};

use picket_mesh::{
    Credentials, Handshake, Lane, LinkKey, MAX_FRAME_BYTES, Neighbour, Rejection, Role, Stranger,
};
use quinn::{Connection, ConnectionError, Endpoint, Incoming, RecvStream, SendStream};
use tokio::{
    io::{AsyncRead, AsyncReadExt, BufReader},
    sync::{Notify, mpsc},
    task::JoinSet,
    time::{sleep, timeout},
};

use super::link::{BATCH, Carrier, Inbox, Inboxes, Link, close_quic};

const EXPORTER_LABEL: &[u8] = b"EXPORTER-picket-mesh";

/// How long a connection may take to prove itself.
const HANDSHAKE_LIMIT: Duration = Duration::from_secs(5);

/// Frames handed to one lane's writer. The rest wait in the relay, where they can be replaced.
const WRITER_CAPACITY: usize = BATCH;

const NO_ANSWER: Rejection = Rejection::Stranger(Stranger::NoAnswer);

/// A connection whose other end has proven itself, or why there is none.
pub(super) type Proven = Result<(Connection, Neighbour), Rejection>;

/// Connects to whichever of `addresses` answers first.
pub(super) async fn dial(
    endpoint: Endpoint,
    addresses: Vec<SocketAddr>,
    credentials: Credentials,
) -> Proven {
    // The server name is an IP address, so TLS sends no name in the clear.
    let attempts = addresses
        .into_iter()
        .filter_map(|address| endpoint.connect(address, &address.ip().to_string()).ok());
    let mut attempts: JoinSet<_> = attempts.collect();
    let first = async move {
        loop {
            if let Ok(Ok(connection)) = attempts.join_next().await? {
                return Some(connection);
            }
        }
    };
    prove(first, credentials, Role::Dialler).await
}

pub(super) async fn accept(incoming: Incoming, credentials: Credentials) -> Proven {
    prove(async { incoming.await.ok() }, credentials, Role::Listener).await
}

async fn prove(
    connecting: impl Future<Output = Option<Connection>>,
    credentials: Credentials,
    role: Role,
) -> Proven {
    let proving = async {
        let connection = connecting.await.ok_or(NO_ANSWER)?;
        match run_handshake(&connection, credentials, role).await {
            Some(Ok(neighbour)) => Ok((connection, neighbour)),
            Some(Err(why)) => {
                close_quic(&connection, why);
                Err(why)
            }
            None => Err(their_reason(&connection).unwrap_or(NO_ANSWER)),
        }
    };
    timeout(HANDSHAKE_LIMIT, proving).await.unwrap_or(Err(NO_ANSWER))
}

/// Runs the mesh handshake. `None` if the connection fails during it.
async fn run_handshake(
    connection: &Connection,
    credentials: Credentials,
    role: Role,
) -> Option<Result<Neighbour, Rejection>> {
    let mut binding = [0; 32];
    connection.export_keying_material(&mut binding, EXPORTER_LABEL, b"").ok()?;
    let (mut send, mut receive) = match role {
        Role::Dialler => connection.open_bi().await.ok()?,
        Role::Listener => connection.accept_bi().await.ok()?,
    };
    let (mut handshake, mut neighbour) = (Handshake::new(credentials, role, binding), None);
    loop {
        if let Some(message) = handshake.poll_transmit() {
            write_frames(&mut send, &[message]).await?;
        }
        if let Some(neighbour) = neighbour {
            return Some(Ok(neighbour));
        }
        match handshake
            .handle_message(&read_frame(&mut receive, Handshake::MAX_MESSAGE_BYTES).await?)
        {
            Ok(learnt) => neighbour = learnt,
            Err(why) => return Some(Err(why)),
        }
    }
}

/// Why the other end closed, as seen from this one.
fn their_reason(connection: &Connection) -> Option<Rejection> {
    let ConnectionError::ApplicationClosed(closed) = connection.close_reason()? else {
        return None;
    };
    Rejection::from_code(closed.error_code.into_inner())
}

impl Link {
    /// Returns a QUIC link, and a future that drives it until it ends. `drained` is notified when a
    /// full writer has room again.
    pub(super) fn new(
        key: LinkKey,
        connection: Connection,
        inboxes: Inboxes,
        drained: &Arc<Notify>,
    ) -> (Self, impl Future<Output = LinkKey> + use<>) {
        let mut lanes = JoinSet::new();
        let writers = Lane::ALL.map(|lane| {
            let (writer, frames) = mpsc::channel(WRITER_CAPACITY);
            lanes.spawn(write_lane(connection.clone(), lane, frames, drained.clone()));
            writer
        });
        let link = Self { carrier: Carrier::Quic(connection.clone()), writers };
        let carry = async move {
            let mut inboxes = inboxes.map(Some);
            loop {
                let lacks_a_lane = inboxes.iter().any(Option::is_some);
                let accepted = accept_lane(key, &connection, &mut inboxes, &mut lanes);
                tokio::select! {
                    Some(()) = accepted, if lacks_a_lane => {}
                    _ = connection.closed() => return key,
                }
            }
        };
        (link, carry)
    }
}

/// Each lane may be opened once, so that each is throttled once.
async fn accept_lane(
    key: LinkKey,
    connection: &Connection,
    inboxes: &mut [Option<Inbox>; 3],
    lanes: &mut JoinSet<Option<()>>,
) -> Option<()> {
    let mut stream = connection.accept_uni().await.ok()?;
    let index = stream.read_u8().await.ok().map(usize::from);
    let lane = index.and_then(|index| Some((*Lane::ALL.get(index)?, inboxes[index].take()?)));
    let connection = connection.clone();
    lanes.spawn(async move {
        if let Some((lane, inbox)) = lane {
            read_lane(key, stream, lane, inbox).await;
        }
        // A lane must stay open for as long as its connection does.
        if connection.close_reason().is_none() {
            close_quic(&connection, Rejection::Violation);
        }
        None
    });
    Some(())
}

async fn read_lane(key: LinkKey, stream: RecvStream, lane: Lane, inbox: Inbox) -> Option<()> {
    let mut stream = BufReader::new(stream);
    let mut limiter = picket_core::RateLimiter::new(Instant::now(), lane.link_budget());
    loop {
        let frame = read_frame(&mut stream, MAX_FRAME_BYTES).await?;
        let wait = limiter.take(Instant::now(), frame.len());
        inbox.send((key, frame)).await.ok()?;
        if !wait.is_zero() {
            sleep(wait).await;
        }
    }
}

async fn write_lane(
    connection: Connection,
    lane: Lane,
    mut frames: mpsc::Receiver<Vec<u8>>,
    drained: Arc<Notify>,
) -> Option<()> {
    let mut stream = connection.open_uni().await.ok()?;
    stream.set_priority(-(lane as i32)).ok()?;
    stream.write_all(&[lane as u8]).await.ok()?;
    let mut batch = Vec::new();
    while frames.recv_many(&mut batch, WRITER_CAPACITY).await > 0 {
        // Frames wait in the relay only if this writer was full.
        if batch.len() + frames.len() >= WRITER_CAPACITY {
            drained.notify_one();
        }
        write_frames(&mut stream, &batch).await?;
        batch.clear();
    }
    None
}

async fn read_frame(stream: &mut (impl AsyncRead + Unpin), limit: usize) -> Option<Vec<u8>> {
    let length =
        usize::try_from(stream.read_u32().await.ok()?).ok().filter(|length| *length <= limit)?;
    let mut frame = vec![0; length];
    stream.read_exact(&mut frame).await.ok().map(|_| frame)
}

async fn write_frames(stream: &mut SendStream, frames: &[Vec<u8>]) -> Option<()> {
    let mut bytes =
        Vec::with_capacity(frames.iter().map(|frame| size_of::<u32>() + frame.len()).sum());
    for frame in frames {
        bytes.extend((frame.len() as u32).to_be_bytes());
        bytes.extend(frame);
    }
    stream.write_chunk(bytes.into()).await.ok()
}
