//! How an event enters the log: it is recognised, put in order, applied, and routed.

use std::{sync::Arc, time::Duration};

use picket_cot::{
    Event, Now,
    limits::KEY_BYTES,
    view::{Addressees, Alert, Chat, Delete, Kind},
};

use super::{Ignored, Router, owing::Outbound};
use crate::{
    Class, EventId, Log, Source, Trust, Uid,
    log::{Header, NewEvent, Stage},
    order::{Effect, Sender, Subject, Version, stamp_tag},
    signature::is_picket,
};

/// An event's place in the order, and what it replaces on each subject on which it has won.
pub(super) struct Placing<'a> {
    pub(super) version: Version,
    pub(super) won: Vec<(Subject<'a>, Option<EventId>)>,
}

/// What is proven of how an event came.
#[derive(Clone, Copy, Debug)]
pub(super) struct Proven {
    /// The Picket that it speaks for has signed it, or its envelope.
    pub(super) signed: bool,
    /// It was encrypted end to end.
    pub(super) sealed: bool,
}

impl Router {
    /// Finishes with the events that the last run had stored but not fully handled. Call it once,
    /// after all that was stored is restored and the bridge is configured.
    pub fn resume(&mut self, now: Now) {
        self.cancel_transient();
        for header in self.log.write(|tx| tx.take_unfinished()) {
            self.take_up(now, &header);
        }
        for link in self.bridge.upstreams().collect::<Vec<_>>() {
            self.divert_to_mesh(now.instant, link);
        }
        self.upkeep_due = Some(now.instant);
    }

    /// Takes what the mesh had stored, but not yet reported, when it failed.
    pub(super) fn resume_mesh(&mut self, now: Now) {
        for header in self.log.read(|tx| tx.unhandled()) {
            self.take_up(now, &header);
        }
    }

    fn take_up(&mut self, now: Now, header: &Header) {
        let Some(event) = self.log.read(|tx| tx.event(header.id)) else { return };
        if header.class == Class::Operator && event.kind() == Kind::Alert {
            self.finish_call(now, &event);
        } else if header.class == Class::Operator {
            self.finish_mark(now, event, &header.to);
        } else {
            // Whatever keeps it out now would have kept it out then.
            let _ = self.handle_event(now, event, self.source_of(now.instant, header));
        }
    }

    /// Takes an event that the log keeps, from a link.
    pub(super) fn admit(
        &mut self,
        now: Now,
        id: EventId,
        event: &Arc<Event>,
        source: &Source,
        signed: bool,
    ) -> Result<(), Ignored> {
        let known = self.log.read(|tx| tx.header(id));
        let is_copy =
            known.as_ref().is_some_and(|known| known.stage != Stage::New || known.is_copy);
        if let Some(known) = known.as_ref().filter(|known| known.stage != Stage::New)
            && !known.is_bettered_by(source.class, None)
        {
            self.take_copy(now, known, event, source);
            if known.replaced {
                self.answer_outdated(now, event, source);
            }
            return Err(Ignored::Duplicate);
        }
        let (to, is_for_us) = self.addressees_of(now, event, known.as_ref());
        let placing =
            is_for_us.then(|| self.place(now, id, event, (source, signed), known.as_ref()));
        let placing = placing.transpose().inspect_err(|_| {
            self.answer_outdated(now, event, source);
            self.keep_late_version(now, event, source);
        })?;
        let sealed = known.as_ref().is_some_and(|known| known.sealed);
        if let Some(placing) = &placing {
            self.apply(now, event, source, placing, Proven { signed, sealed })?;
        } else {
            self.overhear_receipt(event, source.class);
        }
        let mut new = self.new_event(now, id, event, source);
        (new.to, new.sealed) = (&to, sealed);
        self.record(now, new, placing.as_ref(), Outbound { is_copy, ..Outbound::default() });
        if is_copy { Err(Ignored::Duplicate) } else { Ok(()) }
    }

    /// An event that the mesh has stored has been refused, and is not to be tried again. Refusing
    /// another source's copy says nothing of the stored one.
    pub(super) fn discard(&mut self, id: EventId, source: &Source) {
        let own_uid = &self.operator.uid;
        let is_refused =
            |header: &Header| header.stage == Stage::New && header.origin == source.origin;
        self.log.write(|tx| match tx.header(id)?.filter(is_refused) {
            Some(header) if header.is_copy => tx.finish(id),
            Some(_) => tx.retire(id, own_uid),
            None => Ok(()),
        });
    }

    /// Stores and routes an event that the operator has made, for the devices `to` or for everyone.
    /// Says whether a link that is up is owed it.
    pub(super) fn publish(&mut self, now: Now, event: &Arc<Event>, to: &[Uid]) -> bool {
        let awaited = event.kind() != Kind::Alert;
        self.publish_as(now, event, to, Outbound { awaited, ..Outbound::default() })
    }

