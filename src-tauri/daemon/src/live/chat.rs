//! `picketd say` and `picketd chat`.

use std::{collections::HashMap, time::Duration};

use anyhow::{Context, Result};
use picket_node::frontend::Client;
use serde_json::{Value, json};

use super::text::{Format, Sending, items, name, plain, safe_json, time};
use crate::print;

/// `say` waits this long for a link to take the message, and looks this often.
const LOOKS: usize = 20;
const LOOK_INTERVAL: Duration = Duration::from_millis(50);

/// A message that arrives this long after it was written says when that was.
const LATE_MILLISECONDS: i64 = 60_000;

#[derive(clap::Args)]
pub(crate) struct Say {
    /// The message
    text: String,
    /// A uid, a callsign, or a radio's channel such as #Picket [default: everyone]
    #[arg(long, value_name = "WHO")]
    to: Option<String>,
    #[command(flatten)]
    sending: Sending,
}

/// The message is stored when this returns. One that is still queued goes when it can.
pub(super) async fn say(node: &mut Client, Say { text, to, sending }: Say) -> Result<()> {
    let room = match to {
        Some(who) => node.call("find_room", json!({ "who": who })).await?,
        None => json!({ "kind": "all" }),
    };
    sending.execute(node, json!({ "type": "sendChat", "room": room, "text": text })).await?;
    let mut message = Value::Null;
    for _ in 0..LOOKS {
        let page =
            node.call("messages", json!({ "room": room, "page": { "type": "latest" } })).await?;
        let is_it = |it: &&Value| {
            !it["progress"].is_null() && it["text"].as_str().map(str::trim) == Some(text.trim())
        };
        message = items(&page).iter().rfind(is_it).cloned().unwrap_or(message);
        if message["progress"]["delivery"] != "queued" {
            break;
        }
        tokio::time::sleep(LOOK_INTERVAL).await;
    }
    sending.format.print(&message, [state(&message)])
}

/// Prints a page at a time, so that a long history needs little memory.
pub(super) async fn history(node: &mut Client, format: Format) -> Result<()> {
    let rooms = node.call("rooms", json!({})).await?;
    let rooms: HashMap<_, _> =
        items(&rooms).iter().map(|room| (&room["id"], plain(&room["name"]))).collect();
    let (mut after, mut separator) = (0, "[");
    loop {
        let mut page = node.call("history", json!({ "after": after })).await?;
        let seqs: Vec<_> =
            items(&page).iter().filter_map(|message| message["seq"].as_i64()).collect();
        let Some(last) = seqs.last() else { break };
        after = *last;
        let evidence = node.call("evidence", json!({ "seqs": seqs })).await?;
        for message in page.as_array_mut().context("the node gave no list of messages")? {
            let found = items(&evidence).iter().find(|found| found["seq"] == message["seq"]);
            for key in ["link", "unverified", "endToEnd", "confirmations"] {
                message[key] = found.map_or(Value::Null, |found| found[key].clone());
            }
            print(&match format.json {
                true => format!("{}{}", std::mem::replace(&mut separator, ","), safe_json(message)),
                false => line(message, rooms.get(&message["room"])),
            })?;
        }
    }
    if format.json { print(if after == 0 { "[]" } else { "]" }) } else { Ok(()) }
}

fn line(message: &Value, room: Option<&String>) -> String {
    let room = room.cloned().unwrap_or_else(|| plain(&message["room"]["key"]));
    let direct = if message["room"]["kind"] == "direct" { "direct: " } else { "" };
    let is_late = message["heard"].as_i64()
        > message["time"].as_i64().map(|time| time.saturating_add(LATE_MILLISECONDS));
    let notes = [
        Some(state(message)).filter(|state| !state.is_empty()),
        (message["unverified"] == true)
            .then(|| format!("unverified, by {}", plain(&message["link"]))),
        is_late.then(|| format!("written {}", time(&message["time"]))),
        (message["endToEnd"] == false).then(|| "not end to end".into()),
    ];
    let notes: Vec<_> = notes.into_iter().flatten().collect();
    let notes = if notes.is_empty() { String::new() } else { format!(" ({})", notes.join(", ")) };
    let (time, sender, text) =
        (time(&message["heard"]), name(&message["sender"]), plain(&message["text"]));
    format!("{time} [{direct}{room}] {sender}{notes}: {text}")
}

/// How far one of the operator's messages has got. It is empty for other people's.
fn state(message: &Value) -> String {
    plain(&message["progress"]["delivery"])
}
