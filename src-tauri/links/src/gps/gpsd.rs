//! gpsd's JSON reports.

use picket_core::{Fix, Quality};
use serde_json::Value;

use super::{Reading, nmea::Nmea};

#[derive(Default)]
pub(super) struct Gpsd {
    satellites: Option<u8>,
    /// gpsd reports a position that its receiver has marked void, so the sentences are read too.
    nmea: Nmea,
    is_void: bool,
    /// The last speed and course. The first of two reports for one second may lack them.
    motion: Option<(Option<f64>, f64)>,
}

impl Gpsd {
    pub(super) fn read(&mut self, line: &str) -> Option<Reading> {
        if line.starts_with('$') {
            self.is_void = matches!(self.nmea.read(line)?, Reading::NoFix);
            return self.is_void.then_some(Reading::NoFix);
        }
        let report: Value = serde_json::from_str(line).ok()?;
        if report["class"] == "SKY" {
            let used = report["satellites"]
                .as_array()
                .map(|all| all.iter().filter(|one| one["used"] == true).count() as u64);
            self.satellites = report["uSat"]
                .as_u64()
                .or(used)
                .and_then(|count| count.try_into().ok())
                .or(self.satellites);
        }
        self.is_void &= report["class"] != "DEVICE";
        (report["class"] == "TPV").then_some(())?;
        let number = |name: &str| report[name].as_f64();
        let quality = match (report["mode"].as_u64(), report["status"].as_u64()) {
            _ if self.is_void => return Some(Reading::NoFix),
            // Status 5 is dead reckoning, and 8 is simulated.
            (None | Some(..2), _) | (_, Some(5 | 8)) => return Some(Reading::NoFix),
            (_, Some(2..=4)) => Quality::Corrected,
            (Some(2), _) => Quality::Flat,
            _ => Quality::Full,
        };
        let fresh = number("track").map(|course| (number("speed"), course));
        let motion = fresh.or(std::mem::replace(&mut self.motion, fresh));
        Some(Reading::Fix(Fix {
            height: number("altHAE").filter(|_| quality != Quality::Flat),
            accuracy: number("eph").or_else(|| Some(number("epx")?.max(number("epy")?))),
            speed: motion.map_or(number("speed"), |(speed, _)| speed),
            course: motion.map(|(_, course)| course),
            satellites: self.satellites,
            ..Fix::at(number("lat")?, number("lon")?, quality)?
        }))
    }
}
