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
    connection::{Connection, Happening},
};
use crate::{Problem, Report, Reporter, upstream::Backoff};

/// Each seat is sent a copy of all that the server broadcasts, so they are few.
const MAX_SEATS: usize = 32;

/// A seat outlasts its device's report by this much, as one lost report should not cost it.
const GRACE: Duration = Duration::from_secs(60);
const LONGEST_TENURE: Duration = Duration::from_secs(10 * 60);

/// What every seat of one link shares.
#[derive(Clone)]
pub(super) struct Hall {
    pub(super) target: Arc<Target>,
    pub(super) own_uid: Uid,
    pub(super) source: Source,
    pub(super) reports: Reporter,
}

struct Seat {
    report: watch::Sender<Arc<Event>>,
    taken: watch::Receiver<bool>,
    origin: Uid,
    until: Instant,
    task: AbortHandle,
}

/// Dropping this closes them all.
pub(super) struct Seats {
    hall: Hall,
    seats: BTreeMap<Uid, Seat>,
    tasks: JoinSet<()>,
}

impl Seats {
    pub(super) fn new(hall: Hall) -> Self {
        Self { hall, seats: BTreeMap::new(), tasks: JoinSet::new() }
    }

    /// How many are connected.
    pub(super) fn taken(&self) -> usize {
        self.seats.values().filter(|seat| *seat.taken.borrow()).count()
    }

    /// Gives a device's report to its seat, and says whether that is connected and will send it.
    pub(super) fn send(&mut self, now: Instant, report: &Arc<Event>, origin: Uid) -> bool {
        let until = now + report.lifetime().min(LONGEST_TENURE) + GRACE;
        if let Some(seat) = self.seats.get_mut(report.uid()) {
            seat.report.send_replace(report.clone());
            (seat.origin, seat.until) = (origin, until);
            return *seat.taken.borrow();
        } else if self.seats.len() < MAX_SEATS {
            let (reports, taken) = (watch::channel(report.clone()), watch::channel(false));
            let task = self.tasks.spawn(keep(self.hall.clone(), reports.1, taken.0));
            self.seats.insert(
                report.uid().into(),
                Seat { report: reports.0, taken: taken.1, origin, until, task },
            );
        }
        false
    }

    /// Closes the seats of devices that have gone, and of origins that `admitted` does not pick.
    pub(super) fn review(&mut self, now: Instant, admitted: impl Fn(&Uid) -> bool) {
        let gone =
            self.seats.extract_if(.., |_, seat| seat.until <= now || !admitted(&seat.origin));
        gone.for_each(|(_, seat)| seat.task.abort());
        crate::restart::reap(&mut self.tasks);
    }
}

async fn keep(hall: Hall, mut report: watch::Receiver<Arc<Event>>, taken: watch::Sender<bool>) {
    let (uid, mut backoff) = (Uid::from(report.borrow().uid()), Backoff::default());
    loop {
        let began = Instant::now();
        let Err(problem) = sit(&hall, &uid, &mut report, &taken).await;
        debug!(uid = &*uid, "{}: a device's own connection ended: {problem}", hall.target.name);
        let lasted = if taken.send_replace(false) { began.elapsed() } else { Duration::ZERO };
        sleep(backoff.next(lasted)).await;
    }
}

async fn sit(
    hall: &Hall,
    uid: &str,
    report: &mut watch::Receiver<Arc<Event>>,
    taken: &watch::Sender<bool>,
) -> Result<std::convert::Infallible, Problem> {
    let mut connection = Connection::open(&hall.target, uid).await?;
    report.mark_changed();
    loop {
        tokio::select! {
            biased;
            Ok(()) = report.changed(), if connection.is_ready() => {
                connection.send(&report.borrow_and_update());
                if !taken.send_replace(true) {
                    debug!(uid, "{}: a device has its own connection", hall.target.name);
                }
            }
            happening = connection.next() => {
                // Broadcasts come by the operator's connection too.
                if let Happening::Received(event) = happening?
                    && Addressees::read(&event).is_some()
                    && !event.has_flowed_through(&hall.own_uid)
                {
                    hall.reports.send(Report::Received(event.into(), hall.source.clone())).await;
                }
            }
        }
    }
}
