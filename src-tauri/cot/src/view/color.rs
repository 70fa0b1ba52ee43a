//! Colours, which CoT writes as ARGB in a signed decimal.

use std::{fmt, str::FromStr};

/// Alpha, red, green and blue, from the high byte down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Color(pub u32);

impl Color {
    /// What ATAK uses where an event names no colour.
    pub const WHITE: Self = Self(u32::MAX);

    /// An opaque colour from `0xRRGGBB`.
    pub const fn opaque(rgb: u32) -> Self {
        Self(0xFF00_0000 | rgb)
    }

    /// Reads `AARRGGBB`, the order that CoT uses even inside its KML styles.
    pub fn from_hex(text: &str) -> Option<Self> {
        u32::from_str_radix(text.trim(), 16).ok().map(Self)
    }

    /// Reads `#rgb`, `#rrggbb` or `#rrggbbaa`, with or without the `#`.
    pub fn from_css(text: &str) -> Option<Self> {
        let digits = text.trim().trim_start_matches('#');
        match digits.len() {
            3 => Self::from_css(&digits.chars().flat_map(|digit| [digit; 2]).collect::<String>()),
            6 => u32::from_str_radix(digits, 16).ok().map(Self::opaque),
            8 => u32::from_str_radix(digits, 16).ok().map(|rgba| Self(rgba.rotate_right(8))),
            _ => None,
        }
    }

    /// 0 is clear and 255 opaque.
    pub fn alpha(self) -> u8 {
        self.0.to_be_bytes()[0]
    }

    /// `#rrggbb`.
    pub fn css_rgb(self) -> String {
        format!("#{:06x}", self.0 & 0x00FF_FFFF)
    }

    /// `#rrggbbaa`.
    pub fn css_rgba(self) -> String {
        format!("#{:08x}", self.0.rotate_left(8))
    }
}

/// Reads the decimal, signed or not.
impl FromStr for Color {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(i32::cast_unsigned).or_else(|_| text.parse()).map(Self)
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.cast_signed().fmt(f)
    }
}
