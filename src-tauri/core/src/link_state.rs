//! The router's side of one link: how much it has been handed, and when it reads the log again.
//!
//! Nothing here needs to outlast a restart. The link's pending deliveries are in the log.

use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

use crate::{Backoff, Budget, EventId, RateLimiter, SendQueue, Uid, log::Rank};

/// Limits on deliveries that await a link's answer. More urgent deliveries have higher limits.
const PACED_WINDOW: usize = 64;
const WINDOW: usize = 256;
const ALERT_WINDOW: usize = 512;

/// One event, on its way to one device or to everyone.
pub(crate) type DeliveryKey = (EventId, Option<Uid>);

/// A delivery that the link has been handed, and has not yet answered.
#[derive(Clone, Copy, Debug)]
pub(crate) struct InFlight {
    /// When it is sent again, if no answer has come.
    pub(crate) deadline: Instant,
    /// Gives the wait for an answer to its next try.
    pub(crate) backoff: Backoff,
    /// The wait before a repeat, after a successful send.
    pub(crate) repeat: Option<Duration>,
}

/// The time after a server's restart in which its users come back.
#[derive(Debug)]
pub(crate) struct Recovery {
    pub(crate) until: Instant,
    /// The time has been extended, so that another bridge goes first.
    pub(crate) is_extended: bool,
    /// Alerts that were sent at once, before those users had reconnected.
    pub(crate) alerts: Vec<EventId>,
}

#[derive(Debug)]
pub(crate) struct LinkState {
    pub(crate) connected: bool,
    /// The link's own queue is long, so it gets only alerts.
    pub(crate) busy: bool,
    /// The link's server has been down, and is about to be reported up.
    pub(crate) restarted: bool,
    pub(crate) recovery: Option<Recovery>,
    /// When to next read the log for this link.
    pub(crate) log_due: Option<Instant>,
    pub(crate) in_flight: BTreeMap<DeliveryKey, InFlight>,
    /// Position reports that wait for a budget: the newest of each uid.
    pub(crate) reports: SendQueue,
    /// For the bridge's budget, and for the link's own.
    limiters: [Option<RateLimiter>; 2],
    /// The creation time, used as a deadline that is always past.
    created: Instant,
}

impl LinkState {
    pub(crate) fn new(now: Instant) -> Self {
        Self {
            connected: false,
            busy: false,
            restarted: false,
            recovery: None,
            log_due: None,
            in_flight: BTreeMap::new(),
            reports: SendQueue::default(),
            limiters: [None, None],
            created: now,
        }
    }

    /// Makes a read of the log due now.
    pub(crate) fn wake(&mut self) {
        self.log_due = Some(self.created);
    }

    /// Old positions are dropped, since newer ones will come. All other deliveries stay pending.
    pub(crate) fn disconnect(&mut self) {
        let limiters = std::mem::take(&mut self.limiters);
        *self = Self { restarted: self.restarted, limiters, ..Self::new(self.created) };
    }

    /// Whether it can be handed an event at once, without that overtaking any other.
    pub(crate) fn is_idle(&self) -> bool {
        self.connected && !self.busy && self.log_due.is_none()
    }

    /// The least urgent rank that it can be handed now.
    pub(crate) fn last_rank(&self, now: Instant) -> Option<Rank> {
        match self.in_flight.len() {
            ALERT_WINDOW.. => None,
            count if count >= WINDOW || self.busy => Some(Rank::Alert),
            count if count >= PACED_WINDOW || !self.can_pay(now) => Some(Rank::Marker),
            _ => Some(Rank::PacedMarker),
        }
    }

    pub(crate) fn can_pay(&self, now: Instant) -> bool {
        self.limiters.iter().flatten().all(|limiter| limiter.ready_at() <= now)
    }

    /// Charges an event of `bytes` to those of the two `budgets` that apply to it.
    pub(crate) fn pay(&mut self, now: Instant, budgets: [Option<Budget>; 2], bytes: usize) {
        for (limiter, budget) in self.limiters.iter_mut().zip(budgets) {
            if let Some(budget) = budget {
                limiter.take_if(|limiter| limiter.budget() != budget);
                limiter.get_or_insert_with(|| RateLimiter::new(now, budget)).take(now, bytes);
            }
        }
    }

    /// When the budgets allow another event.
    pub(crate) fn budget_due(&self) -> Instant {
        self.limiters.iter().flatten().map(RateLimiter::ready_at).fold(self.created, Instant::max)
    }

    /// When it may next be handed something.
    pub(crate) fn due(&self) -> Option<Instant> {
        let report = (self.reports.len() > 0).then(|| self.budget_due());
        [self.log_due, report].into_iter().flatten().min().filter(|_| self.connected)
    }
}
