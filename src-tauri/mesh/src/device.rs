//! A device's identity: an Ed25519 key, and the uid that derives from it.

use std::fmt;

use base64::{Engine, engine::general_purpose::STANDARD};
use ed25519_dalek::{Signature, Signer, SigningKey, VerifyingKey};
use picket_core::Uid;
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use crate::MissionKey;

const UID_PREFIX: &str = "PICKET-";

/// Bytes of the key's hash in a uid. This is enough to prevent finding a second matching key.
const UID_BYTES: usize = 16;

/// This device's private key. It is wiped from memory when dropped, and never printed.
#[derive(Clone, PartialEq, Eq)]
pub struct DeviceKey {
    signing: SigningKey,
    uid: Uid,
}

impl DeviceKey {
    /// The key that 32 random bytes give.
    pub fn from_seed(seed: &[u8; 32]) -> Self {
        let signing = SigningKey::from_bytes(seed);
        Self { uid: uid(&signing.verifying_key()), signing }
    }

    /// The device's uid, which nobody without this key can sign for.
    pub fn uid(&self) -> &Uid {
        &self.uid
    }

    /// A secret for another purpose, named by `label`, which gives nothing of this key away.
    pub fn derive(&self, label: &str) -> Zeroizing<[u8; 32]> {
        Zeroizing::new(MissionKey::from_bytes(self.signing.to_bytes()).tag(label, &[]))
    }

    /// The public key, in base64.
    pub(crate) fn public(&self) -> String {
        STANDARD.encode(self.signing.verifying_key())
    }

    /// A signature, in base64.
    pub(crate) fn sign(&self, message: &[u8]) -> String {
        STANDARD.encode(self.signing.sign(message).to_bytes())
    }
}

impl fmt::Debug for DeviceKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "DeviceKey({})", self.uid)
    }
}

/// The uid of the device that made `signature`, if it is good. Key and signature are in base64.
pub(crate) fn signer(public: &str, message: &[u8], signature: &str) -> Option<Uid> {
    let public = VerifyingKey::from_bytes(&STANDARD.decode(public).ok()?.try_into().ok()?).ok()?;
    let signature = Signature::from_slice(&STANDARD.decode(signature).ok()?).ok()?;
    public.verify_strict(message, &signature).ok().map(|()| uid(&public))
}

/// Whether `text` has the form of a mesh device's uid.
pub fn is_device_uid(text: &str) -> bool {
    leading_uid(text) == Some(text)
}

/// The device uid that `text` begins with, as the uid of that device's alert does.
pub(crate) fn leading_uid(text: &str) -> Option<&str> {
    let uid = text.get(..UID_PREFIX.len() + 2 * UID_BYTES)?;
    uid.strip_prefix(UID_PREFIX)?.bytes().all(|byte| byte.is_ascii_hexdigit()).then_some(uid)
}

fn uid(public: &VerifyingKey) -> Uid {
    Uid::from(&*format!("{UID_PREFIX}{}", hex::encode_upper(&Sha256::digest(public)[..UID_BYTES])))
}
