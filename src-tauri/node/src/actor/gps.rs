//! The operator's position from a receiver.

use picket_cot::Now;
use picket_links::gps::{Gps, Receiver};

use super::{Actor, configs::policy};
use crate::settings::{self, Edit};

impl Actor {
    pub(super) fn follow_gps(&mut self, now: Now) {
        let fix = self.gps.status.borrow_and_update().fix;
        // A lost fix that the operator has replaced by hand stays replaced.
        self.fix = fix.filter(|fix| !fix.lost || self.fix.is_some());
        let policy = policy(&self.settings, &self.keys.borrow());
        self.engine.router.configure(now, self.operator(), policy);
    }

    pub(super) fn set_gps(&mut self, receiver: Option<Receiver>) -> Result<Vec<Edit>, String> {
        self.settings.gps = receiver.map(settings::checked_receiver).transpose()?;
        (self.gps, self.fix) = (Gps::start(self.settings.gps.clone()), None);
        Ok(settings::gps_edits(self.settings.gps.as_ref()))
    }
}
