//! Checks Picket for macOS. On Linux that is Clippy alone.

use anyhow::{Result, ensure};

use crate::{
    build, check,
    cross::{Target, Use},
    setup,
    shell::{Run, root},
    smoke,
};

const TRIPLE: &str = "aarch64-apple-darwin";

pub(crate) fn check() -> Result<()> {
    setup::node_modules("ui").and_then(|()| build::page())?;
    if cfg!(target_os = "macos") {
        check::clippy(&Target::default())?.run()?;
        check::rust_tests(&Target::default())?.run()?;
        return smoke::open_window(&build::programs(false)?);
    }
    ensure!(cfg!(target_os = "linux"), "this runs on macOS, or on Linux");
    let suffix = TRIPLE.replace('-', "_");
    check::clippy(&Target::install(TRIPLE, Use::Check)?)?
        .env(format!("CC_{suffix}"), root().join("tests/tools/no-compiler"))
        .env(format!("AR_{suffix}"), "ar")
        .run()
}
