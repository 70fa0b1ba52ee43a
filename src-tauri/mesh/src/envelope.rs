//! The JSON envelope, and its origin's signature.

use std::{borrow::Cow, collections::BTreeMap};

use picket_core::Uid;
use serde::{Deserialize, Serialize};
use serde_json::{Value, value::RawValue};
use sha2::Digest as _;

use crate::{DeviceKey, FrameError, MAX_HOPS, device};

const LABEL: &[u8] = b"picket-mesh/1 envelope";

/// Fields beyond this many are refused.
const MAX_FIELDS: usize = 64;

/// Room for the envelope of a position report, so that a buffer need not grow.
const USUAL_BYTES: usize = 2048;

/// A short name for something, from a hash of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Digest(#[serde(with = "hex")] [u8; 16]);

impl Digest {
    pub(crate) fn of<'a>(parts: impl IntoIterator<Item = &'a str>) -> Self {
        let hash = sha2::Sha256::digest(framed(Vec::with_capacity(128), parts));
        Self(std::array::from_fn(|index| hash[index]))
    }

    pub(crate) fn bytes(self) -> [u8; 16] {
        self.0
    }
}

impl From<[u8; 16]> for Digest {
    fn from(bytes: [u8; 16]) -> Self {
        Self(bytes)
    }
}

/// An envelope as it arrived. It is not verified yet.
#[derive(Debug)]
pub struct Envelope<'a> {
    /// How many more links it may cross, counting the one that it came by.
    pub ttl: u8,
    /// How many relays it has passed.
    pub hop_count: u8,
    /// The rest, each value spelt exactly as its origin signed it.
    fields: BTreeMap<Cow<'a, str>, &'a RawValue>,
}

/// An envelope whose origin signed it. Only [`Envelope::verify`] makes one.
#[derive(Debug)]
pub struct Verified<'a> {
    envelope: Envelope<'a>,
    origin: Uid,
}

/// The signed fields of an envelope, which relays do not change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signed(Box<str>);

impl<'a> Envelope<'a> {
    /// Reads the JSON. Fields that Picket does not know are kept.
    pub fn parse(json: &'a [u8]) -> Result<Self, FrameError> {
        let mut fields: BTreeMap<Cow<'_, str>, &RawValue> =
            serde_json::from_slice(json).map_err(|_| FrameError::Malformed("JSON"))?;
        if fields.len() > MAX_FIELDS {
            return Err(FrameError::Malformed("number of fields"));
        }
        let mut count = |name| {
            let count: Option<u64> = fields.remove(name).and_then(|raw| raw.get().parse().ok());
            count.map(|count| count.min(MAX_HOPS.into()) as u8).ok_or(FrameError::Malformed(name))
        };
        Ok(Self { ttl: count("ttl")?, hop_count: count("hopCount")?, fields })
    }

    /// Checks the signature, and that the key which made it is the origin's.
    pub fn verify(self) -> Result<Verified<'a>, FrameError> {
        let (key, signature): (String, String) = (self.get("key")?, self.get("signature")?);
        let signed = self
            .fields
            .iter()
            .filter(|(name, _)| *name != "signature")
            .map(|(name, raw)| (&**name, raw.get()));
        match device::signer(&key, &signed_bytes(signed), &signature) {
            Some(origin) if *origin == self.get::<String>("origin")? => {
                Ok(Verified { envelope: self, origin })
            }
            _ => Err(FrameError::Forged),
        }
    }

    /// Names the envelope by origin and id, so that nobody can use up another's ids.
    pub(crate) fn digest(&self) -> Result<Digest, FrameError> {
        Ok(Digest::of([&*self.get::<String>("origin")?, &self.get::<String>("id")?]))
    }

    /// A field. One that is absent reads as `null`.
    pub(crate) fn get<T: Deserialize<'a>>(&self, name: &'static str) -> Result<T, FrameError> {
        let json = self.fields.get(name).map_or("null", |raw| raw.get());
        serde_json::from_str(json).map_err(|_| FrameError::Malformed(name))
    }
}

impl<'a> Verified<'a> {
    /// The device that made it.
    pub fn origin(&self) -> &Uid {
        &self.origin
    }

    /// A field. One that is absent reads as `null`.
    pub fn get<T: Deserialize<'a>>(&self, name: &'static str) -> Result<T, FrameError> {
        self.envelope.get(name)
    }

    /// The envelope, to be passed on.
    pub fn signed(&self) -> Signed {
        Signed::join(self.envelope.fields.iter().map(|(name, raw)| (&**name, raw.get())))
    }

    pub(crate) fn digest(&self) -> Result<Digest, FrameError> {
        self.envelope.digest()
    }
}

impl Signed {
    /// Signs `fields` as `device`. It is named as the origin unless they name another.
    pub fn new<'a>(device: &DeviceKey, fields: impl IntoIterator<Item = (&'a str, Value)>) -> Self {
        let own = [
            ("origin", Value::from(&**device.uid())),
            ("key", device.signing_key().public().into()),
        ];
        let mut fields: BTreeMap<_, _> =
            own.into_iter().chain(fields).map(|(name, value)| (name, value.to_string())).collect();
        let signature = device
            .signing_key()
            .sign(&signed_bytes(fields.iter().map(|(name, json)| (*name, &**json))));
        fields.insert("signature", Value::from(signature).to_string());
        Self::join(fields.iter().map(|(name, json)| (*name, &**json)))
    }

    /// The whole envelope, for one link.
    pub fn to_json(&self, ttl: u8, hop_count: u8) -> String {
        format!(r#"{{"ttl":{ttl},"hopCount":{hop_count}{}}}"#, self.0)
    }

    /// As the log holds it.
    pub(crate) fn text(&self) -> &str {
        &self.0
    }

    pub(crate) fn from_text(text: String) -> Self {
        Self(text.into())
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    fn join<'a>(fields: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let mut joined = String::with_capacity(USUAL_BYTES);
        for (name, json) in fields {
            if name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
                joined.extend([",\"", name, "\":", json]);
            } else {
                joined.extend([",", &Value::from(name).to_string(), ":", json]);
            }
        }
        Self(joined.as_str().into())
    }
}

/// What is signed: each field's name and JSON text, in the order of the names.
fn signed_bytes<'a>(fields: impl Iterator<Item = (&'a str, &'a str)>) -> Vec<u8> {
    let mut label = Vec::with_capacity(USUAL_BYTES);
    label.extend(LABEL);
    framed(label, fields.flat_map(|(name, json)| [name, json]))
}

/// Appends each part after its length, so that no two lists of parts give the same bytes.
fn framed<'a>(mut bytes: Vec<u8>, parts: impl IntoIterator<Item = &'a str>) -> Vec<u8> {
    for part in parts {
        bytes.extend((part.len() as u32).to_be_bytes());
        bytes.extend(part.as_bytes());
    }
    bytes
}
