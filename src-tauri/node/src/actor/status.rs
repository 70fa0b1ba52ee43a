//! Gathers the node's status.

use picket_cot::view::{ROLES, TEAMS};

use super::Actor;
use crate::api::{Choices, Identity, Status, TeamChoice};

impl Actor {
    pub(crate) fn status(&self) -> Status {
        let operator = self.hub.operator().clone();
        let teams = TEAMS.map(|team| TeamChoice { name: team.name, color: team.color.css_rgb() });
        Status {
            version: env!("CARGO_PKG_VERSION"),
            uid: operator.uid.to_string(),
            first_run: self.settings.callsign.is_none(),
            identity: Identity {
                callsign: operator.callsign,
                team: operator.team,
                role: operator.role,
            },
            position: operator.position,
            mode: self.settings.mode,
            display: self.settings.display,
            lan: self.lan.status.borrow().clone(),
            notices: self.notices.shown().into(),
            choices: Choices { teams: teams.into(), roles: ROLES.into() },
            settings_file: self.paths.config.display().to_string(),
        }
    }
}
