//! File import and export. Everything is read into CoT events, and written from them. Nothing here
//! touches a disk.

pub mod archive;
mod error;
mod export;
mod feature;
mod geojson;
mod gpx;
mod kml;
mod reading;

pub use export::{Format, Item, export};
pub use reading::{MAX_BYTES, Reading, Skipped};
