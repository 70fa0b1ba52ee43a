//! The web map's grid of tiles.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// The deepest zoom that is read.
pub const MAX_ZOOM: u8 = 24;

/// Where the square map ends.
const MAX_LATITUDE: f64 = 85.051_128_779_806_59;

/// Half the equator, in the metres of EPSG:3857.
const HALF_WORLD: f64 = 20_037_508.342_789_244;

/// One tile, counted from the north-west.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tile {
    pub(crate) z: u8,
    pub(crate) x: u32,
    pub(crate) y: u32,
}

/// A box in degrees. If `west` is above `east`, it crosses the date line.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, TS)]
#[expect(missing_docs, reason = "the names say it all")]
pub struct Bounds {
    pub west: f64,
    pub south: f64,
    pub east: f64,
    pub north: f64,
}

impl Tile {
    /// `None` unless it is on the grid.
    pub fn new(z: u8, x: u32, y: u32) -> Option<Self> {
        (z <= MAX_ZOOM && x.max(y) < 1 << z).then_some(Self { z, x, y })
    }

    /// Its row counted from the south, as TMS and MBTiles do.
    pub(crate) fn flipped_y(self) -> u32 {
        (1 << self.z) - 1 - self.y
    }

    pub(crate) fn quadkey(self) -> String {
        (0..self.z)
            .rev()
            .map(|bit| char::from(b'0' + (self.x >> bit & 1 | (self.y >> bit & 1) << 1) as u8))
            .collect()
    }

    /// The tile that contains this one, `levels` zoom levels out.
    pub(crate) fn ancestor(self, levels: u8) -> Option<Self> {
        Some(Self { z: self.z.checked_sub(levels)?, x: self.x >> levels, y: self.y >> levels })
    }

    /// The latitude at the fraction `down` of its height, from the top.
    pub(crate) fn latitude(self, down: f64) -> f64 {
        (PI * (1.0 - 2.0 * (f64::from(self.y) + down) / side(self.z))).sinh().atan().to_degrees()
    }

    pub(crate) fn degrees(self) -> Bounds {
        let lon = |x: u32| f64::from(x) / side(self.z) * 360.0 - 180.0;
        Bounds {
            west: lon(self.x),
            south: self.latitude(1.0),
            east: lon(self.x + 1),
            north: self.latitude(0.0),
        }
    }

    /// Its west, south, east and north in EPSG:3857.
    pub(crate) fn metres(self) -> [f64; 4] {
        let metres = |index: u32| (2.0 * f64::from(index) / side(self.z) - 1.0) * HALF_WORLD;
        [self.x, self.flipped_y(), self.x + 1, self.flipped_y() + 1].map(metres)
    }
}

impl Bounds {
    /// `None` unless it is a box on Earth.
    pub fn new([west, south, east, north]: [f64; 4]) -> Option<Self> {
        let is_box = west.abs() < 181.0
            && east.abs() < 181.0
            && west != east
            && -90.5 < south
            && south < north
            && north < 90.5;
        let (lon, lat) = (
            |lon: f64| lon.clamp(-180.0, 180.0),
            |lat: f64| lat.clamp(-MAX_LATITUDE, MAX_LATITUDE),
        );
        is_box.then(|| Self {
            west: lon(west),
            south: lat(south),
            east: lon(east),
            north: lat(north),
        })
    }

    pub(crate) fn count(self, z: u8) -> u64 {
        let (columns, rows) = self.spans(z);
        columns.len() as u64 * rows.len() as u64
    }

    pub(crate) fn tiles(self, z: u8) -> impl Iterator<Item = Tile> + Send {
        let (columns, rows) = self.spans(z);
        columns.flat_map(move |x| rows.clone().map(move |y| Tile { z, x: x % (1 << z), y }))
    }

    /// Columns past the last are those beyond the date line.
    fn spans(self, z: u8) -> (std::ops::Range<u32>, std::ops::Range<u32>) {
        let index = |share: f64| ((share * side(z)) as u32).min((1 << z) - 1);
        let (column, row) = (
            |lon: f64| index((lon + 180.0) / 360.0),
            |lat: f64| index((1.0 - lat.to_radians().tan().asinh() / PI) / 2.0),
        );
        let (first, last) =
            (column(self.west), column(self.east) + (u32::from(self.west > self.east) << z));
        (first..(last + 1).min(first + (1 << z)), row(self.north)..row(self.south) + 1)
    }
}

fn side(z: u8) -> f64 {
    f64::from(1u32 << z)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tile_has_the_quadkey_and_row_that_others_give_it() {
        let tile = Tile::new(3, 3, 5).unwrap();
        assert_eq!((&*tile.quadkey(), tile.flipped_y()), ("213", 2));
        assert_eq!(Tile::new(1, 1, 0).unwrap().metres(), [0.0, 0.0, HALF_WORLD, HALF_WORLD]);
        assert_eq!([Tile::new(3, 8, 0), Tile::new(40, 0, 0)], [None; 2]);
    }

    #[test]
    fn a_box_across_the_date_line_takes_each_tile_on_either_side_once() {
        let fiji = Bounds::new([179.0, -17.0, -179.0, -16.5]).unwrap();
        assert_eq!(
            fiji.tiles(4).map(|tile| (tile.x, tile.y)).collect::<Vec<_>>(),
            [(15, 8), (0, 8)]
        );
        assert_eq!(
            [fiji.count(0), Bounds::new([-180.0, -90.0, 180.0, 90.0]).unwrap().count(3)],
            [1, 64]
        );
    }
}
