//! Gives the radio one packet at a time, so that the backlog stays where an alert can overtake it.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use picket_core::{EventId, OutboundEvent, TtlCache, Uid};
use picket_cot::{
    Event, Now,
    view::{Alert, Chat, Party, ReceiptKind},
};

use super::{Client, Output, accepting::marker_payloads};
use crate::{
    outbox::{Job, Lane, Packet},
    payload::{
        chat::{Incoming, part_of},
        waypoint,
    },
    wire::{Data, EVERYONE, MeshPacket, QueueStatus, port, to_radio::Request},
};

/// The radio answers each packet at once.
const ANSWER_LIMIT: Duration = Duration::from_secs(5);

/// The wait after a refusal that may pass.
const RETRY: Duration = Duration::from_secs(10);

/// For so long an event that has been sent is not sent again, and an acknowledgement is awaited.
const MEMORY: Duration = Duration::from_hours(1);
const MAX_REMEMBERED: usize = 2048;

/// What a full queue in the radio drops last.
const ALERT_PRIORITY: u32 = 110;
const CHAT_PRIORITY: u32 = 100;
const USUAL_PRIORITY: u32 = 64;

pub(super) struct Transmitter {
    /// When to look again.
    pub(super) due: Option<Instant>,
    /// Until then the last packet, or its relays, may be on the air.
    quiet: Instant,
    unanswered: Option<Unanswered>,
    sent: TtlCache<(EventId, Option<Uid>), ()>,
    positions: TtlCache<String, Instant>,
    /// The parts of direct messages, by the ids of their packets.
    direct: TtlCache<u32, Direct>,
    /// The uids of the markers that have gone as waypoints.
    pub(super) waypoints: TtlCache<u32, String>,
    refused: TtlCache<EventId, ()>,
    pub(super) refusals: u64,
    pub(super) last_refusal: Option<String>,
}

struct Unanswered {
    id: u32,
    until: Instant,
    subject: String,
    to: Option<Uid>,
    outbound: Option<OutboundEvent>,
}

#[derive(Clone)]
struct Direct {
    packet: Packet,
    outbound: OutboundEvent,
}

impl Transmitter {
    pub(super) fn new(now: Instant) -> Self {
        Self {
            due: None,
            quiet: now,
            unanswered: None,
            sent: TtlCache::new(MEMORY, MAX_REMEMBERED),
            positions: TtlCache::new(MEMORY, MAX_REMEMBERED),
            direct: TtlCache::new(MEMORY, MAX_REMEMBERED),
            waypoints: TtlCache::new(24 * 7 * MEMORY, MAX_REMEMBERED),
            refused: TtlCache::new(MEMORY, MAX_REMEMBERED),
            refusals: 0,
            last_refusal: None,
        }
    }

    pub(super) fn forget_packet(&mut self) {
        (self.unanswered, self.due) = (None, None);
    }

    pub(super) fn has_sent(&self, now: Instant, id: EventId, to: &Option<Uid>) -> bool {
        self.sent.get(now, &(id, to.clone())).is_some()
    }

    pub(super) fn last_position(&self, now: Instant, uid: &str) -> Option<Instant> {
        self.positions.get(now, uid).copied()
    }

    /// The node tries an event again and again, and it counts once.
    pub(super) fn note_refusal(&mut self, now: Instant, event: &Event, why: &str) {
        let id = EventId::of(event);
        self.refusals += u64::from(self.refused.get(now, &id).is_none());
        self.refused.insert(now, id, ());
        self.last_refusal = Some(why.into());
    }
}

impl Client {
    /// Gives the radio the next packet, if one may go.
    pub(super) fn transmit(&mut self, now: Now) {
        match &self.transmitter.unanswered {
            Some(packet) if packet.until <= now.instant => {
                self.finish(now, Err(("the radio does not answer", true)))
            }
            Some(_) => return,
            None => {}
        }
        self.transmitter.due = None;
        if !self.can_send() {
            return;
        }
        let job = match self.outbox.next(now.instant, &self.budget, self.transmitter.quiet) {
            Ok(job) => job,
            Err(due) => return self.transmitter.due = due,
        };
        let (packet, id) = (current(now, job), self.random.u32(1..));
        let (airtime, account) = (packet.airtime(&self.budget), job.account());
        let priority = match job.lane {
            Lane::OwnAlert | Lane::Alert => ALERT_PRIORITY,
            Lane::OwnChat | Lane::Chat => CHAT_PRIORITY,
            _ => USUAL_PRIORITY,
        };
        let (subject, to, outbound) = (job.subject.clone(), job.to.clone(), job.outbound.clone());
        let transmitter = &mut self.transmitter;
        if let Some(outbound) = outbound.clone().filter(|_| packet.part.is_some()) {
            transmitter.direct.insert(now.instant, id, Direct { packet: packet.clone(), outbound });
        } else if packet.port == port::WAYPOINT {
            transmitter.waypoints.insert(now.instant, waypoint::id(&subject), subject.clone());
        }
        let until = now.instant + ANSWER_LIMIT;
        (transmitter.unanswered, transmitter.due) =
            (Some(Unanswered { id, until, subject, to, outbound }), Some(until));
        transmitter.quiet = transmitter.quiet.max(now.instant) + 2 * airtime;
        self.budget.spend(now.instant, account, airtime);
        self.outbox.note_port(now.instant, packet.port);

        let Packet { port, payload, to, channel, .. } = packet;
        let (decoded, hop_limit) =
            (Some(Data { port, payload, ..Data::default() }), self.setup.hop_limit());
        let want_ack = to != EVERYONE;
        let packet = MeshPacket {
            to,
            channel,
            decoded,
            id,
            hop_limit,
            want_ack,
            priority,
            ..MeshPacket::default()
        };
        self.requests.push_back(Request::Packet(packet));
    }

