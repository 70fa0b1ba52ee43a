//! Tells what a file is by its content.

use picket_cot::{Document, text};
use picket_formats::archive::File;
use picket_mesh::MissionKey;
use picket_trust::Invitation;

use crate::{access::MAX_LINK_BYTES, api::Failure, secrets::qr};

/// A file that is not for the map.
pub(super) enum Credential {
    Key(MissionKey),
    /// Preferences with a server, a certificate, a private key, or a server's link.
    Server,
}

/// `None` if it may be for the map.
pub(super) fn credential(file: &File) -> Result<Option<Credential>, Failure> {
    if qr::is_image(&file.bytes) {
        let texts = qr::texts(&file.bytes)?;
        let found = texts.iter().find_map(|text| link(text));
        return found.map(Some).ok_or_else(|| {
            Failure::invalid("this QR code holds neither a mission key nor a server")
        });
    }
    let linked = (file.bytes.len() <= MAX_LINK_BYTES)
        .then(|| link(&text::decode_file(&file.bytes)))
        .flatten();
    Ok(linked.or(is_for_a_server(file).then_some(Credential::Server)))
}

pub(super) fn is_for_a_server(File { bytes, .. }: &File) -> bool {
    const HEAD_BYTES: usize = 64 * 1024;
    let text = text::decode_file(&bytes[..bytes.len().min(HEAD_BYTES)]);
    match Document::root_name(&text) {
        Some(root) => {
            root.eq_ignore_ascii_case("preferences")
                && text.to_ascii_lowercase().contains("connectstring")
        }
        // A DER file opens with a sequence of more than 127 bytes.
        None => {
            matches!(bytes[..], [0x30, 0x80..=0x83, ..])
                || (["CERTIFICATE-----", "PRIVATE KEY-----"].iter().any(|mark| text.contains(mark))
                    && !text.trim_start().starts_with('{'))
        }
    }
}

fn link(text: &str) -> Option<Credential> {
    let lower = text.trim().to_ascii_lowercase();
    let is_invitation = lower.starts_with("tak:")
        || (lower.contains([':', ','])
            && !lower.contains("://")
            && lower.parse::<Invitation>().is_ok())
        || (lower.starts_with('{') && lower.contains("servercredentials"));
    text.parse().ok().map(Credential::Key).or(is_invitation.then_some(Credential::Server))
}
