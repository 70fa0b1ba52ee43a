//! What the operator has put on the map: tile files, online sources and imported markers.
//!
//! It is all listed in `layers.json`, so `picketd` can change it beside a running node.

mod catalogue;
mod export;
mod import;
mod overlays;
mod recognise;
mod service;

use std::path::PathBuf;

pub(crate) use export::{export_items, save_export};
pub(crate) use overlays::Overlays;
pub use service::LayerService;

use crate::Paths;
#[expect(deprecated, reason = "released programs use them")]
pub use crate::compat::Atlas;

/// The way to one data folder's layers. Every call may wait for the disk.
#[derive(Clone, Debug)]
pub struct Library {
    paths: Paths,
}

impl Library {
    /// Touches nothing yet.
    pub fn new(paths: Paths) -> Self {
        Self { paths }
    }

    /// Where what belongs to the layer or area `id` is kept.
    fn file(&self, id: u32, extension: &str) -> PathBuf {
        self.folder().join(format!("{id}.{extension}"))
    }

    fn folder(&self) -> PathBuf {
        self.paths.data_dir.join(crate::names::LAYERS)
    }
}
