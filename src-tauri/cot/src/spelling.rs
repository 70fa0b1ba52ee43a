//! Checks whether an event's XML is in the form that every TAK reader accepts. If so, it is passed
//! on unchanged.

use crate::{Element, Event, Timestamp};

const END: &str = "</event>";

/// Too few characters for a number to overflow.
const NUMBER_BYTES: usize = 32;

/// Whether rewriting `event` would change nothing that a reader sees.
pub(crate) fn is_usual(event: &Event) -> bool {
    let root = event.root();
    let says = |name, value| root.attribute(name) == Some(value);
    let is_dated = |name| root.attribute(name).and_then(Timestamp::parse_usual).is_some();
    let xml = root.outer_xml();
    says("version", "2.0")
        && says("uid", event.uid())
        && says("type", event.cot_type())
        && says("how", event.how())
        && ["time", "start", "stale"].into_iter().all(is_dated)
        && holds_point_and_detail(root)
        && xml.starts_with("<event ")
        // Stream readers cut at the first of these.
        && xml.strip_suffix(END).is_some_and(|inside| !inside.contains(END))
}

fn holds_point_and_detail(root: Element<'_>) -> bool {
    let mut children = root.children();
    let Some((point, detail)) = children.next().zip(children.next()) else { return false };
    let is_given = |name| point.attribute(name).is_some_and(is_decimal);
    (point.name(), detail.name()) == ("point", "detail")
        && point.outer_xml().len() + detail.outer_xml().len() == root.inner_xml().len()
        && point.inner_xml().is_empty()
        && point.attributes().len() == 5
        && ["lat", "lon", "hae", "ce", "le"].into_iter().all(is_given)
}

/// The parser has already read it as a number.
fn is_decimal(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let is_digit = |character: char| character.is_ascii_digit();
    digits.len() <= NUMBER_BYTES
        && digits.starts_with(is_digit)
        && digits.ends_with(is_digit)
        && digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
}
