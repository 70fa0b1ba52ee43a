//! Builds the page and the programs.

use std::{
    fs,
    path::{Path, PathBuf},
    time::SystemTime,
};

use anyhow::{Context, Result};

use crate::shell::{Run, cargo, command, npm, root, target};

/// The commit of the last release. The tests run its `picketd` beside this one.
const RELEASE: &str = "f11e1f354959f5935270d146723040183a4073ab";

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

/// Unpacks the last release from this checkout's history, once, and returns its folder.
pub(crate) fn released_source() -> Result<PathBuf> {
    let folder = target()?.join("released").join(RELEASE);
    let (archive, done) = (folder.join("source.tar"), folder.join(".unpacked"));
    if !done.exists() {
        fs::create_dir_all(&folder)?;
        (command("git", "archive").arg("--output").arg(&archive).arg(RELEASE).run())
            .context("this needs the whole git history: run `git fetch --unshallow`")?;
        command("tar", "--extract --file").arg(&archive).current_dir(&folder).run()?;
        fs::write(done, "")?;
    }
    Ok(folder)
}

/// Builds the last release's `picketd`, once, and returns it.
pub(crate) fn released_daemon() -> Result<PathBuf> {
    let folder = released_source()?;
    let daemon = folder.join("picketd");
    if !daemon.exists() {
        // It shares the build of its dependencies. Its own crates get another profile, so that Cargo
        // does not take them for this checkout's.
        cargo("build --locked --package picketd --config profile.dev.debug=false --target-dir")
            .arg(target()?)
            .current_dir(&folder)
            .run()?;
        fs::copy(target()?.join("debug/picketd"), &daemon)?;
    }
    Ok(daemon)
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
