//! One device's secrets. `device.json` in the data folder says where they are, and holds none.

use std::{
    fs, io,
    path::{Path, PathBuf},
    time::SystemTime,
};

use picket_core::Uid;
use picket_mesh::{DeviceKey, MissionKey};
use picket_system::files::replace;
use serde::{Deserialize, Serialize};
use tracing::debug;
use zeroize::Zeroizing;

use super::{backend::SecretBackend, random, read_key};
use crate::{
    Paths,
    api::{Failure, KeyPlace},
    names::{DEVICE_KEY, IDENTITY, IDENTITY_LOCK, MISSION_KEY},
    record::lock_file,
};

const VERSION: u32 = 1;

/// Whether this device has a mission key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mission {
    /// It has this one.
    Held(MissionKey),
    /// It has none, and its mesh is open.
    Open,
    /// Its key was wiped, and its mesh stays down.
    Wiped,
}

/// The same without the key, so that a key that has gone missing is not taken for an open mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum KeyState {
    Held,
    Open,
    Wiped,
}

#[derive(Debug, Serialize, Deserialize)]
struct Record {
    version: u32,
    uid: String,
    keychain: bool,
    mission: KeyState,
    /// Counts changes to the mission key, so that a running node notices each.
    revision: u64,
}

/// One device's secrets. Several programs may use them at once. Every call may wait for the keychain.
#[derive(Debug)]
pub struct Vault {
    folder: PathBuf,
    psk_file: Option<PathBuf>,
    record: Record,
}

impl Vault {
    /// Opens the data folder's secrets, and makes the device's identity if it has none.
    /// With a `psk_file`, the mission key is there instead.
    pub fn open(paths: &Paths, psk_file: Option<PathBuf>) -> Result<Self, Failure> {
        let folder = paths.data_dir.clone();
        let unusable = |cause| {
            Failure::secrets(format_args!(
                "cannot use the data folder {}: {cause}",
                folder.display()
            ))
        };
        crate::create_private_folder(&folder).map_err(unusable)?;
        // Two programs that start together must not each make an identity.
        let lock = lock_file(&folder.join(IDENTITY_LOCK)).map_err(unusable)?;
        lock.lock().map_err(unusable)?;

        let record = Record {
            version: VERSION,
            uid: String::new(),
            keychain: paths.keychain,
            mission: KeyState::Open,
            revision: 0,
        };
        let mut vault = Self { folder, psk_file, record };
        if !vault.refresh()? {
            vault.make_identity()?;
        }
        Ok(vault)
    }

    /// Whether the data folder has an identity.
    pub(crate) fn exists(paths: &Paths) -> bool {
        paths.data_dir.join(IDENTITY).exists()
    }

    /// Erases the device's key and the mission key. The record of where they were stays.
    pub(crate) fn erase(self) -> Result<(), Failure> {
        [self.backend(MISSION_KEY), self.backend(DEVICE_KEY)]
            .iter()
            .try_for_each(SecretBackend::clear)
    }

    /// The device's uid, which is known even while the keychain is locked.
    pub fn uid(&self) -> Uid {
        Uid::from(&*self.record.uid)
    }

    /// Where the mission key is kept.
    pub fn place(&self) -> KeyPlace {
        match (&self.psk_file, self.record.keychain) {
            (Some(_), _) => KeyPlace::PskFile,
            (None, true) => KeyPlace::Keychain,
            (None, false) => KeyPlace::DataFolder,
        }
    }

    /// The mission key.
    pub fn mission(&mut self) -> Result<Mission, Failure> {
        self.refresh()?;
        let expected = self.psk_file.is_some() || self.record.mission == KeyState::Held;
        // A key file that could not be deleted stays wiped, until somebody writes it again.
        let wiped = self.record.mission == KeyState::Wiped
            && self.psk_file.as_deref().and_then(modified) <= modified(&self.path());
        let stored =
            (expected && !wiped).then(|| self.mission_shelf().get()).transpose()?.flatten();
        let name = self
            .psk_file
            .as_ref()
            .map_or("the stored mission key".into(), |path| path.display().to_string());
        match (stored, self.record.mission) {
            (Some(bytes), _) => read_key(&bytes)
                .map(Mission::Held)
                .map_err(|why| Failure::secrets(format_args!("{name}: {why}"))),
            (None, KeyState::Wiped) => Ok(Mission::Wiped),
            (None, _) if expected => {
                Err(Failure::secrets(format_args!("{name} is missing; import the key again")))
            }
            (None, _) => Ok(Mission::Open),
        }
    }

