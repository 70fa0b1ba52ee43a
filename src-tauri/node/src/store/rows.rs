//! Reading rows, and the spelling of values in them.

use std::sync::Arc;

use picket_core::Class;
use picket_cot::Event;
use rusqlite::{Connection, Row};

pub(super) const CLASSES: Words<Class> = Words(&[
    ("operator", Class::Operator),
    // Whether a device is onboarded is judged when it is heard, and not stored.
    ("guest", Class::Peer),
    ("upstream", Class::Upstream),
    ("vouched", Class::Vouched),
    ("open", Class::Open),
]);

/// Runs `take` on each row of `query`, and counts those that it could not read.
pub(super) fn each_row(
    connection: &Connection,
    query: &str,
    mut take: impl FnMut(&Row<'_>) -> Option<()>,
) -> rusqlite::Result<usize> {
    let mut statement = connection.prepare(query)?;
    let taken = statement.query_map([], |row| Ok(take(row)))?;
    taken.map(|taken| Ok(usize::from(taken?.is_none()))).sum()
}

pub(super) fn text<'a>(row: &'a Row<'_>, column: &str) -> Option<&'a str> {
    row.get_ref(column).ok()?.as_str().ok()
}

pub(super) fn event(row: &Row<'_>) -> Option<Arc<Event>> {
    Event::from_xml(text(row, "xml")?).ok().map(Arc::new)
}

/// The words by which the database knows the values of a small type. They never change.
pub(super) struct Words<T: 'static>(pub(super) &'static [(&'static str, T)]);

impl<T: Copy + PartialEq> Words<T> {
    pub(super) fn word(&self, value: T) -> Option<&'static str> {
        self.0.iter().find(|(_, found)| *found == value).map(|(word, _)| *word)
    }

    pub(super) fn value(&self, word: &str) -> Option<T> {
        self.0.iter().find(|(found, _)| *found == word).map(|(_, value)| *value)
    }
}
