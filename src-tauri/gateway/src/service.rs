//! The state that all requests share.

use std::{
    collections::BTreeMap,
    net::SocketAddr,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Instant,
};

use picket_cot::Timestamp;
use picket_links::{Clock, LinkEventSender};
use tokio::sync::watch;

use crate::{
    Config, GatewayClient, GatewayLink,
    error::Error,
    journal::{Entry, Journal},
    keys::Keys,
    limit::Limiter,
    status::Counts,
};

pub(crate) struct Service {
    pub(crate) config: watch::Receiver<Config>,
    pub(crate) events: LinkEventSender,
    pub(crate) journal: Journal,
    pub(crate) keys: Keys,
    pub(crate) limiter: Limiter,
    pub(crate) counts: Counts,
    pub(crate) ports: watch::Sender<Ports>,
    /// Stream clients, by remote address.
    clients: Mutex<BTreeMap<SocketAddr, GatewayClient>>,
}

/// The server's open ports.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Ports {
    pub(crate) http: Option<SocketAddr>,
    pub(crate) urls: Vec<String>,
    pub(crate) udp: Option<SocketAddr>,
    pub(crate) multicast: bool,
    pub(crate) problem: Option<String>,
    pub(crate) bad_datagrams: u64,
    /// When it was turned on.
    pub(crate) since: Instant,
}

impl Service {
    pub(crate) fn new(config: watch::Receiver<Config>, events: LinkEventSender) -> Self {
        let since = Instant::now();
        let ports = Ports {
            http: None,
            urls: Vec::new(),
            udp: None,
            multicast: false,
            problem: None,
            bad_datagrams: 0,
            since,
        };
        Self {
            config,
            events,
            journal: Journal::new(),
            keys: Keys::default(),
            limiter: Limiter::default(),
            counts: Counts::default(),
            ports: watch::Sender::new(ports),
            clients: Mutex::default(),
        }
    }

    pub(crate) fn status(&self) -> GatewayLink {
        let Ports { http, urls, udp, multicast, problem, bad_datagrams, .. } =
            self.ports.borrow().clone();
        let is_plain = self.config.borrow().identity.is_none();
        GatewayLink {
            urls,
            udp: udp.map(|udp| udp.to_string()),
            multicast,
            exposed: is_plain && http.is_some_and(|http| !http.ip().is_loopback()),
            problem,
            counters: self.counts.read(self.journal.total(), bad_datagrams),
            clients: self.clients().values().cloned().collect(),
        }
    }

    pub(crate) fn uptime_ms(&self) -> u64 {
        self.ports.borrow().since.elapsed().as_millis() as u64
    }

    /// The newest event of each live entity, and the active alerts, oldest first.
    pub(crate) async fn picture(&self) -> Result<Vec<Arc<Entry>>, Error> {
        let picture = self.events.picture().await.ok_or(Error::Internal)?;
        let mut entries: Vec<_> =
            picture.into_iter().map(|(event, heard)| self.journal.entry(event, heard)).collect();
        entries.sort_by_key(|entry| entry.received);
        Ok(entries)
    }

    pub(crate) fn clients(&self) -> MutexGuard<'_, BTreeMap<SocketAddr, GatewayClient>> {
        self.clients.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) fn now() -> Timestamp {
    Clock::utc()
}
