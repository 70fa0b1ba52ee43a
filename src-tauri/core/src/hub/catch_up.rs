//! Gives a link what it has missed: because it is new, or because the way to it has opened.

use std::sync::Arc;

use picket_cot::{Event, Now, Timestamp, view::Addressees};

use super::{Hub, Output};
use crate::{
    Class, LinkId, Mode, Parcel, Source,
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
        } else {
            if link == LinkId::Mesh {
                self.resume_mesh(now);
                self.repeat_alerts(now, link, |_| true);
            }
            self.reshare(now, link);
            self.replay(now, link, |_| true);
        }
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
        self.repeat_alerts(now, link, &picked);
        self.replay(now, link, picked);
    }

    /// Offers `link` the standing alerts from the sources `picked`, which may have been sent only once.
    pub(super) fn repeat_alerts(
        &mut self,
        now: Now,
        link: LinkId,
        picked: impl Fn(&Source) -> bool,
    ) {
        let alerts =
            self.alerts.live().filter_map(|alert| Some((&alert.event, alert.source.as_ref()?)));
        for (event, source) in self.owed(link, alerts.filter(|(_, source)| picked(source))) {
            self.offer(now.instant, &event, &source, link, (Audience::Everyone, Vec::new()));
        }
    }

    /// Offers `link` what others have put in the picture for everyone, from the sources `picked`.
    pub(super) fn replay(&mut self, now: Now, link: LinkId, picked: impl Fn(&Source) -> bool) {
        let live =
            self.picture.iter().filter(|(_, entity)| entity.is_live() && picked(&entity.source));
        for (event, source) in
            self.owed(link, live.map(|(_, entity)| (&entity.event, &entity.source)))
        {
            self.offer(now.instant, &event, &source, link, (Audience::Everyone, Vec::new()));
        }
    }

    /// Those of `held` that are for everyone, and may go to `link`.
    fn owed<'a>(
        &self,
        link: LinkId,
        held: impl Iterator<Item = (&'a Arc<Event>, &'a Source)>,
    ) -> Vec<(Arc<Event>, Source)> {
        let wanted = |source: &Source| match (source.link, link) {
            // What came before this run has had its turn, and the mesh holds its own.
            (None, _) | (Some(LinkId::Mesh), LinkId::Mesh) => false,
            (Some(_), _) => {
                route(&self.policy, source, self.way(link, Audience::Everyone, source)).is_ok()
            }
        };
        let owed =
            held.filter(|(event, source)| wanted(source) && Addressees::read(event).is_none());
        owed.map(|(event, source)| (event.clone(), source.clone())).collect()
    }
}
