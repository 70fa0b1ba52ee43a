//! Holds Picket's reading of XML against that of roxmltree, which shares no code with quick-xml.

use picket_cot::{Element, limits};
use roxmltree::Node;

/// `root` is within the limits and well-formed, and says the same to the other parser.
pub fn check(root: Element<'_>) {
    check_limits(root, 1);
    // Picket passes prefixes on unread, while roxmltree wants each declared.
    let is_qualified = |name: &str| name.contains(':') || name == "xmlns";
    let has_namespaces = root.descendants().chain([root]).any(|element| {
        is_qualified(element.name()) || element.attributes().any(|(name, _)| is_qualified(name))
    });
    if !has_namespaces {
        // XML 1.0 §2.11, which roxmltree misses for a carriage return before a reference.
        let xml = root.outer_xml().replace("\r\n", "\n").replace('\r', "\n");
        let theirs = roxmltree::Document::parse(&xml);
        compare(root, theirs.unwrap_or_else(|cause| panic!("{cause}: {root:?}")).root_element());
    }
}

fn check_limits(element: Element<'_>, depth: usize) {
    assert!(depth <= limits::DEPTH && element.attributes().len() <= limits::ATTRIBUTES);
    element.children().for_each(|child| check_limits(child, depth + 1));
}

fn compare(ours: Element<'_>, theirs: Node<'_, '_>) {
    assert_eq!(ours.name(), theirs.tag_name().name());
    let attributes = theirs.attributes().map(|attribute| (attribute.name(), attribute.value()));
    assert_eq!(ours.attributes().collect::<Vec<_>>(), attributes.collect::<Vec<_>>());
    let text = theirs.descendants().filter(Node::is_text).filter_map(|node| node.text());
    assert_eq!(ours.text(), text.collect::<String>(), "{ours:?}");
    let children = || theirs.children().filter(Node::is_element);
    assert_eq!(ours.children().count(), children().count());
    ours.children().zip(children()).for_each(|(ours, theirs)| compare(ours, theirs));
}
