//! Pings, and what their answers prove.

use std::time::{Duration, Instant};

use crate::{Draft, Event, Now, Timestamp};

const PING: &str = "t-x-c-t";
const PONG: &str = "t-x-c-t-r";

// ATAK's timers.
const FIRST_PING: Duration = Duration::from_secs(15);
const REPEAT_PING: Duration = Duration::from_millis(4500);

/// A client's check that its server is alive. A stream is in order, so an answer to a ping also
/// shows that the server has read all that went before it.
#[derive(Debug)]
pub struct Keepalive {
    uid: String,
    heard: Instant,
    due: Instant,
    pings: u64,
    pongs: u64,
    /// How many answers somebody is waiting for.
    awaited: u64,
}

impl Keepalive {
    /// A server that says nothing for this long is gone.
    pub const SILENCE_LIMIT: Duration = Duration::from_secs(25);

    /// For a new connection of the device `uid`. The first ping is due at once.
    pub fn new(now: Instant, uid: &str) -> Self {
        Self { uid: format!("{uid}-ping"), heard: now, due: now, pings: 0, pongs: 0, awaited: 1 }
    }

    /// Records that data has arrived.
    pub fn handle_traffic(&mut self, now: Instant) {
        self.heard = now;
        if self.pongs >= self.awaited {
            self.due = now + FIRST_PING;
        }
    }

    /// Says whether `event` answers a ping. OpenTAKServer answers with the ping itself.
    pub fn handle_event(&mut self, event: &Event) -> bool {
        let answers =
            event.cot_type() == PONG || (event.cot_type() == PING && event.uid() == self.uid);
        self.pongs += u64::from(answers && self.pongs < self.pings);
        self.handle_traffic(self.heard);
        answers
    }

    /// Pings now. Once [`Self::answers`] reaches the number returned, all sent so far has arrived.
    pub fn probe(&mut self, now: Instant) -> u64 {
        (self.due, self.awaited) = (now, self.pings + 1);
        self.awaited
    }

    /// How many pings the server has answered.
    pub fn answers(&self) -> u64 {
        self.pongs
    }

    /// The ping to send, if one is due.
    pub fn poll_ping(&mut self, now: Now) -> Option<Event> {
        (self.due <= now.instant).then_some(())?;
        (self.due, self.pings) = (now.instant + REPEAT_PING, self.pings + 1);
        Draft::new(&self.uid, PING, now.utc, Duration::from_secs(10)).finish().ok()
    }

    /// Whether the server is gone.
    pub fn is_silent(&self, now: Instant) -> bool {
        now >= self.heard + Self::SILENCE_LIMIT
    }

    /// When to look again.
    pub fn poll_timeout(&self) -> Instant {
        self.due.min(self.heard + Self::SILENCE_LIMIT)
    }
}

/// A server's answer to `event`, if that is a ping.
pub fn pong(event: &Event, now: Timestamp) -> Option<Event> {
    (event.cot_type() == PING).then_some(())?;
    Draft::new("takPong", PONG, now, Duration::from_secs(20))
        .how(Draft::HOW_UNVERIFIED)
        .finish()
        .ok()
}
