//! Online sources: what they are, the tiles that are kept of them, and fetching more.

mod download;
mod fetcher;
mod mobac;
mod shelf;
mod source;

pub use download::{Area, Download, MAX_AREA_TILES, Progress};
pub use fetcher::Fetcher;
pub use shelf::Shelf;
pub use source::{Sheet, Source};
