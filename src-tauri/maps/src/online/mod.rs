//! Online sources: what they are, the tiles that are kept of them, and fetching more.

mod download;
mod fetcher;
mod mobac;
mod source;
mod store;

pub use download::{Area, Download, MAX_AREA_TILES, Progress};
pub use fetcher::Fetcher;
pub use source::{Sheet, Source};
pub use store::TileStore;
