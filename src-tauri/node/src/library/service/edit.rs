//! What each command does to the catalogue.

use picket_maps::Source;

use super::super::catalogue::{Catalogue, Content};
use crate::api::{Failure, LayerCommand};

/// Gives the id of the area that the command added.
pub(super) fn edit(
    catalogue: &mut Catalogue,
    command: LayerCommand,
) -> Result<Option<u32>, Failure> {
    match command {
        LayerCommand::SetLook { id, visible, opacity } => {
            let place = catalogue.place(id)?;
            (catalogue.layers[place].visible, catalogue.layers[place].opacity) =
                (visible, opacity.clamp(0.0, 1.0));
        }
        LayerCommand::Move { id, to } => {
            let layer = catalogue.layers.remove(catalogue.place(id)?);
            catalogue.layers.insert(to.min(catalogue.layers.len()), layer);
        }
        LayerCommand::RemoveImport { import } => {
            catalogue.layers.retain(|layer| layer.import != import)
        }
        LayerCommand::AddSource { name, url, max_zoom, attribution } => {
            let (source, import) =
                (Source::from_url(&name, &url, max_zoom, attribution)?, catalogue.new_id());
            catalogue.add(
                import,
                &source.name.clone(),
                None,
                Content::Online { source, areas: Vec::new() },
                true,
            )?;
        }
        LayerCommand::Download { layer, name, area } => {
            return catalogue.add_area(layer, &name, area).map(Some);
        }
        LayerCommand::RemoveArea { area } => {
            for layer in &mut catalogue.layers {
                if let Content::Online { areas, .. } = &mut layer.content {
                    areas.retain(|kept| kept.id != area);
                }
            }
        }
        LayerCommand::SetDownloading { .. } | LayerCommand::ClearCache => {}
    }
    Ok(None)
}
