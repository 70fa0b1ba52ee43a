//! Gives a link what it has missed: because it is new, or because the way to it has opened.

use std::sync::Arc;

use picket_cot::{Event, Now, Timestamp, view::Addressees};

use super::{Hub, Output};
use crate::{
    Class, LinkId, Log, Mode, Parcel, Source,
    mark::Sharing,
    route::{Audience, route},
};

impl Hub {
    /// Gives the picture as it stands to a link that has none of it.
    pub fn catch_up(&mut self, now: Now, link: LinkId) {
        if let LinkId::Local(_) = link {
            let parcels: Vec<_> = self
                .public_picture()
                .map(|(event, class, _)| Parcel::new(event.clone(), class))
                .collect();
            self.outputs.extend(parcels.into_iter().map(|parcel| Output::Transmit(link, parcel)));
            return;
        } else if !self.links.contains_key(&link) {
            self.handle_link_up(now, link);
        }
        if link == LinkId::Mesh {
            self.log.write(|tx| tx.forget_unsigned());
            // A mesh that has just left Listen may have dropped what it was handed.
            self.links.entry(link).and_modify(|egress| egress.in_flight.clear());
            self.wake(link);
        }
        self.renew_marks(now);
        self.reopen(now, link, |_| true);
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

    /// The way to `link` has opened for the sources `picked`.
    pub(super) fn reopen(&mut self, now: Now, link: LinkId, picked: impl Fn(&Source) -> bool) {
        if self.links.contains_key(&link) {
            self.owe_missed(now.instant, link, &picked);
            self.replay(now, link, picked);
        }
    }

    /// Offers `link` the position reports that others have sent to everyone, from the sources `picked`.
    pub(super) fn replay(&mut self, now: Now, link: LinkId, picked: impl Fn(&Source) -> bool) {
        let is_wanted = |source: &Source| match (source.link, link) {
            // The mesh holds its own.
            (None, _) | (Some(LinkId::Mesh), LinkId::Mesh) => false,
            (Some(_), _) => {
                route(&self.policy, source, self.way(link, Audience::Everyone, source)).is_ok()
            }
        };
        let live =
            self.picture.iter().map(|(_, entity)| entity).filter(|entity| {
                !entity.stale && picked(&entity.source) && is_wanted(&entity.source)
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
