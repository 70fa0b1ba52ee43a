//! Markers that come from files, and go to them.

use std::sync::Arc;

use picket_core::{Class, Source};
use picket_cot::Now;
use picket_formats::Item;

use super::Actor;
use crate::api::ExportScope;

impl Actor {
    pub(super) fn follow_layers(&mut self, now: Now) {
        let (overlays, problem) = {
            let view = self.layers.borrow_and_update();
            (view.overlays.clone(), view.problem.clone())
        };
        problem
            .into_iter()
            .for_each(|problem| self.notify(format!("The layers cannot be read: {problem}")));
        let mut shown: Vec<_> =
            overlays.iter().map(|overlay| (overlay.id, overlay.events.len())).collect();
        shown.sort_unstable();
        if std::mem::replace(&mut self.overlays, shown) == self.overlays {
            return;
        }
        let picture = self.engine.router.picture_mut();
        picture.unpin(|layer| overlays.iter().all(|overlay| overlay.id != layer));
        let mut has_room = true;
        for overlay in overlays {
            let source = Source::new(
                Class::Imported(overlay.id),
                None,
                format!("Imported, in {}", overlay.name).into(),
            );
            overlay.events.iter().for_each(|event| has_room &= picture.pin(now, event, &source));
        }
        if !has_room {
            self.notify("The map is full, so some imported items are not shown. Remove a layer.");
        }
    }

    pub(crate) fn export_items(&self, scope: &ExportScope) -> Vec<Item> {
        let picture = self.engine.router.picture();
        let mut entities: Vec<_> = match scope {
            ExportScope::Chosen { uids } => {
                uids.iter().filter_map(|uid| picture.find(uid)).collect()
            }
            ExportScope::All | ExportScope::Own => {
                picture.iter().map(|(_, entity)| entity).collect()
            }
        };
        entities.retain(|entity| {
            !matches!(scope, ExportScope::Own)
                || self.engine.router.sharing(entity.event.uid()).is_some()
        });
        entities.sort_by_key(|entity| entity.heard);
        entities
            .into_iter()
            .map(|entity| Item {
                event: Arc::clone(&entity.event),
                trail: entity.trail().collect(),
            })
            .collect()
    }
}
