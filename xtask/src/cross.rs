//! Lets Cargo build for another system on Linux.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result};

use crate::shell::{Run, cargo, command, target};

/// A system to build for. Without a triple it is this one.
#[derive(Default)]
pub(crate) struct Target {
    pub(crate) triple: Option<&'static str>,
    /// A standard library of our own making, where rustup has none.
    sysroot: Option<PathBuf>,
}

/// What is to be done for a system.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    Check,
    Build,
}

impl Target {
    /// Gets the standard library for `triple`.
    pub(crate) fn install(triple: &'static str, purpose: Use) -> Result<Self> {
        let libraries = command("rustc", "--print target-libdir --target").arg(triple).answer();
        if libraries.is_some_and(|folder| Path::new(&folder).exists()) {
            return Ok(Self { triple: Some(triple), sysroot: None });
        }
        let sysroot = folder()?.join("sysroot");
        let libraries = sysroot.join("lib/rustlib").join(triple).join("lib");
        let version = command("rustc", "--version").answer().context("cannot run rustc")?;
        if !fs::read_to_string(libraries.join(".version")).is_ok_and(|built| built == version) {
            if command("rustup", "target add").arg(triple).run().is_ok() {
                return Ok(Self { triple: Some(triple), sysroot: None });
            }
            build_standard_library(triple, purpose, &version, &libraries)?;
            fs::write(libraries.join(".version"), version)?;
        }
        Ok(Self { triple: Some(triple), sysroot: Some(sysroot) })
    }

    /// Cargo, for this system. `arguments` begin with its command.
    pub(crate) fn cargo(&self, arguments: &str) -> Result<Command> {
        let mut cargo = cargo(arguments);
        if let Some(triple) = self.triple {
            cargo
                .env("CARGO_BUILD_TARGET", triple)
                .env("CARGO_TARGET_DIR", folder()?.join("target"));
        }
        if let Some(sysroot) = &self.sysroot {
            let flags = format!("--sysroot {}", sysroot.display());
            cargo.envs(["RUSTFLAGS", "RUSTDOCFLAGS"].map(|name| (self.variable(name), &flags)));
        }
        Ok(cargo)
    }

    /// The name of one of Cargo's variables for this system, such as its `RUNNER`.
    pub(crate) fn variable(&self, name: &str) -> String {
        let triple = self.triple.unwrap_or_default().replace('-', "_").to_uppercase();
        format!("CARGO_TARGET_{triple}_{name}")
    }

    /// Where its release builds are.
    pub(crate) fn programs(&self) -> Result<PathBuf> {
        let built = match self.triple {
            Some(triple) => folder()?.join("target").join(triple),
            None => target()?,
        };
        Ok(built.join("release"))
    }
}

/// All that is kept for other systems.
pub(crate) fn folder() -> Result<PathBuf> {
    Ok(target()?.join("cross"))
}

fn build_standard_library(triple: &str, purpose: Use, rustc: &str, libraries: &Path) -> Result<()> {
    let (source, built) = (standard_source(rustc)?, folder()?.join("std"));
    let verb = if purpose == Use::Build { "build" } else { "check" };
    cargo(&format!("{verb} --locked --release --features backtrace --target {triple}"))
        .arg("--manifest-path")
        .arg(source.join("library/sysroot/Cargo.toml"))
        .arg("--target-dir")
        .arg(&built)
        // The standard library uses unstable features.
        .env("RUSTC_BOOTSTRAP", "1")
        .env("RUSTFLAGS", "-Zforce-unstable-if-unmarked -Cembed-bitcode=yes")
        .run()?;
    fs::create_dir_all(libraries)?;
    for entry in fs::read_dir(built.join(triple).join("release/deps"))? {
        let entry = entry?;
        if entry.path().extension().is_some_and(|kind| kind == "rlib" || kind == "rmeta") {
            fs::copy(entry.path(), libraries.join(entry.file_name()))?;
        }
    }
    Ok(())
}

/// The source of the standard library of `rustc`, such as `rustc 1.95.0 (…)`.
fn standard_source(rustc: &str) -> Result<PathBuf> {
    const SOURCE: &str = "lib/rustlib/src/rust";
    let own =
        Path::new(&command("rustc", "--print sysroot").answer().unwrap_or_default()).join(SOURCE);
    if own.exists() {
        return Ok(own);
    }
    let version = rustc.split(' ').nth(1).context("rustc gives no version")?;
    let (prefix, package) = (folder()?.join("source"), format!("rust-src={version}"));
    if !fs::read_to_string(prefix.join(".version")).is_ok_and(|installed| installed == version) {
        // Only the compiler's own version of it will do.
        let mut install = command("micromamba", "create --yes --no-deps --channel conda-forge");
        install.arg("--prefix").arg(&prefix).arg(package).run().context(
            "rustup cannot add the target; connect to the network, or install micromamba",
        )?;
        fs::write(prefix.join(".version"), version)?;
    }
    Ok(prefix.join(SOURCE))
}
