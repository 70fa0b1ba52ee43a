//! What comes from the server.

use std::time::{Duration, Instant};

use picket_cot::{
    Event,
    view::{Delete, Receipt},
};

use super::Session;
use crate::tak_server::{
    audience::{ConnectionId, is_about_file},
    connection::{ConnectionEvent, Software},
    secondary::News,
};

impl Session<'_> {
    /// Takes what has happened on the operator's connection.
    pub(super) async fn handle_own(&mut self, happened: ConnectionEvent) {
        match happened {
            ConnectionEvent::Received(event) => self.hear(event).await,
            ConnectionEvent::ChannelsChanged => self.channels_changed.notify_one(),
            ConnectionEvent::Refused(cause) => self.refuse(&cause),
            ConnectionEvent::Progress => {}
        }
    }

    pub(super) async fn handle_secondary(&mut self, id: ConnectionId, news: News) {
        let now = self.link.wiring.clock.now().instant;
        match news {
            News::Introduced => self.proxies.handle_introduced(id),
            News::Receiving(device) => self.audience.add(now, id, device),
            News::Received(event) => self.pass_on(now, id, *event).await,
            News::CaughtUp(barrier) => self.audience.handle_caught_up(id, barrier),
            News::Ended => {
                self.audience.remove(now, id);
                self.proxies.handle_end(now, id);
                if self.witness.0.take_if(|witness| *witness == id).is_some() {
                    self.witness.1.back_off(now);
                }
            }
        }
    }

    pub(super) fn exchange_barriers(&mut self, now: Instant) {
        if let Some(barrier) = self.audience.poll_barrier(now) {
            self.connection.ask_barrier(barrier);
            self.secondaries.ask(barrier);
        }
        while let Some(barrier) = self.connection.poll_barrier() {
            self.audience.handle_caught_up(ConnectionId::OPERATOR, barrier);
        }
    }

    pub(super) async fn pass_on_decided(&mut self) {
        while let Some(decided) = self.audience.poll_event() {
            match decided {
                Ok(event) => self.link.wiring.receive(event, Duration::ZERO).await,
                Err(cause) => self.refuse(&cause),
            }
        }
    }

    async fn hear(&mut self, event: Event) {
        let now = self.link.wiring.clock.now();
        // A bounce still has our flow tag.
        if let Some(receipt) = Receipt::from_bounce(&event, now.utc) {
            return self.link.wiring.receive(receipt, Duration::ZERO).await;
        } else if event.has_flowed_through(&self.link.wiring.uid) {
            let correction = self.link.alerts.correction(now.instant, &event);
            return correction.iter().flatten().for_each(|event| self.send_tagged(event));
        } else if let Some(Delete { target, forced: false }) = Delete::read(&event) {
            let has_left = self.proxies.users.handle_departure(now.instant, &target.into());
            // The end of a connection is not the end of a device that is on this side.
            if !has_left || self.proxies.has(now.instant, target) {
                return self.review_proxies();
            }
        }
        self.proxies.users.handle_event(now.instant, &event);
        self.pass_on(now.instant, ConnectionId::OPERATOR, event).await;
    }

    async fn pass_on(&mut self, now: Instant, on: ConnectionId, event: Event) {
        let may_be_private = event.may_be_private();
        // OpenTAKServer keeps the addressees, and answers a ping before it has delivered all.
        let is_clear = self.link.server.is(Software::OpenTakServer) && !is_about_file(&event);
        if may_be_private && !is_clear {
            self.audience.handle_event(now, on, event);
        } else if on == ConnectionId::OPERATOR || !may_be_private {
            self.link.wiring.receive(event, Duration::ZERO).await;
        }
    }

    fn refuse(&mut self, cause: &picket_cot::Error) {
        self.link.wiring.refuse(&format!("a message from it was refused: {cause}"));
    }
}
