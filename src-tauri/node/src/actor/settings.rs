//! Changes to the settings, and what the hub and the links make of them.

use picket_core::{LatLon, Mode, Operator, Uid, route::Policy};
use picket_cot::Now;
use picket_links::{
    lan::LanConfig,
    mesh::{MeshConfig, Network},
};
use picket_mesh::Profile;
use toml_edit::{Array, InlineTable};

use super::Actor;
use crate::{
    api::{Display, Failure, FailureCode, Identity, MeshChoices},
    secrets::{Keys, Mission},
    settings::{self, Edit, LanSettings, MeshSettings, Named, Settings},
};

impl Actor {
    /// Puts changed settings into effect, and writes `edits` to the file.
    pub(super) fn apply_settings(&mut self, now: Now, edits: Vec<Edit>) -> Result<(), Failure> {
        self.reconfigure(now);
        settings::save(&self.paths.config, edits).map_err(|cause| {
            Failure::new(
                FailureCode::Settings,
                format!("The change holds only until Picket closes: {cause}"),
            )
        })
    }

    /// Makes the hub and the links follow the settings and the keys.
    pub(super) fn reconfigure(&mut self, now: Now) {
        let keys = self.keys.borrow_and_update().clone();
        let operator = operator(&keys.uid, &self.settings);
        self.lan.configure(lan_config(&self.settings));
        self.mesh.configure(mesh_config(&self.settings, &operator, &keys));
        self.hub.configure(now, operator, policy(&self.settings, &keys));
    }

    pub(super) fn set_mesh(&mut self, choices: MeshChoices) -> Result<Vec<Edit>, String> {
        self.settings.mesh.choices = choices.checked()?;
        let MeshChoices { enabled, relay, max_hops, team_filter, peers } =
            &self.settings.mesh.choices;
        Ok(vec![
            Edit::set("mesh.enabled", *enabled),
            Edit::set("mesh.relay", *relay),
            Edit::set("mesh.max_hops", i64::from(*max_hops)),
            Edit::set("mesh.team_filter", *team_filter),
            Edit::set("mesh.peers", Array::from_iter(peers)),
        ])
    }

    pub(super) fn set_mode(&mut self, mode: Mode) -> Vec<Edit> {
        self.settings.mode = mode;
        if mode == Mode::Listen {
            self.lan.queue.recall_own();
            self.mesh.queue.recall_own();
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

pub(super) fn policy(settings: &Settings, keys: &Keys) -> Policy {
    let mesh_keyed = matches!(&keys.secrets, Ok((_, Mission::Held(_))));
    Policy {
        mode: settings.mode,
        relay: settings.mesh.choices.relay,
        mesh_keyed,
        ..Policy::default()
    }
}

/// A key that cannot be read, or was wiped, stops the mesh. It never makes it an open one.
pub(super) fn mesh_config(
    settings: &Settings,
    operator: &Operator,
    keys: &Keys,
) -> Option<MeshConfig> {
    let MeshSettings { choices, listen, mdns, .. } = settings.mesh.clone();
    let (device, mission) = match keys.secrets.clone().ok().filter(|_| choices.enabled)? {
        (device, Mission::Held(key)) => (device, Some(key)),
        (device, Mission::Open) => (device, None),
        (_, Mission::Wiped) => return None,
    };
    let Operator { callsign, team, role, .. } = operator.clone();
    let listening = settings.mode == Mode::Listen;
    let profile = Profile {
        callsign,
        team: team.clone(),
        role,
        onboarded: false,
        listening,
        relay: choices.relay,
    };
    Some(MeshConfig {
        relay: picket_mesh::Config {
            profile,
            max_hops: choices.max_hops,
            keyed: mission.is_some(),
        },
        network: Network {
            listen,
            peers: choices.peers,
            mdns,
            device,
            mission,
            team,
            team_filter: choices.team_filter,
        },
    })
}

pub(super) fn lan_config(settings: &Settings) -> LanConfig {
    LanConfig {
        enabled: settings.lan.enabled,
        interfaces: settings.lan.interfaces.clone(),
        mode: settings.mode,
    }
}
