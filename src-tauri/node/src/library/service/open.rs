//! Opens what a layer or an area has on disk.

use std::{fs, sync::Arc};

use picket_cot::{
    Event, Version,
    stream::{Decoder, Frame},
};
use picket_maps::{Download, Progress, TileFile, TileStore};

use super::super::{
    Library,
    catalogue::{Content, EVENTS, Layer, TILE_STORE, TILES},
};
use crate::{api::Failure, record};

/// What a layer has on disk, opened. An online one has only its areas.
pub(super) enum Opened {
    Events(Arc<[Arc<Event>]>),
    File(Arc<TileFile>),
    Nothing,
}

pub(super) struct OpenArea {
    pub(super) store: Result<TileStore, Failure>,
    /// As it was when no download was last running.
    pub(super) rest: Progress,
    pub(super) download: Option<Download>,
}

impl OpenArea {
    pub(super) fn progress(&self) -> Progress {
        self.download
            .as_ref()
            .map_or_else(|| self.rest.clone(), |download| download.progress.borrow().clone())
    }
}

impl Library {
    pub(super) async fn open_layer(&self, layer: &Layer) -> Result<Opened, Failure> {
        let (library, id) = (self.clone(), layer.id);
        match &layer.content {
            Content::Overlay { .. } => {
                let events = tokio::task::spawn_blocking(move || library.events(id))
                    .await
                    .map_err(Failure::invalid)?;
                Ok(Opened::Events(events?.into()))
            }
            Content::File { path } => match path.clone().unwrap_or_else(|| self.file(id, TILES)) {
                path if !path.exists() => Err(Failure::invalid(
                    "its file is not where it was; put it back, or plug in its drive",
                )),
                // Apart, so that a file that stops its reader stops nothing else.
                path => match tokio::spawn(async move { TileFile::open(&path).await }).await {
                    Ok(opened) => {
                        opened.map(|file| Opened::File(file.into())).map_err(Failure::invalid)
                    }
                    Err(_) => Err(Failure::invalid("its file is damaged")),
                },
            },
            Content::Online { .. } => Ok(Opened::Nothing),
        }
    }

    pub(super) async fn open_area(&self, id: u32) -> OpenArea {
        let store = self.store(&self.file(id, TILE_STORE), None);
        let extent = async { store.as_ref().ok()?.extent().await.ok() };
        let (done, bytes) = extent.await.unwrap_or_default();
        OpenArea {
            rest: Progress {
                done,
                bytes,
                running: false,
                problem: store.as_ref().err().map(Failure::to_string),
            },
            store,
            download: None,
        }
    }

    pub(super) fn store(
        &self,
        path: &std::path::Path,
        limit: Option<u64>,
    ) -> Result<TileStore, Failure> {
        crate::create_private_folder(&self.folder()).map_err(Failure::invalid)?;
        TileStore::open(path, limit).map_err(Failure::invalid)
    }

    pub(in crate::library) fn events(&self, layer: u32) -> Result<Vec<Arc<Event>>, Failure> {
        let (path, mut decoder) = (self.file(layer, EVENTS), Decoder::new(Version::Xml));
        decoder.push(&fs::read(&path).map_err(|cause| record::failed("read", &path, cause))?);
        let events = std::iter::from_fn(|| decoder.poll()).filter_map(|frame| {
            if let Ok(Frame::Event(event)) = frame { Some(event.into()) } else { None }
        });
        Ok(events.collect())
    }
}
