//! Lints and tests.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::{
    build,
    setup::python,
    shell::{Run, cargo, command, is_root, npm},
};

pub(crate) fn lint() -> Result<()> {
    build::page()?;
    cargo("fmt --all --check").run()?;
    cargo("clippy --locked --workspace --all-targets -- --deny warnings").run()?;
    npm("ui", "run lint").run()?;
    npm("ui", "run check").run()?;
    command(python()?, "-m ruff check --no-cache tests").run()?;
    command(python()?, "-m ruff format --no-cache --check tests").run()
}

/// None of these opens a socket. With the app among them, they share its build of each dependency.
pub(crate) fn unit_tests() -> Result<()> {
    cargo("test --locked --workspace --exclude xtask").run()?;
    npm("ui", "test").run()
}

/// Runs the real programs, which multicast, inside a network namespace of their own.
pub(crate) fn end_to_end(arguments: &[&str]) -> Result<()> {
    ensure!(
        cfg!(target_os = "linux"),
        "the tests of the real programs need Linux's network namespaces"
    );
    let programs = format!("PICKET_PROGRAMS={}", build::programs(false)?.display());
    // Given anew, since sudo resets it, and an ordinary user's lacks the network tools.
    let path = format!("PATH={}:/usr/sbin:/sbin", std::env::var("PATH")?);
    let cache = std::env::var("XDG_CACHE_HOME")
        .or_else(|_| std::env::var("HOME").map(|home| home + "/.cache"))?;
    let cache = format!("XDG_CACHE_HOME={cache}");
    private_network()
        .args(["env", &programs, &path, &cache])
        // A network namespace does not keep a program from this computer's own Bluetooth.
        .arg("DBUS_SYSTEM_BUS_ADDRESS=disabled:")
        .arg(python()?)
        .args(["-B", "-m", "pytest", "-c", "tests/pyproject.toml"])
        .args(arguments)
        .run()
}

fn private_network() -> Command {
    const UNPRIVILEGED: &str = "--user --map-root-user --net";
    if is_root() {
        command("unshare", "--net")
    } else if command("unshare", UNPRIVILEGED).arg("true").answer().is_some() {
        command("unshare", UNPRIVILEGED)
    } else {
        // Recent Ubuntu keeps user namespaces from ordinary programs.
        command("sudo", "--preserve-env=CI unshare --net")
    }
}
