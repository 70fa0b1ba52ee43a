//! XML that is not an event: preferences, servers' answers, map sources, KML and GPX.

use quick_xml::{Reader, events::Event as Token};

use super::{Element, Tree};
use crate::{Error, text};

/// A document, read with the same checks as an event.
#[derive(Clone)]
pub struct Document(Tree);

impl Document {
    /// The most that is read. Its index can take a few times as much.
    pub const MAX_BYTES: usize = 64 * 1024 * 1024;

    /// Reads XML in any encoding that [`text::decode_file`] knows.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        Self::from_text(&text::decode_file(bytes))
    }

    /// Reads XML.
    pub fn from_text(xml: &str) -> Result<Self, Error> {
        if xml.len() > Self::MAX_BYTES {
            return Err(Error::malformed(Self::MAX_BYTES, "the file is over the limit of 64 MB"));
        }
        Tree::parse_up_to(xml, usize::MAX).map(Self)
    }

    /// The name of the first element, without any prefix, if `text` begins as XML does.
    pub fn root_name(text: &str) -> Option<&str> {
        let text = text.trim_start();
        let mut reader = Reader::from_str(text.starts_with('<').then_some(text)?);
        loop {
            let start = reader.buffer_position() as usize + 1;
            match reader.read_event().ok()? {
                Token::Start(_) | Token::Empty(_) => {
                    let name = text
                        .get(start..)?
                        .split(|c: char| c.is_whitespace() || "/>".contains(c))
                        .next()?;
                    return name.rsplit(':').next();
                }
                Token::Eof => return None,
                _ => {}
            }
        }
    }

    /// Its outermost element.
    pub fn root(&self) -> Element<'_> {
        self.0.root()
    }

    /// The elements of this name, at any depth, as [`Element::is`] matches it.
    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = Element<'a>> {
        self.root().descendants().filter(move |element| element.is(name))
    }
}
