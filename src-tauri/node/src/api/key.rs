//! The mission key, as the window shows and changes it.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// The mission key, without the key itself.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct KeyStatus {
    /// Twelve digits to compare aloud. Without a key, a mesh that is on is open to anybody.
    pub fingerprint: Option<String>,
    /// The key was wiped. The mesh stays down until there is a new one, or it is allowed to be open.
    pub wiped: bool,
    /// Where it is kept.
    pub place: KeyPlace,
    /// Why the secrets cannot be read. The mesh stays down until they can.
    pub problem: Option<String>,
    /// A key that waits for the operator's yes or no.
    pub offer: Option<Offer>,
}

/// Where the mission key is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum KeyPlace {
    /// The system's keychain.
    Keychain,
    /// An owner-only file in the data folder, because there was no keychain.
    DataFolder,
    /// The file that `psk_file` names in the settings.
    PskFile,
}

/// A key that is not in use until the operator accepts it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct Offer {
    /// Its fingerprint.
    pub fingerprint: String,
    /// Where it came from.
    pub source: OfferSource,
}

/// Where an offered key came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum OfferSource {
    /// It was made here.
    Generated,
    /// The operator scanned, picked or pasted it.
    Imported,
    /// Something opened a link to it. The operator may not have meant that, so always ask.
    Link,
}

/// Something the operator asks about the mission key. A new key is first offered, then accepted.
#[derive(Clone, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum KeyCommand {
    /// Offers a new random key.
    Generate,
    /// Offers the key in a link or in bare base64.
    Import { text: String },
    /// Takes the offered key, if it is still the one with this fingerprint. Links drop at once.
    Accept { fingerprint: String },
    /// Drops the offer.
    Decline,
    /// Erases the key. Links drop at once.
    Wipe,
    /// After a wipe, lets the mesh run with no key.
    AllowOpen,
    /// Reads the secrets again, as after the keychain is unlocked.
    Retry,
}

/// The mission key itself, for the operator who asked to see it.
#[derive(Clone, Serialize, TS)]
pub struct RevealedKey {
    /// `takcan-mesh-psk://…`.
    pub link: String,
    /// Its fingerprint.
    pub fingerprint: String,
    /// Its QR code, row by row; true is dark. It needs a light margin of four modules.
    pub modules: Vec<Vec<bool>>,
}