    pub(super) fn publish_as(
        &mut self,
        now: Now,
        event: &Arc<Event>,
        to: &[Uid],
        how: Outbound,
    ) -> bool {
        let (id, source) = (EventId::of(event), Source::operator());
        let placing = self.place_own(now, id, event);
        let mut new = self.new_event(now, id, event, &source);
        new.to = to;
        self.record(now, new, Some(&placing), how)
    }

    /// Puts a change of the operator's in order, without sending it anywhere.
    pub(super) fn note_private(&mut self, now: Now, event: &Event) {
        let Placing { version, won } = self.place_own(now, EventId::of(event), event);
        let offset = self.clock_offset(now);
        self.log
            .write(|tx| won.iter().try_for_each(|(on, _)| tx.set_version(*on, &version, offset)));
    }

    /// Whether a report, which the log does not keep, is older than a marker or delete that it does.
    pub(super) fn check_report(
        &self,
        now: Now,
        event: &Event,
        source: &Source,
    ) -> Result<(), Ignored> {
        let (subject, offset) = (Subject::Entity(event.uid()), self.clock_offset(now));
        let held = self.log.read(|tx| tx.version(subject, offset));
        let report = Version::of_report(event, source.class, now.utc - source.delay);
        match held.filter(|held| held.effect != Effect::Expires) {
            Some(held) if !report.follows(&held, Sender { skew: None, immediate: false }) => {
                Err(why_lost(&held))
            }
            _ => Ok(()),
        }
    }

    /// The event that has won on `subject`. What the log has no word on is judged by its date.
    pub(super) fn held(&self, now: Now, subject: Subject<'_>) -> Option<Version> {
        let offset = self.clock_offset(now);
        let logged = self.log.read(|tx| tx.version(subject, offset));
        let shown = match subject {
            Subject::Alert(uid) => self.alerts.get(uid).filter(|_| logged.is_none()).map(|alert| {
                let class = if alert.open { Class::Open } else { Class::Peer };
                Version::new(EventId::of(&alert.event), &alert.event, class, alert.heard)
            }),
            Subject::Entity(uid) => {
                let entity = self.picture.find(uid).filter(|entity| !entity.is_pinned());
                let unlogged =
                    entity.filter(|entity| logged.is_none() || !Log::keeps(&entity.event));
                unlogged.map(|entity| Version {
                    id: EventId::of(&entity.event),
                    ..Version::of_report(&entity.event, entity.source.class, entity.heard)
                })
            }
        };
        logged.into_iter().chain(shown).max_by_key(|version| version.stamp)
    }

