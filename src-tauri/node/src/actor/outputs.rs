//! Carries out what the hub asks: first all that is to be stored, then all that is to be sent.

use std::collections::BTreeMap;

use picket_core::{Class, LinkId, Output, Parcel, picture::Change, route::Refusal};
use picket_cot::{Now, view::Receipt};
use tracing::{info, trace, warn};

use super::Actor;
use crate::api::{Notification, Tone};

impl Actor {
    /// What cannot be stored is sent all the same, since a full disk must not stop a call for help.
    /// It is stored when the disk allows.
    pub(super) fn carry_out(&mut self, now: Now) {
        self.follow_picture();
        self.gateway.count_entities(self.hub.picture().live());
        self.unsaved.alerts.extend(self.hub.alerts_mut().take_changes());
        let mut parcels = BTreeMap::<_, Vec<_>>::new();
        while let Some(output) = self.hub.poll_output() {
            match output {
                Output::Store(record) => self.unsaved.records.push(record),
                Output::Transmit(link, parcel) => parcels.entry(link).or_default().push(parcel),
                Output::Refused(_, event, Refusal::Overflow) if event.is_urgent() => self.notify(
                    "Too much is waiting at the bridge, and some chat or alerts did not cross.",
                ),
                Output::Refused(link, event, why) => {
                    trace!(uid = event.uid(), ?link, "not routed: {why}")
                }
                Output::AlertRaised(standing) => {
                    let alert = self.alert_status(&standing);
                    let (callsign, kind, position) = (&alert.callsign, &alert.name, alert.position);
                    warn!(callsign, kind, ?position, "alert raised");
                    let body =
                        alert.from_operator.map_or("Open Picket for details".into(), |way| {
                            way.written(self.settings.display.units)
                        });
                    self.announce(Notification {
                        title: format!("{}: {}", alert.name, alert.callsign),
                        body,
                        tone: Tone::Alarm,
                    });
                }
                Output::AlertCancelled(standing) => {
                    let alert = self.alert_status(&standing);
                    info!(callsign = alert.callsign, "alert cancelled");
                    let title = format!("{} cancelled their alert", alert.callsign);
                    self.announce(Notification { title, body: alert.name, tone: Tone::News });
                }
            }
        }
        self.save(now);
        for (link, mut parcels) in parcels {
            if !self.store.is_durable() {
                self.withhold_receipts(link, &mut parcels);
            }
            self.transmit(now, link, parcels);
        }
        self.answers.drain(..).for_each(|(asker, outcome)| _ = asker.send(outcome));
    }

    /// The operator's receipt would tell the sender to stop trying. The hub offers it again later.
    fn withhold_receipts(&mut self, link: LinkId, parcels: &mut Vec<Parcel>) {
        let is_own_receipt = |parcel: &mut Parcel| {
            parcel.class == Class::Operator && Receipt::read(&parcel.event).is_some()
        };
        for withheld in parcels.extract_if(.., is_own_receipt) {
            // No confirmation will come, and waiting for one would hold up a further try.
            self.hub.handle_confirmed(link, &withheld.event);
        }
    }

    fn follow_picture(&mut self) {
        for change in self.hub.picture_mut().take_changes() {
            match (change, &mut self.feed) {
                (Change::Archive(uid), _) => drop(self.unsaved.entities.insert(uid)),
                (Change::Updated(id), Some(feed)) => feed.update(id),
                (Change::Removed(id), Some(feed)) => feed.remove(id),
                (Change::Updated(_) | Change::Removed(_), None) => {}
            }
        }
    }

    fn transmit(&mut self, now: Now, link: LinkId, parcels: Vec<Parcel>) {
        let (queue, name) = match link {
            LinkId::STREAM => {
                // The gateway does not know whether anybody reads it, so it confirms nothing.
                return self.gateway.serve(now.utc, parcels);
            }
            LinkId::Lan => (Some(&self.lan.queue), "The LAN link"),
            LinkId::Mesh => (Some(&self.mesh.queue), "The mesh"),
            LinkId::Upstream(id) => {
                (self.upstreams.get(id).and_then(|upstream| upstream.queue()), "An upstream")
            }
            LinkId::Local(_) => (self.clients.get(&link), "A client"),
        };
        for refused in queue.map(|queue| queue.push(parcels)).unwrap_or_default() {
            // No confirmation will come, and waiting for one would hold up a further try.
            self.hub.handle_confirmed(link, &refused.event);
            self.notify(format!("{name} cannot keep up, and some events were not sent."));
        }
    }

    pub(super) fn announce(&self, notification: Notification) {
        // Without a window nobody is listening.
        let _ = self.notifications.send(notification);
    }
}
