//! A node without its links: the hub, the bridge's gate and the database.
//!
//! The actor drives one with real links and the real clock, and the simulator with neither.

use std::collections::BTreeMap;

use picket_core::{
    Hub, Ignored, LinkId, Operator, Output, Parcel, chat::Message, picture::Change, route::Policy,
};
use picket_cot::{Now, Point, view::Presence};
use picket_links::Report;
use picket_mesh::{DeviceKey, Gate};

use crate::store::{News, Store, Unsaved};

const STORAGE_KEY_LABEL: &str = "picket-log/1 storage key";

/// Open one, configure its bridge, and [`Self::resume`] it. After that, each turn is any number of
/// reports and commands, followed by [`Self::commit`].
pub(crate) struct Engine {
    pub(crate) hub: Hub,
    pub(crate) gate: Gate,
    pub(crate) store: Store,
    pub(crate) unsaved: Unsaved,
    /// Names the mesh that the keys last led to.
    mesh: Option<String>,
    has_key: bool,
}

/// What a turn has stored, and so may now be shown and sent.
#[derive(Debug, Default)]
pub(crate) struct Turn {
    pub(crate) parcels: BTreeMap<LinkId, Vec<Parcel>>,
    /// The hub's other outputs: refusals, and alerts that began or ended.
    pub(crate) outputs: Vec<Output>,
    pub(crate) changes: Vec<Change>,
    /// Those that the history did not have.
    pub(crate) messages: Vec<Message>,
    /// A room, a message or a receipt may have changed.
    pub(crate) has_records: bool,
    pub(crate) news: Vec<News>,
}

impl Engine {
    /// Restores what `store` has. Also gives how many rows were unreadable.
    pub(crate) fn open(
        now: Now,
        mut store: Store,
        operator: Operator,
        policy: Policy,
    ) -> (Self, usize) {
        let gate = Gate::new(operator.uid.clone());
        let mut hub = Hub::with_log(now, operator, policy, store.log().clone());
        let damaged = store.restore(now, &mut hub);
        (
            Self { hub, gate, store, unsaved: Unsaved::default(), mesh: None, has_key: false },
            damaged,
        )
    }

    /// Takes the device's key and the mesh's name, which a locked keychain gives only later.
    pub(crate) fn follow_keys(&mut self, device: Option<&DeviceKey>, mesh: Option<String>) {
        if let Some(device) = device.filter(|_| !self.has_key) {
            self.has_key = true;
            self.store.log().set_key(&device.derive(STORAGE_KEY_LABEL));
            self.hub.handle_log_ready();
        }
        if let Some(mesh) = mesh
            && self.mesh.replace(mesh).is_some_and(|before| self.mesh != Some(before))
        {
            self.hub.leave_mesh();
        }
    }

    /// Finishes what the last run left undone. Gives how many rows were unreadable.
    pub(crate) fn resume(&mut self, now: Now) -> usize {
        self.hub.resume(now);
        self.store.migrate_queues(now, &mut self.hub, self.mesh.as_deref())
    }

    /// Gives the hub and the gate what a link reports. For an event, says why it went no further.
    pub(crate) fn handle_report(&mut self, now: Now, report: &Report) -> Result<(), Ignored> {
        let hub = &mut self.hub;
        match report {
            Report::Received(event, source) | Report::Offered(event, source, _) => {
                return hub.handle_event(now, event.clone(), source.clone());
            }
            Report::Up(link) => {
                // Whatever an earlier connection left unconfirmed goes again.
                if let LinkId::Upstream(_) = link {
                    hub.handle_link_down(now, *link);
                }
                hub.handle_link_up(now, *link);
            }
            Report::Joined(link, _) => {
                hub.handle_link_up(now, *link);
                hub.catch_up(now, *link);
            }
            Report::Down(link) => hub.handle_link_down(now, *link),
            Report::Restarted(link) => hub.handle_upstream_restart(*link),
            Report::Empty(link) => hub.catch_up(now, *link),
            Report::Confirmed(link, event) => hub.handle_confirmed(*link, event),
            Report::Sent { event, to, outcome } => {
                hub.handle_sent(now, event, to.as_ref(), outcome.clone())
            }
            Report::Present { uid, profile, lifetime, .. } => {
                let (callsign, team, role) = (&*profile.callsign, &*profile.team, &*profile.role);
                let who = Presence { uid, callsign, team, role, point: Point::NOWHERE };
                if lifetime.is_zero() {
                    hub.handle_member(now, &who);
                } else {
                    hub.handle_presence(now, &who, LinkId::Mesh, *lifetime);
                }
                self.gate.handle_profile(now, uid.clone(), profile.clone());
            }
            Report::Failed(_) | Report::Deserted | Report::Asked(_) => {}
        }
        Ok(())
    }

    /// Stores the turn's changes in one transaction. What cannot be stored is sent all the same,
    /// since a full disk must not stop a call for help. It is stored when the disk allows.
    pub(crate) fn commit(&mut self, now: Now) -> Turn {
        let mut turn = Turn::default();
        for change in self.hub.picture_mut().take_changes() {
            match change {
                Change::Archive(uid) => drop(self.unsaved.entities.insert(uid)),
                Change::Updated(_) | Change::Removed(_) => turn.changes.push(change),
            }
        }
        self.unsaved.alerts.extend(self.hub.alerts_mut().take_changes());
        while let Some(output) = self.hub.poll_output() {
            match output {
                Output::Store(record) => self.unsaved.records.push(record),
                Output::Transmit(link, parcel) => {
                    turn.parcels.entry(link).or_default().push(parcel)
                }
                other => turn.outputs.push(other),
            }
        }
        if self.store.log().take_unsaved() | (self.unsaved.len() > 0) {
            turn.has_records = !self.unsaved.records.is_empty();
            turn.messages =
                self.store.save(now.instant, &self.hub, std::mem::take(&mut self.unsaved));
        }
        turn.news = self.store.tend(now.instant, &self.hub);
        if turn.news.iter().any(|news| matches!(news, News::Mended)) {
            self.hub.handle_log_ready();
        }
        turn
    }
}
