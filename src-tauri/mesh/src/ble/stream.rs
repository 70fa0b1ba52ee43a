//! Messages over chunks that may come late, twice or never.
//!
//! Notifications give no sign of a full queue, so parts are acknowledged, and few are in flight at
//! once. A backlog thus waits here, where an alert can overtake it.

use std::{
    collections::{BTreeMap, VecDeque},
    time::{Duration, Instant},
};

use super::chunk::{Body, Chunk, HEADER_BYTES, LinkName, MAX_CHUNK_BYTES, Track};
use crate::Lane;

/// Bytes in flight: two whole chunks. Alerts may have as much again.
const WINDOW_BYTES: usize = 2 * MAX_CHUNK_BYTES;

/// Parts that may wait for an earlier one: more than both windows at the smallest MTU.
const REORDER_PARTS: u16 = 128;

/// Bytes taken before an acknowledgement is due, unless a message ends first.
const ACK_BYTES: usize = WINDOW_BYTES / 4;

/// Interval between keep-alives on an idle link.
const KEEP_ALIVE: Duration = Duration::from_secs(4);

/// A link that is silent for this long, or acknowledges nothing, is dead.
const SILENCE_LIMIT: Duration = Duration::from_secs(20);

/// Time limit for all parts of one message to arrive.
const REASSEMBLY_LIMIT: Duration = Duration::from_secs(10 * 60);

const SHORTEST_RESEND: Duration = Duration::from_millis(400);
const LONGEST_RESEND: Duration = Duration::from_secs(3);

/// The smallest MTU, and ATT's overhead. That includes the length field in BlueZ's notifications.
const LEAST_MTU: u16 = 23;
const ATT_BYTES: usize = 5;

/// A message is larger than its receiver allows.
#[derive(Debug)]
pub(super) struct Oversized;

#[derive(Debug)]
struct Flight {
    chunk: Vec<u8>,
    first_sent: Instant,
    resent: bool,
}

#[derive(Debug)]
pub(super) struct Stream {
    link: LinkName,
    part_bytes: usize,

    /// What is left of the messages on each track.
    outgoing: [VecDeque<VecDeque<u8>>; 4],
    /// Parts that are not acknowledged, the first of which is numbered `acked`.
    flights: VecDeque<Flight>,
    acked: u16,
    /// How many in-flight parts have been sent since the last retransmission timeout.
    flown: usize,
    /// The next retransmission timeout, and its length.
    resend: (Instant, Duration),
    rtt: Duration,

    expected: u16,
    early: BTreeMap<u16, (Track, bool, Vec<u8>)>,
    /// The start of the message on each track, and when it began.
    incoming: [Option<(Vec<u8>, Instant)>; 4],
    unacknowledged: usize,
    ack_due: Instant,
    heard: Instant,
}

impl Stream {
    pub(super) fn new(now: Instant, link: LinkName, mtu: u16) -> Self {
        Self {
            link,
            part_bytes: (usize::from(mtu.max(LEAST_MTU)) - ATT_BYTES).min(MAX_CHUNK_BYTES)
                - HEADER_BYTES,
            outgoing: Default::default(),
            flights: VecDeque::new(),
            acked: 0,
            flown: 0,
            resend: (now, SHORTEST_RESEND),
            rtt: Duration::ZERO,
            expected: 0,
            early: BTreeMap::new(),
            incoming: Default::default(),
            unacknowledged: 0,
            ack_due: now + KEEP_ALIVE,
            heard: now,
        }
    }

    pub(super) fn link(&self) -> LinkName {
        self.link
    }

    pub(super) fn rtt(&self) -> Duration {
        self.rtt
    }

    pub(super) fn is_idle(&self, track: Track) -> bool {
        self.outgoing[track.index()].is_empty()
    }

    pub(super) fn send(&mut self, track: Track, message: Vec<u8>) {
        self.outgoing[track.index()].push_back(message.into());
    }

    /// Takes a part or an acknowledgement.
    pub(super) fn handle(&mut self, now: Instant, Chunk { number, body, .. }: Chunk) {
        self.heard = now;
        let Body::Part { track, last, bytes } = body else { return self.handle_ack(now, number) };
        if number.wrapping_sub(self.expected) < REORDER_PARTS {
            self.early.entry(number).or_insert((track, last, bytes));
        } else {
            // This is a duplicate, so our acknowledgement was lost.
            self.ack_due = now;
        }
    }

