//! Seals an addressed event so that only its addressees can read it.
//!
//! The event is encrypted once, under a new key. That key is then sealed to each addressee with HPKE
//! (RFC 9180). The result travels inside an ordinary CoT event, which version 1 also carries.

use std::time::Duration;

use aes_gcm::{
    Aes256Gcm, KeyInit,
    aead::{Aead, Payload},
};
use base64::{Engine, engine::general_purpose::STANDARD};
use hpke::{
    Deserializable, Kem, OpModeR, OpModeS, Serializable, aead::AesGcm256, kdf::HkdfSha256,
    kem::X25519HkdfSha256 as X25519,
};
use picket_core::{SEALED_TYPE, Uid};
use picket_cot::{Draft, Event, Tag, Timestamp};
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::{DeviceKey, FrameError, envelope::Digest};

const KEY_LABEL: &str = "picket-mesh/2 sealing key";
const INFO: &[u8] = b"picket-mesh/2 seal";
const ELEMENT: &str = "__sealed";

/// For each addressee: HPKE's encapsulated key, and then the event's key with its tag.
const ENCAPSULATED_BYTES: usize = 32;
const SLOT_BYTES: usize = ENCAPSULATED_BYTES + 32 + 16;

/// Each key encrypts only one event.
const NONCE: [u8; 12] = [0; 12];

/// The public key to which events for a device are sealed. The device signs it in its discovery.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SealingKey(#[serde(with = "hex")] pub(crate) [u8; 32]);

impl DeviceKey {
    pub(crate) fn sealing_key(&self) -> SealingKey {
        SealingKey(self.sealing_pair().1.to_bytes().into())
    }

    fn sealing_pair(&self) -> (<X25519 as Kem>::PrivateKey, <X25519 as Kem>::PublicKey) {
        X25519::derive_keypair(&*self.derive(KEY_LABEL))
    }
}

/// Wraps `event` for the devices `to`, which have these `keys`. A later wrapper with the same `name`
/// replaces it. `None` if a key is unusable.
pub(crate) fn seal(
    event: &Event,
    origin: &str,
    (to, keys): (&[Uid], &[SealingKey]),
    name: Digest,
    time: Timestamp,
) -> Option<Event> {
    let (mut key, aad) = (Zeroizing::new([0; 32]), origin.as_bytes());
    getrandom::fill(&mut *key).ok()?;
    let mut bytes = Vec::new();
    for SealingKey(public) in keys {
        let public = <X25519 as Kem>::PublicKey::from_bytes(public).ok()?;
        let (encapsulated, sealed) = hpke::single_shot_seal::<AesGcm256, HkdfSha256, X25519>(
            &OpModeS::Base,
            &public,
            INFO,
            &*key,
            aad,
        )
        .ok()?;
        bytes.extend(encapsulated.to_bytes());
        bytes.extend(sealed);
    }
    let xml = event.xml();
    let cipher = Aes256Gcm::new((&*key).into());
    bytes.extend(cipher.encrypt(&NONCE.into(), Payload { msg: xml.as_bytes(), aad }).ok()?);
    // Version 1 takes an event without a destination to be for everyone.
    Draft::new(&hex::encode(name.bytes()), SEALED_TYPE, time, Duration::ZERO)
        .with(Tag::new("__dest").set("uid", to.first()?))
        .with(Tag::new(ELEMENT).text(&STANDARD.encode(bytes)))
        .finish()
        .ok()
}

/// The event in a `wrapper` that `origin` made for the devices `to`, if this one is among them.
pub(crate) fn open(
    device: &DeviceKey,
    wrapper: &Event,
    origin: &str,
    to: &[Uid],
) -> Option<Result<Event, FrameError>> {
    let (place, aad) = (to.iter().position(|uid| uid == device.uid())?, origin.as_bytes());
    let decrypt = || {
        let bytes = STANDARD.decode(&*wrapper.detail(ELEMENT)?.text()).ok()?;
        let (slots, msg) = bytes.split_at_checked(to.len() * SLOT_BYTES)?;
        let (encapsulated, sealed) =
            slots.chunks(SLOT_BYTES).nth(place)?.split_at(ENCAPSULATED_BYTES);
        let encapsulated = <X25519 as Kem>::EncappedKey::from_bytes(encapsulated).ok()?;
        let private = device.sealing_pair().0;
        let key = hpke::single_shot_open::<AesGcm256, HkdfSha256, X25519>(
            &OpModeR::Base,
            &private,
            &encapsulated,
            INFO,
            sealed,
            aad,
        );
        let cipher = Aes256Gcm::new_from_slice(&Zeroizing::new(key.ok()?)).ok()?;
        String::from_utf8(cipher.decrypt(&NONCE.into(), Payload { msg, aad }).ok()?).ok()
    };
    Some(decrypt().ok_or(FrameError::Malformed("seal")).and_then(|xml| Ok(Event::from_xml(&xml)?)))
}
