//! Puts entities and alerts into the terms that the window shows.

use picket_core::{
    Class, LatLon, Router, Trust,
    alerts::{AlertRecord, AlertState},
    emergency::Emergency,
    figure::Figure,
    mark::Mark,
    picture::{Entity, EntityId},
};
use picket_cot::{
    Event, Now,
    view::{Alert, Casevac, Color, Team},
};

use crate::{
    api::{
        AlertEvidence, AlertStatus, Described, Details, EmergencyStatus, EntityKind, EntityReport,
        Fact, Icon, NineLine, OwnMark, SignedVersion, Summary, Via,
    },
    words::cut,
};

pub(crate) fn entity(router: &Router, now: Now, id: EntityId, entity: &Entity) -> Described {
    Described {
        summary: summary(router, id, entity),
        unverified: router.is_unverified(now, entity),
        last_known: entity.is_last_known(),
    }
}

pub(crate) fn report(router: &Router, now: Now, entity: &Entity) -> EntityReport {
    let version = router.signed_version(entity.event.uid());
    EntityReport {
        details: details(router, entity),
        unverified: router.is_unverified(now, entity),
        last_known: entity.is_last_known(),
        signed_version: version.map(|version| signed_version(router, version)),
    }
}

pub(crate) fn signed_version(router: &Router, kept: &picket_core::SignedVersion) -> SignedVersion {
    let uid = kept.event.uid();
    SignedVersion {
        uid: uid.into(),
        label: cut(kept.event.callsign().unwrap_or(uid)),
        link: kept.source.label.to_string(),
        time: kept.heard.millis(),
        changed_by: kept.changed_by.to_string(),
        deleted: router.picture().find(uid).is_none(),
    }
}

fn summary(router: &Router, id: EntityId, entity: &Entity) -> Summary {
    let event = &entity.event;
    let figure = Figure::of(event);
    let kind = if figure.is_some() {
        EntityKind::Shape
    } else if entity.is_pinned() {
        EntityKind::Marker
    } else if event.is_device() {
        EntityKind::Contact
    } else if event.is_a("a") && event.how().starts_with('m') {
        EntityKind::Track
    } else {
        EntityKind::Marker
    };
    Summary {
        id: id.0,
        uid: event.uid().into(),
        label: cut(event.callsign().unwrap_or(event.uid())),
        kind,
        description: cut(&event.description()),
        team: event.team().map(cut),
        role: event.role().map(cut),
        icon: icon(event, figure.as_ref()),
        figure: figure.or_else(|| Figure::attached(event)),
        own: router.sharing(event.uid()).is_some(),
        via: match (entity.source.class, entity.source.link.map(|link| router.profile(link).trust))
        {
            (Class::Imported(id), _) => Via::Layer { id },
            (Class::Upstream, _) | (_, Some(Trust::Upstream)) => Via::Upstream,
            (_, Some(Trust::Team)) => Via::Mesh,
            (_, Some(Trust::Client)) => Via::Client,
            (_, Some(_)) => Via::Lan,
            (_, None) => Via::Here,
        },
        stale: entity.stale,
        wrong_clock: entity.clock_offset().is_some(),
    }
}

pub(crate) fn details(router: &Router, entity: &Entity) -> Details {
    let event = &entity.event;
    let position = entity.position().or_else(|| Figure::of(event)?.anchor());
    let own = router.sharing(event.uid()).and_then(|sharing| {
        Some(OwnMark {
            mark: Mark::read(event)?,
            sharing: sharing.clone(),
            waiting: router.is_waiting(event.uid()),
        })
    });
    Details {
        cot_type: event.cot_type().into(),
        link: entity.source.label.to_string(),
        from_operator: router.operator().position.zip(position).map(|(from, to)| from.way_to(to)),
        altitude: entity.position().and(event.point().altitude()),
        accuracy: entity.position().and(event.point().accuracy()),
        clock_offset: entity.clock_offset(),
        archived: entity.archived,
        remarks: event.remarks().map(|remarks| remarks.trim().into()),
        facts: facts(event),
        own,
        nine_line: Casevac::read(event).map(nine_line),
        trail: entity.trail().collect(),
        raw: event.root().outer_xml().into(),
    }
}

