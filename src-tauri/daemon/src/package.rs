//! `picketd package`: who may join the TAK listener by TLS. A running node follows within a second.

use std::path::PathBuf;

use anyhow::Result;
use picket_cot::Timestamp;
use picket_node::{PathOptions, access::Access, api::IssuedDevice};

use crate::print;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Write a connection package for a device
    New {
        /// What to call the device
        name: String,
        /// The address by which it reaches this computer [default: this computer's first]
        #[arg(long)]
        host: Option<String>,
        /// Where to write it [default: NAME.zip]
        #[arg(long, short, value_name = "FILE.zip")]
        out: Option<PathBuf>,
    },
    /// Print each device's name, the host that it dials, and when its package expires
    List,
    /// Cut a device off
    Revoke {
        /// What the device is called
        name: String,
    },
}

pub(crate) fn package(options: PathOptions, command: Command) -> Result<()> {
    let access = Access::new(crate::resolve(options)?);
    match command {
        Command::New { name, host, out } => {
            let path = out.unwrap_or_else(|| picket_node::access::package_name(&name).into());
            let address = access.issue_package(&name, host.as_deref(), &path)?;
            eprintln!("Whoever has this file can join at {address}. Hand it over with care.");
            print(&path.display().to_string())
        }
        Command::List => access.issued_devices()?.into_iter().try_for_each(
            |IssuedDevice { certificate, host }| {
                print(&format!(
                    "{}\t{host}\t{}",
                    certificate.name,
                    Timestamp::from_millis(certificate.expires).date()
                ))
            },
        ),
        Command::Revoke { name } => Ok(access.revoke_device(&name)?),
    }
}
