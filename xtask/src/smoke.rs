//! Opens the window once. A new node transmits nothing and opens no port, so this runs anywhere.

use std::{
    fs,
    path::Path,
    thread::sleep,
    time::{Duration, Instant},
};

use anyhow::{Result, ensure};

use crate::{
    bundle::emptied,
    shell::{Run, command, target},
};

const START_LIMIT: Duration = Duration::from_secs(90);

/// Only the page starts the app's node. So once that answers, the window is open and its page runs.
pub(crate) fn open_window(programs: &Path) -> Result<()> {
    let folder = emptied(target()?.join("smoke"))?;
    fs::write(folder.join("picket.toml"), "")?;
    let program = |name: &str, arguments| {
        let mut program = command(programs.join(name), arguments);
        program.arg("--config").arg(folder.join("picket.toml")).arg("--data-dir").arg(&folder);
        program
    };
    let (mut app, began) = (program("picket", "--no-keychain").spawn()?, Instant::now());
    let mut status = None;
    while status.is_none() && began.elapsed() < START_LIMIT && app.try_wait()?.is_none() {
        sleep(Duration::from_millis(500));
        status = program("picketd", "status").answer();
    }
    app.kill().and_then(|()| app.wait())?;
    let log = fs::read_to_string(folder.join("picket.log")).unwrap_or_default();
    ensure!(status.is_some(), "the window's page did not start the node. The log:\n{log}");
    eprintln!("The window opened, and its node says:\n{}", status.unwrap_or_default());
    Ok(())
}
