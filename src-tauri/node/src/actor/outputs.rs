//! Carries out what the hub asks: first all that is to be stored, then all that is to be sent.

use std::time::Duration;

use picket_core::{
    LinkId, Output, Parcel, Record,
    chat::{Message, RoomId},
    picture::Change,
    route::Refusal,
};
use picket_cot::{Now, view::Receipt};
use tracing::{info, trace, warn};

use super::Actor;
use crate::{
    api::{Notification, Tone},
    describe::cut,
    store::Unsaved,
};

/// While the database cannot be written: how much may wait for it, and how often it is tried.
const MAX_UNSAVED: usize = 50_000;
const SAVE_RETRY: Duration = Duration::from_secs(2);

impl Actor {
    /// What cannot be stored is sent all the same, since a full disk must not stop a call for help.
    /// It is stored when the disk allows.
    pub(super) fn carry_out(&mut self, now: Now) {
        self.follow_picture();
        self.gateway.count_entities(self.hub.picture().live());
        self.unsaved.alerts.extend(self.hub.alerts_mut().take_changes());
        let mut parcels = Vec::new();
        while let Some(output) = self.hub.poll_output() {
            match output {
                Output::Store(record) => self.unsaved.records.push(record),
                Output::Transmit(link, parcel) => parcels.push((link, parcel)),
                Output::Refused(_, event, Refusal::Overflow) if event.is_urgent() => self.notify(
                    "Too much is waiting at the bridge, and some chat or alerts did not cross.",
                ),
                Output::Refused(link, event, why) => {
                    trace!(uid = event.uid(), ?link, "not routed: {why}")
                }
                Output::AlertRaised(standing) => {
                    let alert = self.alert_status(&standing);
                    warn!(callsign = alert.callsign, kind = alert.name, position = ?alert.position, "alert raised");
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
        // A receipt would tell the sender to stop trying. The hub offers it again later.
        parcels.retain(|(_, parcel)| {
            self.save_after.is_none() || Receipt::read(&parcel.event).is_none()
        });
        parcels.into_iter().for_each(|(link, parcel)| self.transmit(now, link, parcel));
        self.answers.drain(..).for_each(|(asker, outcome)| _ = asker.send(outcome));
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

    fn save(&mut self, now: Now) {
        if self.unsaved.len() == 0 || self.save_after.is_some_and(|after| now.instant < after) {
            return;
        }
        let unsaved = std::mem::take(&mut self.unsaved);
        self.touch_status();
        match self.store.save(&self.hub, &unsaved) {
            Ok(new) => {
                self.save_after = None;
                new.into_iter()
                    .filter_map(notification)
                    .for_each(|notification| self.announce(notification));
                if !unsaved.records.is_empty() {
                    self.chat_changed();
                }
            }
            Err(cause) => {
                self.save_after = Some(now.instant + SAVE_RETRY);
                self.keep_unsaved(unsaved, &cause);
            }
        }
    }

    fn keep_unsaved(&mut self, unsaved: Unsaved, cause: &rusqlite::Error) {
        self.notify(format!("Chat and markers are not being stored: {cause}. Check the disk."));
        // The chat panel shows only what is stored, so the latest message is shown here instead.
        let latest = unsaved.records.iter().rev().find_map(|record| match record {
            Record::Message(message) => notification(message),
            _ => None,
        });
        latest.into_iter().for_each(|Notification { title, body, .. }| {
            self.notify(format!("Not yet stored, from {title}: {body:?}"))
        });
        if unsaved.len() <= MAX_UNSAVED {
            self.unsaved = unsaved;
        } else {
            self.notify("Too much was waiting to be stored, and it has been dropped.");
        }
    }

    fn transmit(&mut self, now: Now, link: LinkId, parcel: Parcel) {
        let (queue, name) = match link {
            LinkId::STREAM => {
                // The gateway does not know whether anybody reads it, so it confirms nothing.
                return self.gateway.serve(now.utc, parcel);
            }
            LinkId::Lan => (Some(&self.lan.queue), "The LAN link"),
            LinkId::Mesh => (Some(&self.mesh.queue), "The mesh"),
            LinkId::Upstream(id) => {
                (self.upstreams.get(id).and_then(|upstream| upstream.queue()), "An upstream")
            }
            LinkId::Local(_) => (self.clients.get(&link), "A client"),
        };
        if let Some(Err(refused)) = queue.map(|queue| queue.push(parcel)) {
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

/// For a message from somebody else.
fn notification(message: &Message) -> Option<Notification> {
    let sender = cut(message.sender.name());
    let title = match message.room.id {
        RoomId::Direct(_) => sender,
        _ => format!("{sender} in {}", cut(&message.room.name)),
    };
    message.recipients.is_none().then(|| Notification {
        title,
        body: cut(&message.text),
        tone: Tone::News,
    })
}
