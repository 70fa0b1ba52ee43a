//! Makes and reads keys.

use picket_mesh::MissionKey;
use zeroize::Zeroizing;

use super::qr;
use crate::api::Failure;

/// Makes a new mission key.
pub fn generate() -> Result<MissionKey, Failure> {
    Ok(MissionKey::from_bytes(*random()?))
}

/// Reads a mission key from a file's content: an image of its QR code, or its link as text.
pub fn read_key(bytes: &[u8]) -> Result<MissionKey, Failure> {
    if qr::is_image(bytes) {
        return qr::read(bytes);
    }
    let neither = |_| Failure::invalid("this is neither text nor a PNG, JPEG or WebP image");
    let text = Zeroizing::new(picket_cot::text::decode(bytes).map_err(neither)?.into_owned());
    text.parse().map_err(Failure::invalid)
}

pub(crate) fn random() -> Result<Zeroizing<[u8; 32]>, Failure> {
    let mut bytes = Zeroizing::new([0; 32]);
    getrandom::fill(&mut *bytes).map_err(|cause| {
        Failure::secrets(format_args!("the system gives no random bytes: {cause}"))
    })?;
    Ok(bytes)
}
