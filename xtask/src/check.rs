//! Lints and tests.

use std::{path::Path, process::Command};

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
    // Advisories are kept online, so only the release workflow checks those.
    let licences = "--workspace --locked check licenses bans sources";
    command(python()?.with_file_name("cargo-deny"), licences).run()?;
    cargo("fmt --manifest-path fuzz/Cargo.toml --check").run()?;
    let without_libfuzzer = "--manifest-path fuzz/Cargo.toml --locked --no-default-features";
    cargo(&format!("clippy {without_libfuzzer} -- --deny warnings")).run()?;
    npm("ui", "exec --no -- tsc --project ../fuzz --noEmit").run()?;
    npm("ui", "run lint").run()?;
    npm("ui", "run check").run()?;
    command(python()?, "-m ruff check --no-cache tests").run()?;
    command(python()?, "-m ruff format --no-cache --check tests").run()
}

/// None of these reaches beyond loopback. With the app among them, they share its build of each
/// dependency.
pub(crate) fn unit_tests() -> Result<()> {
    cargo("test --locked --workspace --exclude xtask --exclude picket-bench").run()?;
    npm("ui", "test").run()
}

pub(crate) fn end_to_end(arguments: &[&str]) -> Result<()> {
    // First, since it is built in the same place as this checkout's.
    let released = build::released_daemon()?;
    pytest(&build::programs(false)?, Some(&released), arguments)
}

/// Prints a table of figures, each beside its baseline.
pub(crate) fn bench(arguments: &[&str]) -> Result<()> {
    let only_benchmarks = ["-o", "testpaths=tests/bench", "-o", "python_files=bench_*.py"];
    pytest(&build::benchmarks()?, None, &[&only_benchmarks, arguments].concat())
}

/// Runs the real `programs`, which multicast, inside a network namespace of their own.
fn pytest(programs: &Path, released: Option<&Path>, arguments: &[&str]) -> Result<()> {
    ensure!(
        cfg!(target_os = "linux"),
        "the tests of the real programs need Linux's network namespaces"
    );
    let programs = format!("PICKET_PROGRAMS={}", programs.display());
    // Given anew, since sudo resets it, and an ordinary user's lacks the network tools.
    let path = format!("PATH={}:/usr/sbin:/sbin", std::env::var("PATH")?);
    let cache = std::env::var("XDG_CACHE_HOME")
        .or_else(|_| std::env::var("HOME").map(|home| home + "/.cache"))?;
    let cache = format!("XDG_CACHE_HOME={cache}");
    private_network()
        .args(["env", &programs, &path, &cache])
        .args(released.map(|daemon| format!("PICKET_RELEASED={}", daemon.display())))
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
        const KEPT: &str = "CI,PICKET_SOAK_SECONDS,PICKET_SOAK_SEED,PICKET_SOAK_CHATTER";
        command("sudo", &format!("--preserve-env={KEPT} unshare --net"))
    }
}
