//! Writes what is on the map to a file.

use std::path::Path;

use picket_core::Router;
use picket_formats::{Format, Item, export};
use picket_system::files::replace;

use super::{Library, catalogue::Content};
use crate::api::ExportScope;
use crate::{api::Failure, record, store};

impl Library {
    /// Exports what is stored, whether or not a node is running: kept markers and shapes, and
    /// imports. Gives how many there were.
    pub fn export_stored(&self, format: Format, path: &Path) -> Result<usize, Failure> {
        let mut events = store::kept_events(&self.paths.data_dir)?;
        for layer in self
            .catalogue()?
            .layers
            .iter()
            .filter(|layer| matches!(layer.content, Content::Overlay { .. }))
        {
            events.extend(self.events(layer.id)?);
        }
        save_export(
            format,
            &events.into_iter().map(|event| Item { event, trail: Vec::new() }).collect::<Vec<_>>(),
            path,
        )
    }
}

/// Gives how many `items` there were.
pub(crate) fn save_export(format: Format, items: &[Item], path: &Path) -> Result<usize, Failure> {
    if items.is_empty() {
        return Err(Failure::invalid("there is nothing to export"));
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let bytes = export(format, &name, &uuid::Uuid::new_v4().to_string(), items)
        .map_err(Failure::invalid)?;
    replace(path, &bytes)
        .map_err(|cause| record::failed("write", path, cause))
        .map(|()| items.len())
}

/// The things on the map that `scope` picks, oldest first.
pub(crate) fn export_items(router: &Router, scope: &ExportScope) -> Vec<Item> {
    let picture = router.picture();
    let mut entities: Vec<_> = match scope {
        ExportScope::Chosen { uids } => uids.iter().filter_map(|uid| picture.find(uid)).collect(),
        ExportScope::All | ExportScope::Own => picture.iter().map(|(_, entity)| entity).collect(),
    };
    entities.retain(|entity| {
        !matches!(scope, ExportScope::Own) || router.sharing(entity.event.uid()).is_some()
    });
    entities.sort_by_key(|entity| entity.heard);
    entities
        .into_iter()
        .map(|entity| Item { event: entity.event.clone(), trail: entity.trail().collect() })
        .collect()
}
