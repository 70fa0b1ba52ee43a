//! Small files: versioned JSON of our own, and whatever the settings name.

use std::{fs::File, io::Read, path::Path};

use picket_system::files::replace;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;
use zeroize::Zeroizing;

use crate::api::{Failure, FailureCode};

const VERSION: u64 = 1;

/// `None` if there is no such file.
pub(crate) fn load<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Failure> {
    if !path.exists() {
        return Ok(None);
    }
    let json: Value = serde_json::from_str(&picket_cot::text::decode_file(&read(path)?))
        .map_err(|cause| failed("read", path, cause))?;
    if json["version"].as_u64() > Some(VERSION) {
        return Err(failed("read", path, "a newer Picket wrote it; update Picket"));
    }
    serde_json::from_value(json).map(Some).map_err(|cause| failed("read", path, cause))
}

pub(crate) fn save(path: &Path, record: &impl Serialize) -> Result<(), Failure> {
    let mut json = serde_json::to_value(record).map_err(|cause| failed("write", path, cause))?;
    json["version"] = VERSION.into();
    replace(path, format!("{json:#}\n").as_bytes()).map_err(|cause| failed("write", path, cause))
}

/// The content of a file that may hold credentials.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    read_up_to(path, picket_trust::package::LIMITS.megabytes)
}

pub(crate) fn read_up_to(path: &Path, megabytes: u64) -> Result<Vec<u8>, Failure> {
    let (mut bytes, limit) = (Vec::new(), megabytes * 1024 * 1024);
    match File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 > limit => {
            Err(failed("read", path, format_args!("it is over the limit of {megabytes} MB")))
        }
        Ok(_) => Ok(bytes),
        Err(cause) => Err(failed("read", path, cause)),
    }
}

/// Keeps other programs from making a change until it is dropped.
pub(crate) fn lock(folder: &Path, name: &str) -> Result<File, Failure> {
    let path = folder.join(name);
    let file = crate::create_private_folder(folder).and_then(|()| lock_file(&path));
    file.and_then(|file| file.lock().map(|()| file)).map_err(|cause| failed("use", &path, cause))
}

/// Opens a file that is only there to be locked, which works on a read-only disk too.
pub(crate) fn lock_file(path: &Path) -> std::io::Result<File> {
    File::create(path).or_else(|cause| File::open(path).map_err(|_| cause))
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

pub(crate) fn failed(verb: &str, path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::new(FailureCode::Storage, format!("cannot {verb} {}: {cause}", path.display()))
}
