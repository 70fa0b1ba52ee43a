//! Builds the page and the programs.

use std::{
    fs,
    path::{Path, PathBuf},
    time::SystemTime,
};

use anyhow::Result;

use crate::shell::{Run, cargo, npm, root, target};

/// What the page is built from, under `ui`.
const PAGE_SOURCES: [&str; 6] =
    ["src", "scripts", "index.html", "package-lock.json", "vite.config.ts", "../icons"];

/// Builds the page, unless it is current: the app embeds it, and would be linked again.
pub(crate) fn page() -> Result<()> {
    let ui = root().join("ui");
    let changed = PAGE_SOURCES.iter().filter_map(|source| last_change(&ui.join(source))).max();
    if last_change(&ui.join("dist/index.html")) <= changed {
        npm("ui", "run build").run()?;
    }
    Ok(())
}

/// Builds `picket` and `picketd`, and returns their folder.
pub(crate) fn programs(release: bool) -> Result<PathBuf> {
    programs_with(release, "")
}

/// The same, optimised, with the benchmarks' load and baselines.
pub(crate) fn benchmarks() -> Result<PathBuf> {
    programs_with(true, "--package picket-bench")
}

fn programs_with(release: bool, more: &str) -> Result<PathBuf> {
    page()?;
    cargo(&format!("build --locked --package picket --package picketd {more}"))
        .args(release.then_some("--release"))
        .run()?;
    Ok(target()?.join(if release { "release" } else { "debug" }))
}

fn last_change(path: &Path) -> Option<SystemTime> {
    let inside = fs::read_dir(path).into_iter().flatten().flatten();
    inside
        .map(|entry| last_change(&entry.path()))
        .chain([path.metadata().ok()?.modified().ok()])
        .max()?
}
