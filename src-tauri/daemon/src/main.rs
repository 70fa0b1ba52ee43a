//! `picketd`: a Picket node without a window.

mod convert;
mod run;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use picket_node::PathOptions;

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
    /// Convert one event, given as XML or as a TAK Protocol mesh frame
    Convert(convert::Arguments),
}

fn main() -> ExitCode {
    let Arguments { paths, command } = Arguments::parse();
    let outcome = match command {
        Command::Run => run::run(paths),
        Command::Convert(arguments) => convert::convert(&arguments),
    };
    if let Err(error) = outcome {
        eprintln!("picketd: {error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
