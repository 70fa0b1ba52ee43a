//! What the radio has heard.

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

use picket_core::{
    TtlCache,
    signature::{UID_PREFIX, speaker},
};
use picket_cot::{
    Draft, Event, Now, Timestamp,
    view::{Addressees, Alert, Party, Room, RoomKind},
};
use prost::Message;

use super::{Client, Output, accepting::subject};
use crate::{
    nodes::{self, Node},
    payload::{
        Content, ReadError,
        chat::{self, Incoming, Parts, part_of},
        picket::{self, Word},
        version_1, version_2, waypoint,
    },
    status::Unreadable,
    wire::{
        Data, EVERYONE, MeshPacket, NodeInfo, Position, Routing, Telemetry, User, Waypoint, port,
        text,
    },
};

/// A radio's clock is believed if it dates something in this span before now. It may not be set.
const SHORTEST_AGE: Duration = Duration::from_mins(2);
const LONGEST_AGE: Duration = Duration::from_hours(365 * 24);

/// Some radios give a packet twice: plain, and compressed.
const TWIN_WAIT: Duration = Duration::from_secs(1);

/// The mesh takes some seconds to notice that it has lost a teammate. What their radio says is kept
/// for this long, since the mesh may not have brought it.
const TEAMMATE_WAIT: Duration = Duration::from_secs(20);

/// Packets that wait for their twin, their signature or the mesh.
const MAX_HELD: usize = 64;

const MAX_SENDERS: usize = 64;
const MAX_USERS: usize = 2048;
const USER_LIFETIME: Duration = Duration::from_hours(24);

pub(super) struct Inbox {
    /// The radio by which each TAK user was last heard.
    radios: TtlCache<String, u32>,
    /// By sender, id and port: the packets that were read, and the waypoints that came as markers.
    seen: TtlCache<(u32, u32, u32), ()>,
    compressed: VecDeque<(Instant, MeshPacket)>,
    /// Pickets' alerts in the form that all can read. The signed form follows each.
    unsigned: VecDeque<(Instant, Event, bool)>,
    /// What came from teammates' radios: until when it is kept, the radio, and whether it is shared.
    from_teammates: VecDeque<(Instant, u32, Content, bool)>,
    /// By sender and subject: the time given to the latest event.
    times: TtlCache<(u32, String), Timestamp>,
    parts: Parts,
    /// Latest sender first.
    pub(super) unreadable: VecDeque<(u32, Unreadable)>,
}

impl Default for Inbox {
    fn default() -> Self {
        Self {
            radios: TtlCache::new(USER_LIFETIME, MAX_USERS),
            seen: TtlCache::new(Duration::from_mins(10), MAX_USERS),
            compressed: VecDeque::new(),
            unsigned: VecDeque::new(),
            from_teammates: VecDeque::new(),
            times: TtlCache::new(SHORTEST_AGE, MAX_USERS),
            parts: Parts::default(),
            unreadable: VecDeque::new(),
        }
    }
}

impl Inbox {
    pub(super) fn radio_of(&self, now: Instant, uid: &str) -> Option<u32> {
        self.radios.get(now, uid).copied()
    }

    fn keep_teammates(&mut self, now: Instant, node: u32, content: Content, is_shared: bool) {
        self.from_teammates.drain(..usize::from(self.from_teammates.len() >= MAX_HELD));
        self.from_teammates.push_back((now + TEAMMATE_WAIT, node, content, is_shared));
    }

    /// An event's age is in whole seconds, and its time on the air varies. So `event` is dated after
    /// the one that `node` has just sent on the same subject.
    fn in_order(&mut self, now: Instant, node: u32, event: Event) -> Result<Event, ReadError> {
        let key = (node, subject(&event));
        let next = self.times.get(now, &key).map(|last| *last + Duration::from_millis(1));
        let event = match next.filter(|next| *next > event.time()) {
            Some(next) => Draft::from(&event).times(next, next, event.stale()).finish(),
            None => Ok(event),
        };
        let event = event.map_err(|_| ReadError::Malformed)?;
        self.times.insert(now, key, event.time());
        Ok(event)
    }
}

impl Client {
    /// One of the nodes that the radio remembers.
    pub(super) fn take_node(&mut self, now: Now, info: NodeInfo) {
        let mut node = self.nodes.get(now.instant, info.node);
        info.user.iter().for_each(|user| node.take_user(user));
        if Some(info.node) == self.setup.node {
            self.setup.is_licensed = info.user.is_some_and(|user| user.is_licensed);
            info.metrics
                .iter()
                .for_each(|metrics| self.budget.handle_metrics(now.instant, metrics));
            return self.nodes.put(now.instant, node);
        }
        // What cannot be dated would look new.
        let heard = dated(now.utc, info.last_heard);
        if heard > node.heard {
            (node.heard, node.hops, node.channel) = (heard, info.hops_away, info.channel);
            node.snr = (info.snr != 0.0).then_some(info.snr);
            info.metrics.iter().for_each(|metrics| node.take_metrics(metrics));
            if let Some((position, heard)) = info.position.zip(heard) {
                node.take_position(
                    position,
                    dated(now.utc, position.time).unwrap_or(heard).min(heard),
                );
            }
        }
        self.show_node(now, node);
    }

