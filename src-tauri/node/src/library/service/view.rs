//! What the layers' task publishes, and what it is asked.

use std::{collections::BTreeMap, sync::Arc};

use picket_cot::Event;
use picket_maps::{Fetcher, Source, TileFile, TileStore};
use tokio::sync::oneshot;

use crate::api::{Failure, LayerCommand, LayerStatus};

/// The markers and shapes of one layer.
#[derive(Clone, Debug)]
pub(crate) struct Overlay {
    pub(crate) id: u32,
    pub(crate) name: String,
    pub(crate) events: Arc<[Arc<Event>]>,
}

/// Where a visible layer's tiles come from.
#[derive(Clone)]
pub(super) enum Tiles {
    File(Arc<TileFile>),
    Online { source: Source, areas: Vec<TileStore>, fetcher: Fetcher, visible: bool },
}

/// The layers as they now are.
#[derive(Clone, Default)]
pub(crate) struct View {
    pub(crate) layers: Vec<LayerStatus>,
    pub(crate) overlays: Vec<Overlay>,
    /// Why the list cannot be read.
    pub(crate) problem: Option<String>,
    pub(super) tiles: BTreeMap<u32, Tiles>,
}

/// `None` only has the task look at the disk now.
pub(super) type Request = (Option<LayerCommand>, oneshot::Sender<Result<(), Failure>>);
