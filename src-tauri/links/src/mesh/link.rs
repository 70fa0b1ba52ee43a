//! A mesh link in use, whatever carries it.

use std::{fmt, time::Duration};

use picket_mesh::{LinkKey, Rejection, Transport, ble::Ending};
use quinn::Connection;
use tokio::sync::{mpsc, watch};

/// Frames or events of a backlog that are handled together, and so share their packets. An alert
/// waits for at most this many signatures: about a millisecond.
pub(super) const BATCH: usize = 16;

/// Where one lane's frames from every link go.
pub(super) type Inbox = mpsc::Sender<(LinkKey, Vec<u8>)>;
pub(super) type Inboxes = [Inbox; 3];

pub(super) struct Link {
    pub(super) carrier: Carrier,
    pub(super) writers: [mpsc::Sender<Vec<u8>>; 3],
}

pub(super) enum Carrier {
    Quic(Connection),
    Ble { id: String, close: mpsc::Sender<Ending>, rtt: watch::Receiver<Duration> },
}

impl Carrier {
    pub(super) fn transport(&self) -> Transport {
        match self {
            Self::Quic(_) => Transport::Quic,
            Self::Ble { .. } => Transport::Ble,
        }
    }

    pub(super) fn rtt(&self) -> Duration {
        match self {
            Self::Quic(connection) => connection.rtt(),
            Self::Ble { rtt, .. } => *rtt.borrow(),
        }
    }

    pub(super) fn close(&self, why: Rejection) {
        match self {
            Self::Quic(connection) => close_quic(connection, why),
            // It may be closing already.
            Self::Ble { close, .. } => drop(close.try_send(why.into())),
        }
    }

    /// Why it ended, where that is known.
    pub(super) fn close_reason(&self) -> Option<String> {
        let Self::Quic(connection) = self else { return None };
        connection.close_reason().map(|why| why.to_string())
    }
}

/// The other end's address.
impl fmt::Display for Carrier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Quic(connection) => connection.remote_address().fmt(f),
            Self::Ble { id, .. } => write!(f, "Bluetooth {id}"),
        }
    }
}

pub(super) fn close_quic(connection: &Connection, why: Rejection) {
    connection.close(why.code().into(), b"");
}
