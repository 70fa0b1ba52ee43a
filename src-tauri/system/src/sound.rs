//! Plays a sound again and again, with the player that the system already has.
//!
//! No sound library is linked, so `picketd` still starts on a computer that has none.

use std::{
    io::{self, Write},
    path::Path,
    process::{Command, Stdio},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    time::{Duration, Instant},
};

/// In the order in which they are tried.
const PLAYERS: &[&str] =
    if cfg!(target_os = "macos") { &["/usr/bin/afplay"] } else { &["paplay", "pw-play", "aplay"] };

/// A player that runs for less has played nothing, and one that runs for longer has hung.
const SHORTEST_ROUND: Duration = Duration::from_millis(500);
const LONGEST_ROUND: Duration = Duration::from_secs(6);

const POLL_INTERVAL: Duration = Duration::from_millis(20);
const RETRY_INTERVAL: Duration = Duration::from_secs(5);

/// A sound that plays until this is dropped.
#[derive(Debug)]
pub struct Loop {
    has_failed: Arc<AtomicBool>,
    _wanted: mpsc::Sender<()>,
}

struct Playback {
    has_failed: Arc<AtomicBool>,
    wanted: mpsc::Receiver<()>,
}

impl Loop {
    /// `wave` is a WAVE file of one to three seconds.
    pub fn start(wave: &'static [u8]) -> Self {
        let (has_failed, (_wanted, wanted)) = (Arc::<AtomicBool>::default(), mpsc::channel());
        let playback = Playback { has_failed: has_failed.clone(), wanted };
        let thread = std::thread::Builder::new().name("sound".into()).spawn(|| playback.run(wave));
        has_failed.fetch_or(thread.is_err(), Ordering::Relaxed);
        Self { has_failed, _wanted }
    }

    /// Whether it cannot be played now.
    pub fn has_failed(&self) -> bool {
        self.has_failed.load(Ordering::Relaxed)
    }
}

impl Playback {
    fn run(self, wave: &[u8]) {
        loop {
            if let Ok(mut file) = tempfile::NamedTempFile::with_suffix(".wav")
                && file.write_all(wave).is_ok()
            {
                for player in PLAYERS {
                    while self.play(player, file.path()).unwrap_or(false) {
                        self.has_failed.store(false, Ordering::Relaxed);
                    }
                }
            }
            self.has_failed.store(true, Ordering::Relaxed);
            if !self.is_wanted_after(RETRY_INTERVAL) {
                return;
            }
        }
    }

    /// Says whether it has played the whole file.
    fn play(&self, player: &str, file: &Path) -> io::Result<bool> {
        if !self.is_wanted_after(Duration::ZERO) {
            return Ok(false);
        }
        let mut command = Command::new(player);
        command.arg(file).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        let (began, mut child) = (Instant::now(), command.spawn()?);
        while began.elapsed() < LONGEST_ROUND && self.is_wanted_after(POLL_INTERVAL) {
            if let Some(status) = child.try_wait()? {
                return Ok(status.success() && began.elapsed() > SHORTEST_ROUND);
            }
        }
        child.kill().and_then(|()| child.wait()).map(|_| false)
    }

    fn is_wanted_after(&self, wait: Duration) -> bool {
        self.wanted.recv_timeout(wait) != Err(RecvTimeoutError::Disconnected)
    }
}
