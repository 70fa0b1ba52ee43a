//! `picket-bench`: the load that the benchmarks apply, and the baselines that they compare with.
//!
//! A measurement prints its figures as JSON. A baseline prints `ready`, and serves until it is killed.

mod alerts;
mod baseline;
mod bluetooth;
mod ends;
mod flow;
mod history;
mod parse;
mod samples;

use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;

#[derive(Parser)]
enum Command {
    /// Time three readers of XML, on our own events or on those in some files
    Parse { files: Vec<PathBuf> },
    /// Send events through a server, and time their arrival
    Flow(flow::Options),
    /// Time alerts through a server, first on an idle link and then behind a flood
    Alerts(alerts::Options),
    /// Count the chunks until an alert has crossed an idle and a flooded Bluetooth link
    Bluetooth,
    /// Time what the window asks of the chat history in a data folder
    History { data_dir: PathBuf },
    /// Serve as a baseline
    #[command(subcommand)]
    Serve(baseline::Server),
}

fn main() -> Result<()> {
    let figures = match Command::parse() {
        Command::Parse { files } => parse::run(&files)?,
        Command::Flow(options) => flow::run(options)?,
        Command::Alerts(options) => alerts::run(&options)?,
        Command::Bluetooth => bluetooth::run()?,
        Command::History { data_dir } => history::run(data_dir)?,
        Command::Serve(server) => return server.run(),
    };
    println!("{figures}");
    Ok(())
}

/// The value that this `share` of `values` does not exceed.
fn quantile(values: &mut [f64], share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    let rank = (values.len() as f64 * share).ceil() as usize;
    values.get(rank.saturating_sub(1)).copied().unwrap_or(f64::NAN)
}
