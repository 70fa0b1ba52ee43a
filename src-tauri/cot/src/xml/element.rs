//! A read-only view of the elements of a parsed document.

use std::{borrow::Cow, fmt, str::FromStr};

use quick_xml::{Reader, events::Event as Token};

use super::{
    syntax,
    tree::{Node, Span, Tree},
};

/// One element of an event. Copying it is free.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub(super) tree: &'a Tree,
    pub(super) index: u32,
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
        let spans = self.tree.attributes_of(self.index as usize);
        spans.map(move |(name, value)| (self.tree.get(name), self.tree.get(value)))
    }

    /// An attribute exactly as it was sent.
    #[inline]
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        let mut spans = self.tree.attributes_of(self.index as usize);
        spans.find(|(found, _)| self.tree.says(*found, name)).map(|(_, value)| self.tree.get(value))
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
