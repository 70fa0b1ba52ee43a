//! What goes to the server.

use std::{sync::Arc, time::Duration};

use picket_core::{Class, Log, Mode, Operator, OutboundEvent};
use picket_cot::{Draft, Event, view::Delete};

use super::Session;
use crate::{UpstreamIdentity, upstream::SendError};

/// Maximum time between the operator's reports to the server.
const PRESENCE_INTERVAL: Duration = Duration::from_secs(60);
const PRESENCE_LIFETIME: Duration = Duration::from_secs(135);

impl Session<'_> {
    /// Servers take a connection's first report for its identity, so this goes before all else.
    pub(super) async fn introduce(&mut self) {
        let UpstreamIdentity { operator, mode, .. } = self.link.wiring.identity.borrow().clone();
        let operator = if mode == Mode::Active {
            operator
        } else {
            Operator { position: None, fix: None, ..operator }
        };
        let now = self.link.wiring.clock.now();
        if let Ok(presence) = operator.report(now.utc, PRESENCE_LIFETIME).finish() {
            self.send_own(&presence);
        }
        if self.callsign.is_none() {
            self.callsign = Some(operator.callsign);
            self.link.uid_limit.handle_connected(now.instant);
            let address = self.link.server.0.target.address.to_string();
            self.link.wiring.note_connected(&address);
            self.tick().await;
        }
    }

    pub(super) async fn send(&mut self, outbound: OutboundEvent) {
        let (own, event) = (outbound.class == Class::Operator, &outbound.event);
        if own && event.is_device() {
            return self.send_own(event);
        }
        let now = self.link.wiring.clock.now().instant;
        self.link
            .alerts
            .before_sending(now, event)
            .iter()
            .for_each(|cancel| self.send_tagged(cancel));
        match self.prepare(&outbound) {
            Ok(prepared) => prepared.iter().for_each(|event| self.connection.send(event)),
            Err(error) => {
                self.link.wiring.refuse(&error.to_string());
                return self.link.wiring.ack(outbound, Err(error)).await;
            }
        }
        self.link.wiring.status.sent += 1;
        if own || Log::keeps(event) {
            self.unconfirmed.push_back((self.connection.ask_receipt(), outbound));
        }
    }

    /// Sends an event that the link has made itself.
    pub(super) fn send_tagged(&mut self, event: &Event) {
        let wiring = &mut self.link.wiring;
        if let Ok(tagged) = event.for_upstream(&wiring.uid, wiring.clock.now().utc) {
            self.connection.send(&tagged);
        }
    }

    /// What goes by the operator's connection. A device's report goes by its proxy connection, once it has one.
    fn prepare(&mut self, outbound: &OutboundEvent) -> Result<Option<Arc<Event>>, SendError> {
        let (now, own_uid) = (self.link.wiring.clock.now(), &self.link.wiring.uid);
        let mut event = Arc::new(outbound.event.for_upstream(own_uid, now.utc)?);
        if let Some(Delete { target, forced: false }) = Delete::read(&event) {
            self.proxies.end_lease(now.instant, target);
            if self.proxies.users.has_uid(now.instant, target) {
                return Ok(None);
            }
        } else if event.is_device() {
            if !self.link.uid_limit.allows_reports() {
                return Ok(None);
            }
            let origin = outbound.origin.clone().unwrap_or_else(|| own_uid.clone());
            // Another upstream's devices are many, and are only shown.
            let has_proxy = outbound.class != Class::Upstream && event.has_endpoint();
            let is_taken = has_proxy && self.proxies.send(now.instant, &event, origin);
            if self.proxies.users.has_uid(now.instant, event.uid()) {
                return Ok(None);
            }
            self.link.uid_limit.handle_report(now.instant);
            if is_taken {
                return Ok(None);
            }
            // With `takv`, taky would take the report for this connection's own.
            event = Draft::without(&event, |child| child.name() == "takv").finish()?.into();
        }
        // Users would send direct messages to an endpoint, and the server has no route for them.
        Ok(Some(if event.has_endpoint() { event.with_endpoint(None)?.into() } else { event }))
    }

    fn send_own(&mut self, report: &Event) {
        self.presence_due = self.link.wiring.clock.now().instant + PRESENCE_INTERVAL;
        self.link.wiring.status.sent += 1;
        self.send_tagged(report);
    }
}
