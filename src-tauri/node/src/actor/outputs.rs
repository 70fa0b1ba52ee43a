//! Carries out what a turn has stored: shows it, and sends it.

use std::time::Duration;

use picket_core::{LinkId, OutboundEvent, Output, picture::Change, route::Refusal};
use picket_cot::Now;
use picket_links::Queue;
use tracing::{info, trace, warn};

use super::Actor;
use crate::api::{Notification, Tone};

/// With this many alerts and messages in its queue, a link's backlog stays in the log.
const BUSY_QUEUE: usize = 256;

/// How often such a queue is looked at.
pub(super) const BUSY_INTERVAL: Duration = Duration::from_millis(10);

impl Actor {
    pub(super) fn carry_out(&mut self, now: Now) {
        let turn = self.engine.commit(now);
        self.gateway.count_entities(self.engine.router.picture().live());
        for (link, outgoing) in turn.outgoing {
            self.transmit(now, link, outgoing);
        }
        for change in turn.changes {
            match (change, &mut self.feed) {
                (Change::Updated(id), Some(feed)) => feed.update(id),
                (Change::Removed(id), Some(feed)) => feed.remove(id),
                _ => {}
            }
        }
        turn.outputs.into_iter().for_each(|output| self.show(output));
        self.show_stored(turn.has_records, &turn.messages, turn.news);
        self.answers.drain(..).for_each(|(asker, outcome)| _ = asker.send(outcome));
        for link in std::mem::take(&mut self.busy) {
            let is_busy = self.queue(link).0.is_some_and(|queue| queue.backlog() >= BUSY_QUEUE);
            self.engine.router.handle_link_busy(link, is_busy);
            self.busy.extend(is_busy.then_some(link));
        }
    }

    pub(super) fn announce(&self, notification: Notification) {
        // Without a window nobody is listening.
        let _ = self.notifications.send(notification);
    }

    fn show(&mut self, output: Output) {
        match output {
            Output::Refused(_, event, Refusal::Overflow) if event.is_urgent() => {
                self.notify("Some chat or alerts waited a week for a link, and were not sent.")
            }
            Output::Refused(link, event, why) => {
                trace!(uid = event.uid(), ?link, "not routed: {why}")
            }
            Output::AlertRaised(standing) => {
                let alert = self.alert_status(&standing);
                let (callsign, kind, position) = (&alert.callsign, &alert.name, alert.position);
                warn!(callsign, kind, ?position, "alert raised");
                let body = alert.from_operator.map_or("Open Picket for details".into(), |way| {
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
            Output::Store(_) | Output::Transmit(..) => {}
        }
    }

    fn transmit(&mut self, now: Now, link: LinkId, outgoing: Vec<OutboundEvent>) {
        if link == LinkId::STREAM {
            // The gateway does not know whether anybody reads it, so it confirms nothing.
            return self.gateway.serve(now.utc, outgoing);
        }
        let has_urgent = outgoing.iter().any(|outbound| outbound.event.is_urgent());
        let (queue, name) = self.queue(link);
        if queue.is_some_and(|queue| !queue.push(outgoing).is_empty()) {
            self.notify(format!("{name} cannot keep up, and some events were not sent."));
        }
        self.busy.extend(has_urgent.then_some(link));
    }

    /// A link's queue, and what to call the link.
    fn queue(&self, link: LinkId) -> (Option<&Queue>, &'static str) {
        match link {
            LinkId::Lan => (Some(&self.lan.queue), "The LAN link"),
            LinkId::Mesh => (Some(&self.mesh.queue), "The mesh"),
            LinkId::Upstream(id) => {
                (self.upstreams.get(id).and_then(|upstream| upstream.queue()), "An upstream")
            }
            LinkId::Local(_) => (self.clients.get(&link), "A client"),
        }
    }
}
