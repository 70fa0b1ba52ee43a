//! Who may speak for whom. A less trusted source never speaks for a more trusted one.

use std::sync::Arc;

use picket_cot::{
    Draft, Event, Now, Timestamp,
    view::{Alert, Delete, Kind},
};

use super::{Ignored, Router};
use crate::{
    Class, EventId, Source,
    alerts::AlertRecord,
    picture::{Entity, is_timely},
    signature::{self, SigningKey, is_picket, speaker},
};

impl Router {
    /// Gives the key with which the operator's alerts and chat are signed from now on.
    pub fn set_signing_key(&mut self, key: SigningKey) {
        self.signing_key = Some(key);
    }

    /// Whether anybody could have sent the latest event of `entity`.
    pub fn is_unverified(&self, now: Now, Entity { event, source, .. }: &Entity) -> bool {
        // The origin of what an earlier run stored is not known, but the mesh had checked it.
        let is_restored = source.class == Class::Peer && source.origin.is_none();
        let signed =
            is_picket(event.uid()) && (is_restored || self.authenticate(event, source).is_some());
        !self.is_verified(now, Some(event.uid()), source.class == Class::Open, signed)
    }

    /// Whether anybody could have raised `alert`.
    pub fn is_alert_unverified(&self, now: Now, alert: &AlertRecord) -> bool {
        let caller = match Alert::read(&alert.event) {
            Some(Alert::Raised { sender, .. }) => sender,
            _ => None,
        };
        let signed = self.alerts.is_signed(alert.event.uid()) && caller == speaker(&alert.event);
        !self.is_verified(now, caller, alert.open, signed)
    }

    /// A Picket's word needs its signature. Since anybody can make a key, on an open link that
    /// must be a teammate's.
    pub(super) fn is_verified(
        &self,
        now: Now,
        speaker: Option<&str>,
        open: bool,
        signed: bool,
    ) -> bool {
        let is_teammate =
            |uid| self.policy.mesh_keyed && self.contacts.is_on_roster(now.instant, uid);
        match speaker.filter(|uid| is_picket(uid)) {
            Some(uid) => signed && (!open || is_teammate(uid)),
            None => !open,
        }
    }

    /// Finishes an event in the operator's name. An alert or its cancellation says when it was `raised`.
    pub(super) fn sign(
        &self,
        draft: Draft,
        raised: Option<Timestamp>,
    ) -> Result<Arc<Event>, picket_cot::Error> {
        let event = draft.finish()?;
        match &self.signing_key {
            Some(key) => signature::sign(&event, key, raised).map(Arc::new),
            None => Ok(event.into()),
        }
    }

    /// If the Picket that `event` speaks for has signed it or its envelope: the event as it was then.
    pub(super) fn authenticate(&self, event: &Arc<Event>, source: &Source) -> Option<Arc<Event>> {
        let speaker = speaker(event).filter(|uid| is_picket(uid))?;
        // A device signs only for itself.
        if let Some(Alert::Cancelled { uids }) = Alert::read(event) {
            uids.iter().all(|uid| *uid == event.uid()).then_some(())?;
        }
        if source.origin.as_deref() == Some(speaker) {
            return Some(event.clone());
        }
        let signed = signature::as_signed(event)?;
        if self.is_from_team(source) {
            // The log already has it as it came.
            (EventId::of(&signed) == EventId::of(event)).then(|| event.clone())
        } else {
            Some(signed.into())
        }
    }

    /// Refuses an unsigned event that speaks for a device that can speak for itself, or whose signed
    /// alert stands. A new alert is accepted from any source.
    pub(super) fn check_unsigned(
        &mut self,
        now: Now,
        event: &Arc<Event>,
        source: &Source,
    ) -> Result<(), Ignored> {
        let is_reached = |uid: &str| {
            // A teammate's phone may well be on the server by itself.
            let is_lesser =
                source.class == Class::Open || (source.class == Class::Upstream && is_picket(uid));
            self.policy.mesh_keyed && is_lesser && self.contacts.is_member(now.instant, uid)
        };
        let is_protected = |uid: &str| is_reached(uid) || self.signed_alert(uid).is_some();
        let is_live = |uid| self.alerts.get(uid).is_some_and(AlertRecord::is_live);
        // Other clients take an alert off the map for a delete of its uid.
        let is_deletable =
            |Delete { target, .. }| !is_protected(Alert::device_of(target).unwrap_or(target));
        match (event.kind(), Alert::read(event)) {
            (Kind::Entity, _) if is_protected(event.uid()) => {}
            (Kind::Delete, _) if !Delete::read(event).is_none_or(is_deletable) => {}
            (Kind::Chat, _)
                if speaker(event).is_some_and(|uid| is_picket(uid) && is_reached(uid)) => {}
            (_, Some(Alert::Cancelled { uids }))
                if uids.iter().copied().filter_map(Alert::device_of).any(is_protected) =>
            {
                let cancel = AlertRecord::new(event, source, now.utc - source.delay);
                uids.into_iter().for_each(|uid| self.alerts.note_cancellation(uid, &cancel));
            }
            (_, Some(Alert::Raised { .. }))
                if is_live(event.uid()) && speaker(event).is_some_and(is_protected) => {}
            (_, Some(Alert::Raised { .. }))
                if source.class == Class::Upstream && self.alerts.is_outdated_repeat(event) =>
            {
                return Err(Ignored::Outdated);
            }
            _ => return Ok(()),
        }
        Err(Ignored::Unproven)
    }

    /// Refuses a signed event that somebody may have recorded, and sent again to end a later alert or
    /// to move its caller. The mesh keeps its own envelopes in order.
    pub(super) fn check_replay(
        &self,
        now: Now,
        event: &Event,
        source: &Source,
    ) -> Result<(), Ignored> {
        let Some(caller) = speaker(event).filter(|uid| source.origin.as_deref() != Some(uid))
        else {
            return Ok(());
        };
        let uid = Alert::uid_of(caller);
        let Some(held) = self.alerts.get(&uid).filter(|_| self.alerts.is_signed(&uid)) else {
            return Ok(());
        };
        let raised = signature::raised(event);
        let is_same_call = raised.is_some() && raised == signature::raised(&held.event);
        let is_older = event.time() < held.event.time();
        let is_replay = match Alert::read(event) {
            Some(Alert::Cancelled { .. }) => is_older && !is_same_call,
            Some(Alert::Raised { .. }) if held.is_cancellation() => is_same_call,
            _ if event.kind() == Kind::Chat => false,
            // A clock that has been corrected gives an older date too.
            _ => held.is_live() && is_older && !is_timely(now.utc - source.delay, event.time()),
        };
        if is_replay { Err(Ignored::Outdated) } else { Ok(()) }
    }

    /// The alert of the device `uid`, if that signed it and it stands.
    fn signed_alert(&self, uid: &str) -> Option<&AlertRecord> {
        let uid = is_picket(uid).then(|| Alert::uid_of(uid))?;
        self.alerts.get(&uid).filter(|alert| alert.is_live() && self.alerts.is_signed(&uid))
    }
}
