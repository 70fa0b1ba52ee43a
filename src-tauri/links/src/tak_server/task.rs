//! Keeps the operator's connection up, and carries events over it.

use std::{
    collections::VecDeque,
    convert::Infallible,
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{Class, LinkId, Mode, Operator, Parcel, Source};
use picket_cot::{Draft, Event, Version};
use tokio::{
    sync::watch,
    time::{MissedTickBehavior, interval, sleep},
};
use tracing::{info, warn};

use super::{
    Party, Target,
    connection::{Connection, Happening},
    seats::{Hall, Seats},
};
use crate::{
    Clock, Problem, Queue, Report, Reporter, UpstreamLink, UpstreamState, backoff::Backoff,
};

/// How often the status is published and the seats reviewed.
const TICK: Duration = Duration::from_secs(1);

/// The server is told who the operator is this often, if no report of the node's has done so.
const PRESENCE_INTERVAL: Duration = Duration::from_secs(60);
const PRESENCE_LIFETIME: Duration = Duration::from_secs(135);

/// Events that may await the server's confirmation.
const MAX_UNCONFIRMED: usize = 256;

pub(super) struct Task {
    link: LinkId,
    hall: Hall,
    party: watch::Receiver<Party>,
    queue: Queue,
    publisher: watch::Sender<UpstreamLink>,
    status: UpstreamLink,
    clock: Clock,
}

/// What lasts as long as one connection.
struct Session {
    connection: Connection,
    seats: Seats,
    /// Each with its receipt.
    unconfirmed: VecDeque<(u64, Parcel)>,
    presence_due: Instant,
    /// The node has been told that the link is up.
    up: bool,
}

impl Task {
    pub(super) fn new(
        link: LinkId,
        target: Arc<Target>,
        party: watch::Receiver<Party>,
        queue: Queue,
        reports: Reporter,
        publisher: watch::Sender<UpstreamLink>,
    ) -> Self {
        let source =
            Source::new(Class::Upstream, Some(link), format!("Server {}", target.name).into());
        let hall = Hall { target, own_uid: party.borrow().operator.uid.clone(), source, reports };
        Self {
            link,
            hall,
            party,
            queue,
            publisher,
            status: UpstreamLink::default(),
            clock: Clock::default(),
        }
    }

    pub(super) async fn run(mut self) {
        let mut backoff = Backoff::default();
        loop {
            self.status.state = UpstreamState::Connecting;
            self.publish();
            let began = Instant::now();
            let Err(problem) = self.serve().await;
            let was_up = self.status.tag.is_some();
            let wait = backoff.next(if was_up { began.elapsed() } else { Duration::ZERO });
            let now = self.clock.now().utc;
            if self.status.fail(now, &problem, now + wait) {
                warn!("{}: {problem}", self.hall.source.label);
            }
            self.publish();
            if was_up {
                self.hall.reports.send(Report::Down(self.link)).await;
            }
            sleep(wait).await;
        }
    }

    async fn serve(&mut self) -> Result<Infallible, Problem> {
        let mut session = Session {
            connection: Connection::open(&self.hall.target, &self.hall.own_uid).await?,
            seats: Seats::new(self.hall.clone()),
            unconfirmed: VecDeque::new(),
            presence_due: self.clock.now().instant,
            up: false,
        };
        // The hub keeps what must outlast an outage, and gives it again.
        self.queue.clear();
        let mut ticks = interval(TICK);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            self.settle(&mut session).await;
            let has_room =
                session.connection.is_ready() && session.unconfirmed.len() < MAX_UNCONFIRMED;
            // Settings come first, so that nothing leaves after a change to Listen.
            tokio::select! {
                biased;
                Ok(()) = self.party.changed() => self.tick(&mut session),
                _ = ticks.tick() => self.tick(&mut session),
                parcel = self.queue.pop(), if has_room && session.up => self.send(&mut session, parcel),
                happening = session.connection.next() => self.take(happening?).await,
            }
        }
    }

    /// Introduces the operator, and tells the node what has been confirmed.
    async fn settle(&mut self, session: &mut Session) {
        let now = self.clock.now();
        if session.connection.is_ready() && session.presence_due <= now.instant {
            let Party { operator, mode, .. } = self.party.borrow().clone();
            let operator = Operator {
                position: operator.position.filter(|_| mode == Mode::Active),
                ..operator
            };
            if let Ok(presence) = operator.presence().draft(now.utc, PRESENCE_LIFETIME).finish() {
                self.send_own(session, &presence);
            }
            if !std::mem::replace(&mut session.up, true) {
                info!("{}: connected to {}", self.hall.source.label, self.hall.target.address);
                self.status.state = UpstreamState::Connected { since: now.utc.millis() };
                self.status.tag = Some(session.connection.tag.clone());
                self.tick(session);
                self.hall.reports.send(Report::Up(self.link)).await;
                self.hall.reports.send(Report::Empty(self.link)).await;
            }
        }
        while let Some((_, parcel)) = session
            .unconfirmed
            .pop_front_if(|(receipt, _)| session.connection.has_arrived(*receipt))
        {
            self.hall.reports.send(Report::Confirmed(self.link, parcel.event.clone())).await;
            self.hall.reports.sent(parcel, Ok(self.hall.source.label.clone())).await;
        }
    }

    fn tick(&mut self, session: &mut Session) {
        let party = self.party.borrow().clone();
        session.seats.review(self.clock.now().instant, |origin| party.origins.contains(origin));
        let protocol = if session.connection.version == Version::Xml { "XML" } else { "protobuf" };
        (self.status.protocol, self.status.devices) =
            (session.up.then_some(protocol), session.seats.taken());
        self.publish();
    }

    async fn take(&mut self, happening: Happening) {
        match happening {
            Happening::Received(event) if event.has_flowed_through(&self.hall.own_uid) => {}
            Happening::Received(event) => {
                self.status.received += 1;
                self.hall
                    .reports
                    .send(Report::Received(event.into(), self.hall.source.clone()))
                    .await;
            }
            Happening::Refused(cause) => {
                self.refuse(format!("a message from it was refused: {cause}"))
            }
            Happening::Progress => {}
        }
    }

    fn send(&mut self, session: &mut Session, parcel: Parcel) {
        let (own, event) = (parcel.class == Class::Operator, &parcel.event);
        if own && self.party.borrow().mode == Mode::Listen {
            return;
        } else if own && event.is_device() {
            return self.send_own(session, event);
        }
        let now = self.clock.now();
        let tagged = event.for_upstream(&self.hall.own_uid, now.utc).map(Arc::new);
        let origin = parcel.origin.clone().unwrap_or_else(|| self.hall.own_uid.clone());
        // Another upstream's devices are many, and are only shown.
        let sits = parcel.class != Class::Upstream && event.has_endpoint();
        let outgoing = tagged.and_then(|tagged| match event.is_device() {
            true if sits && session.seats.send(now.instant, &tagged, origin) => Ok(None),
            // With `takv`, taky would take the report for this connection's own.
            true => Draft::without(&tagged, |child| child.name() == "takv")
                .finish()
                .map(|bare| Some(bare.into())),
            false => Ok(Some(tagged)),
        });
        match outgoing {
            Ok(outgoing) => outgoing.iter().for_each(|event| session.connection.send(event)),
            Err(cause) => return self.refuse(format!("an event could not be sent: {cause}")),
        }
        self.status.sent += 1;
        if own || event.is_urgent() {
            session.unconfirmed.push_back((session.connection.ask_receipt(), parcel));
        }
    }

    fn send_own(&mut self, session: &mut Session, report: &Event) {
        let now = self.clock.now();
        session.presence_due = now.instant + PRESENCE_INTERVAL;
        if let Ok(tagged) = report.for_upstream(&self.hall.own_uid, now.utc) {
            session.connection.send(&tagged);
            self.status.sent += 1;
        }
    }

    fn refuse(&mut self, why: String) {
        self.status.refused += 1;
        if self.status.note(self.clock.now().utc, &why) {
            info!("{}: {why}", self.hall.source.label);
        }
    }

    fn publish(&self) {
        self.publisher
            .send_if_modified(|held| std::mem::replace(held, self.status.clone()) != *held);
    }
}
