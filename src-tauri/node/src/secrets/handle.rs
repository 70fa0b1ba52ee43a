//! The thread that owns a running node's secrets, so that nothing else waits for the keychain.

use std::{
    path::PathBuf,
    sync::{
        Arc,
        mpsc::{self, RecvTimeoutError},
    },
    time::Duration,
};

use picket_core::Uid;
use picket_mesh::{DeviceKey, MissionKey};
use tokio::sync::{oneshot, watch};

use super::{Mission, Vault, generate, qr, read_key};
use crate::{
    Paths,
    api::{Failure, KeyCommand, KeyPlace, KeyStatus, Offer, OfferSource, RevealedKey},
};

/// How often it looks for a change that another program made, such as `picketd psk`.
const WATCH_INTERVAL: Duration = Duration::from_millis(500);

/// Requests that may wait.
const JOB_CAPACITY: usize = 8;

type Job = Box<dyn FnOnce(&mut State) + Send>;

/// What the secrets thread has, as the rest of the node sees it.
#[derive(Clone, Debug)]
pub(crate) struct Keys {
    pub(crate) uid: Uid,
    pub(crate) secrets: Result<(Arc<DeviceKey>, Mission), Failure>,
    place: KeyPlace,
    offer: Option<(MissionKey, OfferSource)>,
}

impl Keys {
    pub(crate) fn status(&self) -> KeyStatus {
        KeyStatus {
            fingerprint: self.key().ok().map(MissionKey::fingerprint),
            wiped: matches!(self.secrets, Ok((_, Mission::Wiped))),
            place: self.place,
            problem: self.secrets.as_ref().err().map(Failure::to_string),
            offer: self
                .offer
                .as_ref()
                .map(|(key, source)| Offer { fingerprint: key.fingerprint(), source: *source }),
        }
    }

    pub(crate) fn device(&self) -> Option<&DeviceKey> {
        Some(&self.secrets.as_ref().ok()?.0)
    }

    /// Tells the mesh that these keys lead to from any other, and gives nothing away.
    pub(crate) fn mesh_name(&self) -> Option<String> {
        match &self.secrets.as_ref().ok()?.1 {
            Mission::Held(key) => Some(key.fingerprint()),
            Mission::Open => Some("open".into()),
            Mission::Wiped => None,
        }
    }

    fn key(&self) -> Result<&MissionKey, Failure> {
        match self.secrets.as_ref().map_err(Failure::clone)? {
            (_, Mission::Held(key)) => Ok(key),
            _ => Err(Failure::invalid("this device has no mission key")),
        }
    }
}

/// The way to a running node's mission key.
#[derive(Clone, Debug)]
pub struct SecretsHandle(mpsc::SyncSender<Job>);

impl SecretsHandle {
    /// Reads the secrets once before it returns, so that the mesh can start with the node.
    pub(crate) fn start(
        paths: &Paths,
        psk_file: Option<PathBuf>,
    ) -> Result<(Self, watch::Receiver<Keys>), Failure> {
        let mut vault = Vault::open(paths, psk_file)?;
        let secrets = read_secrets(&mut vault, None);
        let (keys, watched) =
            watch::channel(Keys { uid: vault.uid(), secrets, place: vault.place(), offer: None });
        let (jobs, inbox) = mpsc::sync_channel(JOB_CAPACITY);
        let state = State { vault, keys };
        std::thread::Builder::new()
            .name("secrets".into())
            .spawn(move || state.run(&inbox))
            .map_err(Failure::secrets)?;
        Ok((Self(jobs), watched))
    }

    /// Carries out a command, and gives the key's status after it.
    pub async fn execute(&self, command: KeyCommand) -> Result<KeyStatus, Failure> {
        self.call(|state| state.execute(command).map(|()| state.status())).await
    }

    /// Offers the key in a file's content or a camera's frame: an image of its QR code, or text.
    pub async fn offer(&self, bytes: Vec<u8>, source: OfferSource) -> Result<KeyStatus, Failure> {
        // Reading an image takes a while, and a wipe must not wait for it.
        let key = tokio::task::spawn_blocking(move || read_key(&bytes))
            .await
            .map_err(Failure::stopped)??;
        self.call(move |state| {
            state.offer(Some((key, source)));
            Ok(state.status())
        })
        .await
    }

