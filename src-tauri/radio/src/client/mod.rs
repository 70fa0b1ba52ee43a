//! Picket's side of the connection to one radio.

mod accepting;
mod pickets;
mod receiving;
mod report;
mod transmitting;

use std::{
    collections::{BTreeSet, VecDeque},
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{OutboundEvent, Uid};
use picket_cot::{Event, Now, view::Party};
use prost::Message;
use zeroize::Zeroizing;

use self::{pickets::Pickets, receiving::Inbox, transmitting::Transmitter};
use crate::{
    budget::Budget,
    frame::Deframer,
    nodes::Nodes,
    outbox::Outbox,
    payload::Dictionaries,
    setup::{Change, ChangeError, Channel, Setup},
    wire::{
        Admin, Data, FromRadio, MeshPacket, ToRadio, admin::Action, from_radio::News, port, text,
        to_radio::Request,
    },
};

/// With these ids a radio gives first its settings, and then the nodes that it knows.
const SETTINGS_ID: u32 = 69420;
const NODES_ID: u32 = 69421;

/// A radio that is starting misses a request, so that is made again.
const REQUEST_INTERVAL: Duration = Duration::from_secs(5);

/// It answers each heartbeat. One that has said nothing for longer than the limit is gone.
const HEARTBEAT_INTERVAL: Duration = Duration::from_secs(20);
const SILENCE_LIMIT: Duration = Duration::from_secs(50);

/// A radio may restart before it shows a change.
const CHANGE_LIMIT: Duration = Duration::from_secs(20);

const TICK: Duration = Duration::from_secs(1);

/// The operator's choices, and what the node knows.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// This device.
    pub operator: Party,
    /// The name or index of the channel for TAK.
    pub channel: Option<String>,
    /// In Listen nothing at all is sent, since a transmitter can be found.
    pub is_listening: bool,
    /// Nothing is sent, whatever the mode.
    pub receive_only: bool,
    /// TAK events go on the channel even if anybody can read it.
    pub allow_public: bool,
    /// This node puts other people's events on the channel.
    pub bridges: bool,
    /// The Active members that the mesh reaches now.
    pub teammates: BTreeSet<Uid>,
    /// The key of the channel that the mission key gives.
    pub mission_key: Option<Zeroizing<[u8; 32]>>,
    /// For compressed version 2.
    pub dictionaries: Dictionaries,
}

/// What a client has for its node.
#[derive(Debug)]
#[non_exhaustive]
pub enum Output {
    /// An event has come, and is so old.
    Received(Arc<Event>, Duration),
    /// The radio has taken an event for its addressees, or why not.
    Sent(OutboundEvent, Result<(), String>),
    /// The outcome of [`Client::change`].
    Changed(Result<(), ChangeError>),
}

/// One radio, across all connections to it.
///
/// Call [`Self::handle_connected`], and give it what the radio says and what is to be sent. After
/// each call, write what [`Self::poll_transmit`] gives and drain [`Self::poll_output`]. Call
/// [`Self::handle_timeout`] at [`Self::poll_timeout`]. Connect again when [`Self::is_silent`].
pub struct Client {
    options: Options,
    setup: Setup,
    /// The channel for TAK, once the settings are known.
    channel: Option<Channel>,
    is_ready: bool,
    frames: Deframer,
    heard: Instant,
    /// When to ask for the settings again, or to send a heartbeat.
    request_due: Instant,
    tick_due: Instant,
    change: Option<(Change, Instant)>,
    nodes: Nodes,
    pickets: Pickets,
    inbox: Inbox,
    budget: Budget,
    outbox: Outbox,
    transmitter: Transmitter,
    random: fastrand::Rng,
    requests: VecDeque<Request>,
    outputs: VecDeque<Output>,
}

