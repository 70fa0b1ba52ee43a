//! Decides whether an event goes on the air, and as which packets.

use std::time::{Duration, Instant};

use picket_core::{Class, EventId, OutboundEvent, Uid, chat::PUBLIC_ROOM_PREFIX};
use picket_cot::{
    Event, Now,
    view::{Chat, Delete, Kind, Receipt, RoomKind},
};

use super::{Client, Output};
use crate::{
    nodes,
    outbox::{Job, Lane, Packet},
    payload::{
        Payload, WriteError,
        chat::{self, MAX_TEXT_BYTES},
        picket, version_1, version_2, waypoint,
    },
    wire::{EVERYONE, port},
};

/// Other people's markers and chat that are older are not worth the airtime.
const MAX_AGE: Duration = Duration::from_mins(30);

/// A position that has waited longer would look newer than it is.
const MAX_POSITION_AGE: Duration = Duration::from_mins(3);

/// Why an event stays off the air.
enum Declined {
    /// It was never meant for the radio.
    Unwanted(&'static str),
    /// The operator should know.
    Refused(String),
}

impl From<WriteError> for Declined {
    fn from(cause: WriteError) -> Self {
        Self::Refused(cause.to_string())
    }
}

impl Client {
    /// Takes an event to send. An [`Output::Sent`] follows for each of its addressees, unless a
    /// later event takes its place. It may be given again, and is then not sent twice.
    pub fn send(&mut self, now: Now, outbound: OutboundEvent) {
        let everyone = outbound.to.is_empty().then_some(None);
        for to in outbound.to.iter().cloned().map(Some).chain(everyone) {
            let outbound = OutboundEvent { to: to.iter().cloned().collect(), ..outbound.clone() };
            let outcome = match self.accept(now, &outbound, to) {
                Ok(false) => continue,
                Ok(true) => Ok(()),
                Err(Declined::Unwanted(why)) => Err(why.into()),
                Err(Declined::Refused(why)) => {
                    self.transmitter.note_refusal(now.instant, &outbound.event, &why);
                    Err(why)
                }
            };
            self.outputs.push_back(Output::Sent(outbound, outcome));
        }
        self.transmit(now);
    }

    /// Says whether it has already been on the air.
    fn accept(
        &mut self,
        now: Now,
        outbound: &OutboundEvent,
        to: Option<Uid>,
    ) -> Result<bool, Declined> {
        let event = &outbound.event;
        if let Some(why) = self.why_silent() {
            return Err(Declined::Unwanted(why));
        } else if self.channel.as_ref().is_some_and(|it| event.has_flowed_through(&it.flow_tag())) {
            return Err(Declined::Unwanted("it came from this channel"));
        }
        let (lane, subject) = (lane(now, outbound)?, subject(event));
        let is_logged = !lane.is_alert() && !lane.is_position();
        let held = self.outbox.get(&subject, to.as_ref());
        if is_logged && self.transmitter.has_sent(now.instant, EventId::of(event), &to) {
            return Ok(true);
        } else if is_logged
            && held
                .and_then(|job| job.outbound.as_ref())
                .is_some_and(|it| EventId::of(&it.event) == EventId::of(event))
        {
            return Ok(false);
        }
        let mut job =
            Job::new(now.instant, lane, subject, self.packets(now, outbound, to.as_deref())?);
        if lane.is_position() {
            job.expires = now.instant + event.lifetime().min(MAX_POSITION_AGE);
            job.due = self.position_due(now.instant, event.uid());
        }
        job.due = job.due.max(
            self.turn(now.instant, lane, outbound)
                .ok_or(Declined::Unwanted("another Picket's radio carries it"))?,
        );
        (job.to, job.outbound) = (to.clone(), Some(outbound.clone()));
        let subject = job.subject.clone();
        self.outbox.push(job).map_err(|_| match lane.is_position() {
            true => Declined::Unwanted("too many positions wait"),
            false => Declined::Refused("too much waits for the radio".into()),
        })?;
        // The node repeats its alert far more often than the channel can.
        Ok(self
            .outbox
            .get(&subject, to.as_ref())
            .is_some_and(|job| self.is_on_air(now.instant, job)))
    }

    fn position_due(&self, now: Instant, uid: &str) -> Instant {
        self.transmitter
            .last_position(now, uid)
            .map_or(now, |last| last + self.budget.position_interval(now))
    }

