//! The names in a data folder. A wipe goes by these, so whatever is stored must be named here.

use std::path::{Path, PathBuf};

pub(crate) const DATABASE: &str = "picket.db";
pub(crate) const CATALOGUE: &str = "layers.json";
pub(crate) const LAYERS: &str = "layers";
pub(crate) const PAGE_DATA: &str = "window";
pub(crate) const DEVICES: &str = "listener.json";
pub(crate) const TOKENS: &str = "tokens.json";
pub(crate) const CREDENTIALS: &str = "credentials";
pub(crate) const IDENTITY: &str = "device.json";
pub(crate) const DEVICE_KEY: &str = "device-key";
pub(crate) const UPLOADS: &str = "uploads";
pub(crate) const API_SOCKET: &str = "picket.sock";
pub(crate) const API_ADDRESS: &str = "picket.address";
pub(crate) const LOG: &str = "picket.log";
pub(crate) const EARLIER_LOG: &str = "picket.log.1";
pub(crate) const MISSION_KEY: &str = "mission-key";

/// Empty files, which outlast a wipe.
pub(crate) const NODE_LOCK: &str = "picket.lock";
pub(crate) const IDENTITY_LOCK: &str = "device.lock";

const DAMAGED: &str = "damaged-";

/// A name beside `path` that nothing has, such as `damaged-1.db`.
pub(crate) fn for_damaged(path: &Path) -> PathBuf {
    let extension = path.extension().unwrap_or_default();
    let name = |count| path.with_file_name(format!("{DAMAGED}{count}")).with_extension(extension);
    (1..).map(name).find(|name| !name.exists()).unwrap_or_default()
}

/// Whether `name` is one that [`for_damaged`] gives a file with this extension.
pub(crate) fn is_damaged(name: &str, extension: &str) -> bool {
    let parts = name.strip_prefix(DAMAGED).and_then(|rest| rest.split_once('.'));
    parts.is_some_and(|(count, found)| count.parse::<u32>().is_ok() && found == extension)
}