pub(crate) fn alert(router: &Router, alert: &AlertRecord) -> AlertStatus {
    let event = &alert.event;
    let (name, sender, callsign) = match Alert::read(event) {
        Some(Alert::Raised { name, sender, callsign }) => (name, sender, callsign),
        Some(Alert::Cancelled { .. }) | None => (event.cot_type(), None, None),
    };
    let device = sender.and_then(|uid| router.picture().find(uid));
    let callsign = callsign.as_deref().or_else(|| device?.event.callsign()).or(sender);
    // ATAK sends an alert once, and its sender may have moved since.
    let (in_alert, reported) =
        (LatLon::of(event.point()), device.and_then(|device| device.position()));
    let placed = router.alerts().placed(event.uid()).unwrap_or(event.time());
    let moved_since = device.is_some_and(|device| device.event.time() > placed);
    let position = if moved_since { reported.or(in_alert) } else { in_alert.or(reported) };
    AlertStatus {
        uid: event.uid().into(),
        name: cut(name),
        callsign: cut(callsign.unwrap_or(event.uid())),
        sender: sender.map(str::to_owned),
        position,
        from_operator: router.operator().position.zip(position).map(|(from, to)| from.way_to(to)),
        link: alert.link.to_string(),
        raised: alert.raised.millis(),
        heard: device.map_or(alert.heard, |device| device.heard.max(alert.heard)).millis(),
        acknowledged: alert.state == AlertState::Acknowledged,
    }
}

pub(crate) fn evidence(router: &Router, now: Now, alert: &AlertRecord) -> AlertEvidence {
    let uid = alert.event.uid();
    AlertEvidence {
        uid: uid.into(),
        unverified: router.is_alert_unverified(now, alert),
        cancellation: router.alerts().notes(uid).and_then(|notes| notes.cancellation.clone()),
    }
}

pub(crate) fn emergency(emergency: &Emergency) -> EmergencyStatus {
    EmergencyStatus {
        kind: emergency.call.kind,
        raised: emergency.call.raised.millis(),
        cancelling: emergency.call.cancelling,
        carriers: emergency.carriers().map(str::to_owned).collect(),
        problem: emergency.problem.clone(),
    }
}

/// For each teammate on the mesh, the seconds by which their clock is ahead of ours, or zero.
pub(crate) fn clock_offsets(router: &Router) -> Vec<f64> {
    let entities = router.picture().iter().map(|(_, entity)| entity);
    let team =
        entities.filter(|it| it.source.class == Class::Peer && it.event.is_device() && !it.stale);
    team.map(|entity| entity.clock_offset().unwrap_or_default()).collect()
}

fn nine_line(Casevac { title, lines, notes }: Casevac) -> NineLine {
    let lines = lines.map(|(name, parts)| Fact { name, value: parts.join(", ") });
    NineLine { title, lines: lines.into(), notes }
}

fn icon(event: &Event, figure: Option<&Figure>) -> Icon {
    let color = || event.color().unwrap_or(Color::WHITE).css_rgb();
    if let Some(path) = figure.and_then(|figure| figure.paths.first()) {
        Icon::Shape { color: path.stroke.chars().take("#rrggbb".len()).collect() }
    } else if let Some(team) = event.team().filter(|_| event.is_device()) {
        let color = Team::named(team).map_or(Color::WHITE, |team| team.color).css_rgb();
        Icon::Team { color, badge: event.role().map_or("", badge) }
    } else if let Some(sidc) = event.sidc() {
        Icon::Symbol { sidc }
    } else if event.is_a("b-r-f-h-c") {
        Icon::Casevac
    } else if event.is_a("b-m-p-w") {
        Icon::Waypoint { color: color() }
    } else {
        Icon::Spot { color: color() }
    }
}

/// The letters that ATAK puts on a team dot.
fn badge(role: &str) -> &'static str {
    match role {
        "Team Lead" => "TL",
        "HQ" => "HQ",
        "Sniper" => "S",
        "Medic" => "+",
        "Forward Observer" => "FO",
        "RTO" => "RTO",
        "K9" => "K9",
        _ => "",
    }
}

fn facts(event: &Event) -> Vec<Fact> {
    let value = |element, name| event.detail(element)?.value(name);
    let software = [value("takv", "platform"), value("takv", "version")];
    let software = software.into_iter().flatten().collect::<Vec<_>>().join(" ");
    let battery = event.detail("status").and_then(|status| status.parse::<u8>("battery"));
    let radio = |name| event.detail("__radio")?.number(name);
    let rows = [
        ("Made by", event.author().map(cut)),
        ("Battery", battery.map(|percent| format!("{percent}%"))),
        (
            "Signal",
            radio("snr").map(|snr| match radio("rssi") {
                Some(rssi) => format!("SNR {snr} dB, {rssi} dBm"),
                None => format!("SNR {snr} dB"),
            }),
        ),
        ("Radio hops", radio("hops").map(|hops| hops.to_string())),
        ("Phone", value("contact", "phone").map(cut)),
        ("Device", value("takv", "device").map(cut)),
        ("Software", (!software.is_empty()).then(|| cut(&software))),
    ];
    rows.into_iter().filter_map(|(name, value)| Some(Fact { name, value: value? })).collect()
}