    /// Whether there is a mission key, even one that cannot be read just now.
    pub fn has_key(&self) -> bool {
        self.psk_file.as_ref().map_or(self.record.mission == KeyState::Held, |path| path.exists())
    }

    /// Stores a key, wipes it, or allows an open mesh. A running node follows within a second.
    pub fn set_mission(&mut self, mission: &Mission) -> Result<(), Failure> {
        self.refresh()?;
        self.record.revision += 1;
        self.record.mission = match mission {
            Mission::Held(key) => self
                .mission_shelf()
                .set(Zeroizing::new(format!("{}\n", *key.link())))
                .map(|()| KeyState::Held)?,
            Mission::Open if self.psk_file.is_some() => {
                return Err(Failure::secrets(
                    "the settings name a psk_file; remove that line to run without a key",
                ));
            }
            Mission::Open => KeyState::Open,
            Mission::Wiped => KeyState::Wiped,
        };
        // The record goes first, so that a wipe drops the links even if the keychain is locked.
        let saved = self.save();
        if self.record.mission != KeyState::Held {
            self.mission_shelf().clear()?;
        }
        saved
    }

    /// The device's own key.
    pub(crate) fn device(&self) -> Result<DeviceKey, Failure> {
        let remedy = format!("delete {} for a new identity", self.path().display());
        let gone = || {
            Failure::secrets(format_args!(
                "this device's key is not where it was kept; start Picket where it first ran, or {remedy}"
            ))
        };
        let stored = self.backend(DEVICE_KEY).get()?.ok_or_else(gone)?;
        let mut seed = Zeroizing::new([0; 32]);
        let damaged =
            |_| Failure::secrets(format_args!("the stored device key is damaged; {remedy}"));
        hex::decode_to_slice(stored.trim_ascii(), &mut *seed).map_err(damaged)?;
        Ok(DeviceKey::from_seed(&seed))
    }

    /// Changes whenever the mission key does, and costs no visit to the keychain.
    pub(super) fn stamp(&self) -> (Option<Vec<u8>>, Option<SystemTime>) {
        (fs::read(self.path()).ok(), self.psk_file.as_deref().and_then(modified))
    }

    fn make_identity(&mut self) -> Result<(), Failure> {
        let seed = random()?;
        let text = Zeroizing::new(hex::encode(seed.as_slice()));
        self.record.uid = DeviceKey::from_seed(&seed).uid().to_string();
        // A keychain that fails now must not keep the operator off the map. The status says so.
        self.record.keychain = self.record.keychain
            && self
                .backend(DEVICE_KEY)
                .set(text.clone())
                .inspect_err(|why| debug!("{why}"))
                .is_ok();
        if !self.record.keychain {
            self.backend(DEVICE_KEY).set(text)?;
        }
        self.save()
    }

    /// The place of the secret `name`.
    pub(crate) fn backend(&self, name: &str) -> SecretBackend {
        if self.record.keychain {
            SecretBackend::Keychain(format!("{} {name}", self.record.uid))
        } else {
            SecretBackend::File(self.folder.join(name))
        }
    }

    fn mission_shelf(&self) -> SecretBackend {
        self.psk_file.clone().map_or_else(|| self.backend(MISSION_KEY), SecretBackend::File)
    }

    fn path(&self) -> PathBuf {
        self.folder.join(IDENTITY)
    }

    /// Reads the record, and says whether there is one.
    fn refresh(&mut self) -> Result<bool, Failure> {
        let path = self.path();
        let unreadable = |cause: &dyn std::fmt::Display| {
            Failure::secrets(format_args!("cannot read {}: {cause}", path.display()))
        };
        let damaged = |cause: serde_json::Error| {
            unreadable(&format_args!(
                "it is damaged ({cause}); restore it, or rename it for a new identity"
            ))
        };
        let json: serde_json::Value = match fs::read(&path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(false),
            read => serde_json::from_slice(&read.map_err(|cause| unreadable(&cause))?)
                .map_err(damaged)?,
        };
        if json["version"].as_u64() > Some(VERSION.into()) {
            return Err(unreadable(&"a newer Picket wrote it; update Picket"));
        }
        self.record = serde_json::from_value(json).map_err(damaged)?;
        Ok(true)
    }

    fn save(&self) -> Result<(), Failure> {
        let json = format!("{:#}\n", serde_json::json!(self.record));
        replace(&self.path(), json.as_bytes()).map_err(|cause| {
            Failure::secrets(format_args!("cannot write {}: {cause}", self.path().display()))
        })
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}
