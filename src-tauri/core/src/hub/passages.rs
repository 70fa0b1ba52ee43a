//! Other people's all-chat and alerts, remembered so that a restart neither loses nor repeats them.

use std::{cmp::Reverse, sync::Arc, time::Duration};

use picket_cot::{
    Event, Now, Timestamp,
    view::{Alert, Chat, Kind},
};

use super::{Hub, Record, alerts::MAX_ALERT_BYTES};
use crate::{
    Class, LinkId, Parcel, Source,
    alerts::Standing,
    outbox::URGENT_CAPACITY,
    route::{Audience, route},
};

/// How long after it came one is still sent on: to an upstream that never had it, and to the mesh,
/// which may have.
const UPSTREAM_PATIENCE: Duration = Duration::from_hours(6);
const MESH_PATIENCE: Duration = Duration::from_hours(1);

/// Messages that the mesh is given again. Its queue takes these and a few new ones.
const MESH_MESSAGES: usize = URGENT_CAPACITY - 24;

/// Somebody else's alert, or message for everyone, that has passed through this node.
#[derive(Clone, Debug)]
pub struct Passage {
    /// The event, and how it entered Picket.
    pub parcel: Parcel,
    /// When it came.
    pub heard: Timestamp,
    /// This node brought it into the mesh, where only memory holds it.
    pub for_mesh: bool,
    /// An upstream has yet to confirm it.
    pub for_upstream: bool,
}

/// What was restored, and waits for its link.
#[derive(Debug, Default)]
pub(super) struct Restored {
    for_mesh: Vec<Passage>,
    for_upstream: Vec<Passage>,
}

impl Hub {
    /// Puts back a passage that was stored.
    pub fn restore_passage(&mut self, now: Now, passage: Passage) {
        self.seen.note(now.instant, &passage.parcel.event, &passage.parcel.source());
        self.restored.for_mesh.extend(passage.for_mesh.then(|| passage.clone()));
        self.restored.for_upstream.extend(passage.for_upstream.then_some(passage));
    }

    /// The mission key has changed. What was meant for one mesh must not go to the next.
    pub fn leave_mesh(&mut self) {
        self.restored.for_mesh.clear();
    }

    /// Stores an event for everyone that has just been routed, if it is chat or an alert.
    pub(super) fn note_passage(&mut self, now: Now, event: &Arc<Event>, source: &Source) {
        let matters = event.kind() == Kind::Alert || event.cot_type() == Chat::TYPE;
        // No real message is larger than an alert may be.
        if !matters || event.size() > MAX_ALERT_BYTES {
            return;
        }
        let to_mesh = self.way(LinkId::Mesh, Audience::Everyone, source);
        self.store(Record::Passed(Box::new(Passage {
            parcel: Parcel {
                origin: source.origin.clone(),
                ..Parcel::new(event.clone(), source.class)
            },
            heard: now.utc - source.delay,
            for_mesh: self.onward(source).any(|link| link == LinkId::Mesh)
                && route(&self.policy, source, to_mesh).is_ok(),
            // Which upstream it came from is not stored, and it must not go back there.
            for_upstream: source.class != Class::Upstream && self.bridge.owes(event),
        })));
    }

    /// Gives the mesh what an earlier run brought into it. Those who have it take no notice.
    pub(super) fn resume_mesh(&mut self, now: Now) {
        // Others most likely lack the latest, which must not wait behind the rest, nor find no room.
        let (mut waiting, mut chat): (Vec<_>, Vec<_>) = std::mem::take(&mut self.restored.for_mesh)
            .into_iter()
            .partition(|passage| passage.parcel.event.kind() == Kind::Alert);
        waiting.sort_by_key(|alert| Reverse(alert.heard));
        waiting.extend(chat.drain(chat.len().saturating_sub(MESH_MESSAGES)..));
        waiting.retain(|passage @ Passage { parcel, .. }| {
            let everyone = (Audience::Everyone, Vec::new());
            self.still_holds(now, passage, MESH_PATIENCE)
                && !self.offer(now.instant, &parcel.event, &parcel.source(), LinkId::Mesh, everyone)
        });
        self.restored.for_mesh = waiting;
    }

    /// What an earlier run had yet to give its upstreams.
    pub(super) fn take_owed_upstream(&mut self, now: Now) -> Vec<Parcel> {
        let mut owed = std::mem::take(&mut self.restored.for_upstream);
        owed.retain(|passage| self.still_holds(now, passage, UPSTREAM_PATIENCE));
        owed.into_iter().map(|passage| passage.parcel).collect()
    }

    fn still_holds(
        &self,
        now: Now,
        Passage { parcel, heard, .. }: &Passage,
        patience: Duration,
    ) -> bool {
        let has_ended = matches!(Alert::read(&parcel.event), Some(Alert::Raised { .. }))
            && !self.alerts.get(parcel.event.uid()).is_some_and(Standing::is_live);
        !has_ended && now.utc.since(*heard) < patience
    }
}
