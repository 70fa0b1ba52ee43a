//! XML that is not an event: preferences, manifests and servers' answers.

use super::{Element, Tree};
use crate::{Error, text};

/// A document, read with the same checks and limits as an event.
#[derive(Clone)]
pub struct Document(Tree);

impl Document {
    /// Reads XML in any encoding that [`text::decode`] knows.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        Tree::parse(&text::decode(bytes)?).map(Self)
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
