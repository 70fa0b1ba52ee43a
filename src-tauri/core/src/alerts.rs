//! Other people's alerts. Each stays until its sender cancels it, whatever its stale time says.

use std::{collections::BTreeMap, sync::Arc};

use picket_cot::{Event, Timestamp, view::Alert};

#[expect(deprecated, reason = "released programs use them")]
pub use crate::compat::Standing;
use crate::{Class, EventId, Ignored, Source, Uid};

/// Maximum alerts remembered, active or ended. Ended alerts are evicted first, then unauthenticated
/// ones.
const CAPACITY: usize = 1024;

/// The latest state of one alert.
#[derive(Clone, Debug)]
pub struct AlertRecord {
    /// The alert, or the cancellation that ended it.
    pub event: Arc<Event>,
    /// Its state.
    pub state: AlertState,
    /// The label of the link that it last came by.
    pub link: Arc<str>,
    /// It came from a sender that nobody authenticated.
    pub open: bool,
    /// Where it last came from, unless it was stored by an earlier run.
    pub source: Option<Source>,
    /// When it was first heard, by our clock.
    pub raised: Timestamp,
    /// When it was last heard.
    pub heard: Timestamp,
}

impl AlertRecord {
    pub(crate) fn new(event: &Arc<Event>, source: &Source, heard: Timestamp) -> Self {
        let (link, open) = (source.label.clone(), source.class == Class::Open);
        Self {
            event: event.clone(),
            state: AlertState::Sounding,
            link,
            open,
            source: Some(source.clone()),
            raised: heard,
            heard,
        }
    }

    pub(crate) fn is_live(&self) -> bool {
        self.state != AlertState::Ended
    }
}

/// The state of an alert, from least to most urgent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AlertState {
    /// Cancelled or dismissed. It is remembered so that a late copy cannot revive it.
    Ended,
    /// Shown, but silent.
    Acknowledged,
    /// Shown, and sounding.
    Sounding,
}

/// Every alert, by its uid.
#[derive(Debug, Default)]
pub struct Alerts {
    records: BTreeMap<Uid, AlertRecord>,
    changed: Vec<Uid>,
}

impl Alerts {
    /// The active alerts.
    pub fn live(&self) -> impl Iterator<Item = &AlertRecord> {
        self.records.values().filter(|record| record.is_live())
    }

    /// The record of the alert `uid`.
    pub fn get(&self, uid: &str) -> Option<&AlertRecord> {
        self.records.get(uid)
    }

    /// Puts back an alert that was stored.
    pub fn restore(&mut self, uid: Uid, record: AlertRecord) {
        self.records.insert(uid, record);
    }

    /// Silences an alert. Its repeats stay silent.
    pub fn acknowledge(&mut self, uid: &str) {
        self.lower(uid, AlertState::Acknowledged);
    }

    /// Hides an alert whose sender is gone. If the sender is heard again, it comes back.
    pub fn dismiss(&mut self, uid: &str) {
        self.lower(uid, AlertState::Ended);
    }

    /// The uids whose record has changed since the last call.
    pub fn take_changes(&mut self) -> Vec<Uid> {
        std::mem::take(&mut self.changed)
    }

    /// Records an alert. Returns it unless it is a repeat.
    pub(crate) fn raise(&mut self, mut alert: AlertRecord) -> Result<Option<AlertRecord>, Ignored> {
        let uid = Uid::from(alert.event.uid());
        let held = self.records.get(&uid);
        // A copy of a dismissed alert does not show that its sender is back.
        let is_copy = |held: &AlertRecord| EventId::of(&held.event) == EventId::of(&alert.event);
        if held.is_some_and(|held| !held.is_live() && is_copy(held)) {
            return Ok(None);
        }
        let repeated =
            held.filter(|held| held.is_live() && Alert::is_repeat(&held.event, &alert.event));
        let announced = repeated.is_none().then(|| alert.clone());
        if let Some(held) = repeated {
            (alert.state, alert.raised, alert.open) =
                (held.state, held.raised, held.open && alert.open);
        }
        self.put(uid.clone(), alert);
        if self.records.contains_key(&uid) { Ok(announced) } else { Err(Ignored::AlertsFull) }
    }

    /// Ends the alert `uid`, and returns it if it was live. It need not have arrived yet.
    pub(crate) fn cancel(&mut self, uid: &str, cancel: AlertRecord) -> Option<AlertRecord> {
        let held = self.records.get(uid).cloned();
        self.put(uid.into(), AlertRecord { state: AlertState::Ended, ..cancel });
        held.filter(AlertRecord::is_live)
    }

    fn lower(&mut self, uid: &str, state: AlertState) {
        if let Some(record) = self.records.get_mut(uid) {
            record.state = record.state.min(state);
            self.changed.push(uid.into());
        }
    }

    fn put(&mut self, uid: Uid, record: AlertRecord) {
        self.records.insert(uid.clone(), record);
        self.changed.push(uid.clone());
        if self.records.len() > CAPACITY {
            // Among active alerts the newest is evicted, so that a flood cannot push out an earlier
            // alert.
            let rank = |record: &AlertRecord| match record.state {
                AlertState::Ended => (false, !record.open, record.heard.millis()),
                AlertState::Acknowledged | AlertState::Sounding => {
                    (true, !record.open, -record.raised.millis())
                }
            };
            let least = self
                .records
                .iter()
                .min_by_key(|(held, record)| (rank(record), **held != uid))
                .map(|(uid, _)| uid.clone());
            self.changed.extend(least.inspect(|uid| drop(self.records.remove(uid))));
        }
    }
}
