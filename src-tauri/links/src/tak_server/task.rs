//! Keeps the operator's connection up, and carries events over it.

use std::{
    collections::VecDeque,
    convert::Infallible,
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{Class, Log, Mode, Operator, Parcel};
use picket_cot::{Draft, Event, Version};

use super::{
    Target,
    connection::{Connection, Happening},
    seats::{Hall, Seats},
};
use crate::{Party, Problem, upstream::Wiring};

/// How often the status is published and the seats reviewed.
const TICK: Duration = Duration::from_secs(1);

/// The server is told who the operator is this often, if no report of the node's has done so.
const PRESENCE_INTERVAL: Duration = Duration::from_secs(60);
const PRESENCE_LIFETIME: Duration = Duration::from_secs(135);

/// Events that may await the server's confirmation.
const MAX_UNCONFIRMED: usize = 256;

pub(super) async fn run(mut wiring: Wiring, target: Arc<Target>) {
    loop {
        let Err(problem) =
            async { Session::open(&mut wiring, &target).await?.run(&target).await }.await;
        wiring.rest_after(problem).await;
    }
}

/// What lasts as long as one connection.
struct Session<'a> {
    wiring: &'a mut Wiring,
    connection: Connection,
    seats: Seats,
    /// Each with its receipt.
    unconfirmed: VecDeque<(u64, Parcel)>,
    presence_due: Instant,
}

impl<'a> Session<'a> {
    async fn open(wiring: &'a mut Wiring, target: &Arc<Target>) -> Result<Self, Problem> {
        let hall = Hall {
            target: target.clone(),
            own_uid: wiring.uid.clone(),
            source: wiring.source.clone(),
            reports: wiring.reports.clone(),
        };
        Ok(Self {
            connection: Connection::open(target, &wiring.uid).await?,
            seats: Seats::new(hall),
            unconfirmed: VecDeque::new(),
            presence_due: wiring.clock.now().instant,
            wiring,
        })
    }

    async fn run(mut self, target: &Target) -> Result<Infallible, Problem> {
        let mut ticks = crate::ticks(TICK);
        loop {
            if self.connection.is_ready() && self.presence_due <= self.wiring.clock.now().instant {
                self.introduce(target).await;
            }
            while let Some((_, parcel)) =
                self.unconfirmed.pop_front_if(|(receipt, _)| self.connection.has_arrived(*receipt))
            {
                self.wiring.settle(parcel, Ok(())).await;
            }
            let has_room = self.wiring.is_up()
                && self.connection.is_ready()
                && self.unconfirmed.len() < MAX_UNCONFIRMED;
            tokio::select! {
                Ok(()) = self.wiring.party.changed() => self.tick(),
                _ = ticks.tick() => self.tick(),
                parcel = self.wiring.queue.pop(), if has_room => self.send(parcel).await,
                happening = self.connection.next() => match happening? {
                    Happening::Received(event) => self.wiring.receive(event, Duration::ZERO).await,
                    Happening::Refused(cause) => {
                        self.wiring.refuse(&format!("a message from it was refused: {cause}"))
                    }
                    Happening::Progress => {}
                },
            }
        }
    }

    /// Servers take a connection's first report for its identity, so this goes before all else.
    async fn introduce(&mut self, target: &Target) {
        let Party { operator, mode, .. } = self.wiring.party.borrow().clone();
        let operator = if mode == Mode::Active {
            operator
        } else {
            Operator { position: None, fix: None, ..operator }
        };
        if let Ok(presence) =
            operator.report(self.wiring.clock.now().utc, PRESENCE_LIFETIME).finish()
        {
            self.send_own(&presence);
        }
        if !self.wiring.is_up() {
            self.wiring.come_up(target.address.to_string(), self.connection.tag.clone()).await;
            self.tick();
        }
    }

    fn tick(&mut self) {
        let (now, party) = (self.wiring.clock.now().instant, self.wiring.party.borrow().clone());
        self.seats.review(now, |origin| party.origins.contains(origin));
        let protocol = if self.connection.version == Version::Xml { "XML" } else { "protobuf" };
        self.wiring.status.protocol = self.wiring.is_up().then_some(protocol);
        self.wiring.status.devices = self.seats.taken();
        self.wiring.publish();
    }

    async fn send(&mut self, parcel: Parcel) {
        let (own, event) = (parcel.class == Class::Operator, &parcel.event);
        if self.wiring.withholds(&parcel) {
            return;
        } else if own && event.is_device() {
            return self.send_own(event);
        }
        match self.prepare(&parcel) {
            Ok(outgoing) => outgoing.iter().for_each(|event| self.connection.send(event)),
            Err(cause) => {
                let why = format!("an event could not be sent: {cause}");
                self.wiring.refuse(&why);
                return self.wiring.settle(parcel, Err(why)).await;
            }
        }
        self.wiring.status.sent += 1;
        if own || Log::keeps(event) {
            self.unconfirmed.push_back((self.connection.ask_receipt(), parcel));
        }
    }

    /// What goes by the operator's connection. A device's report goes by its seat, once it has one.
    fn prepare(&mut self, parcel: &Parcel) -> Result<Option<Arc<Event>>, picket_cot::Error> {
        let now = self.wiring.clock.now();
        let event = Arc::new(parcel.event.for_upstream(&self.wiring.uid, now.utc)?);
        if !event.is_device() {
            return Ok(Some(event));
        }
        let origin = parcel.origin.clone().unwrap_or_else(|| self.wiring.uid.clone());
        // Another upstream's devices are many, and are only shown.
        let sits = parcel.class != Class::Upstream && event.has_endpoint();
        if sits && self.seats.send(now.instant, &event, origin) {
            return Ok(None);
        }
        // With `takv`, taky would take the report for this connection's own.
        Draft::without(&event, |child| child.name() == "takv")
            .finish()
            .map(|bare| Some(bare.into()))
    }

    fn send_own(&mut self, report: &Event) {
        let now = self.wiring.clock.now();
        self.presence_due = now.instant + PRESENCE_INTERVAL;
        if let Ok(tagged) = report.for_upstream(&self.wiring.uid, now.utc) {
            self.connection.send(&tagged);
            self.wiring.status.sent += 1;
        }
    }
}
