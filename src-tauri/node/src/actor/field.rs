//! The operator's own position, and the markers that they have imported.

use std::sync::Arc;

use picket_core::{Class, Source};
use picket_cot::Now;
use picket_formats::Item;
use picket_links::gps::{Gps, Receiver};

use super::{Actor, settings::policy};
use crate::{
    api::ExportScope,
    settings::{self, Edit},
};

impl Actor {
    pub(super) fn follow_gps(&mut self, now: Now) {
        let fix = self.gps.status.borrow_and_update().fix;
        // A lost fix that the operator has replaced by hand stays replaced.
        self.fix = fix.filter(|fix| !fix.lost || self.fix.is_some());
        let policy = policy(&self.settings, &self.keys.borrow());
        self.hub.configure(now, self.operator(), policy);
    }

    pub(super) fn set_gps(&mut self, receiver: Option<Receiver>) -> Result<Vec<Edit>, String> {
        self.settings.gps = receiver.map(settings::checked_receiver).transpose()?;
        (self.gps, self.fix) = (Gps::start(self.settings.gps.clone()), None);
        Ok(settings::gps_edits(self.settings.gps.as_ref()))
    }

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
        let picture = self.hub.picture_mut();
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
        let picture = self.hub.picture();
        let mut entities: Vec<_> = match scope {
            ExportScope::Chosen { uids } => {
                uids.iter().filter_map(|uid| picture.find(uid)).collect()
            }
            ExportScope::All | ExportScope::Own => {
                picture.iter().map(|(_, entity)| entity).collect()
            }
        };
        entities.retain(|entity| {
            !matches!(scope, ExportScope::Own) || self.hub.sharing(entity.event.uid()).is_some()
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
