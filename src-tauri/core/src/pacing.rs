//! The one rate limiter and the one backoff. Neither reads a clock, so both run in virtual time.

use std::{
    num::NonZeroU32,
    time::{Duration, Instant},
};

use backon::{BackoffBuilder, ExponentialBuilder};
use governor::{
    Quota,
    clock::{Clock, FakeRelativeClock},
    middleware::NoOpMiddleware,
    nanos::Nanos,
    state::{InMemoryState, NotKeyed},
};

/// Any wait has reached its longest after this many doublings.
const MAX_DOUBLINGS: usize = 32;

/// A steady rate, and a burst that may go at once. Each message costs at least one unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    quota: Quota,
    unit_bytes: usize,
}

impl Budget {
    /// So many units a second.
    pub fn per_second(units: u32, burst: u32) -> Self {
        Self::new(Quota::per_second(at_least_one(units)), burst)
    }

    /// So many units a minute.
    pub fn per_minute(units: u32, burst: u32) -> Self {
        Self::new(Quota::per_minute(at_least_one(units)), burst)
    }

    /// A message costs one unit for each `bytes` that it has, rounded up. This measures airtime.
    pub fn with_unit_bytes(self, bytes: usize) -> Self {
        Self { unit_bytes: bytes.max(1), ..self }
    }

    fn new(quota: Quota, burst: u32) -> Self {
        Self { quota: quota.allow_burst(at_least_one(burst)), unit_bytes: usize::MAX }
    }

    fn cost(self, bytes: usize) -> u32 {
        bytes.div_ceil(self.unit_bytes).try_into().unwrap_or(u32::MAX).max(1)
    }
}

/// Keeps to a [`Budget`].
#[derive(Debug)]
pub struct RateLimiter {
    /// Its clock is the latest time passed in, or the end of the last wait if that is later.
    inner: governor::RateLimiter<NotKeyed, InMemoryState, FakeRelativeClock, NoOpMiddleware<Nanos>>,
    budget: Budget,
    start: Instant,
}

impl RateLimiter {
    /// One that has its whole burst to spend.
    pub fn new(now: Instant, budget: Budget) -> Self {
        let clock = FakeRelativeClock::default();
        Self {
            inner: governor::RateLimiter::direct_with_clock(budget.quota, clock),
            budget,
            start: now,
        }
    }

    /// The budget that it keeps to.
    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// When the next message may go.
    pub fn ready_at(&self) -> Instant {
        self.start + Duration::from(self.inner.clock().now())
    }

    /// Charges for a message of `bytes`, and gives the wait before the next one.
    pub fn take(&mut self, now: Instant, bytes: usize) -> Duration {
        self.advance(now);
        let (clock, mut owed) = (self.inner.clock(), self.budget.cost(bytes));
        // A message that costs more than a burst is paid for in parts.
        while let Some(part) = NonZeroU32::new(owed.min(self.budget.quota.burst_size().get())) {
            match self.inner.check_n(part) {
                Ok(Err(refusal)) => clock.advance(refusal.wait_time_from(clock.now())),
                Ok(Ok(())) | Err(_) => owed -= part.get(),
            }
        }
        self.ready_at().saturating_duration_since(now)
    }

    /// Charges for a message of `bytes` only if the budget allows it now.
    pub fn allows(&mut self, now: Instant, bytes: usize) -> bool {
        self.advance(now);
        matches!(self.inner.check_n(at_least_one(self.budget.cost(bytes))), Ok(Ok(())))
    }

    fn advance(&self, now: Instant) {
        self.inner.clock().advance(now.saturating_duration_since(self.ready_at()));
    }
}

/// The wait before another try. It doubles with each failure.
#[derive(Clone, Copy, Debug)]
pub struct Backoff {
    waits: ExponentialBuilder,
    failures: usize,
}

impl Backoff {
    /// Waits from `first` up to `longest`.
    pub const fn new(first: Duration, longest: Duration) -> Self {
        let waits = ExponentialBuilder::new().with_min_delay(first).with_max_delay(longest);
        Self { waits: waits.without_max_times(), failures: 0 }
    }

    /// The same, but each wait is shorter by a random part, of up to half. Then many laptops do not
    /// try again at the same moment.
    pub fn jittered(first: Duration, longest: Duration) -> Self {
        // The library adds its random part.
        Self { waits: Self::new(first / 2, longest / 2).waits.with_jitter(), failures: 0 }
    }

    /// Counts a failure, and gives the wait after it.
    pub fn next_wait(&mut self) -> Duration {
        let wait = self.waits.build().nth(self.failures).unwrap_or_default();
        self.failures = MAX_DOUBLINGS.min(self.failures + 1);
        wait
    }

    /// How many failures it has counted since the last success, up to 32.
    pub fn failures(&self) -> usize {
        self.failures
    }

    /// Counts a success. The next wait is the first again.
    pub fn reset(&mut self) {
        self.failures = 0;
    }
}

fn at_least_one(number: u32) -> NonZeroU32 {
    NonZeroU32::new(number).unwrap_or(NonZeroU32::MIN)
}
