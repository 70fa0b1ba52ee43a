//! The task's side of an upstream's link.

use std::time::{Duration, Instant};

use picket_core::{Class, LinkId, Mode, Parcel, Source, Uid};
use picket_cot::Event;
use tokio::{sync::watch, time::sleep};
use tracing::{info, warn};

use super::{Backoff, Party, UpstreamLink, UpstreamState};
use crate::{Clock, Problem, Queue, Report, Reporter};

/// The task's side of the handle, and the bookkeeping of its connections.
pub(crate) struct Wiring {
    pub(super) link: LinkId,
    /// This device.
    pub(crate) uid: Uid,
    pub(crate) source: Source,
    pub(crate) party: watch::Receiver<Party>,
    pub(crate) queue: Queue,
    pub(crate) reports: Reporter,
    pub(crate) status: UpstreamLink,
    pub(crate) clock: Clock,
    pub(super) publisher: watch::Sender<UpstreamLink>,
    pub(super) backoff: Backoff,
    pub(super) up_since: Option<Instant>,
    /// Since the last connection its computer has answered that nothing listens.
    pub(super) was_down: bool,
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
        // The log has what must outlast an outage, and the hub gives it again.
        self.queue.clear();
        if std::mem::take(&mut self.was_down) {
            self.reports.send(Report::Restarted(self.link)).await;
        }
        self.reports.send(Report::Up(self.link)).await;
        self.reports.send(Report::Empty(self.link)).await;
    }

    /// A try has failed, or a connection has ended. Returns when it is time for the next.
    pub(crate) async fn rest_after(&mut self, problem: Problem) {
        self.was_down |= problem == Problem::Refused;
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
        crate::publish(&self.publisher, self.status.clone());
    }
}