    pub(super) fn take_packet(&mut self, now: Now, packet: MeshPacket) {
        let Some(Data { port, payload, request_id, .. }) = &packet.decoded else { return };
        let is_own = Some(packet.from) == self.setup.node || packet.from == 0;
        match *port {
            port::ROUTING => {
                let error = Routing::decode(&**payload).ok().and_then(|routing| routing.error);
                self.take_routing(now, packet.from, *request_id, error.unwrap_or(0));
            }
            port::ADMIN if is_own => self.take_admin(now, payload),
            port::TELEMETRY if is_own => {
                let metrics = Telemetry::decode(&**payload).ok().and_then(|it| it.metrics);
                metrics.iter().for_each(|metrics| self.budget.handle_metrics(now.instant, metrics));
            }
            _ if is_own => {}
            _ => match self.read(now, &packet, *port, payload) {
                Ok(()) => {}
                Err(ReadError::Unishox) if self.inbox.compressed.len() < MAX_HELD => {
                    self.inbox.compressed.push_back((now.instant + TWIN_WAIT, packet))
                }
                Err(why) => self.note_unreadable(now.instant, packet.from, why),
            },
        }
    }

    /// Gives up waiting for the mesh, and for twins, signatures and parts.
    pub(super) fn release_held(&mut self, now: Now) {
        for (until, node, content, is_shared) in std::mem::take(&mut self.inbox.from_teammates) {
            match content {
                _ if until <= now.instant => {}
                _ if self.is_teammates(now.instant, node) => {
                    self.inbox.from_teammates.push_back((until, node, content, is_shared))
                }
                Content::Chat(part) => self.take_chat(now, part, is_shared),
                Content::Event(draft) => self.deliver_draft(now, draft, is_shared),
            }
        }
        while let Some((_, packet)) =
            self.inbox.compressed.pop_front_if(|(until, _)| *until <= now.instant)
        {
            if self.inbox.seen.get(now.instant, &(packet.from, packet.id, port::TAK)).is_none() {
                self.note_unreadable(now.instant, packet.from, ReadError::Unishox);
                let mut node = self.nodes.get(now.instant, packet.from);
                let position =
                    packet.decoded.and_then(|data| version_1::compressed_position(&data.payload));
                position.into_iter().for_each(|position| node.take_position(position, now.utc));
                self.show_node(now, node);
            }
        }
        while let Some((_, alert, is_shared)) =
            self.inbox.unsigned.pop_front_if(|(until, ..)| *until <= now.instant)
        {
            self.deliver(now, alert, is_shared);
        }
        for message in self.inbox.parts.overdue(now.instant) {
            self.deliver_draft(now, message.draft(&self.options.operator, now.utc), false);
        }
    }

    pub(super) fn take_chat(&mut self, now: Now, part: Incoming, is_shared: bool) {
        if let Some(whole) = self.inbox.parts.join(now.instant, part) {
            self.deliver_draft(now, whole.draft(&self.options.operator, now.utc), is_shared);
        }
    }

    fn read(
        &mut self,
        now: Now,
        packet: &MeshPacket,
        port: u32,
        payload: &[u8],
    ) -> Result<(), ReadError> {
        let key = (packet.from, packet.id, port);
        if packet.id != 0 && self.inbox.seen.get(now.instant, &key).is_some() {
            return Ok(());
        }
        let time = dated(now.utc, packet.rx_time).unwrap_or(now.utc);
        let mut node = self.hear_node(now, packet, time);
        // A direct packet does not say which channels its sender has.
        let is_shared =
            if packet.pki_encrypted { node.is_on_channel } else { self.is_own_channel(packet) };
        let (radio, id) =
            (nodes::uid(packet.from), format!("{:08x}-{:08x}", packet.from, packet.id));
        match port {
            port::POSITION => node.take_position(decode::<Position>(payload)?, time),
            port::USER => node.take_user(&decode::<User>(payload)?),
            port::TELEMETRY => {
                decode::<Telemetry>(payload)?.metrics.iter().for_each(|it| node.take_metrics(it))
            }
            port::TAK => self.take_tak(
                now,
                packet,
                version_1::read(payload, (&radio, &id), time)?,
                is_shared,
            )?,
            port::TAK_2 => self.take_tak(
                now,
                packet,
                version_2::read(payload, &self.options.dictionaries, time)?,
                is_shared,
            )?,
            port::TAK_FORWARDER => return Err(ReadError::Forwarded),
            port::PICKET => picket::read(payload)
                .into_iter()
                .for_each(|word| self.take_word(now, packet.from, word, is_shared)),
            port::WAYPOINT => self.take_waypoint(now, packet, decode(payload)?, is_shared),
            _ => {}
        }
        self.inbox.seen.insert(now.instant, key, ());
        let sender = Party { uid: radio, callsign: Some(node.name()) };
        if [port::POSITION, port::USER, port::TELEMETRY, port::TEXT, port::ALERT_TEXT]
            .contains(&port)
        {
            self.show_node(now, node);
        }
        if [port::TEXT, port::ALERT_TEXT].contains(&port) {
            self.take_text(now, packet, (sender, &id), (&text(payload), time));
        }
        Ok(())
    }

