//! What makes two events the same one, whatever path each took and whatever its encoding.

use std::hash::{BuildHasher, Hasher};

use foldhash::quality::RandomState;
use picket_cot::{Element, Event};
use sha2::{Digest, Sha256};

/// Names an event. It is the same on every node and in every run, and so can be stored and sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EventId([u8; 16]);

impl EventId {
    /// The id of `event`.
    pub fn of(event: &Event) -> Self {
        Self(fingerprint(&Stable, event).to_be_bytes())
    }

    /// As it is stored and sent.
    pub fn bytes(self) -> [u8; 16] {
        self.0
    }
}

impl From<[u8; 16]> for EventId {
    fn from(bytes: [u8; 16]) -> Self {
        Self(bytes)
    }
}

/// Hashes a list of byte strings.
pub(crate) trait PartsHash {
    fn hash(&self, parts: &[&[u8]]) -> u128;
}

/// SHA-256 of each part after its length. `docs/reference/mesh-protocol.md` specifies the ids that it gives.
struct Stable;

impl PartsHash for Stable {
    fn hash(&self, parts: &[&[u8]]) -> u128 {
        let framed = |hash: Sha256, part: &&[u8]| {
            hash.chain_update((part.len() as u32).to_be_bytes()).chain_update(part)
        };
        let hash = parts.iter().fold(Sha256::new(), framed).finalize();
        u128::from_be_bytes(std::array::from_fn(|index| hash[index]))
    }
}

/// A much faster hash, for position reports. It is valid for one run only.
impl PartsHash for RandomState {
    fn hash(&self, parts: &[&[u8]]) -> u128 {
        let mut hasher = self.build_hasher();
        for part in parts {
            hasher.write_usize(part.len());
            hasher.write(part);
        }
        hasher.finish().into()
    }
}

/// Covers uid, type, times and content, but nothing that a path changes: the order of details and
/// attributes, the spelling of numbers, endpoints, and servers' routing marks.
pub(crate) fn fingerprint(hasher: &impl PartsHash, event: &Event) -> u128 {
    let (mut unordered, mut links) = (0u128, 0u128);
    for detail in event.details() {
        match detail.name() {
            "_flow-tags_" | "marti" | "__dest" | "__serverdestination" => {}
            // The order of links is the order of a line's vertices.
            "link" => links = chain(hasher, links, element(hasher, detail)),
            _ => unordered = unordered.wrapping_add(element(hasher, detail)),
        }
    }
    let point = event.point();
    let [lat, lon, hae] = [point.lat, point.lon, point.hae].map(f64::to_be_bytes);
    let [time, stale] = [event.time(), event.stale()].map(|time| time.millis().to_be_bytes());
    let [uid, cot_type] = [event.uid(), event.cot_type()].map(str::as_bytes);
    let [unordered, links] = [unordered, links].map(u128::to_be_bytes);
    hasher.hash(&[uid, cot_type, &time, &stale, &lat, &lon, &hae, &unordered, &links])
}

/// Recursion is as deep as the event, which the parser limits.
fn element(hasher: &impl PartsHash, node: Element<'_>) -> u128 {
    let attributes = node.attributes().map(|(name, value)| match (node.name(), name) {
        ("contact", "endpoint" | "altendpoints") => 0,
        ("track", "speed" | "course") | ("status", "battery") => {
            hasher.hash(&[name.as_bytes(), &node.number(name).unwrap_or(0.0).to_be_bytes()])
        }
        _ => hasher.hash(&[name.as_bytes(), value.as_bytes()]),
    });
    let attributes = attributes.fold(0, u128::wrapping_add);
    let children = node.children().map(|child| element(hasher, child));
    let content = children.reduce(|earlier, child| chain(hasher, earlier, child));
    let content = content.unwrap_or_else(|| hasher.hash(&[node.text().trim().as_bytes()]));
    hasher.hash(&[node.name().as_bytes(), &attributes.to_be_bytes(), &content.to_be_bytes()])
}

fn chain(hasher: &impl PartsHash, earlier: u128, next: u128) -> u128 {
    hasher.hash(&[&earlier.to_be_bytes(), &next.to_be_bytes()])
}
