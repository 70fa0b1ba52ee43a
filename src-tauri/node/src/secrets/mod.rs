//! The device key and the mission key: where they are kept, and how they come and go.

mod backend;
mod handle;
pub mod qr;
mod vault;

use picket_mesh::MissionKey;
use zeroize::Zeroizing;

pub(crate) use backend::SecretBackend;
pub(crate) use handle::Keys;
pub use handle::SecretsHandle;
pub use vault::{Mission, Vault};

use crate::api::{Failure, FailureCode};

/// Makes a new mission key.
pub fn generate() -> Result<MissionKey, Failure> {
    Ok(MissionKey::from_bytes(*random()?))
}

/// Reads a mission key from a file's content: a picture of its QR code, or its link as text.
pub fn read_key(bytes: &[u8]) -> Result<MissionKey, Failure> {
    if qr::is_picture(bytes) {
        return qr::read(bytes);
    }
    let neither = |_| Failure::invalid("this is neither text nor a PNG, JPEG or WebP picture");
    let text = Zeroizing::new(picket_cot::text::decode(bytes).map_err(neither)?.into_owned());
    text.parse().map_err(Failure::invalid)
}

pub(crate) fn random() -> Result<Zeroizing<[u8; 32]>, Failure> {
    let mut bytes = Zeroizing::new([0; 32]);
    getrandom::fill(&mut *bytes)
        .map_err(|cause| failure(format_args!("the system gives no random bytes: {cause}")))?;
    Ok(bytes)
}

fn failure(message: impl ToString) -> Failure {
    Failure::new(FailureCode::Secrets, message)
}
