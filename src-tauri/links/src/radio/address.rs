//! Where a radio is.

use std::{fmt, str::FromStr};

use url::Url;

const PORT: u16 = 4403;

/// Where a radio is. It is written `serial:COM5`, `tcp:HOST:PORT` or `ble:NAME`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Address {
    /// The name of a serial port.
    Serial(String),
    /// A host and a port.
    Tcp(String),
    /// Its name or its address on Bluetooth.
    Ble(String),
}

/// Text that is no [`Address`].
#[derive(Debug, thiserror::Error)]
#[error(r#"expected "serial:PORT", "tcp:HOST:PORT" or "ble:NAME", as in "serial:COM5""#)]
pub struct AddressError;

impl Address {
    /// Without its kind.
    pub fn name(&self) -> &str {
        let (Self::Serial(name) | Self::Tcp(name) | Self::Ble(name)) = self;
        name
    }
}

impl FromStr for Address {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        let (kind, name) = text.split_once(':').ok_or(AddressError)?;
        match (&*kind.trim().to_ascii_lowercase(), name.trim()) {
            (_, name) if name.is_empty() || name.contains(char::is_control) => Err(AddressError),
            ("serial", name) => Ok(Self::Serial(name.into())),
            ("ble", name) => Ok(Self::Ble(name.into())),
            ("tcp", name) => {
                let url = Url::parse(&format!("tcp://{}", name.trim_start_matches('/'))).ok();
                let url = url.filter(|url| url.path().is_empty()).ok_or(AddressError)?;
                Ok(Self::Tcp(format!(
                    "{}:{}",
                    url.host().ok_or(AddressError)?,
                    url.port().unwrap_or(PORT)
                )))
            }
            _ => Err(AddressError),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self {
            Self::Serial(_) => "serial",
            Self::Tcp(_) => "tcp",
            Self::Ble(_) => "ble",
        };
        write!(f, "{kind}:{}", self.name())
    }
}
