//! The mission key: 32 bytes that everyone on a team holds.

use std::{fmt, str::FromStr};

use aes_gcm::Aes256Gcm;
use base64::{Engine, engine::general_purpose};
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;
use zeroize::Zeroizing;

const SCHEME: &str = "takcan-mesh-psk://";

/// Several times a link with every character percent-encoded.
const MAX_TEXT_BYTES: usize = 1024;

/// The mission key. It is wiped from memory when dropped, and never printed.
#[derive(Clone, PartialEq, Eq)]
pub struct MissionKey(Zeroizing<[u8; 32]>);

/// Why text is not a mission key. None of these repeats the text, which may be nearly one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum BadKey {
    #[error("there is no key here; a key looks like takcan-mesh-psk://…")]
    Empty,
    #[error("this is a link to something else; a key looks like takcan-mesh-psk://…")]
    OtherLink,
    #[error("this is not a mission key; a key is takcan-mesh-psk:// and 44 characters of base64")]
    NotBase64,
    #[error("this key has {0} bytes rather than 32; copy the whole of it")]
    Length(usize),
}

impl MissionKey {
    /// Takes 32 random bytes as a key.
    pub fn from_bytes(bytes: [u8; 32]) -> Self {
        Self(Zeroizing::new(bytes))
    }

    /// The key as its QR code holds it.
    pub fn link(&self) -> Zeroizing<String> {
        let encoded = Zeroizing::new(general_purpose::STANDARD.encode(self.0.as_slice()));
        Zeroizing::new([SCHEME, &encoded].concat())
    }

    /// Twelve digits that two people can compare aloud, and that give nothing of the key away.
    pub fn fingerprint(&self) -> String {
        let [a, b, c, d, e, f, ..] = self.tag("picket-mesh/1 fingerprint", &[]);
        [[a, b], [c, d], [e, f]]
            .map(|pair| format!("{:04}", u16::from_be_bytes(pair) % 10_000))
            .join(" ")
    }

    /// The key of the mission's channel on radios. It gives nothing of this one away.
    pub fn radio_key(&self) -> Zeroizing<[u8; 32]> {
        self.tag("picket-radio/1 channel key", &[]).into()
    }

    /// HMAC-SHA256 of `label` and then `data`. Only the Bluetooth answer may use an input of
    /// exactly 32 bytes, because anybody can make a node compute that tag.
    pub(crate) fn tag(&self, label: &str, data: &[u8]) -> [u8; 32] {
        self.mac(label, data).finalize().into_bytes().into()
    }

    /// Whether `tag` is that of `label` and `data`, in constant time.
    pub(crate) fn vouches(&self, label: &str, data: &[u8], tag: &[u8]) -> bool {
        self.mac(label, data).verify_slice(tag).is_ok()
    }

    /// AES-256-GCM under this key, which the specification has Bluetooth use as it is.
    pub(crate) fn cipher(&self) -> Aes256Gcm {
        <Aes256Gcm as aes_gcm::KeyInit>::new((&*self.0).into())
    }

    fn mac(&self, label: &str, data: &[u8]) -> Hmac<Sha256> {
        #[expect(clippy::expect_used, reason = "HMAC takes a key of any length")]
        let mac = Hmac::new_from_slice(self.0.as_slice()).expect("any length");
        mac.chain_update(label).chain_update(data)
    }
}

/// Reads a link however it was copied. A URL parser would lower-case the key as if it were a host.
impl FromStr for MissionKey {
    type Err = BadKey;

    fn from_str(text: &str) -> Result<Self, BadKey> {
        let text =
            text.trim_matches(|c: char| c.is_whitespace() || "\u{FEFF}\u{200B}\0\"'<>".contains(c));
        if text.len() > MAX_TEXT_BYTES {
            return Err(BadKey::NotBase64);
        }
        let decoded = Zeroizing::new(
            percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned(),
        );
        let encoded = match decoded.split_once("://") {
            Some((scheme, rest)) if SCHEME.trim_end_matches("://").eq_ignore_ascii_case(scheme) => {
                rest
            }
            Some(_) => return Err(BadKey::OtherLink),
            None => &decoded,
        };
        let standard = encoded.chars().filter(|c| !c.is_whitespace()).map(|c| match c {
            '-' => '+',
            '_' => '/',
            other => other,
        });
        let standard = Zeroizing::new(standard.collect::<String>());
        // A system that opens the link may add a slash. No key ends in one.
        let bare = standard.strip_suffix('/').unwrap_or(&standard).trim_end_matches('=');
        let bytes =
            general_purpose::STANDARD_NO_PAD.decode(bare).map(Zeroizing::new).map_err(|_| {
                let legible = bare.chars().all(|c| c.is_ascii_alphanumeric() || "+/".contains(c));
                if legible && bare.len() != 43 {
                    BadKey::Length(bare.len() * 3 / 4)
                } else {
                    BadKey::NotBase64
                }
            })?;
        match bytes.as_slice().try_into() {
            Ok(bytes) => Ok(Self::from_bytes(bytes)),
            Err(_) if bytes.is_empty() => Err(BadKey::Empty),
            Err(_) => Err(BadKey::Length(bytes.len())),
        }
    }
}

impl fmt::Debug for MissionKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "MissionKey({})", self.fingerprint())
    }
}
