//! The thread that keeps a running node's credentials the same as those on disk.

use std::{
    path::PathBuf,
    sync::mpsc::{self, RecvTimeoutError},
    time::{Duration, SystemTime},
};

use picket_trust::Authority;
use tokio::sync::watch;

use super::{Access, Devices, ListedServer};
use crate::api::{Failure, FailureCode};

const INTERVAL: Duration = Duration::from_millis(500);

/// Whom the node is to connect to, and whom it is to let in.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Granted {
    pub(crate) servers: Vec<ListedServer>,
    /// Why the settings could not be read again. The upstreams stay as they were.
    pub(crate) settings_problem: Option<String>,
    pub(crate) devices: Devices,
    pub(crate) authority: Option<Authority>,
    pub(crate) listener_problem: Option<String>,
}

/// The way to that thread, which ends when the last of these is dropped.
#[derive(Clone, Debug)]
pub(crate) struct Watcher(mpsc::SyncSender<()>);

/// When a file was last written, and its length.
type Stamp = Option<(SystemTime, u64)>;

impl Watcher {
    /// Reads everything once before it returns, so that the links can start with the node.
    pub(crate) fn start(access: Access) -> Result<(Self, watch::Receiver<Granted>), Failure> {
        let mut seen = stamps(&access, &Granted::default());
        let first = read(&access, &Granted::default(), false);
        seen.extend(stamps(&access, &first).split_off(seen.len()));
        let ((granted, watched), (nudge, nudges)) = (watch::channel(first), mpsc::sync_channel(1));
        let run = move || {
            loop {
                let nudged = match nudges.recv_timeout(INTERVAL) {
                    Err(RecvTimeoutError::Disconnected) => return,
                    other => other.is_ok(),
                };
                let held = granted.borrow().clone();
                if std::mem::replace(&mut seen, stamps(&access, &held)) != seen || nudged {
                    let fresh = read(&access, &held, nudged);
                    granted.send_if_modified(|held| std::mem::replace(held, fresh) != *held);
                }
            }
        };
        let thread = std::thread::Builder::new().name("access".into()).spawn(run);
        thread.map_err(|cause| Failure::new(FailureCode::Stopped, cause))?;
        Ok((Self(nudge), watched))
    }

    /// Has it look now, and try again what had failed.
    pub(crate) fn nudge(&self) {
        // One that is waiting already will do.
        let _ = self.0.try_send(());
    }
}

fn stamps(access: &Access, granted: &Granted) -> Vec<Stamp> {
    let servers = granted.servers.iter().map(|server| &server.settings);
    let named =
        servers.flat_map(|server| server.files.iter().chain(&server.password_file)).cloned();
    let stamp = |path: PathBuf| {
        path.metadata().ok().and_then(|facts| Some((facts.modified().ok()?, facts.len())))
    };
    [access.paths.config.clone(), access.devices_path()]
        .into_iter()
        .chain(named)
        .map(stamp)
        .collect()
}

/// What came from the keychain is not asked for again, since that may have been locked meanwhile.
fn read(access: &Access, held: &Granted, retry: bool) -> Granted {
    let mut granted = held.clone();
    match access.settings() {
        Ok(settings) => {
            let servers = settings.servers.into_iter().map(|settings| {
                let same = held.servers.iter().find(|server| {
                    server.settings == settings
                        && settings.files.is_empty()
                        && settings.password_file.is_none()
                });
                let kept = same.filter(|server| server.target.is_ok() || !retry).cloned();
                kept.unwrap_or_else(|| access.listed(settings))
            });
            (granted.servers, granted.settings_problem) = (servers.collect(), None);
        }
        Err(failure) => granted.settings_problem = Some(failure.message),
    }
    let listener = access.devices().and_then(|devices| {
        let known = held.authority.clone().filter(|_| devices.has_authority_of(&held.devices));
        let is_new = retry || devices != held.devices;
        granted.devices = devices;
        match (known, &held.listener_problem) {
            (None, Some(problem)) if !is_new => Err(Failure::new(FailureCode::Secrets, problem)),
            (None, _) => access.authority(&granted.devices),
            (known, _) => Ok(known),
        }
    });
    (granted.authority, granted.listener_problem) =
        (listener.clone().ok().flatten(), listener.err().map(|failure| failure.message));
    granted
}
