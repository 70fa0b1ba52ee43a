//! gpsd's JSON reports.

use picket_core::{Fix, Quality};
use serde_json::Value;

use super::Reading;

#[derive(Default)]
pub(super) struct Gpsd {
    satellites: Option<u8>,
}

impl Gpsd {
    pub(super) fn read(&mut self, line: &str) -> Option<Reading> {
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
        (report["class"] == "TPV").then_some(())?;
        let number = |name: &str| report[name].as_f64();
        let quality = match (report["mode"].as_u64(), report["status"].as_u64()) {
            // Status 5 is dead reckoning.
            (None | Some(..2), _) | (_, Some(5)) => return Some(Reading::NoFix),
            (_, Some(2..=4)) => Quality::Corrected,
            (Some(2), _) => Quality::Flat,
            _ => Quality::Full,
        };
        Some(Reading::Fix(Fix {
            height: number("altHAE").filter(|_| quality != Quality::Flat),
            accuracy: number("eph").or_else(|| Some(number("epx")?.max(number("epy")?))),
            speed: number("speed"),
            course: number("track"),
            satellites: self.satellites,
            ..Fix::at(number("lat")?, number("lon")?, quality)?
        }))
    }
}
