//! The log's own clock, which keeps the age of events across restarts.
//!
//! While a node runs, it follows the steady clock. While a node is off, only the wall clock can say
//! how long that was, so the log stores how far the two are apart.

use std::time::{Duration, Instant};

use picket_cot::{Now, Timestamp};
use rusqlite::Result;

use super::{Log, Transaction};

/// A longer jump is a clock correction, for example from 1970. It must not expire all waiting
/// events.
const MAX_JUMP: Duration = Duration::from_hours(366 * 24);

/// A jump of more than this many milliseconds is checked against the team's clocks.
const SUSPECT_JUMP: i64 = 24 * 60 * 60 * 1000;

/// The stored offset is replaced when it is this many milliseconds wrong.
const OFFSET_TOLERANCE: u64 = 2000;

/// The stored reading is replaced when it is this many milliseconds old, if anything else is written.
const READING_INTERVAL: i64 = 60_000;

/// Reads the log's clock, in milliseconds. It never runs backwards.
#[derive(Clone, Copy, Debug)]
pub struct LogClock {
    at: Instant,
    reading: i64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Saved {
    offset: i64,
    latest: Option<i64>,
}

impl LogClock {
    /// Whether the clock has jumped far enough since its last advance for [`Log::advance`] to check
    /// it.
    pub(crate) fn has_jumped(&self, now: Instant) -> bool {
        self.read(now) - self.reading > SUSPECT_JUMP
    }

    /// The reading at `now`.
    pub fn read(&self, now: Instant) -> i64 {
        let elapsed = now.saturating_duration_since(self.at);
        self.reading + if elapsed > MAX_JUMP { 0 } else { elapsed.as_millis() as i64 }
    }

    /// Like [`Self::read`]. Call it regularly, so that the clock continues after an ignored jump.
    pub fn advance(&mut self, now: Instant) -> i64 {
        let reading = self.read(now);
        // Whole milliseconds only, so that no time is lost by rounding.
        let counted = Duration::from_millis((reading - self.reading).unsigned_abs());
        let has_jumped = now.saturating_duration_since(self.at) > MAX_JUMP;
        *self = Self { at: if has_jumped { now } else { self.at + counted }, reading };
        reading
    }

    /// The reading at the time `age` ago.
    pub fn born(&self, now: Instant, age: Duration) -> i64 {
        self.read(now).saturating_sub(age.as_millis().try_into().unwrap_or(i64::MAX))
    }

    /// The time since the reading `born`.
    pub fn age(&self, now: Instant, born: i64) -> Duration {
        Duration::from_millis(self.read(now).saturating_sub(born).max(0).unsigned_abs())
    }

    /// The instant of a reading, or `now` if that is past.
    pub(crate) fn instant(&self, now: Instant, reading: i64) -> Instant {
        now + Duration::from_millis((reading - self.read(now)).max(0).unsigned_abs())
    }
}

impl Log {
    /// The log's clock, for an owner whose steady clock says `now`.
    pub fn clock(&self, now: Now) -> LogClock {
        let Saved { offset, latest } = self.lock().memory.clock;
        let by_wall = now.utc.millis() + offset;
        let reading = match latest {
            Some(latest) if by_wall - latest > MAX_JUMP.as_millis() as i64 => latest,
            latest => by_wall.max(latest.unwrap_or(by_wall)),
        };
        LogClock { at: now.instant, reading }
    }

    /// Advances `clock`, and checks any jump that it has made. Says whether there was one.
    pub fn advance(&self, clock: &mut LogClock, now: Now) -> bool {
        let (before, has_jumped) = (clock.reading, clock.has_jumped(now.instant));
        self.review_jump((before, clock.advance(now.instant)), now.utc);
        has_jumped
    }

    /// The reading that was stored last.
    pub(crate) fn latest_reading(&self) -> Option<i64> {
        self.lock().memory.clock.latest
    }

    /// Checks a jump of the clock from `before` to `reading`. Either the computer slept, or its
    /// clock was slow and has been corrected. If the dates signed by other mesh devices show that
    /// it was slow, the error is subtracted from the age of every entry.
    pub(crate) fn review_jump(&self, (before, reading): (i64, i64), utc: Timestamp) {
        let jump = reading - before;
        if jump <= SUSPECT_JUMP {
            return;
        }
        let slowness = "SELECT max(error) FROM
                        (SELECT ?1 + timestamp - born AS error FROM envelope WHERE lane = 0 AND event IS NULL)
                        WHERE error BETWEEN ?2 AND ?3";
        let bounds = [reading - utc.millis(), SUSPECT_JUMP, jump + SUSPECT_JUMP];
        self.write(|tx| {
            let Some(error) = tx.row(slowness, bounds, |row| row.get::<_, i64>(0))? else {
                return Ok(());
            };
            ["event", "envelope", "version", "acknowledged"].into_iter().try_for_each(|table| {
                let sql = format!("UPDATE {table} SET born = min(born + ?1, ?2) WHERE born < ?3");
                tx.execute(&sql, [error.min(jump), reading, before + jump / 2]).map(drop)
            })
        });
    }

    /// Stores the offset between the two clocks, if the wall clock has been set. An idle node
    /// writes nothing.
    pub(crate) fn keep_time(&self, reading: i64, utc: Timestamp) {
        let saved = self.lock().memory.clock;
        if saved.latest.is_none()
            || saved.offset.abs_diff(reading - utc.millis()) > OFFSET_TOLERANCE
        {
            self.write(|tx| tx.save_clock(reading - utc.millis(), reading));
        }
    }
}

impl Transaction<'_> {
    pub(super) fn load_clock(&mut self) -> Result<()> {
        let saved =
            |row: &rusqlite::Row<'_>| Ok(Saved { offset: row.get(0)?, latest: row.get(1)? });
        self.memory.clock =
            self.row("SELECT offset, latest FROM log", [], saved)?.unwrap_or_default();
        // The stored reading can be a minute older than the latest event.
        let newest = "SELECT max((SELECT max(born) FROM event WHERE worth = column1))
                      FROM (VALUES (0), (1), (2), (3), (4))";
        let newest: Option<i64> = self.row(newest, [], |row| row.get(0))?;
        self.memory.clock.latest =
            self.memory.clock.latest.map(|latest| latest.max(newest.unwrap_or(latest)));
        Ok(())
    }

    /// Stores the reading, so that events do not get younger if the clock is set back while the
    /// node is off.
    pub(super) fn note_reading(&mut self, reading: i64) -> Result<()> {
        match self.memory.clock {
            Saved { offset, latest: Some(latest) } if reading - latest > READING_INTERVAL => {
                self.save_clock(offset, reading)
            }
            _ => Ok(()),
        }
    }

    fn save_clock(&mut self, offset: i64, latest: i64) -> Result<()> {
        self.memory.clock = Saved { offset, latest: Some(latest) };
        let sql = "INSERT INTO log (rowid, offset, latest) VALUES (1, ?1, ?2)
                   ON CONFLICT DO UPDATE SET offset = ?1, latest = ?2";
        self.execute(sql, [offset, latest]).map(drop)
    }
}
