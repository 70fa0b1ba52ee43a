//! The log, which both front ends write to standard error.

use std::io::{self, IsTerminal};

use tracing::{Level, level_filters::LevelFilter};
use tracing_subscriber::{EnvFilter, filter::filter_fn, prelude::*};

/// Starts the log, at the level in `PICKET_LOG` or else `info`.
pub fn start() {
    let filter = EnvFilter::builder().with_default_directive(LevelFilter::INFO.into());
    tracing_subscriber::fmt()
        .with_env_filter(filter.with_env_var("PICKET_LOG").from_env_lossy())
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal())
        .with_target(false)
        // It would report a log that cannot be written, as on a full disk, by panicking.
        .log_internal_errors(false)
        .finish()
        // Libraries trace whole requests, tokens included.
        .with(filter_fn(|line| {
            *line.level() != Level::TRACE || line.target().starts_with("picket")
        }))
        .init();
}
