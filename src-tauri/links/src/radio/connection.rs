//! One connection to a radio, by any of its three ways.

use std::{convert::Infallible, io, time::Duration};

use picket_ble::{BleError, Meshtastic, Stack};
use picket_radio::frame;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    sync::{Mutex, mpsc},
    task::spawn_blocking,
    time::{sleep, timeout},
};

use super::{Address, serial};

/// A radio needs this long to wake.
pub(super) const WAKE_WAIT: Duration = Duration::from_millis(100);

const CONNECT_LIMIT: Duration = Duration::from_secs(10);

/// Its connection to the system never closes, so all radios share one.
static BLUETOOTH: Mutex<Option<Stack>> = Mutex::const_new(None);

/// Why a connection has ended.
#[derive(Debug, thiserror::Error)]
pub(super) enum Ended {
    #[error("the port is not there; plug the radio in")]
    NoPort,
    #[error(
        "the port is in use, or is not yours to open; close other Meshtastic programs, and on Linux join the group dialout"
    )]
    Denied,
    #[error("it has closed the connection; another program may have connected to it")]
    Closed,
    #[error("it does not answer; check that it is a Meshtastic radio, and that it is on")]
    Silent,
    #[error("it cannot be reached: {0}")]
    Io(io::Error),
    #[error(transparent)]
    Ble(#[from] BleError),
}

impl From<io::Error> for Ended {
    fn from(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::NotFound => Self::NoPort,
            io::ErrorKind::PermissionDenied | io::ErrorKind::ResourceBusy => Self::Denied,
            io::ErrorKind::UnexpectedEof | io::ErrorKind::ConnectionReset => Self::Closed,
            _ => Self::Io(cause),
        }
    }
}

/// Connects, writes each message in `writes`, and gives what it reads: whole messages from
/// Bluetooth, and otherwise bytes.
pub(super) async fn run(
    address: &Address,
    writes: mpsc::Receiver<Vec<u8>>,
    reads: mpsc::Sender<Vec<u8>>,
) -> Ended {
    let Err(ended) = match address.clone() {
        Address::Tcp(place) => tcp(&place, writes, reads).await,
        Address::Ble(name) => ble(&name, writes, reads).await,
        Address::Serial(name) => {
            match spawn_blocking(move || serial::run(&name, writes, &reads)).await {
                Ok(Err(cause)) => Err(cause.into()),
                Ok(Ok(())) | Err(_) => Err(Ended::Closed),
            }
        }
    };
    ended
}

async fn tcp(
    place: &str,
    mut writes: mpsc::Receiver<Vec<u8>>,
    reads: mpsc::Sender<Vec<u8>>,
) -> Result<Infallible, Ended> {
    let mut stream =
        timeout(CONNECT_LIMIT, TcpStream::connect(place)).await.map_err(|_| Ended::Silent)??;
    crate::wire::set_low_latency(&stream);
    stream.write_all(&frame::WAKE).await?;
    sleep(WAKE_WAIT).await;
    let mut buffer = [0; 1024];
    loop {
        tokio::select! {
            Some(message) = writes.recv() => stream.write_all(&frame::wrap(&message)).await?,
            length = stream.read(&mut buffer) => match length? {
                0 => return Err(Ended::Closed),
                length => reads.send(buffer[..length].into()).await.map_err(|_| Ended::Closed)?,
            },
        }
    }
}

async fn ble(
    name: &str,
    mut writes: mpsc::Receiver<Vec<u8>>,
    reads: mpsc::Sender<Vec<u8>>,
) -> Result<Infallible, Ended> {
    let adapter = BLUETOOTH.lock().await.get_or_insert_default().open(None).await?;
    let mut radio = Meshtastic::connect(&adapter, name).await?;
    loop {
        tokio::select! {
            Some(message) = writes.recv() => radio.write(&message).await?,
            notified = radio.notified() => notified?,
        }
        while let Some(message) = radio.read().await? {
            reads.send(message).await.map_err(|_| Ended::Closed)?;
        }
    }
}
