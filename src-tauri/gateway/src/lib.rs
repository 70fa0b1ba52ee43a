//! The HTTP, WebSocket and UDP service that makes a node a TAK Gateway.
//!
//! The node appends what it may serve to a journal, which each stream reads at its own pace. So
//! no client can hold up the node, or another client.

mod auth;
mod config;
mod error;
mod journal;
mod keys;
mod limit;
mod routes;
mod server;
mod service;
mod status;

use std::sync::{Arc, atomic::Ordering::Relaxed};

use picket_core::{Ignored, LinkId, OutboundEvent};
use picket_cot::Timestamp;
use picket_links::{LinkEventSender, LinkTask};
use tokio::sync::watch;

pub use config::{Config, Firebase, Limits, LocalToken};
pub use status::{GatewayClient, GatewayCounters, GatewayLink};

use crate::{server::Server, service::Service};

/// The node's handle on the gateway. Dropping it closes its ports and connections.
pub struct Gateway {
    service: Arc<Service>,
    config: watch::Sender<Config>,
    _task: LinkTask<(), ()>,
}

impl Gateway {
    /// Starts the gateway. Its ports are bound when this returns.
    pub fn start(config: Config, events: LinkEventSender) -> Self {
        let (config, configured) = watch::channel(config);
        let service = Arc::new(Service::new(configured, events.for_link(LinkId::INGEST)));
        let shared = service.clone();
        let open = move |_| Server::new(shared.clone()).run();
        Self {
            service,
            config,
            _task: LinkTask::spawn(("The gateway", LinkId::STREAM), (), &events, open),
        }
    }

    /// Applies new settings. A stream whose token is no longer listed ends.
    pub fn configure(&self, config: Config) {
        picket_links::publish(&self.config, config);
    }

    /// Serves events that the node took at `now`.
    pub fn serve(&self, now: Timestamp, events: Vec<OutboundEvent>) {
        self.service.journal.append(now, events);
    }

    /// Counts an event that the gateway received and the node ignored.
    pub fn count_ignored(&self, why: Ignored) {
        self.service.counts.ignored(why);
    }

    /// Notes how many entities are live in the node's picture.
    pub fn count_entities(&self, live: usize) {
        self.service.counts.entities.store(live, Relaxed);
    }

    /// Removes the operator's events. Call it on a change to Listen.
    pub fn recall_own(&self) {
        self.service.journal.recall_own();
    }

    /// The gateway's status.
    pub fn status(&self) -> GatewayLink {
        self.service.status()
    }
}
