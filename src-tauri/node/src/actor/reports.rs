//! Passes on to the engine what the links report, and does the rest that follows from it.

use picket_core::{Ignored, LinkId, Mode, Source};
use picket_cot::{Event, Now};
use picket_links::LinkEvent;
use tracing::debug;

use super::{Actor, Outcome};
use crate::api::{Notification, Tone};

impl Actor {
    pub(super) fn handle_report(&mut self, now: Now, (from, report): picket_links::Tagged) {
        // An upstream that has connected has a tag, by which others say what it already has.
        if let LinkEvent::Up(LinkId::Upstream(_)) = report {
            self.review_bridge(now);
        }
        let outcome = self.engine.handle_link_event(now, from.unwrap_or(LinkId::INGEST), &report);
        match report {
            LinkEvent::Received(event, source) => self.note_outcome(&event, &source, outcome),
            LinkEvent::Offered(event, source, asker) => {
                self.note_outcome(&event, &source, outcome);
                self.answers.push((asker, outcome));
            }
            LinkEvent::Joined(link, queue) => drop(self.clients.insert(link, queue)),
            LinkEvent::Down(link) => drop(self.clients.remove(&link)),
            LinkEvent::Deserted => {
                for link in std::mem::take(&mut self.clients).into_keys() {
                    self.engine.router.handle_link_down(now, link);
                }
            }
            LinkEvent::Failed(name) => self.notify(format!(
                "{name} met a fault in Picket, and was started again. The log has the details."
            )),
            LinkEvent::Present { profile, new, .. } => {
                if new && self.settings.mode == Mode::Listen {
                    let title = format!("{} is on the mesh", profile.callsign);
                    let body = "They cannot see you in Listen.".into();
                    self.announce(Notification { title, body, tone: Tone::Invitation });
                }
                self.review_due = now.instant;
            }
            LinkEvent::Asked(asker) => {
                let picture = self.engine.router.public_picture();
                _ = asker.send(picture.map(|(event, _, heard)| (event.clone(), heard)).collect());
            }
            LinkEvent::Sent { event, to, outcome } => {
                debug!(uid = event.uid(), to = to.as_deref(), ?outcome, "sent")
            }
            LinkEvent::Up(_)
            | LinkEvent::Restarted(_)
            | LinkEvent::Empty(_)
            | LinkEvent::Confirmed(..) => {}
        }
    }

    fn note_outcome(&mut self, event: &Event, source: &Source, outcome: Outcome) {
        let (uid, cot_type, link) = (event.uid(), event.cot_type(), &*source.label);
        match outcome {
            Ok(()) => debug!(uid, cot_type, link, "accepted"),
            Err(Ignored::PictureFull) => {
                self.notify("The map is full, so new items are not shown.")
            }
            Err(why @ (Ignored::AlertsFull | Ignored::AlertTooLarge)) => {
                self.notify(format!("An alert is not shown: {why}."))
            }
            Err(why) => debug!(uid, cot_type, link, "ignored: {why}"),
        }
        if let Err(why) = outcome
            && source.link == Some(LinkId::INGEST)
        {
            self.gateway.count_ignored(why)
        }
    }
}
