//! The places where a secret can lie.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
    sync::mpsc,
    time::Duration,
};

use zeroize::Zeroizing;

use super::failure;
use crate::{api::Failure, replace::replace_secret};

const SERVICE: &str = "Picket";

/// A locked keychain asks for its password. Picket starts without it if nobody answers by then.
const KEYCHAIN_LIMIT: Duration = Duration::from_secs(20);

/// Far more than any secret, and less than a file named by mistake might be.
const MAX_FILE_BYTES: u64 = 64 * 1024;

/// The place of one secret.
#[derive(Clone, Debug)]
pub(super) enum Shelf {
    /// An entry of this name in the system's keychain.
    Keychain(String),
    /// A file that only its owner can read.
    File(PathBuf),
}

impl Shelf {
    pub(super) fn get(&self) -> Result<Option<Zeroizing<Vec<u8>>>, Failure> {
        match self {
            Self::Keychain(name) => {
                keychain(name, |entry| Ok(entry.get_password()?.into_bytes().into()))
            }
            Self::File(path) => {
                let mut bytes = Zeroizing::new(Vec::new());
                let read = File::open(path)
                    .and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes));
                Ok(file("read", path, read)?.map(|_| bytes))
            }
        }
    }

    pub(super) fn set(&self, secret: Zeroizing<String>) -> Result<(), Failure> {
        let stored = match self {
            Self::Keychain(name) => keychain(name, move |entry| entry.set_password(&secret))?,
            Self::File(path) => file("write", path, replace_secret(path, secret.as_bytes()))?,
        };
        stored.ok_or_else(|| failure("there is nowhere to store the key"))
    }

    pub(super) fn clear(&self) -> Result<(), Failure> {
        match self {
            Self::Keychain(name) => keychain(name, |entry| entry.delete_credential()),
            Self::File(path) => file("delete", path, fs::remove_file(path)),
        }
        .map(drop)
    }
}

/// `None` if there is no such file.
fn file<T>(verb: &str, path: &Path, outcome: io::Result<T>) -> Result<Option<T>, Failure> {
    match outcome {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other
            .map(Some)
            .map_err(|cause| failure(format_args!("cannot {verb} {}: {cause}", path.display()))),
    }
}

/// `None` if there is no such entry. It works on a thread of its own, which can be left waiting.
fn keychain<T: Send + 'static>(
    name: &str,
    work: impl FnOnce(keyring::Entry) -> keyring::Result<T> + Send + 'static,
) -> Result<Option<T>, Failure> {
    let (name, (reply, answer)) = (name.to_owned(), mpsc::channel());
    std::thread::spawn(move || reply.send(keyring::Entry::new(SERVICE, &name).and_then(work)));
    match answer.recv_timeout(KEYCHAIN_LIMIT) {
        Ok(Ok(value)) => Ok(Some(value)),
        Ok(Err(keyring::Error::NoEntry)) => Ok(None),
        Ok(Err(keyring::Error::NoDefaultStore)) => Err(failure(
            "the keychain that holds this device's keys cannot be reached; start Picket from the desktop session",
        )),
        Ok(Err(cause)) => Err(failure(format_args!(
            "the keychain cannot be used ({cause}); unlock it and try again"
        ))),
        Err(_) => Err(failure("the keychain does not answer; unlock it and try again")),
    }
}
