//! A TAK client that is no Picket: a phone on a laptop's listener, or a user of the server.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use picket_core::{
    LatLon, Operator,
    mark::{Form, Mark, Side},
};
use picket_cot::{
    Draft, Event, Timestamp,
    view::{Alert, AlertType, Chat, Delete, Party, Receipt, ReceiptKind, Room, RoomKind},
};

pub(super) const REPORT_INTERVAL: Duration = Duration::from_secs(60);

pub(super) struct Client {
    pub(super) identity: Operator,
    /// How far its clock is ahead, in milliseconds.
    pub(super) skew: i64,
    /// The name of each marker that it shows.
    pub(super) markers: BTreeMap<String, String>,
    /// Every message and alert that it has been sent.
    pub(super) heard: Vec<String>,
    pub(super) is_calling: bool,
}

impl Client {
    pub(super) fn new(uid: &str, skew: i64) -> Self {
        // Another team, so that it is no addressee of the laptops' team chat.
        let identity = Operator { team: "Red".into(), ..identity(uid, uid) };
        Self { identity, skew, markers: BTreeMap::new(), heard: Vec::new(), is_calling: false }
    }

    /// Its clock, at the true time `utc`.
    pub(super) fn time(&self, utc: Timestamp) -> Timestamp {
        Timestamp::from_millis(utc.millis() + self.skew)
    }

    /// Shows an event, and gives the receipt for a direct message.
    pub(super) fn receive(&mut self, utc: Timestamp, event: &Event) -> Option<Arc<Event>> {
        if let Some(Delete { target, .. }) = Delete::read(event) {
            self.markers.remove(target);
        } else if let Some(label) = marker_label(event) {
            self.markers.insert(event.uid().into(), label);
        }
        self.heard.extend(alert_label(event));
        let chat = Chat::read(event)?;
        self.heard.push(chat.text);
        let receipt = Receipt { message_id: chat.id, kind: ReceiptKind::Delivered };
        (chat.room.kind == RoomKind::Direct)
            .then(|| finish(receipt.draft(&self.identity.presence(), &chat.sender, self.time(utc))))
    }

    pub(super) fn report(&self, utc: Timestamp) -> Arc<Event> {
        finish(self.identity.report(self.time(utc), 3 * REPORT_INTERVAL))
    }

    pub(super) fn say(&self, utc: Timestamp, text: &str, to: Option<Party>) -> Arc<Event> {
        let (kind, id, name) = match &to {
            Some(to) => (RoomKind::Direct, &*to.uid, to.name()),
            None => (RoomKind::All, Room::ALL, Room::ALL),
        };
        let (room_id, id) = (id, format!("{}-{}", self.identity.uid, utc.millis()));
        let room = Room {
            kind,
            id: room_id.into(),
            name: name.into(),
            recipients: to.into_iter().collect(),
        };
        finish(room.draft(&self.identity.presence(), &id, text, self.time(utc)))
    }

    /// Gives the marker `uid` this name, or deletes it.
    pub(super) fn edit(&mut self, utc: Timestamp, uid: &str, name: Option<&str>) -> Arc<Event> {
        let event = finish(match name {
            Some(name) => {
                marker(name).draft(uid, &self.identity.presence(), self.time(utc)).unwrap()
            }
            None => {
                Delete { target: uid, forced: true }.draft(&format!("{uid}-gone"), self.time(utc))
            }
        });
        self.receive(utc, &event);
        event
    }

    /// Raises its alert, or cancels the one that stands. It sends each only once.
    pub(super) fn toggle_alert(&mut self, utc: Timestamp) -> Arc<Event> {
        let (from, time) = (self.identity.presence(), self.time(utc));
        let draft = match self.is_calling {
            true => Alert::draft_cancel(&from, time),
            false => AlertType::NINE_ONE_ONE.draft(&from, time, time),
        };
        self.is_calling = !self.is_calling;
        finish(draft)
    }
}

pub(super) fn identity(uid: &str, callsign: &str) -> Operator {
    Operator {
        uid: uid.into(),
        callsign: callsign.into(),
        team: "Cyan".into(),
        role: "Team Member".into(),
        position: Some(LatLon { lat: 45.0, lon: -75.0 }),
        fix: None,
    }
}

pub(super) fn marker(name: &str) -> Mark {
    let form = Form::Marker { side: Side::Spot, at: LatLon { lat: 45.5, lon: -75.5 } };
    Mark { name: name.into(), remarks: String::new(), color: "#ff0000".into(), form }
}

pub(super) fn marker_label(event: &Event) -> Option<String> {
    event.is_archived().then(|| event.callsign()).flatten().map(str::to_owned)
}

/// The repeats of one call for help share this.
pub(super) fn alert_label(event: &Event) -> Option<String> {
    let raised = Alert::read(event).and(event.detail("link"))?.value("production_time")?;
    Some(call_label(event.uid(), Timestamp::parse(raised)?))
}

pub(super) fn call_label(alert: &str, raised: Timestamp) -> String {
    format!("{alert} at {raised}")
}

fn finish(draft: Draft) -> Arc<Event> {
    Arc::new(draft.finish().unwrap())
}
