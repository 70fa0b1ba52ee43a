//! Times in events, and the present moment as protocol logic is told it.

use std::{
    fmt,
    ops::{Add, Sub},
    time::{Duration, Instant},
};

use jiff::civil::{DateTime, date};

const EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);

/// A time by somebody's wall clock, to the millisecond.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp(i64);

impl Timestamp {
    /// The start of 1970. Protobuf carries nothing earlier.
    pub const MIN: Self = Self(0);
    /// The last days of 9999. ATAK reads years of four digits.
    pub const MAX: Self = Self(253_402_200_000_000);

    /// From Unix milliseconds, held between [`Self::MIN`] and [`Self::MAX`].
    pub fn from_millis(millis: i64) -> Self {
        Self(millis).clamp(Self::MIN, Self::MAX)
    }

    /// Unix milliseconds.
    pub fn millis(self) -> i64 {
        self.0
    }

    /// Reads ISO 8601. A time without an offset is UTC, as all CoT times are.
    pub fn parse(text: &str) -> Option<Self> {
        Self::parse_usual(text).or_else(|| Self::parse_any(text.trim()))
    }

    /// Reads only what [`fmt::Display`] writes, which nearly all senders do, and does so quickly.
    pub(crate) fn parse_usual(text: &str) -> Option<Self> {
        const LAYOUT: &[u8; 24] = b"0000-00-00T00:00:00.000Z";
        let text: &[u8; 24] = text.as_bytes().try_into().ok()?;
        // Zero for a separator, and the value of a digit.
        let values: [u8; 24] = std::array::from_fn(|at| text[at] ^ LAYOUT[at]);
        let fits = |(value, wanted): (&u8, &u8)| *value <= if *wanted == b'0' { 9 } else { 0 };
        values.iter().zip(LAYOUT).fold(true, |all, pair| all & fits(pair)).then_some(())?;
        let pair = |at: usize| (10 * values[at] + values[at + 1]) as i8;
        let year = 100 * i16::from(pair(0)) + i16::from(pair(2));
        let civil = DateTime::new(year, pair(5), pair(8), pair(11), pair(14), pair(17), 0).ok()?;
        let millis = 10 * i64::from(pair(20)) + i64::from(values[22]);
        let time = Self(1000 * civil.duration_since(EPOCH).as_secs() + millis);
        (Self::MIN..=Self::MAX).contains(&time).then_some(time)
    }

    fn parse_any(text: &str) -> Option<Self> {
        if let Ok(time) = text.parse::<jiff::Timestamp>() {
            return Some(Self::from_millis(time.as_millisecond()));
        }
        // This way also reads the end of 9999, which some senders write for "never stale".
        let civil: DateTime = text.trim_end_matches(['Z', 'z']).parse().ok()?;
        Some(Self::from_millis(civil.duration_since(EPOCH).as_millis().try_into().ok()?))
    }

    /// Its day in UTC, such as `2026-05-01`.
    pub fn date(self) -> String {
        self.to_string().chars().take_while(|c| *c != 'T').collect()
    }

    /// How long after `earlier` this is; zero if it is not after it.
    pub fn since(self, earlier: Self) -> Duration {
        Duration::from_millis((self.0 - earlier.0).max(0).unsigned_abs())
    }
}

/// The one layout that ATAK reads: `2026-05-01T10:00:00.000Z`.
impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = jiff::Timestamp::from_millisecond(self.0).map_err(|_| fmt::Error)?;
        write!(f, "{time:.3}")
    }
}

impl Add<Duration> for Timestamp {
    type Output = Self;

    fn add(self, span: Duration) -> Self {
        Self::from_millis(self.0.saturating_add(millis(span)))
    }
}

impl Sub<Duration> for Timestamp {
    type Output = Self;

    fn sub(self, span: Duration) -> Self {
        Self::from_millis(self.0.saturating_sub(millis(span)))
    }
}

fn millis(span: Duration) -> i64 {
    span.as_millis().try_into().unwrap_or(i64::MAX)
}

/// The current time on both of a computer's clocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Now {
    /// For deadlines. It never runs backwards.
    pub instant: Instant,
    /// For stamping events. It may jump.
    pub utc: Timestamp,
}

impl Add<Duration> for Now {
    type Output = Self;

    fn add(self, span: Duration) -> Self {
        Self { instant: self.instant + span, utc: self.utc + span }
    }
}
