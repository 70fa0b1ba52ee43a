//! The other Pickets on the channel. Of those that share a mesh, one carries other people's events.

use std::time::{Duration, Instant};

use picket_core::{Class, OutboundEvent, TtlCache, signature::speaker};

use super::Client;
use crate::{
    outbox::{Job, Lane, Packet},
    payload::picket,
    wire::EVERYONE,
};

const MAX_PICKETS: usize = 256;

/// A Picket says that it is there this often, and counts as there for three times as long.
const HELLO_INTERVAL: Duration = Duration::from_mins(15);

/// Each answer reaches every newcomer, so answers are this far apart.
const ANSWER_INTERVAL: Duration = Duration::from_secs(30);

/// One that carries for the mesh has stopped if it is silent for this long.
const SILENCE_LIMIT: Duration = Duration::from_mins(10);

/// When a teammate's radio is to send an alert, or anything else, this one waits so long to hear that.
const ALERT_STANDBY: Duration = Duration::from_secs(20);
const STANDBY: Duration = Duration::from_secs(60);

/// No event has this subject.
const SUBJECT: &str = "";

pub(super) struct Pickets {
    /// By the number of each one's radio.
    others: TtlCache<u32, Picket>,
    /// When this one last said hello, and whether it then bridged.
    greeted: Option<(Instant, bool)>,
    owes_answer: bool,
    /// Until then the answers to its first hello may still come.
    settled: Option<Instant>,
}

#[derive(Clone)]
struct Picket {
    uid: String,
    bridges: bool,
    heard: Instant,
}

impl Default for Pickets {
    fn default() -> Self {
        let others = TtlCache::new(3 * HELLO_INTERVAL, MAX_PICKETS);
        Self { others, greeted: None, owes_answer: false, settled: None }
    }
}

impl Pickets {
    pub(super) fn handle_hello(
        &mut self,
        now: Instant,
        node: u32,
        uid: String,
        (bridges, wants_answer): (bool, bool),
    ) {
        self.others.insert(now, node, Picket { uid, bridges, heard: now });
        self.owes_answer |= wants_answer;
    }

    /// The uid of the Picket behind the radio `node`, which has just been heard.
    pub(super) fn hear(&mut self, now: Instant, node: u32) -> Option<String> {
        let picket = Picket { heard: now, ..self.others.get(now, &node)?.clone() };
        self.others.insert(now, node, picket.clone());
        Some(picket.uid)
    }

    pub(super) fn forget_greeting(&mut self) {
        self.greeted = None;
    }
}

impl Client {
    /// Says hello, if that is due.
    pub(super) fn greet(&mut self, now: Instant) {
        let Some(channel) = self.channel.as_ref().filter(|_| self.why_no_tak().is_none()) else {
            return;
        };
        let (pickets, bridges) = (&mut self.pickets, self.options.bridges);
        let interval = if pickets.owes_answer { ANSWER_INTERVAL } else { HELLO_INTERVAL };
        // Its first hello may have gone before the one who asks was there.
        let is_due =
            pickets.greeted.is_none_or(|(at, bridged)| bridged != bridges || at + interval <= now)
                || (pickets.owes_answer && pickets.settled.is_some());
        let is_first = pickets.greeted.is_none();
        let hello = picket::write_hello(&self.options.operator.uid, bridges, is_first);
        let Some((port, payload)) = hello.filter(|_| is_due) else { return };
        (pickets.greeted, pickets.owes_answer) = (Some((now, bridges)), false);
        pickets.settled =
            is_first.then(|| now + 2 * super::TICK + 3 * self.budget.modem.longest_packet());
        let packet = Packet { port, payload, to: EVERYONE, channel: channel.index, part: None };
        // Its lane holds no other job, so there is room.
        let _ = self.outbox.push(Job::new(now, Lane::Hello, SUBJECT.into(), vec![packet]));
    }

    /// Whether a teammate with a lower uid carries other people's events.
    pub(super) fn stands_by(&self, now: Instant) -> bool {
        self.teammates(now).any(|other| other.bridges && other.uid < self.options.operator.uid)
    }

    /// When this radio may send `outbound`. `None` if it never does.
    pub(super) fn turn(
        &self,
        now: Instant,
        lane: Lane,
        outbound: &OutboundEvent,
    ) -> Option<Instant> {
        let may_be_left = outbound.class != Class::Operator && !self.options.teammates.is_empty();
        match self.leaves_to_teammate(now, outbound) {
            true if lane.is_position() => None,
            true => Some(now + if lane.is_alert() { ALERT_STANDBY } else { STANDBY }),
            false => {
                Some(self.pickets.settled.filter(|_| may_be_left).map_or(now, |at| at.max(now)))
            }
        }
    }

    /// A teammate has said hello, and may be the one to send some of what waits.
    pub(super) fn share_out(&mut self, now: Instant) {
        let mut outbox = std::mem::take(&mut self.outbox);
        outbox.retain(|job| {
            let turn =
                job.outbound.as_ref().map_or(Some(now), |it| self.turn(job.queued, job.lane, it));
            turn.inspect(|turn| job.due = job.due.max(*turn)).is_some()
        });
        self.outbox = outbox;
    }

    /// Whether a teammate's radio is to send `outbound`, rather than this one.
    fn leaves_to_teammate(&self, now: Instant, outbound: &OutboundEvent) -> bool {
        let is_its_own = |other: &Picket| {
            let is_operators = speaker(&outbound.event).is_none_or(|uid| uid == other.uid);
            outbound.origin.as_deref() == Some(&other.uid) && (other.bridges || is_operators)
        };
        match outbound.class {
            Class::Operator | Class::Vouched => false,
            class => {
                self.stands_by(now) || (class == Class::Peer && self.present(now).any(is_its_own))
            }
        }
    }

    fn teammates(&self, now: Instant) -> impl Iterator<Item = &Picket> {
        self.present(now).filter(|it| self.options.teammates.contains(&*it.uid))
    }

    fn present(&self, now: Instant) -> impl Iterator<Item = &Picket> {
        let known = self.pickets.others.iter(now).map(|(_, other)| other);
        known.filter(move |it| now < it.heard + SILENCE_LIMIT)
    }
}