    /// The next whole message, unless one has grown beyond `limit` bytes.
    pub(super) fn poll_message(
        &mut self,
        now: Instant,
        limit: usize,
    ) -> Result<Option<(Track, Vec<u8>)>, Oversized> {
        while let Some((track, last, bytes)) = self.early.remove(&self.expected) {
            self.expected = self.expected.wrapping_add(1);
            self.unacknowledged += HEADER_BYTES + bytes.len();
            if last || self.unacknowledged >= ACK_BYTES {
                self.ack_due = now;
            }
            let slot = &mut self.incoming[track.index()];
            let (message, _) = slot.get_or_insert_with(|| (Vec::new(), now));
            if message.len() + bytes.len() > limit {
                return Err(Oversized);
            }
            message.extend(bytes);
            if let Some((message, _)) = slot.take_if(|_| last) {
                return Ok(Some((track, message)));
            }
        }
        Ok(None)
    }

    pub(super) fn poll_transmit(&mut self, now: Instant) -> Option<Vec<u8>> {
        if self.ack_due <= now {
            (self.ack_due, self.unacknowledged) = (now + KEEP_ALIVE, 0);
            return Some(
                Chunk { link: self.link, number: self.expected, body: Body::Ack }.encode(),
            );
        } else if !self.flights.is_empty() && self.resend.0 <= now {
            let wait = (2 * self.resend.1).min(LONGEST_RESEND);
            (self.flown, self.resend) = (0, (now + wait, wait));
            self.flights.iter_mut().for_each(|flight| flight.resent = true);
        }
        if self.flown == self.flights.len() {
            self.launch(now)?;
        }
        self.flown += 1;
        self.flights.get(self.flown - 1).map(|flight| flight.chunk.clone())
    }

    pub(super) fn poll_timeout(&self) -> Instant {
        let resend = (!self.flights.is_empty()).then_some(self.resend.0);
        resend.into_iter().fold(self.ack_due.min(self.deadline()), Instant::min)
    }

    /// When the link counts as dead, unless something comes first.
    pub(super) fn deadline(&self) -> Instant {
        let stuck = self.flights.front().map(|flight| flight.first_sent + SILENCE_LIMIT);
        let unfinished = self.incoming.iter().flatten().map(|(_, began)| *began + REASSEMBLY_LIMIT);
        unfinished.chain(stuck).fold(self.heard + SILENCE_LIMIT, Instant::min)
    }

    fn handle_ack(&mut self, now: Instant, number: u16) {
        let count = usize::from(number.wrapping_sub(self.acked));
        let Some(newest) = count.checked_sub(1).and_then(|index| self.flights.get(index)) else {
            return;
        };
        if !newest.resent {
            let sample = now - newest.first_sent;
            self.rtt = if self.rtt.is_zero() { sample } else { (7 * self.rtt + sample) / 8 };
        }
        self.flights.drain(..count);
        (self.acked, self.flown) = (number, self.flown.saturating_sub(count));
        self.restart_resend(now);
    }

    /// Cuts the next part, if there is one and the window has room.
    fn launch(&mut self, now: Instant) -> Option<()> {
        let track = Track::ALL.into_iter().find(|track| !self.is_idle(*track))?;
        let window = if track == Lane::Alert.into() { 2 * WINDOW_BYTES } else { WINDOW_BYTES };
        let messages = &mut self.outgoing[track.index()];
        let message = messages.front_mut()?;
        let length = message.len().min(self.part_bytes);
        let flying: usize = self.flights.iter().map(|flight| flight.chunk.len()).sum();
        (flying + HEADER_BYTES + length <= window).then_some(())?;

        let bytes = message.drain(..length).collect();
        let last = messages.pop_front_if(|message| message.is_empty()).is_some();
        let number = self.acked.wrapping_add(self.flights.len() as u16);
        if self.flights.is_empty() {
            self.restart_resend(now);
        }
        let chunk =
            Chunk { link: self.link, number, body: Body::Part { track, last, bytes } }.encode();
        self.flights.push_back(Flight { chunk, first_sent: now, resent: false });
        Some(())
    }

    fn restart_resend(&mut self, now: Instant) {
        let wait = (4 * self.rtt).clamp(SHORTEST_RESEND, LONGEST_RESEND);
        self.resend = (now + wait, wait);
    }
}
