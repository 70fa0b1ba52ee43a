//! The names of release 0.1.0, kept so that programs written for it still work.

/// The old name of [`TileStore`](crate::TileStore).
#[deprecated = "renamed"]
pub type Shelf = crate::TileStore;
