//! gpsd's JSON reports.

use std::{collections::VecDeque, time::Duration};

use picket_core::{Fix, Quality};
use serde_json::Value;
use tokio::time::Instant;

use super::{
    Reading,
    nmea::{self, Nmea},
    several::Several,
};

/// Positions from void sentences that are remembered, and for how long.
const MAX_VOID: usize = 16;
const VOID_TIME: Duration = Duration::from_secs(2);

/// Positions that differ by fewer degrees than this, about a centimetre, are the same.
const SAME_POSITION: f64 = 1e-7;

/// gpsd reports a position that its receiver has marked void, so the sentences are read too.
#[derive(Default)]
pub(super) struct Gpsd {
    devices: Several<Device>,
    nmea: Nmea,
    /// The latest sentence had no fix.
    is_void: bool,
    /// A sentence does not name its receiver. With several, a void report is known by its position.
    void: VecDeque<(Instant, (f64, f64))>,
}

#[derive(Default)]
struct Device {
    satellites: Option<u8>,
    /// The last speed and course. The first of two reports for one second may lack them.
    motion: Option<(Option<f64>, f64)>,
}

impl Gpsd {
    pub(super) fn read(&mut self, line: &str) -> Option<Reading> {
        let is_alone = self.devices.count() < 2;
        if line.starts_with('$') {
            self.void.extend(nmea::void_position(line).map(|at| (Instant::now(), at)));
            self.void.drain(..self.void.len().saturating_sub(MAX_VOID));
            self.is_void = matches!(self.nmea.read(line)?, Reading::NoFix);
            return (self.is_void && is_alone).then_some(Reading::NoFix);
        }
        let report: Value = serde_json::from_str(line).ok()?;
        match report["class"].as_str()? {
            "DEVICES" => report["devices"].as_array()?.iter().for_each(|device| self.note(device)),
            "DEVICE" => self.note(&report),
            "SKY" | "TPV" => {
                let is_void = if is_alone { self.is_void } else { self.is_at_void(&report) };
                let name = report["device"].as_str().unwrap_or_default();
                return self.devices.read(name, |device| device.read(&report, is_void));
            }
            _ => {}
        }
        None
    }

    /// A receiver was plugged in, or unplugged.
    fn note(&mut self, device: &Value) {
        let name = device["path"].as_str().unwrap_or_default();
        self.is_void = false;
        if device["activated"] == 0 {
            self.devices.remove(name);
        } else {
            self.devices.read(name, |_| None);
        }
    }

    fn is_at_void(&self, report: &Value) -> bool {
        let is = |name: &str, degrees: f64| {
            report[name].as_f64().is_some_and(|own| (own - degrees).abs() < SAME_POSITION)
        };
        let mut recent = self.void.iter().filter(|(heard, _)| heard.elapsed() < VOID_TIME);
        recent.any(|&(_, (lat, lon))| is("lat", lat) && is("lon", lon))
    }
}

impl Device {
    fn read(&mut self, report: &Value, is_void: bool) -> Option<Reading> {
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
            _ if is_void => return Some(Reading::NoFix),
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
