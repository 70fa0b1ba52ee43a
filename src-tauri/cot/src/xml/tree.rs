//! A parsed document: its text, and a flat index into it. A node keeps very many, so it is small.

use std::ops::Range;

use super::Element;

const EQUALS_AND_QUOTE: u32 = 2;

/// A stretch of a [`Tree`]'s text.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Span {
    /// Offsets fit, because documents are limited to 64 MB.
    pub(super) fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    /// Where `part`, a slice of `whole`, lies in it.
    pub(crate) fn within(whole: &str, part: &str) -> Self {
        let start = part.as_ptr().addr() - whole.as_ptr().addr();
        Self::new(start..start + part.len())
    }

    fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// It is usually three allocations, however many elements there are.
#[derive(Clone)]
pub(crate) struct Tree {
    /// The document, followed by the plain form of each attribute value that had escapes.
    pub(super) text: String,
    /// In document order, so the root is first.
    pub(super) nodes: Vec<Node>,
    /// In document order.
    pub(super) attributes: Vec<Attribute>,
    /// The name and plain value of each [`Attribute::Unusual`].
    pub(super) unusual: Vec<(Span, Span)>,
}

/// Where an attribute lies, in half the room of two spans.
#[derive(Clone, Copy)]
pub(super) enum Attribute {
    /// Only `="` is between its name and its value, and their lengths fit.
    Usual {
        start: u32,
        name: u8,
        value: u16,
    },
    Unusual {
        index: u32,
    },
}

#[derive(Clone)]
pub(super) struct Node {
    pub(super) name: Span,
    /// The first of its attributes, which end where the next node's begin.
    pub(super) attributes: u32,
    /// What lies between the tags.
    pub(super) content: Span,
    /// The byte after the element.
    pub(super) end: u32,
    /// The first node after this one's descendants.
    pub(super) next: u32,
}

impl Tree {
    pub(crate) fn root(&self) -> Element<'_> {
        Element { tree: self, index: 0 }
    }

    #[inline]
    pub(super) fn push_attribute(&mut self, name: Span, value: Span) {
        let attribute = match (name.range().len().try_into(), value.range().len().try_into()) {
            (Ok(name_length), Ok(value_length)) if value.start == name.end + EQUALS_AND_QUOTE => {
                Attribute::Usual { start: name.start, name: name_length, value: value_length }
            }
            _ => {
                self.unusual.push((name, value));
                Attribute::Unusual { index: self.unusual.len() as u32 - 1 }
            }
        };
        self.attributes.push(attribute);
    }

    /// The name and plain value of each attribute of the `node`th element.
    #[inline]
    pub(super) fn attributes_of(&self, node: usize) -> impl ExactSizeIterator<Item = (Span, Span)> {
        let end =
            self.nodes.get(node + 1).map_or(self.attributes.len(), |next| next.attributes as usize);
        self.attributes[self.nodes[node].attributes as usize..end].iter().map(|attribute| {
            match *attribute {
                Attribute::Usual { start, name, value } => {
                    let name = Span { start, end: start + u32::from(name) };
                    let start = name.end + EQUALS_AND_QUOTE;
                    (name, Span { start, end: start + u32::from(value) })
                }
                Attribute::Unusual { index } => self.unusual[index as usize],
            }
        })
    }

    #[inline]
    pub(crate) fn get(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// Names are short and seldom the same, so this beats a call to compare memory.
    #[inline]
    pub(super) fn says(&self, span: Span, name: &str) -> bool {
        span.range().len() == name.len()
            && self.text.as_bytes()[span.range()].iter().zip(name.bytes()).all(|(a, b)| *a == b)
    }

    pub(crate) fn span_of(&self, part: &str) -> Span {
        Span::within(&self.text, part)
    }

    pub(crate) fn size(&self) -> usize {
        self.text.len()
    }

    /// Roughly the memory that this holds.
    pub(crate) fn weight(&self) -> usize {
        let Self { text, nodes, attributes, unusual } = self;
        text.len() + size_of_val(&**nodes) + size_of_val(&**attributes) + size_of_val(&**unusual)
    }
}
