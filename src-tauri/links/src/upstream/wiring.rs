//! The task's side of an upstream's link.

use std::time::Duration;

use picket_core::{Backoff, Class, LinkId, OutboundEvent, Source, Uid};
use picket_cot::Event;
use tokio::{
    sync::watch,
    time::{Instant, sleep},
};
use tracing::{info, warn};

use super::{UpstreamIdentity, UpstreamLink, UpstreamState, reconnect_backoff};
use crate::{Clock, ConnectError, LinkEvent, LinkEventSender, LinkIo, Queue, supervisor::GOOD_RUN};

/// The time that a server gets to finish with a connection, before another takes its names.
const RECONNECT_WAIT: Duration = Duration::from_millis(500);

/// Why an upstream will never take one event. The connection stays open.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SendError {
    #[error("an event could not be sent: {0}")]
    Encode(#[from] picket_cot::Error),
    #[error("it did not accept an alert or a message")]
    NotAccepted,
    #[error("it refused an event with {0}")]
    Refused(reqwest::StatusCode),
}

/// The task's side of the handle, and the bookkeeping of its connections.
pub(crate) struct Wiring {
    pub(crate) link: LinkId,
    /// This device.
    pub(crate) uid: Uid,
    pub(crate) source: Source,
    pub(crate) identity: watch::Receiver<UpstreamIdentity>,
    pub(crate) queue: Queue,
    pub(crate) events: LinkEventSender,
    pub(crate) status: UpstreamLink,
    pub(crate) clock: Clock,
    publisher: watch::Sender<UpstreamLink>,
    backoff: Backoff,
    up_since: Option<Instant>,
    /// The upstream has refused a connection since the last successful one.
    was_down: bool,
}

impl Wiring {
    pub(crate) fn new(label: &str, io: LinkIo<UpstreamIdentity, UpstreamLink>) -> Self {
        let LinkIo { link, config: identity, status: publisher, queue, events } = io;
        let uid = identity.borrow().operator.uid.clone();
        // The counts and the cursor go on from an earlier run's.
        let status = UpstreamLink {
            state: UpstreamState::Connecting,
            tag: None,
            ..publisher.borrow().clone()
        };
        Self {
            link,
            uid,
            source: Source::new(Class::Upstream, Some(link), label.into()),
            identity,
            queue,
            events,
            status,
            clock: Clock::default(),
            publisher,
            backoff: reconnect_backoff(),
            up_since: None,
            was_down: false,
        }
    }

    pub(crate) fn is_up(&self) -> bool {
        self.up_since.is_some()
    }

    /// Whether the node has been told that the link takes events.
    pub(crate) fn is_sending(&self) -> bool {
        self.status.tag.is_some()
    }

    /// A connection to `place` is ready. `tag` names the upstream to other bridges.
    pub(crate) async fn report_up(&mut self, place: String, tag: String) {
        self.note_connected(&place);
        self.set_sending(Some(&tag)).await;
    }

    /// The same, but the link takes no events until [`Self::set_sending`].
    pub(crate) fn note_connected(&mut self, place: &str) {
        info!("{}: connected to {place}", self.source.label);
        let since = self.clock.now().utc.millis();
        (self.status.state, self.up_since) =
            (UpstreamState::Connected { since }, Some(Instant::now()));
    }

    /// While it is connected, the link takes events only if it has a `tag`.
    pub(crate) async fn set_sending(&mut self, tag: Option<&str>) {
        let tag = tag.filter(|_| self.is_up());
        if self.status.tag.as_deref() == tag {
            return;
        }
        self.status.tag = tag.map(str::to_owned);
        self.publish();
        if !self.is_sending() {
            return self.events.send(LinkEvent::Down(self.link)).await;
        }
        // Important events are in the log, and the router queues them again.
        self.queue.clear();
        if std::mem::take(&mut self.was_down) {
            self.events.send(LinkEvent::Restarted(self.link)).await;
        }
        self.events.send(LinkEvent::Up(self.link)).await;
        self.events.send(LinkEvent::Empty(self.link)).await;
    }

