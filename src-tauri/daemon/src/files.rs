//! `picketd import`, `export` and `layer`. A running node follows each change within a second.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use picket_node::{
    PathOptions,
    api::{Format, ImportOutcome, ImportReport, Skipped},
    library::Library,
};

use crate::{print, psk, server};

#[derive(clap::Args)]
pub(crate) struct Import {
    /// Connection packages, certificates, QR pictures, CoT, data packages, KML, KMZ, GPX, GeoJSON,
    /// map sources, MBTiles or PMTiles; each is known by its content
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    server: server::Answers,
    #[command(flatten)]
    consent: psk::Consent,
}

#[derive(clap::Args)]
pub(crate) struct Export {
    /// Where to write; its name ends in .zip (a data package), .kml, .gpx or .geojson
    file: PathBuf,
}

#[derive(clap::Subcommand)]
pub(crate) enum LayerCommand {
    /// Print each layer's import number and name, lowest first
    List,
    /// Remove all that one import brought
    Remove {
        /// Its number
        import: u32,
    },
}

#[tokio::main(flavor = "current_thread")]
pub(crate) async fn import(
    options: PathOptions,
    Import { files, server, consent }: Import,
) -> Result<()> {
    // The settings file is made if there is none.
    let paths = options.resolve()?;
    let mut failures = 0;
    for ImportReport { file, outcome } in Library::new(paths.clone()).import(files).await {
        let done = match outcome {
            ImportOutcome::Added { import, added, skipped, .. } => {
                report(&file, import, &added, &skipped)
            }
            ImportOutcome::Server { files } => server::import(&paths, files, &server).await,
            ImportOutcome::Key { key } => psk::import(&paths, key, &consent),
            ImportOutcome::Failed { why } => Err(anyhow::anyhow!("{file}: {why}")),
        };
        failures += usize::from(done.inspect_err(|error| eprintln!("picketd: {error:#}")).is_err());
    }
    if failures == 0 { Ok(()) } else { Err(crate::AlreadySaid.into()) }
}

pub(crate) fn export(options: PathOptions, Export { file }: Export) -> Result<()> {
    let extension = file.extension().unwrap_or_default();
    let format =
        Format::ALL.into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension()));
    let format = format.context("the file's name must end in .zip, .kml, .gpx or .geojson")?;
    ensure!(!file.exists(), "{} exists already", file.display());
    let count = Library::new(options.resolve()?).export_stored(format, &file)?;
    print(&format!("Wrote {count} to {}", file.display()))
}

pub(crate) fn layer(options: PathOptions, command: LayerCommand) -> Result<()> {
    let library = Library::new(options.resolve()?);
    match command {
        LayerCommand::List => library
            .imports()?
            .iter()
            .try_for_each(|(import, name)| print(&format!("{import}\t{}", name.escape_debug()))),
        LayerCommand::Remove { import } => Ok(library.remove_import(import)?),
    }
}

fn report(file: &str, import: u32, added: &[String], skipped: &[Skipped]) -> Result<()> {
    print(&format!("{file}: added {} (import {import})", added.join(", ")))?;
    skipped.iter().try_for_each(|Skipped { what, why, count }| {
        let more = if *count > 1 { format!(" and {} more", count - 1) } else { String::new() };
        print(&format!("  skipped {what:?}{more}: {why}"))
    })
}
