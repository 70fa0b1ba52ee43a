//! NMEA 0183. No single sentence holds a whole fix, so sentences are combined.

use std::time::Instant;

use nmea::{
    ParseResult,
    sentences::{FaaMode, FixType, gsa::GsaMode2, rmc::RmcStatusOfFix},
};
use picket_core::{Fix, Quality};

use super::{FIX_LIFETIME, Reading};

const KNOT: f64 = 1852.0 / 3600.0;

const ESTIMATED_MODES: [FaaMode; 4] =
    [FaaMode::Estimated, FaaMode::Manual, FaaMode::Simulator, FaaMode::DataNotValid];

/// Metres of error for each unit of dilution, as is usual for a plain receiver.
const RANGE_ERROR: f64 = 5.0;

#[derive(Default)]
pub(super) struct Nmea {
    last: Option<Fix>,
    heard: Option<Instant>,
    is_flat: bool,
    /// The latest GGA marked the position as estimated. An RMC may not show that.
    is_estimated: bool,
}

impl Nmea {
    pub(super) fn read(&mut self, line: &str) -> Option<Reading> {
        if self.heard.is_some_and(|heard| heard.elapsed() > FIX_LIFETIME) {
            *self = Self::default();
        }
        let usual = if self.is_flat { Quality::Flat } else { Quality::Full };
        self.last = match parse(line)? {
            ParseResult::GGA(gga) => {
                let quality = match gga.fix_type {
                    Some(FixType::Gps | FixType::Pps) => Some(usual),
                    Some(FixType::DGps | FixType::Rtk | FixType::FloatRtk) => {
                        Some(Quality::Corrected)
                    }
                    _ => None,
                };
                self.is_estimated = quality.is_none();
                quality.and_then(|quality| {
                    Some(Fix {
                        height: gga
                            .altitude
                            .zip(gga.geoid_separation)
                            .map(|(above_sea, sea)| f64::from(above_sea + sea))
                            .filter(|_| !self.is_flat),
                        accuracy: gga.hdop.map(|dilution| f64::from(dilution) * RANGE_ERROR),
                        satellites: gga.fix_satellites.and_then(|count| count.try_into().ok()),
                        speed: self.last.and_then(|last| last.speed),
                        course: self.last.and_then(|last| last.course),
                        ..Fix::at(gga.latitude?, gga.longitude?, quality)?
                    })
                })
            }
            ParseResult::RMC(rmc)
                if rmc.status_of_fix == RmcStatusOfFix::Invalid
                    || self.is_estimated
                    || rmc.faa_mode.is_some_and(|mode| ESTIMATED_MODES.contains(&mode)) =>
            {
                None
            }
            ParseResult::RMC(rmc) => {
                rmc.lat.zip(rmc.lon).and_then(|(lat, lon)| Fix::at(lat, lon, usual)).map(|fix| {
                    Fix {
                        position: fix.position,
                        speed: rmc.speed_over_ground.map(|knots| f64::from(knots) * KNOT),
                        course: rmc.true_course.map(f64::from),
                        ..self.last.unwrap_or(fix)
                    }
                })
            }
            ParseResult::GSA(gsa) => {
                self.is_flat = gsa.mode2 == GsaMode2::Fix2D;
                return None;
            }
            _ => return None,
        };
        self.heard = Some(Instant::now());
        Some(self.last.map_or(Reading::NoFix, Reading::Fix))
    }
}

/// The position in a sentence that says it is no fix.
pub(super) fn void_position(line: &str) -> Option<(f64, f64)> {
    match (Nmea::default().read(line)?, parse(line)?) {
        (Reading::NoFix, ParseResult::GGA(gga)) => gga.latitude.zip(gga.longitude),
        (Reading::NoFix, ParseResult::RMC(rmc)) => rmc.lat.zip(rmc.lon),
        _ => None,
    }
}

/// The library refuses a whole sentence for one odd field, so those that Picket does not use are
/// emptied first.
fn parse(line: &str) -> Option<ParseResult> {
    let checksum = |body: &str| body.bytes().fold(0, |sum, byte| sum ^ byte);
    // A port that is opened in mid-sentence gives a partial sentence first.
    let (body, given) = line.rsplit_once('$')?.1.split_once('*')?;
    (u8::from_str_radix(given.get(..2)?, 16) == Ok(checksum(body))).then_some(())?;
    let kind = body.get(2..5)?;
    let fields = body.split(',').enumerate().map(|(index, field)| match (kind, index, field) {
        // Quality 9 is a fix that SBAS has corrected.
        ("GGA", 6, "9") => "2",
        // The time, the date, the magnetic variation, and what follows the last field that is used.
        ("GGA", 1 | 13.., _) | ("RMC", 1 | 9..=11 | 13.., _) => "",
        _ => field,
    });
    let body = fields.collect::<Vec<_>>().join(",");
    nmea::parse_str(&format!("${body}*{:02X}", checksum(&body))).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(nmea: &mut Nmea, body: &str) -> Option<Fix> {
        let sum = body.bytes().fold(0, |sum, byte| sum ^ byte);
        match nmea.read(&format!("stump${body}*{sum:02X}")).unwrap() {
            Reading::Fix(fix) => Some(fix),
            Reading::NoFix => None,
        }
    }

    #[test]
    fn sentences_add_up_to_a_fix_and_a_guess_is_none() {
        let (mut nmea, rmc) =
            (Nmea::default(), "GNRMC,101500,A,3330.000,S,07015.000,W,10.0,84.0,010526,,");
        read(&mut nmea, "GNGGA,101500,3330.000,S,07015.000,W,1,09,1.0,500.0,M,25.0,M,,");
        let fix = read(&mut nmea, rmc).unwrap();
        assert_eq!(
            (fix.position.lat, fix.position.lon, fix.height, fix.satellites),
            (-33.5, -70.25, Some(525.0), Some(9))
        );
        assert_eq!(
            (fix.speed, fix.course, fix.accuracy),
            (Some(10.0 * KNOT), Some(84.0), Some(5.0))
        );

        assert_eq!(read(&mut nmea, &format!("{rmc},E")), None);
        assert_eq!(read(&mut nmea, &rmc.replace(",A,", ",V,")), None);
        assert_eq!(read(&mut nmea, "GNGGA,101501,3330.000,S,07015.000,W,6,00,,,M,,M,,"), None);
        assert_eq!(read(&mut nmea, rmc), None);
        assert!(
            nmea.read("$GNRMC,101500,A,3330.000,S,07015.000,W,10.0,84.0,010526,,*00").is_none(),
            "its checksum is wrong"
        );
    }
}
