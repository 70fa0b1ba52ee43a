//! Checks, builds, packs and tests Picket for Windows: on Windows, or on Linux with MinGW and Wine.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{
    build,
    bundle::{copy_page, emptied, notices},
    check,
    cross::{Target, Use},
    setup,
    shell::{Run, command, root, target},
    smoke,
};

const TRIPLE: &str = "x86_64-pc-windows-gnu";
const TO_CROSS: &str = "gcc-mingw-w64-x86-64-win32 binutils-mingw-w64-x86-64 nsis wine wine64";

/// These only compute, and take more than ten minutes under Wine. They run on Windows itself.
const LONG_SIMULATIONS: [&str; 3] = ["scale::", "simulator::", "simulation::a_busy_server"];

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// `arguments` are for pytest, and with any, nothing else is checked.
pub(crate) fn check(arguments: &[&str]) -> Result<()> {
    let system = prepare()?;
    if arguments.is_empty() {
        check::clippy(&system)?.run()?;
        unit_tests(&system)?;
    }
    let packages = pack(&system)?;
    if cfg!(windows) {
        smoke::open_window(&system.programs()?)
    } else {
        check::under_wine(&packages, arguments)
    }
}

/// Builds both programs, and gives the folder with their portable zip and their installer.
pub(crate) fn pack(system: &Target) -> Result<PathBuf> {
    system.cargo("build --locked --release --package picket --package picketd")?.run()?;
    let files = lay_out(system)?;
    let out = emptied(target()?.join("bundle"))?;
    let name = format!("picket-{VERSION}-windows-x86_64");

    let mut zip = ZipWriter::new(File::create(out.join(format!("{name}.zip")))?);
    add_folder(&mut zip, &files, "Picket")?;
    zip.finish()?;

    let mut nsis = command("makensis", "-V2 -WX -INPUTCHARSET UTF8");
    // Wine here runs only 64-bit programs, and NSIS on Windows makes only 32-bit ones.
    nsis.args(system.triple.map(|_| "-XTarget amd64-unicode"));
    let setup = out.join(format!("{name}-setup.exe"));
    let icon = root().join("icons").join("icon.ico");
    for (name, path) in [("FILES", &files), ("OUTPUT", &setup), ("ICON", &icon)] {
        nsis.arg(format!("-D{name}={}", path.display()));
    }
    nsis.arg(format!("-DVERSION={VERSION}"))
        .arg(Path::new("packaging").join("windows").join("picket.nsi"));
    nsis.run().context("this needs NSIS 3, with makensis on the PATH")?;
    eprintln!("\nThe packages are in {}", out.display());
    Ok(out)
}

fn prepare() -> Result<Target> {
    ensure!(cfg!(any(windows, target_os = "linux")), "this runs on Windows, or on Linux");
    setup::node_modules("ui").and_then(|()| build::page())?;
    setup::node_modules("packaging")?;
    if cfg!(windows) {
        return Ok(Target::default());
    }
    setup::for_testing()?;
    setup::system_packages(TO_CROSS)?;
    Target::install(TRIPLE, Use::Build)
}

fn unit_tests(system: &Target) -> Result<()> {
    let tests = || -> Result<_> {
        let mut tests = check::rust_tests(system)?;
        // The app has none, and takes long to build.
        tests.args(["--exclude", "picket"]);
        Ok(tests)
    };
    if cfg!(windows) {
        return tests()?.run();
    }
    // First, since that may download crates.
    tests()?.arg("--no-run").run()?;
    let mut tests = tests()?;
    tests.env(system.variable("RUNNER"), "wine").args(["--no-fail-fast", "--"]);
    tests.args(LONG_SIMULATIONS.iter().flat_map(|name| ["--skip", name]));
    check::with_wine(&tests)?.run()
}

/// The files as they are installed.
fn lay_out(system: &Target) -> Result<PathBuf> {
    let (programs, files) = (system.programs()?, emptied(target()?.join("bundling"))?);
    // Microsoft's compiler links WebView2's loader into the app.
    let loader = system.triple.map(|_| "WebView2Loader.dll");
    for name in ["picket.exe", "picketd.exe"].into_iter().chain(loader) {
        fs::copy(programs.join(name), files.join(name))
            .with_context(|| format!("no {name} was built"))?;
    }
    notices("picket", &files.join("NOTICES.txt"), system)?;
    notices("picketd", &files.join("NOTICES-picketd.txt"), system)?;
    copy_page(&files.join("page"))?;
    Ok(files)
}

fn add_folder(zip: &mut ZipWriter<File>, folder: &Path, name: &str) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{name}/{}", entry.file_name().display());
        if entry.file_type()?.is_dir() {
            add_folder(zip, &entry.path(), &name)?;
        } else {
            zip.start_file(name, SimpleFileOptions::default())?;
            io::copy(&mut File::open(entry.path())?, zip)?;
        }
    }
    Ok(())
}
