//! Changes to the settings, and what the router and the links make of them.

use picket_core::{Class, LatLon, Mode, Operator};
use picket_cot::Now;
use picket_links::mesh::MeshConfig;
use toml_edit::{Array, InlineTable};

use super::{
    Actor,
    configs::{gateway_config, lan_config, listener_config, mesh_config, operator, policy},
};
use crate::{
    api::{BridgeChoices, Display, Failure, FailureCode, Identity, MeshChoices},
    settings::{self, Edit, LanSettings, Named},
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

    /// Makes the router and the links follow the settings and the keys.
    pub(super) fn reconfigure(&mut self, now: Now) {
        let keys = self.keys.borrow_and_update().clone();
        let operator = self.operator();
        self.engine.follow_keys(keys.device(), keys.mesh_name());
        self.lan.configure(lan_config(&self.settings));
        self.listener.configure(listener_config(self.settings.listener, &self.granted.borrow()));
        self.gateway.configure(gateway_config(&self.settings, &self.granted.borrow()));
        self.engine.router.configure(now, operator, policy(&self.settings, &keys));
        self.review_bridge(now);
    }

    pub(super) fn operator(&self) -> Operator {
        let by_hand = operator(&self.engine.router.operator().uid, &self.settings);
        Operator {
            position: self.fix.map(|fix| fix.position).or(by_hand.position),
            fix: self.fix,
            ..by_hand
        }
    }

    pub(super) fn mesh_config(&self, now: Now) -> Option<MeshConfig> {
        mesh_config(
            &self.settings,
            self.engine.router.operator(),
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
            others.for_each(|queue| queue.retain(|outbound| outbound.class != Class::Operator));
            self.mesh
                .queue
                .retain(|outbound| !matches!(outbound.class, Class::Operator | Class::Vouched));
            let upstreams = self.upstreams.iter().filter_map(|upstream| upstream.queue());
            upstreams.for_each(|queue| {
                queue.retain(|outbound| matches!(outbound.class, Class::Upstream | Class::Open))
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
