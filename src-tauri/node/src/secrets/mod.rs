//! The device key and the mission key: where they are kept, and how they come and go.

mod backend;
mod handle;
mod keys;
pub mod qr;
mod vault;

pub(crate) use backend::SecretBackend;
pub(crate) use handle::Keys;
pub use handle::SecretsHandle;
pub(crate) use keys::random;
pub use keys::{generate, read_key};
pub use vault::{Mission, Vault};

#[expect(deprecated, reason = "released programs use them")]
pub use crate::compat::Keeper;
