//! The connections by which bridged devices can be sent direct messages.

use std::{
    collections::BTreeMap,
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{Source, Uid};
use picket_cot::{Event, view::Addressees};
use tokio::{
    sync::watch,
    task::{AbortHandle, JoinSet},
    time::sleep,
};
use tracing::debug;

use super::{
    Target,
    connection::{Connection, ConnectionEvent},
};
use crate::{
    ConnectError, LinkEvent, LinkEventSender, supervisor::GOOD_RUN, upstream::reconnect_backoff,
};

/// The limit is low, because the server sends every broadcast to each proxy connection.
const MAX_PROXIES: usize = 32;

/// A proxy connection stays open this long after its device's report expires, so that one lost
/// report does not close it.
const GRACE: Duration = Duration::from_secs(60);
const MAX_LEASE: Duration = Duration::from_secs(10 * 60);

/// What every proxy connection of one link shares.
#[derive(Clone)]
pub(super) struct ProxyContext {
    pub(super) target: Arc<Target>,
    pub(super) own_uid: Uid,
    pub(super) source: Source,
    pub(super) events: LinkEventSender,
}

struct ProxyConnection {
    report: watch::Sender<Arc<Event>>,
    connected: watch::Receiver<bool>,
    origin: Uid,
    until: Instant,
    task: AbortHandle,
}

/// Dropping this closes them all.
pub(super) struct Proxies {
    context: ProxyContext,
    proxies: BTreeMap<Uid, ProxyConnection>,
    tasks: JoinSet<()>,
}

impl Proxies {
    pub(super) fn new(context: ProxyContext) -> Self {
        Self { context, proxies: BTreeMap::new(), tasks: JoinSet::new() }
    }

    /// How many are connected.
    pub(super) fn connected(&self) -> usize {
        self.proxies.values().filter(|proxy| *proxy.connected.borrow()).count()
    }

    /// Gives a device's report to its proxy connection, and says whether that is connected and will send it.
    pub(super) fn send(&mut self, now: Instant, report: &Arc<Event>, origin: Uid) -> bool {
        let until = now + report.lifetime().min(MAX_LEASE) + GRACE;
        if let Some(proxy) = self.proxies.get_mut(report.uid()) {
            proxy.report.send_replace(report.clone());
            (proxy.origin, proxy.until) = (origin, until);
            return *proxy.connected.borrow();
        } else if self.proxies.len() < MAX_PROXIES {
            let (reports, connected) = (watch::channel(report.clone()), watch::channel(false));
            let task =
                self.tasks.spawn(keep_connected(self.context.clone(), reports.1, connected.0));
            self.proxies.insert(
                report.uid().into(),
                ProxyConnection { report: reports.0, connected: connected.1, origin, until, task },
            );
        }
        false
    }

    /// Closes the proxy connections of devices that have gone, and of origins that `admitted` does not pick.
    pub(super) fn review(&mut self, now: Instant, admitted: impl Fn(&Uid) -> bool) {
        let gone =
            self.proxies.extract_if(.., |_, proxy| proxy.until <= now || !admitted(&proxy.origin));
        gone.for_each(|(_, proxy)| proxy.task.abort());
        crate::supervisor::reap(&mut self.tasks);
    }
}

async fn keep_connected(
    context: ProxyContext,
    mut report: watch::Receiver<Arc<Event>>,
    connected: watch::Sender<bool>,
) {
    let (uid, mut backoff) = (Uid::from(report.borrow().uid()), reconnect_backoff());
    loop {
        let began = Instant::now();
        let Err(error) = run_proxy(&context, &uid, &mut report, &connected).await;
        debug!(uid = &*uid, "{}: a device's own connection ended: {error}", context.target.name);
        if connected.send_replace(false) && began.elapsed() > GOOD_RUN {
            backoff.reset();
        }
        sleep(backoff.next_wait()).await;
    }
}

async fn run_proxy(
    context: &ProxyContext,
    uid: &str,
    report: &mut watch::Receiver<Arc<Event>>,
    connected: &watch::Sender<bool>,
) -> Result<std::convert::Infallible, ConnectError> {
    let mut connection = Connection::open(&context.target, uid).await?;
    report.mark_changed();
    loop {
        tokio::select! {
            biased;
            Ok(()) = report.changed(), if connection.is_ready() => {
                connection.send(&report.borrow_and_update());
                if !connected.send_replace(true) {
                    debug!(uid, "{}: a device has its own connection", context.target.name);
                }
            }
            event = connection.next() => {
                // Broadcasts come by the operator's connection too.
                if let ConnectionEvent::Received(event) = event?
                    && Addressees::read(&event).is_some()
                    && !event.has_flowed_through(&context.own_uid)
                {
                    context.events.send(LinkEvent::Received(event.into(), context.source.clone())).await;
                }
            }
        }
    }
}
