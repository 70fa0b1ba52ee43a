//! A client's read position, and the events that it must fetch after a reconnect.

use super::api::PAGE_LENGTH;

/// Maximum pages read after an outage. They hold as many events as a Picket keeps.
const MAX_PAGES: usize = 100;

/// A cursor this far ahead of the gateway's clock, in milliseconds, means that the clock was set
/// back.
const FUTURE: i64 = 60_000;

/// The next thing to fetch from a gateway.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wanted {
    Since(i64),
    /// The current picture. A bare stream does not start with one.
    Picture,
}

/// Times are the gateway's `receivedUtcMs`.
#[derive(Debug, Default)]
pub(super) struct Backfill {
    /// Nothing has been missed up to here.
    cursor: Option<i64>,
    /// Receive time of the latest event on this connection's stream.
    streamed: Option<i64>,
    pages: usize,
    wanted: Option<Wanted>,
}

impl Backfill {
    pub(super) fn resume(cursor: Option<i64>) -> Self {
        Self { cursor, ..Self::default() }
    }

    pub(super) fn cursor(&self) -> Option<i64> {
        self.cursor
    }

    /// A stream has opened at `now`. The first stream backfills from the time when the link
    /// `started`.
    pub(super) fn reopen(&mut self, started: i64, now: i64) {
        let since =
            self.cursor.map_or(started, |cursor| if cursor > now + FUTURE { 0 } else { cursor });
        *self = Self {
            cursor: Some(since),
            streamed: None,
            pages: 0,
            wanted: Some(Wanted::Since(since)),
        };
    }

    pub(super) fn wanted(&self) -> Option<Wanted> {
        self.wanted
    }

    /// Records a fetched page of `count` events. The newest was received at `latest`.
    pub(super) fn fetched(&mut self, count: usize, latest: Option<i64>) {
        let Some(Wanted::Since(since)) = self.wanted.take() else { return };
        (self.cursor, self.pages) = (self.cursor.max(latest), self.pages + 1);
        let more = latest
            .filter(|latest| *latest > since && count >= PAGE_LENGTH && self.pages < MAX_PAGES);
        self.wanted = Some(more.map_or(Wanted::Picture, Wanted::Since));
        self.stream(None);
    }

    /// The stream moves the cursor only once the gap before it is filled.
    pub(super) fn stream(&mut self, received: Option<i64>) {
        self.streamed = self.streamed.max(received);
        if !matches!(self.wanted, Some(Wanted::Since(_))) {
            self.cursor = self.cursor.max(self.streamed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_is_asked_for_until_it_is_filled() {
        let mut backfill = Backfill::default();
        backfill.reopen(100, 5000);
        backfill.stream(Some(5001));
        backfill.fetched(PAGE_LENGTH, Some(2000));
        backfill.reopen(100, 6000);
        assert_eq!(backfill.wanted(), Some(Wanted::Since(2000)));

        backfill.stream(Some(6001));
        backfill.fetched(3, Some(5001));
        assert_eq!(backfill.wanted(), Some(Wanted::Picture));
        backfill.fetched(3, Some(6500));
        assert_eq!(backfill.wanted(), None);
        backfill.reopen(100, 7000);
        assert_eq!(backfill.wanted(), Some(Wanted::Since(6001)), "the picture holds no chat");
    }

    #[test]
    fn all_is_fetched_from_a_gateway_whose_clock_was_set_back() {
        let mut backfill = Backfill::default();
        backfill.stream(Some(9_000_000));
        backfill.reopen(0, 1000);
        assert_eq!(backfill.wanted(), Some(Wanted::Since(0)));
    }
}
