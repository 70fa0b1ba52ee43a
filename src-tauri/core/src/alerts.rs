//! Other people's alerts. Each stays until its sender cancels it, whatever its stale time says.

use std::{collections::BTreeMap, sync::Arc};

use picket_cot::{Event, Timestamp, view::Alert};
use serde::Serialize;
use ts_rs::TS;

#[expect(deprecated, reason = "released programs use them")]
pub use crate::compat::Standing;
use crate::{Class, EventId, Ignored, LatLon, Source, Uid};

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

    pub(crate) fn is_cancellation(&self) -> bool {
        matches!(Alert::read(&self.event), Some(Alert::Cancelled { .. }))
    }
}

/// What is known of an alert beside its record.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AlertNotes {
    /// Its own device signed the event in its record.
    pub signed: bool,
    /// Its first event, which is the one that TAK Server repeats.
    pub first: Option<Arc<Event>>,
    /// The latest cancellation that was not carried out, because it could be from anybody.
    pub cancellation: Option<UnverifiedCancellation>,
}

/// A cancellation that the caller has not signed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct UnverifiedCancellation {
    /// The label of the link that it came by.
    pub link: String,
    /// When it came, in Unix milliseconds.
    pub time: i64,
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
    notes: BTreeMap<Uid, AlertNotes>,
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

    /// What else is known of the alert `uid`.
    pub fn notes(&self, uid: &str) -> Option<&AlertNotes> {
        self.notes.get(uid)
    }

    /// Puts back the notes that were stored with an alert.
    pub fn restore_notes(&mut self, uid: Uid, notes: AlertNotes) {
        self.notes.insert(uid, notes);
    }

    /// When the position in the alert `uid` was current. A server's repeat does not renew that.
    pub fn placed(&self, uid: &str) -> Option<Timestamp> {
        let event = &self.get(uid)?.event;
        Some(self.repeated_first(event).filter(|_| !self.is_signed(uid)).unwrap_or(event).time())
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

    /// Whether its own device signed the latest word on the alert `uid`.
    pub(crate) fn is_signed(&self, uid: &str) -> bool {
        self.notes(uid).is_some_and(|notes| notes.signed)
    }

    /// Whether `event` repeats the first form and position of an alert that has changed since.
    pub(crate) fn is_outdated_repeat(&self, event: &Event) -> bool {
        let held = self.get(event.uid()).filter(|held| held.is_live());
        self.repeated_first(event).is_some()
            && held.is_some_and(|held| self.repeated_first(&held.event).is_none())
    }

    /// Shows a cancellation beside the alert `uid`, unless it is older than that.
    pub(crate) fn note_cancellation(&mut self, uid: &str, cancel: &AlertRecord) {
        if self
            .get(uid)
            .is_some_and(|held| held.is_live() && held.event.time() <= cancel.event.time())
        {
            let (link, time) = (cancel.link.to_string(), cancel.heard.millis());
            self.notes.entry(uid.into()).or_default().cancellation =
                Some(UnverifiedCancellation { link, time });
            self.changed.push(uid.into());
        }
    }

    /// Records an alert. Returns it unless it is a repeat.
    pub(crate) fn raise(
        &mut self,
        mut alert: AlertRecord,
        signed: bool,
    ) -> Result<Option<AlertRecord>, Ignored> {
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
        let was_signed = self.is_signed(&uid);
        let earlier = self.notes.remove(&uid).filter(|_| held.is_some_and(AlertRecord::is_live));
        let AlertNotes { first, cancellation, .. } = earlier.unwrap_or_default();
        let notes = AlertNotes {
            signed,
            first: first.or_else(|| Some(alert.event.clone())),
            cancellation: cancellation.filter(|_| announced.is_none()),
        };
        // The alert may have come after a cancellation that nobody could check.
        let overruled =
            held.filter(|held| signed && !was_signed && held.is_cancellation()).cloned();
        self.put(uid.clone(), alert, notes);
        overruled.iter().for_each(|cancel| self.note_cancellation(&uid, cancel));
        if self.records.contains_key(&uid) { Ok(announced) } else { Err(Ignored::AlertsFull) }
    }

    /// Ends the alert `uid`, and returns it if it was live. It need not have arrived yet.
    pub(crate) fn cancel(
        &mut self,
        uid: &str,
        cancel: AlertRecord,
        signed: bool,
    ) -> Option<AlertRecord> {
        let held = self.records.get(uid).cloned();
        let notes = AlertNotes { signed, ..AlertNotes::default() };
        self.put(uid.into(), AlertRecord { state: AlertState::Ended, ..cancel }, notes);
        held.filter(AlertRecord::is_live)
    }

    fn lower(&mut self, uid: &str, state: AlertState) {
        if let Some(record) = self.records.get_mut(uid) {
            record.state = record.state.min(state);
            self.changed.push(uid.into());
        }
    }

    /// The first event of its alert, if `event` has the same form and position.
    fn repeated_first(&self, event: &Event) -> Option<&Arc<Event>> {
        let place = |event: &Event| LatLon::of(event.point());
        let first = self.notes(event.uid())?.first.as_ref()?;
        (Alert::has_same_form(first, event) && place(first) == place(event)).then_some(first)
    }

    fn put(&mut self, uid: Uid, record: AlertRecord, notes: AlertNotes) {
        self.notes.insert(uid.clone(), notes);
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
            if let Some(uid) = least {
                self.records.remove(&uid);
                self.notes.remove(&uid);
                self.changed.push(uid);
            }
        }
    }
}
