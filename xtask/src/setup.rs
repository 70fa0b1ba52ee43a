//! Installs what is missing. With nothing missing it needs no network.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};

use crate::shell::{Run, command, is_root, npm, root, target};

/// To build the app, draw labels in any script, and sound an alert.
const TO_RUN: &str = "build-essential pkg-config libwebkit2gtk-4.1-dev libayatana-appindicator3-dev \
    librsvg2-dev libdbus-1-dev libgl1-mesa-dri libegl1 libgles2 gstreamer1.0-plugins-good \
    fonts-noto-core fonts-noto-cjk fonts-noto-color-emoji";

/// To drive the real window on private networks, hear what it plays and announces, and check its
/// keychain and QR codes with other people's tools.
const TO_TEST: &str = "webkit2gtk-driver xvfb dbus iproute2 procps python3-venv pulseaudio pulseaudio-utils dunst \
    xdotool xclip poppler-utils gnome-keyring libsecret-tools zbar-tools qrencode imagemagick nftables openssl python3-dev \
    curl gpsd gpsd-clients gdal-bin libfaketime";

/// To drive the console's page. Ubuntu has Chromium only as a snap, under other names.
const BROWSER: &str = "chromium chromium-driver";

/// Vite's minimum.
const OLDEST_NODE: (u32, u32) = (20, 19);

const ELSEWHERE: &str = "\
Picket installs its own prerequisites only on Debian and Ubuntu. Install these yourself:
  Fedora   gcc webkit2gtk4.1-devel libappindicator-gtk3-devel librsvg2-devel dbus-devel
  Arch     base-devel webkit2gtk-4.1 libayatana-appindicator librsvg gst-plugins-good
  macOS    Xcode's command line tools: xcode-select --install
  Windows  the Microsoft C++ Build Tools and the WebView2 runtime
The tests of the real programs need Linux, with WebKitWebDriver, Xvfb, dbus-daemon, iproute2,
nftables, PulseAudio, dunst, xdotool, xclip, poppler, gnome-keyring, secret-tool, zbar, qrencode,
ImageMagick, OpenSSL, curl, gpsd, GDAL, libfaketime, Chromium with chromedriver, and Python 3.10 or later.";

pub(crate) fn for_running() -> Result<()> {
    system_packages(TO_RUN)?;
    node_modules("ui")
}

pub(crate) fn for_testing() -> Result<()> {
    system_packages(&format!("{TO_RUN} {TO_TEST}"))?;
    if command("chromedriver", "--version").answer().is_none() {
        system_packages(BROWSER).context("install Chromium and its chromedriver")?;
    }
    if ["clippy", "fmt"]
        .iter()
        .any(|tool| command("cargo", tool).arg("--version").answer().is_none())
    {
        command("rustup", "component add clippy rustfmt").run()?;
    }
    node_modules("ui")?;
    node_modules("tests")?;
    let environment = target()?.join("python");
    when_changed("tests/requirements.txt", &environment, || {
        command("python3", "-m venv --clear").arg(&environment).run()?;
        command(python()?, "-m pip install --quiet --requirement tests/requirements.txt").run()
    })?;
    // The tests themselves run with no network.
    command(python()?, "-B tests/support/servers/install.py").run()?;
    if cfg!(target_os = "linux") {
        command("bash", "tests/tools/ble-lab --prepare").run()?;
    }
    Ok(())
}

/// The interpreter that has the tests' packages.
pub(crate) fn python() -> Result<PathBuf> {
    Ok(target()?.join("python").join(if cfg!(windows) { "Scripts/python" } else { "bin/python" }))
}

pub(crate) fn system_packages(packages: &str) -> Result<()> {
    if command("apt-get", "--version").answer().is_none() {
        eprintln!("{ELSEWHERE}");
        let has_webkit = command("pkg-config", "--exists webkit2gtk-4.1").answer().is_some();
        ensure!(has_webkit || !cfg!(target_os = "linux"), "WebKitGTK 4.1 is missing");
        return Ok(());
    }
    let is_installed = |package: &&str| {
        let status =
            command("dpkg-query", "--show --showformat=${db:Status-Status},").arg(package).answer();
        status.is_some_and(|status| status.split(',').any(|state| state == "installed"))
    };
    let missing: Vec<_> =
        packages.split_whitespace().filter(|package| !is_installed(package)).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let apt = |arguments: &str| {
        let line = format!("DEBIAN_FRONTEND=noninteractive apt-get {arguments}");
        command(if is_root() { "env" } else { "sudo" }, &line).run()
    };
    // One broken third-party source fails the update, and need not fail the install.
    if let Err(error) = apt("update") {
        eprintln!("xtask: {error:#}");
    }
    apt(&format!("install --yes --no-install-recommends {}", missing.join(" ")))
}

pub(crate) fn node_modules(folder: &str) -> Result<()> {
    let (major, minor) = OLDEST_NODE;
    let found = command("node", "--version")
        .answer()
        .with_context(|| format!("install Node.js {major}.{minor} or later"))?;
    let mut numbers =
        found.trim_start_matches('v').split('.').map(|number| number.parse().unwrap_or(0));
    if numbers.next().zip(numbers.next()) < Some(OLDEST_NODE) {
        bail!("Node.js is {found}; install {major}.{minor} or later");
    }
    let modules = root().join(folder).join("node_modules");
    when_changed(&format!("{folder}/package-lock.json"), &modules, || {
        npm(folder, "ci --no-audit --no-fund").run()
    })
}

/// Runs `install` unless `folder` was made from `list` as it now is.
fn when_changed(list: &str, folder: &Path, install: impl FnOnce() -> Result<()>) -> Result<()> {
    let (wanted, stamp) = (fs::read(root().join(list))?, folder.join(".installed"));
    if !fs::read(&stamp).is_ok_and(|installed| installed == wanted) {
        install()?;
        fs::write(stamp, wanted)?;
    }
    Ok(())
}
