//! Settings from the environment, such as `PICKET_GATEWAY__MULTICAST=true`. They win over the file.

use toml_edit::{ArrayOfTables, DocumentMut, Item, Table, Value};

use super::edit::{child, put};

/// The variables that name a setting, in order.
pub(super) fn variables() -> Vec<(String, String)> {
    let all = std::env::vars_os()
        .filter_map(|(name, value)| Some((name.into_string().ok()?, value.into_string().ok()?)));
    let mut named: Vec<_> = all
        .filter(|(name, _)| {
            name == "PICKET_MODE" || (name.starts_with("PICKET_") && name.contains("__"))
        })
        .collect();
    named.sort();
    named
}

/// Sets one variable's setting. `None` if its name does not fit the file's layout.
pub(super) fn apply(document: &mut DocumentMut, name: &str, text: &str) -> Option<()> {
    let name = name.strip_prefix("PICKET_")?.to_ascii_lowercase();
    // Whatever is not a TOML value is text, so that most text needs no quotes.
    let value = text
        .trim()
        .parse()
        .ok()
        .filter(|value: &Value| !value.is_datetime())
        .unwrap_or_else(|| text.into());
    set(document.as_item_mut(), &name.split("__").collect::<Vec<_>>(), value)
}

fn set(table: &mut Item, path: &[&str], value: Value) -> Option<()> {
    let table = table.as_table_like_mut()?;
    match path {
        [] => None,
        [key] => {
            put(table, key, Some(value));
            Some(())
        }
        [list, index, key] if let Ok(index) = index.parse::<usize>() => {
            let entries: &mut ArrayOfTables =
                child(table, list, toml_edit::array).as_array_of_tables_mut()?;
            if index == entries.len() {
                entries.push(Table::new());
            }
            put(entries.get_mut(index)?, key, Some(value));
            Some(())
        }
        [section, rest @ ..] => set(child(table, section, toml_edit::table), rest, value),
    }
}
