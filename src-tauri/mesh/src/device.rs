//! A device's identity on the mesh: its key, and the form of its uid.

use std::fmt;

pub(crate) use picket_core::signature::signer;
use picket_core::{
    Uid,
    signature::{SigningKey, UID_BYTES, UID_PREFIX},
};
use zeroize::Zeroizing;

use crate::MissionKey;

/// This device's private key. It is wiped from memory when dropped, and never printed.
#[derive(Clone, PartialEq, Eq)]
pub struct DeviceKey(SigningKey);

impl DeviceKey {
    /// The key that 32 random bytes give.
    pub fn from_seed(seed: &[u8; 32]) -> Self {
        Self(SigningKey::from_seed(seed))
    }

    /// The device's uid, which nobody without this key can sign for.
    pub fn uid(&self) -> &Uid {
        self.0.uid()
    }

    /// A secret for another purpose, named by `label`, which gives nothing of this key away.
    pub fn derive(&self, label: &str) -> Zeroizing<[u8; 32]> {
        Zeroizing::new(MissionKey::from_bytes(*self.0.seed()).tag(label, &[]))
    }

    /// What it signs with.
    pub fn signing_key(&self) -> &SigningKey {
        &self.0
    }
}

impl fmt::Debug for DeviceKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "DeviceKey({})", self.uid())
    }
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
