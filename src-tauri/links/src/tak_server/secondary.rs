//! The connections beside the operator's: each proxy connection, and the witness. Each is a task.

use std::{collections::BTreeMap, convert::Infallible, sync::Arc, time::Instant};

use picket_core::{Backoff, Uid};
use picket_cot::{Event, view::Addressees};
use tokio::{
    sync::{mpsc, watch},
    task::{AbortHandle, JoinSet},
};
use tracing::debug;

use super::{
    Server,
    audience::ConnectionId,
    connection::{Connection, ConnectionEvent},
};
use crate::{ConnectError, supervisor::GOOD_RUN, upstream::reconnect_backoff};

/// News that may wait for the link. Beyond that, the connections stop reading.
const CAPACITY: usize = 256;

/// What has happened on a connection, in order.
pub(super) enum News {
    /// It has sent its device's first report.
    Introduced,
    /// The server delivers to it, for this device if it has one.
    Receiving(Option<Uid>),
    /// An event that is or may be private. Broadcasts come by the operator's connection too.
    Received(Box<Event>),
    /// It has answered the ping for this barrier.
    CaughtUp(Instant),
    Ended,
}

/// Dropping this closes them all.
pub(super) struct Secondaries {
    server: Server,
    open: BTreeMap<ConnectionId, AbortHandle>,
    tasks: JoinSet<()>,
    last_id: u64,
    barrier: watch::Sender<Instant>,
    news: mpsc::Sender<(ConnectionId, News)>,
    inbox: mpsc::Receiver<(ConnectionId, News)>,
}

/// When a connection that has ended may be opened again.
pub(super) struct Retry {
    pub(super) due: Instant,
    backoff: Backoff,
}

struct Task {
    id: ConnectionId,
    server: Server,
    /// The witness reports nothing.
    report: Option<watch::Receiver<Arc<Event>>>,
    barrier: watch::Receiver<Instant>,
    news: mpsc::Sender<(ConnectionId, News)>,
}

impl Retry {
    pub(super) fn at(due: Instant) -> Self {
        Self { due, backoff: reconnect_backoff() }
    }

    /// The connection that was due last has ended.
    pub(super) fn back_off(&mut self, now: Instant) {
        if now > self.due + GOOD_RUN {
            self.backoff.reset();
        }
        self.due = now + self.backoff.next_wait();
    }
}

impl Secondaries {
    pub(super) fn new(now: Instant, server: Server) -> Self {
        let (barrier, (news, inbox)) = (watch::Sender::new(now), mpsc::channel(CAPACITY));
        Self {
            server,
            open: BTreeMap::new(),
            tasks: JoinSet::new(),
            last_id: 0,
            barrier,
            news,
            inbox,
        }
    }

    /// Opens a connection that sends each new `report`.
    pub(super) fn open(&mut self, report: Option<watch::Receiver<Arc<Event>>>) -> ConnectionId {
        crate::supervisor::reap(&mut self.tasks);
        self.last_id += 1;
        let (id, server) = (ConnectionId(self.last_id), self.server.clone());
        let (barrier, news) = (self.barrier.subscribe(), self.news.clone());
        self.open.insert(id, self.tasks.spawn(Task { id, server, report, barrier, news }.run()));
        id
    }

    /// What it has already received still comes, followed by [`News::Ended`].
    pub(super) fn close(&mut self, id: ConnectionId) {
        if let Some(task) = self.open.remove(&id) {
            task.abort();
            let news = self.news.clone();
            self.tasks.spawn(async move { _ = news.send((id, News::Ended)).await });
        }
    }

    /// Has every connection ping, and say when it has the answer.
    pub(super) fn ask(&self, barrier: Instant) {
        self.barrier.send_replace(barrier);
    }

    /// Cancelling the wait loses nothing.
    pub(super) async fn next(&mut self) -> Option<(ConnectionId, News)> {
        let (id, news) = self.inbox.recv().await?;
        if let News::Ended = news {
            self.open.remove(&id);
        }
        Some((id, news))
    }
}

impl Task {
    async fn run(mut self) {
        let device = self.report.as_ref().map(|report| Uid::from(report.borrow().uid()));
        let Err(error) = self.serve(device.clone()).await;
        debug!(
            uid = device.as_deref(),
            "{}: a further connection ended: {error}", self.server.0.target.name
        );
        self.tell(News::Ended).await;
    }

    async fn serve(&mut self, device: Option<Uid>) -> Result<Infallible, ConnectError> {
        let own_uid = self.server.0.own_uid.clone();
        let uid = device.as_deref().map_or_else(|| format!("{own_uid}-witness"), String::from);
        let mut connection = Connection::open(&self.server.0.target, &uid).await?;
        self.report.iter_mut().for_each(watch::Receiver::mark_changed);
        let (mut is_introduced, mut is_receiving) = (false, false);
        loop {
            if let Some(barrier) = connection.poll_barrier() {
                self.tell(News::CaughtUp(barrier)).await;
            }
            tokio::select! {
                biased;
                Some(report) = next_report(&mut self.report), if connection.is_ready() => {
                    connection.send(&report);
                    if !std::mem::replace(&mut is_introduced, true) {
                        debug!(uid, "{}: a device has its own connection", self.server.0.target.name);
                        self.tell(News::Introduced).await;
                    }
                }
                Ok(()) = self.barrier.changed() => connection.ask_barrier(*self.barrier.borrow_and_update()),
                happened = connection.next() => if let ConnectionEvent::Received(event) = happened? {
                    if (is_introduced || device.is_none()) && !std::mem::replace(&mut is_receiving, true) {
                        self.tell(News::Receiving(device.clone())).await;
                    }
                    let is_addressed = || device.is_some() && Addressees::read(&event).is_some();
                    let is_wanted = (is_receiving && event.may_be_private()) || is_addressed();
                    if is_wanted && !event.has_flowed_through(&own_uid) {
                        self.tell(News::Received(event.into())).await;
                    }
                }
            }
        }
    }

    async fn tell(&self, news: News) {
        // This fails only when the link has ended, which cancels this task too.
        let _ = self.news.send((self.id, news)).await;
    }
}

async fn next_report(report: &mut Option<watch::Receiver<Arc<Event>>>) -> Option<Arc<Event>> {
    let report = report.as_mut()?;
    report.changed().await.ok()?;
    Some(report.borrow_and_update().clone())
}
