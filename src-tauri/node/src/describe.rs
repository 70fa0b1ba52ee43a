//! Puts an entity into the terms that the window shows.

use picket_core::{
    Class, LinkId, Router,
    figure::Figure,
    mark::Mark,
    picture::{Entity, EntityId},
};
use picket_cot::{
    Event,
    limits::NAME_CHARACTERS,
    view::{Casevac, Color, Team},
};

use crate::api::{Details, EntityKind, Fact, Icon, NineLine, OwnMark, Summary, Via};

pub(crate) fn summary(router: &Router, id: EntityId, entity: &Entity) -> Summary {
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
        figure,
        own: router.sharing(event.uid()).is_some(),
        via: match (entity.source.class, entity.source.link) {
            (Class::Imported(id), _) => Via::Layer { id },
            (Class::Upstream, _) | (_, Some(LinkId::Upstream(_))) => Via::Upstream,
            (_, Some(LinkId::Mesh)) => Via::Mesh,
            (_, Some(LinkId::Lan)) => Via::Lan,
            (_, Some(LinkId::Local(_))) => Via::Client,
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

fn nine_line(Casevac { title, lines, notes }: Casevac) -> NineLine {
    let lines = lines.map(|(name, parts)| Fact { name, value: parts.join(", ") });
    NineLine { title, lines: lines.into(), notes }
}

pub(crate) fn cut(name: &str) -> String {
    name.chars().take(NAME_CHARACTERS).collect()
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
    let rows = [
        ("Made by", event.author().map(cut)),
        ("Battery", battery.map(|percent| format!("{percent}%"))),
        ("Phone", value("contact", "phone").map(cut)),
        ("Device", value("takv", "device").map(cut)),
        ("Software", (!software.is_empty()).then(|| cut(&software))),
    ];
    rows.into_iter().filter_map(|(name, value)| Some(Fact { name, value: value? })).collect()
}
