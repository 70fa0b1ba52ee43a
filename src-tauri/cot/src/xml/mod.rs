//! XML in and out. quick-xml makes the tokens; this module checks, indexes and writes them.

mod document;
mod element;
mod index;
mod syntax;
mod tag;
mod tree;

pub use document::Document;
pub use element::Element;
pub use tag::Tag;
pub(crate) use tag::{DECLARATION, hide_event_ends};
pub(crate) use tree::{Span, Tree};
