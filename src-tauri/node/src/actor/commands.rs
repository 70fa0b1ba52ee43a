//! Carries out the operator's commands.

use picket_core::{LatLon, Mode};
use picket_cot::Now;
use toml_edit::{Array, InlineTable};

use super::Actor;
use crate::{
    api::{Command, Failure, FailureCode, Identity},
    settings::{self, Edit, Named},
};

impl Actor {
    pub(crate) fn execute(&mut self, now: Now, command: Command) -> Result<(), Failure> {
        let edits = match command {
            Command::SetIdentity { identity } => self.set_identity(&identity).map_err(invalid)?,
            Command::SetPosition { position } => self.set_position(position).map_err(invalid)?,
            Command::SetMode { mode } => {
                self.settings.mode = mode;
                if mode == Mode::Listen {
                    self.lan.queue.recall_own();
                }
                vec![Edit::set("mode", mode.name())]
            }
            Command::SetLan { enabled, interfaces } => {
                let names = Array::from_iter(&interfaces);
                self.settings.lan = settings::LanSettings { enabled, interfaces };
                vec![Edit::set("lan.enabled", enabled), Edit::set("lan.interfaces", names)]
            }
            Command::SetDisplay { display } => {
                self.settings.display = display;
                vec![
                    Edit::set("display.theme", display.theme.name()),
                    Edit::set("display.coordinates", display.coordinates.name()),
                ]
            }
            Command::Forget { uid } => {
                self.hub.picture_mut().remove(&uid);
                return Ok(());
            }
            Command::DismissNotice { id } => {
                self.notices.dismiss(id);
                return Ok(());
            }
        };
        self.apply_settings(now);
        settings::save(&self.paths.config, edits).map_err(|cause| {
            Failure::new(
                FailureCode::Settings,
                format!("The change holds only until Picket closes: {cause}"),
            )
        })
    }

    fn set_identity(&mut self, identity: &Identity) -> Result<Vec<Edit>, String> {
        let callsign = settings::callsign(&identity.callsign)?;
        let (team, role) = (settings::team(&identity.team)?, settings::role(&identity.role)?);
        let edits = vec![
            Edit::set("identity.callsign", &callsign),
            Edit::set("identity.team", team.name),
            Edit::set("identity.role", &role),
        ];
        (self.settings.callsign, self.settings.team, self.settings.role) =
            (Some(callsign), team, role);
        Ok(edits)
    }

    fn set_position(&mut self, position: Option<LatLon>) -> Result<Vec<Edit>, String> {
        const KEY: &str = "identity.position";
        self.settings.position = position.map(settings::position).transpose()?;
        Ok(vec![position.map_or(Edit::remove(KEY), |LatLon { lat, lon }| {
            Edit::set(KEY, InlineTable::from_iter([("lat", lat), ("lon", lon)]))
        })])
    }
}

fn invalid(why: impl ToString) -> Failure {
    Failure::new(FailureCode::Invalid, why)
}
