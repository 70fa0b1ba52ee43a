//! One laptop: the engine and the relay, driven as the actor and the mesh link drive them.

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{
    LinkId, LinkProfile, Mode, Operator, OutboundEvent, Output, Router, Trust, Uid,
    bridge::BridgePolicy, route::Policy,
};
use picket_cot::{
    Event, Now, Timestamp,
    view::{Alert, Chat},
};
use picket_links::{LinkEvent, mesh::events};
use picket_mesh::{
    Config, Connection, Credentials, DeviceKey, Instance, MissionKey, Profile, Relay, Upstream,
};
use tempfile::TempDir;

use super::{
    client::{self, Client},
    input::{Input, carried},
    model::{ActId, Failure, View},
    server,
};
use crate::{api::ChatMessage, engine::Engine, store::Store};

pub(super) const MAX_HOPS: u8 = 3;
pub(super) const PHONE: LinkId = LinkId::Local(1);

const POLICY: fn() -> Policy = || Policy {
    mode: Mode::Active,
    relay: true,
    bridge: true,
    mesh_keyed: true,
    ..Policy::default()
};

pub(super) struct Laptop {
    folder: TempDir,
    device: Arc<DeviceKey>,
    pub(super) operator: Operator,
    pub(super) has_server: bool,
    pub(super) phone: Option<Client>,
    /// How far its wall clock is ahead, in milliseconds.
    pub(super) skew: i64,
    /// Its steady clock at the start. A wall clock that is set forward moves it, as sleep does.
    epoch: Instant,
    pub(super) process: Option<Process>,
    /// Each call for help that it has announced, in any run.
    pub(super) announced: Vec<String>,
    /// The all-chat that the server has acknowledged to it, in any run.
    acknowledged: BTreeSet<String>,
}

/// All that a kill destroys.
pub(super) struct Process {
    pub(super) engine: Engine,
    pub(super) relay: Relay,
    pub(super) credentials: Credentials,
    pub(super) inbox: VecDeque<Input>,
    pub(super) mesh_queue: VecDeque<OutboundEvent>,
    /// The acts of a turn that has begun, and has not yet been committed.
    pub(super) turn: Option<Vec<ActId>>,
    pub(super) is_connected: bool,
    /// The furthest north that it has shown each laptop. They only walk north.
    pub(super) latitudes: BTreeMap<Uid, f64>,
}

impl Laptop {
    pub(super) fn new(number: usize, seed: [u8; 32]) -> Self {
        let device = Arc::new(DeviceKey::from_seed(&seed));
        Self {
            folder: TempDir::new().unwrap(),
            operator: client::identity(device.uid(), &format!("LAPTOP-{number}")),
            device,
            has_server: false,
            phone: None,
            skew: 0,
            epoch: Instant::now(),
            process: None,
            announced: Vec::new(),
            acknowledged: BTreeSet::new(),
        }
    }

    pub(super) fn now(&self, (elapsed, utc): server::Time) -> Now {
        Now { instant: self.epoch + elapsed, utc: Timestamp::from_millis(utc.millis() + self.skew) }
    }

    /// The true time since the start at which its steady clock says `instant`.
    pub(super) fn elapsed(&self, instant: Instant) -> Duration {
        instant.saturating_duration_since(self.epoch)
    }

    pub(super) fn set_clock(&mut self, skew: i64) {
        self.epoch += Duration::from_millis((skew - self.skew).max(0).unsigned_abs());
        self.skew = skew;
    }

    pub(super) fn start(&mut self, now: Now, seed: u64) {
        let store = Store::open(now.instant, self.folder.path()).unwrap();
        let (mut engine, damaged) = Engine::open(now, store, self.operator.clone(), POLICY());
        let mission = MissionKey::from_bytes([7; 32]);
        engine.follow_keys(Some(&self.device), Some(mission.fingerprint()));
        let credentials = Credentials {
            device: self.device.clone(),
            mission: Some(mission),
            instance: Instance(seed.to_be_bytes()),
            team: self.operator.team.clone(),
            team_filter: true,
        };
        let log = engine.store.log().clone();
        let reports = [LinkEvent::Up(LinkId::Mesh), LinkEvent::Empty(LinkId::Mesh)];
        self.process = Some(Process {
            relay: Relay::with_log(now, &credentials, config(&self.operator, false), seed, log),
            engine,
            credentials,
            inbox: reports.map(|report| Input { from: LinkId::Mesh, report, act: None }).into(),
            mesh_queue: VecDeque::new(),
            turn: Some(Vec::new()),
            is_connected: false,
            latitudes: BTreeMap::new(),
        });
        self.review_bridge(now);
        assert_eq!(damaged + self.running().engine.resume(now), 0);
    }

