//! What becomes of an event that a link has received.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_cot::{
    Event, Now,
    view::{Addressees, Alert, Chat, Delete, Kind, Presence, Receipt, ReceiptKind},
};

use super::{Ignored, Router};
use crate::{
    Class, EventId, LinkId, Log, Source, contacts::Path, dedup::Arrival, picture::CLOCK_TOLERANCE,
};

/// The type of the event in which the mesh wraps a sealed one.
pub const SEALED_TYPE: &str = "b-t-f-x";

/// The mesh's routes may be this much older than its events.
const ROUTE_LAG: Duration = Duration::from_secs(3);

impl Router {
    /// `link` leads to a device for about `lifetime`, whether or not that reports a position.
    pub fn handle_presence(
        &mut self,
        now: Now,
        who: &Presence<'_>,
        link: LinkId,
        lifetime: Duration,
    ) {
        if link == self.team {
            self.handle_member(now, who);
        }
        let path = Path::new(now.instant, link, lifetime, self.policy.mesh_keyed);
        self.hear_device(now, who, link, path, None);
    }

    /// A device belongs to the mesh, though it may be out of reach. Its team's chat is sent to it.
    pub fn handle_member(&mut self, now: Now, who: &Presence<'_>) {
        self.contacts.enrol(now.instant, who);
    }

    /// The mesh has no route to its member `uid`. Other links may then speak of it, and carry what
    /// waits for it.
    pub fn handle_no_route(&mut self, now: Instant, uid: &str) {
        if self.contacts.silence(now, uid, self.team) > Some(ROUTE_LAG) {
            self.contacts.end_path(now, uid, self.team);
            let others = self.contacts.links_to(now, uid);
            let others: Vec<_> = others.filter(|it| self.contacts.reaches(now, uid, *it)).collect();
            others.into_iter().for_each(|link| self.owe_awaiting(now, uid, link));
        }
    }

    /// Takes an event that a link received.
    pub fn handle_event(
        &mut self,
        now: Now,
        event: Arc<Event>,
        source: Source,
    ) -> Result<(), Ignored> {
        let as_signed = self.authenticate(&event, &source);
        let (signed, event) = (as_signed.is_some(), as_signed.unwrap_or(event));
        let screened = self.screen(now, &event, &source, signed);
        if !Log::keeps(&event) {
            return screened.and_then(|()| self.take_report(now, &event, &source));
        }
        let id = EventId::of(&event);
        let outcome = screened.and_then(|()| self.admit(now, id, &event, &source, signed));
        outcome.inspect_err(|_| self.discard(id, &source))
    }

    /// Refuses an event that may not come from its source, and notes the link to its sender.
    fn screen(
        &mut self,
        now: Now,
        event: &Arc<Event>,
        source: &Source,
        signed: bool,
    ) -> Result<(), Ignored> {
        let kind = event.kind();
        // An older Picket passes on what it cannot open.
        if kind == Kind::LinkControl || event.cot_type() == SEALED_TYPE {
            return Err(Ignored::LinkControl);
        } else if self.is_echo(event, kind) || event.has_flowed_through(&self.operator.uid) {
            return Err(Ignored::Echo);
        } else if source.class == Class::Upstream && self.is_bridged_back(now, event, kind) {
            return Err(Ignored::Duplicate);
        }
        if let Some(link) = source.link.filter(|link| self.profile(*link).bounces) {
            self.hear_of_absence(now, event, link);
        }
        if signed {
            self.check_replay(now, event, source)?
        } else {
            self.check_unsigned(now, event, source)?
        }
        // A copy from another link is a duplicate, but it shows another path to its sender.
        if let Some((who, link)) =
            event.presence().zip(source.link.filter(|link| self.is_two_way(*link)))
        {
            let skew = event.time().millis() - (now.utc - source.delay).millis();
            let lifetime = event.lifetime().saturating_sub(source.delay);
            let path = Path::new(now.instant, link, lifetime, source.class.is_first_hand());
            self.hear_device(now, &who, link, path, Some(skew));
        }
        self.hear_writer(now, event, source);
        Ok(())
    }

