//! A node without its links: the router, the bridge's admission control and the database.
//!
//! The actor drives one with real links and the real clock, and the simulator with neither.

mod bridge;
mod chat;

use std::collections::BTreeMap;

use picket_core::{
    Ack, Ignored, LinkId, Operator, OutboundEvent, Output, Router, chat::Message, picture::Change,
    route::Policy,
};
use picket_cot::{Now, Point, view::Presence};
use picket_links::LinkEvent;
use picket_mesh::{AdmissionControl, DeviceKey};

use crate::store::{Store, StoreEvent, Unsaved};

const STORAGE_KEY_LABEL: &str = "picket-log/1 storage key";

/// Open one, configure its bridge, and [`Self::resume`] it. After that, each turn is any number of
/// link events and commands, followed by [`Self::commit`].
pub(crate) struct Engine {
    pub(crate) router: Router,
    pub(crate) admission: AdmissionControl,
    pub(crate) store: Store,
    pub(crate) unsaved: Unsaved,
    /// A command has changed a room or a message.
    has_chat_changed: bool,
    /// Names the mesh that the keys last led to.
    mesh: Option<String>,
    has_key: bool,
}

/// What a turn has stored, and so may now be shown and sent.
#[derive(Debug, Default)]
pub(crate) struct Turn {
    pub(crate) outgoing: BTreeMap<LinkId, Vec<OutboundEvent>>,
    /// The router's other outputs: refusals, and alerts that began or ended.
    pub(crate) outputs: Vec<Output>,
    pub(crate) changes: Vec<Change>,
    /// Those that the history did not have.
    pub(crate) messages: Vec<Message>,
    /// A room, a message or a receipt may have changed.
    pub(crate) has_records: bool,
    /// The number of unread messages must be counted again.
    pub(crate) has_chat_changed: bool,
    pub(crate) has_alerts_changed: bool,
    pub(crate) news: Vec<StoreEvent>,
}

impl Engine {
    /// Restores what `store` has. Also gives how many rows were unreadable.
    pub(crate) fn open(
        now: Now,
        mut store: Store,
        operator: Operator,
        policy: Policy,
    ) -> (Self, usize) {
        let admission = AdmissionControl::new(operator.uid.clone());
        let mut router = Router::with_log(now, operator, policy, store.log().clone());
        router.picture_mut().remember_people();
        let damaged = store.restore(now, &mut router);
        (
            Self {
                router,
                admission,
                store,
                unsaved: Unsaved::default(),
                has_chat_changed: false,
                mesh: None,
                has_key: false,
            },
            damaged,
        )
    }

    /// Takes the device's key and the mesh's name, which a locked keychain gives only later.
    pub(crate) fn follow_keys(&mut self, device: Option<&DeviceKey>, mesh: Option<String>) {
        if let Some(device) = device.filter(|_| !self.has_key) {
            self.has_key = true;
            self.store.log().set_key(&device.derive(STORAGE_KEY_LABEL));
            self.router.set_signing_key(device.signing_key().clone());
            self.router.handle_log_ready();
        }
        if let Some(mesh) = mesh
            && self.mesh.replace(mesh).is_some_and(|before| self.mesh != Some(before))
        {
            self.router.leave_mesh();
        }
    }

    /// Finishes what the last run left undone. Gives how many rows were unreadable.
    pub(crate) fn resume(&mut self, now: Now) -> usize {
        self.router.resume(now);
        self.store.migrate_queues(now, &mut self.router, self.mesh.as_deref())
    }

    /// Takes what the link `from` reports. For a received event, says why it went no further.
    pub(crate) fn handle_link_event(
        &mut self,
        now: Now,
        from: LinkId,
        event: &LinkEvent,
    ) -> Result<(), Ignored> {
        let router = &mut self.router;
        match event {
            LinkEvent::Received(event, source) | LinkEvent::Offered(event, source, _) => {
                return router.handle_event(now, event.clone(), source.clone());
            }
            LinkEvent::Up(link) => {
                // Whatever an earlier connection left unconfirmed goes again.
                if router.profile(*link).ack == Ack::Acknowledged {
                    router.handle_link_down(now, *link);
                }
                router.handle_link_up(now, *link);
            }
            LinkEvent::Joined(link, _) => {
                router.handle_link_up(now, *link);
                router.catch_up(now, *link);
            }
            LinkEvent::Down(link) => router.handle_link_down(now, *link),
            LinkEvent::Restarted(link) => router.handle_upstream_restart(*link),
            LinkEvent::Empty(link) => router.catch_up(now, *link),
            LinkEvent::Confirmed(link, event) => router.handle_confirmed(*link, event),
            LinkEvent::Sent { event, to, outcome } => {
                router.handle_outcome(now, from, event, to.as_ref(), outcome.clone())
            }
            LinkEvent::Present { uid, profile, lifetime, .. } => {
                let (callsign, team, role) = (&*profile.callsign, &*profile.team, &*profile.role);
                let who = Presence { uid, callsign, team, role, point: Point::NOWHERE };
                if lifetime.is_zero() {
                    router.handle_member(now, &who);
                } else {
                    router.handle_presence(now, &who, from, *lifetime);
                }
                self.admission.handle_profile(now, uid.clone(), profile.clone());
            }
            LinkEvent::Failed(_) | LinkEvent::Deserted | LinkEvent::Asked(_) => {}
        }
        Ok(())
    }

    /// Stores the turn's changes in one transaction. What cannot be stored is sent all the same,
    /// since a full disk must not stop a call for help. It is stored when the disk allows.
    pub(crate) fn commit(&mut self, now: Now) -> Turn {
        let mut turn = Turn {
            has_chat_changed: std::mem::take(&mut self.has_chat_changed),
            ..Turn::default()
        };
        for change in self.router.picture_mut().take_changes() {
            match change {
                Change::Archive(uid) => drop(self.unsaved.entities.insert(uid)),
                Change::Updated(_) | Change::Removed(_) => turn.changes.push(change),
            }
        }
        self.unsaved.alerts.extend(self.router.alerts_mut().take_changes());
        turn.has_alerts_changed = !self.unsaved.alerts.is_empty();
        self.unsaved.sources.extend(self.router.take_message_sources());
        while let Some(output) = self.router.poll_output() {
            match output {
                Output::Store(record) => self.unsaved.records.push(record),
                Output::Transmit(link, outbound) => {
                    turn.outgoing.entry(link).or_default().push(outbound)
                }
                other => turn.outputs.push(other),
            }
        }
        if self.store.log().take_unsaved() | (self.unsaved.len() > 0) {
            turn.has_records = !self.unsaved.records.is_empty();
            turn.messages =
                self.store.save(now.instant, &self.router, std::mem::take(&mut self.unsaved));
        }
        turn.news = self.store.tend(now.instant, &self.router);
        if turn.news.iter().any(|news| matches!(news, StoreEvent::Recovered)) {
            self.router.handle_log_ready();
        }
        turn
    }
}
