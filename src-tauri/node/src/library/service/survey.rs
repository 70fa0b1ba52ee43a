//! Describes the open layers, for the window and for those who ask for tiles.

use std::collections::BTreeMap;

use picket_maps::{Fetcher, Source};

use super::{
    super::{
        Library,
        catalogue::{Content, KeptArea, Layer},
    },
    open::{OpenArea, Opened},
    view::{Overlay, Tiles, View},
};
use crate::api::{AreaStatus, Failure, LayerKind, LayerStatus};

/// A view in the making.
pub(super) struct Survey<'a> {
    pub(super) library: &'a Library,
    pub(super) areas: &'a BTreeMap<u32, OpenArea>,
    /// There is one, or a reason why not, if any layer is online.
    pub(super) fetcher: Option<Result<Fetcher, Failure>>,
    pub(super) view: View,
}

impl Survey<'_> {
    pub(super) fn add(&mut self, layer: Layer, opened: Option<&Result<Opened, Failure>>) {
        let Layer { id, import, name, file, visible, opacity, content } = layer;
        let mut status = LayerStatus {
            id,
            import,
            name,
            file,
            visible,
            opacity,
            bounds: None,
            attribution: None,
            problem: opened.and_then(|opened| opened.as_ref().err().map(Failure::to_string)),
            kind: LayerKind::Overlay { count: 0 },
            sets: Vec::new(),
        };
        match content {
            Content::Overlay { bounds } => {
                let events = match opened {
                    Some(Ok(Opened::Events(events))) => events.clone(),
                    _ => [].into(),
                };
                (status.bounds, status.kind) = (bounds, LayerKind::Overlay { count: events.len() });
                self.view.overlays.push(Overlay { id, name: status.name.clone(), events });
            }
            Content::File { path } => {
                let path = path.unwrap_or_else(|| self.library.folder());
                status.kind = LayerKind::File { path: path.display().to_string() };
                if let Some(Ok(Opened::File(file))) = opened {
                    (status.bounds, status.attribution) = (file.bounds, file.attribution.clone());
                    status.sets = vec![file.set.clone()];
                    self.view.tiles.insert(id, Tiles::File(file.clone()));
                }
            }
            Content::Online { source, areas } => self.add_online(&mut status, source, areas),
        }
        self.view.layers.push(status);
    }

    fn add_online(&mut self, status: &mut LayerStatus, source: Source, areas: Vec<KeptArea>) {
        let stores =
            areas.iter().filter_map(|kept| self.areas.get(&kept.id)?.store.clone().ok()).collect();
        let areas = areas.into_iter().map(|KeptArea { id, name, area }| AreaStatus {
            id,
            name,
            area,
            tiles: area.count(&source),
            progress: self.areas.get(&id).map(OpenArea::progress).unwrap_or_default(),
        });
        status.kind = LayerKind::Online { no_bulk: source.forbids_bulk(), areas: areas.collect() };
        status.bounds = source.bounds;
        status.attribution = Some(crate::words::cut(&source.attribution()));
        status.sets = source.sheets.iter().map(|sheet| sheet.set()).collect();
        match self.fetcher.clone() {
            Some(Ok(fetcher)) => {
                status.problem = fetcher.problem(&source).map(|why| why.to_string());
                let visible = status.visible;
                let tiles = Tiles::Online { source, areas: stores, fetcher, visible };
                self.view.tiles.insert(status.id, tiles);
            }
            other => status.problem = other.and_then(Result::err).map(|why| why.message),
        }
    }
}
