//! TAK Server repeats an alert in its first form until it is cancelled. So an alert is cancelled
//! before its form changes, or receivers would get the two forms in turn, and sound for each.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{TtlCache, Uid};
use picket_cot::{
    Event,
    view::{Addressees, Alert},
};

/// As many alerts as a node holds, for as long as its log does.
const MAX_ALERTS: usize = 1000;
const MAX_AGE: Duration = Duration::from_hours(7 * 24);

/// The alerts that this link has given the server, and has not cancelled.
pub(super) struct SentAlerts(TtlCache<Uid, Sent>);

#[derive(Clone)]
struct Sent {
    latest: Arc<Event>,
    /// The server may still have another form, from an earlier run or a lost connection.
    may_differ: bool,
}

impl Default for SentAlerts {
    fn default() -> Self {
        Self(TtlCache::new(MAX_AGE, MAX_ALERTS))
    }
}

impl SentAlerts {
    /// `event` is about to be sent. Gives the cancellation that must go first.
    pub(super) fn before_sending(&mut self, now: Instant, event: &Arc<Event>) -> Option<Event> {
        match Alert::read(event).filter(|_| Addressees::read(event).is_none())? {
            Alert::Cancelled { uids } => {
                uids.into_iter().for_each(|uid| drop(self.0.remove(&uid.into())));
                None
            }
            Alert::Raised { .. } => {
                let held = self.0.get(now, event.uid());
                let has_changed = held.is_some_and(|it| !Alert::has_same_form(&it.latest, event));
                let may_differ = !has_changed && held.is_none_or(|held| held.may_differ);
                self.0.insert(now, event.uid().into(), Sent { latest: event.clone(), may_differ });
                has_changed.then(|| Alert::draft_cancel_before(event).finish().ok())?
            }
        }
    }

    /// The server has repeated one of ours. If that has an earlier form, gives a cancellation and
    /// the present form, once.
    pub(super) fn correction(&mut self, now: Instant, echo: &Event) -> Option<[Arc<Event>; 2]> {
        let is_raised = matches!(Alert::read(echo)?, Alert::Raised { .. });
        let Sent { latest, may_differ } = self.0.get(now, echo.uid())?.clone();
        (is_raised && may_differ && !Alert::has_same_form(&latest, echo)).then_some(())?;
        self.0.insert(now, echo.uid().into(), Sent { latest: latest.clone(), may_differ: false });
        Some([Alert::draft_cancel_before(&latest).finish().ok()?.into(), latest])
    }

    /// The last connection may have lost a cancellation.
    pub(super) fn handle_new_connection(&mut self, now: Instant) {
        let all: Vec<_> = self.0.iter(now).map(|(_, sent)| sent.latest.clone()).collect();
        for latest in all {
            self.0.insert(now, latest.uid().into(), Sent { latest, may_differ: true });
        }
    }
}