    pub(super) fn running(&mut self) -> &mut Process {
        self.process.as_mut().unwrap()
    }

    /// The next turn gets `report`, if the laptop is on.
    pub(super) fn tell(&mut self, from: LinkId, report: LinkEvent, act: Option<ActId>) {
        if let Some(process) = &mut self.process {
            process.inbox.push_back(Input { from, report, act });
        }
    }

    /// Begins a turn with something that the operator does.
    pub(super) fn command<T>(&mut self, now: Now, command: impl FnOnce(&mut Router) -> T) -> T {
        let process = self.running();
        process.turn.get_or_insert_default();
        let outcome = command(&mut process.engine.router);
        process.engine.router.handle_timeout(now);
        outcome
    }

    pub(super) fn walk(&mut self, now: Now) {
        self.operator.position.iter_mut().for_each(|position| position.lat += 0.001);
        let operator = self.operator.clone();
        self.command(now, |router| router.configure(now, operator, POLICY()));
    }

    /// Begins a turn with up to `limit` reports.
    pub(super) fn handle_reports(&mut self, now: Now, limit: usize) {
        let (mut acts, mut is_review) = (Vec::new(), false);
        for _ in 0..limit {
            let Some(Input { from, report, act }) = self.running().inbox.pop_front() else { break };
            match &report {
                LinkEvent::Up(server::LINK) | LinkEvent::Down(server::LINK) => {
                    self.running().is_connected = matches!(report, LinkEvent::Up(_));
                    self.review_bridge(now);
                }
                LinkEvent::Confirmed(server::LINK, event) => {
                    self.acknowledged.extend(all_chat(event))
                }
                LinkEvent::Present { .. } => is_review = true,
                _ => {}
            }
            // The model judges what came of it.
            let _ = self.running().engine.handle_link_event(now, from, &report);
            acts.extend(act);
        }
        if is_review || limit == 0 {
            self.review_bridge(now);
        }
        let process = self.running();
        process.engine.router.handle_timeout(now);
        process.turn = Some(acts);
    }

    /// Ends a turn. Gives the acts that are now stored, and what is to go to the server.
    pub(super) fn commit(
        &mut self,
        now: Now,
        utc: Timestamp,
    ) -> Result<(Vec<ActId>, Vec<OutboundEvent>), Failure> {
        let process = self.process.as_mut().unwrap();
        let mut turn = process.engine.commit(now);
        assert!(turn.news.is_empty(), "{:?}", turn.news);
        for output in turn.outputs {
            if let Output::AlertRaised(alert) = output {
                self.announced.extend(client::alert_label(&alert.event));
            }
        }
        let mut take = |link| turn.outgoing.remove(&link).unwrap_or_default();
        process.mesh_queue.extend(take(LinkId::Mesh));
        for OutboundEvent { event, class, to, .. } in take(PHONE) {
            self.phone.as_mut().unwrap().receive(utc, &event);
            process.inbox.extend(carried(&event, class, to).map(|report| Input {
                from: PHONE,
                report,
                act: None,
            }));
        }
        // A new connection empties the link's queue.
        let is_reconnecting =
            process.inbox.iter().any(|input| matches!(input.report, LinkEvent::Up(server::LINK)));
        let upward = if is_reconnecting { Vec::new() } else { take(server::LINK) };
        let mut chat = upward.iter().filter_map(|outbound| all_chat(&outbound.event));
        match chat.find(|text| self.acknowledged.contains(text)) {
            Some(text) => Err(format!("{text:?} is sent again, though the server acknowledged it")),
            None => Ok((process.turn.take().unwrap(), upward)),
        }
    }

    /// Every message in its history.
    pub(super) fn messages(&self) -> Vec<ChatMessage> {
        let store = &self.process.as_ref().unwrap().engine.store;
        let rooms = store.rooms().unwrap().into_iter();
        rooms.flat_map(|room| store.messages(&room.id, crate::api::Page::Latest).unwrap()).collect()
    }

