//! Changes to the settings, and what the hub and the links make of them.

use picket_core::{LatLon, Mode, Operator, Uid, route::Policy};
use picket_cot::Now;
use picket_links::lan::LanConfig;
use toml_edit::{Array, InlineTable};

use super::Actor;
use crate::{
    api::{Display, Failure, FailureCode, Identity},
    settings::{self, Edit, LanSettings, Named, Settings},
};

impl Actor {
    /// Makes the hub and the links follow the settings, and writes `edits` to the file.
    pub(super) fn apply_settings(&mut self, now: Now, edits: Vec<Edit>) -> Result<(), Failure> {
        self.hub.configure(now, operator(self.store.uid(), &self.settings), policy(&self.settings));
        self.lan.configure(lan_config(&self.settings));
        settings::save(&self.paths.config, edits).map_err(|cause| {
            Failure::new(
                FailureCode::Settings,
                format!("The change holds only until Picket closes: {cause}"),
            )
        })
    }

    pub(super) fn set_mode(&mut self, mode: Mode) -> Vec<Edit> {
        self.settings.mode = mode;
        if mode == Mode::Listen {
            self.lan.queue.recall_own();
        }
        vec![Edit::set("mode", mode.name())]
    }

    pub(super) fn set_lan(&mut self, lan: LanSettings) -> Vec<Edit> {
        let names = Array::from_iter(&lan.interfaces);
        self.settings.lan = lan;
        vec![
            Edit::set("lan.enabled", self.settings.lan.enabled),
            Edit::set("lan.interfaces", names),
        ]
    }

    pub(super) fn set_display(&mut self, display: Display) -> Vec<Edit> {
        self.settings.display = display;
        vec![
            Edit::set("display.theme", display.theme.name()),
            Edit::set("display.coordinates", display.coordinates.name()),
        ]
    }

    pub(super) fn set_identity(&mut self, identity: &Identity) -> Result<Vec<Edit>, String> {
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

    pub(super) fn set_position(&mut self, position: Option<LatLon>) -> Result<Vec<Edit>, String> {
        const KEY: &str = "identity.position";
        self.settings.position = position.map(settings::position).transpose()?;
        Ok(vec![position.map_or(Edit::remove(KEY), |LatLon { lat, lon }| {
            Edit::set(KEY, InlineTable::from_iter([("lat", lat), ("lon", lon)]))
        })])
    }
}

pub(super) fn operator(uid: &Uid, settings: &Settings) -> Operator {
    const DEFAULT_CALLSIGN_LENGTH: usize = "PICKET-1234".len();
    Operator {
        uid: uid.clone(),
        callsign: settings
            .callsign
            .clone()
            .unwrap_or_else(|| uid.chars().take(DEFAULT_CALLSIGN_LENGTH).collect()),
        team: settings.team.name.into(),
        role: settings.role.clone(),
        position: settings.position,
    }
}

pub(super) fn policy(settings: &Settings) -> Policy {
    Policy { mode: settings.mode, ..Policy::default() }
}

pub(super) fn lan_config(settings: &Settings) -> LanConfig {
    LanConfig {
        enabled: settings.lan.enabled,
        interfaces: settings.lan.interfaces.clone(),
        mode: settings.mode,
    }
}
