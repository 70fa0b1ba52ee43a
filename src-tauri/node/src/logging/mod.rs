//! The log. It goes to standard error, and to a file in the data folder for bug reports.

mod file;

use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
    path::Path,
    sync::{Mutex, MutexGuard, PoisonError},
};

use picket_links::Clock;
use tracing::{Level, info, level_filters::LevelFilter};
use tracing_subscriber::{
    EnvFilter,
    filter::{FilterExt, filter_fn},
    fmt,
    prelude::*,
};

use self::file::LogFile;
pub(crate) use self::file::read;

static FILE: Mutex<Option<LogFile>> = Mutex::new(None);

/// Starts the log. Standard error gets the level in `PICKET_LOG`, or else `info`.
pub fn start() {
    let chosen = EnvFilter::builder().with_default_directive(LevelFilter::INFO.into());
    // It would report a log that cannot be written, as on a full disk, by panicking.
    let layer = || fmt::layer().with_target(false).log_internal_errors(false);
    // Libraries trace whole requests, tokens included.
    let is_safe =
        filter_fn(|line| *line.level() != Level::TRACE || line.target().starts_with("picket"));
    let chosen = chosen.with_env_var("PICKET_LOG").from_env_lossy();
    let stderr = layer()
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal())
        .with_filter(chosen.and(is_safe.with_max_level_hint(Level::TRACE)));
    // People pass this file on, so it gets no library's words and nothing about single events.
    let is_kept = |line: &tracing::Metadata<'_>| {
        *line.level() <= Level::INFO && line.target().starts_with("picket")
    };
    let file = layer()
        .with_writer(|| FileWriter)
        .with_ansi(false)
        .with_filter(filter_fn(is_kept).with_max_level_hint(Level::INFO));
    tracing_subscriber::registry().with(vec![stderr.boxed(), file.boxed()]).init();

    let to_stderr = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        // Its message may quote anything, a secret too.
        if let Some(place) = panic.location() {
            keep_error(format_args!("internal error at {place}"));
        }
        to_stderr(panic);
    }));
}

/// From now on the log is also kept in the data folder `folder`.
pub fn keep_in(folder: &Path) {
    *lock() = Some(LogFile::new(folder));
    let (version, system) = (env!("CARGO_PKG_VERSION"), std::env::consts::OS);
    info!("Picket {version} on {system} {}", std::env::consts::ARCH);
}

/// Adds an error to the file alone. The caller shows it in its own way.
pub fn keep_error(error: impl Display) {
    // There is nowhere else to keep it.
    let _ = FileWriter.write_all(format!("{} ERROR {error}", Clock::utc()).as_bytes());
}

pub(crate) fn stop_keeping_in(folder: &Path) {
    lock().take_if(|file| file.is_in(folder));
}

/// It is given one whole entry at a time.
struct FileWriter;

impl Write for FileWriter {
    fn write(&mut self, entry: &[u8]) -> io::Result<usize> {
        lock().as_mut().map_or(Ok(()), |file| file.append(entry)).map(|()| entry.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn lock() -> MutexGuard<'static, Option<LogFile>> {
    FILE.lock().unwrap_or_else(PoisonError::into_inner)
}
