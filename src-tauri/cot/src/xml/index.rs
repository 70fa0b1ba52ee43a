//! The one pass over an XML document: checks it and builds its [`Tree`].

use quick_xml::{
    Reader, XmlVersion,
    events::{
        BytesStart, Event as Token,
        attributes::{Attribute, Attributes},
    },
};

use super::{
    syntax,
    tree::{Node, Span, Tree},
};
use crate::{Error, limits};

/// The usual number of end tags: those of `<event>` and `<detail>`.
const USUAL_END_TAGS: usize = 2;

/// Room for more elements or attributes than this is made only as they come.
const MAX_GUESS: usize = 1024;

impl Tree {
    pub(crate) fn parse(document: &str) -> Result<Self, Error> {
        if document.len() > limits::EVENT_BYTES {
            return Err(Error::EventTooLarge);
        }
        Self::parse_up_to(document, limits::ELEMENTS)
    }

    /// The caller limits its length.
    pub(super) fn parse_up_to(document: &str, elements: usize) -> Result<Self, Error> {
        // Senders written in C often include the NUL that ends their string.
        let document = document.trim_start_matches(['\u{FEFF}', ' ', '\t', '\r', '\n']);
        let document = document.trim_end_matches(['\0', '\x1A', ' ', '\t', '\r', '\n']);
        if let Some((at, character)) = syntax::find_forbidden(document) {
            return Err(Error::malformed(at, TextError::Forbidden(character)));
        }
        Indexer { elements, ..Indexer::new(document) }.run()
    }
}

/// Why text or an attribute value is not allowed in XML.
#[derive(Debug, thiserror::Error)]
enum TextError {
    #[error("< must be written as &lt;")]
    LessThan,
    #[error("an & begins no reference that XML knows; write it as &amp;")]
    UnknownReference,
    #[error("XML cannot hold the character U+{:04X}", u32::from(*.0))]
    Forbidden(char),
}

struct Indexer<'a> {
    document: &'a str,
    tree: Tree,
    /// The nodes whose end tags are still to come.
    open: [u32; limits::DEPTH],
    depth: usize,
    /// Maximum number of elements.
    elements: usize,
}

/// The names of one element's attributes so far.
#[derive(Default)]
struct Names {
    count: usize,
    /// One hash bit for each name, so that few names need to be compared.
    sketch: u64,
}

impl<'a> Indexer<'a> {
    fn new(document: &'a str) -> Self {
        // Counting first is faster than growing, and leaves no spare capacity in stored events.
        let count = |byte| memchr::memchr_iter(byte, document.as_bytes()).count().min(MAX_GUESS);
        let nodes = Vec::with_capacity(count(b'<').saturating_sub(USUAL_END_TAGS));
        let attributes = Vec::with_capacity(count(b'='));
        let tree = Tree { text: document.to_owned(), nodes, attributes, unusual: Vec::new() };
        Self { document, tree, open: [0; limits::DEPTH], depth: 0, elements: 0 }
    }

    fn run(mut self) -> Result<Tree, Error> {
        let mut reader = Reader::from_str(self.document);
        reader.config_mut().check_comments = true;
        loop {
            let start = reader.buffer_position() as usize;
            let token = reader.read_event().map_err(|cause| self.unreadable(start, cause))?;
            let end = reader.buffer_position() as usize;
            let inside = self.depth > 0;
            let error = match token {
                Token::Start(tag) => {
                    self.open(&tag, start, end)?;
                    continue;
                }
                Token::Empty(tag) => {
                    self.open(&tag, start, end)?;
                    self.close(end, end);
                    continue;
                }
                Token::End(_) => {
                    self.close(start, end);
                    continue;
                }
                Token::Eof => return self.finish(),
                Token::DocType(_) => return Err(Error::Dtd),
                Token::Text(text) if text.trim_ascii().is_empty() => continue,
                Token::Text(_) | Token::CData(_) | Token::GeneralRef(_) if !inside => {
                    "there is text outside the root element"
                }
                Token::Text(text) if text.contains("]]>") => "text holds an unescaped ]]>",
                Token::GeneralRef(reference) if syntax::resolve(&reference).is_none() => {
                    "an & begins no reference that XML knows; write it as &amp;"
                }
                Token::Decl(_) if !self.tree.nodes.is_empty() => {
                    "another XML declaration begins; a message holds one event"
                }
                Token::PI(instruction) if inside && !is_target(instruction.target()) => {
                    "a processing instruction has a bad name"
                }
                _ => continue,
            };
            return Err(Error::malformed(start, error));
        }
    }

    fn open(&mut self, tag: &BytesStart<'_>, start: usize, end: usize) -> Result<(), Error> {
        let index = self.tree.nodes.len();
        if self.depth == limits::DEPTH {
            return Err(Error::TooDeep);
        } else if index == self.elements {
            return Err(Error::TooManyElements);
        } else if self.depth == 0 && index > 0 {
            return Err(Error::malformed(start, "another root begins; a message holds one event"));
        }
        let name = self.name(tag.name().0)?;
        let (attributes, content) = (self.tree.attributes.len() as u32, Span::new(end..end));
        self.tree.nodes.push(Node { name, attributes, content, end: 0, next: 0 });
        self.attributes(tag, start)?;
        self.open[self.depth] = index as u32;
        self.depth += 1;
        Ok(())
    }

