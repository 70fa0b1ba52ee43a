//! `picketd alert`.

use std::time::Duration;

use anyhow::{Result, ensure};
use clap::{ValueEnum, builder::PossibleValue};
use picket_node::frontend::Client;
use serde::Serialize;
use serde_json::{Value, json};

use super::text::{Format, Sending, items, name, plain, position, time};

/// A command waits this long for a link to take the alert or its cancellation, and looks this often.
const LOOKS: usize = 40;
const LOOK_INTERVAL: Duration = Duration::from_millis(50);

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Call for help. The node repeats the alert until it is cancelled
    Raise {
        /// Which alert
        #[arg(value_name = "TYPE", default_value = "911", ignore_case = true)]
        kind: Kind,
        #[command(flatten)]
        sending: Sending,
    },
    /// Cancel the operator's alert
    Cancel(Sending),
    /// Tell the callers of all active alerts that the operator has seen them
    Acknowledge(Format),
    /// Print every active alert, the operator's too
    List(Format),
}

#[derive(Clone, Copy, ValueEnum, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Kind {
    /// 911 Alert
    #[value(name = "911")]
    NineOneOne,
    /// Ring The Bell
    RingTheBell,
    /// Troops In Contact
    InContact,
    /// Geo-fence Breached
    Geofence,
}

pub(super) async fn alert(node: &mut Client, command: Command) -> Result<()> {
    let (format, alerts) = match command {
        Command::Raise { kind, sending } => {
            sending.execute(node, json!({ "type": "raiseEmergency", "kind": kind })).await?;
            let is_carried = |own: &Value| !items(&own["carriers"]).is_empty();
            (sending.format, wait_for(node, is_carried).await?)
        }
        Command::Cancel(sending) => {
            ensure!(!read(node).await?["own"].is_null(), "this device has no alert raised");
            node.call("execute", json!({ "command": { "type": "cancelEmergency" } })).await?;
            sending.go_active(node).await;
            let alerts = wait_for(node, Value::is_null).await?;
            let own = own_lines(&alerts["own"]);
            return sending
                .format
                .print(&alerts, if own.is_empty() { vec!["cancelled".into()] } else { own });
        }
        Command::Acknowledge(format) => {
            for alert in items(&read(node).await?["others"]) {
                let command = json!({ "type": "acknowledgeAlert", "uid": alert["uid"] });
                node.call("execute", json!({ "command": command })).await?;
            }
            (format, read(node).await?)
        }
        Command::List(format) => (format, read(node).await?),
    };
    let lines = lines(&alerts);
    format.print(&alerts, if lines.is_empty() { vec!["no alert is active".into()] } else { lines })
}

/// The operator's alert as `own`, with its evidence, and the rest as `others`.
pub(super) async fn read(node: &mut Client) -> Result<Value> {
    let mut status = node.call("status", json!({})).await?;
    let mut own = status["emergency"].take();
    if !own.is_null() {
        own["listening"] = json!(status["mode"] == "listen");
        own["carriers"] = status["emergencyCarriers"].take();
        own["confirmations"] = node.call("emergency_confirmations", json!({})).await?;
    }
    let with_evidence = |(alert, evidence): (&Value, &Value)| {
        let mut alert = alert.clone();
        for key in ["unverified", "cancellation"] {
            alert[key] = evidence[key].clone();
        }
        alert
    };
    let others = items(&status["alerts"]).iter().zip(items(&status["alertEvidence"]));
    Ok(json!({ "own": own, "others": others.map(with_evidence).collect::<Value>() }))
}

pub(super) fn lines(alerts: &Value) -> Vec<String> {
    let others = items(&alerts["others"]).iter().flat_map(|alert| {
        let [kind, link] = ["name", "link"].map(|key| plain(&alert[key]));
        let (place, since) = (position(&alert["position"]), time(&alert["raised"]));
        let (heard, seen) = (
            time(&alert["heard"]),
            if alert["acknowledged"] == true { ", acknowledged" } else { "" },
        );
        let doubt = if alert["unverified"] == true { ", unverified" } else { "" };
        let head = format!(
            "{}: {kind}, at {place}, since {since}, last heard {heard}{seen}{doubt} ({link})",
            name(alert)
        );
        let cancellation = Some(&alert["cancellation"]).filter(|it| !it.is_null()).map(|it| {
            let (link, time) = (plain(&it["link"]), time(&it["time"]));
            format!("  An unverified cancellation came at {time} ({link}). The alert stands")
        });
        [head].into_iter().chain(cancellation)
    });
    own_lines(&alerts["own"]).into_iter().chain(others).collect()
}

async fn wait_for(node: &mut Client, is_done: impl Fn(&Value) -> bool) -> Result<Value> {
    for _ in 1..LOOKS {
        if is_done(&read(node).await?["own"]) {
            break;
        }
        tokio::time::sleep(LOOK_INTERVAL).await;
    }
    read(node).await
}

fn own_lines(own: &Value) -> Vec<String> {
    if own.is_null() {
        return Vec::new();
    }
    let is_kind = |kind: &&Kind| json!(kind) == own["kind"];
    let kind = Kind::value_variants().iter().find(is_kind).and_then(Kind::to_possible_value);
    let kind = kind
        .as_ref()
        .and_then(PossibleValue::get_help)
        .map(ToString::to_string)
        .unwrap_or_default();
    let is_cancelled = own["cancelling"] == true;
    let mut lines = vec![match is_cancelled {
        true => "This device: the alert is cancelled, but nobody has been told yet".into(),
        false => format!("This device: {kind}, raised since {}", time(&own["raised"])),
    }];
    if own["listening"] == true {
        lines.push("  NOT being sent in Listen. To send it, run: picketd mode active".into());
    } else if !own["problem"].is_null() {
        lines.push(format!("  NOT being sent: {}. Picket keeps trying", plain(&own["problem"])));
    }
    if is_cancelled || own["listening"] == true {
        return lines;
    }
    lines.extend(items(&own["carriers"]).iter().map(|carrier| {
        let evidence = match carrier["ack"].as_str() {
            Some("stored") => "a neighbour has it",
            Some("acknowledged") => "the far end has it",
            Some("written") => "a connected client was sent it",
            _ if carrier["hasListeners"] == true => "others are there, but nothing confirms it",
            _ => "nobody is heard there",
        };
        format!("  sent by {}: {evidence}", plain(&carrier["label"]))
    }));
    lines.extend(items(&own["confirmations"]).iter().map(|it| {
        let what = if it["read"] == true { "acknowledged" } else { "received" };
        format!(
            "  {what} by {}{}",
            name(it),
            if it["verified"] == true { "" } else { " (unverified)" }
        )
    }));
    lines
}
