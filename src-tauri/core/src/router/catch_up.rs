//! Gives a link what it has missed: because it is new, or because the way to it has opened.

use std::sync::Arc;

use picket_cot::{Event, Now, Timestamp, view::Addressees};

use super::{Output, Router, owing::Outbound};
use crate::{
    Class, EventId, LinkId, Log, Mode, OutboundEvent, Source, Trust, mark::Sharing, order::Subject,
    picture::Entity, route::Audience,
};

impl Router {
    /// Gives the picture as it stands to a link that has none of it.
    pub fn catch_up(&mut self, now: Now, link: LinkId) {
        let profile = self.profile(link);
        if profile.trust == Trust::Client && profile.budget.is_none() {
            let outgoing: Vec<_> = self
                .public_picture()
                .map(|(event, class, _)| OutboundEvent::new(event.clone(), class))
                .collect();
            self.outputs
                .extend(outgoing.into_iter().map(|outbound| Output::Transmit(link, outbound)));
            return;
        } else if !self.links.contains_key(&link) {
            self.handle_link_up(now, link);
        }
        if link == self.team {
            self.log.write(|tx| tx.forget_unsigned());
            // A mesh that has just left Listen may have dropped what it was handed.
            self.links.entry(link).and_modify(|state| state.in_flight.clear());
            self.wake(link);
        }
        self.renew_marks(now);
        self.reopen(now, link, |_, _| true);
    }

    /// All that a local client may be shown, each with its class and when it was heard: what is live
    /// and for everyone, and in Listen nothing of the operator's.
    pub fn public_picture(&self) -> impl Iterator<Item = (&Arc<Event>, Class, Timestamp)> {
        let live = self.picture.iter().map(|(_, entity)| entity).filter(|entity| entity.is_live());
        let entities = live.map(|entity| (&entity.event, entity.source.class, entity.heard));
        let shared = entities.filter(|(event, class, _)| match self.sharing(event.uid()) {
            Some(sharing) => *sharing == Sharing::Everyone,
            // A mark whose sharing was lost may have been private.
            None => *class != Class::Operator,
        });
        let alerts = self.alerts.live().map(|alert| (&alert.event, Class::Open, alert.heard));
        let own = self.last_report.iter().chain(&self.last_call);
        let own = own.map(|event| (event, Class::Operator, event.time()));
        shared.chain(alerts).chain(own).filter(|(event, class, _)| {
            !matches!(class, Class::Imported(_))
                && (*class != Class::Operator || self.policy.mode == Mode::Active)
                && Addressees::read(event).is_none()
        })
    }

    /// The mesh has brought an event that has lost here. If it lacks the winner, it is given that.
    /// It does after a new mission key, and for a marker that a database of version 3 had stored.
    pub(super) fn answer_outdated(&mut self, now: Now, outdated: &Event, source: &Source) {
        if !self.is_from_team(source) || !self.policy.mesh_keyed {
            return;
        }
        for subject in Subject::all_of(outdated) {
            let Some(winner) = self.held(now, subject) else { continue };
            match self.log.read(|tx| tx.header(winner.id)) {
                Some(header) => self.owe_mesh_again(&header),
                None => self.log_stored(now, subject.uid()),
            }
        }
    }

    /// Logs a marker of somebody else's that only the picture has.
    fn log_stored(&mut self, now: Now, uid: &str) {
        let is_public = |entity: &&Entity| {
            let is_known =
                matches!(entity.source.class, Class::Peer | Class::Vouched | Class::Upstream);
            is_known
                && entity.archived
                && self.sharing(uid).is_none()
                && Addressees::read(&entity.event).is_none()
        };
        let Some(entity) = self.picture.find(uid).filter(is_public) else { return };
        let (event, source) =
            (entity.event.clone(), Source { link: None, ..entity.source.clone() });
        let id = EventId::of(&event);
        let (placing, new) =
            (self.place_own(now, id, &event), self.new_event(now, id, &event, &source));
        self.record(now, new, Some(&placing), Outbound { is_copy: true, ..Outbound::default() });
    }

    /// The way to `link` has opened for the sources `picked`.
    pub(super) fn reopen(
        &mut self,
        now: Now,
        link: LinkId,
        picked: impl Fn(&Self, &Source) -> bool,
    ) {
        if self.links.contains_key(&link) {
            self.owe_missed(now.instant, link, &picked);
            self.replay(now, link, picked);
        }
    }

    /// Offers `link` the position reports that others have sent to everyone, from the sources `picked`.
    pub(super) fn replay(
        &mut self,
        now: Now,
        link: LinkId,
        picked: impl Fn(&Self, &Source) -> bool,
    ) {
        let is_wanted = |source: &Source| {
            // The mesh holds its own.
            source.link.is_some_and(|from| from != link)
                && self.route(source, link, Audience::Everyone).is_ok()
        };
        let live = self.picture.iter().map(|(_, entity)| entity).filter(|entity| {
            !entity.stale && picked(self, &entity.source) && is_wanted(&entity.source)
        });
        let reports = live.filter(|entity| {
            !Log::keeps(&entity.event) && Addressees::read(&entity.event).is_none()
        });
        let mut reports: Vec<_> =
            reports.map(|entity| (entity.event.clone(), entity.source.clone())).collect();
        // The picture is in no order, and a seeded run must be the same each time.
        reports.sort_by(|(one, _), (other, _)| one.uid().cmp(other.uid()));
        for (event, source) in reports {
            self.dispatch(now.instant, &event, &source, None, vec![link]);
        }
    }
}
