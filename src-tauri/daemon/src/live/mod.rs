//! Commands for the node that is running on the same data folder, in `picketd` or in the app.

mod alert;
mod channel;
mod chat;
mod radio;
mod status;
mod text;

use anyhow::Result;
use picket_node::{PathOptions, frontend::Client};
use serde_json::json;

use self::text::Format;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Print the running node's mode, links, peers, upstreams and bridge verdicts, and what waits
    Status(Format),
    /// Put the running node in Listen, or make it Active
    Mode {
        #[arg(value_parser = ["listen", "active"], ignore_case = true)]
        mode: String,
        #[command(flatten)]
        format: Format,
    },
    /// Send a chat message from the running node
    Say(chat::Say),
    /// Print the running node's chat history, with the state of each message that it sent
    Chat(Format),
    /// Raise or cancel the operator's alert, or list the active alerts
    #[command(subcommand)]
    Alert(alert::Command),
    /// List or switch the channels of a TAK server
    #[command(subcommand)]
    Channel(channel::Command),
    /// Show or change the Meshtastic radios
    Radio(radio::Arguments),
    /// Print a one-time link that opens the running node's page in a browser
    Console(Format),
}

#[tokio::main(flavor = "current_thread")]
pub(crate) async fn run(options: PathOptions, command: Command) -> Result<()> {
    let node = &mut Client::connect(&options.resolve()?).await?;
    match command {
        Command::Status(format) => status::status(node, format).await,
        Command::Mode { mode, format } => {
            let changes = json!({ "mode": mode.to_lowercase() });
            node.call("change_settings", json!({ "changes": changes })).await?;
            format.print(&changes, [status::mode(&changes)])
        }
        Command::Say(arguments) => chat::say(node, arguments).await,
        Command::Chat(format) => chat::history(node, format).await,
        Command::Alert(command) => alert::alert(node, command).await,
        Command::Channel(command) => channel::channel(node, command).await,
        Command::Radio(arguments) => radio::radio(node, arguments).await,
        Command::Console(format) => {
            let link = node.call("console_link", json!({})).await?;
            format.print(&json!({ "link": link }), [text::plain(&link)])
        }
    }
}
