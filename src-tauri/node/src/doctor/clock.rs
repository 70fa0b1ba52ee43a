//! Whether the clock can be right. With no network there is only other evidence to go by.

use std::time::Duration;

use picket_core::picture::CLOCK_TOLERANCE;
use picket_cot::Timestamp;
use picket_links::Clock;

use crate::{
    Paths,
    api::{Finding, Health, Topic},
    names, words,
};

/// The start of December 2026. No Picket is older.
const EARLIEST_MILLIS: i64 = 1_796_083_200_000;

const REMEDY: &str = "Set the date, the time and the time zone in the system's settings. Certificates are judged by them.";

/// `offsets` are the seconds by which teammates' clocks are ahead.
pub(super) fn check(paths: &Paths, offsets: &[f64]) -> Finding {
    let written =
        paths.data_dir.join(names::DATABASE).metadata().and_then(|facts| facts.modified());
    let written = written.ok().and_then(|time| time.duration_since(std::time::UNIX_EPOCH).ok());
    judge(Clock::utc(), written.map(|span| Timestamp::MIN + span), offsets)
}

fn judge(now: Timestamp, written: Option<Timestamp>, offsets: &[f64]) -> Finding {
    let says = format!("It says {} UTC", now.to_string()[..16].replace('T', " "));
    let unwritten =
        written.map(|written| written.since(now)).filter(|span| *span > CLOCK_TOLERANCE);
    let mut offsets = offsets.to_vec();
    offsets.sort_by(f64::total_cmp);
    let (verdict, doubt) = match (offsets.get(offsets.len() / 2), unwritten) {
        _ if now.millis() < EARLIEST_MILLIS => (Health::Bad, "before Picket was made".into()),
        (Some(0.0), _) => return Topic::Clock.good(format!("{says}, as the team's clocks do.")),
        (Some(offset), _) => {
            let (span, side) = (
                Duration::from_secs_f64(offset.abs()),
                if *offset > 0.0 { "behind" } else { "ahead of" },
            );
            (Health::Warning, format!("{} {side} the team's clocks", words::span(span)))
        }
        (None, Some(span)) => {
            (Health::Warning, format!("{} before Picket last ran", words::span(span)))
        }
        (None, None) => return Topic::Clock.good(format!("{says}. Compare that with a watch.")),
    };
    Topic::Clock.problem(verdict, format!("{says}, which is {doubt}."), REMEDY)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn most_of_the_team_outweighs_one_wrong_clock_and_an_old_file() {
        let now = Timestamp::parse("2027-03-01T08:15:00Z").unwrap();
        let later = Some(now + Duration::from_hours(9));
        let doubt = |now, written, offsets| judge(now, written, offsets).detail.split_off(28);
        assert_eq!(doubt(now, later, &[0.0, 3600.0, 0.0]), ", as the team's clocks do.");
        assert_eq!(
            doubt(now, None, &[0.0, 600.0, 610.0]),
            ", which is 10 minutes behind the team's clocks."
        );
        assert_eq!(doubt(now, later, &[]), ", which is 9 hours before Picket last ran.");
        assert_eq!(doubt(Timestamp::MIN, None, &[0.0]), ", which is before Picket was made.");
    }
}
