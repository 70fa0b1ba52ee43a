//! A read-only view of the elements of a parsed document.

use std::{borrow::Cow, fmt, ops::Range, str::FromStr};

use quick_xml::{Reader, events::Event as Token};

use super::syntax;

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

/// A document and a flat index into it: three allocations, however many elements there are.
#[derive(Clone)]
pub(crate) struct Tree {
    /// The document, followed by the plain form of each attribute value that had escapes.
    pub(super) text: String,
    /// In document order, so the root is first.
    pub(super) nodes: Vec<Node>,
    /// Names and plain values, in document order.
    pub(super) attributes: Vec<(Span, Span)>,
}

#[derive(Clone)]
pub(super) struct Node {
    pub(super) name: Span,
    pub(super) attributes: Range<u32>,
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
        self.text.len() + size_of_val(&*self.nodes) + size_of_val(&*self.attributes)
    }
}

/// One element of an event. Copying it is free.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    tree: &'a Tree,
    index: u32,
}

impl<'a> Element<'a> {
    fn node(self) -> &'a Node {
        &self.tree.nodes[self.index as usize]
    }

    /// The tag name.
    pub fn name(self) -> &'a str {
        self.tree.get(self.node().name)
    }

    /// Whether the tag has this name, in any letter case and under any namespace prefix.
    pub fn is(self, name: &str) -> bool {
        self.name().rsplit(':').next().is_some_and(|local| local.eq_ignore_ascii_case(name))
    }

    /// Names and unescaped values, in document order.
    pub fn attributes(self) -> impl ExactSizeIterator<Item = (&'a str, &'a str)> {
        self.attribute_spans()
            .iter()
            .map(|&(name, value)| (self.tree.get(name), self.tree.get(value)))
    }

    fn attribute_spans(self) -> &'a [(Span, Span)] {
        let Range { start, end } = self.node().attributes;
        &self.tree.attributes[start as usize..end as usize]
    }

    /// An attribute exactly as it was sent.
    #[inline]
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        let found = self.attribute_spans().iter().find(|(found, _)| self.tree.says(*found, name));
        found.map(|(_, value)| self.tree.get(*value))
    }

    /// An attribute without surrounding white space, unless that leaves nothing.
    #[inline]
    pub fn value(self, name: &str) -> Option<&'a str> {
        let value = self.attribute(name)?;
        let is_bare = |end: Option<&u8>| end.is_some_and(u8::is_ascii_graphic);
        if is_bare(value.as_bytes().first()) && is_bare(value.as_bytes().last()) {
            return Some(value);
        }
        Some(value.trim()).filter(|value| !value.is_empty())
    }

    /// An attribute that parses as a `T`.
    pub fn parse<T: FromStr>(self, name: &str) -> Option<T> {
        self.value(name)?.parse().ok()
    }

    /// An attribute that is a finite number.
    pub fn number(self, name: &str) -> Option<f64> {
        self.parse(name).filter(|number: &f64| number.is_finite())
    }

    /// Whether an attribute is `true`, in any letter case.
    pub fn flag(self, name: &str) -> bool {
        self.value(name).is_some_and(|value| value.eq_ignore_ascii_case("true"))
    }

    /// The elements directly inside this one.
    pub fn children(self) -> impl Iterator<Item = Element<'a>> {
        let (mut index, end) = (self.index + 1, self.node().next);
        std::iter::from_fn(move || {
            let child = (index < end).then_some(Self { index, ..self })?;
            index = child.node().next;
            Some(child)
        })
    }

    /// Every element inside this one, at any depth, in document order.
    pub fn descendants(self) -> impl Iterator<Item = Element<'a>> {
        (self.index + 1..self.node().next).map(move |index| Self { index, ..self })
    }

    /// The first child with this name.
    pub fn child(self, name: &str) -> Option<Element<'a>> {
        self.children().find(|child| self.tree.says(child.node().name, name))
    }

    /// The first child that [`Self::is`] this name.
    pub fn part(self, name: &str) -> Option<Element<'a>> {
        self.children().find(|child| child.is(name))
    }

    /// The text of that child, without surrounding white space, unless that leaves nothing.
    pub fn field(self, name: &str) -> Option<String> {
        Some(self.part(name)?.text().trim().to_owned()).filter(|text| !text.is_empty())
    }

    /// The unescaped text inside this element, without any tags.
    pub fn text(self) -> Cow<'a, str> {
        let content = self.inner_xml();
        if !content.contains(['<', '&', '\r']) {
            return Cow::Borrowed(content);
        }
        let mut text = String::new();
        // The element's own tags keep the reader from taking a leading U+FEFF for a mark.
        let mut reader = Reader::from_str(self.outer_xml());
        loop {
            match reader.read_event() {
                Ok(Token::Text(part)) => text.push_str(&part.xml10_content()),
                Ok(Token::CData(part)) => text.push_str(&part.xml10_content()),
                Ok(Token::GeneralRef(reference)) => text.extend(syntax::resolve(&reference)),
                Ok(Token::Eof) | Err(_) => return Cow::Owned(text),
                Ok(_) => {}
            }
        }
    }

    /// The element exactly as it was sent.
    pub fn outer_xml(self) -> &'a str {
        self.tree.get(self.outer())
    }

    pub(crate) fn inner_xml(self) -> &'a str {
        self.tree.get(self.node().content)
    }

    /// The content as it was sent, less the chosen children and the indentation between children.
    pub(crate) fn inner_xml_without(self, mut leave_out: impl FnMut(Self) -> bool) -> String {
        let Span { mut start, end } = self.node().content;
        let mut xml = String::new();
        let push_gap = |xml: &mut String, start, end| match self.tree.get(Span { start, end }) {
            gap if gap.trim_ascii().is_empty() => {}
            // The text on the two sides of a child that has gone must not join into `]]>`.
            gap if xml.ends_with(']') => xml.push_str(&gap.replacen(
                '>',
                "&gt;",
                gap.trim_start_matches(']').starts_with('>').into(),
            )),
            gap => xml.push_str(gap),
        };
        for child in self.children() {
            push_gap(&mut xml, start, child.outer().start);
            if !leave_out(child) {
                xml.push_str(child.outer_xml());
            }
            start = child.outer().end;
        }
        push_gap(&mut xml, start, end);
        xml
    }

    fn outer(self) -> Span {
        Span { start: self.node().name.start - 1, end: self.node().end }
    }
}

impl PartialEq for Element<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl fmt::Debug for Element<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.outer_xml().fmt(f)
    }
}
