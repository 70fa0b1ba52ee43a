//! Changes to the settings file, which leave what a person wrote there alone.

use toml_edit::{ArrayOfTables, DocumentMut, Item, Table, TableLike, Value};

/// A change to the file.
pub(crate) enum Edit {
    /// Sets the key at `path`, such as `mode` or `lan.enabled`, or with `None` removes it.
    Set { path: &'static str, value: Option<Value> },
    /// Adds a `[[list]]`.
    Add { list: &'static str, entry: Table },
    /// Sets a key of one `[[list]]`.
    SetIn { list: &'static str, index: usize, key: &'static str, value: Value },
    /// Removes one `[[list]]`.
    RemoveFrom { list: &'static str, index: usize },
}

impl Edit {
    pub(crate) fn set(path: &'static str, value: impl Into<Value>) -> Self {
        Self::set_or_remove(path, Some(value))
    }

    pub(crate) fn set_or_remove(path: &'static str, value: Option<impl Into<Value>>) -> Self {
        Self::Set { path, value: value.map(Into::into) }
    }

    /// The file has been checked, so each section and list is of the right kind.
    pub(super) fn apply(self, document: &mut DocumentMut) -> Option<()> {
        let root = document.as_table_mut();
        match self {
            Self::Set { path, value } => match path.split_once('.') {
                Some((section, key)) => {
                    put(child(root, section, toml_edit::table).as_table_like_mut()?, key, value)
                }
                None => put(root, path, value),
            },
            Self::Add { list, entry } => entries(root, list)?.push(entry),
            Self::SetIn { list, index, key, value } => {
                put(entries(root, list)?.get_mut(index)?, key, Some(value))
            }
            Self::RemoveFrom { list, index } => {
                entries(root, list).filter(|entries| index < entries.len())?.remove(index);
            }
        }
        Some(())
    }
}

fn entries<'a>(root: &'a mut Table, list: &str) -> Option<&'a mut ArrayOfTables> {
    child(root, list, toml_edit::array).as_array_of_tables_mut()
}

pub(super) fn child<'a>(
    root: &'a mut dyn TableLike,
    name: &str,
    make: fn() -> Item,
) -> &'a mut Item {
    root.entry(&spelling(root, name)).or_insert_with(make)
}

pub(super) fn put(table: &mut dyn TableLike, key: &str, value: Option<Value>) {
    let key = spelling(table, key);
    match (value, table.get_mut(&key)) {
        (Some(mut value), Some(Item::Value(old))) => {
            // A comment after the value stays.
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        (value, _) => {
            table.remove(&key);
            value.into_iter().for_each(|value| drop(table.insert(&key, Item::Value(value))));
        }
    }
}

/// `name` in the letter case that the file uses for it.
fn spelling(table: &dyn TableLike, name: &str) -> String {
    let mut keys = table.iter().map(|(key, _)| key);
    keys.find(|key| key.eq_ignore_ascii_case(name)).unwrap_or(name).into()
}
