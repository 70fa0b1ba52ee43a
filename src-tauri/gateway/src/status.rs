//! The gateway's status.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use picket_core::Ignored;
use serde::Serialize;
use ts_rs::TS;

/// How the gateway is doing. While it is off, it has no addresses.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct GatewayLink {
    /// Its base URL at each of this computer's addresses that it listens on.
    pub urls: Vec<String>,
    /// Where it takes datagrams.
    pub udp: Option<String>,
    /// It hears TAK's multicast group.
    pub multicast: bool,
    /// It serves plain HTTP beyond this computer, so tokens and positions can be read on the way.
    pub exposed: bool,
    /// Why a port cannot be opened.
    pub problem: Option<String>,
    /// Its traffic.
    pub counters: GatewayCounters,
    /// Who is reading its stream.
    pub clients: Vec<GatewayClient>,
}

/// What the gateway has done since Picket started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct GatewayCounters {
    /// Events that it has served, from any source.
    pub accepted: u64,
    /// Events sent to it that it had already.
    pub duplicates: u64,
    /// Events sent to it that were outdated, or otherwise of no use.
    pub ignored: u64,
    /// Bodies and datagrams that held no valid event.
    pub invalid: u64,
    /// Requests without a good token.
    pub unauthorized: u64,
    /// Requests over the rate limit.
    pub limited: u64,
    /// Streams that it ended because their client had stopped reading.
    pub dropped: u64,
    /// Live entities in the picture.
    pub entities: usize,
}

/// A client of the stream.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct GatewayClient {
    /// Its address.
    pub address: String,
    /// The name of its token, or its Firebase uid.
    pub name: String,
    /// When it connected, in Unix milliseconds.
    pub since: i64,
}

#[derive(Debug, Default)]
pub(crate) struct Counts {
    duplicates: AtomicU64,
    ignored: AtomicU64,
    pub(crate) invalid: AtomicU64,
    pub(crate) unauthorized: AtomicU64,
    pub(crate) limited: AtomicU64,
    pub(crate) dropped: AtomicU64,
    pub(crate) entities: AtomicUsize,
}

impl Counts {
    pub(crate) fn ignored(&self, why: Ignored) {
        count(if why == Ignored::Duplicate { &self.duplicates } else { &self.ignored });
    }

    pub(crate) fn read(&self, accepted: u64, bad_datagrams: u64) -> GatewayCounters {
        GatewayCounters {
            accepted,
            duplicates: self.duplicates.load(Relaxed),
            ignored: self.ignored.load(Relaxed),
            invalid: self.invalid.load(Relaxed) + bad_datagrams,
            unauthorized: self.unauthorized.load(Relaxed),
            limited: self.limited.load(Relaxed),
            dropped: self.dropped.load(Relaxed),
            entities: self.entities.load(Relaxed),
        }
    }
}

pub(crate) fn count(counter: &AtomicU64) {
    counter.fetch_add(1, Relaxed);
}
