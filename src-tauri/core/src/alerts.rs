//! Other people's alerts. Each stays until its sender cancels it, whatever its stale time says.

use std::{collections::BTreeMap, sync::Arc};

use picket_cot::{Event, Now, Timestamp};

use crate::{Ignored, Source, Uid, picture::is_superseded};

/// Alerts, live or ended, that are remembered. Ended ones make room first.
const CAPACITY: usize = 1024;

/// The latest word on one alert.
#[derive(Clone, Debug)]
pub struct Standing {
    /// The alert, or the cancellation that ended it.
    pub event: Arc<Event>,
    /// What has become of it.
    pub state: AlertState,
    /// The link that it last came by, in words.
    pub link: Arc<str>,
    /// When it was first heard, by our clock.
    pub raised: Timestamp,
    /// When it was last heard.
    pub heard: Timestamp,
}

/// What has become of an alert, from least to most pressing.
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
    standing: BTreeMap<Uid, Standing>,
    changed: Vec<Uid>,
}

impl Alerts {
    /// Those that have not ended.
    pub fn live(&self) -> impl Iterator<Item = &Standing> {
        self.standing.values().filter(|standing| standing.state != AlertState::Ended)
    }

    /// The latest word on the alert `uid`.
    pub fn get(&self, uid: &str) -> Option<&Standing> {
        self.standing.get(uid)
    }

    /// Puts back an alert that was stored.
    pub fn restore(&mut self, uid: Uid, standing: Standing) {
        self.standing.insert(uid, standing);
    }

    /// Silences an alert. Its repeats stay silent.
    pub fn acknowledge(&mut self, uid: &str) {
        self.lower(uid, AlertState::Acknowledged);
    }

    /// Hides an alert whose sender is gone. If the sender is heard again, it comes back.
    pub fn dismiss(&mut self, uid: &str) {
        self.lower(uid, AlertState::Ended);
    }

    /// The uids whose standing has changed since the last call.
    pub fn take_changes(&mut self) -> Vec<Uid> {
        std::mem::take(&mut self.changed)
    }

    /// Takes an alert, and says whether it is news rather than a repeat.
    pub(crate) fn raise(
        &mut self,
        now: Now,
        event: &Arc<Event>,
        source: &Source,
    ) -> Result<bool, Ignored> {
        let held = self.standing.get(event.uid());
        if let Some(held) = held {
            let tied = held.state == AlertState::Ended && held.event.time() == event.time();
            if tied || is_superseded(now, event.time(), held.event.time()) {
                return Err(Ignored::Outdated);
            }
        }
        let repeated =
            held.filter(|held| held.state != AlertState::Ended && same_call(&held.event, event));
        let heard = now.utc - source.delay;
        let (state, raised) =
            repeated.map_or((AlertState::Sounding, heard), |held| (held.state, held.raised));
        let news = repeated.is_none();
        self.put(
            event.uid().into(),
            Standing { event: event.clone(), state, link: source.label.clone(), raised, heard },
        );
        Ok(news)
    }

    /// Ends the alert `uid`, and returns it if it was live. It need not have arrived yet.
    pub(crate) fn cancel(
        &mut self,
        now: Now,
        uid: &str,
        event: &Arc<Event>,
    ) -> Result<Option<Standing>, Ignored> {
        let held = self.standing.get(uid).cloned();
        if held.as_ref().is_some_and(|held| is_superseded(now, event.time(), held.event.time())) {
            return Err(Ignored::Outdated);
        }
        let (state, link) = (AlertState::Ended, Arc::default());
        self.put(
            uid.into(),
            Standing { event: event.clone(), state, link, raised: now.utc, heard: now.utc },
        );
        Ok(held.filter(|held| held.state != AlertState::Ended))
    }

    fn lower(&mut self, uid: &str, state: AlertState) {
        if let Some(standing) = self.standing.get_mut(uid) {
            standing.state = standing.state.min(state);
            self.changed.push(uid.into());
        }
    }

    fn put(&mut self, uid: Uid, standing: Standing) {
        self.standing.insert(uid.clone(), standing);
        self.changed.push(uid);
        if self.standing.len() > CAPACITY {
            // Of equals the newest goes, so that a flood cannot push out an alert that came before it.
            let rank = |standing: &Standing| match standing.state {
                AlertState::Ended => (standing.state, standing.heard.millis()),
                AlertState::Acknowledged | AlertState::Sounding => {
                    (AlertState::Sounding, -standing.raised.millis())
                }
            };
            let least = self
                .standing
                .iter()
                .min_by_key(|(_, standing)| rank(standing))
                .map(|(uid, _)| uid.clone());
            self.changed.extend(least.inspect(|uid| drop(self.standing.remove(uid))));
        }
    }
}

/// A change of type is a new call, which sounds again.
fn same_call(one: &Event, other: &Event) -> bool {
    let name =
        |event| Event::detail(event, "emergency").and_then(|emergency| emergency.value("type"));
    one.cot_type() == other.cot_type() && name(one) == name(other)
}
