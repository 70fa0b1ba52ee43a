//! Lints and tests.

use std::{path::Path, process::Command};

use anyhow::{Result, ensure};

use crate::{
    build,
    cross::Target,
    setup::python,
    shell::{Run, cargo, command, is_root, npm, root},
};

pub(crate) fn lint() -> Result<()> {
    build::page()?;
    cargo("fmt --all --check").run()?;
    clippy(&Target::default())?.run()?;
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
    rust_tests(&Target::default())?.run()?;
    npm("ui", "test").run()
}

pub(crate) fn clippy(system: &Target) -> Result<Command> {
    system.cargo("clippy --locked --workspace --all-targets -- --deny warnings")
}

pub(crate) fn rust_tests(system: &Target) -> Result<Command> {
    system.cargo("test --locked --workspace --exclude xtask --exclude picket-bench")
}

pub(crate) fn end_to_end(arguments: &[&str]) -> Result<()> {
    // First, since it is built in the same place as this checkout's.
    let released = build::released_daemon()?;
    let mut tests = pytest(&build::programs(false)?, arguments)?;
    in_private_network(tests.env("PICKET_RELEASED", released), None)?.run()
}

/// Prints a table of figures, each beside its baseline.
pub(crate) fn bench(arguments: &[&str]) -> Result<()> {
    let only_benchmarks = ["-o", "testpaths=tests/bench", "-o", "python_files=bench_*.py"];
    let tests = pytest(&build::benchmarks()?, &[&only_benchmarks, arguments].concat())?;
    in_private_network(&tests, None)?.run()
}

/// Tests the Windows `packages` beside this system's programs.
pub(crate) fn under_wine(packages: &Path, arguments: &[&str]) -> Result<()> {
    let only_wine = ["-o", "testpaths=tests/wine", "-o", "python_files=wine_*.py"];
    let mut tests = pytest(&build::programs(false)?, &[&only_wine, arguments].concat())?;
    with_wine(tests.env("PICKET_WINDOWS", packages))?.run()
}

/// `inner`, with a new Wine prefix and a network namespace of its own.
pub(crate) fn with_wine(inner: &Command) -> Result<Command> {
    in_private_network(inner, Some(&root().join("tests/tools/with-wine")))
}

/// The real `programs` multicast, so give this to [`in_private_network`].
fn pytest(programs: &Path, arguments: &[&str]) -> Result<Command> {
    let mut pytest = command(python()?, "-B -m pytest -c tests/pyproject.toml");
    pytest.args(arguments).env("PICKET_PROGRAMS", programs);
    Ok(pytest)
}

/// `inner` inside a network namespace of its own, and inside `wrapper`.
fn in_private_network(inner: &Command, wrapper: Option<&Path>) -> Result<Command> {
    ensure!(
        cfg!(target_os = "linux"),
        "the tests of the real programs need Linux's network namespaces"
    );
    // Given anew, since sudo resets it, and an ordinary user's lacks the network tools.
    let path = format!("PATH={}:/usr/sbin:/sbin", std::env::var("PATH")?);
    let cache = std::env::var("XDG_CACHE_HOME")
        .or_else(|_| std::env::var("HOME").map(|home| home + "/.cache"))?;
    let mut outer = private_network();
    outer.args(["env", &path, &format!("XDG_CACHE_HOME={cache}")]);
    // A network namespace does not keep a program from this computer's own Bluetooth.
    outer.arg("DBUS_SYSTEM_BUS_ADDRESS=disabled:");
    for (name, value) in inner.get_envs() {
        match value {
            Some(value) => outer.arg([name, value].join("=".as_ref())),
            None => outer.env_remove(name),
        };
    }
    outer.args(wrapper).arg(inner.get_program()).args(inner.get_args());
    Ok(outer)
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
