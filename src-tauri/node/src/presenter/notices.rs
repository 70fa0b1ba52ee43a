//! Problems that the operator should know of. Each is logged, and shown until dismissed.

use crate::api::Notice;

/// Beyond this many, the oldest go.
const CAPACITY: usize = 16;

#[derive(Debug, Default)]
pub(crate) struct Notices {
    shown: Vec<Notice>,
    next_id: u32,
}

impl Notices {
    /// Does nothing if the same is already shown.
    pub(crate) fn raise(&mut self, message: impl ToString) {
        let message = message.to_string();
        if self.shown.iter().all(|notice| notice.message != message) {
            tracing::warn!("{message}");
            self.shown.drain(..(self.shown.len() + 1).saturating_sub(CAPACITY));
            self.shown.push(Notice { id: self.next_id, message });
            self.next_id = self.next_id.wrapping_add(1);
        }
    }

    pub(crate) fn dismiss(&mut self, id: u32) {
        self.shown.retain(|notice| notice.id != id);
    }

    /// Takes down those that begin with `words`, and are no longer true.
    pub(crate) fn withdraw(&mut self, words: &str) {
        self.shown.retain(|notice| !notice.message.starts_with(words));
    }

    pub(crate) fn shown(&self) -> &[Notice] {
        &self.shown
    }
}
