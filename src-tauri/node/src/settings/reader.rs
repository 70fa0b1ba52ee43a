//! Reads typed values from TOML in any letter case, and explains each error with its place.

use std::{
    cell::RefCell,
    fmt::Display,
    ops::{Range, RangeInclusive},
    path::{Path, PathBuf},
};

use toml_edit::{Item, Key, TableLike};

use super::{
    keys::{Keys, Kind, join},
    values::{Named, ValueError, not_among},
};

pub(super) const BACKSLASHES: &str = r#"between double quotes a backslash begins an escape; write a path in single quotes, as in 'C:\Users\kit.zip', or with forward slashes"#;

/// Something wrong in the settings.
#[derive(Debug, thiserror::Error)]
#[error("{}{reason}", key.map(|key| format!("{key}: ")).unwrap_or_default())]
pub struct ParseError {
    /// Its bytes in the file.
    pub(super) span: Option<Range<usize>>,
    key: Option<&'static str>,
    reason: String,
    /// The reason makes no sense without the key.
    is_about_form: bool,
}

impl ParseError {
    pub(super) fn at(span: Option<Range<usize>>, reason: impl ToString) -> Self {
        Self { span, key: None, reason: reason.to_string(), is_about_form: false }
    }

    /// For somebody who used a form, and has not seen the file.
    pub(crate) fn for_form(&self) -> String {
        if self.is_about_form { self.to_string() } else { self.reason.clone() }
    }
}

/// A table of the settings file. One that is absent reads as empty.
///
/// Reading a key is all it takes to declare it. So a reader must ask for every key that it has
/// when its section is empty, before it gives an error.
pub struct Section<'a> {
    table: Option<&'a dyn TableLike>,
    span: Option<Range<usize>>,
    path: String,
    /// What paths are relative to.
    folder: &'a Path,
    /// Notes each key that is asked for.
    learnt: Option<&'a RefCell<Keys>>,
}

impl<'a> Section<'a> {
    pub(super) fn root(table: &'a dyn TableLike, folder: &'a Path) -> Self {
        Self { table: Some(table), span: None, path: String::new(), folder, learnt: None }
    }

    pub(super) fn learning(keys: &'a RefCell<Keys>) -> Self {
        Self {
            table: None,
            span: None,
            path: String::new(),
            folder: Path::new(""),
            learnt: Some(keys),
        }
    }

    /// Whether the file has it.
    pub fn is_present(&self) -> bool {
        self.table.is_some()
    }

    /// Its key `enabled`. Without that key, a section is on if it is present.
    pub fn is_enabled(&self) -> Result<bool, ParseError> {
        Ok(self.flag("enabled")?.unwrap_or(self.is_present()))
    }

    /// An error in the section as a whole.
    pub fn error(&self, reason: impl ToString) -> ParseError {
        ParseError::at(self.span.clone(), reason)
    }

    /// The section `[name]`.
    pub fn section(&self, name: &'static str) -> Result<Self, ParseError> {
        let form = || format!("a section, written [{name}] or {name} = {{ … }}");
        let table = self.read(name, Kind::Section, form, Item::as_table_like)?;
        Ok(self.inner(name, table, self.entry(name).and_then(|(key, _)| key.span())))
    }

    /// Reads each `[[name]]`, of which there may be `limit`, no two with the same `key`.
    pub fn list<T>(
        &self,
        name: &'static str,
        limit: usize,
        read: impl Fn(&Self) -> Result<T, ParseError>,
        key: impl Fn(&T) -> String,
    ) -> Result<Vec<T>, ParseError> {
        let form = || format!("a list of sections, each written [[{name}]]");
        let tables = self.read(name, Kind::List, form, Item::as_array_of_tables)?;
        if self.learnt.is_some() {
            // Only the keys that it asks for matter.
            let _ = read(&self.inner(name, None, None));
        }
        let mut list = Vec::new();
        for table in tables.into_iter().flatten() {
            let section = self.inner(name, Some(table), table.span());
            let entry = read(&section)?;
            if list.len() == limit {
                return Err(section.error(format!("there can be at most {limit} of [[{name}]]")));
            } else if list.iter().any(|earlier| key(earlier) == key(&entry)) {
                return Err(section.error(format!("this [[{name}]] is given twice; keep one")));
            }
            list.push(entry);
        }
        Ok(list)
    }

    /// `true` or `false`.
    pub fn flag(&self, key: &'static str) -> Result<Option<bool>, ParseError> {
        self.read(key, Kind::Value, || "true or false, without quotes".into(), Item::as_bool)
    }