    fn hear_node(&mut self, now: Now, packet: &MeshPacket, time: Timestamp) -> Node {
        let mut node = self.nodes.get(now.instant, packet.from);
        node.is_on_channel |= self.is_own_channel(packet);
        node.heard = node.heard.max(Some(time));
        if time == now.utc && !packet.via_mqtt {
            node.channel = if packet.pki_encrypted { node.channel } else { packet.channel };
            node.hops =
                packet.hop_start.checked_sub(packet.hop_limit).filter(|_| packet.hop_start > 0);
            (node.snr, node.rssi) =
                (packet.rx_rssi != 0).then_some((packet.rx_snr, packet.rx_rssi)).unzip();
            let bytes = packet.decoded.as_ref().map_or(0, |data| data.payload.len());
            let is_relayed = self.setup.relays() && packet.hop_limit > 0 && packet.to == EVERYONE;
            let airtime = self.budget.modem.packet_time(bytes, packet.to != EVERYONE);
            self.budget.handle_heard(now.instant, airtime, is_relayed);
        }
        self.nodes.put(now.instant, node.clone());
        node
    }

    fn take_text(
        &mut self,
        now: Now,
        packet: &MeshPacket,
        (sender, id): (Party, &str),
        (words, time): (&str, Timestamp),
    ) {
        let channel = self.setup.channels().into_iter().find(|it| it.index == packet.channel);
        let room = match channel.filter(|_| packet.to == EVERYONE) {
            Some(it) => Room {
                kind: RoomKind::Group,
                id: it.room(),
                name: format!("#{}", it.name),
                recipients: Vec::new(),
            },
            None => chat::direct_room(self.options.operator.clone()),
        };
        let draft = chat::draft(&room, &sender, (id, words), time);
        let is_shared = self.is_own_channel(packet);
        if self.is_teammates(now.instant, packet.from) {
            // The mesh brings it, from its own writer.
            self.overhear_text(words);
            self.inbox.keep_teammates(now.instant, packet.from, Content::Event(draft), is_shared);
        } else {
            self.deliver_draft(now, draft, is_shared);
        }
    }

    fn overhear_text(&mut self, words: &str) {
        self.outbox.retain(|job| job.is_own() || job.packets[0].payload != words.as_bytes());
    }

    fn take_waypoint(
        &mut self,
        now: Now,
        packet: &MeshPacket,
        waypoint: Waypoint,
        is_shared: bool,
    ) {
        let known = self.transmitter.waypoints.get(now.instant, &waypoint.id).cloned();
        // A Picket also sends each as a marker. That may have come without its hello.
        let is_twin =
            self.inbox.seen.get(now.instant, &(packet.from, waypoint.id, port::WAYPOINT)).is_some();
        if self.pickets.hear(now.instant, packet.from).is_none()
            && !is_twin
            && let Some(draft) = waypoint::read(
                &waypoint,
                &known.unwrap_or_else(|| waypoint::uid(waypoint.id)),
                now.utc,
            )
        {
            self.deliver_draft(now, draft, is_shared && packet.to == EVERYONE);
        }
    }

