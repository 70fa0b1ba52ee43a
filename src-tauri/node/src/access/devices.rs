//! The TAK listener's authority, and the devices that it has issued packages to.

use std::{
    net::SocketAddr,
    path::{Path, PathBuf},
};

use picket_links::Clock;
use picket_system::files::replace_secret;
use picket_trust::{Address, Authority, Certificate, Protocol};
use serde::{Deserialize, Serialize};

use super::{Access, credentials::Credentials, record};
use crate::{
    api::{Failure, IssuedDevice},
    settings::{self, NodeSettings, ParseError, Section},
};

const MAX_DEVICES: usize = 1000;

/// `listener.json`. A device that is not listed here does not get in, whatever it holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Devices {
    /// The id of its credentials.
    authority: Option<String>,
    devices: Vec<Device>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Device {
    certificate: Certificate,
    host: String,
}

/// Where the listener takes the devices that have a package.
pub(crate) fn tls_address(root: &Section<'_>) -> Result<Option<SocketAddr>, ParseError> {
    root.section("tak_listener")?.text("tls", settings::address)
}

/// A file name for the package of the device `name`.
pub fn package_name(name: &str) -> String {
    name.trim().replace(|c: char| !c.is_alphanumeric(), "-") + ".zip"
}

impl Devices {
    pub(super) fn has_authority_of(&self, other: &Self) -> bool {
        self.authority == other.authority
    }

    pub(crate) fn issued(&self) -> Vec<IssuedDevice> {
        let issued = |Device { certificate, host }: &Device| IssuedDevice {
            certificate: certificate.into(),
            host: host.clone(),
        };
        self.devices.iter().map(issued).collect()
    }
}

impl Access {
    /// The devices that may join by TLS.
    pub fn issued_devices(&self) -> Result<Vec<IssuedDevice>, Failure> {
        Ok(self.devices()?.issued())
    }

    /// Writes a connection package for the device `name` to `path`, and gives the address that it
    /// dials. Without `host`, that is this computer's first.
    pub fn issue_package(
        &self,
        name: &str,
        host: Option<&str>,
        path: &Path,
    ) -> Result<Address, Failure> {
        let _lock = self.lock()?;
        let (name, settings) =
            (settings::name(name, "device's name").map_err(Failure::invalid)?, self.settings()?);
        let tls = (settings.read(tls_address)?.filter(|tls| tls.port() != 0))
            .ok_or_else(|| Failure::invalid(r#"the listener has no TLS port; turn it on first, as with tls = "0.0.0.0:8089" under [tak_listener]"#))?;
        let own = picket_links::addresses_of(tls).into_iter().next();
        let host = host.or(own.as_deref()).ok_or_else(|| {
            Failure::invalid(
                "this computer has no network address yet; give the one that phones will dial",
            )
        })?;
        let host = host
            .parse::<Address>()
            .map_err(|_| Failure::invalid(format!("{host:?} is not a host name or an IP address")))?
            .host;
        let address = Address { host: host.clone(), port: tls.port(), protocol: Protocol::Tls };

        let mut devices = self.devices()?;
        if devices
            .devices
            .iter()
            .any(|device| device.certificate.name().eq_ignore_ascii_case(&name))
        {
            return Err(Failure::invalid(format!(
                "{name:?} has a package already; revoke it first, or use another name"
            )));
        } else if devices.devices.len() >= MAX_DEVICES {
            return Err(Failure::invalid(format!(
                "at most {MAX_DEVICES} devices can have a package; revoke one first"
            )));
        }
        let authority = match self.authority(&devices)? {
            Some(authority) => authority,
            None => self.found_authority(&mut devices)?,
        };
        let identity = authority.device(&name, Clock::utc())?;
        let server = settings
            .read(NodeSettings::read)?
            .callsign
            .map_or("Picket".into(), |callsign| format!("Picket {callsign}"));
        let package = authority.package(&identity, &server, &address)?;
        replace_secret(path, &package).map_err(|cause| record::failed("write", path, cause))?;
        devices.devices.push(Device { certificate: identity.certificate().clone(), host });
        record::save(&self.devices_path(), &devices)
            .inspect_err(|_| drop(picket_system::files::remove(path)))?;
        Ok(address)
    }

    /// Cuts off the device with this name or fingerprint.
    pub fn revoke_device(&self, which: &str) -> Result<(), Failure> {
        let _lock = self.lock()?;
        let mut devices = self.devices()?;
        let is_it = |Device { certificate, .. }: &Device| {
            certificate.has_fingerprint(which)
                || certificate.name().eq_ignore_ascii_case(which.trim())
        };
        let index = devices.devices.iter().position(is_it);
        devices.devices.remove(
            index.ok_or_else(|| {
                Failure::invalid(format!("no device named {which:?} has a package"))
            })?,
        );
        record::save(&self.devices_path(), &devices)
    }

    pub(super) fn devices(&self) -> Result<Devices, Failure> {
        Ok(record::load(&self.devices_path())?.unwrap_or_default())
    }

    pub(super) fn authority(&self, devices: &Devices) -> Result<Option<Authority>, Failure> {
        let stored = devices.authority.as_ref().map(|id| self.load(id)).transpose()?;
        Ok(stored.and_then(|stored| stored.identity).map(Authority))
    }

    pub(super) fn devices_path(&self) -> PathBuf {
        self.paths.data_dir.join(crate::names::DEVICES)
    }

    fn found_authority(&self, devices: &mut Devices) -> Result<Authority, Failure> {
        // The name is sent in the clear to anybody who calls, so it says nothing of the operator.
        let name = format!("Picket CA {}", hex::encode_upper(&crate::secrets::random()?[..4]));
        let authority = Authority::generate(&name, Clock::utc())?;
        devices.authority = Some(self.store(&Credentials {
            identity: Some(authority.0.clone()),
            ..Credentials::default()
        })?);
        record::save(&self.devices_path(), devices).map(|()| authority)
    }
}
