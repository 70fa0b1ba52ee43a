//! Writes XML in which text can only ever be text.

use std::{borrow::Cow, fmt};

use quick_xml::{Reader, events::Event as Token};

use super::{Element, syntax};

/// What TAK servers expect before each event, newline included.
pub(crate) const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// An element being built. Values and text are escaped; names come from the program.
#[derive(Clone, Debug)]
#[must_use]
pub struct Tag {
    name: String,
    attributes: Vec<(String, String)>,
    /// Well-formed XML.
    content: String,
}

impl Tag {
    /// An empty element.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), attributes: Vec::new(), content: String::new() }
    }

    /// Sets an attribute, in place of any of that name.
    pub fn set(mut self, name: &str, value: impl fmt::Display) -> Self {
        let value = value.to_string();
        match self.attributes.iter_mut().find(|(found, _)| found == name) {
            Some((_, old)) => *old = value,
            None => self.attributes.push((name.into(), value)),
        }
        self
    }

    /// Sets an attribute, or removes it when there is no value.
    pub fn set_or_remove(mut self, name: &str, value: Option<impl fmt::Display>) -> Self {
        if let Some(value) = value {
            return self.set(name, value);
        }
        self.attributes.retain(|(found, _)| found != name);
        self
    }

    /// Appends text.
    pub fn text(mut self, text: &str) -> Self {
        self.content += &Escaped { text, in_attribute: false }.to_string();
        self
    }

    /// Appends a child.
    pub fn child(self, child: Tag) -> Self {
        self.xml(&child.to_string())
    }

    /// Appends children.
    pub fn children(self, children: impl IntoIterator<Item = Tag>) -> Self {
        children.into_iter().fold(self, Self::child)
    }

    /// Appends content that has been through the parser.
    pub(crate) fn xml(mut self, xml: &str) -> Self {
        self.content += xml;
        self
    }

    /// An element with the same name and attributes, and no content.
    pub(crate) fn like(element: Element<'_>) -> Self {
        let attributes = element.attributes().map(|(name, value)| (name.into(), value.into()));
        Self { attributes: attributes.collect(), ..Self::new(element.name()) }
    }
}

impl From<Element<'_>> for Tag {
    fn from(element: Element<'_>) -> Self {
        Self::like(element).xml(element.inner_xml())
    }
}

impl fmt::Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, attributes, content } = self;
        write!(f, "<{name}")?;
        for (name, text) in attributes {
            write!(f, " {name}=\"{}\"", Escaped { text, in_attribute: true })?;
        }
        if content.is_empty() { f.write_str("/>") } else { write!(f, ">{content}</{name}>") }
    }
}

/// quick-xml's own escaping leaves line breaks for a reader to normalise away, and lets through
/// characters that XML cannot hold.
struct Escaped<'a> {
    text: &'a str,
    in_attribute: bool,
}

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut written = 0;
        for (at, character) in self.text.char_indices() {
            let replacement = match character {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '\r' => "&#13;",
                '"' if self.in_attribute => "&quot;",
                '\n' if self.in_attribute => "&#10;",
                '\t' if self.in_attribute => "&#9;",
                _ if syntax::is_allowed(character) => continue,
                _ => "\u{FFFD}",
            };
            f.write_str(&self.text[written..at])?;
            f.write_str(replacement)?;
            written = at + character.len_utf8();
        }
        f.write_str(&self.text[written..])
    }
}

/// Rewrites `xml` to avoid the literal `</event>`, where stream readers split. The meaning is
/// unchanged.
pub(crate) fn hide_event_ends(xml: &str) -> Cow<'_, str> {
    const END: &str = "</event>";
    if !xml.contains(END) {
        return Cow::Borrowed(xml);
    }
    let mut rewritten = String::new();
    let mut reader = Reader::from_str(xml);
    loop {
        let start = reader.buffer_position() as usize;
        let replacement = match reader.read_event() {
            Ok(Token::Eof) | Err(_) => return Cow::Owned(rewritten),
            Ok(Token::CData(_)) => "</event]]><![CDATA[>",
            Ok(_) => "</event >",
        };
        rewritten += &xml[start..reader.buffer_position() as usize].replace(END, replacement);
    }
}
