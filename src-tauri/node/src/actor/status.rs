//! Gathers the node's status.

use std::cmp::Reverse;

use picket_core::{
    LatLon,
    alerts::{AlertRecord, AlertState},
    emergency::Emergency,
};
use picket_cot::{
    Now,
    view::{Alert, ROLES, TEAMS},
};

use super::Actor;
use crate::{
    api::{
        AlertStatus, Choices, EmergencyStatus, GpsStatus, Identity, MeshStatus, Status, TeamChoice,
    },
    describe::cut,
    secrets::Mission,
};

impl Actor {
    pub(crate) fn status(&self, now: Now) -> Status {
        let operator = self.engine.router.operator().clone();
        let teams = TEAMS.map(|team| TeamChoice { name: team.name, color: team.color.css_rgb() });
        let mut alerts: Vec<_> = self
            .engine
            .router
            .alerts()
            .live()
            .map(|standing| self.alert_status(standing))
            .collect();
        alerts.sort_by_key(|alert| Reverse(alert.raised));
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
            gps: GpsStatus {
                receiver: self.settings.gps.clone(),
                fix: operator.fix,
                problem: self.gps.status.borrow().problem.clone(),
            },
            layers: self.layers.borrow().layers.clone(),
            mode: self.settings.mode,
            display: self.settings.display,
            lan: self.lan.status.borrow().clone(),
            demo: self.demo,
            mesh: self.mesh_status(),
            key: self.keys.borrow().status(),
            upstreams: self.upstreams.iter().map(|upstream| upstream.status()).collect(),
            server_link: self.server_link.clone(),
            bridge: self.bridge_status(now),
            listener: self.listener_status(),
            gateway: self.gateway_status(),
            alerts,
            emergency: self.engine.router.emergency().map(emergency_status),
            chat: self.chat,
            notices: self.notices.shown().into(),
            choices: Choices { teams: teams.into(), roles: ROLES.into() },
            settings_file: self.paths.config.display().to_string(),
        }
    }

    fn mesh_status(&self) -> MeshStatus {
        let (choices, mut link) =
            (self.settings.mesh.choices.clone(), self.mesh.status.borrow().clone());
        link.problem = link.problem.or(match &self.keys.borrow().secrets {
            _ if !choices.enabled => None,
            Err(why) => Some(why.clone()),
            Ok((_, Mission::Wiped)) => Some("the mission key was wiped; import a new one".into()),
            Ok(_) => None,
        });
        MeshStatus { choices, mdns: self.settings.mesh.mdns, link }
    }

    pub(super) fn alert_status(&self, standing: &AlertRecord) -> AlertStatus {
        let event = &standing.event;
        let (name, sender, callsign) = match Alert::read(event) {
            Some(Alert::Raised { name, sender, callsign }) => (name, sender, callsign),
            Some(Alert::Cancelled { .. }) | None => (event.cot_type(), None, None),
        };
        let device = sender.and_then(|uid| self.engine.router.picture().find(uid));
        let callsign = callsign.as_deref().or_else(|| device?.event.callsign()).or(sender);
        // ATAK sends an alert once, and its sender may have moved since.
        let (in_alert, reported) =
            (LatLon::of(event.point()), device.and_then(|device| device.position()));
        let moved_since = device.is_some_and(|device| device.event.time() > event.time());
        let position = if moved_since { reported.or(in_alert) } else { in_alert.or(reported) };
        AlertStatus {
            uid: event.uid().into(),
            name: cut(name),
            callsign: cut(callsign.unwrap_or(event.uid())),
            sender: sender.map(str::to_owned),
            position,
            from_operator: self
                .engine
                .router
                .operator()
                .position
                .zip(position)
                .map(|(from, to)| from.way_to(to)),
            link: standing.link.to_string(),
            raised: standing.raised.millis(),
            heard: device
                .map_or(standing.heard, |device| device.heard.max(standing.heard))
                .millis(),
            acknowledged: standing.state == AlertState::Acknowledged,
        }
    }
}

fn emergency_status(emergency: &Emergency) -> EmergencyStatus {
    EmergencyStatus {
        kind: emergency.call.kind,
        raised: emergency.call.raised.millis(),
        cancelling: emergency.call.cancelling,
        carriers: emergency.carriers().map(str::to_owned).collect(),
        problem: emergency.problem.clone(),
    }
}