    fn take_tak(
        &mut self,
        now: Now,
        packet: &MeshPacket,
        content: Content,
        is_shared: bool,
    ) -> Result<(), ReadError> {
        let (node, is_teammates) = (packet.from, self.is_teammates(now.instant, packet.from));
        let event = match content {
            Content::Chat(part) if is_teammates => {
                self.outbox.handle_overheard(now.instant, part_of(&part.id).0, false, &self.budget);
                self.inbox.keep_teammates(now.instant, node, Content::Chat(part), is_shared);
                return Ok(());
            }
            Content::Chat(part) => {
                self.inbox.radios.insert(now.instant, part.sender.uid.clone(), node);
                self.take_chat(now, part, is_shared);
                return Ok(());
            }
            Content::Event(draft) => draft.finish().map_err(|_| ReadError::Malformed)?,
        };
        let event = self.inbox.in_order(now.instant, node, event)?;
        let (alert, subject) = (Alert::read(&event), subject(&event));
        let is_shared = is_shared && packet.to == EVERYONE;
        if alert.is_none() && !event.is_device() {
            self.inbox.seen.insert(now.instant, (node, waypoint::id(&subject), port::WAYPOINT), ());
            self.transmitter.waypoints.insert(now.instant, waypoint::id(&subject), subject.clone());
        } else if let Some(uid) = speaker(&event) {
            self.inbox.radios.insert(now.instant, uid.into(), node);
        }
        if is_teammates {
            // The mesh brings the exact event.
            let is_cancellation = matches!(alert, Some(Alert::Cancelled { .. }));
            self.outbox.handle_overheard(now.instant, &subject, is_cancellation, &self.budget);
            // An alert is repeated.
            if alert.is_none() {
                let content = Content::Event(Draft::from(&event));
                self.inbox.keep_teammates(now.instant, node, content, is_shared);
            }
        } else if alert.is_some()
            && subject.starts_with(UID_PREFIX)
            && self.inbox.unsigned.len() < MAX_HELD
        {
            let until = now.instant + TWIN_WAIT + 4 * self.budget.modem.longest_packet();
            self.inbox.unsigned.push_back((until, event, is_shared));
        } else {
            self.deliver(now, event, is_shared);
        }
        Ok(())
    }

    fn take_word(&mut self, now: Now, node: u32, word: Word, is_shared: bool) {
        match word {
            Word::Hello { uid, bridges, wants_answer } if is_shared => {
                self.inbox.radios.insert(now.instant, uid.clone(), node);
                self.pickets.handle_hello(now.instant, node, uid, (bridges, wants_answer));
                self.share_out(now.instant);
            }
            Word::Hello { .. } => {}
            Word::Alert(alert) => {
                self.inbox.unsigned.retain(|(_, plain, _)| {
                    (plain.uid(), plain.cot_type()) != (alert.uid(), alert.cot_type())
                });
                self.deliver(now, *alert, is_shared);
            }
        }
    }

    /// Whether the radio `node` belongs to a Picket that the mesh reaches.
    fn is_teammates(&mut self, now: Instant, node: u32) -> bool {
        self.pickets.hear(now, node).is_some_and(|uid| self.options.teammates.contains(&*uid))
    }

    fn is_own_channel(&self, packet: &MeshPacket) -> bool {
        !packet.pki_encrypted && self.channel.as_ref().is_some_and(|it| it.index == packet.channel)
    }

    fn show_node(&mut self, now: Now, node: Node) {
        node.report()
            .into_iter()
            .for_each(|report| self.deliver_draft(now, report, node.is_on_channel));
        self.nodes.put(now.instant, node);
    }

    fn deliver_draft(&mut self, now: Now, draft: Draft, is_shared: bool) {
        draft.finish().into_iter().for_each(|event| self.deliver(now, event, is_shared));
    }

    /// Only what `is_shared` on Picket's channel may go beyond this node.
    fn deliver(&mut self, now: Now, event: Event, is_shared: bool) {
        // A signed alert is dated by its caller's clock, and any other event by ours.
        let age = if Alert::read(&event).is_some() {
            Duration::ZERO
        } else {
            now.utc.since(event.time())
        };
        let tagged = match &self.channel {
            Some(channel) => event.with_flow_tag(&channel.flow_tag(), now.utc),
            None => Ok(event),
        };
        let event =
            tagged.and_then(|event| match is_shared || Addressees::read(&event).is_some() {
                true => Ok(event),
                false => event.addressed_to([&*self.options.operator.uid]),
            });
        self.outputs.extend(event.map(|event| Output::Received(event.into(), age)));
    }

    fn note_unreadable(&mut self, now: Instant, node: u32, why: ReadError) {
        let all = &mut self.inbox.unreadable;
        let earlier =
            all.iter().position(|(sender, _)| *sender == node).and_then(|at| all.remove(at));
        let (sender, count) =
            (self.nodes.get(now, node).name(), earlier.map_or(0, |(_, it)| it.count) + 1);
        all.push_front((node, Unreadable { sender, count, reason: why.to_string() }));
        all.truncate(MAX_SENDERS);
    }
}

fn decode<T: Message + Default>(payload: &[u8]) -> Result<T, ReadError> {
    T::decode(payload).map_err(|_| ReadError::Malformed)
}

/// A time by a radio's clock, if that can be believed. One that is about now, or later, is now.
fn dated(now: Timestamp, seconds: u32) -> Option<Timestamp> {
    let time = Timestamp::from_millis(i64::from(seconds) * 1000);
    match now.since(time) {
        age if age > LONGEST_AGE => None,
        age => Some(if age < SHORTEST_AGE { now } else { time }),
    }
}