    pub(super) fn take_answer(&mut self, now: Now, QueueStatus { result, packet_id }: QueueStatus) {
        if self.transmitter.unanswered.as_ref().is_some_and(|packet| packet.id == packet_id) {
            self.finish(
                now,
                if result == 0 { Ok(()) } else { Err(explain(result.cast_unsigned())) },
            );
            self.transmit(now);
        }
    }

    /// The radio `from` says what has become of the packet `id`. Our own says at most that it has
    /// heard a relay.
    pub(super) fn take_routing(&mut self, now: Now, from: u32, id: u32, error: u32) {
        let Some(Direct { packet, outbound }) =
            self.transmitter.direct.get(now.instant, &id).cloned()
        else {
            return;
        };
        let Some(((chat, part), to)) =
            Chat::read(&outbound.event).zip(packet.part).zip(outbound.to.first())
        else {
            return;
        };
        let (id, kind) = match error {
            // A TAK user's own device confirms a message.
            0 if from != packet.to || packet.port != port::TEXT => return,
            0 => (part, ReceiptKind::Delivered),
            _ => {
                self.transmitter.sent.remove(&(EventId::of(&outbound.event), Some(to.clone())));
                self.transmitter.note_refusal(now.instant, &outbound.event, explain(error).0);
                (part_of(&part).0.into(), ReceiptKind::Bounced)
            }
        };
        let sender = Party { uid: to.to_string(), callsign: None };
        let receipt = Incoming {
            id,
            sender,
            to: Some(chat.sender.uid),
            text: String::new(),
            receipt: Some(kind),
        };
        self.take_chat(now, receipt, true);
    }

    /// Whether `job` is an alert that has been on the air, and is repeated about as often as it should be.
    pub(super) fn is_on_air(&self, now: Instant, job: &Job) -> bool {
        job.lane.is_alert()
            && (job.rounds > 0 || job.taken > 0)
            && now < job.due + self.outbox.alert_interval(&self.budget)
    }

    pub(super) fn drop_expired(&mut self, now: Instant) {
        self.outbox.retain(|job| now < job.expires);
    }

    /// The radio has taken the packet. Or it has not, for a reason that may pass or not.
    fn finish(&mut self, now: Now, outcome: Result<(), (&str, bool)>) {
        let Some(Unanswered { subject, to, outbound, .. }) = self.transmitter.unanswered.take()
        else {
            return;
        };
        let Some(job) = self.outbox.get_mut(&subject, to.as_ref()) else { return };
        let lane = job.lane;
        // A later event may have taken its place. Only the repeat of an alert counts as the same.
        let is_same = job.outbound.as_ref().zip(outbound.as_ref()).is_none_or(|(held, sent)| {
            Arc::ptr_eq(&held.event, &sent.event)
                || (lane.is_alert() && Alert::has_same_form(&held.event, &sent.event))
        });
        // Of a marker or an alert, the first packet is the one that all TAK users read.
        let is_whole =
            !matches!(lane, Lane::OwnChat | Lane::Chat) || job.taken + 1 == job.packets.len();
        match outcome {
            _ if !is_same => return,
            Ok(()) => self.outbox.advance(now.instant, (&subject, to.as_ref()), &self.budget),
            Err((_, may_pass)) if may_pass || lane.is_alert() => {
                // An alert that the radio refuses is no longer on the air.
                (job.due, job.rounds, job.taken) =
                    (now.instant + RETRY, 0, if lane.is_alert() { 0 } else { job.taken });
            }
            Err(_) => drop(self.outbox.remove(&subject, to.as_ref())),
        }
        let Some(outbound) = outbound.filter(|_| is_whole || outcome.is_err()) else { return };
        match outcome {
            Ok(()) if lane.is_position() => {
                self.transmitter.positions.insert(now.instant, subject, now.instant)
            }
            Ok(()) => {
                self.transmitter.sent.insert(now.instant, (EventId::of(&outbound.event), to), ())
            }
            Err((why, _)) => self.transmitter.note_refusal(now.instant, &outbound.event, why),
        }
        self.outputs.push_back(Output::Sent(outbound, outcome.map_err(|(why, _)| why.into())));
    }
}

/// A job's next packet. That of a marker says its age, so it is written again.
fn current(now: Now, job: &Job) -> Packet {
    let mut packet = job.next_packet().clone();
    if let Some(outbound) =
        job.outbound.as_ref().filter(|_| packet.port == port::TAK_2 && !job.lane.is_alert())
        && let Ok(mut payloads) =
            marker_payloads(&outbound.event, now.utc.since(outbound.event.time()))
    {
        packet.payload = payloads.swap_remove(0).1;
    }
    packet
}

/// A radio's error in words, and whether it may pass.
fn explain(error: u32) -> (&'static str, bool) {
    match error {
        5 | 8 => ("the other radio did not answer", false),
        6 => ("the radio has no such channel", false),
        7 => ("the packet is too large for the radio", false),
        9 => ("the radio has used all the airtime that its region allows in an hour", true),
        32 | 38 => ("the radio is busy", true),
        34 | 35 | 39 => {
            ("the radio cannot transmit, or the two radios lack each other's keys", false)
        }
        _ => ("the radio has refused it", false),
    }
}
