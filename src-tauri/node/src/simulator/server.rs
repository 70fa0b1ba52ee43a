//! A TAK server with one user. It passes events on to whoever is connected, and keeps nothing.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::Duration,
};

use picket_core::{Class, LinkId, OutboundEvent, Source, Uid};
use picket_cot::{
    Event, Timestamp,
    view::{Addressees, Chat, Delete},
};
use picket_links::LinkEvent;

use super::{
    client::Client,
    input::{Input, carried},
    model::{ActId, Failure},
    network::Wire,
};

pub(super) const LINK: LinkId = LinkId::Upstream(1);
pub(super) const TAG: &str = "server";

const LATENCY: Duration = Duration::from_millis(150);
const BYTES_PER_SECOND: u32 = 50_000;

/// True time: since the start, and by a clock that is right.
pub(super) type Time = (Duration, Timestamp);

pub(super) struct Server {
    pub(super) user: Client,
    /// By laptop.
    pub(super) connections: BTreeMap<usize, Connection>,
}

pub(super) struct Connection {
    own: Uid,
    pub(super) up: Wire<OutboundEvent>,
    pub(super) down: Wire<Input>,
    /// The devices that have reported on it, with their callsigns.
    devices: BTreeMap<String, String>,
    broadcasts: BTreeSet<String>,
}

impl Server {
    pub(super) fn new() -> Self {
        Self { user: Client::new("ANDROID-SERVER-USER", 0), connections: BTreeMap::new() }
    }

    pub(super) fn connect(&mut self, now: Time, laptop: usize, own: Uid) {
        let (up, down) =
            (Wire::new(LATENCY, BYTES_PER_SECOND), Wire::new(LATENCY, BYTES_PER_SECOND));
        let mut connection =
            Connection { own, up, down, devices: BTreeMap::new(), broadcasts: BTreeSet::new() };
        connection.pass(now, &self.user.report(now.1), None);
        self.connections.insert(laptop, connection);
    }

    /// The others are told that the devices on that connection have gone.
    pub(super) fn disconnect(&mut self, now: Time, laptop: usize) {
        for uid in self.connections.remove(&laptop).iter().flat_map(|gone| gone.devices.keys()) {
            let draft = Delete { target: uid, forced: false }.draft(&format!("{uid}-left"), now.1);
            self.route(now, &Arc::new(draft.finish().unwrap()), None, None);
        }
    }

    /// Takes the next event from a laptop, and acknowledges it.
    pub(super) fn receive(&mut self, now: Time, laptop: usize) -> Result<(), Failure> {
        let from = self.connections.get_mut(&laptop).unwrap();
        let OutboundEvent { event: sent, class, to, .. } = from.up.receive();
        let event = Arc::new(sent.for_upstream(&from.own, now.1).unwrap());
        if let Some(who) = event.presence() {
            from.devices.insert(who.uid.into(), who.callsign.into());
        }
        if let Some(chat) = Chat::read(&event).filter(|_| to.is_empty())
            && !from.broadcasts.insert(chat.text.clone())
        {
            return Err(format!("laptop {laptop} sent {:?} twice on one connection", chat.text));
        }
        let answers = [LinkEvent::Confirmed(LINK, sent.clone())].into_iter();
        for report in answers.chain(carried(&sent, class, to)) {
            from.down.send(now.0, 0, Input { from: LINK, report, act: None });
        }
        self.route(now, &event, Some(laptop), None);
        let is_for_user =
            Addressees::read(&event).is_none_or(|to| to.include(&self.user.identity.presence()));
        if let Some(receipt) = is_for_user.then(|| self.user.receive(now.1, &event)).flatten() {
            self.route(now, &receipt, None, None);
        }
        Ok(())
    }

    /// The laptops to which the server would pass `event`.
    pub(super) fn destinations(&self, event: &Event) -> Vec<usize> {
        let to = Addressees::read(event);
        let leads = |connection: &Connection| {
            to.as_ref().is_none_or(|to| {
                let mut devices = connection.devices.iter();
                devices
                    .any(|(uid, callsign)| to.uids.contains(uid) || to.callsigns.contains(callsign))
            })
        };
        self.connections
            .iter()
            .filter(|(_, connection)| leads(connection))
            .map(|(laptop, _)| *laptop)
            .collect()
    }

    pub(super) fn route(
        &mut self,
        now: Time,
        event: &Arc<Event>,
        from: Option<usize>,
        act: Option<ActId>,
    ) {
        for laptop in self.destinations(event).into_iter().filter(|laptop| Some(*laptop) != from) {
            self.connections
                .entry(laptop)
                .and_modify(|connection| connection.pass(now, event, act));
        }
    }
}

impl Connection {
    fn pass(&mut self, now: Time, event: &Arc<Event>, act: Option<ActId>) {
        let source = Source::new(Class::Upstream, Some(LINK), "Server".into());
        let report = LinkEvent::Received(event.clone(), source);
        self.down.send(now.0, event.size(), Input { from: LINK, report, act });
    }
}
