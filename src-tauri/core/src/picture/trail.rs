//! Where an entity has been.

use std::collections::VecDeque;

use crate::LatLon;

/// Positions are kept in ten-millionths of a degree: a centimetre, in half the memory.
const STEPS_PER_DEGREE: f64 = 1e7;

/// About five metres. A receiver that stands still wanders by less, and leaves no trail.
const SMALLEST_MOVE: u32 = 450;

/// An entity's earlier positions, oldest first.
#[derive(Debug, Default)]
pub(super) struct Trail(VecDeque<[i32; 2]>);

impl Trail {
    pub(super) fn extend(&mut self, position: LatLon, capacity: usize) {
        let point =
            [position.lat, position.lon].map(|degrees| (degrees * STEPS_PER_DEGREE).round() as i32);
        let near =
            |last: &[i32; 2]| last.iter().zip(point).all(|(a, b)| a.abs_diff(b) < SMALLEST_MOVE);
        if !self.0.back().is_some_and(near) {
            self.0.drain(..(self.0.len() + 1).saturating_sub(capacity));
            self.0.push_back(point);
        }
    }

    pub(super) fn positions(&self) -> impl Iterator<Item = LatLon> {
        let degrees = |steps| f64::from(steps) / STEPS_PER_DEGREE;
        self.0.iter().map(move |&[lat, lon]| LatLon { lat: degrees(lat), lon: degrees(lon) })
    }
}