    /// The key itself.
    pub async fn reveal(&self) -> Result<RevealedKey, Failure> {
        let key = self.key().await?;
        Ok(RevealedKey {
            link: key.link().to_string(),
            fingerprint: key.fingerprint(),
            modules: qr::modules(&key)?,
        })
    }

    /// Draws the key's QR code into a PNG file.
    pub async fn save_png(&self, path: PathBuf) -> Result<(), Failure> {
        qr::save(&self.key().await?, &path)
    }

    async fn key(&self) -> Result<MissionKey, Failure> {
        self.call(|state| state.keys.borrow().key().cloned()).await
    }

    async fn call<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut State) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let (reply, answer) = oneshot::channel();
        let sent = self.0.try_send(Box::new(|state| drop(reply.send(job(state)))));
        sent.map_err(|_| {
            Failure::secrets("the keychain is busy; answer its prompt and try again")
        })?;
        answer.await.map_err(Failure::stopped)?
    }
}

struct State {
    vault: Vault,
    keys: watch::Sender<Keys>,
}

impl State {
    fn run(mut self, jobs: &mpsc::Receiver<Job>) {
        let mut seen = self.vault.stamp();
        loop {
            match jobs.recv_timeout(WATCH_INTERVAL) {
                Ok(job) => job(&mut self),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            if std::mem::replace(&mut seen, self.vault.stamp()) != seen {
                self.reload();
            }
        }
    }

    fn execute(&mut self, command: KeyCommand) -> Result<(), Failure> {
        match command {
            KeyCommand::Generate => self.offer(Some((generate()?, OfferSource::Generated))),
            KeyCommand::Import { text } => {
                self.offer(Some((read_key(text.as_bytes())?, OfferSource::Imported)))
            }
            KeyCommand::Decline => self.offer(None),
            KeyCommand::Accept { fingerprint } => {
                let offered = self
                    .keys
                    .borrow()
                    .offer
                    .clone()
                    .filter(|(key, _)| key.fingerprint() == fingerprint);
                let (key, _) =
                    offered.ok_or_else(|| Failure::invalid("that key is no longer on offer"))?;
                self.change(&Mission::Held(key))?;
                self.offer(None);
            }
            KeyCommand::Wipe => {
                // The links drop first, whatever then becomes of the disk and the keychain.
                self.keys.send_modify(|keys| {
                    keys.secrets.iter_mut().for_each(|(_, mission)| *mission = Mission::Wiped)
                });
                self.vault.set_mission(&Mission::Wiped)?;
            }
            KeyCommand::AllowOpen if self.status().wiped => self.change(&Mission::Open)?,
            KeyCommand::AllowOpen => {
                return Err(Failure::invalid("wipe the key first"));
            }
            KeyCommand::Retry => self.reload(),
        }
        Ok(())
    }

    fn status(&self) -> KeyStatus {
        self.keys.borrow().status()
    }

    fn offer(&mut self, offer: Option<(MissionKey, OfferSource)>) {
        self.keys.send_modify(|keys| keys.offer = offer);
    }

    fn change(&mut self, mission: &Mission) -> Result<(), Failure> {
        self.vault.set_mission(mission).map(|()| self.reload())
    }

    fn reload(&mut self) {
        let device = self.keys.borrow().secrets.as_ref().ok().map(|(device, _)| device.clone());
        let secrets = read_secrets(&mut self.vault, device);
        self.keys.send_modify(|keys| keys.secrets = secrets);
    }
}

fn read_secrets(
    vault: &mut Vault,
    device: Option<Arc<DeviceKey>>,
) -> Result<(Arc<DeviceKey>, Mission), Failure> {
    let device = device.map_or_else(|| vault.device().map(Arc::new), Ok);
    let secrets = device.and_then(|device| Ok((device, vault.mission()?)));
    secrets.inspect_err(|why| tracing::warn!("{why}"))
}
