//! With `validateClientUid`, TAK Server closes all of a certificate's connections when one reports
//! under another uid. It does not say why, so the link has to notice.

use std::time::{Duration, Instant};

/// A closure this soon after the first report of another device may have been caused by it.
const SUSPECT_WITHIN: Duration = Duration::from_secs(5);

/// After one such closure, the next connection must last this long without such reports.
const TRIAL: Duration = Duration::from_secs(3);

/// After a second, they are held back for this long. Then the server is tried again.
const BAN: Duration = Duration::from_mins(15);

/// Whether other devices' reports may be sent.
#[derive(Debug, Default)]
pub(super) struct UidLimit {
    /// Connections in a row that closed soon after their first such report.
    closures: u32,
    /// When this connection sent its first.
    first_report: Option<Instant>,
    held_until: Option<Instant>,
}

impl UidLimit {
    pub(super) fn allows_reports(&self) -> bool {
        self.held_until.is_none()
    }

    /// Whether the server has shown that it has the limit.
    pub(super) fn is_proven(&self) -> bool {
        self.closures > 1
    }

    /// The operator has been introduced on a new connection.
    pub(super) fn handle_connected(&mut self, now: Instant) {
        if self.closures > 0 {
            self.held_until = self.held_until.max(Some(now + TRIAL));
        }
    }

    pub(super) fn handle_report(&mut self, now: Instant) {
        self.first_report.get_or_insert(now);
    }

    /// The connection has ended, and perhaps it was the server that `closed` it.
    pub(super) fn handle_end(&mut self, now: Instant, closed: bool) {
        if self.first_report.take().is_some_and(|first| closed && now < first + SUSPECT_WITHIN) {
            self.closures += 1;
            self.held_until = self.is_proven().then(|| now + BAN);
        }
    }

    /// Says whether reports may be sent again from now on.
    pub(super) fn review(&mut self, now: Instant) -> bool {
        if self.first_report.is_some_and(|first| now >= first + SUSPECT_WITHIN) {
            self.closures = 0;
        }
        self.held_until.take_if(|until| *until <= now).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs a connection that the server closes so long after its first report of another device.
    /// Gives how long that report was held back.
    fn connect(limit: &mut UidLimit, now: &mut Instant, lasts: u64) -> u64 {
        let began = *now;
        limit.handle_connected(*now);
        while !limit.allows_reports() {
            *now += Duration::from_secs(1);
            limit.review(*now);
        }
        limit.handle_report(*now);
        let held = (*now - began).as_secs();
        *now += Duration::from_secs(lasts);
        limit.review(*now);
        limit.handle_end(*now, true);
        held
    }

    #[test]
    fn only_two_quick_closures_in_a_row_stop_reports_and_a_later_success_ends_that() {
        let (mut limit, mut now) = (UidLimit::default(), Instant::now());
        let seen = [0, 60, 0, 0, 0, 60, 60]
            .map(|lasts| (connect(&mut limit, &mut now, lasts), limit.is_proven()));
        let expected =
            [(0, false), (3, false), (0, false), (3, true), (900, true), (900, false), (0, false)];
        assert_eq!(seen, expected);
    }
}
