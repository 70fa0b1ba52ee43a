//! Reading the time.

use std::time::{Duration, Instant, SystemTime};

use picket_cot::{Now, Timestamp};

/// The two clocks drift apart by less than this between readings, unless the computer slept.
const DRIFT: Duration = Duration::from_secs(2);

/// A clock that counts sleep.
///
/// The system's steady clock stops while a laptop's lid is shut, which would leave hours-old
/// positions looking fresh. So when the wall clock jumps ahead, this one jumps with it.
#[derive(Debug)]
pub struct Clock {
    last: Now,
    slept: Duration,
    /// Milliseconds by which the wall clock has jumped since `take_leap` was last called.
    leapt: i64,
}

impl Default for Clock {
    fn default() -> Self {
        Self { last: system(), slept: Duration::ZERO, leapt: 0 }
    }
}

impl Clock {
    /// The wall clock alone.
    pub fn utc() -> Timestamp {
        system().utc
    }

    /// The present.
    pub fn now(&mut self) -> Now {
        self.advance(system())
    }

    /// The system's instant for one of this clock's deadlines.
    pub fn to_system(&self, deadline: Instant) -> Instant {
        deadline.checked_sub(self.slept).unwrap_or(self.last.instant)
    }

    /// Milliseconds by which the wall clock has jumped ahead, or if negative back, since the last
    /// call.
    pub fn take_leap(&mut self) -> i64 {
        std::mem::take(&mut self.leapt)
    }

    fn advance(&mut self, system: Now) -> Now {
        let expected = self.last.utc + (system.instant - self.last.instant);
        let (ahead, back) = (system.utc.since(expected), expected.since(system.utc));
        if ahead.max(back) > DRIFT {
            self.slept += ahead;
            self.leapt += system.utc.millis() - expected.millis();
        }
        self.last = system;
        Now { instant: system.instant + self.slept, ..system }
    }
}

fn system() -> Now {
    let since_epoch = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    Now { instant: Instant::now(), utc: Timestamp::MIN + since_epoch }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: Duration = Duration::from_secs(1);
    const HOUR: Duration = Duration::from_secs(3600);

    #[test]
    fn an_hour_asleep_counts_as_an_hour() {
        let mut clock = Clock::default();
        let start = clock.last;
        let woken = clock.advance(Now { instant: start.instant + SECOND, utc: start.utc + HOUR });
        assert_eq!(woken.instant - start.instant, HOUR);
        assert_eq!(clock.to_system(woken.instant + SECOND), start.instant + 2 * SECOND);
    }

    #[test]
    fn a_clock_set_back_does_not_turn_time_back() {
        let mut clock = Clock::default();
        let start = clock.last;
        let later = clock.advance(Now { instant: start.instant + SECOND, utc: start.utc - HOUR });
        assert_eq!(later.instant - start.instant, SECOND);
        assert_eq!([clock.take_leap(), clock.take_leap()], [-3_601_000, 0]);
    }
}