impl Options {
    /// Nothing is sent with these.
    pub fn new(operator: Party) -> Self {
        Self {
            operator,
            channel: None,
            is_listening: true,
            receive_only: false,
            allow_public: false,
            bridges: false,
            teammates: BTreeSet::new(),
            mission_key: None,
            dictionaries: Dictionaries::default(),
        }
    }
}

impl Client {
    /// `seed` is for the ids of packets, and must be random.
    pub fn new(now: Instant, options: Options, seed: u64) -> Self {
        let setup = Setup::default();
        Self {
            options,
            budget: Budget::new(now, setup.modem()),
            setup,
            channel: None,
            is_ready: false,
            frames: Deframer::default(),
            heard: now,
            request_due: now,
            tick_due: now,
            change: None,
            nodes: Nodes::default(),
            pickets: Pickets::default(),
            inbox: Inbox::default(),
            outbox: Outbox::default(),
            transmitter: Transmitter::new(now),
            random: fastrand::Rng::with_seed(seed),
            requests: VecDeque::new(),
            outputs: VecDeque::new(),
        }
    }

    /// Takes new options.
    pub fn configure(&mut self, now: Now, options: Options) {
        self.options = options;
        self.follow_setup(now);
    }

    /// A connection has opened, or the radio has restarted.
    pub fn handle_connected(&mut self, now: Instant) {
        self.handle_disconnected();
        (self.heard, self.request_due) = (now, now + REQUEST_INTERVAL);
        self.requests.push_back(Request::WantConfigId(SETTINGS_ID));
    }

    /// What waits stays, for the next connection.
    pub fn handle_disconnected(&mut self) {
        (self.is_ready, self.setup, self.frames) = (false, Setup::default(), Deframer::default());
        self.requests.clear();
        self.transmitter.forget_packet();
    }

    /// Takes bytes from a serial line or from TCP.
    pub fn handle_bytes(&mut self, now: Now, bytes: &[u8]) {
        self.frames.push(bytes);
        while let Some(message) = self.frames.pop() {
            self.take(now, message);
        }
    }

    /// Takes one message, as Bluetooth gives it.
    pub fn handle_message(&mut self, now: Now, message: &[u8]) {
        FromRadio::decode(message).into_iter().for_each(|message| self.take(now, message));
    }

    /// Begins a change to the radio's settings. Unless this fails, an [`Output::Changed`] follows.
    pub fn change(&mut self, now: Now, change: Change) -> Result<(), ChangeError> {
        let node = self.setup.node.filter(|_| self.is_ready).ok_or(ChangeError::NotConnected)?;
        if self.change.is_some() {
            return Err(ChangeError::Busy);
        }
        for action in self.setup.actions(change, self.options.mission_key.as_deref())? {
            let want_response = matches!(action, Action::GetChannel(_) | Action::GetConfig(_));
            let payload = Admin { action: Some(action) }.encode_to_vec();
            let decoded =
                Some(Data { port: port::ADMIN, payload, want_response, ..Data::default() });
            let packet =
                MeshPacket { to: node, id: self.random.u32(1..), decoded, ..MeshPacket::default() };
            self.requests.push_back(Request::Packet(packet));
        }
        self.change = Some((change, now.instant + CHANGE_LIMIT));
        self.follow_setup(now);
        Ok(())
    }

    /// Does what is due.
    pub fn handle_timeout(&mut self, now: Now) {
        if self.request_due <= now.instant {
            let (request, wait) = match self.is_ready {
                true => (Request::Heartbeat(Vec::new()), HEARTBEAT_INTERVAL),
                false => (Request::WantConfigId(SETTINGS_ID), REQUEST_INTERVAL),
            };
            self.requests.push_back(request);
            self.request_due = now.instant + wait;
        }
        if self.tick_due <= now.instant {
            self.tick_due = now.instant + TICK;
            if self.change.take_if(|(_, until)| *until <= now.instant).is_some() {
                self.outputs.push_back(Output::Changed(Err(ChangeError::NotTaken)));
            }
            self.release_held(now);
            self.greet(now.instant);
            self.drop_expired(now.instant);
        }
        self.transmit(now);
    }

