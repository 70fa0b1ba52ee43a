//! The wait before another try at an upstream.

use std::time::Duration;

const SHORTEST: Duration = Duration::from_secs(1);

/// No longer, since a call for help may be waiting.
const LONGEST: Duration = Duration::from_secs(30);

/// Doubles with each failure. A random part keeps many laptops from coming back in step.
#[derive(Debug, Default)]
pub(crate) struct Backoff {
    failures: u32,
}

impl Backoff {
    /// The wait after a try whose connection `lasted` so long. One that lasted starts afresh.
    pub(crate) fn next(&mut self, lasted: Duration) -> Duration {
        if lasted > Duration::from_secs(10) {
            self.failures = 0;
        }
        let longest = SHORTEST.saturating_mul(2u32.saturating_pow(self.failures)).min(LONGEST);
        self.failures = self.failures.saturating_add(1);
        longest.mul_f64(0.5 + fastrand::f64() / 2.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_double_up_to_half_a_minute_and_start_afresh_after_a_good_connection() {
        let mut backoff = Backoff::default();
        for longest in [1.0, 2.0, 4.0, 8.0, 16.0].into_iter().chain([30.0; 100]) {
            assert!(
                (longest / 2.0..=longest).contains(&backoff.next(Duration::ZERO).as_secs_f64())
            );
        }
        assert!(backoff.next(Duration::from_secs(60)) <= SHORTEST);
    }
}
