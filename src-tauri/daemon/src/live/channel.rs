//! `picketd channel`.

use anyhow::{Result, bail, ensure};
use picket_node::frontend::Client;
use serde_json::{Value, json};

use super::text::{Format, items, plain};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Print the channels of each server, and which are active
    List(Options),
    /// Send and receive on a channel. This holds for every device that uses the same account
    On(Switch),
    /// Stop sending and receiving on a channel
    Off(Switch),
}

#[derive(clap::Args)]
pub(crate) struct Switch {
    /// The channel's name
    name: String,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The server's name or address, if there are several
    #[arg(long, value_name = "NAME")]
    server: Option<String>,
    #[command(flatten)]
    format: Format,
}

pub(super) async fn channel(node: &mut Client, command: Command) -> Result<()> {
    let is_on = matches!(command, Command::On(_));
    let options = match command {
        Command::List(options) => options,
        Command::On(Switch { name, options }) | Command::Off(Switch { name, options }) => {
            let [server] = &servers(node, &options).await?[..] else {
                bail!("there are several servers; give the name or address of one with --server");
            };
            let switch = json!({ "upstream": server["key"], "name": name, "active": is_on });
            node.call("set_channel", switch).await?;
            options
        }
    };
    let servers = servers(node, &options).await?;
    let rows = servers.iter().flat_map(|server| {
        items(&server["channels"]).iter().cloned().map(|mut row| {
            row["server"] = server["name"].clone();
            row
        })
    });
    options.format.print(&rows.collect(), servers.iter().flat_map(lines))
}

async fn servers(node: &mut Client, options: &Options) -> Result<Vec<Value>> {
    let status = node.call("status", json!({})).await?;
    let is_meant = |server: &&Value| {
        let has = |name: &String| {
            ["name", "address", "key"]
                .iter()
                .any(|key| plain(&server[key]).eq_ignore_ascii_case(name))
        };
        server["kind"] == "server" && options.server.as_ref().is_none_or(has)
    };
    let found: Vec<_> = items(&status["upstreams"]).iter().filter(is_meant).cloned().collect();
    ensure!(!found.is_empty(), "there is no such server; `picketd server list` prints them");
    Ok(found)
}

fn lines(server: &Value) -> Vec<String> {
    let line = |channel: &Value| {
        let rights = match (channel["canSend"] == true, channel["canReceive"] == true) {
            (true, false) => " (send only)",
            (false, true) => " (receive only)",
            _ => "",
        };
        let state = if channel["active"] == true { "on" } else { "off" };
        format!("  {state:3}  {}{rights}", plain(&channel["name"]))
    };
    let mut lines = vec![plain(&server["name"])];
    lines.extend(items(&server["channels"]).iter().map(line));
    match &server["channelsProblem"] {
        Value::Null if lines.len() > 1 => {}
        Value::Null if server["certificate"].is_null() => {
            lines.push("  Channels need a client certificate. Enrol, or import a package.".into())
        }
        Value::Null => lines.push("  It has listed no channels.".into()),
        problem => lines.push(format!("  Its channels cannot be listed: {}", plain(problem))),
    }
    lines.extend(items(&server["warnings"]).iter().map(|warning| format!("  {}", plain(warning))));
    lines
}
