//! Which device to dial next.

use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

use picket_ble::Device;
use picket_core::{Backoff, Uid};
use picket_mesh::{Rejection, ble::Ending};

use super::{DesiredState, pipe::Outcome};

/// Maximum number of devices remembered.
const CAPACITY: usize = 128;

/// If two devices dial each other at once, both fail. So one end waits this long for the other to
/// dial. It then assumes that the other is not scanning.
const TIE_BREAK_DELAY: Duration = Duration::from_secs(8);

/// The wait after a failure doubles from the first to the longest.
const FIRST_RETRY: Duration = Duration::from_secs(2);
const LONGEST_RETRY: Duration = Duration::from_secs(30);

/// The wait before another try at a device of another key or team.
const STRANGER_RETRY: Duration = Duration::from_secs(40);

/// A lost neighbour is redialled for this long, even without a scan.
const REDIAL_PERIOD: Duration = Duration::from_secs(120);

pub(super) struct Candidate {
    pub(super) device: Device,
    /// The device that last answered at this address.
    uid: Option<Uid>,
    /// How long this end waits for the other end to dial first.
    tie_break_delay: Duration,
    due: Instant,
    backoff: Backoff,
    redial_until: Option<Instant>,
}

#[derive(Default)]
pub(super) struct Candidates(BTreeMap<String, Candidate>);

impl Candidates {
    /// `is_connected` picks the ids that must stay, since their handles are needed to disconnect.
    pub(super) fn sight(
        &mut self,
        now: Instant,
        device: Device,
        goes_first: Option<bool>,
        is_connected: impl Fn(&str) -> bool,
    ) {
        let tie_break_delay = TIE_BREAK_DELAY
            .mul_f64(goes_first.map_or_else(fastrand::f64, |first| f64::from(!first)));
        if let Some(known) = self.0.get_mut(&device.id()) {
            known.device = device;
            return;
        } else if self.0.len() >= CAPACITY {
            // Devices change their addresses, so the one that has not been sighted for longest makes room.
            let idle = self.0.iter().filter(|(id, _)| !is_connected(id));
            let oldest = idle.min_by_key(|(_, it)| it.device.sighted());
            let Some(id) = oldest.map(|(id, _)| id.clone()) else { return };
            self.0.remove(&id);
        }
        let candidate = Candidate {
            device,
            uid: None,
            tie_break_delay,
            due: now + tie_break_delay,
            backoff: Backoff::jittered(FIRST_RETRY, LONGEST_RETRY),
            redial_until: None,
        };
        self.0.insert(candidate.device.id(), candidate);
    }

    pub(super) fn forget(&mut self, id: &str) {
        self.0.remove(id);
    }

    pub(super) fn get(&self, id: &str) -> Option<&Device> {
        self.0.get(id).map(|candidate| &candidate.device)
    }

    /// The devices to dial now, longest waiting first. The flag is set for a recently lost
    /// neighbour.
    pub(super) fn due(&self, now: Instant, desired: &DesiredState) -> Vec<(Device, bool)> {
        let is_wanted =
            |uid: &Uid| !desired.linked.contains(uid) && !desired.needless.contains(uid);
        let mut due: Vec<_> = self
            .0
            .values()
            .filter(|found| found.due <= now && found.uid.as_ref().is_none_or(is_wanted))
            .collect();
        due.sort_by_key(|candidate| candidate.due);
        due.iter()
            .map(|found| {
                (found.device.clone(), found.redial_until.is_some_and(|until| now < until))
            })
            .collect()
    }

    /// The device is not heard now. Restarts the wait for it to dial first.
    pub(super) fn postpone(&mut self, now: Instant, id: &str) {
        self.0
            .entry(id.into())
            .and_modify(|candidate| candidate.due = now + candidate.tie_break_delay);
    }

    /// Notes how a connection with the device `id` went, whoever dialled.
    pub(super) fn record_dial(
        &mut self,
        now: Instant,
        id: &str,
        Outcome { uid, ending }: &Outcome,
    ) {
        let Some(candidate) = self.0.get_mut(id) else { return };
        let wait = match (uid, ending) {
            (
                _,
                Ending::Rejected(
                    Rejection::Stranger(_)
                    | Rejection::Ourselves
                    | Rejection::Full
                    | Rejection::Needless,
                ),
            ) => Backoff::jittered(STRANGER_RETRY, STRANGER_RETRY).next_wait(),
            (Some(_), _) => {
                candidate.redial_until = Some(now + REDIAL_PERIOD);
                candidate.backoff.reset();
                candidate.backoff.next_wait()
            }
            (None, _) => candidate.backoff.next_wait(),
        };
        candidate.uid = uid.clone().or(candidate.uid.take());
        candidate.due = now + candidate.tie_break_delay + wait;
    }
}
