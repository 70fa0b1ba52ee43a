//! The thread that keeps a running node's credentials the same as those on disk.

use std::{
    path::PathBuf,
    sync::mpsc::{self, RecvTimeoutError},
    time::{Duration, Instant, SystemTime},
};

use picket_core::Backoff;
use picket_gateway::LocalToken;
use picket_trust::{Authority, Identity};
use tokio::sync::watch;

use super::{Access, Devices, Listed, upstreams::read_kit};
use crate::{
    api::{Failure, FailureCode},
    settings::{ParseError, Section},
};

const INTERVAL: Duration = Duration::from_millis(500);

/// What could not be read is tried again seldom, since a try may ask the operator to unlock the keychain.
const RETRY: Backoff = Backoff::new(Duration::from_secs(30), Duration::from_secs(30 * 60));

/// The gateway's certificate and key, for HTTPS.
pub(crate) fn gateway_files(root: &Section<'_>) -> Result<Vec<PathBuf>, ParseError> {
    root.section("gateway")?.paths(&["cert_file", "key_file"])
}

/// Whom the node is to connect to, and whom it is to let in.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Granted {
    pub(crate) upstreams: Vec<Listed>,
    /// Why the settings could not be read again. The upstreams stay as they were.
    pub(crate) settings_problem: Option<String>,
    pub(crate) devices: Devices,
    pub(crate) authority: Option<Authority>,
    pub(crate) listener_problem: Option<String>,
    pub(crate) tokens: Vec<LocalToken>,
    /// For HTTPS, and the files that it comes from.
    pub(crate) gateway_identity: Option<Identity>,
    gateway_files: Vec<PathBuf>,
    pub(crate) gateway_problem: Option<String>,
}

impl Granted {
    fn has_failure(&self) -> bool {
        let failed = |listed: &Listed| listed.settings.enabled && listed.destination.is_err();
        self.listener_problem.is_some() || self.upstreams.iter().any(failed)
    }
}

/// The way to that thread, which ends when the last of these is dropped.
#[derive(Clone, Debug)]
pub(crate) struct Watcher(mpsc::SyncSender<()>);

/// When a file was last written, and its length.
type Stamp = Option<(SystemTime, u64)>;

impl Watcher {
    /// Reads everything once before it returns, so that the links can start with the node.
    pub(crate) fn start(
        access: Access,
        gateway_files: Vec<PathBuf>,
    ) -> Result<(Self, watch::Receiver<Granted>), Failure> {
        let empty = Granted { gateway_files, ..Granted::default() };
        let (mut seen, first) = (stamps(&access, &empty), read(&access, &empty, false));
        let ((granted, watched), (nudge, nudges)) = (watch::channel(first), mpsc::sync_channel(1));
        let run = move || {
            let (mut backoff, mut due) = (RETRY, None);
            loop {
                let mut nudged = match nudges.recv_timeout(INTERVAL) {
                    Err(RecvTimeoutError::Disconnected) => return,
                    other => other.is_ok(),
                };
                let held = granted.borrow().clone();
                if !held.has_failure() {
                    (backoff, due) = (RETRY, None);
                } else if *due.get_or_insert_with(|| Instant::now() + backoff.next_wait())
                    <= Instant::now()
                {
                    (due, nudged) = (None, true);
                }
                if std::mem::replace(&mut seen, stamps(&access, &held)) != seen || nudged {
                    let fresh = read(&access, &held, nudged);
                    picket_links::publish(&granted, fresh);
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
    let upstreams = granted.upstreams.iter().map(|upstream| &upstream.settings);
    let named = upstreams.flat_map(|upstream| upstream.files.iter().chain(&upstream.secret_file));
    let named = named.chain(&granted.gateway_files).cloned();
    let stamp = |path: PathBuf| {
        path.metadata().ok().and_then(|facts| Some((facts.modified().ok()?, facts.len())))
    };
    [access.paths.config.clone(), access.devices_path(), access.tokens_path()]
        .into_iter()
        .chain(named)
        .map(stamp)
        .collect()
}

/// What came from the keychain is not asked for again, since that may have been locked meanwhile.
fn read(access: &Access, held: &Granted, retry: bool) -> Granted {
    let mut granted = held.clone();
    match access.upstream_settings() {
        Ok(upstreams) => {
            let upstreams = upstreams.into_iter().map(|settings| {
                let is_stored = settings.files.is_empty() && settings.secret_file.is_none();
                let same = held
                    .upstreams
                    .iter()
                    .find(|listed| is_stored && listed.settings.is_like(&settings));
                match same.filter(|listed| listed.destination.is_ok() || !retry) {
                    Some(listed) => Listed { settings, destination: listed.destination.clone() },
                    None => access.listed(settings),
                }
            });
            (granted.upstreams, granted.settings_problem) = (upstreams.collect(), None);
        }
        Err(failure) => granted.settings_problem = Some(failure.message),
    }
    let tokens = access.tokens();
    let identity = read_kit(&granted.gateway_files, None).and_then(|kit| match kit.identity {
        None if !granted.gateway_files.is_empty() => {
            Err(Failure::invalid("cert_file under [gateway] needs a key_file"))
        }
        identity => Ok(identity),
    });
    granted.gateway_problem =
        tokens.as_ref().err().or(identity.as_ref().err()).map(Failure::to_string);
    granted.tokens = tokens.unwrap_or_default();
    // While a certificate is being renewed, the old one serves.
    granted.gateway_identity = identity.unwrap_or(granted.gateway_identity);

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
