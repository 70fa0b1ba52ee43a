//! What the links to TAK servers and to remote gateways have in common.

mod backoff;
mod dial;
mod status;

use std::{
    collections::BTreeSet,
    time::{Duration, Instant},
};

use picket_core::{Class, LinkId, Mode, Operator, Parcel, Source, Uid};
use picket_cot::Event;
use tokio::{sync::watch, task::JoinHandle, time::sleep};
use tracing::{info, warn};

pub(crate) use backoff::Backoff;
pub(crate) use dial::dial;
pub use status::{PastError, UpstreamLink, UpstreamState};

use crate::{Clock, Problem, Queue, Report, Reporter};

/// For whom a link speaks.
#[derive(Clone, Debug, PartialEq)]
pub struct Party {
    /// Who is at this node.
    pub operator: Operator,
    /// In Listen a server is told only who that is, and a gateway nothing.
    pub mode: Mode,
    /// The origins whose devices may keep their seats. This node is one, for those that it vouches for.
    pub origins: BTreeSet<Uid>,
}

/// The node's handle on a link. Dropping it stops the link.
#[derive(Debug)]
pub struct Upstream {
    /// What the link is to send.
    pub queue: Queue,
    /// How the link is doing.
    pub status: watch::Receiver<UpstreamLink>,
    party: watch::Sender<Party>,
    task: JoinHandle<()>,
}

impl Upstream {
    pub(crate) fn start<Run: Future<Output = ()> + Send + 'static>(
        link: LinkId,
        label: String,
        party: Party,
        reports: Reporter,
        run: impl FnOnce(Wiring) -> Run,
    ) -> Self {
        let (queue, party, status) =
            (Queue::default(), watch::channel(party), watch::channel(UpstreamLink::default()));
        let uid = party.0.borrow().operator.uid.clone();
        let wiring = Wiring {
            link,
            uid,
            source: Source::new(Class::Upstream, Some(link), label.into()),
            party: party.1,
            queue: queue.clone(),
            reports,
            status: UpstreamLink::default(),
            clock: Clock::default(),
            publisher: status.0,
            backoff: Backoff::default(),
            up_since: None,
        };
        Self { queue, status: status.1, party: party.0, task: tokio::spawn(run(wiring)) }
    }

    /// Applies a change, without a new connection.
    pub fn configure(&self, party: Party) {
        self.party.send_if_modified(|held| std::mem::replace(held, party) != *held);
    }
}

impl Drop for Upstream {
    fn drop(&mut self) {
        self.task.abort();
    }
}

/// The task's side of the handle, and the bookkeeping of its connections.
pub(crate) struct Wiring {
    link: LinkId,
    /// This device.
    pub(crate) uid: Uid,
    pub(crate) source: Source,
    pub(crate) party: watch::Receiver<Party>,
    pub(crate) queue: Queue,
    pub(crate) reports: Reporter,
    pub(crate) status: UpstreamLink,
    pub(crate) clock: Clock,
    publisher: watch::Sender<UpstreamLink>,
    backoff: Backoff,
    up_since: Option<Instant>,
}

impl Wiring {
    pub(crate) fn is_up(&self) -> bool {
        self.up_since.is_some()
    }

    /// A connection to `place` is ready. `tag` names the upstream to other bridges.
    pub(crate) async fn come_up(&mut self, place: String, tag: String) {
        info!("{}: connected to {place}", self.source.label);
        let since = self.clock.now().utc.millis();
        (self.status.state, self.status.tag, self.up_since) =
            (UpstreamState::Connected { since }, Some(tag), Some(Instant::now()));
        self.publish();
        // The hub keeps what must outlast an outage, and gives it again.
        self.queue.clear();
        self.reports.send(Report::Up(self.link)).await;
        self.reports.send(Report::Empty(self.link)).await;
    }

    /// A try has failed, or a connection has ended. Returns when it is time for the next.
    pub(crate) async fn rest_after(&mut self, problem: Problem) {
        let lasted = self.up_since.take().map(|since| since.elapsed());
        let wait = self.backoff.next(lasted.unwrap_or(Duration::ZERO)).max(problem.asked_wait());
        let now = self.clock.now().utc;
        if self.status.note(now, &problem) || lasted.is_some() {
            warn!("{}: {problem}", self.source.label);
        }
        let state = UpstreamState::Waiting { until: (now + wait).millis() };
        self.status =
            UpstreamLink { state, protocol: None, devices: 0, tag: None, ..self.status.clone() };
        self.publish();
        if lasted.is_some() {
            self.reports.send(Report::Down(self.link)).await;
        }
        sleep(wait).await;
        self.status.state = UpstreamState::Connecting;
        self.publish();
    }

    /// Passes on an event that has been `delay` on its way, unless it is our own coming back.
    pub(crate) async fn receive(&mut self, event: Event, delay: Duration) {
        if !event.has_flowed_through(&self.uid) {
            self.status.received += 1;
            self.reports
                .send(Report::Received(event.into(), Source { delay, ..self.source.clone() }))
                .await;
        }
    }

    /// Whether `parcel` was queued before a change to Listen, and must stay here.
    pub(crate) fn withholds(&self, parcel: &Parcel) -> bool {
        self.party.borrow().mode == Mode::Listen
            && !matches!(parcel.class, Class::Upstream | Class::Open)
    }

    /// The upstream has had `parcel`, or will never take it.
    pub(crate) async fn settle(&self, parcel: Parcel, outcome: Result<(), String>) {
        self.reports.send(Report::Confirmed(self.link, parcel.event.clone())).await;
        self.reports.sent(parcel, outcome.map(|()| self.source.label.clone())).await;
    }

    /// One message could not be read or sent. The connection goes on.
    pub(crate) fn refuse(&mut self, why: &str) {
        self.status.refused += 1;
        if self.status.note(self.clock.now().utc, why) {
            info!("{}: {why}", self.source.label);
        }
    }

    pub(crate) fn publish(&self) {
        self.publisher
            .send_if_modified(|held| std::mem::replace(held, self.status.clone()) != *held);
    }
}
