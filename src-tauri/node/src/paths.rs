//! Where a node keeps its settings and its data.

use std::{
    io,
    path::{Path, PathBuf},
};

use directories::ProjectDirs;

use crate::api::{Failure, FailureCode};

/// The flags that both front ends take.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct PathOptions {
    /// The settings file [default: picket.toml in the platform's settings folder]
    #[arg(long, value_name = "FILE", global = true)]
    pub config: Option<PathBuf>,
    /// The folder for the database and the device's identity [default: the platform's data folder]
    #[arg(long, value_name = "DIR", global = true)]
    pub data_dir: Option<PathBuf>,
    /// Keep a new device's secrets in the data folder, even if there is a keychain
    #[arg(long, global = true)]
    pub no_keychain: bool,
}

/// Where a node keeps things. Neither need exist yet.
#[derive(Clone, Debug)]
pub struct Paths {
    /// The settings file.
    pub config: PathBuf,
    /// The data folder. One node at a time uses it.
    pub data_dir: PathBuf,
    /// A new device's secrets go in the system's keychain, if it has one.
    pub keychain: bool,
}

impl Paths {
    /// Where the window's page keeps its own data.
    pub fn page_data(&self) -> PathBuf {
        self.data_dir.join(crate::names::PAGE_DATA)
    }
}

impl PathOptions {
    /// Fills in the platform's folders for what was not given.
    pub fn resolve(self) -> Result<Paths, Failure> {
        let platform = ProjectDirs::from("", "", "Picket");
        let config =
            self.config.or_else(|| Some(platform.as_ref()?.config_dir().join("picket.toml")));
        let data_dir = self.data_dir.or_else(|| Some(platform.as_ref()?.data_local_dir().into()));
        let absolute = |path: Option<PathBuf>| std::path::absolute(path?).ok();
        match (absolute(config), absolute(data_dir)) {
            (Some(config), Some(data_dir)) => {
                Ok(Paths { config, data_dir, keychain: !self.no_keychain })
            }
            _ => Err(Failure::new(
                FailureCode::Storage,
                "this account has no home folder; give both --config and --data-dir",
            )),
        }
    }
}

/// Makes `folder` and any missing above it, for their owner alone: they hold where the team has been.
pub fn create_private_folder(folder: &Path) -> io::Result<()> {
    picket_system::files::create_private_folder(folder)
}
