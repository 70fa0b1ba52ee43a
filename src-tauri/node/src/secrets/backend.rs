//! The places where a secret can lie.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
    sync::mpsc,
    time::Duration,
};

use picket_system::files::{self, replace_secret};
use zeroize::Zeroizing;

use crate::api::Failure;

const SERVICE: &str = "Picket";

/// An attribute of an entry in Windows' Credential Manager, and the value that it must have.
const PERSISTENCE: &str = "persistence";
const THIS_COMPUTER: &str = "Local";

/// A locked keychain asks for its password. Picket starts without it if nobody answers by then.
const KEYCHAIN_LIMIT: Duration = Duration::from_secs(20);

/// Windows keeps at most 2,560 bytes in an entry, and two for each character.
const PART_BYTES: usize = 1200;
const MAX_PARTS: usize = 16;

/// Far more than any secret, and less than a file named by error might be.
const MAX_FILE_BYTES: u64 = 64 * 1024;

/// The place of one secret.
#[derive(Clone, Debug)]
pub(crate) enum SecretBackend {
    /// An entry of this name in the system's keychain.
    Keychain(String),
    /// A file that only its owner can read.
    File(PathBuf),
}

impl SecretBackend {
    pub(crate) fn get(&self) -> Result<Option<Zeroizing<Vec<u8>>>, Failure> {
        match self {
            Self::Keychain(name) => {
                let mut whole = Zeroizing::new(Vec::new());
                for name in parts(name) {
                    let part = keychain(&name, read)?;
                    whole.extend(part.iter().flat_map(|part| part.bytes()));
                    if part.is_none_or(|part| part.len() < PART_BYTES) {
                        break;
                    }
                }
                Ok((!whole.is_empty()).then_some(whole))
            }
            Self::File(path) => {
                let mut bytes = Zeroizing::new(Vec::new());
                let read = File::open(path)
                    .and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes));
                Ok(file("read", path, read)?.map(|_| bytes))
            }
        }
    }

    /// `secret` must be ASCII.
    pub(crate) fn set(&self, secret: Zeroizing<String>) -> Result<(), Failure> {
        let nowhere = || Failure::secrets("there is nowhere to store the key");
        match self {
            Self::Keychain(_) if secret.len() >= MAX_PARTS * PART_BYTES => {
                Err(Failure::secrets("the key is too long for the keychain"))
            }
            Self::Keychain(name) => parts(name)
                .zip(secret.as_bytes().chunks(PART_BYTES))
                .try_for_each(|(name, part)| {
                    let part = Zeroizing::new(String::from_utf8_lossy(part).into_owned());
                    keychain(&name, move |entry| entry.set_password(&part))?.ok_or_else(nowhere)
                }),
            Self::File(path) => {
                file("write", path, replace_secret(path, secret.as_bytes()))?.ok_or_else(nowhere)
            }
        }
    }

    pub(crate) fn clear(&self) -> Result<(), Failure> {
        match self {
            Self::Keychain(name) => {
                let mut deleted =
                    parts(name).map(|name| keychain(&name, |entry| entry.delete_credential()));
                deleted.find(|outcome| !matches!(outcome, Ok(Some(())))).transpose().map(drop)
            }
            // Through any symbolic link, as it was written.
            Self::File(path) => {
                file("delete", path, fs::canonicalize(path).and_then(|path| files::remove(&path)))
                    .map(drop)
            }
        }
    }
}

/// The names of the entries over which a secret is spread. A part that is not full is the last.
fn parts(name: &str) -> impl Iterator<Item = String> {
    (1..=MAX_PARTS).map(move |part| if part == 1 { name.into() } else { format!("{name} {part}") })
}

/// `None` if there is no such file.
fn file<T>(verb: &str, path: &Path, outcome: io::Result<T>) -> Result<Option<T>, Failure> {
    match outcome {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some).map_err(|cause| {
            Failure::secrets(format_args!("cannot {verb} {}: {cause}", path.display()))
        }),
    }
}

fn entry(name: &str) -> keyring::Result<keyring::Entry> {
    // This also sets up the system's store.
    let entry = keyring::Entry::new(SERVICE, name);
    // By default an entry would follow a domain account to other computers.
    #[cfg(windows)]
    let entry = entry.and_then(|_| {
        let local = [(PERSISTENCE, THIS_COMPUTER)].into();
        Ok(keyring::Entry {
            inner: keyring_core::Entry::new_with_modifiers(SERVICE, name, &local)?,
        })
    });
    entry
}

/// Release 0.1.0 stored entries that roam. Writing one again keeps it on this computer.
fn read(entry: keyring::Entry) -> keyring::Result<Zeroizing<String>> {
    let secret = Zeroizing::new(entry.get_password()?);
    let roams = || Some(entry.inner.get_attributes().ok()?.get(PERSISTENCE)? != THIS_COMPUTER);
    if cfg!(windows)
        && roams() == Some(true)
        && let Err(cause) = entry.set_password(&secret)
    {
        tracing::warn!("a key cannot be kept from roaming to other computers: {cause}");
    }
    Ok(secret)
}

/// `None` if there is no such entry. It works on a thread of its own, which can be left waiting.
fn keychain<T: Send + 'static>(
    name: &str,
    work: impl FnOnce(keyring::Entry) -> keyring::Result<T> + Send + 'static,
) -> Result<Option<T>, Failure> {
    let (name, (reply, answer)) = (name.to_owned(), mpsc::channel());
    std::thread::spawn(move || reply.send(entry(&name).and_then(work)));
    match answer.recv_timeout(KEYCHAIN_LIMIT) {
        Ok(Ok(value)) => Ok(Some(value)),
        Ok(Err(keyring::Error::NoEntry)) => Ok(None),
        Ok(Err(keyring::Error::NoDefaultStore)) => Err(Failure::secrets(
            "the keychain that holds this device's keys cannot be reached; start Picket from the desktop session",
        )),
        Ok(Err(keyring::Error::NoStorageAccess(_))) => {
            Err(Failure::secrets("the keychain is locked; unlock it and try again"))
        }
        Ok(Err(cause)) => Err(Failure::secrets(format_args!(
            "the keychain cannot be used ({cause}); unlock it and try again"
        ))),
        Err(_) => Err(Failure::secrets("the keychain does not answer; unlock it and try again")),
    }
}
