//! Checks that a program written against the last release still compiles.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};

use crate::{
    build,
    shell::{Run, cargo, command, root, target},
};

const TOOL: &str = "cargo-semver-checks";
const TOOL_VERSION: &str = "0.51.0";

/// The folders in `src-tauri` of the libraries that have been released.
const LIBRARIES: [&str; 11] =
    ["cot", "core", "formats", "trust", "mesh", "ble", "net", "links", "gateway", "maps", "node"];

/// The release's own programs, which use those libraries.
const PROGRAMS: [&str; 2] = ["src-tauri/daemon/src", "tests/bench/load/src"];

const RUSTDOC_FLAGS: &str = "-Z unstable-options --output-format json --document-private-items \
    --document-hidden-items --cap-lints allow";

pub(crate) fn check() -> Result<()> {
    let (tool, released) = (install()?, build::released_source()?);
    let (before, after) = (describe(&released, "released", 0)?, describe(&root(), "current", 1)?);
    let mut broken = Vec::new();
    for library in LIBRARIES {
        let file = format!("picket_{library}.json");
        let mut check = command(&tool, "semver-checks --release-type minor --baseline-rustdoc");
        check.arg(before.join(&file)).arg("--current-rustdoc").arg(after.join(&file));
        broken.extend(check.run().is_err().then_some(library));
    }
    ensure!(broken.is_empty(), "the released API is broken in {}", broken.join(", "));
    compile_released_programs(&released)
}

fn install() -> Result<PathBuf> {
    let folder = target()?.join("tools");
    let tool = folder.join("bin").join(TOOL);
    if !command(&tool, "--version").answer().is_some_and(|version| version.ends_with(TOOL_VERSION))
    {
        let install = format!(
            "install --locked --debug --config profile.dev.debug=false {TOOL}@{TOOL_VERSION}"
        );
        cargo(&install).arg("--root").arg(folder).run()?;
    }
    Ok(tool)
}

/// Writes rustdoc's JSON for the libraries in `source`, and returns its folder.
fn describe(source: &Path, name: &str, variant: u8) -> Result<PathBuf> {
    let (made, kept) = (work()?.join("doc"), work()?.join(name));
    [&made, &kept].into_iter().try_for_each(|folder| remove(folder))?;
    let packages = LIBRARIES.map(|library| format!("--package=picket-{library}"));
    in_work("doc --locked --lib --no-deps", source, variant)?
        .args(packages)
        .env("RUSTDOCFLAGS", RUSTDOC_FLAGS)
        .run()?;
    fs::rename(made, &kept)?;
    Ok(kept)
}

/// The tool does not compare types. The compiler does, when it is given the release's programs and
/// tests with today's libraries.
fn compile_released_programs(released: &Path) -> Result<()> {
    let mixed = work()?.join("mixed");
    remove(&mixed)?;
    fs::create_dir_all(mixed.join("tests"))?;
    command("cp", "-R Cargo.toml Cargo.lock proto src-tauri xtask").arg(&mixed).run()?;
    command("cp", "-R tests/bench").arg(mixed.join("tests")).run()?;
    let tests = LIBRARIES.map(|library| format!("src-tauri/{library}/tests"));
    for part in tests.iter().map(String::as_str).chain(PROGRAMS) {
        remove(&mixed.join(part))?;
        if released.join(part).exists() {
            command("cp", "-R").arg(released.join(part)).arg(mixed.join(part)).run()?;
        }
    }
    // It warns of each deprecated name that they use.
    let check = "check --quiet --workspace --exclude picket --exclude xtask --bins --tests --message-format short";
    in_work(check, &mixed, 2)?.run()
}

/// The three copies of the source share the build of their dependencies. Each `variant` gives their
/// own crates another profile, so that Cargo does not take one copy for another.
fn in_work(arguments: &str, source: &Path, variant: u8) -> Result<std::process::Command> {
    let mut cargo =
        cargo(&format!("{arguments} --config profile.dev.debug={variant} --target-dir"));
    // Stable Rust writes rustdoc's JSON only with this.
    cargo.arg(work()?).current_dir(source).env("RUSTC_BOOTSTRAP", "1");
    Ok(cargo)
}

fn work() -> Result<PathBuf> {
    Ok(target()?.join("compat"))
}

fn remove(folder: &Path) -> Result<()> {
    Ok(if folder.exists() { fs::remove_dir_all(folder) } else { Ok(()) }?)
}
