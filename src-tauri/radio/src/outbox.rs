//! What waits for the air, and which packet is next.

use std::time::{Duration, Instant};

use picket_core::{Class, OutboundEvent, Uid};
use picket_cot::view::Alert;

use crate::{
    budget::{Account, Budget},
    status::Waiting,
    wire::{EVERYONE, port},
};

/// Of each lane. When one is full, a new event is refused.
const LANE_CAPACITY: usize = 200;

/// A radio drops packets that come closer than 2 s on the text port, or 10 s on the waypoint port.
const GAPS: [(u32, Duration); 2] =
    [(port::TEXT, Duration::from_millis(2500)), (port::WAYPOINT, Duration::from_secs(11))];

/// Nothing waits, and no alert is repeated, for longer after the node last gave it.
const MAX_WAIT: Duration = Duration::from_hours(12);

/// A broadcast may be lost, and a cancellation must not be.
const CANCELLATION_ROUNDS: u32 = 3;

/// The kinds of traffic, most urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Lane {
    OwnAlert,
    Alert,
    Hello,
    OwnChat,
    Chat,
    OwnMarker,
    OwnPosition,
    TeamMarker,
    TeamPosition,
    OtherPosition,
    OtherMarker,
}

#[derive(Clone)]
pub(crate) struct Packet {
    pub(crate) port: u32,
    pub(crate) payload: Vec<u8>,
    pub(crate) to: u32,
    pub(crate) channel: u32,
    /// For a direct message, the id of this part.
    pub(crate) part: Option<String>,
}

/// One event, for one addressee or for everyone.
pub(crate) struct Job {
    pub(crate) lane: Lane,
    /// A later job with the same subject and addressee takes its place.
    pub(crate) subject: String,
    pub(crate) to: Option<Uid>,
    pub(crate) outbound: Option<OutboundEvent>,
    pub(crate) packets: Vec<Packet>,
    pub(crate) due: Instant,
    /// When the event came, and when it is no longer worth sending.
    pub(crate) queued: Instant,
    pub(crate) expires: Instant,
    /// Packets of this round that the radio has taken, and whole rounds.
    pub(crate) taken: usize,
    pub(crate) rounds: u32,
}

#[derive(Default)]
pub(crate) struct Outbox {
    /// By lane, and then in the order in which they came.
    jobs: Vec<Job>,
    /// When each port in [`GAPS`] may next be used.
    port_ready: [Option<Instant>; 2],
}

impl Lane {
    pub(crate) fn is_alert(self) -> bool {
        self <= Self::Alert
    }

    pub(crate) fn is_position(self) -> bool {
        matches!(self, Self::OwnPosition | Self::TeamPosition | Self::OtherPosition)
    }
}

impl Packet {
    pub(crate) fn airtime(&self, budget: &Budget) -> Duration {
        budget.modem.packet_time(self.payload.len(), self.to != EVERYONE)
    }
}

impl Job {
    /// One for everyone that is due now. There must be a packet.
    pub(crate) fn new(now: Instant, lane: Lane, subject: String, packets: Vec<Packet>) -> Self {
        let (to, outbound, expires) = (None, None, now + MAX_WAIT);
        Self {
            lane,
            subject,
            to,
            outbound,
            packets,
            due: now,
            queued: now,
            expires,
            taken: 0,
            rounds: 0,
        }
    }

    pub(crate) fn next_packet(&self) -> &Packet {
        &self.packets[self.taken]
    }

    pub(crate) fn account(&self) -> Account {
        match self.lane {
            Lane::OwnAlert if self.rounds == 0 => Account::Emergency,
            Lane::OwnAlert | Lane::Alert => Account::Alerts,
            Lane::OwnChat => Account::OwnChat,
            Lane::Hello | Lane::Chat => Account::Chat,
            Lane::OwnMarker | Lane::OwnPosition => Account::OwnRoutine,
            _ => Account::Routine,
        }
    }

    fn is_cancellation(&self) -> bool {
        self.outbound
            .iter()
            .any(|it| matches!(Alert::read(&it.event), Some(Alert::Cancelled { .. })))
    }

    pub(crate) fn is_own(&self) -> bool {
        self.outbound.as_ref().is_none_or(|outbound| outbound.class == Class::Operator)
    }
}

impl Outbox {
    /// Hands `job` back if there is no room for it.
    pub(crate) fn push(&mut self, mut job: Job) -> Result<(), Box<Job>> {
        let Some(at) = self.find(&job.subject, job.to.as_ref()) else {
            if self.jobs.iter().filter(|held| held.lane == job.lane).count() >= LANE_CAPACITY {
                return Err(job.into());
            }
            self.insert(job);
            return Ok(());
        };
        let held = &mut self.jobs[at];
        let events = held.outbound.as_ref().zip(job.outbound.as_ref());
        let is_repeat =
            events.is_some_and(|(held, new)| Alert::has_same_form(&held.event, &new.event));
        if held.lane != job.lane {
            self.jobs.remove(at);
            self.insert(job);
            return Ok(());
        } else if job.lane.is_alert() && is_repeat {
            (job.due, job.rounds) = (held.due, held.rounds);
            job.taken = held.taken.min(job.packets.len() - 1);
        }
        *held = job;
        Ok(())
    }