    /// The packets of an event, for the device `to` or for everyone.
    fn packets(
        &self,
        now: Now,
        outbound: &OutboundEvent,
        to: Option<&str>,
    ) -> Result<Vec<Packet>, Declined> {
        let (event, chat) = (&outbound.event, Chat::read(&outbound.event));
        let plain_node = to.and_then(nodes::number);
        if let Some(chat) = &chat
            && (plain_node.is_some() || chat.room.id.starts_with(PUBLIC_ROOM_PREFIX))
        {
            return self.text_packets(now.instant, outbound.class, chat, plain_node);
        }
        let channel = match (&self.channel, self.why_no_tak()) {
            (Some(channel), None) => channel.index,
            (_, why) => return Err(Declined::Unwanted(why.unwrap_or_default())),
        };
        let node = to.map(|uid| {
            plain_node.or(self.inbox.radio_of(now.instant, uid)).ok_or(WriteError::NoAddressee)
        });
        let node = node.transpose()?.unwrap_or(EVERYONE);
        let mut payloads = match (&chat, Receipt::read(event), event.kind()) {
            (Some(chat), ..) => version_1::write_chat(chat, &words(chat, false), to)?,
            (_, Some(receipt), _) => {
                let parties = Receipt::sender(event).zip(to).filter(|_| plain_node.is_none());
                Vec::from_iter(
                    parties.and_then(|(from, to)| version_1::write_receipt(&receipt, from, to)),
                )
            }
            (.., Kind::Alert) => [version_2::write_alert(event)?]
                .into_iter()
                .chain(picket::write_alert(event))
                .collect(),
            _ if event.is_device() => vec![version_1::write_position(event)?],
            _ => marker_payloads(event, now.utc.since(event.time()))?,
        };
        if to.is_some() {
            payloads.retain(|(port, _)| (*port == port::WAYPOINT) == plain_node.is_some());
        }
        let part = chat.filter(|_| to.is_some()).map(|chat| chat.id);
        let packet =
            |(port, payload)| Packet { port, payload, to: node, channel, part: part.clone() };
        let packets: Vec<_> = payloads.into_iter().map(packet).collect();
        if packets.is_empty() {
            Err(Declined::Unwanted("a radio cannot show it"))
        } else {
            Ok(packets)
        }
    }

    /// Plain text, for one node or for the channel of the message's room.
    fn text_packets(
        &self,
        now: Instant,
        class: Class,
        chat: &Chat,
        node: Option<u32>,
    ) -> Result<Vec<Packet>, Declined> {
        let is_own = class == Class::Operator;
        let channel = match node {
            Some(node) => Some(self.nodes.get(now, node).channel),
            None => {
                self.setup.channels().iter().find(|it| it.room() == chat.room.id).map(|it| it.index)
            }
        };
        let is_allowed = |index: &u32| {
            is_own || node.is_some() || self.channel.iter().any(|it| it.index == *index)
        };
        let channel =
            channel.filter(is_allowed).ok_or(Declined::Unwanted("it is for another channel"))?;
        let parts = chat::split(&chat.id, &words(chat, !is_own), MAX_TEXT_BYTES)?;
        let packet = |(id, text): (String, String)| Packet {
            port: port::TEXT,
            payload: text.into(),
            to: node.unwrap_or(EVERYONE),
            channel,
            part: node.map(|_| id),
        };
        Ok(parts.into_iter().map(packet).collect())
    }
}

/// What a later event replaces, and what another Picket may be heard to send.
pub(super) fn subject(event: &Event) -> String {
    match (Chat::read(event), Delete::read(event)) {
        (Some(chat), _) => chat.id,
        (_, Some(delete)) => delete.target.into(),
        // A receipt's uid is its message's id.
        _ if event.kind() == Kind::Chat => {
            format!("{} {}", Receipt::sender(event).unwrap_or_default(), event.uid())
        }
        _ => event.uid().into(),
    }
}

/// A marker or a delete, for TAK users and as a waypoint.
pub(super) fn marker_payloads(event: &Event, age: Duration) -> Result<Vec<Payload>, WriteError> {
    Ok(match Delete::read(event) {
        Some(Delete { target, .. }) => {
            vec![version_2::write_delete(target, age)?, waypoint::write_delete(target)]
        }
        None => vec![version_2::write_marker(event, age)?, waypoint::write(event)],
    })
}

fn lane(now: Now, OutboundEvent { event, class, .. }: &OutboundEvent) -> Result<Lane, Declined> {
    let is_marker = Delete::read(event).map_or(event.is_archived(), |delete| delete.forced);
    let [own, team, other] = match event.kind() {
        Kind::Alert => [Lane::OwnAlert, Lane::Alert, Lane::Alert],
        Kind::Entity
            if event.is_device() && (event.point().is_nowhere() || event.lifetime().is_zero()) =>
        {
            return Err(Declined::Unwanted("it has no present position"));
        }
        Kind::Entity if event.is_device() => {
            [Lane::OwnPosition, Lane::TeamPosition, Lane::OtherPosition]
        }
        _ if *class != Class::Operator && now.utc.since(event.time()) > MAX_AGE => {
            return Err(Declined::Unwanted("it is too old for the radio"));
        }
        Kind::Chat => [Lane::OwnChat, Lane::Chat, Lane::Chat],
        Kind::Entity | Kind::Delete if is_marker => {
            [Lane::OwnMarker, Lane::TeamMarker, Lane::OtherMarker]
        }
        _ => return Err(Declined::Unwanted("tracks are not sent by radio")),
    };
    Ok(match class {
        Class::Operator => own,
        Class::Peer | Class::Vouched => team,
        Class::Upstream | Class::Open | Class::Imported(_) => other,
    })
}

/// A message's text, with what its packet cannot say in any other way.
fn words(Chat { room, sender, text, .. }: &Chat, names_sender: bool) -> String {
    let has_room = matches!(room.kind, RoomKind::All | RoomKind::Direct)
        || room.id.starts_with(PUBLIC_ROOM_PREFIX);
    let room = if has_room { String::new() } else { format!("[{}] ", room.name) };
    let sender = if names_sender { format!("{}: ", sender.name()) } else { String::new() };
    format!("{room}{sender}{text}")
}
