//! XML in and out. quick-xml makes the tokens; this module checks, indexes and writes them.

mod document;
mod element;
mod index;
mod syntax;
mod tag;

pub use document::Document;
pub use element::Element;
pub(crate) use element::{Span, Tree};
pub use tag::Tag;
pub(crate) use tag::{DECLARATION, hide_event_ends};
