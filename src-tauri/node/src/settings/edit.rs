//! Changes to the settings file, which leave what a person wrote there alone.

use serde_json::Value as Json;
use toml_edit::{ArrayOfTables, DocumentMut, Item, Table, TableLike, Value};

use super::{
    keys::{Keys, Kind},
    reader::ParseError,
};

/// A change to the file.
#[derive(Clone)]
pub(crate) enum Edit {
    /// Sets a key at the top or in a `section`, or with `None` removes it.
    Set { section: Option<String>, key: String, value: Option<Value> },
    /// Adds a `[[list]]`.
    Add { list: &'static str, entry: Table },
    /// Sets a key of one `[[list]]`.
    SetIn { list: &'static str, index: usize, key: &'static str, value: Value },
    /// Removes one `[[list]]`.
    RemoveFrom { list: &'static str, index: usize },
}

impl Edit {
    /// The edits that make `changes`, which is JSON in the layout of the file. Its keys may be in
    /// camel case, and `null` removes one.
    pub(super) fn all_for(changes: &Json, keys: &Keys) -> Result<Vec<Self>, ParseError> {
        let mut edits = Vec::new();
        let no_object = || {
            ParseError::at(None, "changes to the settings are an object, with one for each section")
        };
        changes.as_object().ok_or_else(no_object)?;
        for (name, json) in entries_of(changes) {
            let (section, values) = match keys.kind("", &name) {
                Some(Kind::Section) if !json.is_object() => return Err(no_object()),
                Some(Kind::Section) => (Some(name), entries_of(json).collect()),
                _ => (None, vec![(name, json)]),
            };
            for (key, json) in values {
                // Otherwise a page could have any file read, served or erased.
                let kind = keys.kind(section.as_deref().unwrap_or_default(), &key);
                if !matches!(kind, Some(Kind::Value | Kind::Section)) {
                    return Err(ParseError::at(
                        None,
                        format!("{key:?} is no setting that can be changed here"),
                    ));
                }
                edits.push(Self::Set { section: section.clone(), key, value: toml(json) });
            }
        }
        Ok(edits)
    }

    /// The file has been checked, so each section and list is of the right kind.
    pub(super) fn apply(self, document: &mut DocumentMut) -> Option<()> {
        let root = document.as_table_mut();
        match self {
            Self::Set { section: None, key, value } => put(root, &key, value),
            Self::Set { section: Some(section), key, value } => {
                put(child(root, &section, toml_edit::table).as_table_like_mut()?, &key, value)
            }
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

/// The members of an object, with their keys in snake case.
fn entries_of(json: &Json) -> impl Iterator<Item = (String, &Json)> {
    json.as_object().into_iter().flatten().map(|(key, json)| (snake_case(key), json))
}

fn snake_case(key: &str) -> String {
    let mut snake = String::new();
    for (before, letter) in [' '].into_iter().chain(key.chars()).zip(key.chars()) {
        snake.extend((before.is_lowercase() && letter.is_uppercase()).then_some('_'));
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}

fn toml(json: &Json) -> Option<Value> {
    Some(match json {
        Json::Null => return None,
        Json::Bool(flag) => (*flag).into(),
        Json::Number(number) => {
            number.as_i64().map(Value::from).or(number.as_f64().map(Value::from))?
        }
        Json::String(text) => text.into(),
        Json::Array(list) => list.iter().filter_map(toml).collect(),
        Json::Object(_) => {
            entries_of(json).filter_map(|(key, json)| Some((key, toml(json)?))).collect()
        }
    })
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
