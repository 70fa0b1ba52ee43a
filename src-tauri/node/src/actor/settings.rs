//! Changes to the settings, and what the hub and the links make of them.

use picket_core::{Class, LatLon, Mode, Operator, Uid, route::Policy};
use picket_cot::Now;
use picket_links::{
    lan::LanConfig,
    mesh::{BleConfig, MeshConfig, Network},
};
use picket_mesh::Profile;
use toml_edit::{Array, InlineTable};

use super::{Actor, access::listener_config, gateway::gateway_config};
use crate::{
    api::{BridgeChoices, Display, Failure, FailureCode, Identity, MeshChoices},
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
        let operator = self.operator();
        self.lan.configure(lan_config(&self.settings));
        self.listener.configure(listener_config(self.settings.listener, &self.granted.borrow()));
        self.gateway.configure(gateway_config(&self.settings, &self.granted.borrow()));
        self.hub.configure(now, operator, policy(&self.settings, &keys));
        self.review_bridge(now);
    }

    pub(super) fn operator(&self) -> Operator {
        let by_hand = operator(&self.hub.operator().uid, &self.settings);
        Operator {
            position: self.fix.map(|fix| fix.position).or(by_hand.position),
            fix: self.fix,
            ..by_hand
        }
    }

    pub(super) fn mesh_config(&self, now: Now) -> Option<MeshConfig> {
        mesh_config(
            &self.settings,
            self.hub.operator(),
            &self.keys.borrow(),
            self.upstreams.standing(now, &self.settings),
        )
    }

    pub(super) fn set_bridge(&mut self, choices: BridgeChoices) -> Result<Vec<Edit>, String> {
        self.settings.bridge = choices.checked()?;
        Ok(self.settings.bridge.edits())
    }

    pub(super) fn set_mesh(&mut self, choices: MeshChoices) -> Result<Vec<Edit>, String> {
        self.settings.mesh.choices = choices.checked()?;
        let MeshChoices { enabled, relay, max_hops, team_filter, peers, ble, power } =
            &self.settings.mesh.choices;
        Ok(vec![
            Edit::set("mesh.enabled", *enabled),
            Edit::set("mesh.relay", *relay),
            Edit::set("mesh.max_hops", i64::from(*max_hops)),
            Edit::set("mesh.team_filter", *team_filter),
            Edit::set("mesh.ble", *ble),
            Edit::set("mesh.power", power.name()),
            Edit::set("mesh.peers", Array::from_iter(peers)),
        ])
    }

    pub(super) fn set_mode(&mut self, mode: Mode) -> Vec<Edit> {
        self.settings.mode = mode;
        if mode == Mode::Listen {
            self.gateway.recall_own();
            let others = [&self.lan.queue].into_iter().chain(self.clients.values());
            others.for_each(|queue| queue.retain(|parcel| parcel.class != Class::Operator));
            self.mesh
                .queue
                .retain(|parcel| !matches!(parcel.class, Class::Operator | Class::Vouched));
            let upstreams = self.upstreams.iter().filter_map(|upstream| upstream.queue());
            upstreams.for_each(|queue| {
                queue.retain(|parcel| matches!(parcel.class, Class::Upstream | Class::Open))
            });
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
            Edit::set("display.units", display.units.name()),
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
        self.settings.position = position.map(settings::position).transpose()?;
        self.fix.take_if(|fix| fix.lost);
        let written = position
            .map(|LatLon { lat, lon }| InlineTable::from_iter([("lat", lat), ("lon", lon)]));
        Ok(vec![Edit::set_or_remove("identity.position", written)])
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
        fix: None,
    }
}

pub(super) fn policy(settings: &Settings, keys: &Keys) -> Policy {
    let mesh_keyed = matches!(&keys.secrets, Ok((_, Mission::Held(_))));
    Policy {
        mode: settings.mode,
        relay: settings.mesh.choices.relay,
        mesh_keyed,
        bridge: settings.bridge.enabled,
        opt_in: settings.bridge.opt_in,
    }
}

/// A key that cannot be read, or was wiped, stops the mesh. It never makes it an open one.
pub(super) fn mesh_config(
    settings: &Settings,
    operator: &Operator,
    keys: &Keys,
    standing: Profile,
) -> Option<MeshConfig> {
    let MeshSettings { choices, listen, mdns, ble_adapter, .. } = settings.mesh.clone();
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
        listening,
        relay: choices.relay,
        // A certificate names its holder, and anybody can join an open mesh.
        ..mission.as_ref().map(|_| standing).unwrap_or_default()
    };
    Some(MeshConfig {
        relay: picket_mesh::Config {
            profile,
            max_hops: choices.max_hops,
            keyed: mission.is_some(),
        },
        ble: BleConfig { enabled: choices.ble, adapter: ble_adapter, power: choices.power },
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
