//! The layers of a running node: open, and following `layers.json`.

mod edit;
mod open;
mod survey;
mod task;
mod view;

use picket_maps::{Area, Tile};
use tokio::sync::{mpsc, oneshot, watch};

pub(super) use self::view::View;
use self::view::{Request, Tiles};
use super::Library;
use crate::api::{Estimate, Failure, LayerCommand};

/// Commands that may wait.
const COMMAND_CAPACITY: usize = 16;

/// The way to a running node's layers. They close when the last clone is dropped.
#[derive(Clone)]
pub struct LayerService {
    pub(crate) view: watch::Receiver<View>,
    requests: mpsc::Sender<Request>,
}

impl std::fmt::Debug for LayerService {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("LayerService")
    }
}

impl LayerService {
    pub(crate) fn start(library: Library) -> Self {
        let ((view, watched), (requests, inbox)) =
            (watch::channel(View::default()), mpsc::channel(COMMAND_CAPACITY));
        tokio::spawn(task::Task::new(library, view).run(inbox));
        Self { view: watched, requests }
    }

    /// Carries out a command.
    pub async fn execute(&self, command: LayerCommand) -> Result<(), Failure> {
        self.request(Some(command)).await
    }

    /// One tile of one of a layer's sets. It is empty where there is none.
    pub async fn tile(
        &self,
        layer: u32,
        set: usize,
        (z, x, y): (u8, u32, u32),
    ) -> Result<Vec<u8>, Failure> {
        let tiles = self.view.borrow().tiles.get(&layer).cloned();
        Ok(match tiles.zip(Tile::new(z, x, y)) {
            Some((Tiles::File(file), tile)) => file.tile(tile).await?,
            Some((Tiles::Online { source, areas, fetcher, visible: true }, tile))
                if set < source.sheets.len() =>
            {
                fetcher.tile(&source.sheets[set], tile, &areas).await
            }
            _ => Vec::new(),
        })
    }

    /// What downloading `area` of an online layer would take.
    pub async fn estimate(&self, layer: u32, area: Area) -> Result<Estimate, Failure> {
        let tiles = self.view.borrow().tiles.get(&layer).cloned();
        let Some(Tiles::Online { source, fetcher, .. }) = tiles else {
            return Err(Failure::invalid("only an online map can be downloaded"));
        };
        let refusal = area.check(&source).err().map(|why| why.to_string());
        Ok(Estimate {
            tiles: area.count(&source),
            bytes: area.estimate(&source, &fetcher).await,
            refusal,
        })
    }

    /// Returns once what is on disk is in the view.
    pub(crate) async fn refresh(&self) -> Result<(), Failure> {
        self.request(None).await
    }

    async fn request(&self, command: Option<LayerCommand>) -> Result<(), Failure> {
        let (reply, outcome) = oneshot::channel();
        self.requests.send((command, reply)).await.map_err(Failure::stopped)?;
        outcome.await.map_err(Failure::stopped)?
    }
}
