//! A device's Ed25519 key, and the uid that derives from it.

use std::fmt;

use base64::{Engine, engine::general_purpose::STANDARD};
use ed25519_dalek::{Signature, Signer, VerifyingKey};
use sha2::{Digest, Sha256};

use crate::Uid;

/// How every Picket's uid begins.
pub const UID_PREFIX: &str = "PICKET-";

/// Bytes of the key's hash in a uid. This is enough to prevent finding a second matching key.
pub const UID_BYTES: usize = 16;

/// This device's private key. It is wiped from memory when dropped, and never printed.
#[derive(Clone, PartialEq, Eq)]
pub struct SigningKey {
    key: ed25519_dalek::SigningKey,
    uid: Uid,
}

impl SigningKey {
    /// The key that 32 random bytes give.
    pub fn from_seed(seed: &[u8; 32]) -> Self {
        let key = ed25519_dalek::SigningKey::from_bytes(seed);
        Self { uid: uid(&key.verifying_key()), key }
    }

    /// The bytes that it was made from.
    pub fn seed(&self) -> &[u8; 32] {
        self.key.as_bytes()
    }

    /// The device's uid, which nobody without this key can sign for.
    pub fn uid(&self) -> &Uid {
        &self.uid
    }

    /// The public key, in base64.
    pub fn public(&self) -> String {
        STANDARD.encode(self.key.verifying_key())
    }

    /// A signature, in base64. `message` must begin with a label that says what it is for.
    pub fn sign(&self, message: &[u8]) -> String {
        STANDARD.encode(self.key.sign(message).to_bytes())
    }
}

impl fmt::Debug for SigningKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SigningKey({})", self.uid)
    }
}

/// The uid of the device that made `signature`, if it is good. Key and signature are in base64.
pub fn signer(public: &str, message: &[u8], signature: &str) -> Option<Uid> {
    let public = VerifyingKey::from_bytes(&STANDARD.decode(public).ok()?.try_into().ok()?).ok()?;
    let signature = Signature::from_slice(&STANDARD.decode(signature).ok()?).ok()?;
    public.verify_strict(message, &signature).ok().map(|()| uid(&public))
}

/// Whether `uid` claims to be a Picket's.
pub(crate) fn is_picket(uid: &str) -> bool {
    uid.starts_with(UID_PREFIX)
}

pub(super) fn uid_of(public: &[u8]) -> Option<Uid> {
    VerifyingKey::try_from(public).ok().map(|public| uid(&public))
}

fn uid(public: &VerifyingKey) -> Uid {
    Uid::from(&*format!("{UID_PREFIX}{}", hex::encode_upper(&Sha256::digest(public)[..UID_BYTES])))
}