    /// Any number.
    pub fn number(&self, key: &'static str) -> Result<Option<f64>, ParseError> {
        let form = || "a number such as 45.42, without quotes".into();
        self.read(key, Kind::Value, form, |item| {
            item.as_float().or_else(|| Some(item.as_integer()? as f64))
        })
    }

    /// A whole number within `range`.
    pub fn integer<T: TryFrom<i64> + PartialOrd + Display>(
        &self,
        key: &'static str,
        range: RangeInclusive<T>,
    ) -> Result<Option<T>, ParseError> {
        let form = || format!("a whole number from {} to {}", range.start(), range.end());
        self.read(key, Kind::Value, form, |item| {
            item.as_integer()?.try_into().ok().filter(|number| range.contains(number))
        })
    }

    /// Text, as `parse` reads it.
    pub fn text<T, E: Display>(
        &self,
        key: &'static str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<Option<T>, ParseError> {
        self.parsed(key, Kind::Value, parse)
    }

    /// A list of texts, each as `parse` reads it.
    pub fn texts<T, E: Display>(
        &self,
        key: &'static str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<Vec<T>, ParseError> {
        let form = || r#"a list of text in quotes, as in ["one", "two"]"#.into();
        let texts: Option<Vec<_>> = self.read(key, Kind::Value, form, |item| {
            item.as_array()?.iter().map(|it| it.as_str()).collect()
        })?;
        let parse = |text: &str| parse(text.trim()).map_err(|why| self.error_in(key, why));
        texts.into_iter().flatten().map(parse).collect()
    }

    /// A file, which may be given relative to the settings file.
    pub fn path(&self, key: &'static str) -> Result<Option<PathBuf>, ParseError> {
        self.parsed(key, Kind::Path, |path| self.resolve(path))
    }

    /// The paths of those of `keys` that are given.
    pub(crate) fn paths(&self, keys: &[&'static str]) -> Result<Vec<PathBuf>, ParseError> {
        keys.iter().filter_map(|key| self.path(key).transpose()).collect()
    }

    /// The file with the mission key.
    pub(crate) fn key_path(&self, key: &'static str) -> Result<Option<PathBuf>, ParseError> {
        self.parsed(key, Kind::SecretPath, |path| {
            match path.to_ascii_lowercase().contains("takcan-mesh-psk:") {
                true => Err(ValueError::KeyInSettings.to_string()),
                false => self.resolve(path),
            }
        })
    }

    /// TOML reads the `\t` and `\n` in `"C:\temp\new.zip"` as control characters.
    fn resolve(&self, path: &str) -> Result<PathBuf, String> {
        if path.contains(char::is_control) {
            Err(BACKSLASHES.into())
        } else {
            Ok(self.folder.join(path))
        }
    }

    pub(crate) fn choice<T: Named>(&self, key: &'static str) -> Result<Option<T>, ParseError> {
        self.text(key, |word| {
            let chosen = T::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
            let names: Vec<_> = T::NAMES.iter().map(|(name, _)| *name).collect();
            chosen.map(|(_, value)| *value).ok_or_else(|| not_among(word, &names))
        })
    }

    pub(super) fn error_in(&self, key: &'static str, reason: impl ToString) -> ParseError {
        let span = self.entry(key).and_then(|(key, _)| key.span());
        ParseError { key: Some(key), ..ParseError::at(span, reason) }
    }

    fn inner(
        &self,
        name: &str,
        table: Option<&'a dyn TableLike>,
        span: Option<Range<usize>>,
    ) -> Self {
        Self { table, span, path: join(&self.path, name), ..*self }
    }

    fn entry(&self, name: &str) -> Option<(&'a Key, &'a Item)> {
        let table = self.table?;
        table.get_key_value(table.iter().find(|(key, _)| key.eq_ignore_ascii_case(name))?.0)
    }

    fn parsed<T, E: Display>(
        &self,
        key: &'static str,
        kind: Kind,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<Option<T>, ParseError> {
        let text = self.read(key, kind, || "text in quotes".into(), Item::as_str)?;
        text.map(|text| parse(text.trim()).map_err(|why| self.error_in(key, why))).transpose()
    }

    /// `form` describes what `read` can read.
    fn read<T>(
        &self,
        key: &'static str,
        kind: Kind,
        form: impl FnOnce() -> String,
        read: impl FnOnce(&'a Item) -> Option<T>,
    ) -> Result<Option<T>, ParseError> {
        self.learnt.iter().for_each(|keys| keys.borrow_mut().learn(&self.path, key, kind));
        let error = || ParseError {
            is_about_form: true,
            ..self.error_in(key, format!("expected {}", form()))
        };
        self.entry(key).map(|(_, item)| read(item).ok_or_else(error)).transpose()
    }
}
