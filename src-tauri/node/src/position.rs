//! Who the operator is, and where: by a receiver's fix, or by hand.

use picket_core::{Fix, Operator, Uid};
use picket_links::gps::{Gps, Receiver};

use crate::{api::GpsStatus, settings::NodeSettings};

pub(crate) struct Position {
    pub(crate) gps: Gps,
    receiver: Option<Receiver>,
    /// The fix that the operator's position is from.
    fix: Option<Fix>,
}

impl Position {
    pub(crate) fn start(receiver: Option<Receiver>) -> Self {
        Self { gps: Gps::start(receiver.clone()), receiver, fix: None }
    }

    pub(crate) fn configure(&mut self, receiver: &Option<Receiver>) {
        if self.receiver != *receiver {
            *self = Self::start(receiver.clone());
        }
    }

    /// Takes the receiver's latest fix. A lost one that was replaced by hand stays replaced.
    pub(crate) fn follow_gps(&mut self) {
        let fix = self.gps.status.borrow_and_update().fix;
        self.fix = fix.filter(|fix| !fix.lost || self.fix.is_some());
    }

    /// The operator has set the position by hand, which replaces a lost fix.
    pub(crate) fn drop_lost_fix(&mut self) {
        self.fix.take_if(|fix| fix.lost);
    }

    pub(crate) fn operator(&self, uid: &Uid, settings: &NodeSettings) -> Operator {
        const DEFAULT_CALLSIGN_LENGTH: usize = "PICKET-1234".len();
        let default_callsign = || uid.chars().take(DEFAULT_CALLSIGN_LENGTH).collect();
        Operator {
            uid: uid.clone(),
            callsign: settings.callsign.clone().unwrap_or_else(default_callsign),
            team: settings.team.name.into(),
            role: settings.role.clone(),
            position: self.fix.map(|fix| fix.position).or(settings.position),
            fix: self.fix,
        }
    }

    pub(crate) fn status(&self) -> GpsStatus {
        let problem = self.gps.status.borrow().problem.clone();
        GpsStatus { receiver: self.receiver.clone(), fix: self.fix, problem }
    }
}
