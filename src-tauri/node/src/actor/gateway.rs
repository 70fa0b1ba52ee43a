//! The gateway's settings and status.

use super::Actor;
use crate::{
    api::{GatewayChoices, GatewayStatus},
    settings::{self, Edit},
};

impl Actor {
    pub(super) fn set_gateway(&mut self, choices: GatewayChoices) -> Result<Vec<Edit>, String> {
        let GatewayChoices { enabled, http, udp, multicast } = choices;
        let (http, udp) = (
            settings::address(http.trim())?,
            udp.map(|udp| settings::address(udp.trim())).transpose()?,
        );
        let gateway = &mut self.settings.gateway;
        (gateway.enabled, gateway.http, gateway.udp, gateway.multicast) =
            (enabled, http, udp, multicast);
        Ok(vec![
            Edit::set("gateway.enabled", enabled),
            Edit::set("gateway.http", http.to_string()),
            Edit::set_or_remove("gateway.udp", udp.map(|udp| udp.to_string())),
            Edit::set("gateway.multicast", multicast),
        ])
    }

    pub(super) fn gateway_status(&self) -> GatewayStatus {
        let (settings, granted) = (&self.settings.gateway, self.granted.borrow());
        GatewayStatus {
            choices: GatewayChoices {
                enabled: settings.enabled,
                http: settings.http.to_string(),
                udp: settings.udp.map(|udp| udp.to_string()),
                multicast: settings.multicast,
            },
            link: self.gateway.status(),
            tokens: granted.tokens.iter().map(Into::into).collect(),
            firebase_project: settings.firebase.as_ref().map(|firebase| firebase.project.clone()),
            problem: granted.gateway_problem.clone(),
        }
    }
}
