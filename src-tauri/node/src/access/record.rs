//! Small files: versioned JSON of our own, and whatever the settings name.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;
use zeroize::Zeroizing;

use crate::{
    api::{Failure, FailureCode},
    replace::replace,
};

const VERSION: u64 = 1;

/// As much as a connection package may unpack to.
const MAX_BYTES: u64 = picket_trust::package::LIMITS.megabytes * 1024 * 1024;

/// `None` if there is no such file.
pub(super) fn load<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Failure> {
    if !path.exists() {
        return Ok(None);
    }
    let json: Value =
        serde_json::from_slice(&read(path)?).map_err(|cause| failed("read", path, cause))?;
    if json["version"].as_u64() > Some(VERSION) {
        return Err(failed("read", path, "a newer Picket wrote it; update Picket"));
    }
    serde_json::from_value(json).map(Some).map_err(|cause| failed("read", path, cause))
}

pub(super) fn save(path: &Path, record: &impl Serialize) -> Result<(), Failure> {
    let mut json = serde_json::to_value(record).map_err(|cause| failed("write", path, cause))?;
    json["version"] = VERSION.into();
    replace(path, format!("{json:#}\n").as_bytes()).map_err(|cause| failed("write", path, cause))
}

/// The content of a file that may hold credentials.
pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 > MAX_BYTES => {
            Err(io::Error::other("it is over the limit of 32 MB"))
        }
        other => other,
    }
    .map_err(|cause| failed("read", path, cause))?;
    Ok(bytes)
}

/// The password or token in a file, in any encoding, without the white space around it.
pub fn read_secret(path: &Path) -> Result<Zeroizing<String>, Failure> {
    let bytes = Zeroizing::new(read(path)?);
    let text = picket_cot::text::decode(&bytes).map_err(|cause| failed("read", path, cause))?;
    match text.trim() {
        "" => Err(failed("use", path, "it is empty")),
        secret => Ok(secret.to_owned().into()),
    }
}

pub(super) fn failed(verb: &str, path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::new(FailureCode::Storage, format!("cannot {verb} {}: {cause}", path.display()))
}
