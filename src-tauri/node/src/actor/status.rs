//! Gathers the status from the node's parts.

use std::cmp::Reverse;

use picket_core::Operator;
use picket_cot::{
    Now,
    view::{ROLES, TEAMS},
};

use super::Actor;
use crate::{
    api::{Choices, Identity, NodeStatus, TeamChoice},
    describe,
};

impl Actor {
    pub(crate) fn status(&self, now: Now) -> NodeStatus {
        let Self { engine, presenter, settings, links, .. } = self;
        let router = &engine.router;
        let Operator { uid, callsign, team, role, position, .. } = router.operator().clone();
        let teams = TEAMS.map(|team| TeamChoice { name: team.name, color: team.color.css_rgb() });
        let mut alerts: Vec<_> = router.alerts().live().collect();
        alerts.sort_by_key(|alert| Reverse(alert.raised));
        NodeStatus {
            version: env!("CARGO_PKG_VERSION"),
            uid: uid.to_string(),
            first_run: settings.callsign.is_none(),
            demo: presenter.demo,
            identity: Identity { callsign, team, role },
            position,
            gps: self.position.status(),
            layers: self.overlays.view.borrow().layers.clone(),
            mode: settings.mode,
            display: settings.display,
            links: links.rows(router),
            details: links.details(),
            key: self.inputs.keys.borrow().status(),
            server_link: presenter.server_link.clone(),
            bridge: engine.bridge_status(now, &settings.bridge, &links.context.endpoints),
            alerts: alerts.iter().map(|alert| describe::alert(router, alert)).collect(),
            alert_evidence: alerts.iter().map(|it| describe::evidence(router, now, it)).collect(),
            siren: presenter.siren.state(),
            emergency: router.emergency().map(describe::emergency),
            emergency_carriers: router.emergency_carriers(now),
            chat: presenter.chat,
            notices: presenter.notices.shown().into(),
            choices: Choices { teams: teams.into(), roles: ROLES.into() },
            settings_file: self.file.path().display().to_string(),
        }
    }
}