    /// When to call [`Self::handle_timeout`].
    pub fn poll_timeout(&self) -> Instant {
        self.transmitter.due.into_iter().fold(self.request_due.min(self.tick_due), Instant::min)
    }

    /// The next message for the radio. On a stream it needs a [frame](crate::frame::wrap).
    pub fn poll_transmit(&mut self) -> Option<Vec<u8>> {
        Some(ToRadio { request: Some(self.requests.pop_front()?) }.encode_to_vec())
    }

    /// The next thing for the node.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// Whether the radio has stopped answering.
    pub fn is_silent(&self, now: Instant) -> bool {
        now >= self.heard + SILENCE_LIMIT
    }

    /// Whether the radio has given its settings.
    pub fn is_ready(&self) -> bool {
        self.is_ready
    }

    /// Whether it can transmit anything now.
    pub fn can_send(&self) -> bool {
        self.why_silent().is_none()
    }

    fn take(&mut self, now: Now, message: FromRadio) {
        self.heard = now.instant;
        if !self.is_ready {
            self.request_due = now.instant + REQUEST_INTERVAL;
        }
        match message.news {
            Some(News::Packet(packet)) if self.is_ready => self.take_packet(now, packet),
            Some(News::MyInfo(info)) => self.setup.node = Some(info.node),
            Some(News::Metadata(metadata)) => self.setup.firmware = text(&metadata.firmware),
            Some(News::Config(config)) => self.setup.take_config(config),
            Some(News::ModuleConfig(config)) => {
                self.setup.mqtt = config.mqtt.unwrap_or(self.setup.mqtt)
            }
            Some(News::Channel(channel)) => self.setup.take_channel(channel),
            Some(News::NodeInfo(info)) => self.take_node(now, info),
            Some(News::ConfigCompleteId(SETTINGS_ID))
                if self.setup.node.is_some() && !self.is_ready =>
            {
                self.is_ready = true;
                self.requests.push_back(Request::WantConfigId(NODES_ID));
                self.follow_setup(now);
            }
            Some(News::Rebooted(_)) => self.handle_connected(now.instant),
            Some(News::QueueStatus(status)) => self.take_answer(now, status),
            Some(News::Packet(_) | News::ConfigCompleteId(_)) | None => {}
        }
    }

    fn take_admin(&mut self, now: Now, payload: &[u8]) {
        match Admin::decode(payload).ok().and_then(|admin| admin.action) {
            Some(Action::Channel(channel)) => self.setup.take_channel(channel),
            Some(Action::Config(config)) => self.setup.take_config(config),
            _ => {}
        }
        self.follow_setup(now);
    }

    /// The radio's settings or the options may have changed.
    fn follow_setup(&mut self, now: Now) {
        if !self.is_ready {
            return;
        }
        let key = self.options.mission_key.as_deref();
        let channel = self.setup.chosen(self.options.channel.as_deref(), key);
        if let Some(outcome) = self.change.and_then(|(change, _)| self.setup.outcome(change, key)) {
            self.change = None;
            self.outputs.push_back(Output::Changed(outcome));
        }
        self.budget.set_modem(now.instant, self.setup.modem());
        // What waits was written for another audience, or would be stale when it could go.
        let is_same =
            |old: &Channel, new: &Channel| (old.index, old.room()) == (new.index, new.room());
        let has_moved = !self
            .channel
            .as_ref()
            .zip(channel.as_ref())
            .is_some_and(|(old, new)| is_same(old, new));
        self.channel = channel;
        if has_moved || !self.can_send() {
            self.outbox = Outbox::default();
            self.transmitter.forget_packet();
            self.pickets.forget_greeting();
        } else if self.why_no_tak().is_some() {
            self.outbox.retain(|job| job.next_packet().port == port::TEXT);
        }
        self.greet(now.instant);
        self.transmit(now);
    }
}