    /// Takes a position report, or anything else that the log does not keep.
    fn take_report(
        &mut self,
        now: Now,
        event: &Arc<Event>,
        source: &Source,
    ) -> Result<(), Ignored> {
        let kind = event.kind();
        let earlier = match self.seen.note(now.instant, event, source) {
            Arrival::First => None,
            Arrival::Better(earlier) => Some(earlier),
            Arrival::Again => return Err(Ignored::Duplicate),
        };
        // An event for other devices is forwarded, but not shown.
        let addressees = Addressees::read(event);
        let is_for_us =
            |them: &Addressees| them.subscribers || them.include(&self.operator.presence());
        if kind == Kind::Entity && earlier.is_none() && addressees.as_ref().is_none_or(is_for_us) {
            self.show_report(now, event, source)
                .inspect_err(|_| self.seen.close(now.instant, event))?;
        }
        // A position that expired in transit would look fresh to the next node.
        if kind == Kind::Entity && source.delay > event.lifetime() + CLOCK_TOLERANCE {
            return Ok(());
        }
        // Looking up addressees is the costly part, and is no use if no link would take the event.
        let may_go = |source: &Source, link| self.could_route(&self.policy, source, link);
        let goes_on = || self.onward(source).any(|link| may_go(source, link));
        let to = addressees.map(|them| {
            if goes_on() { self.contacts.among(now.instant, &them) } else { Vec::new() }
        });
        // A copy from a more trusted source goes only to links that the first copy could not use.
        let lacks = |link: &LinkId| {
            earlier.as_ref().is_none_or(|first| first.link != Some(*link) && !may_go(first, *link))
        };
        let links = self.onward(source).filter(lacks).collect();
        self.dispatch(now.instant, event, source, to.as_deref(), links);
        earlier.map_or(Ok(()), |_| Err(Ignored::Duplicate))
    }

    /// Whether `event` claims to come from this device. Passing it on could give away the operator.
    fn is_echo(&self, event: &Event, kind: Kind) -> bool {
        let own = &*self.operator.uid;
        match kind {
            Kind::Entity => event.uid() == own,
            Kind::Chat => event.cot_type() == Chat::TYPE && Chat::sender(event) == Some(own),
            Kind::Alert => event.uid() == Alert::uid_of(own),
            Kind::Delete | Kind::LinkControl | Kind::Other => false,
        }
    }

    /// `link` may be saying that one of its users has left, or is not there.
    fn hear_of_absence(&mut self, now: Now, event: &Event, link: LinkId) {
        if let Some(Delete { target, forced: false }) = Delete::read(event) {
            self.contacts.end_path(now.instant, target, link);
        } else if let Some(Receipt { message_id, kind: ReceiptKind::Bounced }) =
            Receipt::read(event)
        {
            for uid in self.await_again(&message_id) {
                self.contacts.end_path(now.instant, &uid, link);
            }
        }
    }

    /// Whether `event` is a server's outdated view of a device that is in reach first hand. That is
    /// a report that a bridge sent up, or a notice that the device's proxy connection has closed.
    fn is_bridged_back(&self, now: Now, event: &Event, kind: Kind) -> bool {
        let is_member = |uid| self.contacts.is_member(now.instant, uid);
        let is_newer =
            || self.picture.find(event.uid()).is_some_and(|held| event.time() > held.event.time());
        match kind {
            Kind::Entity => is_member(event.uid()) && !is_newer(),
            _ => Delete::read(event).is_some_and(|delete| is_member(delete.target)),
        }
    }

    fn hear_device(
        &mut self,
        now: Now,
        who: &Presence<'_>,
        link: LinkId,
        path: Path,
        skew: Option<i64>,
    ) {
        if self.contacts.hear(now.instant, who, path, skew) {
            // A device that has just arrived should not wait half a minute to see the operator.
            // On the mesh it catches up instead.
            if link != self.team {
                self.beacon.hurry(now.instant);
            }
            self.owe_awaiting(now.instant, who.uid, link);
        }
    }

    fn show_report(
        &mut self,
        now: Now,
        event: &Arc<Event>,
        source: &Source,
    ) -> Result<(), Ignored> {
        match self.picture.find(event.uid()).filter(|held| !held.is_pinned()) {
            Some(held) if self.seen.same(&held.event, event) => return Err(Ignored::Duplicate),
            Some(held) if !held.archived => {}
            Some(_) => {
                self.check_report(now, event, source)?;
                self.before_change(event.uid(), source);
            }
            None => self.check_report(now, event, source)?,
        }
        self.picture.update(now, event.clone(), source.clone())
    }
}
