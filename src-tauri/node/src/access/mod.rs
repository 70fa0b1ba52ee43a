//! Whom a node connects to, and whom it lets in: upstreams' credentials, devices' packages and the
//! gateway's tokens.
//!
//! All of it is on disk or in the keychain, so `picketd` can change it beside a running node,
//! which follows within a second.

mod credentials;
mod devices;
mod onboarding;
mod review;
mod tokens;
mod upstreams;
mod watch;

use std::fs::File;

pub use devices::package_name;
pub(crate) use devices::{Devices, tls_address};
pub(crate) use onboarding::MAX_LINK_BYTES;

pub use upstreams::{Destination, Listed};
pub(crate) use watch::{Granted, Watcher, gateway_files};

pub use crate::record::read_secret;
use crate::{
    Paths,
    api::Failure,
    record,
    secrets::Vault,
    settings::{Edit, Schema, SettingsFile, UpstreamSettings},
};

/// The way to one data folder's credentials. Every call may wait for the disk or the keychain.
#[derive(Clone, Debug)]
pub struct Access {
    paths: Paths,
    schema: Schema,
}

impl Access {
    pub(crate) fn with_schema(paths: Paths, schema: Schema) -> Self {
        Self { paths, schema }
    }

    /// Does `work` where waiting holds up no task.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Self) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let access = self.clone();
        tokio::task::spawn_blocking(move || work(&access)).await.map_err(Failure::stopped)?
    }

    fn vault(&self) -> Result<Vault, Failure> {
        Vault::open(&self.paths, None)
    }

    fn settings(&self) -> Result<SettingsFile, Failure> {
        Ok(self.schema.load(&self.paths.config)?)
    }

    fn upstream_settings(&self) -> Result<Vec<UpstreamSettings>, Failure> {
        Ok(self.settings()?.read(UpstreamSettings::read_all)?)
    }

    fn save(&self, edits: Vec<Edit>) -> Result<(), Failure> {
        Ok(self.schema.save(&self.paths.config, edits)?)
    }

    fn lock(&self) -> Result<File, Failure> {
        record::lock(&self.paths.data_dir, "access.lock")
    }
}
