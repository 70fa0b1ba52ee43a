//! The rules of well-formedness that quick-xml leaves to its caller.
//!
//! Detail is passed on as it came, so whatever a stricter receiver would choke on stops here.

use quick_xml::events::BytesRef;

/// Whether XML 1.0 can hold `character` at all, even as a reference.
pub(super) fn is_allowed(character: char) -> bool {
    !matches!(character, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}')
}

/// The first character that XML cannot hold, and its offset.
pub(super) fn find_forbidden(text: &str) -> Option<(usize, char)> {
    // Without an early exit the compiler checks many bytes at once. 0xEF opens U+FFFE and U+FFFF.
    let suspect = text.bytes().fold(false, |suspect, byte| {
        suspect
            | ((byte < b' ') & (byte != b'\n') & (byte != b'\t') & (byte != b'\r'))
            | (byte == 0xEF)
    });
    suspect.then(|| text.char_indices().find(|(_, character)| !is_allowed(*character)))?
}

#[inline]
pub(super) fn is_name(name: &str) -> bool {
    // Nearly every name is only letters, which is quicker to see.
    (!name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphabetic())) || is_other_name(name)
}

fn is_other_name(name: &str) -> bool {
    let opens = |c: char| c.is_ascii_alphabetic() || c == '_' || c == ':' || is_wide_letter(c);
    let continues = |c: char| opens(c) || c.is_ascii_digit() || c == '-' || c == '.';
    name.starts_with(opens) && name.chars().all(continues)
}

/// XML leaves out the combining marks, and the letters among the symbols.
fn is_wide_letter(character: char) -> bool {
    matches!(character, 'À'..='\u{2FF}' | '\u{370}'..='\u{218F}' | '\u{2C00}'..)
        && character.is_alphabetic()
}

/// Whether attribute values need no unescaping or normalising.
pub(super) fn is_plain(values: &str) -> bool {
    let is_odd = |odd, byte: &u8| odd | (*byte == b'&') | (*byte == b'<') | (*byte < b' ');
    // Each block takes a few instructions. The last overlaps the others, to leave no slow remainder.
    let (bytes, last) = (values.as_bytes(), values.as_bytes().last_chunk::<16>());
    let Some(last) = last else { return !bytes.iter().fold(false, is_odd) };
    bytes.as_chunks().0.iter().chain([last]).all(|block| !block.iter().fold(false, is_odd))
}

/// Takes ` name="value"` off the front of `rest`, if the name is all letters. Nearly every attribute
/// is so, and this finds and checks one in less time than quick-xml takes to find it.
#[inline]
pub(super) fn take_usual_attribute<'a>(rest: &mut &'a str) -> Option<(&'a str, &'a str)> {
    let text = rest.strip_prefix(' ')?;
    let letters =
        text.bytes().position(|byte| !byte.is_ascii_alphabetic()).filter(|&count| count > 0)?;
    let (name, text) = text.split_at(letters);
    let &[b'=', quote @ (b'"' | b'\''), ..] = text.as_bytes() else { return None };
    let text = &text[2..];
    let end = text.bytes().position(|byte| byte == quote)?;
    *rest = &text[end + 1..];
    Some((name, &text[..end]))
}

/// The character that `&…;` stands for. Without a DTD there are only five named ones.
pub(super) fn resolve(reference: &BytesRef<'_>) -> Option<char> {
    match reference.resolve_char_ref().ok()? {
        Some(character) => is_allowed(character).then_some(character),
        None => quick_xml::escape::resolve_xml_entity(reference)?.chars().next(),
    }
}
