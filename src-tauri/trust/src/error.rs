//! Why a package, a key file or a server's answer cannot be used.

use crate::archive;

/// Why a package, a key file or a server's answer cannot be used. It never quotes a secret.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum Error {
    #[error("{name:?}: {cause}")]
    Archive { name: String, cause: archive::Error },
    #[error("the password does not open {0:?}")]
    WrongPassword(String),
    #[error("{name:?} cannot be read: {cause}")]
    Damaged { name: String, cause: String },
    #[error("{0:?} is not a connection package, a .p12 or PEM file, or a server's link or QR code")]
    Unrecognised(String),
    #[error("the package names no server; it may be a data package, not a connection package")]
    NoServer,
    #[error("the package names {0:?}, but does not hold it; ask for a new one")]
    MissingFile(String),
    #[error("there is a private key, but not its certificate; add that file too")]
    NoCertificate,
    #[error("{0:?} holds no private key with its certificate")]
    NoKey(String),
    #[error(
        "the key is not one that TLS accepts: RSA from 2048 to 4096 bits, P-256, P-384 or Ed25519"
    )]
    UnsupportedKey,
    #[error(
        "the certificate of {name:?} expired on {date}; ask for a new one, or check this computer's clock"
    )]
    Expired { name: String, date: String },
    #[error("the certificate of {name:?} is not valid until {date}; check this computer's clock")]
    Premature { name: String, date: String },
    #[error("the server asks for {0:?} in the certificate's subject, which Picket does not know")]
    UnknownNameEntry(String),
    #[error("a certificate cannot be made: {0}")]
    Making(String),
}

impl Error {
    pub(crate) fn damaged(name: &str, cause: impl ToString) -> Self {
        Self::Damaged { name: name.into(), cause: cause.to_string() }
    }

    pub(crate) fn making(cause: impl ToString) -> Self {
        Self::Making(cause.to_string())
    }
}
