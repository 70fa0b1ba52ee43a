//! Bytes to text, however a device or an editor encoded them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The bytes are not text in any encoding that they mark or declare.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line} is not valid {encoding}; send or save it as UTF-8")]
pub struct NotText {
    encoding: &'static str,
    line: usize,
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark.
///
/// An XML declaration counts only when the bytes are neither, because real clients declare
/// UTF-16 and send UTF-8.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, NotText> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=0x7F, 0, ..] => (UTF_16LE, 0),
        [0, 1..=0x7F, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark_length..];
    let as_text = |encoding: &'static Encoding| {
        encoding.decode_without_bom_handling_and_without_replacement(bytes)
    };
    as_text(encoding).or_else(|| as_text(declared_encoding(bytes)?)).ok_or_else(|| {
        let (lossy, _) = encoding.decode_without_bom_handling(bytes);
        let line = lossy.split('\n').take_while(|line| !line.contains('\u{FFFD}')).count() + 1;
        NotText { encoding: encoding.name(), line }
    })
}

/// Decodes a file that a person may have saved. One that names no encoding and is not Unicode is
/// taken for Windows-1252, unless it is UTF-8 but for a few stray bytes.
pub fn decode_file(bytes: &[u8]) -> Cow<'_, str> {
    decode(bytes).unwrap_or_else(|_| {
        let accents = bytes
            .utf8_chunks()
            .flat_map(|run| run.valid().chars())
            .filter(|letter| !letter.is_ascii());
        let strays = bytes.utf8_chunks().filter(|run| !run.invalid().is_empty());
        let encoding = if accents.count() > strays.count() { UTF_8 } else { WINDOWS_1252 };
        encoding.decode(bytes).0
    })
}

/// The words of some HTML, such as a map's credit or a placemark's description.
pub fn without_tags(html: &str) -> String {
    const ENTITIES: [(&str, &str); 7] = [
        ("&copy;", "©"),
        ("&nbsp;", " "),
        ("&quot;", "\""),
        ("&#39;", "'"),
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&amp;", "&"),
    ];
    let mut pieces = html.split('<');
    let mut words = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_tag = piece.starts_with(|c: char| c.is_ascii_alphabetic() || "/!".contains(c));
        words.extend(
            piece.split_once('>').filter(|_| is_tag).map_or(["<", piece], |(_, rest)| [" ", rest]),
        );
    }
    let lines = words.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    let words = lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
    ENTITIES.iter().fold(words, |words, (entity, character)| words.replace(entity, character))
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let bytes = bytes.trim_ascii_start();
    let declaration = str::from_utf8(&bytes[..memchr::memmem::find(bytes, b"?>")? + 2]).ok()?;
    let quick_xml::events::Event::Decl(declaration) =
        quick_xml::Reader::from_str(declaration).read_event().ok()?
    else {
        return None;
    };
    let label = declaration.encoding()?.ok()?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}
