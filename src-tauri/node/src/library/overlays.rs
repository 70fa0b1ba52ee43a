//! Keeps the imported markers and shapes in the picture the same as the layers.

use picket_core::{Class, Source, picture::Picture};
use picket_cot::Now;
use tokio::sync::watch;

use super::service::View;

pub(crate) struct Overlays {
    pub(crate) view: watch::Receiver<View>,
    /// The id and length of each overlay that is in the picture.
    shown: Vec<(u32, usize)>,
}

impl Overlays {
    pub(crate) fn new(view: watch::Receiver<View>) -> Self {
        Self { view, shown: Vec::new() }
    }

    /// Gives what the operator must be told.
    pub(crate) fn follow(&mut self, now: Now, picture: &mut Picture) -> Vec<String> {
        let View { overlays, problem, .. } = self.view.borrow_and_update().clone();
        let mut notices =
            Vec::from_iter(problem.map(|why| format!("The layers cannot be read: {why}")));
        let mut shown: Vec<_> =
            overlays.iter().map(|overlay| (overlay.id, overlay.events.len())).collect();
        shown.sort_unstable();
        if std::mem::replace(&mut self.shown, shown) == self.shown {
            return notices;
        }
        picture.unpin(|layer| overlays.iter().all(|overlay| overlay.id != layer));
        let mut has_room = true;
        for overlay in overlays {
            let label = format!("Imported, in {}", overlay.name);
            let source = Source::new(Class::Imported(overlay.id), None, label.into());
            overlay.events.iter().for_each(|event| has_room &= picture.pin(now, event, &source));
        }
        if !has_room {
            notices.push(
                "The map is full, so some imported items are not shown. Remove a layer.".into(),
            );
        }
        notices
    }
}
