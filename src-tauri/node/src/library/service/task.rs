//! The task that owns the open layers and their downloads.

use std::{
    collections::BTreeMap,
    time::{Duration, SystemTime},
};

use picket_maps::{Download, Fetcher, Progress, TileStore};
use tokio::{
    sync::{mpsc, watch},
    time::{Instant, timeout},
};
use tracing::warn;

use super::{
    super::{
        Library,
        catalogue::{Catalogue, Content, Layer},
    },
    edit::edit,
    open::{OpenArea, Opened},
    survey::Survey,
    view::{Request, View},
};
use crate::api::{Failure, LayerCommand};

/// How often it looks for another program's change, and publishes progress.
const INTERVAL: Duration = Duration::from_millis(500);

/// How often a layer that could not be opened is tried again.
const RETRY: Duration = Duration::from_secs(5);

const CACHE_BYTES: u64 = 512 * 1024 * 1024;

pub(super) struct Task {
    library: Library,
    view: watch::Sender<View>,
    catalogue: Catalogue,
    /// When the catalogue was written, as it was last read; and why that failed.
    read: (Option<SystemTime>, Option<String>),
    retry: Instant,
    layers: BTreeMap<u32, Result<Opened, Failure>>,
    areas: BTreeMap<u32, OpenArea>,
    /// Made only once there is an online layer, with its cache.
    online: Option<(Result<Fetcher, Failure>, Option<TileStore>)>,
}

impl Task {
    pub(super) fn new(library: Library, view: watch::Sender<View>) -> Self {
        let (layers, areas) = (BTreeMap::new(), BTreeMap::new());
        Self {
            library,
            view,
            catalogue: Catalogue::default(),
            read: (None, None),
            retry: Instant::now(),
            layers,
            areas,
            online: None,
        }
    }

    pub(super) async fn run(mut self, mut requests: mpsc::Receiver<Request>) {
        loop {
            self.follow(false).await;
            match timeout(INTERVAL, requests.recv()).await {
                Ok(Some((command, reply))) => {
                    let outcome = self.execute(command).await;
                    self.follow(true).await;
                    // Nobody need be waiting.
                    let _ = reply.send(outcome);
                }
                Ok(None) => return,
                Err(_) => {}
            }
        }
    }

    async fn execute(&mut self, command: Option<LayerCommand>) -> Result<(), Failure> {
        match command {
            Some(LayerCommand::SetDownloading { area, running }) => {
                self.set_downloading(area, running)
            }
            Some(LayerCommand::ClearCache) => {
                if let Some((_, Some(cache))) = &self.online {
                    cache.clear().await?;
                }
                Ok(())
            }
            Some(command) => {
                self.close_doomed(&command);
                let library = self.library.clone();
                let made = tokio::task::spawn_blocking(move || {
                    library.change(|catalogue| edit(catalogue, command))
                })
                .await
                .map_err(Failure::stopped)??;
                self.follow(true).await;
                made.map_or(Ok(()), |area| self.set_downloading(area, true))
            }
            None => Ok(()),
        }
    }

    /// Windows does not delete a file that is open.
    fn close_doomed(&mut self, command: &LayerCommand) {
        let is_doomed = |layer: &Layer| match command {
            LayerCommand::RemoveImport { import } => *import == layer.import,
            _ => false,
        };
        for layer in &self.catalogue.layers {
            let areas = layer.areas().iter().filter(|kept| {
                is_doomed(layer)
                    || matches!(command, LayerCommand::RemoveArea { area } if *area == kept.id)
            });
            let closed = areas.filter_map(|kept| self.areas.remove(&kept.id)).count() > 0;
            if closed || (is_doomed(layer) && self.layers.remove(&layer.id).is_some()) {
                self.view.send_modify(|view| drop(view.tiles.remove(&layer.id)));
            }
        }
    }

    fn set_downloading(&mut self, id: u32, running: bool) -> Result<(), Failure> {
        let found = self.catalogue.layers.iter().find_map(|layer| match &layer.content {
            Content::Online { source, areas } => {
                Some((source.clone(), areas.iter().find(|kept| kept.id == id)?.area))
            }
            _ => None,
        });
        let fetcher = self.fetcher();
        let ((source, area), open) = found
            .zip(self.areas.get_mut(&id))
            .ok_or_else(|| Failure::invalid("that area is gone"))?;
        (open.rest, open.download) = (Progress { running: false, ..open.progress() }, None);
        if running {
            let (fetcher, store) = fetcher
                .and_then(|fetcher| Ok((fetcher, open.store.clone()?)))
                .map_err(Failure::invalid)?;
            open.download = Some(Download::start(fetcher, source, area, store, open.rest.clone()));
        }
        Ok(())
    }

    /// Opens what is new on disk, closes what has gone, and publishes any change.
    async fn follow(&mut self, afresh: bool) {
        let written =
            self.library.catalogue_path().metadata().and_then(|facts| facts.modified()).ok();
        let is_new = afresh || written != self.read.0;
        if is_new {
            let read = self.library.catalogue();
            self.read = (written, read.as_ref().err().map(Failure::to_string));
            self.catalogue = read.unwrap_or_else(|_| self.catalogue.clone());
            let ids: Vec<_> = self.catalogue.ids().collect();
            self.layers.retain(|id, _| ids.contains(id));
            self.areas.retain(|id, _| ids.contains(id));
        }
        let retries = self.retry <= Instant::now();
        if retries {
            self.retry = Instant::now() + RETRY;
        }
        for layer in &self.catalogue.layers {
            if self.layers.get(&layer.id).is_none_or(|opened| retries && needs_opening(opened)) {
                let opened = self.library.open_layer(layer).await;
                if let Some(why) =
                    opened.as_ref().err().filter(|_| !self.layers.contains_key(&layer.id))
                {
                    warn!("the layer {:?} cannot be drawn: {why}", layer.name);
                }
                self.layers.insert(layer.id, opened);
            }
            for kept in layer.areas() {
                if !self.areas.contains_key(&kept.id) {
                    self.areas.insert(kept.id, self.library.open_area(kept.id).await);
                }
            }
        }
        self.publish(is_new);
    }

    fn publish(&mut self, is_new: bool) {
        let is_online = |layer: &Layer| matches!(layer.content, Content::Online { .. });
        let fetcher = self.catalogue.layers.iter().any(is_online).then(|| self.fetcher());
        let mut survey = Survey {
            library: &self.library,
            areas: &self.areas,
            fetcher,
            view: View { problem: self.read.1.clone(), ..View::default() },
        };
        for layer in &self.catalogue.layers {
            survey.add(layer.clone(), self.layers.get(&layer.id));
        }
        self.view.send_if_modified(|held| {
            std::mem::replace(held, survey.view).layers != held.layers || is_new
        });
    }

    fn fetcher(&mut self) -> Result<Fetcher, Failure> {
        let make = || {
            let cache =
                self.library.store(&self.library.folder().join("cache.db"), Some(CACHE_BYTES));
            let cache =
                cache.inspect_err(|why| warn!("online maps will not work offline: {why}")).ok();
            (Fetcher::new(cache.clone()).map_err(Failure::invalid), cache)
        };
        self.online.get_or_insert_with(make).0.clone()
    }
}

fn needs_opening(opened: &Result<Opened, Failure>) -> bool {
    match opened {
        Ok(Opened::File(file)) => file.is_outdated(),
        other => other.is_err(),
    }
}