    pub(super) fn new_event<'a>(
        &mut self,
        now: Now,
        id: EventId,
        event: &'a Arc<Event>,
        source: &'a Source,
    ) -> NewEvent<'a> {
        self.keep_time(now);
        let mut new =
            NewEvent::with_id(id, event, source, self.clock.born(now.instant, source.delay));
        new.link = source.link.map(|link| self.name_of(link)).unwrap_or_default();
        // Without an owner who says when the records are stored, there is no restart to prepare for.
        new.stage = if self.is_standalone { Stage::Saved } else { Stage::Applied };
        new
    }

    /// The log's clock less the wall clock, in milliseconds.
    pub(super) fn clock_offset(&self, now: Now) -> i64 {
        self.clock.read(now.instant) - now.utc.millis()
    }

    /// A further copy shows that its link has the event.
    fn take_copy(&mut self, now: Now, known: &Header, event: &Event, source: &Source) {
        let Some(link) = source.link.filter(|link| self.trust(*link) != Trust::Client) else {
            return self.answer_again(now, known, event);
        };
        if known.to.is_empty() && known.class != Class::Operator && source.class != Class::Open {
            let name = self.name_of(link);
            self.log.write(|tx| tx.note_had(known.id, &name));
        } else if link != self.team {
            self.answer_again(now, known, event);
        }
    }

    /// A direct message comes again when its receipt was lost.
    fn answer_again(&mut self, now: Now, known: &Header, event: &Event) {
        // Sooner than this it is the same sending, by another path.
        const SOONEST: Duration = Duration::from_secs(5);
        if known.direct
            && known.to.contains(&self.operator.uid)
            && self.clock.age(now.instant, known.born) > SOONEST
            && let Some(chat) = Chat::read(event)
        {
            self.confirm_message(now, &chat.sender, chat.id);
        }
    }

    /// The devices that an event is for, or none for everyone; and whether this one is to show it.
    fn addressees_of(&self, now: Now, event: &Event, known: Option<&Header>) -> (Vec<Uid>, bool) {
        let (own, mut to) =
            (&self.operator.uid, known.map(|known| known.to.clone()).unwrap_or_default());
        let Some(addressees) = Addressees::read(event) else {
            let is_for_us = to.is_empty() || to.contains(own);
            return (to, is_for_us);
        };
        let is_for_us = addressees.subscribers || addressees.include(&self.operator.presence());
        let named = addressees.uids.iter().filter(|uid| uid.len() <= KEY_BYTES);
        to.extend(named.map(|uid| Uid::from(&**uid)));
        to.extend(self.contacts.among(now.instant, &addressees));
        to.retain(|uid| event.kind() != Kind::Chat || Chat::sender(event) != Some(uid));
        // An empty list would mean everyone, and this device is never sent anything.
        to.extend((is_for_us || to.is_empty()).then(|| own.clone()));
        to.sort();
        to.dedup();
        (to, is_for_us)
    }

    /// Puts another's event in order. It is refused if it loses on every subject.
    fn place<'a>(
        &self,
        now: Now,
        id: EventId,
        event: &'a Event,
        (source, signed): (&Source, bool),
        known: Option<&Header>,
    ) -> Result<Placing<'a>, Ignored> {
        // Another bridge gave it its stamp. With two, an edit could follow one and lose to the other.
        let passed_on =
            || (source.class == Class::Upstream).then(|| event.flow_tag(&stamp_tag(id)))?;
        let stamp = known.and_then(|known| known.stamp).or_else(passed_on);
        let mut version = Version::new(id, event, source.class, now.utc - source.delay);
        version.stamp = stamp.unwrap_or(version.stamp);
        version.link = source.link.map(|link| self.name_of(link)).unwrap_or_default();
        let is_client = matches!(self.trust_of(source), Some(Trust::Open | Trust::Client));
        let (mut won, mut lost) = (Vec::new(), None);
        for subject in Subject::all_of(event) {
            let device = match (subject, Alert::read(event)) {
                (_, Some(Alert::Raised { sender, .. })) => sender,
                (Subject::Alert(uid), _) => Alert::device_of(uid),
                (Subject::Entity(_), _) => None,
            };
            let skew = device.and_then(|uid| self.contacts.skew(now.instant, uid));
            let sender = Sender { skew, immediate: is_client && source.delay.is_zero() };
            // A marker does not say who changed it. It may be any client on its link.
            let editors = source.link.filter(|link| device.is_none() && *link != self.team);
            let follows = |held: &Version| {
                let mut clocks =
                    editors.into_iter().flat_map(|link| self.contacts.skews_on(now.instant, link));
                let by = |skew| version.follows(held, Sender { skew: Some(skew), ..sender });
                version.follows(held, sender)
                    || clocks.any(|(uid, skew)| !is_picket(uid) && by(skew))
            };
            let held = self.held(now, subject);
            match &held {
                None => {}
                Some(held) if held.id == id => version.stamp = version.stamp.max(held.stamp),
                // It keeps its own stamp, so that its device's later events follow it.
                Some(_) if signed && self.yields_to_signed(subject, version.effect) => {}
                Some(held) if stamp.is_some() && version.outranks(held) => {}
                Some(held) if stamp.is_none() && follows(held) => {
                    version.stamp = held.followed_by(version.stamp);
                }
                Some(held) => {
                    lost = Some(why_lost(held));
                    continue;
                }
            }
            won.push((subject, held.map(|held| held.id)));
        }
        lost.filter(|_| won.is_empty()).map_or(Ok(Placing { version, won }), Err)
    }

    /// Whether what is held on `subject` gives way to an event that its own device has signed,
    /// whatever their dates. An unsigned alert does not give way to an older cancellation.
    fn yields_to_signed(&self, subject: Subject<'_>, effect: Effect) -> bool {
        let Subject::Alert(uid) = subject else { return false };
        let held = self.alerts.get(uid).filter(|_| !self.alerts.is_signed(uid));
        held.is_some_and(|held| effect == Effect::Raises || held.is_cancellation())
    }

    /// The operator has seen all that this node holds, and so replaces it.
    pub(super) fn place_own<'a>(&self, now: Now, id: EventId, event: &'a Event) -> Placing<'a> {
        let mut version = Version::new(id, event, Class::Operator, now.utc);
        let mut won = Vec::new();
        for subject in Subject::all_of(event) {
            let held = self.held(now, subject);
            version.stamp = match &held {
                Some(held) if held.id == id => held.stamp,
                Some(held) => held.followed_by(version.stamp),
                None => version.stamp,
            };
            won.push((subject, held.map(|held| held.id)));
        }
        Placing { version, won }
    }

    /// Changes the picture, the alerts or the history.
    fn apply(
        &mut self,
        now: Now,
        event: &Arc<Event>,
        source: &Source,
        placing: &Placing<'_>,
        proven: Proven,
    ) -> Result<(), Ignored> {
        match (event.kind(), Delete::read(event)) {
            (Kind::Chat, _) => self.take_chat(now, event, source, proven),
            (Kind::Alert, _) => {
                let won = placing.won.iter().map(|(subject, _)| subject.uid());
                self.take_alert(now, event, (source, proven.signed), won)
            }
            (Kind::Entity, _) => {
                self.before_change(event.uid(), source);
                self.picture.replace(now, event.clone(), source.clone())
            }
            (_, Some(delete)) => self.take_delete(now, delete, source),
            (_, None) => Ok(()),
        }
    }
}

fn why_lost(held: &Version) -> Ignored {
    if held.effect <= Effect::Expires { Ignored::Deleted } else { Ignored::Outdated }
}