    pub(crate) fn get(&self, subject: &str, to: Option<&Uid>) -> Option<&Job> {
        self.find(subject, to).map(|at| &self.jobs[at])
    }

    pub(crate) fn get_mut(&mut self, subject: &str, to: Option<&Uid>) -> Option<&mut Job> {
        self.find(subject, to).map(|at| &mut self.jobs[at])
    }

    pub(crate) fn remove(&mut self, subject: &str, to: Option<&Uid>) -> Option<Job> {
        self.find(subject, to).map(|at| self.jobs.remove(at))
    }

    pub(crate) fn retain(&mut self, keep: impl FnMut(&mut Job) -> bool) {
        self.jobs.retain_mut(keep);
    }

    /// The job whose packet goes now, or else when to ask again. Only a new alert goes before `quiet`.
    pub(crate) fn next(
        &self,
        now: Instant,
        budget: &Budget,
        quiet: Instant,
    ) -> Result<&Job, Option<Instant>> {
        let mut soonest = None;
        for job in &self.jobs {
            let packet = job.next_packet();
            let gap = GAPS
                .iter()
                .position(|(port, _)| *port == packet.port)
                .and_then(|at| self.port_ready[at]);
            let quiet =
                (!job.lane.is_alert() || (job.rounds > 0 && job.taken == 0)).then_some(quiet);
            let mut ready = [gap, quiet].into_iter().flatten().fold(job.due, Instant::max);
            if ready <= now {
                ready = budget.ready_at(now, job.account(), packet.airtime(budget));
            }
            if ready <= now {
                return Ok(job);
            }
            soonest = soonest.into_iter().chain([ready]).min();
        }
        Err(soonest)
    }

    pub(crate) fn note_port(&mut self, now: Instant, used: u32) {
        let gaps = self.port_ready.iter_mut().zip(GAPS).filter(|(_, (port, _))| *port == used);
        gaps.for_each(|(ready, (_, gap))| *ready = Some(now + gap));
    }

    /// The radio has taken a job's next packet.
    pub(crate) fn advance(
        &mut self,
        now: Instant,
        (subject, to): (&str, Option<&Uid>),
        budget: &Budget,
    ) {
        let interval = self.alert_interval(budget);
        let Some(job) = self.get_mut(subject, to) else { return };
        job.taken += 1;
        if job.taken == job.packets.len() {
            (job.taken, job.rounds, job.due) = (0, job.rounds + 1, now + interval);
            if !job.lane.is_alert() || (job.is_cancellation() && job.rounds >= CANCELLATION_ROUNDS)
            {
                self.remove(subject, to);
            }
        }
    }

    /// Another Picket of this mesh has put the same on the air.
    pub(crate) fn handle_overheard(
        &mut self,
        now: Instant,
        subject: &str,
        is_cancellation: bool,
        budget: &Budget,
    ) {
        let interval = self.alert_interval(budget);
        self.jobs.retain_mut(|job| {
            if job.subject != subject
                || job.is_own()
                || job.taken > 0
                || job.is_cancellation() != is_cancellation
            {
                return true;
            }
            // This one takes over if the other stops repeating it.
            (job.rounds, job.due) = (job.rounds.max(1), now + 3 * interval);
            job.lane.is_alert() && !is_cancellation
        });
    }

    pub(crate) fn alert_interval(&self, budget: &Budget) -> Duration {
        let packets =
            self.jobs.iter().take_while(|job| job.lane.is_alert()).flat_map(|job| &job.packets);
        budget.alert_interval(packets.map(|packet| packet.airtime(budget)).sum())
    }

    pub(crate) fn status(&self) -> Waiting {
        let mut waiting = Waiting::default();
        for job in &self.jobs {
            match job.lane {
                Lane::OwnAlert | Lane::Alert => waiting.alerts += 1,
                Lane::Hello => {}
                Lane::OwnChat | Lane::Chat => waiting.chat += 1,
                Lane::OwnMarker | Lane::TeamMarker | Lane::OtherMarker => waiting.markers += 1,
                Lane::OwnPosition | Lane::TeamPosition | Lane::OtherPosition => {
                    waiting.positions += 1
                }
            }
        }
        waiting
    }

    fn insert(&mut self, job: Job) {
        self.jobs.insert(self.jobs.partition_point(|held| held.lane <= job.lane), job);
    }

    fn find(&self, subject: &str, to: Option<&Uid>) -> Option<usize> {
        self.jobs.iter().position(|job| job.subject == subject && job.to.as_ref() == to)
    }
}
