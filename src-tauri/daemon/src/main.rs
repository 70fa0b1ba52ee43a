//! `picketd`: a Picket node without a window.

mod ask;
mod convert;
mod doctor;
mod files;
mod live;
mod package;
mod psk;
mod run;
mod server;
mod token;
mod wipe;

use std::{
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use anyhow::{Context, Result, bail};
use clap::{CommandFactory, Parser, Subcommand};
use picket_node::{PathOptions, Paths};

#[derive(Parser)]
#[command(version, about)]
struct Arguments {
    #[command(flatten)]
    paths: PathOptions,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the node until SIGINT or SIGTERM; prints "ready" once its listeners are bound
    Run,
    #[command(flatten)]
    Live(live::Command),
    /// Convert one event, given as XML or as a TAK Protocol mesh frame
    Convert(convert::Arguments),
    /// Make, store, show or wipe the mission key
    #[command(subcommand)]
    Psk(psk::Command),
    /// Add a TAK server from its package, a mission key from its QR image, or maps and markers
    Import(files::Import),
    /// Write the kept markers and shapes, and those imported, to a file
    Export(files::Export),
    /// List or remove what has been imported for the map
    #[command(subcommand)]
    Layer(files::LayerCommand),
    /// Add a TAK server by trading a password for a certificate
    #[command(alias = "enrol")]
    Enroll(server::Enroll),
    /// List, add or remove TAK servers
    #[command(subcommand)]
    Server(server::Command),
    /// Issue, list or revoke connection packages for the TAK listener
    #[command(subcommand)]
    Package(package::Command),
    /// Make, list or revoke the gateway's tokens
    #[command(subcommand)]
    Token(token::Command),
    /// Check interfaces, multicast, ports, Bluetooth, keychain, clock and certificates
    Doctor,
    /// Erase this device's keys, certificates, history and settings
    Wipe(wipe::Arguments),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages into a folder
    #[command(hide = true)]
    Manual { folder: PathBuf },
}

/// A failure whose causes have been printed.
#[derive(Debug, thiserror::Error)]
#[error("see above")]
struct AlreadySaid;

fn main() -> ExitCode {
    let Arguments { paths, command } = Arguments::parse();
    let outcome = match command {
        Command::Run => run::run(paths)
            .inspect_err(|error| picket_node::logging::keep_error(format_args!("{error:#}"))),
        Command::Live(command) => live::run(paths, command),
        Command::Convert(arguments) => convert::convert(&arguments),
        Command::Psk(command) => psk::psk(paths, command),
        Command::Import(arguments) => files::import(paths, arguments),
        Command::Export(arguments) => files::export(paths, arguments),
        Command::Layer(command) => files::layer(paths, command),
        Command::Enroll(arguments) => server::enroll(paths, arguments),
        Command::Server(command) => server::server(paths, command),
        Command::Token(command) => token::token(paths, command),
        Command::Package(command) => package::package(paths, command),
        Command::Doctor => doctor::doctor(paths),
        Command::Wipe(arguments) => wipe::wipe(paths, arguments),
        Command::Completions { shell } => completions(shell),
        Command::Manual { folder } => clap_mangen::generate_to(Arguments::command(), &folder)
            .with_context(|| format!("cannot write into {}", folder.display())),
    };
    if let Err(error) = outcome {
        if !error.is::<AlreadySaid>() {
            eprintln!("picketd: {error:#}");
        }
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "picketd", &mut script);
    print(String::from_utf8_lossy(&script).trim_end())
}

/// The window makes a settings file that is missing. Here a name that matches none is a typing error.
fn resolve(options: PathOptions) -> Result<Paths> {
    if let Some(path) = options.config.as_ref().filter(|path| !path.exists()) {
        bail!("there is no settings file at {}", path.display());
    }
    Ok(options.resolve()?)
}

/// Unlike `println!`, this does not panic when nobody is reading.
fn print(line: &str) -> Result<()> {
    writeln!(io::stdout(), "{line}").context("cannot write the result")
}
