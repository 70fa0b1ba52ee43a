//! How long a packet is on the air, and how much of that the law allows.

use std::time::Duration;

use crate::wire::LoRa;

const MAX_FRAME: usize = 255;

/// The header and the encoding around a payload, at most.
const OVERHEAD: usize = 24;
const DIRECT_OVERHEAD: usize = 12;

/// From version 2.8 a radio signs each broadcast that has room for that.
const SIGNATURE: usize = 66;

/// By their numbers: name, bandwidth in kHz, spreading factor and coding rate.
const PRESETS: [(&str, f64, u32, u32); 17] = [
    ("LongFast", 250.0, 11, 5),
    ("LongSlow", 125.0, 12, 8),
    ("VeryLongSlow", 62.5, 12, 8),
    ("MediumSlow", 250.0, 10, 5),
    ("MediumFast", 250.0, 9, 5),
    ("ShortSlow", 250.0, 8, 5),
    ("ShortFast", 250.0, 7, 5),
    ("LongModerate", 125.0, 11, 8),
    ("ShortTurbo", 500.0, 7, 5),
    ("LongTurbo", 500.0, 11, 8),
    ("Preset 10", 125.0, 9, 5),
    ("Preset 11", 125.0, 10, 5),
    ("Preset 12", 62.5, 7, 6),
    ("Preset 13", 62.5, 8, 6),
    ("Preset 14", 15.6, 7, 5),
    ("Preset 15", 15.6, 8, 6),
    ("Preset 16", 500.0, 9, 5),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Modem {
    pub(crate) preset: &'static str,
    /// The share of each hour in which it may transmit.
    pub(crate) duty_cycle: f64,
    kilohertz: f64,
    spreading_factor: u32,
    coding_rate: u32,
    signs: bool,
}

impl Modem {
    pub(crate) fn new(lora: &LoRa, signs: bool) -> Self {
        let is_custom = !lora.use_preset
            && lora.bandwidth > 0
            && (5..=12).contains(&lora.spreading_factor)
            && (5..=8).contains(&lora.coding_rate);
        let (preset, kilohertz, spreading_factor, coding_rate) = if is_custom {
            ("Custom", lora.bandwidth.into(), lora.spreading_factor, lora.coding_rate)
        } else {
            // One that is not known is taken to be slow.
            *PRESETS.get(lora.preset as usize).unwrap_or(&PRESETS[1])
        };
        let duty_cycle = match lora.region {
            2 | 3 | 12 | 14 | 32 => 0.1,
            29 => 0.025,
            15 => 0.01,
            _ => 1.0,
        };
        Self { preset, duty_cycle, kilohertz, spreading_factor, coding_rate, signs }
    }

    /// For a packet with a payload of so many bytes.
    pub(crate) fn packet_time(&self, payload: usize, is_direct: bool) -> Duration {
        let plain = payload + OVERHEAD;
        self.frame_time(match is_direct {
            true => plain + DIRECT_OVERHEAD,
            // The overhead may be two bytes less.
            false if self.signs && plain - 2 + SIGNATURE <= MAX_FRAME => plain + SIGNATURE,
            false => plain,
        })
    }

    pub(crate) fn longest_packet(&self) -> Duration {
        self.frame_time(MAX_FRAME)
    }

    fn frame_time(&self, bytes: usize) -> Duration {
        let (factor, bytes) = (f64::from(self.spreading_factor), bytes.min(MAX_FRAME) as f64);
        let symbol = factor.exp2() / (self.kilohertz * 1000.0);
        let bits = if symbol > 0.016 { factor - 2.0 } else { factor };
        let blocks = ((8.0 * bytes - 4.0 * factor + 44.0) / (4.0 * bits)).ceil();
        Duration::from_secs_f64(symbol * (28.25 + f64::from(self.coding_rate) * blocks))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The times are those of Semtech's formula, with a preamble of 16 symbols.
    #[test]
    fn frames_take_as_long_as_the_tables_say() {
        let table = [
            (8, [26, 46, 102]),
            (0, [641, 1010, 2157]),
            (7, [2036, 3478, 7934]),
            (1, [3547, 6169, 14295]),
        ];
        for (preset, expected) in table {
            let modem = Modem::new(&LoRa { use_preset: true, preset, ..LoRa::default() }, false);
            let time = |bytes| (modem.frame_time(bytes).as_secs_f64() * 1000.0).round() as u32;
            assert_eq!([50, 100, 255].map(time), expected);
        }
    }
}