    pub(super) fn view(&self) -> View {
        let router = &self.process.as_ref().unwrap().engine.router;
        let labelled =
            |event: &Event, label: Option<String>| Some((event.uid().to_owned(), label?));
        let markers = router
            .picture()
            .iter()
            .filter_map(|(_, it)| labelled(&it.event, client::marker_label(&it.event)));
        let alerts = router
            .alerts()
            .live()
            .filter_map(|it| labelled(&it.event, client::alert_label(&it.event)));
        let call =
            router.emergency().map(|emergency| emergency.call).filter(|call| !call.cancelling);
        let own = Alert::uid_of(&self.operator.uid);
        let call = call.map(|call| (own.clone(), client::call_label(&own, call.raised)));
        View {
            chat: self.messages().into_iter().map(|message| message.text).collect(),
            picture: markers.chain(alerts).chain(call).collect(),
        }
    }

    /// The text of each message that can be read on its disk.
    pub(super) fn legible_chat(&self) -> BTreeSet<String> {
        let mut found = BTreeSet::new();
        for file in std::fs::read_dir(self.folder.path()).unwrap() {
            let bytes = std::fs::read(file.unwrap().path()).unwrap_or_default();
            for start in memchr::memmem::find_iter(&bytes, "chat ") {
                let text = bytes[start..].split_inclusive(|byte| *byte == b'.').next().unwrap();
                found.insert(String::from_utf8_lossy(text).into_owned());
            }
        }
        found
    }

    fn review_bridge(&mut self, now: Now) {
        let Process { engine, relay, is_connected, .. } = self.process.as_mut().unwrap();
        let tag = is_connected.then_some(server::TAG);
        let upstream = Upstream { tag: tag.map(str::to_owned), ..Upstream::default() };
        let upstreams = self.has_server.then_some((1, upstream));
        engine.admission.configure(now, upstreams.into_iter().collect(), BTreeMap::new());
        engine.router.declare_link(now, LinkId::Mesh, LinkProfile::new(Trust::Team), ("", None));
        let mut covering = BTreeSet::new();
        if self.has_server {
            let profile = LinkProfile::new(Trust::Upstream);
            engine.router.declare_link(now, server::LINK, profile, (server::TAG, tag));
            let peers = relay.peers(now.instant).into_iter();
            covering.extend(peers.filter(|peer| peer.covers).map(|peer| peer.uid));
        }
        let upstreams = engine.admission.policies(now, &covering);
        engine.router.configure_bridge(now, BridgePolicy { upstreams, ..BridgePolicy::default() });
        relay.configure(now.instant, config(&self.operator, *is_connected));
    }
}

impl Process {
    pub(super) fn publish(&mut self, now: Now) {
        let reports = events::publish(&mut self.relay, now, self.mesh_queue.pop_front().unwrap());
        self.inbox.extend(reports.into_iter().map(|report| Input {
            from: LinkId::Mesh,
            report,
            act: None,
        }));
    }

    /// Passes on to the engine what the relay has to say.
    pub(super) fn drain_relay(&mut self, now: Now) {
        let mut reports = Vec::new();
        while let Some(output) = self.relay.poll_output() {
            let unasked = events::report(&self.relay, now, output, &mut reports);
            assert!(unasked.is_none(), "the script alone makes and ends links: {unasked:?}");
        }
        self.inbox.extend(reports.into_iter().map(|report| Input {
            from: LinkId::Mesh,
            report,
            act: None,
        }));
    }
}

fn config(operator: &Operator, is_connected: bool) -> Config {
    let Operator { callsign, team, role, .. } = operator.clone();
    let connection = Connection { tag: server::TAG.into(), bridges: MAX_HOPS };
    let upstreams = is_connected.then_some(connection).into_iter().collect();
    let profile = Profile {
        callsign,
        team,
        role,
        onboarded: true,
        relay: true,
        upstreams,
        ..Profile::default()
    };
    Config { profile, max_hops: MAX_HOPS, keyed: true }
}

fn all_chat(event: &Event) -> Option<String> {
    Chat::read(event).filter(|chat| chat.room.recipients.is_empty()).map(|chat| chat.text)
}
