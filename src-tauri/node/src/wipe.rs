//! Erases all that Picket has stored on a computer.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use crate::{
    Paths,
    access::Access,
    api::{Failure, FailureCode},
    link::Registry,
    names::{self, *},
    record::failed,
    secrets::{SecretBackend, Vault},
    settings::Schema,
    store,
};

const HISTORY: [&str; 10] = [
    LOG,
    EARLIER_LOG,
    UPLOADS,
    API_SOCKET,
    API_ADDRESS,
    DATABASE,
    CATALOGUE,
    LAYERS,
    DEVICES,
    TOKENS,
];

/// These lead to the entries in the keychain, and so stay until those have gone.
const SECRETS: [&str; 4] = [CREDENTIALS, IDENTITY, DEVICE_KEY, MISSION_KEY];

/// Erases keys, certificates, tokens, history, layers and settings, and any `psk_file`. No node may
/// be running. It erases what it can before it fails, and can be called again.
///
/// Gives the other files that the settings named, which are the user's own, and stay.
pub fn wipe(paths: &Paths) -> Result<Vec<PathBuf>, Failure> {
    wipe_with(paths, &Registry::builtin().schema())
}

pub(crate) fn wipe_with(paths: &Paths, schema: &Schema) -> Result<Vec<PathBuf>, Failure> {
    let folder = &paths.data_dir;
    if ![NODE_LOCK, IDENTITY_LOCK].iter().any(|lock| folder.join(lock).exists()) {
        return Err(Failure::invalid(format!(
            "{} is no data folder of Picket's; nothing was erased",
            folder.display()
        )));
    }
    let _lock = store::lock(folder).map_err(|cause| Failure::new(FailureCode::Storage, cause))?;
    crate::logging::stop_keeping_in(folder);
    let history = remove_from(folder, |name| {
        let database = name.strip_suffix("-wal").or(name.strip_suffix("-shm"));
        let database = database.unwrap_or(name);
        HISTORY.contains(&name) || database == DATABASE || names::is_damaged(database, "db")
    });
    // Windows keeps what the open window holds. That empties its own storage as it quits.
    let page = remove_from(folder, |name| name == PAGE_DATA);
    let page = if cfg!(windows) { Ok(()) } else { page };
    let (named, secrets) = (erase_settings(&paths.config, schema), erase_secrets(paths, schema));
    history.and(page).and(secrets).and(named)
}

fn erase_settings(path: &Path, schema: &Schema) -> Result<Vec<PathBuf>, Failure> {
    let beside = path.parent().unwrap_or(path);
    remove_from(beside, |name| names::is_damaged(name, "toml"))?;
    // What cannot be read may be somebody else's file, or name a key.
    let settings = schema.load(path).map_err(|cause| {
        let message =
            format!("the settings are left, since {cause}. Delete them, and any psk_file, by hand");
        Failure::new(FailureCode::Settings, message)
    })?;
    let [keys, others] = settings.named_files();
    keys.into_iter().try_for_each(|key| SecretBackend::File(key).clear())?;
    SecretBackend::File(path.into()).clear()?;
    Ok(others)
}

fn erase_secrets(paths: &Paths, schema: &Schema) -> Result<(), Failure> {
    let unreachable = match Vault::exists(paths).then(|| Vault::open(paths, None)).transpose() {
        Ok(None) => Ok(()),
        Ok(Some(vault)) => Ok(Access::with_schema(paths.clone(), schema.clone())
            .erase_all()
            .and_then(|()| vault.erase())?),
        Err(_) => Err(Failure::new(
            FailureCode::Secrets,
            format!(
                "{IDENTITY} was damaged, so delete any entries of Picket's from the keychain by hand"
            ),
        )),
    };
    let is_credential = |name: &str| {
        let id = name.strip_suffix("-key").or(name.strip_suffix("-password"));
        id.is_some_and(|id| id.len() == 16 && hex::decode(id).is_ok())
    };
    remove_from(&paths.data_dir, |name| SECRETS.contains(&name) || is_credential(name))
        .and(unreachable)
}

/// Goes on past a failure, and gives the first.
fn remove_from(folder: &Path, is_erased: impl Fn(&str) -> bool) -> Result<(), Failure> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let entries = entries.filter(|entry| entry.file_name().to_str().is_some_and(&is_erased));
    let outcomes: Vec<_> = entries.map(|entry| remove(&entry.path())).collect();
    outcomes.into_iter().collect()
}

fn remove(path: &Path) -> Result<(), Failure> {
    match picket_system::files::remove(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(failed("erase", path, cause)),
        _ => Ok(()),
    }
}
