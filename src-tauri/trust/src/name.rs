//! Distinguished names, compared as RFC 5280 section 7.1 says.

use icu_normalizer::ComposingNormalizerBorrowed;
use x509_parser::{
    asn1_rs::{Any, Tag},
    prelude::{FromDer, X509Name},
};

/// A subject or an issuer, as DER.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Name(pub(crate) Vec<u8>);

/// One attribute's type and value.
type Attribute = (Vec<u8>, Result<String, Vec<u8>>);

impl Name {
    /// From the content of its outer sequence, which is how a trust anchor holds it.
    pub(crate) fn from_content(content: &[u8]) -> Self {
        Self(sequence(content))
    }

    /// Whether both name the same party, whatever their string types, letter case and spacing.
    pub(crate) fn matches(&self, other: &Self) -> bool {
        self == other || self.prepared().is_some_and(|own| Some(own) == other.prepared())
    }

    fn prepared(&self) -> Option<Vec<Vec<Attribute>>> {
        let (_, name) = X509Name::from_der(&self.0).ok()?;
        let parts = name.iter().map(|part| {
            let mut attributes: Vec<Attribute> = (part.iter())
                .map(|attribute| {
                    let (kind, value) = (attribute.attr_type(), attribute.attr_value());
                    let text = text(value).map(|text| prepare(&text));
                    (kind.as_bytes().into(), text.ok_or_else(|| value.data.into()))
                })
                .collect();
            // The attributes of one part are a set.
            attributes.sort();
            attributes
        });
        Some(parts.collect())
    }
}

/// The DER of a sequence with this `content`.
pub(crate) fn sequence(content: &[u8]) -> Vec<u8> {
    yasna::construct_der(|writer| writer.write_sequence(|inner| inner.next().write_der(content)))
}

fn text(value: &Any<'_>) -> Option<String> {
    let bytes = value.data;
    match value.tag() {
        Tag::Utf8String | Tag::PrintableString | Tag::Ia5String | Tag::VisibleString => {
            String::from_utf8(bytes.into()).ok()
        }
        // In practice this is Latin-1.
        Tag::TeletexString => Some(bytes.iter().copied().map(char::from).collect()),
        Tag::BmpString => {
            let (units, []) = bytes.as_chunks() else { return None };
            char::decode_utf16(units.iter().copied().map(u16::from_be_bytes))
                .map(Result::ok)
                .collect()
        }
        Tag::UniversalString => {
            let (units, []) = bytes.as_chunks() else { return None };
            units.iter().copied().map(u32::from_be_bytes).map(char::from_u32).collect()
        }
        _ => None,
    }
}

/// Folds letter case, normalises, and removes insignificant spaces (RFC 4518).
fn prepare(text: &str) -> String {
    let folded = text.to_uppercase().to_lowercase();
    let normalised = ComposingNormalizerBorrowed::new_nfkc().normalize(&folded);
    normalised.split_whitespace().collect::<Vec<_>>().join(" ")
}
