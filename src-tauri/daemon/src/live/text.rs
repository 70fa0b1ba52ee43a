//! How these commands print the API's JSON for people, and how they send.

use anyhow::{Result, bail};
use picket_cot::Timestamp;
use picket_node::{api::FailureCode, frontend::Client};
use serde_json::{Value, json};

use crate::print;

#[derive(Clone, Copy, clap::Args)]
pub(crate) struct Format {
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Clone, Copy, clap::Args)]
pub(crate) struct Sending {
    /// If the node is in Listen, go Active and send. It then stays Active
    #[arg(long)]
    go_active: bool,
    #[command(flatten)]
    pub(super) format: Format,
}

impl Format {
    pub(super) fn print(self, json: &Value, lines: impl IntoIterator<Item = String>) -> Result<()> {
        if self.json {
            return print(&safe_json(json));
        }
        lines.into_iter().try_for_each(|line| print(line.trim_end()))
    }
}

impl Sending {
    /// Goes Active, if that was asked for.
    pub(super) async fn go_active(self, node: &mut Client) {
        let changes = json!({ "changes": { "mode": "active" } });
        // The node is Active even if it cannot save that, and a call for help must go out.
        if self.go_active
            && let Err(failure) = node.call("change_settings", changes).await
        {
            eprintln!("picketd: {failure}");
        }
    }

    /// Carries out a command that Listen forbids.
    pub(super) async fn execute(self, node: &mut Client, command: Value) -> Result<()> {
        let command = json!({ "command": command });
        match node.call("execute", command.clone()).await {
            Err(failure) if failure.code == FailureCode::Listening && self.go_active => {
                self.go_active(node).await;
                node.call("execute", command).await?;
            }
            Err(failure) if failure.code == FailureCode::Listening => {
                bail!("nothing is sent in Listen; add --go-active to go Active and send it")
            }
            outcome => drop(outcome?),
        }
        Ok(())
    }
}

/// A value as one line. Text from the network cannot move the cursor, or pass for another line.
pub(super) fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => escape(text, |c| c.escape_default().to_string()),
        other => other.to_string(),
    }
}

/// JSON escapes only some of the characters that a terminal acts on.
pub(super) fn safe_json(value: &Value) -> String {
    escape(&value.to_string(), |c| format!("\\u{:04x}", u32::from(c)))
}

fn escape(text: &str, write: fn(char) -> String) -> String {
    let turns_text = |c| matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| if c.is_control() || turns_text(c) { write(c) } else { c.into() })
        .collect()
}

/// A time in Unix milliseconds, to the second.
pub(super) fn time(millis: &Value) -> String {
    let text = Timestamp::from_millis(millis.as_i64().unwrap_or_default()).to_string();
    format!("{}Z", text.split(['.', 'Z']).next().unwrap_or_default())
}

pub(super) fn position(position: &Value) -> String {
    let degrees = position["lat"].as_f64().zip(position["lon"].as_f64());
    degrees.map_or("no position".into(), |(lat, lon)| format!("{lat:.5}, {lon:.5}"))
}

/// The callsign, or else the uid.
pub(super) fn name(who: &Value) -> String {
    Some(plain(&who["callsign"]))
        .filter(|name| !name.is_empty())
        .unwrap_or_else(|| plain(&who["uid"]))
}

pub(super) fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}
