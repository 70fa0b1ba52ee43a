//! Passes on to the engine what the links report, and does the rest that follows from it.

use picket_core::{Ignored, LinkId, Mode, Source};
use picket_cot::{Event, Now};
use picket_links::Report;
use tracing::debug;

use super::{Actor, Outcome};
use crate::api::{Notification, Tone};

impl Actor {
    pub(super) fn handle_report(&mut self, now: Now, report: Report) {
        // An upstream that has connected has a tag, by which others say what it already has.
        if let Report::Up(LinkId::Upstream(_)) = report {
            self.review_bridge(now);
        }
        let outcome = self.engine.handle_report(now, &report);
        match report {
            Report::Received(event, source) => self.note_outcome(&event, &source, outcome),
            Report::Offered(event, source, asker) => {
                self.note_outcome(&event, &source, outcome);
                self.answers.push((asker, outcome));
            }
            Report::Joined(link, queue) => drop(self.clients.insert(link, queue)),
            Report::Down(link) => drop(self.clients.remove(&link)),
            Report::Deserted => {
                for link in std::mem::take(&mut self.clients).into_keys() {
                    self.engine.hub.handle_link_down(now, link);
                }
            }
            Report::Failed(name) => self.notify(format!(
                "{name} met a fault in Picket, and was started again. The log has the details."
            )),
            Report::Present { profile, new, .. } => {
                if new && self.settings.mode == Mode::Listen {
                    let title = format!("{} is on the mesh", profile.callsign);
                    let body = "They cannot see you in Listen.".into();
                    self.announce(Notification { title, body, tone: Tone::Invitation });
                }
                self.review_due = now.instant;
            }
            Report::Asked(asker) => {
                let picture = self.engine.hub.public_picture();
                _ = asker.send(picture.map(|(event, _, heard)| (event.clone(), heard)).collect());
            }
            Report::Sent { event, to, outcome } => {
                debug!(uid = event.uid(), to = to.as_deref(), ?outcome, "sent")
            }
            Report::Up(_) | Report::Restarted(_) | Report::Empty(_) | Report::Confirmed(..) => {}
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