    /// The reader has already matched the end tag with its start tag.
    fn close(&mut self, start: usize, end: usize) {
        self.depth -= 1;
        let next = self.tree.nodes.len() as u32;
        let node = &mut self.tree.nodes[self.open[self.depth] as usize];
        (node.content.end, node.end, node.next) = (start as u32, end as u32, next);
    }

    fn attributes(&mut self, tag: &BytesStart<'_>, start: usize) -> Result<(), Error> {
        let (mut rest, mut names) = (tag.attributes_raw(), Names::default());
        // One scan of all the values is faster than a scan of each.
        if syntax::is_plain(rest) {
            while let Some((key, value)) = syntax::take_usual_attribute(&mut rest) {
                self.admit(key, &mut names)?;
                let [name, value] = [key, value].map(|part| Span::within(self.document, part));
                self.tree.push_attribute(name, value);
            }
        }
        if rest.is_empty() {
            return Ok(());
        }
        // quick-xml's own check for repeats allocates.
        for attribute in Attributes::new(tag, tag.len() - rest.len()).with_checks(false) {
            let attribute = attribute.as_ref().map_err(|cause| Error::malformed(start, cause))?;
            self.admit(attribute.key.0, &mut names)?;
            self.attribute(attribute)?;
        }
        Ok(())
    }

    /// Refuses an attribute that is one too many for its element, or a repeat.
    #[inline(always)]
    fn admit(&self, key: &str, names: &mut Names) -> Result<(), Error> {
        let bit = 1 << ((key.bytes().next().map_or(0, usize::from) + 13 * key.len()) % 64);
        if names.count == limits::ATTRIBUTES {
            return Err(Error::TooManyAttributes);
        } else if names.sketch & bit != 0 {
            self.refuse_repeat(key)?;
        }
        *names = Names { count: names.count + 1, sketch: names.sketch | bit };
        Ok(())
    }

    fn refuse_repeat(&self, key: &str) -> Result<(), Error> {
        let mut earlier = self.tree.attributes_of(self.tree.nodes.len() - 1);
        if earlier.any(|(other, _)| self.tree.says(other, key)) {
            let at = Span::within(self.document, key).start as usize;
            return Err(Error::malformed(at, format_args!("the attribute {key} is repeated")));
        }
        Ok(())
    }

    fn attribute(&mut self, attribute: &Attribute<'_>) -> Result<(), Error> {
        let key = attribute.key.0;
        let name = self.name(key)?;
        let at = name.start as usize;
        if !self.document.as_bytes()[at - 1].is_ascii_whitespace() {
            return Err(Error::malformed(at, format_args!("a space must come before {key}")));
        }
        let value = if syntax::is_plain(&attribute.value) {
            Span::within(self.document, &attribute.value)
        } else {
            self.unescape(attribute)
                .map_err(|cause| Error::malformed(at, format_args!("in {key}: {cause}")))?
        };
        self.tree.push_attribute(name, value);
        Ok(())
    }

    #[cold]
    fn unescape(&mut self, attribute: &Attribute<'_>) -> Result<Span, TextError> {
        if attribute.value.contains('<') {
            return Err(TextError::LessThan);
        }
        let plain = attribute.normalized_value(XmlVersion::Implicit1_0);
        let plain = plain.map_err(|_| TextError::UnknownReference)?;
        if let Some((_, character)) = syntax::find_forbidden(&plain) {
            return Err(TextError::Forbidden(character));
        }
        let start = self.tree.text.len();
        self.tree.text.push_str(&plain);
        Ok(Span::new(start..self.tree.text.len()))
    }

    #[inline]
    fn name(&self, name: &str) -> Result<Span, Error> {
        let span = Span::within(self.document, name);
        if syntax::is_name(name) { Ok(span) } else { Err(no_name(span, name)) }
    }

    fn unreadable(&self, at: usize, cause: quick_xml::Error) -> Error {
        let opening = self.document.get(at..at + "<!DOCTYPE".len());
        if opening.is_some_and(|opening| opening.eq_ignore_ascii_case("<!DOCTYPE")) {
            return Error::Dtd;
        }
        Error::malformed(at, cause)
    }

    fn finish(self) -> Result<Tree, Error> {
        if let Some(&unclosed) = self.open[..self.depth].last() {
            let name = self.tree.get(self.tree.nodes[unclosed as usize].name);
            let cause = format_args!("it ends before </{name}>");
            return Err(Error::malformed(self.document.len(), cause));
        }
        if self.tree.nodes.is_empty() { Err(Error::Empty) } else { Ok(self.tree) }
    }
}

#[cold]
fn no_name(span: Span, name: &str) -> Error {
    Error::malformed(span.start as usize, format_args!("\"{name}\" is no name"))
}

fn is_target(name: &str) -> bool {
    syntax::is_name(name) && !name.eq_ignore_ascii_case("xml")
}
