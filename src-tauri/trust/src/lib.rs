//! TAK certificates: reading them from packages, asking for them, issuing them and checking them.
//! Nothing here has a socket or a clock.

mod address;
mod authority;
mod certificate;
mod chain;
mod compat;
pub mod enrolment;
mod error;
mod identity;
mod invitation;
mod keystore;
mod name;
pub mod package;
mod preferences;
mod proof;
mod provider;
pub mod tls;

use picket_formats::archive;

pub use address::{Address, Protocol};
pub use authority::Authority;
pub use certificate::Certificate;
pub use compat::Disproof;
pub use error::Error;
pub use identity::Identity;
pub use invitation::{Invitation, Login};
pub use keystore::Keystore;
pub use proof::{Proof, ProofError};

/// The password that TAK's own scripts put on every key file.
pub const DEFAULT_PASSWORD: &str = "atakatak";
