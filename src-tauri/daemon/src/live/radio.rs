//! `picketd radio`.

use anyhow::{Result, bail};
use picket_node::frontend::Client;
use serde_json::{Value, json};

use super::text::{Format, items, plain};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// The radio's address as in the settings, if there are several
    #[arg(long, value_name = "CONNECT", global = true)]
    radio: Option<String>,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Print each radio, its airtime, what waits, and what cannot be read
    List(Format),
    /// Give the radio the private channel that the mission key gives
    SetUp(Format),
    /// Stop the radio from telling others its own position
    StopPosition(Format),
    /// Turn the radio's transmitter on or off. Off, it also relays nothing
    Transmitter {
        #[arg(value_parser = ["on", "off"], ignore_case = true)]
        state: String,
        #[command(flatten)]
        format: Format,
    },
}

pub(super) async fn radio(
    node: &mut Client,
    Arguments { command, radio }: Arguments,
) -> Result<()> {
    let (change, format) = match command {
        Command::List(format) => (None, format),
        Command::SetUp(format) => (Some("missionChannel"), format),
        Command::StopPosition(format) => (Some("stopPosition"), format),
        Command::Transmitter { state, format } => (
            Some(if state.eq_ignore_ascii_case("on") { "transmitterOn" } else { "transmitterOff" }),
            format,
        ),
    };
    if let Some(change) = change {
        let connect = match (radio, items(&radios(node).await?)) {
            (Some(connect), _) => connect.into(),
            (None, [only]) => only["connect"].clone(),
            (None, []) => bail!("there is no radio; add a [[radio]] to the settings"),
            (None, _) => bail!("there are several radios; give the address of one with --radio"),
        };
        node.call("change_radio", json!({ "connect": connect, "change": change })).await?;
    }
    let radios = radios(node).await?;
    let none = items(&radios).is_empty().then(|| "no radio is in the settings".into());
    format.print(&radios, items(&radios).iter().flat_map(lines).chain(none))
}

async fn radios(node: &mut Client) -> Result<Value> {
    Ok(node.call("status", json!({})).await?["radios"].take())
}

fn lines(entry: &Value) -> Vec<String> {
    let (connect, radio) = (plain(&entry["connect"]), &entry["link"]["radio"]);
    if radio.is_null() {
        let idle = if entry["choices"]["enabled"] == true { "connecting" } else { "off" };
        return vec![format!("{connect}: {}", entry["link"]["problem"].as_str().unwrap_or(idle))];
    }
    let [name, firmware, preset, channel, nodes] =
        ["name", "firmware", "preset", "channel", "nodes"].map(|key| plain(&radio[key]));
    let [used, limit, reserve, busy, interval] =
        ["usedSeconds", "limitSeconds", "reserveSeconds", "channelPercent", "positionSeconds"]
            .map(|key| plain(&radio["airtime"][key]));
    let [alerts, chat, markers, positions] =
        ["alerts", "chat", "markers", "positions"].map(|key| plain(&radio["waiting"][key]));
    let limit = if limit.is_empty() {
        String::new()
    } else {
        format!(" of {limit} s, with {reserve} s kept for alerts")
    };
    let say = |key: &str, yes, no| if radio[key] == true { yes } else { no };
    let mut lines = vec![
        format!("{connect}: {name}, firmware {firmware}, {preset}, {nodes} other nodes"),
        format!("  Channel: {channel} ({})", say("isPrivate", "private", "public")),
        format!(
            "  Its own position: {}",
            say("sharesPosition", "it tells others", "it tells nobody")
        ),
        format!("  Airtime in the last hour: {used} s{limit}"),
        format!("  The channel is {busy}% busy, so a position goes every {interval} s"),
        format!(
            "  Waiting: {alerts} alerts, {chat} messages, {markers} markers, {positions} positions"
        ),
    ];
    let notes = [("obstacle", "Not sending TAK"), ("lastRefusal", "Last refused")];
    let notes = notes.into_iter().filter(|(key, _)| !radio[key].is_null());
    lines.extend(notes.map(|(key, title)| format!("  {title}: {}", plain(&radio[key]))));
    lines.extend(items(&radio["warnings"]).iter().map(|warning| format!("  {}", plain(warning))));
    lines.extend(items(&radio["unreadable"]).iter().map(|it| {
        format!(
            "  {} packets from {} cannot be read. {}",
            it["count"],
            plain(&it["sender"]),
            plain(&it["reason"])
        )
    }));
    lines
}
