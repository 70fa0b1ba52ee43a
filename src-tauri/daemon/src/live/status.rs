//! `picketd status`.

use anyhow::Result;
use picket_mesh::Verdict;
use picket_node::frontend::Client;
use serde_json::{Value, json};

use super::{
    alert,
    text::{Format, items, name, plain, position, time},
};

pub(super) async fn status(node: &mut Client, format: Format) -> Result<()> {
    let mut status = node.call("status", json!({})).await?;
    status["devices"] = node.call("devices", json!({})).await?;
    let [callsign, team, role] =
        ["callsign", "team", "role"].map(|key| plain(&status["identity"][key]));
    let mut lines = vec![
        format!("{callsign} ({team}, {role}), {}", plain(&status["uid"])),
        mode(&status),
        own_position(&status),
        format!("Mission key: {}", status["key"]["fingerprint"].as_str().unwrap_or("none")),
        format!("Unread messages: {}", status["chat"]["unread"]),
    ];
    let sections = [
        ("Alerts", alert::lines(&alert::read(node).await?)),
        ("Links", items(&status["links"]).iter().flat_map(link).collect()),
        ("Peers", peers(&status)),
        ("Bridge", bridge(&status)),
        ("Notices", items(&status["notices"]).iter().map(|it| plain(&it["message"])).collect()),
    ];
    for (title, section) in sections {
        lines.push(format!("\n{title}:{}", if section.is_empty() { " none" } else { "" }));
        lines.extend(section.into_iter().map(|line| format!("  {line}")));
    }
    format.print(&status, lines)
}

pub(super) fn mode(status: &Value) -> String {
    let mode = if status["mode"] == "active" {
        "Active"
    } else {
        "Listen. Your position, chat and alerts are not sent"
    };
    format!("Mode: {mode}")
}

fn own_position(status: &Value) -> String {
    let (gps, place) = (&status["gps"], position(&status["position"]));
    let source = match &gps["fix"] {
        _ if status["position"].is_null() => String::new(),
        Value::Null => ", set by hand".into(),
        fix if fix["lost"] == true => {
            format!(", OLD: the last GPS fix was at {}", time(&fix["time"]))
        }
        _ => ", from GPS".into(),
    };
    let receiver = match &gps["problem"] {
        Value::Null if !gps["receiver"].is_null() && gps["fix"].is_null() => {
            "\nGPS: no fix yet".into()
        }
        Value::Null => String::new(),
        problem => format!("\nGPS: {}", plain(problem)),
    };
    format!("Position: {place}{source}{receiver}")
}

fn link(row: &Value) -> Vec<String> {
    let [name, state, sent, received, waiting] =
        ["name", "state", "sent", "received", "waiting"].map(|key| plain(&row[key]));
    let traffic = format!("{sent} sent, {received} received, {waiting} waiting");
    let head = format!("{name:24} {state:5} {}", if state == "off" { "" } else { &traffic });
    let problems =
        items(&row["problems"]).iter().map(|problem| format!("  {}", plain(&problem["message"])));
    [head].into_iter().chain(problems).collect()
}

fn peers(status: &Value) -> Vec<String> {
    let peer = |device: &Value| {
        let member = items(&status["mesh"]["link"]["peers"])
            .iter()
            .find(|peer| peer["uid"] == device["uid"]);
        let reach = match member.map(|member| &member["route"]["hops"]).and_then(Value::as_u64) {
            Some(1) => "on the mesh, 1 hop".into(),
            Some(hops) => format!("on the mesh, {hops} hops"),
            None if member.is_none() && device["isReached"] == true => "in reach".into(),
            None => "out of reach".to_owned(),
        };
        let listening = if member.is_some_and(|member| member["listening"] == true) {
            ", in Listen"
        } else {
            ""
        };
        format!("{:24} {reach}{listening} ({})", name(device), plain(&device["uid"]))
    };
    items(&status["devices"]).iter().map(peer).collect()
}

fn bridge(status: &Value) -> Vec<String> {
    let bridge = &status["bridge"];
    if bridge["choices"]["enabled"] != true {
        return vec!["off".into()];
    }
    let mut lines = Vec::new();
    for (title, flow) in
        [("To upstreams", &bridge["toUpstream"]), ("To the mesh", &bridge["toMesh"])]
    {
        lines.push(format!("{title}: {} passed, {} waiting", flow["passed"], flow["waiting"]));
        let blocked = items(&flow["blocked"]).iter();
        lines.extend(
            blocked.map(|it| format!("  {} blocked: {}", it["count"], plain(&it["reason"]))),
        );
    }
    for peer in items(&bridge["peers"]) {
        for found in items(&peer["verdicts"]) {
            let upstream =
                items(&status["upstreams"]).iter().find(|it| it["key"] == found["upstream"]);
            let verdict = serde_json::from_value::<Verdict>(found["verdict"].clone());
            let verdict =
                verdict.map_or_else(|_| plain(&found["verdict"]), |verdict| verdict.to_string());
            lines.push(format!(
                "{}: {} {verdict}",
                upstream.map(|it| plain(&it["name"])).unwrap_or_default(),
                name(peer)
            ));
        }
    }
    lines
}