    /// A try has failed, or a connection has ended. Returns when it is time for the next.
    pub(crate) async fn back_off(&mut self, error: ConnectError) {
        self.was_down |= error == ConnectError::Refused;
        let lasted = self.up_since.map(|since| since.elapsed());
        if lasted > Some(GOOD_RUN) {
            self.backoff.reset();
        }
        if self.status.note(self.clock.now().utc, &error) || lasted.is_some() {
            warn!("{}: {error}", self.source.label);
        }
        let wait = self.backoff.next_wait().max(error.asked_wait());
        self.stay_down(wait).await;
    }

    /// The link has closed its connection, and needs a new one. Returns when it is time for that.
    pub(crate) async fn reconnect(&mut self) {
        self.stay_down(RECONNECT_WAIT).await;
    }

    async fn stay_down(&mut self, wait: Duration) {
        let state = UpstreamState::Waiting { until: (self.clock.now().utc + wait).millis() };
        self.status =
            UpstreamLink { state, protocol: None, devices: 0, tag: None, ..self.status.clone() };
        self.publish();
        if self.up_since.take().is_some() {
            self.events.send(LinkEvent::Down(self.link)).await;
        }
        sleep(wait).await;
        self.status.state = UpstreamState::Connecting;
        self.publish();
    }

    /// Passes on an event that has been `delay` on its way, unless it is our own coming back.
    pub(crate) async fn receive(&mut self, event: Event, delay: Duration) {
        if !event.has_flowed_through(&self.uid) {
            self.status.received += 1;
            self.events
                .send(LinkEvent::Received(event.into(), Source { delay, ..self.source.clone() }))
                .await;
        }
    }

    /// Reports that the upstream has received `outbound`, or will never accept it.
    pub(crate) async fn ack(&self, outbound: OutboundEvent, outcome: Result<(), SendError>) {
        self.events.send(LinkEvent::Confirmed(self.link, outbound.event.clone())).await;
        let outcome = outcome.map(|()| self.source.label.clone());
        self.events.sent(outbound, outcome.map_err(|error| error.to_string())).await;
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

#[cfg(test)]
mod tests {
    use picket_core::{Mode, Operator};

    use super::*;
    use crate::{LinkEventReceiver, testing};

    fn wiring() -> (Wiring, LinkEventReceiver) {
        let [callsign, team, role] = ["A", "Cyan", "HQ"].map(String::from);
        let operator =
            Operator { uid: "me".into(), callsign, team, role, position: None, fix: None };
        let identity =
            UpstreamIdentity { operator, mode: Mode::Active, origins: Default::default() };
        let (events, receiver) = crate::channel();
        let (config, status) = (watch::channel(identity).1, watch::Sender::default());
        let io =
            LinkIo { link: LinkId::Upstream(1), config, status, queue: Queue::default(), events };
        (Wiring::new("Server", io), receiver)
    }

    async fn seconds_waited(wiring: &mut Wiring, error: ConnectError) -> f64 {
        let began = Instant::now();
        wiring.back_off(error).await;
        began.elapsed().as_secs_f64()
    }

    #[tokio::test(start_paused = true)]
    async fn only_a_connection_that_lasts_makes_the_wait_short_again() {
        let (mut wiring, _receiver) = wiring();
        for _ in 0..10 {
            seconds_waited(&mut wiring, ConnectError::Closed).await;
        }
        for (lasts, waits) in [(5, 15.0..=30.1), (11, 0.5..=1.1)] {
            wiring.report_up(String::new(), String::new()).await;
            sleep(Duration::from_secs(lasts)).await;
            assert!(waits.contains(&seconds_waited(&mut wiring, ConnectError::Closed).await));
        }
        let asked = ConnectError::TooFast(Duration::from_secs(50));
        assert_eq!(seconds_waited(&mut wiring, asked).await, 50.0);
    }

    #[tokio::test(start_paused = true)]
    async fn a_server_counts_as_restarted_only_if_it_refused_a_connection() {
        let (mut wiring, mut receiver) = wiring();
        for (error, expected) in [
            (ConnectError::Silent, &["Up", "Empty"][..]),
            (ConnectError::Refused, &["Down", "Restarted", "Up", "Empty"]),
        ] {
            wiring.back_off(error).await;
            wiring.report_up(String::new(), String::new()).await;
            assert_eq!(testing::kinds(&mut receiver).await, expected);
        }
    }
}
