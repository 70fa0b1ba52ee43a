//! `layers.json`, and changes to it.

use std::path::PathBuf;

use picket_maps::{Area, Bounds, Source};
use serde::{Deserialize, Serialize};

use super::Library;
use crate::{api::Failure, record};

const MAX_LAYERS: usize = 200;
const MAX_AREAS: usize = 32;

/// What a layer or an area may have in the layers' folder.
pub(super) const EVENTS: &str = "cot";
pub(super) const TILES: &str = "tiles";
pub(super) const TILE_STORE: &str = "db";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Catalogue {
    /// No id is used twice, whether for a layer, an area or an import.
    last_id: u32,
    /// Lowest first.
    pub(super) layers: Vec<Layer>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Layer {
    pub(super) id: u32,
    pub(super) import: u32,
    pub(super) name: String,
    pub(super) file: Option<String>,
    pub(super) visible: bool,
    pub(super) opacity: f64,
    pub(super) content: Content,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase")]
pub(super) enum Content {
    Overlay {
        bounds: Option<Bounds>,
    },
    /// Without a path, it came in a zip and is in the layers' folder.
    File {
        path: Option<PathBuf>,
    },
    Online {
        source: Source,
        areas: Vec<KeptArea>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct KeptArea {
    pub(super) id: u32,
    pub(super) name: String,
    pub(super) area: Area,
}

impl Catalogue {
    pub(super) fn new_id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }

    /// Puts a layer on top. An online one is not `visible` until the operator picks it.
    pub(super) fn add(
        &mut self,
        import: u32,
        name: &str,
        file: Option<&str>,
        content: Content,
        visible: bool,
    ) -> Result<u32, Failure> {
        if self.layers.len() >= MAX_LAYERS {
            return Err(Failure::invalid(format!(
                "there can be at most {MAX_LAYERS} layers; remove one first"
            )));
        }
        let (id, name) = (self.new_id(), crate::words::cut(name));
        self.layers.push(Layer {
            id,
            import,
            name,
            file: file.map(str::to_owned),
            visible,
            opacity: 1.0,
            content,
        });
        Ok(id)
    }

    pub(super) fn add_area(&mut self, layer: u32, name: &str, area: Area) -> Result<u32, Failure> {
        let (id, place) = (self.new_id(), self.place(layer)?);
        let Content::Online { source, areas } = &mut self.layers[place].content else {
            return Err(Failure::invalid("only an online map can be downloaded"));
        };
        area.check(source)?;
        if areas.len() >= MAX_AREAS {
            return Err(Failure::invalid(format!(
                "a map can have at most {MAX_AREAS} areas; delete one first"
            )));
        }
        areas.push(KeptArea { id, name: crate::words::cut(name.trim()), area });
        Ok(id)
    }

    pub(super) fn place(&self, id: u32) -> Result<usize, Failure> {
        self.layers
            .iter()
            .position(|layer| layer.id == id)
            .ok_or_else(|| Failure::invalid("that layer is gone"))
    }

    /// The ids of its layers and their areas.
    pub(super) fn ids(&self) -> impl Iterator<Item = u32> {
        self.layers
            .iter()
            .flat_map(|layer| layer.areas().iter().map(|area| area.id).chain([layer.id]))
    }
}

impl Layer {
    pub(super) fn areas(&self) -> &[KeptArea] {
        if let Content::Online { areas, .. } = &self.content { areas } else { &[] }
    }
}

impl Library {
    /// Each import's number, and the names of its layers.
    pub fn imports(&self) -> Result<Vec<(u32, String)>, Failure> {
        Ok(self.catalogue()?.layers.into_iter().map(|layer| (layer.import, layer.name)).collect())
    }

    /// Removes all that one import brought.
    pub fn remove_import(&self, import: u32) -> Result<(), Failure> {
        self.change(|catalogue| {
            match catalogue.layers.extract_if(.., |layer| layer.import == import).count() {
                0 => Err(Failure::invalid(format!("there is no import {import}"))),
                _ => Ok(()),
            }
        })
    }

    pub(super) fn catalogue(&self) -> Result<Catalogue, Failure> {
        Ok(record::load(&self.catalogue_path())?.unwrap_or_default())
    }

    pub(super) fn catalogue_path(&self) -> PathBuf {
        self.paths.data_dir.join(crate::names::CATALOGUE)
    }

    /// Makes all of a change or none. `change` may write files for the ids that it makes.
    pub(super) fn change<T>(
        &self,
        change: impl FnOnce(&mut Catalogue) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let _lock = record::lock(&self.paths.data_dir, "layers.lock")?;
        let before = self.catalogue()?;
        let mut after = before.clone();
        let outcome = change(&mut after)
            .and_then(|made| record::save(&self.catalogue_path(), &after).map(|()| made));
        let (kept, dropped) = if outcome.is_ok() { (&after, &before) } else { (&before, &after) };
        for id in dropped.ids().filter(|id| kept.ids().all(|kept| kept != *id)) {
            // Most of these it never had.
            [EVENTS, TILES, TILE_STORE, "db-wal", "db-shm"].iter().for_each(|extension| {
                drop(picket_system::files::remove(&self.file(id, extension)))
            });
        }
        outcome
    }
}
