//! Passes on to the hub what the links report.

use std::{sync::Arc, time::Duration};

use picket_core::{Ignored, LinkId, Mode, Source, Uid};
use picket_cot::{Event, Now, Point, view::Presence};
use picket_links::Report;
use picket_mesh::Profile;
use tracing::debug;

use super::{Actor, Outcome};
use crate::api::{Notification, Tone};

impl Actor {
    pub(super) fn handle_report(&mut self, now: Now, report: Report) {
        match report {
            Report::Up(link) => {
                // Whatever an earlier connection left unconfirmed goes again.
                if let LinkId::Upstream(_) = link {
                    self.hub.handle_link_down(now, link);
                    self.review_bridge(now);
                }
                self.hub.handle_link_up(now, link);
            }
            Report::Down(link) => {
                self.clients.remove(&link);
                self.hub.handle_link_down(now, link);
            }
            Report::Restarted(link) => self.hub.handle_upstream_restart(link),
            Report::Failed(name) => self.notify(format!(
                "{name} met a fault in Picket, and was started again. The log has the details."
            )),
            Report::Deserted => {
                for link in std::mem::take(&mut self.clients).into_keys() {
                    self.hub.handle_link_down(now, link);
                }
            }
            Report::Empty(link) => self.hub.catch_up(now, link),
            Report::Joined(link, queue) => {
                self.clients.insert(link, queue);
                self.hub.handle_link_up(now, link);
                self.hub.catch_up(now, link);
            }
            Report::Confirmed(link, event) => self.hub.handle_confirmed(link, &event),
            Report::Present { uid, profile, lifetime, new } => {
                self.meet(now, uid, profile, lifetime, new)
            }
            Report::Received(event, source) => _ = self.receive(now, &event, source),
            Report::Offered(event, source, asker) => {
                let outcome = self.receive(now, &event, source);
                self.answers.push((asker, outcome));
            }
            Report::Asked(asker) => {
                _ = asker.send(
                    self.hub
                        .public_picture()
                        .map(|(event, _, heard)| (event.clone(), heard))
                        .collect(),
                );
            }
            Report::Sent { event, to, outcome } => {
                debug!(uid = event.uid(), to = to.as_deref(), ?outcome, "sent");
                self.hub.handle_sent(now, &event, to.as_ref(), outcome);
            }
        }
    }

    fn meet(&mut self, now: Now, uid: Uid, profile: Profile, lifetime: Duration, new: bool) {
        let (callsign, team, role) = (&*profile.callsign, &*profile.team, &*profile.role);
        let who = Presence { uid: &uid, callsign, team, role, point: Point::NOWHERE };
        self.hub.handle_presence(now, &who, LinkId::Mesh, lifetime);
        if new && self.settings.mode == Mode::Listen {
            let (title, body) =
                (format!("{callsign} is on the mesh"), "They cannot see you in Listen.".into());
            self.announce(Notification { title, body, tone: Tone::Invitation });
        }
        self.gate.handle_profile(now, uid, profile);
        self.review_due = now.instant;
    }

    fn receive(&mut self, now: Now, event: &Arc<Event>, source: Source) -> Outcome {
        let (link, by_gateway) = (source.label.clone(), source.link == Some(LinkId::INGEST));
        let (uid, cot_type) = (event.uid(), event.cot_type());
        let outcome = self.hub.handle_event(now, event.clone(), source);
        match outcome {
            Ok(()) => debug!(uid, cot_type, link = &*link, "accepted"),
            Err(Ignored::PictureFull) => {
                self.notify("The map is full, so new items are not shown.")
            }
            Err(why @ (Ignored::AlertsFull | Ignored::AlertTooLarge)) => {
                self.notify(format!("An alert is not shown: {why}."))
            }
            Err(why) => debug!(uid, cot_type, link = &*link, "ignored: {why}"),
        }
        outcome.inspect_err(|why| {
            if by_gateway {
                self.gateway.count_ignored(*why)
            }
        })
    }
}
