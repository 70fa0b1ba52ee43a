//! `cargo xtask`: installs what is missing, then builds, runs or tests Picket.

mod build;
mod bundle;
mod check;
mod compat;
mod cross;
mod macos;
mod setup;
mod shell;
mod smoke;
mod windows;

use std::{env, process::ExitCode};

use anyhow::{Result, bail, ensure};

use crate::shell::{Run, cargo};

const USAGE: &str = "\
usage: cargo xtask COMMAND

  run [--release] [ARGUMENTS]   build and open Picket, passing it ARGUMENTS such as --demo
  test                          run every lint and test
  lint                          run only the formatters, linters and type checker
  e2e [ARGUMENTS]               run only the tests of the real programs, passing pytest ARGUMENTS
  bench [ARGUMENTS]             measure Picket beside its baselines, passing pytest ARGUMENTS
  bundle [FOLDER]               make this system's packages, of a release build or of FOLDER's programs
  windows [ARGUMENTS]           check, test and pack Picket for Windows; with pytest ARGUMENTS, only those tests
  macos                         check Picket for macOS, and on a Mac test it
  smoke                         open the window once, and close it
  bindings                      write the page's TypeScript types and calls from the Rust API
  compat                        check that programs written against the last release still compile";

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args().skip(1).collect();
    if let Err(error) = dispatch(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        eprintln!("xtask: {error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn dispatch(arguments: &[&str]) -> Result<()> {
    match arguments {
        ["run", rest @ ..] => run(rest),
        ["test"] => {
            setup::for_testing()?;
            check::lint()?;
            check::unit_tests()?;
            // Most of these wait on the programs' timers, and so can share the cores.
            let light = check::end_to_end(&["-m", "not heavy", "-n", "3", "--dist", "loadfile"]);
            light.and(check::end_to_end(&["-m", "heavy"]))
        }
        ["lint"] => setup::for_testing().and_then(|()| check::lint()),
        ["e2e", rest @ ..] => setup::for_testing().and_then(|()| check::end_to_end(rest)),
        ["bench", rest @ ..] => setup::for_testing().and_then(|()| check::bench(rest)),
        ["bundle"] => bundle::bundle(None),
        ["bundle", folder] => bundle::bundle(Some(folder)),
        ["windows", rest @ ..] => windows::check(rest),
        ["macos"] => macos::check(),
        ["smoke"] => {
            setup::for_running().and_then(|()| smoke::open_window(&build::programs(false)?))
        }
        ["bindings"] => {
            cargo("test --workspace --exclude xtask --exclude picket-bench --test node bindings")
                .env("PICKET_WRITE_BINDINGS", "1")
                .run()
        }
        ["compat"] => compat::check(),
        _ => bail!("{USAGE}"),
    }
}

fn run(arguments: &[&str]) -> Result<()> {
    setup::for_running()?;
    let programs = build::programs(arguments.contains(&"--release"))?;
    let passed = arguments.iter().filter(|argument| !["--release", "--"].contains(argument));
    // Not shown as other commands are, since an argument may be a mission key.
    let status = std::process::Command::new(programs.join("picket")).args(passed).status()?;
    ensure!(status.success(), "Picket ended with {status}");
    Ok(())
}
